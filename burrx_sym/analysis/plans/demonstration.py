"""A test that shows a reliability with a stated confidence, if no more than a few units fail."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import sympy as sp
from scipy import special

from burrx_sym.analysis.plans import binomial, stopping_time
from burrx_sym.analysis.plans.binomial import BELOW, FROM
from burrx_sym.analysis.plans.lots import Lots
from burrx_sym.analysis.plans.sampling_plan import SamplingPlan, failure_chance, number_of
from burrx_sym.analysis.plans.setup import Setup, amount
from burrx_sym.analysis.plans.smallest_plan import MOST_COUNTED, MOST_UNITS, first_true
from burrx_sym.calculus.algebra.exact import Scalar, as_typed
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import level_of, real


class Demonstration(NamedTuple):
    """Run `plan` for `duration`, or for one mission if that is None. A pass gives `confidence`."""

    plan: SamplingPlan
    duration: float | None
    confidence: float


def demonstration_plan(
    reliability: Scalar,
    confidence: Scalar = 0.95,
    *,
    failures: int = 0,
    model: Lifetime | None = None,
    mission: Scalar | None = None,
    duration: Scalar | None = None,
    units: int | None = None,
    factor: Scalar = 1,
) -> Demonstration:
    """The least test that shows `reliability` with `confidence`, if at most `failures` units fail.

    Without a `model`, each unit runs for one mission. With one, whose shape is taken as known and
    whose scale does not matter, the reliability is that at the time `mission`. Give the `duration`
    to get the fewest units, or the `units` to get the shortest duration. Units on test age `factor`
    times as fast as in use.

    >>> from burrx_sym import Weibull
    >>> demonstration_plan(0.9, 0.95).plan
    SamplingPlan(sample_size=29, rejection_number=1)
    >>> round(demonstration_plan(0.9, 0.95, model=Weibull(2), mission=1000, units=10).duration)
    1686
    """
    level = number_of(level_of(reliability, "reliability"), "reliability")
    risk = failure_chance(number_of(level_of(confidence, "confidence"), "confidence"))
    c = real(failures, "failures") + 1
    if not (c.is_Integer and 0 < c <= MOST_COUNTED):
        raise InvalidInput(
            f"failures must be a count from 0 to below {MOST_COUNTED:,}; got {as_typed(c - 1)}"
        )
    if model is None:
        if (mission, duration, units, factor) != (None, None, None, 1):
            raise InvalidInput(
                "mission, duration, units and factor need a model, such as Weibull(2)"
            )
        return _fewest_units(failure_chance(level), int(c), risk, None)
    if mission is None or (duration is None) == (units is None):
        raise InvalidInput("a model needs the mission, and either the duration or the units")
    lots = Lots(lifetime(model, "model"), amount(mission, "mission"), ())
    time = amount(1 if duration is None else duration, "duration")
    setup = Setup(lots, level, level, time, amount(factor, "factor"))
    if units is None:
        return _fewest_units(setup.chance(level), int(c), risk, time)
    return _shortest(setup, SamplingPlan(units, c), risk)


def _fewest_units(p: Fraction, c: int, risk: Fraction, duration: sp.Expr | None) -> Demonstration:
    n = first_true(lambda n: binomial.is_within(n, c, p, BELOW, risk), c, MOST_UNITS)
    if n > MOST_UNITS:
        raise NoSolution(f"no test of up to {MOST_UNITS:,} units shows that; let it run longer")
    return _judged(SamplingPlan(n, c), p, duration)


def _shortest(setup: Setup, plan: SamplingPlan, risk: Fraction) -> Demonstration:
    """The time by which a unit that just meets the goal fails often enough, rounded up."""
    n, c = plan.sample_size, plan.rejection_number
    chance = special.betainccinv(c, n - c + 1, float(risk))
    time = setup.life(setup.bad).quantile(chance) / float(setup.factor)
    for duration in stopping_time.rounded_up(time):
        p = setup.changed({"duration": duration}).chance(setup.bad)
        if binomial.is_within(n, c, p, BELOW, risk):
            return _judged(plan, p, duration)
    raise PrecisionError(f"the shortest test, near {time:.6g}, could not be confirmed")


def _judged(plan: SamplingPlan, p: Fraction, duration: Scalar | None) -> Demonstration:
    tails = binomial.tails(plan.sample_size, plan.rejection_number, float(p), float(1 - p))
    return Demonstration(plan, None if duration is None else float(duration), float(tails[FROM][0]))
