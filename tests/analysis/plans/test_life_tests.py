import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

from burrx_sym import (
    BurrX,
    Exponential,
    Gamma,
    InvalidInput,
    LifeTest,
    Lognormal,
    NoSolution,
    Parallel,
    SamplingPlan,
    Weibull,
    design_plan,
)

RISKS = {"producer_risk": 0.05, "consumer_risk": 0.05}
PLAN = SamplingPlan(193, 31)
eta, theta = sp.symbols("eta theta", positive=True)


def example(model=None, **changes):
    options = {"duration": 900, "factor": 5.287, **changes}
    return LifeTest.from_scales(model or BurrX(0.2), 1e6, 250084, **options)


def fails(scale, factor=5.287, shape=0.2, duration=900):
    return (-np.expm1(-((duration * factor / scale) ** 2))) ** shape


def test_the_examples_of_vendhan_and_chitraleka():
    first = example()
    assert (first.q0, first.q1) == pytest.approx((0.8822, 0.7950), abs=5e-5)
    assert first.design(**RISKS) == PLAN
    assert first.risks(SamplingPlan(234, 17)).producer == pytest.approx(0.99, abs=5e-3)
    second = LifeTest.from_scales(BurrX(0.05), 1e6, 180655, duration=500, factor=18.28)
    assert second.design(producer_risk=0.01, consumer_risk=0.01) == SamplingPlan(342, 235)


def test_every_description_of_the_same_lots_gives_the_same_test():
    timing = {"duration": 900, "factor": 5.287}
    reliabilities = (1 - fails(scale, 1, duration=8760) for scale in (1e6, 250084))
    for test in (
        LifeTest(BurrX(0.2, scale=1e6), BurrX(0.2, scale=250084), **timing),
        LifeTest.from_reliabilities(BurrX(0.2, rate=3), *reliabilities, mission=8760, **timing),
        example(BurrX(theta, scale=eta), assumed={theta: 0.2}),
        example(Parallel(BurrX(0.1, scale=eta), copies=2)),
    ):
        assert (test.q0, test.q1) == pytest.approx((1 - fails(1e6), 1 - fails(250084)), rel=1e-13)


def test_the_scale_of_a_lognormal_is_its_median():
    test = LifeTest.from_scales(Lognormal(0, 0.5), 1000, 700, duration=500)
    assert test.q1 == pytest.approx(stats.lognorm.sf(500, 0.5, scale=700), rel=1e-13)


def test_a_tie_survives_the_passage_through_a_lifetime():
    test = LifeTest.from_reliabilities(Weibull(1.7), 0.95, 0.05, mission=30, duration=10, factor=3)
    assert test.design(**RISKS) == SamplingPlan(1, 1)


def test_rare_failures_keep_their_digits():
    test = LifeTest.from_scales(Exponential(), 1e11, 1e9, duration=1)
    plan = test.design(**RISKS)
    assert plan == SamplingPlan(math.ceil(1e9 * math.log(20)), 1)
    assert test.risks(plan).producer == pytest.approx(-math.expm1(-plan.sample_size / 1e11), 1e-14)


def test_the_operating_characteristic_as_numbers_and_as_a_formula():
    scales = np.array([2e5, 5e5, 1e6])
    expected = stats.binom.cdf(30, 193, fails(scales))
    np.testing.assert_allclose(example().accept_probability(PLAN, scales), expected, rtol=1e-12)
    formula = example().accept_probability(PLAN, eta)
    assert float(formula.doit().evalf(30, subs={eta: 5e5})) == pytest.approx(expected[1], 1e-12)


@pytest.mark.parametrize(("n", "c"), [(10, 1), (10, 10), (100_000, 5000), (10**9, 3)])
def test_a_test_that_is_never_cut_short_lasts_the_mean_of_an_order_statistic(n, c):
    test = LifeTest.from_scales(Exponential(), 200, 100, duration=1e9, factor=4)
    expected = 50 * math.fsum(1 / (n - k) for k in range(c))
    assert test.expected_time(SamplingPlan(n, c), test.good) == pytest.approx(expected, 1e-11, 0)


def test_expected_time_with_censoring():
    test, plan = LifeTest.from_scales(Exponential(), 200, 100, duration=30), SamplingPlan(5, 1)
    with mpmath.workdps(40):
        expected = -20 * mpmath.expm1(-1.5)
        assert abs(test.expected_time(plan, 100, digits=30) / expected - 1) < 1e-30
    assert test.expected_time(plan, 100) == pytest.approx(float(expected), 1e-13)
    assert float(test.expected_time(plan, eta).subs(eta, 100)) == pytest.approx(float(expected))


def test_expected_time_against_simulation():
    lives = stats.exponweib.rvs(0.2, 2, scale=250084 / 5.287, size=(20_000, 193), random_state=1)
    lengths = np.minimum(np.sort(lives)[:, 30], 900)
    assert abs(example().expected_time(PLAN, 250084) - lengths.mean()) < 4 * stats.sem(lengths)


@pytest.mark.parametrize("n", [10, 100, 193])
def test_the_shortest_test_against_a_search_over_every_rejection_number(n):
    def excess(time, c):
        return stats.binom.cdf(c - 1, n, fails(250084, duration=time)) - 0.05

    times = {c: optimize.brentq(excess, 1e-9, 1e7, (c,), 1e-15) for c in range(1, n + 1)}
    time, c = min(
        (time, c)
        for c, time in times.items()
        if stats.binom.sf(c - 1, n, fails(1e6, duration=time)) <= 0.05
    )
    test, plan = example().shortest(n, **RISKS)
    assert (test.duration, plan) == (pytest.approx(time, rel=2e-9), SamplingPlan(n, c))
    assert max(example(duration=test.duration).risks(plan)) <= 0.05


