"""Accelerated tests against least squares, and the Poisson process against its own equations."""

import numpy as np
import pytest
from scipy import constants, optimize, stats

import burrx_sym as bx
from burrx_sym import BurrX, InvalidInput, LifeData, NoSolution, fit_accelerated, fit_process

BOLTZMANN = constants.k / constants.e


@pytest.mark.parametrize("size", [24, 3000])
@pytest.mark.parametrize(
    ("law", "unit", "covariate", "offset"),
    [
        ("inverse_power", None, lambda s: -np.log(s), np.zeros_like),
        ("arrhenius", "C", lambda s: 1 / (BOLTZMANN * (s + 273.15)), np.zeros_like),
        ("arrhenius", "F", lambda s: 1.8 / (BOLTZMANN * (s + 459.67)), np.zeros_like),
        ("eyring", "K", lambda s: 1 / (BOLTZMANN * s), lambda s: -np.log(s)),
    ],
)
def test_a_complete_lognormal_test_is_least_squares(law, unit, covariate, offset, size):
    stress, use = np.resize([300.0, 340, 390], size), np.array(280.0)
    logs = 8 - stress / 50 + np.random.default_rng(0).normal(0, 0.5, size)
    x, y = covariate(stress) - covariate(use), logs - offset(stress) + offset(use)
    line, shrink = stats.linregress(x, y), np.sqrt(1 - 2 / size)
    sigma = np.std(y - line.slope * x)
    data = LifeData(np.exp(logs), stress=stress)
    found = fit_accelerated(bx.Lognormal, data, law, unit=unit, reference=280)
    assert [*found.params.values()] == pytest.approx([line.intercept, sigma, line.slope])
    assert [*found.stderr.values()][2] == pytest.approx(line.stderr * shrink)
    factor = np.exp(-line.slope * x[2] + offset(use) - offset(stress[2]))
    assert found.acceleration_factor(280, 390) == pytest.approx(factor)
    assert found.at(390).fractile(0.5) == pytest.approx(np.exp(line.intercept) / factor)
    reach = (
        line.intercept_stderr * shrink * np.sqrt(size * np.expm1(stats.chi2.ppf(0.95, 1) / size))
    )
    limits = np.exp(line.intercept + np.array([-reach, reach]))
    assert found.fractile_interval(0.5, 280) == pytest.approx(limits, rel=1e-5)


def test_a_few_units_at_one_stress_are_not_lost_among_many():
    lives = np.random.default_rng(0).exponential(1, 5002)
    stress = np.repeat([1, 2], [5000, 2])
    found = fit_accelerated(bx.Exponential, LifeData(lives, stress=stress), "inverse_power")
    assert found.params["exponent"] == pytest.approx(np.log2(lives[:-2].mean() / lives[-2:].mean()))


def test_failures_at_the_highest_stress_alone_give_no_law():
    data = LifeData([9, 9, 1, 2, 3], [0, 0, 1, 1, 1], stress=[1, 1, 2, 2, 2])
    with pytest.raises(NoSolution, match="exponent"):
        fit_accelerated(bx.Weibull, data, "inverse_power")


@pytest.mark.parametrize(
    ("stress", "law", "unit", "message"),
    [
        (None, "inverse_power", None, "no stress"),
        ([5, 5, 5], "inverse_power", None, "at least two"),
        ([0, 5, 5], "inverse_power", None, "positive"),
        ([1, 2, 3], "arrhenius", None, "unit"),
        ([-300, 2, 3], "arrhenius", "C", "absolute zero"),
        ([1, 2, 3], "linear", None, "law"),
    ],
)
def test_bad_tests_are_named(stress, law, unit, message):
    with pytest.raises(InvalidInput, match=message):
        fit_accelerated(bx.Weibull, LifeData([1, 2, 3], stress=stress), law, unit=unit)


@pytest.mark.parametrize("digits", [None, 20])
def test_goel_and_okumotos_process(digits):
    edges, counts = np.arange(9.0), np.array([12, 9, 9, 4, 0, 3, 2, 1])

    def means(scale):
        return 40 * np.diff(np.exp(-edges / scale)) / np.expm1(-8 / scale)

    best = optimize.minimize_scalar(lambda s: -stats.poisson.logpmf(counts, means(s)).sum(), (2, 3))
    found = fit_process(bx.Exponential, edges[1:], counts.cumsum(), digits=digits)
    assert float(found.params["scale"]) == pytest.approx(best.x)
    assert float(found.loglik) == pytest.approx(-best.fun)
    assert found.mean(edges[1:]) == pytest.approx(means(best.x).cumsum())
    lower, upper = found.interval("a")
    assert lower < 40 < found.params["a"] < upper


def test_a_process_that_does_not_slow_has_no_total():
    with pytest.raises(NoSolution, match="no maximum"):
        fit_process(bx.Exponential, [1, 2, 3, 4], [1, 3, 7, 12])


def test_a_running_total_may_not_fall():
    with pytest.raises(InvalidInput, match="never fall"):
        fit_process(bx.Exponential, [1, 2], [3, 2])


def test_a_total_that_the_counts_do_not_bound_has_no_upper_limit():
    """Table 5.1 of Vendhan and Chitraleka (2025): a pure power of t fits nearly as well."""
    cumulative = [2, 3, 4, 5, 7, 9, 11, 12, 19, 21, 22, 24, 26, 30, 31, 37, 38, 41, 42, 45, 46]
    lower, upper = fit_process(BurrX, range(1, 22), cumulative).interval("a")
    assert 30 < lower < 46
    assert upper == float("inf")
