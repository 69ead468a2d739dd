import csv
import itertools
import math
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import stats

from burrx_sym import InvalidInput, NoSolution, SamplingPlan, design_plan

REFERENCE = Path(__file__).parents[2] / "reference" / "vendhan-plans.csv"


def designed(q0, q1, alpha=0.05, beta=0.05):
    plan = design_plan(q0, q1, producer_risk=alpha, consumer_risk=beta)
    return plan.sample_size, plan.rejection_number


def accepts(n, q):
    """The chances of acceptance for c = 1 to n, in the arithmetic of q."""
    return itertools.accumulate(math.comb(n, k) * (1 - q) ** k * q ** (n - k) for k in range(n))


def brute_force(q0, q1, alpha, beta):
    for n in itertools.count(1):
        for c, (good, bad) in enumerate(zip(accepts(n, q0), accepts(n, q1), strict=True), 1):
            if 1 - good <= alpha and bad <= beta:
                return n, c


def accept(n, c, q):
    return next(itertools.islice(accepts(n, q), c - 1, None))


def test_the_reference_plans_and_their_risks():
    rows = list(csv.DictReader(REFERENCE.read_text().splitlines()))
    assert len(rows) == 110
    for row in rows:
        q0, q1, risk, n, c = map(float, map(row.get, ("q0", "q1", "risk", *list(row)[3:5])))
        assert designed(q0, q1, risk, risk) == (n, c)
        expected = float(row["producer_risk"]), float(row["consumer_risk"])
        assert SamplingPlan(n, c).risks(q0, q1) == pytest.approx(expected, rel=1e-9)


def test_the_plan_of_the_r_package_acceptance_sampling():
    plan = design_plan(0.95, 0.85, producer_risk=0.05, consumer_risk=0.075)
    assert (plan.sample_size, plan.acceptance_number) == (80, 7)


@pytest.mark.parametrize("seed", range(4))
def test_against_brute_force_in_fractions(seed):
    pick = random.Random(seed)
    for _ in range(40):
        low = pick.randint(0, 15)
        q0, q1 = Fraction(pick.randint(low + 5, 20), 20), Fraction(low, 20)
        risks = [Fraction(pick.choice([2, 5, 10, 25, 50, 75, 99]), 100) for _ in "ab"]
        assert designed(q0, q1, *risks) == brute_force(q0, q1, *risks)


@pytest.mark.parametrize(("n", "c"), [(1, 1), (7, 3), (20, 9), (33, 12)])
@pytest.mark.parametrize("nudges", [*itertools.product([0, Fraction(1, 10**60)], repeat=2)])
def test_a_risk_equal_to_its_limit_meets_it_and_one_just_above_does_not(n, c, nudges):
    q0, q1 = Fraction(4, 5), Fraction(2, 5)
    alpha, beta = 1 - accept(n, c, q0) - nudges[0], accept(n, c, q1) - nudges[1]
    found = designed(q0, q1, alpha, beta)
    assert found == brute_force(q0, q1, alpha, beta)
    assert (found == (n, c)) is not any(nudges)


def test_typed_floats_are_decimals():
    assert 1 - 0.95 > 0.05
    assert designed(0.95, 0.05) == (1, 1)


@pytest.mark.parametrize(("q0", "q1"), [(0.5, 0.495), (0.99, 0.989), (0.011, 0.01)])
def test_large_plans_against_a_scan_of_every_sample_size(q0, q1):
    n, c = designed(q0, q1)
    sizes = np.arange(n - 5000, n + 1)
    allowed = stats.binom.isf(0.05, sizes, 1 - q0)
    works = stats.binom.cdf(allowed, sizes, 1 - q1) <= 0.05
    assert n > 100_000
    assert (sizes[works].tolist(), allowed[-1] + 1) == ([n], c)


def test_nine_nines():
    n, c = designed(0.999999999, 0.99999999)
    with mpmath.workdps(50):
        q0, q1 = mpmath.mpf("0.999999999"), mpmath.mpf("0.99999999")
        assert accept(n, c, q1) <= 0.05 < accept(n - 1, c, q1)
        expected = float(1 - accept(n, c, q0)), float(accept(n, c, q1))
    assert expected[0] <= 0.05
    assert SamplingPlan(n, c).risks(0.999999999, 0.99999999) == pytest.approx(expected, rel=1e-12)


def test_designing_does_not_load_scipy_stats():
    code = (
        "import sys, burrx_sym as b; b.design_plan(.5, .495, producer_risk=.05, consumer_risk=.05);"
        "sys.exit('scipy.stats' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_each_kind_of_answer():
    plan, q = SamplingPlan(80, 8), sp.Symbol("q")
    truth = accept(80, 8, Fraction(9, 10))
    assert plan.accept_probability(0.9, exact=True) == sp.Rational(truth)
    assert plan.accept_probability(q).doit().subs(q, sp.Rational(9, 10)) == sp.Rational(truth)
    assert abs(sp.Float(plan.accept_probability(0.9, digits=60), 70) / truth - 1) < 1e-60
    assert type(plan.accept_probability("9/10")) is float
    grid = np.array([[0, 0.1, 0.5], [0.9, 0.999, 1]])
    np.testing.assert_allclose(plan.accept_probability(grid), stats.binom.cdf(7, 80, 1 - grid))
    n, c = sp.symbols("n c", integer=True, positive=True)
    general = SamplingPlan(n, c).accept_probability(q)
    assert general.subs({n: 80, c: 8, q: sp.Rational(9, 10)}).doit() == sp.Rational(truth)


def test_a_tiny_producer_risk_keeps_its_digits():
    expected = float(1 - accept(50, 20, Fraction(999, 1000)))
    assert SamplingPlan(50, 20).risks(0.999, 0.5).producer == pytest.approx(expected, 1e-12, 0)


def test_a_count_accepts_only_when_the_test_has_finished():
    plan = SamplingPlan(10, 3)
    verdicts = [plan.decide(k, finished=done) for k in (2, 3) for done in (False, True)]
    assert verdicts == ["undecided", "accept", "reject", "reject"]


@pytest.mark.parametrize(("q0", "q1"), [(0.5, 0.4999999), (1, "0.99999999999999999")])
def test_astronomical_plans_are_refused(q0, q1):
    with pytest.raises(NoSolution, match="too much alike"):
        designed(q0, q1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: designed(0.01, 0.05), "survives"),
        (lambda: designed(0.9, 0.9), "must exceed"),
        (lambda: designed(95, 90), "probability"),
        (lambda: designed(0.95, 0.9, 0), "producer_risk"),
        (lambda: designed(0.95, 0.9, 0.05, 5), "consumer_risk"),
        (lambda: designed(sp.Symbol("q"), 0.9), "must be a number"),
        (lambda: SamplingPlan(17, 234), "sample size comes first"),
        (lambda: SamplingPlan(20, 0), "acceptance number of 0"),
        (lambda: SamplingPlan(20.5, 2), "whole number"),
        (lambda: SamplingPlan(20, 2).accept_probability([0.5, 1.5]), "probability"),
        (lambda: SamplingPlan(20, 2).risks(0.01, 0.05), "survives"),
        (lambda: SamplingPlan(20, 2).decide(21, finished=True), "count from 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()


def test_an_even_chance_ties_with_a_risk_of_one_half_at_any_size():
    n, c = designed(0.5, 0.499999, 0.5, 0.499)
    assert n == 2 * c - 1
    assert stats.binom.cdf(c - 1, n, 0.500001) <= 0.499 < stats.binom.cdf(c - 2, n - 2, 0.500001)
