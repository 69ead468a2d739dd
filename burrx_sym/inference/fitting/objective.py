"""The log-likelihood of life data, as a function of the coordinates of a model's unknowns."""

from __future__ import annotations

import copy
import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Self

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.domain import gaps_of
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import FLOAT, Precise, Values
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData
from burrx_sym.inference.fitting.censored_rows import INTERVALS, Rows, grouped, thinned
from burrx_sym.inference.fitting.derivatives import Jet, Jets, log_of
from burrx_sym.inference.fitting.parameter_space import (
    Unknown,
    precise_values,
    unknowns_of,
    values_at,
)
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.state import At

#: Stands for a row's stress in a model that depends on it.
STRESS = sp.Symbol("stress", positive=True)
_ROWS_AT_ONCE = 1 << 12
_NODES, _WEIGHTS = 0.5 + np.sqrt(0.15) * np.array([0, -1, 1]), np.array([8, 5, 5]) / 18


class Surface(ABC):
    """What a search needs of a log-likelihood. `careful` says that every value is checked."""

    unknowns: tuple[Unknown, ...]
    groups: list[Rows]
    careful: bool

    @property
    @abstractmethod
    def parts(self) -> list[Objective]:
        """The likelihood of each sample."""

    @abstractmethod
    def __call__(self, x: Floats) -> Jet:
        """The value with its gradient and Hessian; -inf where it has none."""

    @abstractmethod
    def checked(self, x: Floats, roughly: bool = False) -> float:
        """The value alone, from numbers that carry a bound on their error; NaN if it is lost."""

    @abstractmethod
    def heights(self, points: Floats, order: Sequence[int]) -> Floats:
        """The unchecked value at each row of `points`, or -inf. It needs formulas."""

    @abstractmethod
    def precisely(self, x: Values, arithmetic: Precise) -> Mpf:
        """The value in mpmath, with each time read as the decimal that was typed."""

    @abstractmethod
    def thinned(self, most: int) -> Self:
        """Nearly the same function from about `most` rows of each kind; itself if it has fewer."""

    @abstractmethod
    def carefully(self) -> Self:
        """The same function, with derivatives by differences of checked values."""

    @abstractmethod
    def refitted(self, data: Any) -> Self:
        """The likelihood of other data under the same model."""

    def _with(self, **attributes: Any) -> Self:
        other = copy.copy(self)
        other.__dict__.update(attributes)
        return other


