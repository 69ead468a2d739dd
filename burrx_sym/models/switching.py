"""Cold standby through a switch that ages from time 0 and has only to work at each change.

Let S_k be the time at which unit k would fail if the switch were perfect, and g_k its density. The
switch that works at S_k also worked before it, so unit k + 1 is reached with probability
∫ g_k(y)·R_switch(y) dy, and every quantity is a sum of single convolutions.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.arithmetic import Arithmetic, Values
from burrx_sym.calculus.wide import Floats
from burrx_sym.models import moments
from burrx_sym.models.comparison import exact_outliving, outliving
from burrx_sym.models.convolution import Handover, convolved, over_handover
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.state import At, State
from burrx_sym.models.succession import Convolved, in_succession


class Switched(Convolved):
    """The switch is the last of `_units`."""

    def __init__(self, units: Sequence[Lifetime], switch: Lifetime) -> None:
        self._define([*units, switch])

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return Switched(units[:-1], units[-1])

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return "Standby", [*(("", unit) for unit in self._units[:-1]), ("switch", self._switch)]

    @property
    def _switch(self) -> Lifetime:
        return self._units[-1]

    @functools.cached_property
    def _stages(self) -> list[tuple[Lifetime, Lifetime]]:
        """Each spare, after the sum of the lives before it."""
        units = self._units[:-1]
        return [(in_succession(units[:k]), units[k]) for k in range(1, len(units))]

    def _derive(self) -> Formulas:
        switch, primary = self._switch._formulas, self._units[0]._formulas
        stages = [(a._formulas.pdf * switch.sf, b._formulas) for a, b in self._stages]
        sf = sp.Add(primary.sf, *(convolved(reached, spare.sf) for reached, spare in stages))

        def pdf() -> sp.Expr:
            changes = (convolved(reached, spare.pdf) - reached for reached, spare in stages)
            return sp.Add(primary.pdf, *changes)

        return Formulas(sf=sf, pdf=pdf).tidied()

    def _by_quadrature(self, at: At) -> State:
        arithmetic = at.arithmetic
        primary, now = at.repeatedly.state(self._units[0]), at.repeatedly.state(self._switch)
        cdf, sf = arithmetic.full(len(at.times), 0), primary.sf
        pdf = primary.pdf * now.cdf if at.density else None

        def integrands(last: bool, handover: Handover) -> list[Values]:
            first, spare, switch, owner = handover
            if last:
                failed, ending = switch.cdf + switch.sf * spare.cdf, switch.sf
            else:  # The switch works at y, but not at t when this spare fails.
                late = now.take(owner)
                failed = switch.cdf * spare.sf
                ending = abs(
                    arithmetic.where(late.cdf < 0.5, late.cdf - switch.cdf, switch.sf - late.sf)
                )
            parts = [failed, switch.sf * spare.sf, ending * spare.pdf]
            return [first.pdf * part for part in parts[: 2 + at.density]]

        for index, stage in enumerate(reversed(self._stages)):
            so_far = State(cdf, sf, pdf).parts
            floors = [arithmetic.log_abs(part) for part in so_far]
            added = over_handover(
                at, stage, functools.partial(integrands, not index), self._switch, floors
            )
            cdf, sf, pdf = State(*(a + b for a, b in zip(so_far, added, strict=True)))
        return State(cdf, sf, pdf)

    def _final_hazard(self) -> sp.Expr:
        """The unit that ages most slowly runs longest, whichever it is."""
        return sp.Min(*(unit._final_hazard() for unit in self._units[:-1]))

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        if r != 1:
            return moments.derived(self, r)
        gains = (exact_outliving(self._switch, a) * b.mttf(exact=True) for a, b in self._stages)
        return sp.Add(self._units[0].mttf(exact=True), *gains)

    def _moment(self, r: sp.Expr, arithmetic: Arithmetic) -> Values:
        if r != 1:
            return moments.computed(self, r, arithmetic)
        total = moments.moment_in(self._units[0], r, arithmetic)
        for before, spare in self._stages:
            chance = outliving(self._switch, before, arithmetic)
            if (chance > 0).all():
                total = total + chance * moments.moment_in(spare, r, arithmetic)
        return total

    def _simulate(self, generator: np.random.Generator, count: int) -> Floats:
        primary, *spares, switch = (unit._simulate(generator, count) for unit in self._units)
        return functools.reduce(
            lambda life, x: np.where(life < switch, life + x, life), spares, primary
        )
