"""A population that is a mixture of several kinds of unit."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import as_typed
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import probability
from burrx_sym.models.quantities.moments import exact_moment, moment_in
from burrx_sym.models.state import At, State


class Mixture(Lifetime):
    """A unit that is each of `components` with the probability that `weights` gives.

    The weights sum to 1, and are equal if left out. Symbolic weights are taken to sum to 1.

    >>> from burrx_sym import Exponential
    >>> Mixture([Exponential(scale=10), Exponential(scale=50)], weights=[0.25, 0.75]).mttf()
    40.0
    """

    _any_clock = _may_level_off = True

    def __init__(
        self, components: Iterable[Lifetime], weights: Iterable[Any] | None = None
    ) -> None:
        units = [lifetime(x, "each of components") for x in _as_list(components, "components")]
        if weights is None:
            weights = [sp.Rational(1, len(units))] * len(units)
        shares = [probability(x, "each of weights") for x in _as_list(weights, "weights")]
        if len(shares) != len(units):
            raise InvalidInput(f"weights has {len(shares)} entries for {len(units)} components")
        total = sp.expand(sp.Add(*shares))
        if total.is_number and abs(total - 1) < 1e-14:  # Three floats 1/3 fall short by 1e-16.
            shares = [share / total for share in shares]
        elif total.is_number or (total - 1).is_zero is False:
            raise InvalidInput(f"weights must sum to 1; they sum to {as_typed(total)}")
        self._define(units, shares)

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return Mixture(units, numbers)

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return "Mixture", [("", list(self._units)), ("weights", list(self._numbers))]

    @property
    def _present(self) -> list[tuple[sp.Expr, Lifetime]]:
        return [pair for pair in zip(self._numbers, self._units, strict=True) if pair[0] != 0]

    def _mean_of(self, formula: Callable[[Lifetime], sp.Expr]) -> sp.Expr:
        return sp.Add(*(weight * formula(unit) for weight, unit in self._present))

    def _derive(self) -> Formulas:
        sf = self._mean_of(lambda unit: unit._formulas.sf)
        cdf = 1 - sf if self._exponential else self._mean_of(lambda unit: unit._formulas.cdf)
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
        lowers, uppers = zip(*(unit.support for _, unit in self._present), strict=True)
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


def _as_list(values: Any, name: str) -> list[Any]:
    if isinstance(values, str | set | dict) or not isinstance(values, Iterable):
        raise InvalidInput(f"{name} must be a list; got {values!r:.60}")
    items = list(values)
    if not items:
        raise InvalidInput(f"{name} is empty; give at least one")
    return items
