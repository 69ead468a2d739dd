"""Lifetimes made from another by one factor."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import Scalar, power, substitute
from burrx_sym.calculus.algebra.piecewise import with_outer_cases
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.powers import raised
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import positive, t
from burrx_sym.models.quantities.moments import exact_moment, moment_in
from burrx_sym.models.state import At, State, powered


class _Transform(Lifetime):
    _argument: ClassVar[str] = "rho"

    def __init__(self, unit: Lifetime, factor: Scalar) -> None:
        self._define([unit], [positive(factor, self._argument)])

    @property
    def _unit(self) -> Lifetime:
        return self._units[0]

    @property
    def _factor(self) -> sp.Expr:
        return self._numbers[0]

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return type(self)(units[0], numbers[0])

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return f".{type(self).__name__.lower()}", [("", self._unit), ("", self._factor)]

    def _powered(self, state: State, at: At) -> State:
        """A small power can bring into view a ratio f/F that doubles no longer hold."""
        result = powered(state, at.number(self._factor), at)
        if at.density and not at.arithmetic.is_precise:
            depth, seen = (np.abs(at.arithmetic.log_abs(x.cdf)) for x in (state, result))
            lost = np.isfinite(depth) & (depth > 2 * np.maximum(700, seen))
            if lost.any():
                own = result if isinstance(self, Exponentiated) else result.mirrored
                at.repaired(own, self, lost, 53 + int(math.log2(depth[lost].max())))
        return result


class Exponentiated(_Transform):
    """F^rho."""

    _any_clock = True

    def _derive(self) -> Formulas:
        unit, rho = self._unit._formulas, self._factor
        return Formulas(
            raised(unit.cdf, rho), pdf=lambda: merged(rho * raised(unit.cdf, rho - 1) * unit.pdf)
        )

    def _state(self, at: At) -> State:
        return self._powered(at.state(self._unit), at)

    def _final_hazard(self) -> sp.Expr:
        return self._unit._final_hazard()

    @functools.cached_property
    def _exponential(self) -> bool:
        return self._unit._exponential and self._factor.is_Integer


class Reduced(_Transform):
    """R^rho, so that the hazard is multiplied by rho."""

    _any_clock = True

    def _derive(self) -> Formulas:
        unit, rho = self._unit._formulas, self._factor
        return Formulas(
            sf=raised(unit.sf, rho),
            pdf=lambda: merged(rho * raised(unit.sf, rho - 1) * unit.pdf),
            hazard=lambda: rho * unit.hazard,
        )

    def _state(self, at: At) -> State:
        return self._powered(at.state(self._unit).mirrored, at).mirrored

    def _final_hazard(self) -> sp.Expr:
        return self._factor * self._unit._final_hazard()


class Accelerated(_Transform):
    """The life divided by a factor."""

    _argument = "factor"

    def _derive(self) -> Formulas:
        unit, factor = self._unit._formulas, self._factor

        def faster(expr: sp.Expr) -> sp.Expr:
            return substitute(expr, {t: factor * t})

        formulas = Formulas(
            faster(unit.cdf),
            faster(unit.sf),
            lambda: factor * faster(unit.pdf),
            lambda: factor * faster(unit.hazard),
        )
        formulas.forms = [(faster(cdf), faster(sf)) for cdf, sf in unit.forms]
        return formulas

    def _state(self, at: At) -> State:
        factor = at.number(self._factor)
        state = replace(at, times=at.times * factor).state(self._unit)
        return state._replace(pdf=state.pdf * factor) if at.density else state

    def _final_hazard(self) -> sp.Expr:
        return self._factor * self._unit._final_hazard()

    def _support(self) -> Range:
        lower, upper = self._unit.support
        return lower / self._factor, upper if upper is sp.oo else upper / self._factor

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        return with_outer_cases(exact_moment(self._unit, r) * power(self._factor, -r))

    def _moment(self, r: sp.Expr, arithmetic: Arithmetic) -> Values:
        shrinking = formula_of(power(self._factor, -r))({}, arithmetic)[0]
        return moment_in(self._unit, r, arithmetic) * shrinking

    def _simulate(self, generator: np.random.Generator, count: int) -> Floats:
        return self._unit._simulate(generator, count) / float(self._factor)

    @functools.cached_property
    def _kinks(self) -> tuple[sp.Expr, ...]:
        return tuple(kink / self._factor for kink in self._unit._kinks)

    @functools.cached_property
    def _landmarks(self) -> tuple[tuple[float, bool], ...]:
        shift = math.log(self._factor)
        return tuple((mark - shift, narrow) for mark, narrow in self._unit._landmarks)

    @functools.cached_property
    def _log_scale(self) -> float:
        return self._unit._log_scale - math.log(self._factor)
