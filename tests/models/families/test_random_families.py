"""Seeded typed families at any scale: formulas, numbers and `verify` must all tell one story."""

import math
import random

import pytest
import sympy as sp
from scipy import stats

from burrx_sym import Lifetime, t, verify

p = sp.Symbol("p", positive=True)

#: A CDF in z = t/scale, its support in z, and the same distribution in SciPy.
BASES = [
    ("1 - exp(-z^k)", (0, sp.oo), stats.weibull_min),
    ("z^k/(1 + z^k)", (0, sp.oo), stats.fisk),
    ("exp(-z^(-k))", (0, sp.oo), stats.invweibull),
    ("z^k", (0, 1), stats.powerlaw),
    ("1 - z^(-k)", (1, sp.oo), stats.pareto),
    ("1 - (1 + z)^(-k)", (0, sp.oo), stats.lomax),
    ("1 - exp(-(z - 1)^k)", (1, sp.oo), lambda k: stats.weibull_min(k, loc=1)),
]
#: A new CDF from G, the conditions on `a`, a draw of it, and the same in floats.
GENERATORS = [
    ("G^a", "a > 0", lambda r: 10 ** r.uniform(-0.7, 1), lambda g, a: g**a),
    ("1 - (1 - G)^a", "a > 0", lambda r: 10 ** r.uniform(-0.7, 1), lambda g, a: 1 - (1 - g) ** a),
    ("G*(1 + a - a*G)", "|a| <= 1", lambda r: r.uniform(-1, 1), lambda g, a: g * (1 + a - a * g)),
    (
        "G/(a + (1 - a)*G)",
        "a > 0",
        lambda r: 10 ** r.uniform(-1, 1),
        lambda g, a: g / (a + g - a * g),
    ),
]


def drawn(seed):
    """A family with a numeric scale, values for its shapes, and its CDF from SciPy."""
    random_ = random.Random(seed)
    (base, ends, known), (outer, conditions, draw, plain) = BASES[seed % 7], GENERATORS[seed % 4]
    scale = sp.Rational(f"{10 ** (12 * (seed * 0.618 % 1) - 6):.2g}")
    values = {"k": round(10 ** random_.uniform(-0.3, 0.7), 2), "a": round(draw(random_), 2)}
    text = outer.replace("G", f"({base})").replace("z", f"(t/({scale}))")
    model = Lifetime.from_cdf(text, support=[x * scale for x in ends], domain=conditions)
    return model, values, lambda x: plain(known(values["k"]).cdf(x / float(scale)), values["a"])


def value(formula, **values):
    exact = {x: sp.Rational(repr(values[x.name])) for x in formula.free_symbols}
    return float(formula.xreplace({x: sp.Float(v, 40) for x, v in exact.items()}).evalf(20))


@pytest.mark.parametrize("seed", range(8))
def test_each_formula_with_values_put_in_is_the_number(seed):
    model, values, cdf = drawn(seed)
    numeric = model.subs(values)
    for level in (0.03, 0.8):
        time = numeric.quantile(level)
        assert cdf(time) == pytest.approx(level, rel=1e-7)
        assert value(model.quantile(p), p=level, **values) == pytest.approx(time, rel=1e-9)
        for name in ("cdf", "sf", "pdf", "hazard", "cumulative_hazard"):
            formula, number = getattr(model, name)(t), getattr(numeric, name)(time)
            assert value(formula, t=time, **values) == pytest.approx(number, rel=1e-8), name
    mean, number = model.mttf(), numeric.mttf()
    if math.isfinite(number) or not mean.has(sp.Integral):
        assert verify(f"{number:.9e}" if math.isfinite(number) else sp.oo, filled(mean, values))


def filled(formula, values):
    return formula.xreplace({x: sp.Rational(repr(values[x.name])) for x in formula.free_symbols})


@pytest.mark.parametrize("seed", range(8, 18))
def test_verify_accepts_the_formula_and_refutes_a_corrupted_one(seed):
    model, _, _ = drawn(seed)
    density, (k,) = sp.diff(model.cdf(t), t), (x for x in model.free_symbols if x.name == "k")
    assert verify(density, model.pdf(t), model=model)
    wrong = [density.xreplace({k: k * sp.Rational(1001, 1000)}), density * model.sf(t)][seed % 2]
    assert verify(wrong, model.pdf(t), model=model).status == "refuted"
