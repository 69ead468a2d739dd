"""The quantities beyond the reliability and the moments, against SciPy, mpmath and textbooks."""

import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import integrate, stats

import burrx_sym as bx
from burrx_sym import Exponential, Gamma, Kumaraswamy, Lifetime, Lindley, Lomax, Weibull, t

a, b, c, p, r, rho = sp.symbols("a b c p r rho", positive=True)
s = sp.Symbol("s", real=True)
UNIT = Exponential(rate=1)
TRIANGLE = sp.Piecewise((t, t < 1), (2 - t, t < 2), (0, True))

# Each model with the same distribution in SciPy, and its mode.
PAIRS = {
    "a scale far from 1": (Gamma(2.5, scale=1e-6), stats.gamma(2.5, scale=1e-6), 1.5e-6),
    "a parameter of 0": (bx.Lognormal(0, 0.5), stats.lognorm(0.5), math.exp(-0.25)),
    "a heavy tail": (Lomax(9, scale=3), stats.lomax(9, scale=3), 0),
    "a bounded life": (Kumaraswamy(1, 3), stats.beta(1, 3), 0),
    "a threshold": (Weibull(2).shifted(4), stats.weibull_min(2, loc=4), 4 + 0.5**0.5),
    "a kink": (Lifetime.from_pdf(TRIANGLE), stats.triang(0.5, scale=2), 1),
    "a standby pair": (bx.Standby(UNIT, UNIT), stats.gamma(2), 1),
    "an order statistic": (Kumaraswamy(1, 1).order_statistic(2, 5), stats.beta(2, 4), 0.25),
    "a survivor": (Lomax(9).given_survival(2), stats.lomax(9, scale=3), 0),
}


@pytest.mark.parametrize(("model", "peer", "mode"), PAIRS.values(), ids=PAIRS)
def test_numbers_equal_scipy_s(model, peer, mode):
    mean, (lower, _), late = peer.mean(), peer.support(), peer.ppf(0.7)
    marks = peer.ppf([0, 0.5, 0.7, 0.999, 1 - 1e-6, 1 - 1e-10, 1 - 1e-15])

    def area(function, end=marks[-1]):
        cuts = np.maximum([*marks[marks < end], end], 1e-100)  # SciPy overflows below that.
        return integrate.tanhsinh(function, cuts[:-1], cuts[1:]).integral.sum()

    below = area(lambda x: x * peer.pdf(x), late)
    found = {
        "skewness": (model.skewness(), peer.stats("s")),
        "kurtosis": (model.kurtosis(excess=True), peer.stats("k")),
        "entropy": (model.entropy(), peer.entropy()),
        "median": (model.median(), peer.median()),
        "mode": (model.mode(), mode),
        "mgf": (model.mgf(-1 / mean), area(lambda x: np.exp(-x / mean) * peer.pdf(x))),
        "incomplete": (model.incomplete_moment(1, late), below),
        "deviation": (model.mean_deviation(), 2 * area(peer.cdf, mean)),
        "lorenz": (model.lorenz(0.7), below / mean),
        "bonferroni": (model.bonferroni(0.7), below / mean / 0.7),
        "gini": (model.gini(), 1 - (lower + area(lambda x: peer.sf(x) ** 2)) / mean),
        "renyi": (model.renyi_entropy(2), -math.log(area(lambda x: peer.pdf(x) ** 2))),
        "reversed": (model.reversed_hazard(late), peer.pdf(late) / 0.7),
        "inactivity": (model.mean_inactivity_time(late), area(peer.cdf, late) / 0.7),
    }
    ours, theirs = ({key: float(pair[i]) for key, pair in found.items()} for i in (0, 1))
    assert ours == pytest.approx(theirs, rel=1e-8, abs=1e-20)


