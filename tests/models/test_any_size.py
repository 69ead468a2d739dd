"""Structures of symbolic size, against plain formulas and quadrature."""

import math
import pickle

import pytest
import sympy as sp
from scipy import stats
from scipy.integrate import quad

from burrx_sym import (
    BurrX,
    Exponential,
    Gamma,
    InvalidInput,
    Lifetime,
    Likelihood,
    Mixture,
    NoSolution,
    Parallel,
    Series,
    Standby,
    Weibull,
    latex,
    mean_equivalence,
    minimal_cuts,
    t,
)

i, j, m, r, N = sp.symbols("i j m r N", integer=True, positive=True)
p, a, rho = (sp.IndexedBase(name, positive=True) for name in ("p", "a", "rho"))
n, k = (sp.IndexedBase(name, integer=True, nonnegative=True) for name in "nk")
b, s = sp.symbols("b s", positive=True)

KIND, SWITCH = Exponential(rate=a[i]), Exponential(rate=b)
MIXED = Mixture(KIND, weights=p[i], over=(i, 1, m))
COLD = Standby(MIXED, MIXED)
#: Two rates are equal, and the third differs from them by the switch's.
WEIGHTS, RATES, BETA = (0.2, 0.5, 0.3), (1, 1.5, 1), 0.5


def value(formula, time=None, **lists):
    """By SymPy's own writing out, as a user would do it."""
    lists = {"p": WEIGHTS, "a": RATES, **lists}
    numbers = {b: sp.Rational(BETA), t: time}

    def written(expr):
        if isinstance(expr, sp.Integral):
            y, lower, upper = expr.limits[0]
            f = sp.lambdify(y, written(expr.function), "mpmath")
            return sp.Float(quad(lambda x: float(f(x)), float(lower), min(float(upper), 40))[0])
        if isinstance(expr, sp.Sum | sp.Product):
            *inner, (index, first, last) = expr.limits
            body = expr.func(expr.function, *inner) if inner else expr.function
            terms = (written(body.subs(index, x)) for x in range(first, last + 1))
            return (sp.Add if isinstance(expr, sp.Sum) else sp.Mul)(*terms)
        if isinstance(expr, sp.Indexed):
            return sp.Rational(str(lists[expr.base.name][expr.indices[0] - 1]))
        return expr.func(*map(written, expr.args)) if expr.args else expr

    return float(written(formula.subs({m: 3, **{x: v for x, v in numbers.items() if v}})))


def sf(x):
    return sum(w * math.exp(-rate * x) for w, rate in zip(WEIGHTS, RATES, strict=True))


def pdf(x):
    return sum(w * rate * math.exp(-rate * x) for w, rate in zip(WEIGHTS, RATES, strict=True))


def then(spare, reached=lambda y: 1):
    return lambda x: sf(x) + quad(lambda y: pdf(y) * reached(y) * spare(x - y), 0, x)[0]


DESIGNS = {
    "mixture": (MIXED, sf),
    "hot": (Parallel(MIXED, copies=2), lambda x: 1 - (1 - sf(x)) ** 2),
    "cold": (COLD, then(sf)),
    "two cold spares": (Standby(MIXED, copies=3), then(then(sf))),
    "switch in series": (
        Standby(MIXED, Series(MIXED, SWITCH)),
        then(lambda x: sf(x) * math.exp(-BETA * x)),
    ),
    "ageing switch": (
        Standby(MIXED, MIXED, switch=SWITCH),
        then(sf, lambda y: math.exp(-BETA * y)),
    ),
    "cold in series": (Series(COLD, Weibull(3)), lambda x: then(sf)(x) * math.exp(-(x**3))),
    "series": (Series(KIND, over=(i, 1, m)), lambda x: math.exp(-sum(RATES) * x)),
    "parallel": (
        Parallel(KIND, over=(i, 1, m)),
        lambda x: 1 - math.prod(-math.expm1(-c * x) for c in RATES),
    ),
    "weibull series": (
        Series(Weibull(2, scale=a[i]), over=(i, 1, m)),
        lambda x: math.exp(-sum((x / c) ** 2 for c in RATES)),
    ),
    "bounded series": (
        Series(Lifetime.from_cdf(t / a[i], support=(0, a[i])), over=(i, 1, m)),
        lambda x: math.prod(max(0, 1 - x / c) for c in RATES),
    ),
}


