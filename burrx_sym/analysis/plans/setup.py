"""The facts of a life test, the chances of failure that they give, and doubts about them."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import sympy as sp

from burrx_sym.analysis.plans.binomial import DIGITS, rational_chance
from burrx_sym.analysis.plans.lots import Lots
from burrx_sym.analysis.plans.sampling_plan import (
    SamplingPlan,
    counts_of,
    number_of,
    tail_formula,
    tail_value,
)
from burrx_sym.analysis.plans.worst_case import Point, highest
from burrx_sym.calculus.algebra.exact import Scalar, as_typed, bits_for, substitute
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import Result, listed, wants_formula
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import level_of, positive, real

_LEAST_FLOAT = 5e-324
_LEVEL = sp.Dummy("R", positive=True)


@dataclass(frozen=True)
class Setup:
    """`good` and `bad` are in the terms that `lots` reads."""

    lots: Lots
    good: Any
    bad: Any
    duration: sp.Expr
    factor: sp.Expr

    def life(self, lot: Any, digits: int | None = None, exact: bool = False) -> Lifetime:
        return self.lots.life(lot, "lot", _carried(digits, exact))

    def _aged(self, lot: Any, digits: int | None) -> tuple[Lifetime, sp.Expr]:
        """A model, and the age on its clock that a unit of the lot reaches by the test's end."""
        model, pace = self.lots.paced(lot, "lot", digits)
        return model, pace * self.duration * self.factor

    def chance(self, lot: Any) -> Fraction:
        """The chance that a unit fails the test."""
        return rational_chance(*_chances(*self._aged(lot, DIGITS)))

    def tail(
        self, plan: SamplingPlan, side: int, lot: Any, digits: int | None, exact: bool
    ) -> Result:
        counts_of(plan, symbols=True)
        held = {}
        if exact and self.lots.mission is not None and not isinstance(lot, Lifetime):
            # SymPy would expand a fractional power of the reliability, were it put in first.
            held = {_LEVEL: level_of(lot, "lot")}
        model, age = self._aged(_LEVEL if held else lot, _carried(digits, exact))
        if wants_formula(plan.free_symbols | model.free_symbols | age.free_symbols, digits, exact):
            p, q = (substitute(f(age, exact=True), held) for f in (model.cdf, model.sf))
            return tail_formula(plan, side, p, q)
        return tail_value(plan, side, *_chances(model, age), digits)

    def changed(self, values: Mapping[str, Any]) -> Setup:
        own = {name: amount(x, name) for name, x in values.items() if name in _OWN}
        shapes = {name: x for name, x in values.items() if name not in own}
        return replace(self, lots=self.lots.assuming(shapes), **own)

    def check_doubted(self, values: Mapping[str, Any], example: str) -> None:
        known = ["factor", *sorted(self.lots.shapes(self.good, self.bad))]
        if not values:
            raise InvalidInput(f"say what is in doubt, as in {example}")
        for name in values:
            if name not in known:
                raise InvalidInput(
                    f"{name} cannot be varied in this test, only {' and '.join(known)}; to vary "
                    "another number of the model, make it a symbol and give its value in assumed="
                )

    def extremes(self, ranges: Mapping[str, Any]) -> list[tuple[Setup, dict[str, float]]]:
        """The truths at which good units fail most and bad units least, each with its values."""
        self.check_doubted(ranges, "factor=(4, 6)")
        shapes = {name: _range(ends, name) for name, ends in ranges.items()}
        lowest, greatest = shapes.pop("factor", (self.factor, self.factor))
        found = []
        for lot, sign, factor in ((self.good, 1, greatest), (self.bad, -1, lowest)):
            height = functools.partial(self.changed({"factor": factor})._log_odds, lot, sign)
            worst = {"factor": factor, **highest(height, shapes)}
            found.append((self.changed(worst), {name: float(worst[name]) for name in ranges}))
        return found

    def _log_odds(self, lot: Any, sign: int, shapes: Point) -> float:
        model, age = self.changed(shapes)._aged(lot, digits=5)
        p, q = (max(chance(age), _LEAST_FLOAT) for chance in (model.cdf, model.sf))
        return sign * (math.log(p) - math.log(q))


_OWN = ("duration", "factor")


def described(
    model: Lifetime | None,
    mission: sp.Expr | None,
    good: Any,
    bad: Any,
    duration: Scalar,
    factor: Scalar,
    assumed: Any,
) -> Setup:
    """A setup from a user's description, checked."""
    if not isinstance(assumed, Mapping | None):
        raise InvalidInput(f"assumed must be a dict from symbols to values; got {assumed!r:.60}")
    lots = Lots(model, mission, ()).assuming(assumed or {})
    if model is not None:
        good, bad = amount(good, "good"), amount(bad, "bad")
    elif not (isinstance(good, Lifetime) and isinstance(bad, Lifetime)):
        raise InvalidInput(
            "good and bad must be lifetimes; for numbers use LifeTest.from_scales or "
            "LifeTest.from_reliabilities"
        )
    symbols = good.free_symbols | bad.free_symbols if model is None else model.free_symbols
    for name, _ in lots.values:
        if name in _OWN or name not in map(str, symbols):
            why = "is the name of an argument" if name in _OWN else "is no symbol of the model"
            raise InvalidInput(f"assumed: {name} {why}")
    for name, lot in (("good", good), ("bad", bad)):
        if left := lots.life(lot, name).free_symbols:
            raise InvalidInput(f"{name} has {listed(left)} without a value; give it in assumed=")
    if model is not None and good <= bad:
        raise InvalidInput(
            f"the good lot's {lots.measure} must exceed the bad lot's; "
            f"got {as_typed(good)} and {as_typed(bad)}"
        )
    return Setup(lots, good, bad, amount(duration, "duration"), amount(factor, "factor"))


def amount(value: Any, name: str) -> sp.Expr:
    return number_of(positive(value, name), name)


def _carried(digits: int | None, exact: bool) -> int | None:
    """The digits to carry on the way to an answer of this kind."""
    if digits is not None:
        bits_for(digits)
    return None if exact else DIGITS + (digits or 0)


def _chances(life: Lifetime, age: sp.Expr) -> tuple[Any, Any]:
    return lambda digits: life.cdf(age, digits=digits), lambda digits: life.sf(age, digits=digits)


def _range(ends: Any, name: str) -> tuple[sp.Expr, sp.Expr]:
    if not (isinstance(ends, tuple | list) and len(ends) == 2):
        raise InvalidInput(f"{name} must be a range (lowest, highest); got {ends!r:.60}")
    low, high = (number_of(real(end, name), name) for end in ends)
    if low > high:
        raise InvalidInput(f"the range of {name} must have its lower end first; got {ends}")
    return low, high
