"""Each family against SciPy's in the body, and against its formula in mpmath in the tails."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import stats

import burrx_sym as bx

FAMILIES = [
    (bx.BurrX(1.5, scale=2), stats.exponweib(1.5, 2, scale=2)),
    (bx.BurrX(0.3, rate=4), stats.exponweib(0.3, 2, scale=0.5)),
    (bx.BurrX(3, inverse_scale=4), stats.exponweib(3, 2, scale=0.25)),
    (bx.Exponential(rate=4), stats.expon(scale=0.25)),
    (bx.Exponential(scale=4), stats.expon(scale=4)),
    (bx.Weibull(3.16047, scale=27718.72), stats.weibull_min(3.16047, scale=27718.72)),
    (bx.Rayleigh(sigma=3), stats.rayleigh(scale=3)),
    (bx.Rayleigh(scale=3), stats.weibull_min(2, scale=3)),
    (bx.Gamma(2.5, rate=4), stats.gamma(2.5, scale=0.25)),
    (bx.Gamma(300.5), stats.gamma(300.5)),
    (bx.Lognormal(-1, 0.8), stats.lognorm(0.8, scale=np.exp(-1))),
    (bx.LogLogistic(3.5, scale=20), stats.fisk(3.5, scale=20)),
    (bx.BurrXII(2, 2.5, scale=7), stats.burr12(2, 2.5, scale=7)),
    (bx.ExponentiatedExponential(2.2, rate=3), stats.exponweib(2.2, 1, scale=1 / 3)),
    (bx.ExponentiatedWeibull(0.7, 4.5, scale=3), stats.exponweib(4.5, 0.7, scale=3)),
]


@pytest.mark.parametrize(("model", "peer"), FAMILIES, ids=[repr(x) for x, _ in FAMILIES])
def test_family_matches_scipy(model, peer):
    p = np.array([0.001, 0.2, 0.5, 0.9, 0.999])
    x = peer.ppf(p)
    for name in ("cdf", "sf", "pdf", "logsf", "logpdf"):
        assert getattr(model, name)(x) == pytest.approx(getattr(peer, name)(x), rel=1e-10)
    assert model.hazard(x) == pytest.approx(peer.pdf(x) / peer.sf(x), rel=1e-10)
    assert model.cumulative_hazard(x) == pytest.approx(-peer.logsf(x), rel=1e-10)
    assert model.quantile(p) == pytest.approx(x, rel=1e-10)
    assert model.fractile(p) == pytest.approx(peer.isf(p), rel=1e-10)
    assert (model.mttf(), model.variance()) == pytest.approx(peer.stats(), rel=1e-7)
    assert float(model.mttf(exact=True)) == pytest.approx(peer.mean(), rel=1e-7)
    residual = peer.expect(lambda y: y - x[2], lb=x[2], ub=peer.isf(1e-14), conditional=True)
    assert model.mean_residual_life(x[2]) == pytest.approx(residual, rel=1e-6)
    assert stats.kstest(model.rvs(2000, seed=1), peer.cdf).pvalue > 1e-3


TAILS = [
    (bx.BurrX(2.5, scale=3), lambda x: (1 - mpmath.exp(-((x / 3) ** 2))) ** 2.5, [1e-50, 1e-3, 75]),
    (bx.Weibull(2.25, scale=1e6), lambda x: 1 - mpmath.exp(-((x / 10**6) ** 2.25)), [1e-9, 1.7e7]),
    (bx.Gamma(2.5), lambda x: mpmath.gammainc(2.5, 0, x, regularized=True), [1e-90, 40, 600]),
    (bx.Lognormal(2, 0.5), lambda x: mpmath.ncdf(mpmath.log(x), 2, 0.5), [1e-6, 1e3, 1e8]),
    (bx.LogLogistic(3), lambda x: x**3 / (1 + x**3), [1e-80, 1e80]),
    (bx.BurrXII(2, 0.5), lambda x: 1 - (1 + x**2) ** -0.5, [1e-100, 1e100]),
]


@pytest.mark.parametrize(("model", "cdf", "times"), TAILS, ids=[repr(x[0]) for x in TAILS])
def test_both_tails_have_twelve_digits_and_any_more_on_request(model, cdf, times):
    for time in times:
        with mpmath.workdps(420):
            x = mpmath.mpf(repr(time))
            step = x / 10**50
            f, r = (cdf(x + step) - cdf(x - step)) / (2 * step), 1 - cdf(x)
            truth = {"cdf": cdf(x), "sf": r, "pdf": f, "hazard": f / r, "logsf": mpmath.log(r)}
        for name, value in truth.items():
            assert getattr(model, name)(time) == pytest.approx(float(value), rel=1e-12, abs=0)
            assert abs(getattr(model, name)(time, digits=40) - value) < abs(value) * 1e-40
        side, given = ("quantile", truth["cdf"]) if r > 0.5 else ("fractile", r)
        if 0 < given < 0.5:
            assert getattr(model, side)(float(given)) == pytest.approx(time, rel=1e-12, abs=0)


def test_formulas_are_the_textbook_ones():
    a, k, s, r, p = sp.symbols("a k s r p", positive=True)
    x = 1 - sp.exp(-s * bx.t**2)
    burr = bx.BurrX(a, rate=s)
    assert burr.pdf(bx.t) == 2 * a * s * bx.t * sp.exp(-s * bx.t**2) * x ** (a - 1)
    assert burr.hazard(bx.t) == burr.pdf(bx.t) / (1 - x**a)
    assert burr.quantile(p) == sp.sqrt(-sp.log(1 - p ** (1 / a)) / s, evaluate=False)
    assert bx.Weibull(k, scale=s).hazard(bx.t) == k / s * (bx.t / s) ** (k - 1)
    assert bx.Weibull(k, scale=s).moment(r) == s**r * sp.gamma(1 + r / k)
    assert (bx.Gamma(k, rate=s).mttf(), bx.Gamma(k, rate=s).variance()) == (k / s, k / s**2)
    assert bx.Exponential(rate=s).mean_residual_life(bx.t) == 1 / s
    assert bx.LogLogistic(k).mttf().subs(k, 2) == sp.pi / 2
    assert bx.LogLogistic(k).mttf().subs(k, 1) == sp.oo


def test_burr_x_moments_are_finite_sums_for_a_whole_shape():
    assert sp.expand(bx.BurrX(2).mttf(exact=True) - sp.sqrt(sp.pi) * (1 - 1 / sp.sqrt(8))) == 0
    n = sp.Symbol("n", positive=True, integer=True)
    mean = bx.BurrX(n).mttf()
    assert [limit[2] for node in mean.atoms(sp.Sum) for limit in node.limits] == [n]
    assert sp.simplify(mean.subs(n, 2).doit() - bx.BurrX(2).mttf(exact=True)) == 0
    assert bx.BurrX(3).moment(2, exact=True) == sp.Rational(11, 6)


def test_long_decimals_in_a_power_are_not_expanded():
    model = bx.Weibull(3.1604701234567, scale=27718.72)
    expected = np.exp(-((1000.5 / 27718.72) ** 3.1604701234567))
    rate = 0.12345678901234567
    assert float(bx.Exponential(rate=rate).sf(sp.log(50), exact=True)) == pytest.approx(50**-rate)
    assert float(model.sf(1000.5, exact=True)) == pytest.approx(expected, rel=1e-14)
