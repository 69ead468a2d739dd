"""Standby redundancy: spares that take over one after another."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.mixture import Mixture
from burrx_sym.models.parameters import probability, whole
from burrx_sym.models.quantities.moments import derived, exact_moment, moment_in
from burrx_sym.models.standby.ageing_switch import Switched
from burrx_sym.models.standby.copies import Copies
from burrx_sym.models.standby.perfect_switch import in_turn
from burrx_sym.models.standby.spares import Spare
from burrx_sym.models.state import At, State

#: The form where the number of units is a symbol. One spare stands for all; the count comes last.
_OPEN = "copies"
_MOST_COPIES = 1000


class Standby(Lifetime):
    """A primary unit and spares, each of which takes over in its turn.

    The spares are cold, and do not age while they wait, unless `dormant` gives their Lifetime while
    waiting (or a list, one for each). A warm spare that is still alive starts work at the age at
    which a working unit would be as likely to have failed, so `dormant=spare` is a hot spare.

    `switch` is the probability that a change succeeds, the same at each demand. Or it is the
    Lifetime of a switch that ages from time 0 and has only to work at the moment of a change. A
    switch that starts to age at the change, and must then keep working, is part of the spare:
    `Standby(unit, Series(unit, switch))`.

    `Standby(unit, copies=n)` has n like units in all, and n may be a symbol.

    >>> from burrx_sym import Exponential, t
    >>> unit = Exponential(rate=sp.Symbol("a", positive=True))
    >>> Standby(unit, unit).sf(t)
    (a*t + 1)*exp(-a*t)
    >>> Standby(unit, unit, switch=0.9).subs({"a": 0.01}).mttf()
    190.0
    """

    _may_level_off = True  # A switch that fails makes a mixture.

    def __init__(
        self,
        primary: Lifetime,
        *spares: Lifetime,
        switch: Any = None,
        dormant: Lifetime | Sequence[Lifetime] | None = None,
        copies: Scalar | None = None,
    ) -> None:
        count = None if copies is None else whole(copies, "copies")
        if count is not None:
            if spares:
                raise InvalidInput(f"copies goes with a single unit; got {len(spares) + 1} units")
            if (count - _MOST_COPIES).is_positive:
                raise InvalidInput(f"copies may be {_MOST_COPIES:,} at most; got {count}")
            spares = (primary,) * (int(count) - 1 if count.is_Integer else 1)
        open_ = [count] if count is not None and not count.is_Integer else []
        units = [lifetime(primary, "primary"), *(lifetime(x, "each of spares") for x in spares)]
        if not spares and count is None:
            raise InvalidInput("spares: Standby needs at least one spare after the primary unit")
        if dormant is not None:
            waiting = dormant if isinstance(dormant, list | tuple) else [dormant] * len(spares)
            if len(waiting) != len(spares):
                raise InvalidInput(f"dormant has {len(waiting)} lifetimes for {len(spares)} spares")
            units += [lifetime(x, "dormant") for x in waiting]
        if isinstance(switch, Lifetime):
            self._define([*units, switch], open_, form=_OPEN if open_ else len(spares))
        else:
            chance = probability(1 if switch is None else switch, "switch")
            self._define(units, [chance, *open_], form=_OPEN if open_ else len(spares))

    def _split(
        self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]
    ) -> tuple[Sequence[Lifetime], Any, list[Lifetime]]:
        """The primary and the spares, the switch, and the spares' dormant lifetimes if warm."""
        count, numbers = (2, numbers[:-1]) if self._form == _OPEN else (self._form + 1, numbers)
        units, switch = (units, numbers[0]) if numbers else (units[:-1], units[-1])
        return units[:count], switch, list(units[count:])

    @functools.cached_property
    def _copies(self) -> Copies | None:
        if self._form != _OPEN:
            return None
        units, switch, dormant = self._split(self._units, self._numbers)
        return Copies(units[0], self._numbers[-1], switch, dormant[0] if dormant else None)

    def _counts(self) -> set[sp.Symbol]:
        return super()._counts() | (self._numbers[-1].free_symbols if self._copies else set())

    def _refuse_open(self) -> None:
        if self._copies:
            raise InvalidInput(
                f"copies is {self._numbers[-1]}; this needs a number, so use .subs first"
            )

    @property
    def _parts_and_switch(self) -> tuple[Sequence[Lifetime], Any]:
        self._refuse_open()
        return self._split(self._units, self._numbers)[:2]

    @property
    def _dormant(self) -> list[Lifetime]:
        """One lifetime for each spare, or none if they are cold."""
        return self._split(self._units, self._numbers)[2]

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        units, switch, dormant = self._split(units, numbers)
        if self._copies or len(units) == 1:
            count, waiting = numbers[-1] if self._copies else 1, next(iter(dormant), None)
            return Standby(units[0], switch=switch, dormant=waiting, copies=count)
        return Standby(*units, switch=switch, dormant=dormant or None)

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        units, switch, dormant = self._split(self._units, self._numbers)
        arguments: list[tuple[str, Any]] = [("", x) for x in units]
        if self._copies or len(units) == 1:
            arguments[1:] = [("copies", self._numbers[-1] if self._copies else sp.S.One)]
        arguments += [("switch", switch)] * (switch != 1)
        if dormant:
            arguments.append(("dormant", dormant if len(set(dormant)) > 1 else dormant[0]))
        return "Standby", arguments

    @functools.cached_property
    def _same(self) -> Lifetime:
        """The same lifetime, from simpler parts."""
        self._refuse_open()
        (primary, *units), switch, dormant = self._split(self._units, self._numbers)
        spares = [Spare(*pair) for pair in itertools.zip_longest(units, dormant)]
        if not spares:
            return primary
        if isinstance(switch, Lifetime):
            return Switched(primary, spares, switch)
        if switch == 1:
            return in_turn(primary, spares)
        # The life is that of the units used before the first change that fails.
        weights = [switch**k * (1 - switch) for k in range(len(spares))]
        lives = [in_turn(primary, spares[:k]) for k in range(len(spares) + 1)]
        return Mixture(lives, [*weights, switch ** len(spares)])

    @functools.cached_property
    def _exponential(self) -> bool:
        return not self._copies and self._same._exponential

    def _derive(self) -> Formulas:
        return self._copies.formulas() if self._copies else self._same._formulas.tidied()

    def _state(self, at: At) -> State:
        return at.state(self._same)

    def _final_hazard(self) -> sp.Expr:
        return self._same._final_hazard()

    def _support(self) -> Range:
        if self._copies:
            lower, upper = self._units[0].support
            return lower, upper if upper is sp.oo else upper * self._numbers[-1]
        return self._same.support

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        if self._copies:
            return derived(self, r) if (found := self._copies.moment(r)) is None else found
        units, switch = self._parts_and_switch
        if r != 1 or isinstance(switch, Lifetime) or switch == 0 or self._dormant:
            return exact_moment(self._same, r)
        means = [exact_moment(unit, r) for unit in units]
        return sp.oo if sp.oo in means else sp.Add(*(switch**k * x for k, x in enumerate(means)))

    def _moment(self, r: sp.Expr, arithmetic: Arithmetic) -> Values:
        return moment_in(self._same, r, arithmetic)

    def _simulate(self, generator: np.random.Generator, count: int) -> Floats:
        return self._same._simulate(generator, count)

    def _constraints(self) -> list[sp.Expr]:
        switch = self._split(self._units, self._numbers)[1]
        return [*super()._constraints(), *([] if isinstance(switch, Lifetime) else [1 - switch])]

    @functools.cached_property
    def _kinks(self) -> tuple[sp.Expr, ...]:
        return super()._kinks if self._copies else self._same._kinks