def test_too_few_units_for_any_duration():
    with pytest.raises(NoSolution, match="more units"):
        LifeTest.from_scales(Exponential(), 200, 100, duration=1).shortest(10, **RISKS)


@pytest.mark.parametrize(
    ("times", "elapsed", "decision"),
    [
        ([], None, ("undecided", 0, 0)),
        ([], 900, ("accept", 0, 900)),
        ([100], None, ("undecided", 1, 100)),
        ([100], 899, ("undecided", 1, 899)),
        ([500, 100, 300], None, ("reject", 2, 300)),
        ([100, 900], 900, ("reject", 2, 900)),
        ([100, 901], None, ("accept", 1, 900)),
    ],
)
def test_decisions(times, elapsed, decision):
    assert example().decide(SamplingPlan(10, 2), times, elapsed=elapsed) == decision


def test_sensitivity():
    table = example().sensitivity(PLAN, factor=[4, 7], shape=[0.2, 0.25])
    factor, shape = np.array([4, 4, 7, 7]), np.array([0.2, 0.25, 0.2, 0.25])
    np.testing.assert_array_equal(table[["factor", "shape"]].T, [factor, shape])
    np.testing.assert_allclose(
        table.producer_risk, stats.binom.sf(30, 193, fails(1e6, factor, shape))
    )
    np.testing.assert_allclose(
        table.consumer_risk, stats.binom.cdf(30, 193, fails(250084, factor, shape))
    )


def test_a_wrong_shape_keeps_the_mission_reliabilities():
    test = LifeTest.from_reliabilities(Weibull(2), 0.99, 0.9, mission=10, duration=20)
    assert test.sensitivity(PLAN, shape=3).q1.item() == pytest.approx(0.9**8, rel=1e-13)


def test_a_robust_plan_is_the_smallest_for_the_extremes_of_a_fine_grid():
    factor, shape = np.meshgrid(np.linspace(4, 6, 41), np.linspace(0.19, 0.21, 41))
    p0, p1 = fails(1e6, factor, shape).max(), fails(250084, factor, shape).min()
    found = example().robust(**RISKS, factor=(4, 6), shape=(0.19, 0.21))
    assert found.plan == design_plan(1 - p0, 1 - p1, **RISKS)
    assert found.risks == pytest.approx(found.plan.risks(1 - p0, 1 - p1), rel=1e-10)
    assert found.producer_at == {"factor": 6, "shape": 0.19}


def test_the_worst_shape_may_lie_inside_its_range():
    """With its mean held at 100, a lognormal fails least by time 200 at σ² = 2 ln 2."""
    lots = (Lognormal(sp.log(mean) - theta**2 / 2, theta) for mean in (1000, 100))
    test = LifeTest(*lots, duration=200, assumed={theta: 1})
    worst, sigma = test.worst_case(SamplingPlan(10, 6), theta=(0.5, 2)), math.sqrt(math.log(4))
    assert worst.consumer_at["theta"] == pytest.approx(sigma, rel=1e-6)
    assert worst.risks.consumer == pytest.approx(stats.binom.cdf(5, 10, stats.norm.cdf(sigma)))


def test_ranges_in_which_the_lots_overlap():
    with pytest.raises(NoSolution, match="narrow the ranges"):
        example().robust(**RISKS, factor=(1, 10))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: example(BurrX(0.2, scale=5)), "already has scale"),
        (lambda: example(BurrX(theta)), "is its shape"),
        (lambda: example(BurrX(theta, scale=eta)), "assumed="),
        (lambda: example(BurrX(0.2, rate=1)), "one free symbol"),
        (lambda: example(assumed={"k": 1}), "no symbol"),
        (lambda: example(duration=0), "duration must be positive"),
        (lambda: LifeTest(1e6, 2e5, duration=1), "from_scales"),
        (lambda: LifeTest.from_scales(BurrX(2), 1, 2, duration=1), "must exceed"),
        (lambda: LifeTest.from_reliabilities(BurrX(2), 99, 9, mission=1, duration=1), "between"),
        (lambda: example().sensitivity(PLAN, sigma=[1]), "only factor and shape"),
        (lambda: example().robust(**RISKS), "in doubt"),
        (lambda: example().robust(**RISKS, factor=(6, 4)), "lower end first"),
        (lambda: example().decide(PLAN, [5], elapsed=4), "later than"),
        (lambda: example().decide(PLAN, [-5]), "negative"),
        (lambda: example().decide(PLAN, 31), "list of times"),
        (lambda: example().risks((193, 31)), "SamplingPlan"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()


def test_a_formula_in_the_reliability_where_the_fractile_has_no_closed_form():
    test = LifeTest.from_reliabilities(Gamma(2.5), 0.99, 0.95, mission=100, duration=50)
    formula = test.accept_probability(SamplingPlan(20, 1), eta).subs(eta, sp.Rational(9, 10))
    expected = stats.gamma.sf(stats.gamma.isf(0.9, 2.5) / 2, 2.5) ** 20
    assert float(formula.evalf()) == pytest.approx(expected, rel=1e-10)


def test_an_exact_risk_from_a_mission_stays_short():
    test = LifeTest.from_reliabilities(Weibull(2), 0.99, 0.95, mission=8760, duration=10_000)
    risk = test.risks(SamplingPlan(20, 1), exact=True).consumer
    assert len(str(risk)) < 100
    assert float(risk) == pytest.approx(0.95 ** (20 * (10_000 / 8760) ** 2), rel=1e-13)