FORMULAS = [
    # Ghitany, Atieh and Nadarajah (2008)
    (Lindley(a).skewness, "2*(a^3 + 6*a^2 + 6*a + 2)/(a^2 + 4*a + 2)^(3/2)"),
    (Lindley(a).kurtosis, "3*(3*a^4 + 24*a^3 + 44*a^2 + 32*a + 8)/(a^2 + 4*a + 2)^2"),
    (Weibull(a, scale=b).entropy, "EulerGamma*(1 - 1/a) + ln(b/a) + 1"),
    (Weibull(a, scale=b).gini, "1 - 2^(-1/a)"),
    (Gamma(a).entropy, "a + ln(gamma(a)) + (1 - a)*digamma(a)"),
    (Gamma(a).mean_deviation, "2*a^a*exp(-a)/gamma(a)"),
    (Lomax(a, scale=b).entropy, "1 + 1/a + ln(b/a)"),
    (bx.InverseGaussian(a, b).skewness, "3*sqrt(a/b)"),
    (bx.InverseGaussian(a, b).mode, "a*(sqrt(1 + 9*a^2/(4*b^2)) - 3*a/(2*b))"),
    (bx.BirnbaumSaunders(a).skewness, "4*a*(11*a^2 + 6)/(5*a^2 + 4)^(3/2)"),
    (bx.ExponentiatedExponential(a).variance, "pi^2/6 - polygamma(1, a + 1)"),
    (lambda: Exponential(rate=a).lorenz(p), "p + (1 - p)*ln(1 - p), p < 1"),
    (lambda: Exponential(rate=a).mean_deviation("median"), "ln(2)/a"),
    (lambda: Exponential(rate=a).renyi_entropy(rho), "ln(rho)/(rho - 1) - ln(a)"),
    (lambda: Weibull(a).incomplete_moment(r, t), "lowergamma(1 + r/a, t^a)"),
    (lambda: bx.Gompertz(a, b).mttf(), "exp(a/b)*expint(1, a/b)/b"),
    (lambda: Lifetime.from_cdf("(1 - (1 + x)^(-a))^b").mttf(), "b*B(b, 1 - 1/a) - 1"),
]


@pytest.mark.parametrize(("derive", "printed"), FORMULAS, ids=[x for _, x in FORMULAS])
def test_closed_forms_are_the_known_ones(derive, printed):
    found = derive()
    assert not found.has(sp.Integral, sp.Sum)
    assert bx.verify(printed, found)


@pytest.mark.parametrize(
    ("formula", "values", "expected"),
    [
        (lambda: Lomax(a).skewness(), {a: 4}, 5 * math.sqrt(2)),
        (lambda: Lomax(a).skewness(), {a: 2.5}, math.inf),
        (lambda: Lomax(a).skewness(), {a: 1.5}, math.nan),
        (lambda: Lomax(a).gini(), {a: 0.9}, math.nan),
        (lambda: Lomax(a).mgf(s), {a: 3, s: 0}, 1),
        (lambda: Lomax(a).mgf(s), {a: 3, s: 1e-9}, math.inf),
        (lambda: Gamma(a, rate=b).mgf(s), {a: 2, b: 3, s: 1}, 2.25),
        (lambda: Gamma(a, rate=b).mgf(s), {a: 2, b: 3, s: 3}, math.inf),
        (lambda: bx.InverseGaussian(a, b).mgf(s), {a: 1, b: 2, s: 1}, math.exp(2)),
        (lambda: Weibull(a).renyi_entropy(rho), {a: 0.5, rho: 3}, -math.inf),
        (lambda: Lomax(a).renyi_entropy(rho), {a: 1, rho: 0.25}, math.inf),
        (lambda: Lomax(a).renyi_entropy(rho), {a: 1, rho: 1}, 2),
        (lambda: Weibull(a).mode(), {a: 0.5}, 0),
        (lambda: Kumaraswamy(a, b).mode(), {a: 2, b: 0.5}, 1),
        (lambda: bx.BurrX(a).mode(), {a: 1}, math.sqrt(0.5)),
        (lambda: Lomax(a).mean_inactivity_time(t), {a: 1, t: 1}, 2 - 2 * math.log(2)),
        (lambda: Kumaraswamy(a, b).mean_inactivity_time(t), {a: 1, b: 1, t: 3}, 2.5),
    ],
)
def test_a_formula_carries_its_conditions(formula, values, expected):
    found = formula().subs({x: sp.Rational(str(value)) for x, value in values.items()})
    assert float(found.evalf()) == pytest.approx(expected, nan_ok=True)


