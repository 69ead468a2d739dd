"""Standby through a switch that ages from time 0 and has only to work at each change.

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

from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.quantities import moments
from burrx_sym.models.standby.convolution import Handover, over_handover
from burrx_sym.models.standby.perfect_switch import Convolved, in_turn
from burrx_sym.models.standby.spares import Spare, spares_of
from burrx_sym.models.state import At, State
from burrx_sym.models.stress_strength.probability import exact_outliving, outliving


class Switched(Convolved):
    """`_units` holds the primary, the switch, and then each spare's models."""

    def __init__(self, primary: Lifetime, spares: Sequence[Spare], switch: Lifetime) -> None:
        models = [model for spare in spares for model in spare.models]
        self._define([primary, switch, *models], form=len(spares))

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return Switched(units[0], spares_of(units[2:], self._form), units[1])

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return "Switched", [("", unit) for unit in self._units]

    @property
    def _switch(self) -> Lifetime:
        return self._units[1]

    @functools.cached_property
    def _stages(self) -> list[tuple[Lifetime, Spare]]:
        """Each spare, after the life that would come before it if the switch were perfect."""
        spares = spares_of(self._units[2:], self._form)
        return [(in_turn(self._units[0], spares[:k]), spare) for k, spare in enumerate(spares)]

    @property
    def _is_cold(self) -> bool:
        return self._stages[0][1].dormant is None

    @functools.cached_property
    def _exponential(self) -> bool:
        return super()._exponential and all(spare.is_ageless for _, spare in self._stages)

    def _derive(self) -> Formulas:
        switch, primary = self._switch._formulas, self._units[0]._formulas
        stages = [(before._formulas.pdf * switch.sf, spare) for before, spare in self._stages]
        sf = sp.Add(primary.sf, *(spare.after(reached, "sf") for reached, spare in stages))

        def pdf() -> sp.Expr:
            return sp.Add(primary.pdf, *(spare.after(x, "pdf") - x for x, spare in stages))

        return Formulas(sf=sf, pdf=pdf).tidied()

    def _by_quadrature(self, at: At) -> State:
        arithmetic = at.arithmetic
        primary, now = at.repeatedly.state(self._units[0]), at.repeatedly.state(self._switch)
        cdf, sf = arithmetic.full(len(at.times), 0), primary.sf
        pdf = primary.pdf * now.cdf if at.density else None
        before, last = self._stages[-1]
        if at.density and last.dormant is not None:  # The last change finds its spare dead.
            dead = at.repeatedly.state(last.dormant).cdf
            pdf = pdf + at.repeatedly.state(before).pdf * now.sf * dead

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
                at, *stage, functools.partial(integrands, not index), self._switch, floors
            )
            cdf, sf, pdf = State(*(a + b for a, b in zip(so_far, added, strict=True)))
        return State(cdf, sf, pdf)

    def _final_hazard(self) -> sp.Expr:
        """The unit that ages most slowly runs longest, whichever it is."""
        return sp.Min(
            *(x._final_hazard() for x in (self._units[0], *(s.unit for _, s in self._stages)))
        )

    def _support(self) -> Range:
        before, spare = self._stages[-1]
        lower, upper = in_turn(before, [spare]).support
        return sp.Min(lower, sp.Max(self._units[0].support[0], self._switch.support[0])), upper

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        if r != 1 or not self._is_cold:
            return moments.derived(self, r)
        gains = (
            exact_outliving(self._switch, a) * b.unit.mttf(exact=True) for a, b in self._stages
        )
        return sp.Add(self._units[0].mttf(exact=True), *gains)

    def _moment(self, r: sp.Expr, arithmetic: Arithmetic) -> Values:
        if r != 1 or not self._is_cold:
            return moments.computed(self, r, arithmetic)
        total = moments.moment_in(self._units[0], r, arithmetic)
        for before, spare in self._stages:
            chance = outliving(self._switch, before, arithmetic)
            if (chance > 0).all():
                total = total + chance * moments.moment_in(spare.unit, r, arithmetic)
        return total

    def _simulate(self, generator: np.random.Generator, count: int) -> Floats:
        life, switch = (unit._simulate(generator, count) for unit in self._units[:2])
        for _, spare in self._stages:
            life = np.where(life < switch, spare.simulate(life, generator), life)
        return life