@pytest.mark.parametrize("name", DESIGNS)
def test_formulas_hold_for_equal_and_unequal_rates(name):
    (model, expected), x, step = DESIGNS[name], 0.75, 1e-5
    density = (expected(x - step) - expected(x + step)) / (2 * step)
    assert value(model.sf(t), sp.Rational(x)) == pytest.approx(expected(x), rel=1e-9)
    assert value(model.pdf(t), sp.Rational(x)) == pytest.approx(density, rel=1e-6)
    assert value(model.hazard(t), sp.Rational(x)) == pytest.approx(density / expected(x), rel=1e-6)
    assert value(model.mttf()) == pytest.approx(quad(expected, 0, 40, points=[1])[0], rel=1e-7)


@pytest.mark.parametrize("name", DESIGNS)
def test_a_size_and_values_give_an_ordinary_model(name):
    model, expected = DESIGNS[name]
    given = {"m": 3, "p": WEIGHTS, "a": RATES, "b": BETA}
    names = {str(getattr(x, "base", x)) for x in model.free_symbols}
    ordinary = pickle.loads(pickle.dumps(model)).subs({x: given[x] for x in names})
    assert ordinary.sf(0.75) == pytest.approx(expected(0.75), rel=1e-9)


def test_the_forms_are_those_of_a_textbook():
    assert MIXED.sf(t) == sp.Sum(p[i] * sp.exp(-a[i] * t), (i, 1, m))
    assert COLD.mttf() == 2 * sp.Sum(p[i] / a[i], (i, 1, m))
    assert r"\text{if } a_{i} = a_{j}" in latex(COLD.sf(t))
    unit = Lifetime.from_sf(sp.Function("r_")(i, j, t))
    system = Parallel(Series(unit, over=(j, 1, n[i])), over=(i, 1, m))
    assert latex(system.sf(t)) == (
        r"1 - \prod_{i=1}^{m} \left(1 - \prod_{j=1}^{n_{i}} r_{i,j}{\left(t\right)}\right)"
    )


def test_cases_stay_inside_their_sum_when_a_user_integrates_it():
    assert value(sp.Integral(COLD.sf(t), (t, 0, 2))) == pytest.approx(quad(then(sf), 0, 2)[0])


def test_symbols_need_no_assumptions():
    index, count = sp.symbols("i m")
    w, rate = sp.IndexedBase("w")[index], sp.IndexedBase("c")[index]
    model = Mixture(Exponential(rate=rate), weights=w, over=(index, 1, count))
    assert model.mttf() == sp.Sum(w / rate, (index, 1, count))
    assert not Parallel(model, model).mttf().has(sp.Integral)


def test_a_reduced_design_and_its_mean_factor():
    reduced = Mixture([KIND.reduced(s), KIND], weights=p[i], over=[(i, 1, r), (i, r + 1, m)])
    factor = mean_equivalence(reduced, Exponential(scale=2), factor=s).subs(r, 2)
    assert value(factor) == pytest.approx((0.2 + 0.5 / 1.5) / (2 - 0.3))


@pytest.mark.parametrize("by_ranges", [True, False])
def test_a_branch_may_have_no_improved_unit(by_ranges):
    unit, better = BurrX(2), BurrX(5)
    branch = Series(Series(better, copies=k[i]), Series(unit, copies=n[i] - k[i]))
    if by_ranges:
        branch = Series(better, unit, over=[(j, 1, k[i]), (j, k[i] + 1, n[i])])
    model = Parallel(branch, over=(i, 1, m)).subs({m: 2, n: [2, 3], k: [0, 3]})
    u = 1 - math.exp(-1)
    assert model.sf(1) == pytest.approx(1 - (1 - (1 - u**2) ** 2) * (1 - (1 - u**5) ** 3))


