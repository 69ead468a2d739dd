"""Fits of several parameters: the best peak, edges and boundaries, against SciPy's densities."""

import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

import burrx_sym as bx
from burrx_sym import LifeData, NoSolution, fit, t

a, b, c, d, p = sp.symbols("a b c d p")
HALF_CHI = stats.chi2.ppf(0.95, 1) / 2
#: More skewed than any Weibull's, so that a transmuted one does best at -1.
SKEWED = stats.lognorm(0.3, scale=3).ppf((np.arange(60) + 0.5) / 60)


def highest(function, start):
    options = {"xatol": 1e-7, "fatol": 1e-10}
    found = optimize.minimize(lambda x: -function(*x), start, method="Nelder-Mead", options=options)
    return -found.fun, found.x


def test_a_mixture_has_its_best_peak_under_any_names(aarset):
    results = []
    for names in ("k s k2 s2 p", "e d c b a"):
        k, s, k2, s2, w = symbols = sp.symbols(names)
        model = bx.Mixture([bx.Weibull(k, scale=s), bx.Weibull(k2, scale=s2)], [w, 1 - w])
        with pytest.warns(UserWarning, match="local maximum.*unbounded"):
            found = fit(model, aarset)
        assert found.loglik == pytest.approx(-212.9323, abs=1e-4)
        results.append([found.params[str(x)] for x in symbols])
    assert results[0] == pytest.approx(results[1], rel=1e-8)
    k, s, k2, s2, w = results[0]
    parts = np.ravel(sorted([(k, s, w), (k2, s2, 1 - w)]))
    assert parts == pytest.approx([0.828699, 29.8923, 0.74228, 77.4371, 84.836, 0.25772], rel=1e-5)


def test_a_higher_edge_is_reported(aarset):
    with pytest.warns(UserWarning, match="climbs past .* towards an edge") as caught:
        found = fit(bx.KumaraswamyG(bx.Weibull(a, scale=b), c, d), aarset)
    assert found.loglik == pytest.approx(-204.7330, abs=1e-4)
    assert float(str(caught[0].message).split("past ")[1].split()[0]) > -197.8


def test_a_ridge_towards_a_power_law_is_neither_a_peak_nor_unbounded(aarset):
    with pytest.raises(NoSolution, match=r"(rising as|level along) exponent"):
        fit(bx.ExponentiatedWeibull, aarset)


def test_a_gamma_whose_function_overflows_is_found_in_a_mixture():
    parts = stats.gamma(3, scale=10), stats.gamma(400, scale=0.25)
    lives = np.concatenate([part.rvs(30, random_state=1) for part in parts])

    def loglik(*x):
        k, s, k2, s2, w = np.exp(x)
        pair = stats.gamma.pdf(lives, k, 0, s), stats.gamma.pdf(lives, k2, 0, s2)
        return np.log(w * pair[0] + (1 - w) * pair[1]).sum()

    found = fit(bx.Mixture([bx.Gamma(a, scale=b), bx.Gamma(c, scale=d)], [p, 1 - p]), lives)
    assert found.loglik == pytest.approx(highest(loglik, np.log([3, 10, 400, 0.25, 0.5]))[0])


def transmuted(shape, scale, lam):
    z = (SKEWED / scale) ** shape
    return np.sum(np.log(shape * z / SKEWED * (1 - lam + 2 * lam * np.exp(-z))) - z)


@pytest.mark.parametrize(
    "model",
    [
        bx.Transmuted(bx.Weibull(a, scale=b), sp.Symbol("c", real=True)),
        bx.Lifetime.from_cdf("(1+c)*(1-exp(-(t/b)^a)) - c*(1-exp(-(t/b)^a))^2, |c| <= 1"),
    ],
)
def test_a_maximum_on_a_closed_boundary_is_a_fit(model):
    with pytest.warns(UserWarning, match="boundary, at c = -1"):
        found = fit(model, SKEWED, digits=20)
    top, (shape, scale) = highest(lambda *x: transmuted(*x, -1), [2, 3])
    assert [*map(float, found.params.values())] == pytest.approx([shape, scale, -1])
    assert float(found.loglik) == pytest.approx(top)
    assert np.isnan(found.stderr["c"])
    lower, upper = found.interval("c")
    assert lower == -1
    assert highest(lambda *x: transmuted(*x, upper), [2, 3])[0] == pytest.approx(top - HALF_CHI)
    for end in found.interval("a"):
        height, _ = highest(lambda s, u, k=end: transmuted(k, s, np.sin(u)), [3, -1.3])
        assert height == pytest.approx(top - HALF_CHI)


def test_an_open_end_is_no_fit():
    model = bx.Lifetime.from_cdf("(1+c)*(1-exp(-(t/b)^a)) - c*(1-exp(-(t/b)^a))^2, |c| < 1")
    with pytest.warns(UserWarning, match="local maximum.*c tends to -1"):
        assert fit(model, SKEWED).params["c"] > 0


def test_the_only_unknown_may_lie_on_its_boundary():
    model = bx.Mixture([bx.Exponential(), bx.Exponential(scale=50)], [p, 1 - p])
    lives = np.linspace(0.1, 2, 20)
    with pytest.warns(UserWarning, match="boundary, at p = 1"):
        found = fit(model, lives)
    lower, upper = found.interval("p", method="wald")
    fall = np.log(lower + (1 - lower) * np.exp(lives - lives / 50) / 50).sum()
    assert (fall, upper) == pytest.approx((-HALF_CHI, 1))
    expected = np.exp(-3), lower * np.exp(-3) + (1 - lower) * np.exp(-3 / 50)
    assert found.reliability_interval(3) == pytest.approx(expected, rel=2e-3)
    with pytest.raises(NoSolution, match="bootstrap"):
        bx.mttf_interval(lambda unit: unit, found)


def test_a_threshold_with_a_survivor_before_it():
    lives = 1000 + stats.weibull_min(3, scale=10).rvs(50, random_state=2)
    data = LifeData([*lives, 500], [1] * 50 + [0])
    top, x = highest(lambda k, s, g: stats.weibull_min.logpdf(lives, k, g, s).sum(), [3, 10, 1000])
    found = fit(bx.Weibull(a, scale=b).shifted(c), data)
    assert [found.loglik, *found.params.values()] == pytest.approx([top, *x], rel=1e-5)


def test_a_condition_that_stops_the_rise_is_named():
    model = bx.Lifetime.from_sf(sp.exp(-((t / b) ** a)), domain="a <= b")
    with pytest.raises(NoSolution, match=r"rises up to -a \+ b = 0"):
        fit(model, [0.9, 1, 1.05, 1.1])


def test_a_part_that_rests_on_a_few_units_is_flagged():
    model = bx.Mixture([bx.Exponential(scale=a), bx.Exponential(scale=b)], [p, 1 - p])
    with pytest.warns(UserWarning, match=r"only 2\.0 of the 22 units"):
        fit(model, [*np.linspace(0.1, 2, 20), 9000, 14000])


def test_burr_x_on_aarsets_lives(aarset):
    found = fit(bx.BurrX, aarset)
    assert [*found.params.values(), found.loglik] == pytest.approx(
        [0.351956, 80.40669, -234.5655], rel=2e-6
    )
