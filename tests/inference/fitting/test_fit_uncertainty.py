"""Intervals, the nonparametric estimates and goodness of fit."""

import numpy as np
import pytest
import sympy as sp
from scipy import integrate, optimize, stats

import burrx_sym as bx
from burrx_sym import InvalidInput, LifeData, NoSolution, fit
from burrx_sym.inference.nonparametric.empirical import empirical_cdf
from burrx_sym.inference.nonparametric.turnbull import turnbull

INF = np.inf
LIVES, ENDS = 100 * np.random.default_rng(4).weibull(1.8, (2, 25))
TIMES, FAILED = np.minimum(LIVES, ENDS), LIVES < ENDS
CENSORED = LifeData(TIMES, FAILED)


def weibull_loglik(shape, scale):
    z = (TIMES / scale) ** shape
    return np.log(shape * z / TIMES)[FAILED].sum() - z.sum()


@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.9999])
def test_profile_limits_are_where_the_likelihood_has_fallen_enough(confidence):
    found = fit(bx.Weibull, CENSORED)
    profiles = [
        (found.interval("shape", confidence), lambda k, x: weibull_loglik(k, 100 * x)),
        (found.interval("scale", confidence), lambda s, k: weibull_loglik(k, s)),
        (
            found.fractile_interval(0.9, confidence),
            lambda b10, k: weibull_loglik(k, b10 / (-np.log(0.9)) ** (1 / k)),
        ),
    ]
    for (lower, upper), function in profiles:
        assert lower < upper
        for end in (lower, upper):
            best = optimize.minimize_scalar(lambda x, f=function, e=end: -f(e, x), bounds=(0.2, 9))
            fall = 2 * (found.loglik + best.fun)
            assert fall == pytest.approx(stats.chi2.ppf(confidence, 1), abs=1e-5)


def test_wald_limits_of_a_lognormal_have_closed_forms():
    found, logs, z = fit(bx.Lognormal, LIVES), np.log(LIVES), stats.norm.ppf([0.05, 0.95])
    mu, sigma, n, q = logs.mean(), logs.std(), len(logs), stats.norm.ppf(0.1)
    assert found.covariance.to_numpy() == pytest.approx(np.diag([1, 0.5]) * sigma**2 / n, abs=1e-8)
    assert found.interval("mu", 0.9, "wald") == pytest.approx(mu + z * sigma / n**0.5)
    assert found.table(0.9, "wald").loc["sigma", "lower":].tolist() == pytest.approx(
        sigma * np.exp(z / (2 * n) ** 0.5)
    )
    assert found.fractile_interval(0.9, 0.9, "wald") == pytest.approx(
        np.exp(mu + q * sigma + z * sigma * np.sqrt((1 + q**2 / 2) / n))
    )


def test_a_wald_interval_for_a_symbol_of_any_sign_is_symmetric():
    m = sp.Symbol("m", real=True)
    found = fit(bx.Lifetime.from_sf(sp.exp(-bx.t * sp.exp(m)), bx.t), LIVES)
    limits = -np.log(LIVES.mean()) + stats.norm.ppf([0.025, 0.975]) / 5
    assert found.interval(m, method="wald") == pytest.approx(limits)


def test_an_end_that_the_data_do_not_bound_is_the_end_of_the_range():
    # With a slope of 0 this is an exponential, which these data do not reject.
    found = fit(bx.Lifetime.from_hazard("a + b*t", bx.t), [0.2, 0.7, 1, 1.5, 2.5])
    assert found.interval("b")[0] == 0


def test_profile_intervals_cover_the_truth():
    generator, hits = np.random.default_rng(0), 0
    for _ in range(40):
        lives = generator.weibull(2, 40)
        found = fit(bx.Weibull, LifeData(np.minimum(lives, 1), lives < 1))
        lower, upper = found.interval("shape", 0.7)
        hits += lower < 2 < upper
    assert stats.binomtest(hits, 40, 0.7).pvalue > 0.05


def test_the_product_limit_estimate_is_scipys():
    times = np.ceil(TIMES / 20)
    ours = empirical_cdf(LifeData(times, FAILED))
    theirs = stats.ecdf(stats.CensoredData.right_censored(times, ~FAILED)).cdf
    assert ours.cdf == pytest.approx(theirs.evaluate(ours.times))


def test_late_entries_are_at_risk_only_once_they_enter():
    data = LifeData([1, 3, 4, 5, 6], [1, 1, 1, 0, 0], entry=[0, 0, 2, 0, 3])
    assert empirical_cdf(data).cdf == pytest.approx(1 - np.cumprod([2 / 3, 2 / 3, 2 / 3]))
    assert turnbull(data)[1] == pytest.approx([1 / 3, 1 / 3, 1 / 3], abs=1e-6)


