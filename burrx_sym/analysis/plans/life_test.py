"""An accelerated, hybrid-censored life test, described in an engineer's terms."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import sympy as sp

from burrx_sym.analysis.plans import binomial, stopping_time
from burrx_sym.analysis.plans.binomial import BELOW, FROM
from burrx_sym.analysis.plans.sampling_plan import (
    Risks,
    SamplingPlan,
    Verdict,
    counts_of,
    number_of,
    risk_limits,
)
from burrx_sym.analysis.plans.setup import Setup, amount, described
from burrx_sym.analysis.plans.smallest_plan import smallest_plan
from burrx_sym.calculus.algebra.exact import Scalar, Scalars, as_typed
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError
from burrx_sym.models.arguments import Argument, Result
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import real

if TYPE_CHECKING:
    import pandas as pd

Assumed = Mapping[Any, Any] | None


class LifeTest:
    """A test of at most `duration`, on which units age `factor` times as fast as in use.

    `good` and `bad` are the lifetimes in use of a lot that should pass and of one that should
    not. `assumed` gives values to their symbols, which `sensitivity` and `robust` can then vary.
    Failed units are not replaced, and the test stops at the failure that rejects the lot.

    >>> from burrx_sym import BurrX
    >>> test = LifeTest.from_scales(BurrX(0.2), 1_000_000, 250_084, duration=900, factor=5.287)
    >>> test.design(producer_risk=0.05, consumer_risk=0.05)
    SamplingPlan(sample_size=193, rejection_number=31)
    """

    _setup: Setup

    def __init__(
        self,
        good: Lifetime,
        bad: Lifetime,
        *,
        duration: Scalar,
        factor: Scalar = 1,
        assumed: Assumed = None,
    ) -> None:
        self._setup = described(None, None, good, bad, duration, factor, assumed)

    @classmethod
    def from_scales(
        cls,
        model: Lifetime,
        good: Any,
        bad: Any,
        *,
        duration: Scalar,
        factor: Scalar = 1,
        assumed: Assumed = None,
    ) -> LifeTest:
        """From the scales in use. `model` is a family of scale 1, or has a symbol for the scale."""
        model = lifetime(model, "model")
        return cls._of(described(model, None, good, bad, duration, factor, assumed))

    @classmethod
    def from_reliabilities(
        cls,
        model: Lifetime,
        good: Any,
        bad: Any,
        *,
        mission: Scalar,
        duration: Scalar,
        factor: Scalar = 1,
        assumed: Assumed = None,
    ) -> LifeTest:
        """From the chances of surviving `mission` in use. `model` is stretched to give each."""
        model, mission = lifetime(model, "model"), amount(mission, "mission")
        return cls._of(described(model, mission, good, bad, duration, factor, assumed))

    @classmethod
    def _of(cls, setup: Setup) -> LifeTest:
        test = cls.__new__(cls)
        test._setup = setup
        return test

    @property
    def good(self) -> Lifetime:
        """A good lot's lifetime in use."""
        return self._setup.life(self._setup.good)

    @property
    def bad(self) -> Lifetime:
        """A bad lot's lifetime in use."""
        return self._setup.life(self._setup.bad)

    @property
    def duration(self) -> float:
        """The censoring time, on the test's clock."""
        return float(self._setup.duration)

    @property
    def factor(self) -> float:
        return float(self._setup.factor)

    @property
    def q0(self) -> float:
        """The chance that a unit of a good lot survives the test."""
        return float(1 - self._setup.chance(self._setup.good))

    @property
    def q1(self) -> float:
        """The chance that a unit of a bad lot survives the test."""
        return float(1 - self._setup.chance(self._setup.bad))

    def design(self, *, producer_risk: Scalar, consumer_risk: Scalar) -> SamplingPlan:
        """The smallest plan that meets both risks, as `design_plan` finds it."""
        return _smallest(self._setup, self._setup, risk_limits(producer_risk, consumer_risk))

    def accept_probability(
        self, plan: SamplingPlan, lot: Any, *, digits: int | None = None, exact: bool = False
    ) -> Result:
        """The operating characteristic.

        `lot` is a lifetime in use, or else a scale or a reliability as `good` and `bad` were: a
        number, an array, or a symbol for a formula.
        """
        return _for_each(lot, lambda x: self._setup.tail(plan, BELOW, x, digits, exact))

    def risks(self, plan: SamplingPlan, *, digits: int | None = None, exact: bool = False) -> Risks:
        """The true risks of any plan."""
        return _risks(plan, self._setup, self._setup, digits, exact)

    def expected_time(
        self, plan: SamplingPlan, lot: Any, *, digits: int | None = None, exact: bool = False
    ) -> Result:
        """The mean length of the test, on its own clock, for a `lot` as in `accept_probability`."""
        setup = self._setup

        def mean(lot: Any) -> Any:
            life = setup.life(lot, digits, exact).accelerated(setup.factor)
            return stopping_time.expected_time(plan, life, setup.duration, digits, exact)

        return _for_each(lot, mean)

    def shortest(self, units: int, *, producer_risk: Scalar, consumer_risk: Scalar) -> ShortestTest:
        """The shortest test, and its plan, with which exactly `units` units meet both risks.

        This test's own duration plays no part. The new one is rounded up to ten digits.
        """
        n, _ = counts_of(SamplingPlan(units, 1))
        alpha, beta = risk_limits(producer_risk, consumer_risk)
        good, bad = (life.accelerated(self._setup.factor) for life in (self.good, self.bad))
        for c, time in stopping_time.short_tests(good, bad, n, alpha, beta):
            for duration in stopping_time.rounded_up(time):
                setup = self._setup.changed({"duration": duration})
                if binomial.is_within(n, c, setup.chance(setup.bad), BELOW, beta):
                    break
            else:
                raise PrecisionError(f"the shortest test, near {time:.6g}, could not be confirmed")
            if binomial.is_within(n, c, setup.chance(setup.good), FROM, alpha):
                return ShortestTest(self._of(setup), SamplingPlan(n, c))
        raise stopping_time.too_few(n)

    def decide(
        self, plan: SamplingPlan, failure_times: Scalars, *, elapsed: Scalar | None = None
    ) -> Decision:
        """The verdict on the failures seen so far, with times on the test's clock.

        `elapsed` is how long the test has run; without it, only up to the last failure. A lot is
        accepted only once the whole duration has passed. Later failures do not count.
        """
        n, c = counts_of(plan)
        seen = Argument(failure_times, "failure_times")
        if len(seen.shape) != 1:
            raise InvalidInput("failure_times must be a list of times; for a count use plan.decide")
        times = sorted(_time(x, "failure_times") for x in seen.exact())
        if len(times) > n:
            raise InvalidInput(f"there are {len(times)} failure times, but only {n} units")
        now = max(times, default=0) if elapsed is None else _time(elapsed, "elapsed")
        if times and times[-1] > now:
            raise InvalidInput(
                f"a failure at {as_typed(times[-1])} is later than elapsed, {as_typed(now)}"
            )
        end = self._setup.duration
        counted = [time for time in times if time <= end][:c]
        verdict = plan.decide(len(counted), finished=bool(now >= end))
        when = counted[-1] if verdict == "reject" else min(now, end)
        return Decision(verdict, len(counted), float(when))

    def sensitivity(self, plan: SamplingPlan, **true_values: Any) -> pd.DataFrame:
        """The true risks if `factor`, `shape` or an assumed symbol has other values than assumed.

        There is a row for each combination of the values given. The lots keep what they were
        described by: their scales, or their mission reliabilities.
        """
        import pandas as pd

        self._setup.check_doubted(true_values, "factor=[4, 5, 6]")
        axes = [Argument(values, name).exact() for name, values in true_values.items()]
        rows = []
        for values in itertools.product(*axes):
            true = self._of(self._setup.changed(dict(zip(true_values, values, strict=True))))
            rows.append([*map(float, values), true.q0, true.q1, *true.risks(plan)])
        columns = [*true_values, "q0", "q1", "producer_risk", "consumer_risk"]
        return pd.DataFrame(rows, columns=columns)

    def worst_case(self, plan: SamplingPlan, **ranges: Any) -> WorstCase:
        """The largest risks of a plan over ranges such as `factor=(4, 6), shape=(0.1, 0.3)`.

        A CDF rises with time, so the producer fares worst at the highest factor and the consumer
        at the lowest. No such rule holds for shapes, whose whole range is searched numerically.
        """
        return _worst(plan, self._setup.extremes(ranges))

    def robust(self, *, producer_risk: Scalar, consumer_risk: Scalar, **ranges: Any) -> WorstCase:
        """The smallest plan that meets both risks everywhere in the ranges, as in `worst_case`.

        A risk depends on the truth only through one chance of failure, so this is the plan for
        the good lot's highest chance and the bad lot's lowest.
        """
        limits = risk_limits(producer_risk, consumer_risk)
        cases = (harsh, _), (mild, _) = self._setup.extremes(ranges)
        return _worst(_smallest(harsh, mild, limits), cases)

    def __repr__(self) -> str:
        setup = self._setup
        named = [("duration", setup.duration), ("factor", setup.factor)]
        if setup.lots.model is None:
            head = f"({self.good}, {self.bad}"
        else:
            how = "scales" if setup.lots.mission is None else "reliabilities"
            named[:0] = [] if setup.lots.mission is None else [("mission", setup.lots.mission)]
            head = f".from_{how}({setup.lots.model}, {as_typed(setup.good)}, {as_typed(setup.bad)}"
        values = ", ".join(f"{name!r}: {as_typed(x)}" for name, x in setup.lots.values)
        tail = f", assumed={{{values}}}" if values and setup.lots.model is not None else ""
        return f"LifeTest{head}, {', '.join(f'{k}={as_typed(x)}' for k, x in named)}{tail})"


