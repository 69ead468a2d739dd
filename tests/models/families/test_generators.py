"""The generators against their published formulas, in plain mpmath."""

import pickle

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

from burrx_sym import (
    BetaG,
    BurrX,
    BurrXG,
    Exponential,
    InvalidInput,
    KumaraswamyG,
    Lifetime,
    LogLogistic,
    MarshallOlkin,
    NoSolution,
    Parallel,
    Root,
    Series,
    Standby,
    Transmuted,
    Weibull,
    fit,
    latex,
    mean_equivalence,
    parse_formula,
    parse_latex,
    stress_strength,
    t,
    verify,
)

PUBLISHED = {
    BetaG: lambda g, a, b: mp.betainc(a, b, 0, g, regularized=True),
    KumaraswamyG: lambda g, a, b: 1 - (1 - g**a) ** b,
    MarshallOlkin: lambda g, alpha: 1 - alpha * (1 - g) / (1 - (1 - alpha) * (1 - g)),
    Transmuted: lambda g, lam: (1 + lam) * g - lam * g**2,
    BurrXG: lambda g, theta: (1 - mp.exp(-((g / (1 - g)) ** 2))) ** theta,
}
CASES = [
    (BetaG, "0.6", "2.3"),
    (KumaraswamyG, "2.5", "0.7"),
    (MarshallOlkin, "1e-7"),
    (MarshallOlkin, "40"),
    (Transmuted, "-1"),
    (Transmuted, "0.4"),
    (Transmuted, "1"),
    (BurrXG, "0.8"),
]
ONE_EACH = [CASES[k] for k in (0, 1, 3, 5, 7)]
UNIT, PLAIN = BurrX(1.5), Exponential()
BASES = {
    "unit": (UNIT, lambda x: (1 - mp.exp(-x * x)) ** 1.5, 8),
    "system": (
        Series(Parallel(PLAIN, copies=2), Standby(PLAIN, PLAIN)),
        lambda x: 1 - (1 - (1 - mp.exp(-x)) ** 2) * (1 + x) * mp.exp(-x),
        35,
    ),
}
a, b, p = sp.symbols("a b p", positive=True)


@pytest.mark.parametrize("base", BASES)
@pytest.mark.parametrize("case", CASES, ids=str)
def test_both_tails_have_twelve_digits(case, base):
    (kind, *numbers), (unit, cdf, late) = case, BASES[base]
    model = kind(unit, *numbers)
    times = [1e-12, 1e-3, 0.6, 1.3, unit.fractile(0.045) if kind is BurrXG else late]
    with mp.workdps(320):

        def published(x):
            return PUBLISHED[kind](cdf(x), *map(mp.mpf, numbers))

        points, h = [mp.mpf(repr(x)) for x in times], mp.mpf("1e-50")
        cdfs = [published(x) for x in points]
        slopes = [(published(x + h) - y) / h for x, y in zip(points, cdfs, strict=True)]
        expected = {"cdf": cdfs, "sf": [1 - y for y in cdfs], "pdf": slopes}
        for quantity, values in expected.items():
            found = getattr(model, quantity)
            np.testing.assert_allclose(found(times), np.array(values, float), rtol=1e-12)
            for k in (0, -1):
                assert abs(found(times[k], digits=30) / values[k] - 1) < 1e-30


def test_the_burr_x_generator_keeps_its_logarithms_where_doubles_end():
    model = BurrXG(PLAIN, 3)
    assert model.logsf(20) == pytest.approx(np.log(3) - np.expm1(20) ** 2, rel=1e-12)
    assert model.hazard(20) == pytest.approx(2 * np.exp(20) * np.expm1(20), rel=1e-12)
    assert list(model.sf([1e3, 1e300])) == [0, 0]


@pytest.mark.parametrize(
    ("model", "density"),
    [
        (BetaG(PLAIN, a, b), "gamma(a+b) e^(-b t) (1 - e^(-t))^(a-1)/(gamma(a) gamma(b))"),
        (
            KumaraswamyG(PLAIN, a, b),
            "a b e^(-t) (1 - e^(-t))^(a-1) (1 - (1 - e^(-t))^a)^(b-1)",
        ),
        (MarshallOlkin(PLAIN, a), "a e^(-t)/(1 - (1 - a) e^(-t))^2"),
        (Transmuted(PLAIN, a), "e^(-t) (1 - a + 2 a e^(-t))"),
        (
            BurrXG(PLAIN, a),
            "2 a exp(t) (e^t - 1) exp(-(e^t - 1)^2) (1 - exp(-(e^t - 1)^2))^(a-1)",
        ),
    ],
    ids=lambda x: type(x).__name__,
)
def test_the_density_is_the_published_one_and_as_short(model, density):
    published = parse_formula(density)
    assert sp.simplify(model.pdf(t) / published) == 1
    assert sp.count_ops(model.pdf(t)) <= sp.count_ops(published) + 3
    assert verify(parse_latex(latex(model.sf(t))), model.sf(t)).status == "proved"