def test_what_is_infinite_and_what_does_not_exist():
    assert Lomax(2.5).skewness() == Lomax(0.5).mean_deviation("median") == math.inf
    assert Exponential(rate=2).mgf([0, 1, 2, 3]).tolist() == pytest.approx(
        [1, 2, math.inf, math.inf]
    )
    assert bx.Lognormal(0, 1).mgf(1e-3) == math.inf
    assert Weibull(0.5).renyi_entropy(2) == -math.inf
    for call in (Lomax(1.5).skewness, lambda: Lomax(2).kurtosis(exact=True)):
        with pytest.raises(bx.NoSolution, match="variance is infinite"):
            call()
    with pytest.raises(bx.NoSolution, match="mean is infinite"):
        Lomax(1).lorenz(0.5, digits=20)
    for model in (Kumaraswamy(1, 1), Kumaraswamy(0.5, 0.5)):
        with pytest.raises(bx.SeveralSolutions, match="no one mode"):
            model.mode()


def test_the_ends_of_each_range():
    model, half = Weibull(2), math.sqrt(math.pi) / 2
    assert model.lorenz([0, 1]).tolist() == [0, 1]
    assert Lifetime.from_cdf("1 - (2/x)^3, x > 2").bonferroni(0) == pytest.approx(2 / 3)
    assert model.reversed_hazard([-1, 0, 1e-200]).tolist() == pytest.approx([0, math.inf, 2e200])
    times = [0, 1e-200, 1e5, 1e30]
    assert model.mean_inactivity_time(times).tolist() == pytest.approx(
        [0, 1e-200 / 3, 1e5 - half, 1e30], rel=1e-12, abs=0
    )
    whole = Kumaraswamy(2, 0.5).incomplete_moment([[1], [2]], [1, 2])
    assert whole == pytest.approx(np.array([[math.pi / 4] * 2, [2 / 3] * 2]))


def test_digits_survive_cancellation():
    with mpmath.workdps(80):
        g = [mpmath.gamma(1 + mpmath.mpf(k) / 10**4) for k in range(4)]
        skewness = (g[3] - 3 * g[1] * g[2] + 2 * g[1] ** 3) / (g[2] - g[1] ** 2) ** 1.5
        assert Weibull(10**4).skewness() == pytest.approx(float(skewness), rel=1e-13)
        assert abs(Weibull(10**4).skewness(digits=30) / skewness - 1) < 1e-30
        assert abs(Weibull(3).mode(digits=40) ** 3 - mpmath.mpf(2) / 3) < 1e-39
        entropy = 2 - mpmath.log(2)  # of the longer of two unit exponentials
        assert abs(bx.Parallel(UNIT, copies=2).entropy(digits=25) - entropy) < 1e-25
    assert Lifetime.from_pdf("6*x*(1 - x), 0 < x < 1").skewness() == 0
    assert Exponential(rate=sp.E).entropy(digits=20) == 0
    assert Gamma(1 + 1e-13).mode() == pytest.approx(1e-13, abs=0)


def test_the_higher_of_two_far_apart_peaks_is_the_mode():
    parts = [Lifetime.from_pdf("1, 1 < x < 2"), Lifetime.from_pdf("2*(x - 50), 50 < x < 51")]
    assert bx.Mixture(parts).mode() == 51
    narrow = bx.Mixture([Weibull(2), Weibull(400, scale=7)], [0.9, 0.1])
    assert narrow.mode() == pytest.approx(7 * (399 / 400) ** (1 / 400))


def test_life_given_survival_keeps_its_digits():
    old = Weibull(2).given_survival(100)
    expected = [-math.expm1(-200 * x - x * x) for x in (1e-12, 1e-3)]
    assert old.cdf([1e-12, 1e-3]).tolist() == pytest.approx(expected, rel=1e-12, abs=0)
    assert Exponential(rate=a).given_survival(c).sf(t) == sp.exp(-a * t)
    assert pickle.loads(pickle.dumps(old)) == old


