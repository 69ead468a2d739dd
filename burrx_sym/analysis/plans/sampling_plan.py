"""Sampling plans: put n units on test, and reject the lot at the cth failure."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np
import sympy as sp

from burrx_sym.analysis.plans import binomial
from burrx_sym.analysis.plans.binomial import BELOW, FROM
from burrx_sym.analysis.plans.smallest_plan import MOST_UNITS, smallest_plan
from burrx_sym.calculus.algebra.exact import Scalar, Scalars, as_typed, bits_for, fresh, power
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import precise, published
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import Argument, Result, listed, wants_formula
from burrx_sym.models.parameters import level_of, probability, real, whole

Verdict = Literal["accept", "reject", "undecided"]

_TERMS_WRITTEN_OUT = 4
_LONGEST_FRACTION = 14_000  # bits; Python prints no longer integer
_LEAST_RISK = 1e-100


class Risks(NamedTuple):
    """The chance of rejecting a good lot, and the chance of accepting a bad one."""

    producer: Any
    consumer: Any


@dataclass(frozen=True)
class SamplingPlan:
    """Test `sample_size` units, and reject the lot as soon as `rejection_number` have failed.

    The second argument is the *rejection* number, the fewest failures that reject. Where a source
    gives the *acceptance* number, the most failures that still accept, add 1 to it. Either
    argument may be a symbol. Throughout, `q` is the chance that a unit survives the test.

    >>> plan = SamplingPlan(sample_size=5, rejection_number=2)
    >>> plan.acceptance_number
    1
    >>> plan.accept_probability(sp.Symbol("q"))
    q**5 + 5*q**4*(1 - q)
    """

    sample_size: Any
    rejection_number: Any

    def __post_init__(self) -> None:
        if real(self.rejection_number, "rejection_number") == 0:
            raise InvalidInput(
                "rejection_number is the fewest failures that reject the lot, so it cannot be 0; "
                "an acceptance number of 0 is a rejection number of 1"
            )
        for name in ("sample_size", "rejection_number"):
            number = whole(getattr(self, name), name)
            if number.is_number and not (number.is_Integer and number <= MOST_UNITS):
                raise InvalidInput(f"{name} must be a whole number up to {MOST_UNITS:,}")
            object.__setattr__(self, name, int(number) if number.is_Integer else number)
        if sp.S(self.rejection_number - self.sample_size).is_positive:
            raise InvalidInput(
                f"rejection_number is {self.rejection_number}, but only {self.sample_size} units "
                "are tested; the sample size comes first"
            )

    @property
    def acceptance_number(self) -> Any:
        """The most failures with which the lot is still accepted."""
        return self.rejection_number - 1

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        return sp.Tuple(self.sample_size, self.rejection_number).free_symbols

    def accept_probability(
        self, q: Scalars, *, digits: int | None = None, exact: bool = False
    ) -> Result:
        """The operating characteristic: the chance of fewer than `rejection_number` failures."""
        return self._tail(BELOW, Argument(q, "q"), "q", digits, exact)

    def risks(
        self, q0: Scalar, q1: Scalar, *, digits: int | None = None, exact: bool = False
    ) -> Risks:
        """The true risks, when a good lot's units survive with chance q0 and a bad lot's with q1.

        >>> SamplingPlan(3, 1).risks(0.99, 0.3, exact=True)
        Risks(producer=29701/1000000, consumer=27/1000)
        """
        good, bad = Argument(q0, "q0"), Argument(q1, "q1")
        if good.shape == bad.shape == () and (good.exact()[0] - bad.exact()[0]).is_negative:
            raise _reversed(good.exact()[0], bad.exact()[0])
        return Risks(
            self._tail(FROM, good, "q0", digits, exact), self._tail(BELOW, bad, "q1", digits, exact)
        )

    def decide(self, failures: int, *, finished: bool) -> Verdict:
        """The verdict on a count of failures. A lot is accepted only once the test has finished."""
        n, c = counts_of(self)
        count = real(failures, "failures")
        if not (count.is_Integer and 0 <= count <= n):
            raise InvalidInput(
                f"failures must be a count from 0 to the {n} units tested; got {as_typed(count)}"
            )
        return "reject" if count >= c else "accept" if finished else "undecided"

    def _tail(self, side: int, q: Argument, name: str, digits: int | None, exact: bool) -> Result:
        n, c = self.sample_size, self.rejection_number
        symbolic = wants_formula(self.free_symbols | q.symbols, digits, exact)
        plain = q.floats
        if plain is not None and not symbolic and digits is None:
            for wrong in plain[(plain < 0) | (plain > 1)]:
                probability(wrong, name)
            p, close = 1 - plain, plain > 0.99  # Here the decimal typed differs from its double.
            p[close] = [float(1 - Fraction(repr(x))) for x in plain[close].tolist()]
            return q.shaped(binomial.tails(n, c, p, plain)[side])
        chances = [probability(x, name) for x in q.exact()]
        if symbolic:
            return q.shaped([tail_formula(self, side, 1 - x, x) for x in chances])
        values = [tail_value(self, side, _evaluator(1 - x), _evaluator(x), digits) for x in chances]
        return q.shaped(np.array(values) if digits is None else values)


def design_plan(
    q0: Scalar, q1: Scalar, *, producer_risk: Scalar, consumer_risk: Scalar
) -> SamplingPlan:
    """The plan with the fewest units that meets both risks.

    A unit survives the test with chance `q0` in a good lot and `q1` in a bad one. A good lot is
    rejected with chance at most `producer_risk`, a bad one accepted with at most `consumer_risk`.

    >>> design_plan(0.95, 0.85, producer_risk=0.05, consumer_risk=0.075)
    SamplingPlan(sample_size=80, rejection_number=8)

    Why it is the smallest. That n units suffice does not mean that n + 1 do, so n cannot be
    bisected. But by the Neyman-Pearson lemma no plan beats the best randomised test on as many
    units, and that test only gains from another unit, which it could ignore. Bisecting on it gives
    a lower bound on n. Two steps then alternate, and neither passes over a valid plan:

    1. The producer's risk rises with n and falls with c. So a plan with n units or more needs at
       least the least c that meets that risk at n.
    2. The consumer's risk rises with c and falls with n. So a plan with that c or more needs at
       least the least n that meets that risk at c.

    When n stays put, both risks are met. No other c will do at that n, for if c and c + 1 both
    did, n - 1 units would suffice. A risk within 1e-8 of its limit is compared with it in mpmath,
    and in exact fractions if need be; a risk equal to its limit meets it.
    """
    good, bad = (number_of(probability(q, name), name) for q, name in ((q0, "q0"), (q1, "q1")))
    p0, p1 = failure_chance(good), failure_chance(bad)
    if p0 >= p1:
        raise _reversed(good, bad)
    return SamplingPlan(*smallest_plan(p0, p1, *risk_limits(producer_risk, consumer_risk)))


def _reversed(q0: sp.Expr, q1: sp.Expr) -> InvalidInput:
    return InvalidInput(
        f"q0 must exceed q1, but they are {as_typed(q0)} and {as_typed(q1)}; they are the chances "
        "that a unit survives the test, in a good lot and in a bad one"
    )


def number_of(value: sp.Expr, name: str) -> sp.Expr:
    if value.free_symbols:
        raise InvalidInput(f"{name} must be a number, but {listed(value.free_symbols)} is a symbol")
    return value


def counts_of(plan: Any, symbols: bool = False) -> tuple[Any, Any]:
    """The sample size and the rejection number of what must be a plan."""
    if not isinstance(plan, SamplingPlan):
        raise InvalidInput(f"plan must be a SamplingPlan; got {plan!r:.60}")
    if plan.free_symbols and not symbols:
        raise InvalidInput(f"this needs numbers, but the plan has {listed(plan.free_symbols)}")
    return plan.sample_size, plan.rejection_number


def risk_limits(producer_risk: Scalar, consumer_risk: Scalar) -> tuple[Fraction, Fraction]:
    def limit(value: Any, name: str) -> Fraction:
        risk = number_of(level_of(value, name), name)
        if risk < _LEAST_RISK:
            raise InvalidInput(f"{name} must be at least {_LEAST_RISK}")
        return failure_chance(1 - risk)

    return limit(producer_risk, "producer_risk"), limit(consumer_risk, "consumer_risk")


def _evaluator(number: sp.Expr) -> Callable[[int], Any]:
    return lambda digits: formula_of(number)({}, precise(bits_for(digits)))[0][0]


def failure_chance(q: sp.Expr) -> Fraction:
    if q.is_Rational:
        return 1 - Fraction(q.p, q.q)
    return binomial.rational_chance(_evaluator(1 - q), _evaluator(q))


def tail_value(
    plan: SamplingPlan,
    side: int,
    fails: Callable[[int], Any],
    survives: Callable[[int], Any],
    digits: int | None,
) -> Result:
    """A tail as a float or to `digits`, from functions that give p and q to any digits."""
    n, c = counts_of(plan)
    bits, more = bits_for(digits or 15), (digits or 15) + len(str(n)) + 5
    tail = binomial.precise_tails(n, c, fails(more), survives(more), bits)[side]
    return float(tail) if digits is None else published(tail, bits)


def tail_formula(plan: SamplingPlan, side: int, p: sp.Expr, q: sp.Expr) -> sp.Expr:
    """A tail as a fraction or a few terms where that is short, and otherwise as a Sum."""
    n, c = counts_of(plan, symbols=True)
    k = fresh("kjim", p, sp.S(n), sp.S(c), integer=True, nonnegative=True)

    def term(k: Scalar) -> sp.Expr:
        return sp.Mul(sp.binomial(n, k), power(p, sp.S(k)), power(q, sp.S(n - k)))

    below = sp.Sum(term(k), (k, 0, c - 1))
    if p.is_Rational and not plan.free_symbols:
        if binomial.exact_size(n, Fraction(p.p, p.q)) <= _LONGEST_FRACTION:
            below = sp.Rational(binomial.exact_below(n, c, Fraction(p.p, p.q)))
    elif isinstance(c, int) and c <= _TERMS_WRITTEN_OUT:
        below = sp.Add(*map(term, range(c)))
    return below if side == BELOW else 1 - below
