"""Standby redundancy: spares that take over one after another."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.arithmetic import Arithmetic, Values
from burrx_sym.calculus.wide import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.mixture import Mixture
from burrx_sym.models.moments import exact_moment, moment_in
from burrx_sym.models.parameters import probability
from burrx_sym.models.state import At, State
from burrx_sym.models.succession import in_succession
from burrx_sym.models.switching import Switched


class Standby(Lifetime):
    """A primary unit and cold spares, which do not age until each takes over in its turn.

    `switch` is the probability that a change succeeds, the same at each demand. Or it is the
    Lifetime of a switch that ages from time 0 and has only to work at the moment of a change. A
    switch that starts to age at the change, and must then keep working, is part of the spare:
    `Standby(unit, Series(unit, switch))`.

    >>> from burrx_sym import Exponential, t
    >>> unit = Exponential(rate=sp.Symbol("a", positive=True))
    >>> Standby(unit, unit).sf(t)
    (a*t + 1)*exp(-a*t)
    >>> Standby(unit, unit, switch=0.9).subs({"a": 0.01}).mttf()
    190.0
    """

    def __init__(self, primary: Lifetime, *spares: Lifetime, switch: Any = None) -> None:
        units = [lifetime(primary, "primary"), *(lifetime(x, "each of spares") for x in spares)]
        if not spares:
            raise InvalidInput("spares: Standby needs at least one spare after the primary unit")
        if isinstance(switch, Lifetime):
            self._define([*units, switch])
        else:
            self._define(units, [probability(1 if switch is None else switch, "switch")])

    @property
    def _parts_and_switch(self) -> tuple[Sequence[Lifetime], Any]:
        return _split(self._units, self._numbers)

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        units, switch = _split(units, numbers)
        return Standby(*units, switch=switch)

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        units, switch = self._parts_and_switch
        return "Standby", [
            *(("", x) for x in units),
            *([("switch", switch)] if switch != 1 else []),
        ]

    @functools.cached_property
    def _same(self) -> Lifetime:
        """The same lifetime, from simpler parts."""
        units, switch = self._parts_and_switch
        if isinstance(switch, Lifetime):
            return Switched(units, switch)
        if switch == 1:
            return in_succession(units)
        # The life is that of the units used before the first change that fails.
        weights = [switch**k * (1 - switch) for k in range(len(units) - 1)]
        lives = [in_succession(units[: k + 1]) for k in range(len(units))]
        return Mixture(lives, [*weights, switch ** (len(units) - 1)])

    def _derive(self) -> Formulas:
        return self._same._formulas.tidied()

    def _state(self, at: At) -> State:
        return at.state(self._same)

    def _final_hazard(self) -> sp.Expr:
        return self._same._final_hazard()

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        units, switch = self._parts_and_switch
        if r != 1 or isinstance(switch, Lifetime) or switch == 0:
            return exact_moment(self._same, r)
        means = [exact_moment(unit, r) for unit in units]
        return sp.oo if sp.oo in means else sp.Add(*(switch**k * x for k, x in enumerate(means)))

    def _moment(self, r: sp.Expr, arithmetic: Arithmetic) -> Values:
        return moment_in(self._same, r, arithmetic)

    def _simulate(self, generator: np.random.Generator, count: int) -> Floats:
        return self._same._simulate(generator, count)

    def _constraints(self) -> list[sp.Expr]:
        return [*super()._constraints(), *(1 - switch for switch in self._numbers)]

    @functools.cached_property
    def _kinks(self) -> tuple[sp.Expr, ...]:
        return self._same._kinks


def _split(units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> tuple[Sequence[Lifetime], Any]:
    """The units and the switch, which is the last unit unless it is a probability."""
    return (units, numbers[0]) if numbers else (units[:-1], units[-1])