@pytest.mark.parametrize("case", [*ONE_EACH[1:], (BetaG, "2", "1")], ids=str)
def test_quantiles_are_closed(case):
    kind, *numbers = case
    closed = kind(Weibull(b), *numbers).quantile(p)
    assert not closed.has(Root)
    x = mp.mpf(closed.subs({b: 2, p: sp.Rational(3, 10)}).evalf())
    assert PUBLISHED[kind](1 - mp.exp(-x * x), *map(mp.mpf, numbers)) == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("model", "first", "last"),
    [
        (BetaG(PLAIN, 0.5, 2.5), np.inf, 2.5),
        (KumaraswamyG(PLAIN, 1, 3), 3, 3),
        (MarshallOlkin(PLAIN, 4), 0.25, 1),
        (Transmuted(PLAIN, -1), 0, 1),
        (Transmuted(PLAIN, 1), 2, 2),
        (BurrXG(PLAIN, 0.5), 1, np.inf),
        (BurrXG(LogLogistic(0.5), 1), 1, 1),  # An exponential life.
    ],
    ids=str,
)
def test_the_hazard_at_both_ends(model, first, last):
    assert list(model.hazard([0, np.inf])) == pytest.approx([first, last])


@pytest.mark.parametrize("case", ONE_EACH, ids=str)
def test_means_and_samples(case):
    kind, *numbers = case
    model = pickle.loads(pickle.dumps(kind(UNIT, *numbers)))

    def cdf(x):
        return float(PUBLISHED[kind](BASES["unit"][1](x), *map(mp.mpf, numbers)))

    with mp.workdps(30):
        assert model.mttf() == pytest.approx(mp.fp.quad(lambda x: 1 - cdf(x), [0, 1, 2, 7]))
        assert stats.kstest(model.rvs(300, seed=1), np.vectorize(cdf)).pvalue > 0.01


def test_a_bounded_base():
    uniform = Lifetime.from_cdf(sp.Piecewise((t, t < 1), (1, True)))
    times = [0.1, 0.7, 1.5]
    np.testing.assert_allclose(BetaG(uniform, 2, 0.5).pdf(times), stats.beta(2, 0.5).pdf(times))
    model = BurrXG(uniform, a)
    assert (model.cdf(2), model.pdf(2), model.cdf(0.5)) == (1, 0, (1 - sp.exp(-1)) ** a)


def test_a_common_base_cancels_from_stress_and_strength():
    unit = Weibull(b)
    assert verify("1/2 - a/6", stress_strength(Transmuted(unit, a), unit))


@pytest.mark.parametrize(
    ("model", "logpdf", "truth"),
    [
        (
            BetaG(PLAIN, a, b),
            lambda x, a, b: stats.beta(a, b).logpdf(-np.expm1(-x)) - x,
            {"a": 2, "b": 3},
        ),
        (
            KumaraswamyG(PLAIN, a, b),
            lambda x, a, b: np.log(
                a * b * np.exp(-x) * (g := -np.expm1(-x)) ** (a - 1) * (1 - g**a) ** (b - 1)
            ),
            {"a": 2, "b": 3},
        ),
        (
            MarshallOlkin(Exponential(rate=b), a),
            lambda x, a, b: np.log(a * b * np.exp(-b * x) / (1 - (1 - a) * np.exp(-b * x)) ** 2),
            {"a": 4, "b": 2},
        ),
        (
            Transmuted(PLAIN, sp.Symbol("c", real=True)),
            lambda x, c: np.log(1 - c + 2 * c * np.exp(-x)) - x,
            {"c": -0.5},
        ),
        (
            BurrXG(LogLogistic(1, scale=b), a),
            lambda x, a, b: stats.exponweib(a, 2, scale=b).logpdf(x),
            {"a": 2, "b": 3},
        ),
    ],
    ids=[kind.__name__ for kind in PUBLISHED],
)
def test_fit_finds_the_maximum(model, logpdf, truth):
    lives = model.subs(truth).rvs(150, seed=2)
    best = optimize.minimize(
        lambda x: -logpdf(lives, *x).sum(), [*truth.values()], method="Nelder-Mead", tol=1e-9
    )
    assert fit(model, lives).params == pytest.approx(dict(zip(truth, best.x, strict=True)), 1e-5)


def test_transmutation_stays_within_its_range():
    model = Transmuted(PLAIN, sp.Symbol("c", real=True))  # Its mean is 1 - c/2.
    assert mean_equivalence(model, Exponential(scale=1.2), within=(-5, 5)) == pytest.approx(-0.4)
    with pytest.raises(NoSolution):
        mean_equivalence(model, Exponential(scale=0.4))
    with pytest.warns(UserWarning, match="on the boundary, at c = -1"):
        assert fit(model, [2.5, 3, 4, 6]).params["c"] == -1


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Transmuted(PLAIN, 1.01), "lam must be from -1 to 1"),
        (lambda: Transmuted(PLAIN, a).subs({a: -2}), "lam must be from -1 to 1"),
        (lambda: BetaG(PLAIN, 1, 0), "b must be positive"),
        (lambda: BurrXG(PLAIN, t), "theta must not depend on the time"),
        (lambda: MarshallOlkin(Weibull, 2), "base must be a Lifetime"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InvalidInput, match=message):
        build()
