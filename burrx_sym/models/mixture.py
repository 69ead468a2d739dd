"""A population that is a mixture of several kinds of unit."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import as_typed, substitute
from burrx_sym.calculus.algebra.sums import Limits, sum_over
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import probability
from burrx_sym.models.quantities.moments import exact_moment, moment_in
from burrx_sym.models.ranges import (
    Over,
    are_open,
    as_argument,
    each_index,
    enclosing,
    ends_of,
    indices_of,
    ranges_from,
    ranges_in,
)
from burrx_sym.models.state import At, State


class Mixture(Lifetime):
    """A unit that is each of `components` with the probability that `weights` gives.

    The weights sum to 1, and are equal if left out. Symbolic weights are taken to sum to 1.

    >>> from burrx_sym import Exponential
    >>> Mixture([Exponential(scale=10), Exponential(scale=50)], weights=[0.25, 0.75]).mttf()
    40.0

    With `over=(i, 1, m)` there is a component and a weight for each value of `i`, and `m` may be
    a symbol. Several components may share that range, or have one each in a list.

    >>> i, m = sp.symbols("i m", integer=True, positive=True)
    >>> p, a = sp.IndexedBase("p", positive=True), sp.IndexedBase("a", positive=True)
    >>> Mixture(Exponential(rate=a[i]), weights=p[i], over=(i, 1, m)).mttf()
    Sum(p[i]/a[i], (i, 1, m))
    """

    _may_level_off = True

    def __init__(
        self, components: Iterable[Lifetime] | Lifetime, weights: Any = None, *, over: Over = None
    ) -> None:
        if over is not None and isinstance(components, Lifetime):
            components = [components]
        units = [lifetime(x, "each of components") for x in _as_list(components, "components")]
        ranges = [] if over is None else ranges_from(over, len(units))
        if weights is None:
            count = sp.Add(*(limits.length for limits in ranges)) if ranges else sp.S(len(units))
            weights = [1 / sp.Max(1, count) if count.is_number else 1 / count] * len(units)
        elif ranges and (isinstance(weights, sp.Expr | str) or not isinstance(weights, Iterable)):
            weights = [weights] * len(units)
        shares = [probability(x, "each of weights") for x in _as_list(weights, "weights")]
        if len(shares) != len(units):
            raise InvalidInput(f"weights has {len(shares)} entries for {len(units)} components")
        if are_open(ranges):
            self._define(units, [*shares, *ends_of(ranges)], indices_of(ranges))
            _check_total(self._total_weight)
            return
        if ranges:
            places = list(each_index(ranges))
            shares = [probability(substitute(shares[k], at), "each of weights") for k, at in places]
            units = [units[k]._substituted(at) for k, at in places]
        total = sp.expand(sp.Add(*shares))
        if total.is_number and abs(total - 1) < 1e-14:  # Three floats 1/3 fall short by 1e-16.
            shares = [share / total for share in shares]
        else:
            _check_total(total)
        self._define(units, shares)

    @property
    def _ranges(self) -> list[Limits]:
        return ranges_in(self._form, self._numbers)

    @property
    def _any_clock(self) -> bool:  # type: ignore[override]
        return not self._ranges

    @property
    def _total_weight(self) -> sp.Expr:
        return self._mean_of(lambda _: sp.S.One)

    def _conditions(self) -> list[sp.Basic]:
        total = self._total_weight if self._ranges else sp.S.One
        return [] if total == 1 else [sp.Eq(total, 1, evaluate=False)]

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return Mixture(units, numbers[: len(units)], over=ranges_in(self._form, numbers) or None)

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        units, weights = list(self._units), list(self._numbers[: len(self._units)])
        if not self._ranges:
            return "Mixture", [("", units), ("weights", weights)]
        given = (units, weights) if len(units) > 1 else (units[0], weights[0])
        return "Mixture", [
            ("", given[0]),
            ("weights", given[1]),
            ("over", as_argument(self._ranges)),
        ]

    @property
    def _present(self) -> list[tuple[sp.Expr, Lifetime]]:
        return [pair for pair in zip(self._numbers, self._units, strict=False) if pair[0] != 0]

    def _mean_of(self, formula: Callable[[Lifetime], sp.Expr]) -> sp.Expr:
        if not self._ranges:
            return sp.Add(*(weight * formula(unit) for weight, unit in self._present))
        kinds = zip(self._numbers, self._units, self._ranges, strict=False)
        return sp.Add(*(sum_over(weight * formula(unit), limits) for weight, unit, limits in kinds))

    def _derive(self) -> Formulas:
        sf = self._mean_of(lambda unit: unit._formulas.sf)
        cdf = 1 - sf if self._exponential else self._mean_of(lambda unit: unit._formulas.cdf)
        if self._ranges and size(sf) < size(cdf):  # Then no step needs the sum of the weights.
            cdf = 1 - sf
        mixed = Formulas(cdf, sf, lambda: self._mean_of(lambda unit: unit._formulas.pdf))
        return mixed.tidied() if any(unit._formulas.sf.is_Add for unit in self._units) else mixed

    def _state(self, at: At) -> State:
        rows = [
            [at.number(weight) * part for part in at.state(unit).parts]
            for weight, unit in self._present
        ]
        return State(*(functools.reduce(operator.add, parts) for parts in zip(*rows, strict=True)))

    def _final_hazard(self) -> sp.Expr:
        return sp.Min(*(unit._final_hazard() for _, unit in self._present))

    def _support(self) -> Range:
        lowers, uppers = zip(
            *(enclosing(unit.support, self._ranges) for _, unit in self._present), strict=True
        )
        return sp.Min(*lowers), sp.Max(*uppers)

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        if any(exact_moment(unit, r) is sp.oo for _, unit in self._present):
            return sp.oo
        return self._mean_of(lambda unit: exact_moment(unit, r))

    def _moment(self, r: sp.Expr, arithmetic: Arithmetic) -> Values:
        return sum(
            formula_of(weight)({}, arithmetic)[0] * moment_in(unit, r, arithmetic)
            for weight, unit in self._present
        )

    def _simulate(self, generator: np.random.Generator, count: int) -> Floats:
        kinds = generator.choice(len(self._units), count, p=np.array(self._numbers, dtype=float))
        lives = np.empty(count)
        for kind in np.unique(kinds):
            lives[kinds == kind] = self._units[kind]._simulate(
                generator, int(np.sum(kinds == kind))
            )
        return lives


def _check_total(total: sp.Expr) -> None:
    if total != 1 and (total.is_number or (total - 1).is_zero is False):
        raise InvalidInput(f"weights must sum to 1; they sum to {as_typed(total)}")


def _as_list(values: Any, name: str) -> list[Any]:
    if isinstance(values, str | set | dict) or not isinstance(values, Iterable):
        raise InvalidInput(f"{name} must be a list; got {values!r:.60}")
    items = list(values)
    if not items:
        raise InvalidInput(f"{name} is empty; give at least one")
    return items