def test_turnbull_on_one_inspection_each_is_isotonic_regression():
    lives, seen = np.random.default_rng(1).weibull(2, (2, 500))
    seen.sort()
    failed = lives < seen
    ours = empirical_cdf(LifeData.intervals(np.where(failed, 0, seen), np.where(failed, seen, INF)))
    at_seen = np.append(0, ours.cdf)[np.searchsorted(ours.times, seen, "right")]
    assert at_seen == pytest.approx(optimize.isotonic_regression(failed * 1.0).x, abs=1e-5)


def test_turnbull_meets_the_conditions_for_a_maximum():
    generator = np.random.default_rng(2)
    lives = generator.weibull(2, 200)
    before, after = generator.exponential(0.3, (2, 200)) * (generator.random(200) < 0.8)
    lower, upper = np.maximum(lives - before, 0), lives + after
    _, times, cdf = empirical_cdf(LifeData.intervals(lower, upper))

    def holds(points):
        return ((lower < points[:, None]) | (lower == upper) & (upper == points[:, None])) & (
            points[:, None] <= upper
        )

    chances = np.diff(cdf, prepend=0) @ holds(times)
    assert cdf[-1] == 1
    assert (holds(upper) / chances).mean(axis=1).max() < 1 + 1e-4


def test_anderson_darling_of_complete_data_is_scipys():
    theirs = stats.goodness_of_fit(stats.expon, LIVES, known_params={"loc": 0}, n_mc_samples=9)
    ours = fit(bx.Exponential, LIVES).goodness_of_fit(19)
    assert ours.statistic == pytest.approx(theirs.statistic)


@pytest.mark.parametrize("end", [60, 1000])
def test_anderson_darling_of_censored_data_is_its_integral(end):
    times, failed = np.minimum(TIMES, end), FAILED & (end > TIMES)
    found = fit(bx.Weibull, LifeData([*times, 5000], [*failed, 0], [1] * 25 + [0]))
    steps = stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).cdf
    law = stats.weibull_min(found.params["shape"], scale=found.params["scale"])
    edges, heights = [0, *law.cdf(steps.quantiles), 1], [0, *steps.probabilities]
    total = sum(
        integrate.quad(lambda u, c=c: (c - u) ** 2 / (u * (1 - u)), *edges[i : i + 2])[0]
        for i, c in enumerate(heights if heights[-1] == 1 else heights[:-1])
    )
    assert found.goodness_of_fit(19).statistic == pytest.approx(25 * total)


def test_the_p_value_allows_for_estimation():
    lives = np.random.default_rng(3).weibull(1.2, 30)
    theirs = stats.goodness_of_fit(stats.expon, lives, known_params={"loc": 0}, rng=0).pvalue
    ours = fit(bx.Exponential, lives).goodness_of_fit(299).pvalue
    assert abs(ours - theirs) < 3 * np.sqrt(theirs * (1 - theirs) / 299)


def test_a_wrong_family_is_rejected_but_rounding_is_no_reason():
    lives = np.random.default_rng(0).weibull(3, 2000)
    rounded = np.maximum(np.round(lives, 1), 0.1)
    assert fit(bx.Weibull, rounded).goodness_of_fit(39).pvalue > 0.1
    assert fit(bx.Lognormal, rounded).goodness_of_fit(39).pvalue == 1 / 40


def test_grouped_counts_get_a_likelihood_ratio_test():
    edges, counts = np.array([0, 1, 2, 4, INF]), np.array([30, 28, 25, 17])
    found = fit(bx.Exponential, LifeData.intervals(edges[:-1], edges[1:], counts))
    expected = -100 * np.diff(np.exp(-edges / found.params["scale"]))
    theirs = stats.power_divergence(counts, expected, ddof=1, lambda_=0)
    ours = found.goodness_of_fit()
    assert ours.statistic == pytest.approx(theirs.statistic)
    assert ours.pvalue == pytest.approx(theirs.pvalue, abs=0.1)


def test_no_test_is_made_up_for_overlapping_intervals():
    with pytest.raises(NoSolution, match="overlap"):
        fit(bx.Exponential, LifeData.intervals([0, 1, 3], [2, 4, 5])).goodness_of_fit()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda found: found.interval("rate"), "one of scale"),
        (lambda found: found.interval("scale", 95), "confidence"),
        (lambda found: found.interval("scale", method="exact"), "method"),
        (lambda found: found.fractile_interval(10), "level"),
        (lambda found: found.goodness_of_fit(5), "runs"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InvalidInput, match=message):
        call(fit(bx.Exponential, LIVES))
