"""Limits on a reliability, bounds without failures, and populations that fail only in part."""

import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

import burrx_sym as bx
from burrx_sym import InvalidInput, LifeData, NoSolution, fit, fit_limited, zero_failure_bound

x = sp.Symbol("x")
HALF_CHI = stats.chi2.ppf(0.95, 1) / 2
FAILURES = np.array([12.0, 20, 27, 31, 38, 45, 52, 70])
BURN_IN = LifeData([*FAILURES, 100], [1] * 8 + [0], [1] * 8 + [92])
SURVIVORS = LifeData([1000, 400], [0, 0], [10, 5], entry=[0, 100])


def loglik(shape, scale, share=1):
    z = (np.append(FAILURES, 100) / scale) ** shape
    failed = np.log(share * shape * z[:-1] / FAILURES) - z[:-1]
    return failed.sum() + 92 * np.log1p(share * np.expm1(-z[-1]))


def highest(function, start):
    options = {"xatol": 1e-7, "fatol": 1e-10}
    found = optimize.minimize(lambda v: -function(*v), start, method="Nelder-Mead", options=options)
    return -found.fun, found.x


def test_likelihood_ratio_limits_on_a_reliability():
    found = fit(bx.Weibull, BURN_IN)
    lower, upper = found.reliability_interval(30)
    assert lower < found.model.sf(30) < upper
    for end in (lower, upper):
        height, _ = highest(lambda k, r=end: loglik(k, 30 / (-np.log(r)) ** (1 / k)), [1])
        assert height == pytest.approx(found.loglik - HALF_CHI)


def test_wald_limits_on_a_reliability():
    found = fit(bx.Exponential, [3, 5, 12, 20])
    hazards = 0.2 * np.exp(np.array([1, -1]) * stats.norm.ppf(0.95) / 2)
    assert found.reliability_interval(2, 0.9, "wald") == pytest.approx(np.exp(-hazards))


def test_a_share_that_can_fail():
    found = fit_limited(bx.Weibull, BURN_IN)
    top, (shape, scale, share) = highest(loglik, [2, 40, 0.1])
    assert found.params == pytest.approx({"share": share, "shape": shape, "scale": scale}, 1e-5)
    assert found.sf(1e6) == pytest.approx(1 - share)
    for end in found.reliability_interval(30):
        height, _ = highest(
            lambda k, s, r=end: loglik(k, s, (r - 1) / np.expm1(-((30 / s) ** k))), [2, 40]
        )
        assert height == pytest.approx(top - HALF_CHI)
    median = found.fractile_interval(0.5)[0]
    height, _ = highest(lambda k, p: loglik(k, median / np.log(2) ** (1 / k), p), [2, 0.1])
    assert height == pytest.approx(top - HALF_CHI)


def test_without_survivors_all_can_fail():
    with pytest.warns(UserWarning, match="boundary, at share = 1"):
        found = fit_limited(bx.Exponential, FAILURES)
    assert found.params == pytest.approx({"share": 1, "scale": FAILURES.mean()})
    assert found.interval("share") == pytest.approx((np.exp(-HALF_CHI / 8), 1))


def test_bounds_on_a_scale_a_rate_and_a_logarithm():
    exposure = 10 * 1000**2 + 5 * (400**2 - 100**2)
    bound = zero_failure_bound(bx.Weibull(2, scale=x), SURVIVORS, 0.9)
    assert bound[:3] == ("x", pytest.approx(np.sqrt(exposure / np.log(10))), np.inf)
    bound = zero_failure_bound(bx.Exponential(rate=x), SURVIVORS)
    assert bound[1:3] == pytest.approx((0, stats.chi2.ppf(0.95, 2) / 2 / 11_500))
    mu = zero_failure_bound(bx.Lognormal(x, 0.5), LifeData([1e-7], [0], [10])).lower
    assert stats.lognorm(0.5, scale=np.exp(mu)).sf(1e-7) ** 10 == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: zero_failure_bound(bx.Weibull, SURVIVORS), InvalidInput, "only one parameter"),
        (lambda: zero_failure_bound(bx.Exponential, BURN_IN), InvalidInput, "use fit"),
        (lambda: zero_failure_bound(bx.Exponential, SURVIVORS, 95), InvalidInput, "confidence"),
        (lambda: zero_failure_bound(bx.Weibull(x, scale=2000), SURVIVORS), NoSolution, "at others"),
        (lambda: zero_failure_bound(bx.Exponential, LifeData([0], [0])), NoSolution, "no bound"),
        (lambda: fit(bx.Exponential, SURVIVORS), NoSolution, "zero_failure_bound"),
        (lambda: fit(bx.Weibull, BURN_IN).reliability_interval(-1), InvalidInput, "positive"),
        (
            lambda: fit(bx.Weibull(2).shifted(x), [5, 6]).reliability_interval(1),
            NoSolution,
            "0 or 1",
        ),
        (lambda: fit_limited(bx.Weibull(sp.Symbol("share")), BURN_IN), InvalidInput, "rename"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