class Objective(Surface):
    """One model and one sample. `unknowns` may list more than the model's own."""

    def __init__(
        self,
        model: Lifetime,
        data: LifeData,
        by_stress: bool = False,
        unknowns: tuple[Unknown, ...] = (),
    ) -> None:
        self.model, self._by_stress, self.careful = model, by_stress, False
        self.unknowns = unknowns or unknowns_of(model, frozenset([STRESS] if by_stress else []))
        self.jets = Jets(model, self.unknowns)
        self.groups = list(grouped(data, by_stress))
        gaps = (gap for condition in model.domain.conditions for gap in gaps_of(condition))
        self._shared_bounds = [x for x in gaps if len(x.free_symbols) > 1 and not x.has(STRESS)]

    @property
    def parts(self) -> list[Objective]:
        return [self]

    def refitted(self, data: LifeData) -> Self:
        return self._with(groups=list(grouped(data, self._by_stress)))

    def carefully(self) -> Self:
        return self._with(careful=True, jets=Jets(self.model, self.unknowns, careful=True))

    def thinned(self, most: int) -> Self:
        if all(len(rows.times) <= most for rows in self.groups):
            return self
        return self._with(groups=[thinned(rows, most) for rows in self.groups])

    def _chunks(self) -> Iterator[tuple[Rows, dict[sp.Symbol, Floats]]]:
        for group in self.groups:
            for start in range(0, len(group.times), _ROWS_AT_ONCE):
                whole = len(group.times) <= _ROWS_AT_ONCE
                rows = group if whole else group.take(slice(start, start + _ROWS_AT_ONCE))
                yield rows, {STRESS: rows.stress} if self._by_stress else {}

    @np.errstate(all="ignore")
    def __call__(self, x: Floats) -> Jet:
        nothing = Jet(0.0, np.zeros(len(x)), np.zeros((len(x), len(x))))
        if any(bound.xreplace(values_at(self.unknowns, x)) < 0 for bound in self._shared_bounds):
            return nothing._replace(value=-np.inf)
        sums = (
            _terms(rows, functools.partial(self.jets, x=x, known=known)).summed(rows.weights)
            for rows, known in self._chunks()
        )
        return functools.reduce(Jet.plus, sums, nothing).or_undefined()

    @np.errstate(all="ignore")
    def checked(self, x: Floats, roughly: bool = False) -> float:
        logs = self.jets.formula_logs if roughly else self.jets.logs
        return sum(
            float(_values(rows, functools.partial(logs, x=x, known=known)) @ rows.weights)
            for rows, known in self._chunks()
        )

    @np.errstate(all="ignore")
    def heights(self, points: Floats, order: Sequence[int]) -> Floats:
        totals = np.zeros(len(points))
        for rows in self.groups:
            tiled = rows.take(np.tile(np.arange(len(rows.times)), len(points)))
            known = {STRESS: tiled.stress} if self._by_stress else {}
            columns = np.repeat(points.T, len(rows.times), axis=1)
            logs = functools.partial(self.jets.rough_logs, x=columns, known=known, order=order)
            totals += np.sum(_values(tiled, logs).reshape(len(points), -1) * rows.weights, axis=1)
        for bound in self._shared_bounds:
            gaps = formula_of(bound).unchecked(values_at(self.unknowns, points.T), FLOAT)[0]
            totals[gaps < 0] = -np.inf
        return np.where(np.isfinite(totals), totals, -np.inf)

    @np.errstate(all="ignore")
    def precisely(self, x: Values, arithmetic: Precise) -> Mpf:
        context, total = arithmetic.context, 0
        values = precise_values(self.unknowns, x, arithmetic)

        def typed(numbers: Floats) -> Any:
            return arithmetic.of(np.array([context.mpf(repr(v)) for v in numbers.tolist()]))

        def logs(quantity: str, times: Floats, known: dict[sp.Symbol, Floats]) -> Any:
            given = {symbol: arithmetic.of(value) for symbol, value in values.items()}
            given |= {symbol: typed(column) for symbol, column in known.items()}
            at = At(typed(times), arithmetic, quantity == "pdf", False, values=given)
            return log_of(self.model, quantity, at)

        for rows, known in self._chunks():
            if rows.quantity in INTERVALS:
                low, high, first, last = (
                    logs(side, times, known) for side in ("cdf", "sf") for times in rows[1:3]
                )
                larger, smaller = np.where(high < first, [high, low], [first, last])
                each = larger + arithmetic.call("log", -arithmetic.call("expm1", smaller - larger))
            else:
                each = logs(rows.quantity, rows.times, known)
            total += context.fdot(each, rows.weights.tolist())
        return total


def _terms(rows: Rows, logs: Callable[[str, Floats], Jet]) -> Jet:
    """Each row's term, given ln f, ln R and ln F."""
    if rows.quantity == "between":
        return _between(*(logs(side, times) for side in ("cdf", "sf") for times in rows[1:3]))
    if rows.quantity == "narrow":
        widths = rows.ends - rows.times
        return _integral([logs("pdf", rows.times + node * widths) for node in _NODES], widths)
    return logs(rows.quantity, rows.times)


def _values(rows: Rows, logs: Callable[[str, Floats], Floats]) -> Floats:
    """The same without derivatives."""

    def jet(quantity: str, times: Floats) -> Jet:
        return Jet(logs(quantity, times), np.empty((0, len(times))), np.empty((0, 0, len(times))))

    return np.asarray(_terms(rows, jet).value)


def _between(low: Jet, high: Jet, first: Jet, last: Jet) -> Jet:
    """ln(A - B) = ln A + ln(1 - e^d) with d = ln B - ln A, from the nearer tail."""
    early = high.value < first.value
    larger, smaller = (
        Jet(*(np.where(early, a, b) for a, b in zip(*pair, strict=True)))
        for pair in ((high, first), (low, last))
    )
    gap = smaller.plus(larger, -1)
    odds = 1 / np.expm1(-gap.value)
    rest = gap.through(np.log(-np.expm1(gap.value)), -odds, -odds * (1 + odds))
    return larger.plus(Jet(*(np.where(odds == 0, 0, part) for part in rest)))


def _integral(densities: list[Jet], widths: Floats) -> Jet:
    """ln ∫f by Gauss's rule, from ln f at its nodes. The first is the middle."""
    shares = []
    for weight, density in zip(_WEIGHTS, densities, strict=True):
        gap = density.plus(densities[0], -1)
        shares.append(gap.through(*[weight * np.exp(gap.value)] * 3))
    mean = functools.reduce(Jet.plus, shares)
    rest = mean.through(np.log(mean.value * widths), 1 / mean.value, -1 / mean.value**2)
    return densities[0].plus(rest)
