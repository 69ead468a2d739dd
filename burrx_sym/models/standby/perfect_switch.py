"""Units used one after another, through a switch that never fails."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import in_order
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values, precise
from burrx_sym.calculus.numerics.mpfr import in_mpfr
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.models.distribution import Distribution
from burrx_sym.models.families.exponential import Exponential
from burrx_sym.models.families.gamma import Gamma
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities import moments
from burrx_sym.models.standby.convolution import Handover, bits_lost_to_peaks, over_handover
from burrx_sym.models.standby.mixed_units import followed_by
from burrx_sym.models.standby.spares import Spare
from burrx_sym.models.state import At, State

#: More like exponential units than this are not summed term by term.
_FEW = 24


def in_turn(primary: Lifetime, spares: Sequence[Spare]) -> Lifetime:
    """The life of `primary` and then of each spare. The spares are all cold, or all warm."""
    if spares and spares[0].dormant is not None:
        return functools.reduce(lambda life, spare: Takeover(life, *spare.models), spares, primary)
    return _summed([primary, *(spare.unit for spare in spares)])


def _summed(units: Sequence[Lifetime]) -> Lifetime:
    """The sum of the lives, as a balanced tree with like units together, so that few are nested."""
    if len(units) == 1:
        return units[0]
    order = list(dict.fromkeys(units))
    if len(order) == 1 and len(units) > _FEW and isinstance(units[0], Exponential):
        return Gamma(len(units), **units[0].parameters)
    units = sorted(units, key=lambda unit: (not unit._exponential, order.index(unit)))
    closed = sum(unit._exponential for unit in units)
    middle = closed if 1 < closed < len(units) else (len(units) + 1) // 2
    return _succession(_summed(units[:middle]), _summed(units[middle:]))


class Convolved(Lifetime):
    """A lifetime whose formulas are convolutions: closed for exponential terms, else integrals."""

    def _by_quadrature(self, at: At) -> State:
        raise NotImplementedError

    @functools.cached_property
    def _closed(self) -> Lifetime | None:
        terms = self._formulas.terms if self._exponential else None
        return _ClosedForm(self) if terms is not None and len(terms) <= 200 else None

    @functools.cached_property
    def _costly(self) -> bool:  # type: ignore[override]
        return self._closed is None

    def _state(self, at: At) -> State:
        if self.free_symbols:
            return at.by_instances(self)
        if self._closed is not None:
            return at.state(self._closed)
        if self._has_poles:
            formulas = (getattr(self._formulas, name) for name in State._fields[: 2 + at.density])
            return State(*formula_of(*formulas)({t: at.times}, at.arithmetic, True))
        extra = bits_lost_to_peaks(self._units)
        if not (extra or at.arithmetic.is_precise):
            return self._by_quadrature(at)
        working = precise(at.arithmetic.bits + extra) if extra else at.arithmetic
        with np.errstate(all="ignore"):
            parts = in_mpfr(lambda x: self._by_quadrature(at.converted(x)).parts, working)
        return State(*map(at.arithmetic.of, parts))

    @functools.cached_property
    def _has_poles(self) -> bool:
        """Whether a density is infinite away from 0, where only its formula keeps its digits."""
        return any(np.isinf(unit.pdf(kink)) for unit in self._distinct for kink in unit._kinks)

    @functools.cached_property
    def _kinks(self) -> tuple[sp.Expr, ...]:
        sums = {sp.S.Zero}
        for unit in self._units:
            sums = {total + kink for total in sums for kink in (0, *unit._kinks)}
        return in_order(sums - {0})


def holds_convolution(model: Lifetime) -> bool:
    """Whether a symbol of `model` stands inside a convolution."""
    parts = (getattr(part, "_same", part) for part in model._parts)
    return any(isinstance(x, Convolved) and x.free_symbols for part in parts for x in part._parts)


class _ClosedForm(Distribution):
    """Another lifetime's closed form, evaluated as a single distribution is."""

    def __init__(self, model: Lifetime) -> None:
        self._define(form=model)

    @property
    def _template(self) -> tuple[Formulas, tuple[sp.Symbol, ...]]:
        return self._form._formulas, ()

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return self

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return self._form._call()


class Takeover(Convolved):
    """A life followed by that of one spare, through a perfect switch."""

    def __init__(self, first: Lifetime, *spare: Lifetime) -> None:
        self._define([first, *spare])

    @property
    def _spare(self) -> Spare:
        return Spare(*self._units[1:])

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return type(self)(*units)

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return "Standby", list(zip(("", "", "dormant"), self._units, strict=False))

    def _derive(self) -> Formulas:
        first, spare = self._units[0]._formulas, self._spare
        sf = None if spare.dormant else followed_by(first.sf, spare.unit._formulas.sf)
        sf = first.sf + spare.after(first.pdf, "sf") if sf is None else sf
        cdf = spare.after(first.pdf, "cdf") if sf.has(sp.Integral) else None
        return Formulas(cdf, sf, lambda: spare.after(first.pdf, "pdf")).tidied()

    def _by_quadrature(self, at: At) -> State:
        def integrands(handover: Handover) -> list[Values]:
            return [handover.first.pdf * part for part in handover.second[: 2 + at.density]]

        first, dormant = at.repeatedly.state(self._units[0]), self._spare.dormant
        cdf, sf, pdf = State(*over_handover(at, self._units[0], self._spare, integrands))
        if at.density and dormant is not None:
            pdf = pdf + first.pdf * at.repeatedly.state(dormant).cdf
        return State(cdf, sf + first.sf, pdf)

    def _simulate(self, generator: np.random.Generator, count: int) -> Floats:
        return self._spare.simulate(self._units[0]._simulate(generator, count), generator)

    @functools.cached_property
    def _exponential(self) -> bool:
        return super()._exponential and self._spare.is_ageless

    def _final_hazard(self) -> sp.Expr:
        return sp.Min(*(unit._final_hazard() for unit in self._units[:2]))

    def _support(self) -> Range:
        """A warm spare may be dead at the change, once it has waited long enough."""
        first, spare, *dormant = (unit.support for unit in self._units)
        soonest = (sp.Max(first[0], waiting[0]) for waiting in dormant)
        return sp.Min(first[0] + spare[0], *soonest), first[1] + spare[1]


class Succession(Takeover):
    """With a cold spare: the sum of two lives."""

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        if not r.is_Integer:
            return moments.derived(self, r)
        return sp.Add(*self._binomial_terms(int(r), moments.exact_moment))

    def _moment(self, r: sp.Expr, arithmetic: Arithmetic) -> Values:
        if not r.is_Integer:
            return moments.computed(self, r, arithmetic)
        terms = self._binomial_terms(int(r), lambda unit, j: moments.moment_in(unit, j, arithmetic))
        return sum(terms)

    def _binomial_terms(self, r: int, moment: Any) -> list[Any]:
        first, second = self._units
        return [
            moment(first, sp.Integer(j)) * moment(second, sp.Integer(r - j)) * math.comb(r, j)
            for j in range(r + 1)
        ]


#: Like pairs are one object, so that what is derived for one serves all.
_succession = functools.lru_cache(maxsize=256)(Succession)
