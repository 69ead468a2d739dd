"""Equivalence factors of repairable systems, against equations solved by hand or by SciPy."""

import numpy as np
import pytest
import sympy as sp
from scipy.linalg import expm
from scipy.optimize import brentq

from burrx_sym import (
    Exponential,
    InvalidInput,
    MarkovChain,
    NoSolution,
    Parallel,
    Repairable,
    Series,
    Standby,
    availability_equivalence,
    mean_equivalence,
    survival_equivalence,
)

lam, mu, rho = sp.symbols("lambda mu rho", positive=True)
UNIT, ONE = Exponential(rate=lam), Exponential(rate=1)


def test_a_better_unit_or_a_faster_repair_against_a_spare():
    hot, cold = Repairable(Parallel(UNIT, UNIT), mu), Repairable(Standby(UNIT, UNIT), mu, crews=1)
    better, faster = Repairable(UNIT.reduced(rho), mu), Repairable(UNIT, rho * mu)
    assert availability_equivalence(better, hot, factor=rho) == lam / (2 * lam + mu)
    assert sp.cancel(availability_equivalence(faster, cold, factor=rho) - (lam + mu) / lam) == 0


def test_digits_survive_an_availability_that_rounds_to_one():
    unit = Exponential(rate="1e-10")
    designs = Repairable(unit.reduced(rho), 1), Repairable(Parallel(unit, unit), 1)
    expected = sp.Rational(1, 10**10 + 2)
    assert designs[1].availability() == 1
    assert availability_equivalence(*designs) == pytest.approx(float(expected), rel=1e-12, abs=0)
    assert abs(sp.Float(availability_equivalence(*designs, digits=40), 50) / expected - 1) < 1e-40
    assert availability_equivalence(*designs, exact=True) == expected


def test_equal_reliability_does_not_prove_equal_availability():
    """At 2 the failure rates match, and the repair rates all but match."""
    nearly = 1 + sp.Rational(1, 10**12)
    reduced = MarkovChain({("up", "down"): rho, ("down", "up"): 1}, start="up", failed="down")
    target = Repairable(Exponential(rate=2), nearly)
    assert availability_equivalence(reduced, target, exact=True) == 2 / nearly


def test_survival_and_mean_factors():
    def working(rate):
        return np.array([[-3 * rate, 3 * rate, 0], [5, -5 - 2 * rate, 2 * rate], [0, 5, -5 - rate]])

    reduced = Repairable(Parallel(ONE.reduced(rho), copies=3), 5, crews=1)
    target = Exponential(rate=0.01)
    mean = brentq(lambda x: -np.linalg.inv(working(x))[0].sum() - 100, 0.1, 1, xtol=1e-14)
    time = -100 * np.log(0.9)
    survival = brentq(lambda x: expm(working(x) * time)[0].sum() - 0.9, 0.1, 1, xtol=1e-14)
    assert mean_equivalence(reduced, target) == pytest.approx(mean, rel=1e-10)
    assert survival_equivalence(reduced, target, 0.9) == pytest.approx(survival, rel=1e-10)


def test_a_constant_mean_factor_without_a_formula_for_the_reliability():
    def design(repair):
        return Repairable(Parallel(ONE, copies=3), repair, crews=1)

    assert mean_equivalence(design(rho), design(5), exact=True) == 5


def test_what_cannot_be_matched():
    reduced = Repairable(Series(ONE.reduced(rho), ONE), 4)
    with pytest.raises(NoSolution, match=r"unavailability is 0\.04, .* at best 0\.2,"):
        availability_equivalence(reduced, Repairable(Parallel(ONE, ONE), 4))
    with pytest.raises(NoSolution, match=r"unavailability is 0\.5, .* no more than 0\.36,"):
        availability_equivalence(reduced, Repairable(ONE, 1), within=(0, 1))
    with pytest.raises(NoSolution, match="long-run availability is 0"):
        availability_equivalence(reduced, Repairable(ONE, 0))
    with pytest.raises(InvalidInput, match="target must be a Repairable or a MarkovChain"):
        availability_equivalence(reduced, ONE)