def test_the_ways_to_give_a_list():
    expected = Mixture([Exponential(rate=2), Exponential(rate=2)], [0.3, 0.7])
    assert MIXED.subs({m: 2, p: [0.3, 0.7], a: 2}) == expected
    assert MIXED.subs({"m": 2, p[1]: 0.3, "p_2": 0.7, "a": (2, 2)}) == expected
    assert MIXED.subs({m: 2}).subs({p: [0.3, 0.7], a[1]: 2, a[2]: 2}) == expected
    nested = Parallel(Series(Exponential(rate=a[i, j]), over=(j, 1, n[i])), over=(i, 1, m))
    assert nested.subs({m: 2, n: [1, 2], a: [[1], [2, 3]]}).mttf() == pytest.approx(
        1 + 1 / 5 - 1 / 6
    )
    assert Series(Exponential(rate=i), over=(i, 1, 3)).mttf() == pytest.approx(1 / 6)


@pytest.mark.parametrize("options", [{}, {"switch": 0.75}, {"dormant": Exponential(rate=0.5)}])
def test_any_number_of_exponential_copies(options):
    unit, x = Exponential(rate=2), sp.Rational(5, 4)
    general, listed = Standby(unit, copies=N, **options), Standby(*[unit] * 4, **options)
    assert general.subs({N: 4}) == listed
    for found, expected in (
        (general.sf(x), listed.sf(x)),
        (general.pdf(x), listed.pdf(x)),
        (general.mttf(), listed.mttf()),
    ):
        assert float(found.subs(N, 4).doit()) == pytest.approx(expected)


def test_copies_of_other_units():
    assert float(Standby(Gamma(1.5), copies=N).sf(2).subs(N, 3)) == pytest.approx(
        stats.gamma.sf(2, 4.5)
    )
    variance = Standby(Weibull(2), copies=N).variance().subs(N, 7)
    assert float(variance) == pytest.approx(7 * stats.weibull_min.var(2))
    assert Standby(Exponential(rate=1), copies=1000).sf(1000) == pytest.approx(
        stats.gamma.sf(1000, 1000)
    )
    assert Standby(Weibull(2), copies=1).sf(1) == pytest.approx(math.exp(-1))
    with pytest.raises(NoSolution, match="give the number"):
        Standby(Weibull(2), copies=N).sf(t)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: MIXED.subs({m: 2, p: [0.3, 0.3]}), "sum to 1"),
        (lambda: MIXED.subs({p: [0.3, 0.7]}), "number of units"),
        (lambda: MIXED.subs({m: 2, a: [1, 2, 3]}), "has 3 values"),
        (lambda: MIXED.subs({m: 2, a: [1]}), r"no entry for a\[2\]"),
        (lambda: MIXED.subs({m: 0}), "empty"),
        (lambda: MIXED.subs({m: 2.5}), "whole numbers"),
        (lambda: MIXED.sf(1, digits=20), "no value"),
        (lambda: Mixture(KIND, weights=p, over=(i, 1, m)), "needs an entry"),
        (lambda: Series(KIND, over=(i, m)), r"\(index, first, last\)"),
        (lambda: Series(KIND, over=(i, 5, 2)), "backwards"),
        (lambda: Series(KIND, over=(i, 1, m), copies=2), "only one"),
        (lambda: Standby(KIND, KIND, copies=2), "single unit"),
        (lambda: Likelihood(MIXED), "number of units"),
        (lambda: minimal_cuts(Series(KIND, over=(i, 1, m))), "use .subs"),
        (lambda: Lifetime.from_sf(sp.Function("R")(t)).sf(1), "only a name"),
    ],
)
def test_bad_input(call, complaint):
    with pytest.raises(InvalidInput, match=complaint):
        call()
