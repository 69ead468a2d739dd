"""Lifetimes on a clock that starts elsewhere: after a threshold, or at an age that was survived."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import Scalar, as_typed, in_order, substitute
from burrx_sym.calculus.algebra.piecewise import finite_part, if_finite, refined, with_outer_cases
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Index, Values, precise
from burrx_sym.calculus.numerics.quadrature import cut, integrate
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.errors import InvalidInput
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import not_negative, t
from burrx_sym.models.quantities import moments
from burrx_sym.models.quantities.expectations import on_support
from burrx_sym.models.state import At, State


class _Moved(Lifetime):
    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return type(self)(units[0], numbers[0])  # type: ignore[call-arg]

    def _final_hazard(self) -> sp.Expr:
        return self._units[0]._final_hazard()


class Shifted(_Moved):
    """A threshold before which nothing fails, and then the unit's life."""

    _exponential = False

    def __init__(self, unit: Lifetime, threshold: Scalar) -> None:
        self._define([unit], [not_negative(threshold, "threshold")])

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return ".shifted", [("", self._units[0]), ("", self._numbers[0])]

    def _support(self) -> Range:
        (lower, upper), (shift,) = self._units[0].support, self._numbers
        return lower + shift, upper if upper is sp.oo else upper + shift

    @functools.cached_property
    def _inner(self) -> Formulas:
        def later(name: str) -> sp.Expr:
            return substitute(on_support(self._units[0], name), {t: t - self._numbers[0]})

        pdf, hazard = (functools.partial(later, name) for name in ("pdf", "hazard"))
        return Formulas(later("cdf"), later("sf"), pdf, hazard, self.support)

    def _derive(self) -> Formulas:
        return self._inner.everywhere()

    def _state(self, at: At) -> State:
        arithmetic, count = at.arithmetic, len(at.times)
        ages = at.times - at.number(self._numbers[0])
        state = State(*(arithmetic.full(count, x) for x in (0, 1, 0)[: 2 + at.density]))
        if (inside := np.asarray(ages > 0)).any():
            own = replace(at.take(inside), times=ages[inside]).state(self._units[0])
            for part, values in zip(state.parts, own.parts, strict=True):
                part[inside] = values
        if at.density and not self.free_symbols and (edge := ~inside & ~(ages < 0)).any():
            start = self._units[0].pdf(0, digits=arithmetic.bits // 3)
            state.pdf[edge] = arithmetic.of(precise(arithmetic.bits).of(start))
        return state

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        if not r.is_Integer:
            return moments.derived(self, r)
        own = [finite_part(moments.exact_moment(self._units[0], sp.S(j))) for j in range(r + 1)]
        terms = (math.comb(r, j) * self._numbers[0] ** (r - j) * x for j, (x, _) in enumerate(own))
        return sp.oo if own[-1][0] is sp.oo else if_finite(sp.Add(*terms), own[-1][1])

    def _moment(self, r: sp.Expr, arithmetic: Arithmetic) -> Values:
        if not r.is_Integer or self._numbers[0] == 0:
            return moments.by_quadrature(self, r, arithmetic)
        return sum(
            formula_of(math.comb(r, j) * self._numbers[0] ** (r - j))({}, arithmetic)[0]
            * moments.moment_in(self._units[0], sp.S(j), arithmetic)
            for j in range(r + 1)
        )

    def _quantiles(self, p: Wide, q: Wide) -> Wide:
        return self._units[0]._quantiles(p, q) + float(self._numbers[0])

    def _simulate(self, generator: np.random.Generator, count: int) -> Floats:
        return self._units[0]._simulate(generator, count) + float(self._numbers[0])

    @functools.cached_property
    def _kinks(self) -> tuple[sp.Expr, ...]:
        moved = {x + self._numbers[0] for x in (0, *self._units[0]._kinks)}
        return in_order(moved - {0})

    @functools.cached_property
    def _landmarks(self) -> tuple[tuple[float, bool], ...]:
        shift = float(sp.log(self._numbers[0])) if self._numbers[0] else -math.inf
        marks = self._units[0]._landmarks
        return tuple((float(np.logaddexp(x, shift)), narrow or x < shift) for x, narrow in marks)

    @functools.cached_property
    def _log_scale(self) -> float:
        return float(np.median([mark for mark, _ in self._landmarks] or [0]))


class Remaining(_Moved):
    """The life that is left to a unit that has survived to an age."""

    def __init__(self, unit: Lifetime, age: Scalar) -> None:
        self._define([unit], [age := not_negative(age, "age")])
        if (age - unit.support[1]).is_extended_nonnegative:
            raise InvalidInput(
                f"age is {as_typed(age)}, but no unit survives beyond {as_typed(unit.support[1])}"
            )

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return ".given_survival", [("", self._units[0]), ("", self._numbers[0])]

    def _support(self) -> Range:
        (lower, upper), (age,) = self._units[0].support, self._numbers
        return sp.Max(0, lower - age) if lower else lower, upper if upper is sp.oo else upper - age

    def _conditions(self) -> list[sp.Basic]:
        upper = self._units[0].support[1]
        return [] if upper is sp.oo else [self._numbers[0] < upper]

    def _derive(self) -> Formulas:
        unit, (age,) = self._units[0], self._numbers
        reached = refined(unit.sf(age, exact=True), self.domain)

        def later(name: str, divisor: sp.Expr = reached) -> sp.Expr:
            moved = substitute(getattr(unit._formulas, name), {t: t + age})
            return merged(with_outer_cases(refined(moved, self.domain) / divisor))

        return Formulas(None, later("sf"), lambda: later("pdf"), lambda: later("hazard", sp.S.One))

    def _state(self, at: At) -> State:
        unit, arithmetic, count = self._units[0], at.arithmetic, len(at.times)
        if self._numbers[0] == 0:
            return at.state(unit)
        ages = arithmetic.spread(at.number(self._numbers[0]), count)
        then = replace(at, times=ages, density=False, lenient=False).state(unit)
        depth = float(np.abs(arithmetic.log_abs(then.sf)).max())
        if 700 < depth < np.inf and arithmetic.bits < 53 + math.log2(depth):  # Its exponent counts.
            finer = at.converted(precise(arithmetic.bits + int(math.log2(depth)) + 1)).state(self)
            return State(*map(arithmetic.of, finer.parts))
        now = replace(at, times=ages + at.times, lenient=False).state(unit)
        early = np.asarray(then.cdf < 0.5)
        failed = arithmetic.where(early, now.cdf - then.cdf, then.sf - now.sf)
        close = np.asarray(failed * 8 < arithmetic.where(early, now.cdf, then.sf))
        if close.any():
            failed[close] = self._between(at.take(close), ages[close])
        return State(*(x / then.sf for x in (failed, *now.parts[1:])))

    def _between(self, at: At, ages: Values) -> Values:
        """The chance of failing in so short a time, by the density, since the CDFs would cancel."""

        def density(y: Values, owner: Index) -> list[Values]:
            inner = replace(at.take(owner), times=ages[owner] + y, density=True, lenient=False)
            return [inner.state(self._units[0]).pdf]

        kinks = [at.number(x) for x in self._kinks]
        panels = cut(at.arithmetic.full(1, 0), at.times, kinks, at.arithmetic)
        return integrate(density, panels, len(ages), at.arithmetic)[0]

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        if r != 1:
            return moments.derived(self, r)
        return refined(self._units[0].mean_residual_life(self._numbers[0], exact=True), self.domain)

    @functools.cached_property
    def _kinks(self) -> tuple[sp.Expr, ...]:
        moved = (x - self._numbers[0] for x in self._units[0]._kinks)
        return in_order(x for x in moved if x.is_positive is not False)

    @functools.cached_property
    def _landmarks(self) -> tuple[tuple[float, bool], ...]:
        age = float(sp.log(self._numbers[0])) if self._numbers[0] else -math.inf
        later = ((x, narrow) for x, narrow in self._units[0]._landmarks if x > age + 1e-9)
        return tuple((x + math.log(-math.expm1(age - x)), narrow) for x, narrow in later)