def test_a_threshold_can_be_fitted():
    lives = stats.weibull_min(2.5, loc=4, scale=3).rvs(200, random_state=1)
    best = stats.weibull_min.logpdf(lives, *stats.weibull_min.fit(lives, 2.5, loc=4, scale=3)).sum()
    assert bx.fit(Weibull(a, scale=b).shifted(c), lives).loglik == pytest.approx(best, abs=1e-5)


def test_the_shape_of_the_hazard():
    assert Gamma(a).hazard_shape().cases == {
        "increasing": a > 1,
        "constant": sp.Eq(a, 1),
        "decreasing": a < 1,
    }
    assert (Lindley(a).hazard_shape(), Lomax(a).hazard_shape()) == ("increasing", "decreasing")
    bathtub = bx.ModifiedWeibull(1, 0.25, 2).hazard_shape()
    assert (bathtub, bathtub.proved) == ("bathtub", False)
    assert bathtub.turns == pytest.approx([(0.25**0.5 - 0.25) / 2], rel=0.2)  # Lai et al. (2003)
    assert bx.Parallel(UNIT, Exponential(rate=5)).hazard_shape() == "upside-down"
    with pytest.raises(bx.NoSolution, match="all values of a"):
        bx.BurrX(a).hazard_shape()


@pytest.mark.parametrize(
    ("model", "cdf"),
    [
        (bx.KumaraswamyG(UNIT, 1.5, 2.5), lambda g: 1 - (1 - g**1.5) ** 2.5),
        (bx.BetaG(UNIT, 1.5, 2.5), stats.beta(1.5, 2.5).cdf),
        (bx.MarshallOlkin(UNIT, 3), lambda g: g / (3 - 2 * g)),
        (bx.Transmuted(UNIT, 0.5), lambda g: 1.5 * g - g * g / 2),
        (
            Lifetime.from_cdf("(1 - exp(-2*(1 - exp(-x))))/(1 - exp(-2))"),
            lambda g: math.expm1(-2 * g) / math.expm1(-2),
        ),
    ],
)
def test_a_series_sums_to_its_cdf(model, cdf):
    def partial_sum(quantity):
        series = model.expansion(sp.log(2), quantity)
        return series.replace(sp.Sum, lambda f, j: sum(f.subs(j[0], k).n() for k in range(45)))

    assert float(partial_sum("cdf")) == pytest.approx(cdf(0.5))
    slope = (cdf(0.5 + 1e-6) - cdf(0.5 - 1e-6)) / 2e-6 / 2
    assert float(partial_sum("pdf")) == pytest.approx(slope)


def test_a_series_says_where_it_converges():
    series = bx.MarshallOlkin(UNIT, a).expansion(t)
    assert series.subs({a: sp.Rational(1, 10), t: 1}) is sp.nan  # (1 - a)·G/a is 5.7
    assert series.subs({a: 2, t: 1}).has(sp.Sum)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: UNIT.lorenz(1.5), "p must be a probability"),
        (lambda: UNIT.renyi_entropy(0), "order must be positive"),
        (lambda: UNIT.incomplete_moment(-1, 2), "r must not be negative"),
        (lambda: UNIT.incomplete_moment([1, 2], [1, 2, 3]), "do not go together"),
        (lambda: UNIT.mgf(math.inf), "s must be finite"),
        (lambda: UNIT.mean_deviation("mode"), "about must be"),
        (lambda: UNIT.kurtosis(30), "excess must be"),
        (lambda: UNIT.order_statistic(4, 3), "k is 4, but n is only 3"),
        (lambda: UNIT.shifted(-1), "threshold must not be negative"),
        (lambda: Kumaraswamy(2, 3).given_survival(1), "no unit survives beyond 1"),
        (lambda: Weibull(a).entropy(digits=20), "a has no value"),
        (lambda: UNIT.expansion(t, "hazard"), "quantity must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(bx.InvalidInput, match=message):
        call()


def test_the_generating_function_may_be_in_t():
    assert Exponential(rate=a).mgf(t).subs({a: 3, t: 1}) == sp.Rational(3, 2)