class ShortestTest(NamedTuple):
    test: LifeTest
    plan: SamplingPlan


class Decision(NamedTuple):
    """The verdict, the failures that count, and the time it was reached or has been run to."""

    verdict: Verdict
    failures: int
    time: float


class WorstCase(NamedTuple):
    """A plan, its largest risks, and the true values at which each of the two is largest."""

    plan: SamplingPlan
    risks: Risks
    producer_at: dict[str, float]
    consumer_at: dict[str, float]


def _time(value: Any, name: str) -> sp.Expr:
    time = number_of(real(value, name), name)
    if time < 0:
        raise InvalidInput(f"{name} must not be negative; got {as_typed(time)}")
    return time


def _for_each(lot: Any, answer: Callable[[Any], Any]) -> Any:
    if isinstance(lot, Lifetime):
        return answer(lot)
    lots = Argument(lot, "lot")
    results = [answer(x) for x in lots.exact()]
    return lots.shaped(np.array(results) if all(type(x) is float for x in results) else results)


def _risks(
    plan: SamplingPlan, harsh: Setup, mild: Setup, digits: int | None = None, exact: bool = False
) -> Risks:
    return Risks(
        harsh.tail(plan, FROM, harsh.good, digits, exact),
        mild.tail(plan, BELOW, mild.bad, digits, exact),
    )


def _worst(plan: SamplingPlan, cases: list[tuple[Setup, dict[str, float]]]) -> WorstCase:
    (harsh, producer_at), (mild, consumer_at) = cases
    return WorstCase(plan, _risks(plan, harsh, mild), producer_at, consumer_at)


def _smallest(harsh: Setup, mild: Setup, limits: tuple[Fraction, Fraction]) -> SamplingPlan:
    p0, p1 = harsh.chance(harsh.good), mild.chance(mild.bad)
    if p0 < p1:
        return SamplingPlan(*smallest_plan(p0, p1, *limits))
    where, remedy = ("", "change the duration, or check which lot is which")
    if harsh is not mild:
        where, remedy = " at worst", "narrow the ranges, or set the lots further apart"
    raise NoSolution(
        f"no plan tells the lots apart:{where} a good unit fails this test with chance "
        f"{float(p0):.6g}, and a bad one with chance {float(p1):.6g}; {remedy}"
    )
