"""The log-likelihood of life data, as a function of the coordinates of a model's unknowns."""

from __future__ import annotations

import copy
import functools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np
import sympy as sp

from burrx_sym.calculus.arithmetic import Precise
from burrx_sym.calculus.formula import formula_of
from burrx_sym.calculus.wide import Floats
from burrx_sym.inference.data import LifeData
from burrx_sym.inference.jets import Jet, Jets, log_of
from burrx_sym.inference.space import unknowns_of, values_at
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.state import At

#: Stands for a row's stress in a model that depends on it.
STRESS = sp.Symbol("stress", positive=True)
_ROWS_AT_ONCE = 1 << 13


class Rows(NamedTuple):
    """Rows that each add `weights` times ln of a `quantity`: "pdf", "sf", "cdf" or "between"."""

    quantity: str
    times: Floats
    ends: Floats
    stress: Floats
    weights: Floats

    def take(self, index: Any) -> Rows:
        return Rows(self.quantity, *(part[index] for part in self[1:]))


def _grouped(data: LifeData, by_stress: bool) -> Iterator[Rows]:
    """A unit watched only from `entry` cannot have failed before it, and is conditioned on that."""
    lower, upper = np.maximum(data.lower, data.entry), data.upper
    stress = data.stress if by_stress and data.stress is not None else np.zeros(len(lower))
    closed = (lower < upper) & (upper < np.inf)
    for quantity, chosen, times, sign in (
        ("pdf", lower == upper, lower, 1),
        ("sf", (upper == np.inf) & (lower > 0), lower, 1),
        ("cdf", closed & (lower == 0), upper, 1),
        ("between", closed & (lower > 0), lower, 1),
        ("sf", data.entry > 0, data.entry, -1),
    ):
        chosen = chosen & (data.counts > 0)
        if chosen.any():
            ends = upper if quantity == "between" else times
            yield _merged(
                Rows(quantity, times, ends, stress, sign * data.counts).take(chosen), by_stress
            )


def _merged(rows: Rows, by_stress: bool) -> Rows:
    """In order, with equal rows as one, so that how the data are listed does not matter."""
    plain = rows.quantity != "between" and not by_stress
    rows = rows.take(np.argsort(rows.times) if plain else np.lexsort(rows[1:4]))
    keys = [rows.times] if plain else rows[1:4]
    starts = np.flatnonzero(np.r_[True, np.any([key[1:] != key[:-1] for key in keys], axis=0)])
    return rows.take(starts)._replace(weights=np.add.reduceat(rows.weights, starts))


class Objective:
    """Calling it gives the log-likelihood with its gradient and Hessian; -inf where it has none."""

    def __init__(self, model: Lifetime, data: LifeData, by_stress: bool = False) -> None:
        self.model, self._by_stress = model, by_stress
        self.unknowns = unknowns_of(model, frozenset([STRESS] if by_stress else []))
        self.jets = Jets(model, self.unknowns)
        self.groups = list(_grouped(data, by_stress))
        joint = [x for x in model._constraints() if x.is_Add and len(x.free_symbols - {STRESS}) > 1]
        self._joint = [x for x in joint if not x.has(STRESS)]

    def changed(self, **attributes: Any) -> Self:
        other = copy.copy(self)
        other.__dict__.update(attributes)
        return other

    def refitted(self, data: LifeData) -> Self:
        return self.changed(groups=list(_grouped(data, self._by_stress)))

    def thinned(self, most: int) -> Self:
        """Nearly the same function from fewer rows, each standing for a run of its neighbours."""

        def fewer(rows: Rows) -> Rows:
            if len(rows.times) <= most:
                return rows
            starts = np.linspace(0, len(rows.times), most, endpoint=False).astype(int)
            middles = (starts + np.append(starts[1:], len(rows.times))) // 2
            return rows.take(middles)._replace(weights=np.add.reduceat(rows.weights, starts))

        groups = [fewer(rows) for rows in self.groups]
        return (
            self
            if all(a is b for a, b in zip(groups, self.groups, strict=True))
            else self.changed(groups=groups)
        )

    def _chunks(self) -> Iterator[tuple[Rows, dict[sp.Symbol, Floats]]]:
        for group in self.groups:
            for start in range(0, len(group.times), _ROWS_AT_ONCE):
                rows = group.take(slice(start, start + _ROWS_AT_ONCE))
                yield rows, {STRESS: rows.stress} if self._by_stress else {}

    @np.errstate(all="ignore")
    def __call__(self, x: Floats) -> Jet:
        total = Jet(0.0, np.zeros(len(x)), np.zeros((len(x), len(x))))
        if self._joint and any(c.xreplace(values_at(self.unknowns, x)) < 0 for c in self._joint):
            return total._replace(value=-np.inf)
        for rows, known in self._chunks():
            total = total.plus(self._rows(rows, x, known).summed(rows.weights))
        return (
            total
            if all(np.isfinite(part).all() for part in total)
            else total._replace(value=-np.inf)
        )

    def _rows(self, rows: Rows, x: Floats, known: dict[sp.Symbol, Floats]) -> Jet:
        if rows.quantity != "between":
            return self.jets(rows.quantity, rows.times, x, known)
        # ln(A - B) = ln A + ln(1 - e^d) with d = ln B - ln A, from the nearer tail.
        (low, high), (first, last) = (
            [self.jets(quantity, times, x, known) for times in (rows.times, rows.ends)]
            for quantity in ("cdf", "sf")
        )
        early = high.value < first.value
        larger, smaller = (
            Jet(*(np.where(early, a, b) for a, b in zip(*pair, strict=True)))
            for pair in ((high, first), (low, last))
        )
        gap = smaller.plus(larger, -1)
        odds = 1 / np.expm1(-gap.value)
        rest = gap.through(np.log(-np.expm1(gap.value)), -odds, -odds * (1 + odds))
        return larger.plus(Jet(*(np.where(odds == 0, 0, part) for part in rest)))

    @np.errstate(all="ignore")
    def checked(self, x: Floats) -> float:
        """The value alone, from numbers that carry a bound on their error."""
        total = 0.0
        for rows, known in self._chunks():
            each = functools.partial(self.jets.logs, x=x, known=known)
            logs = _logs(rows, each, np.log, np.expm1)
            total += float(np.sum(logs * rows.weights))
        return total

    @np.errstate(all="ignore")
    def precisely(self, x: list[Any], arithmetic: Precise) -> Any:
        """The value in mpmath, with each time read as the decimal that was typed."""
        context, total = arithmetic.context, 0
        values = {s: arithmetic.of(v) for s, v in self.precise_values(x, arithmetic).items()}

        def typed(numbers: Floats) -> Any:
            return arithmetic.of(np.array([context.mpf(repr(v)) for v in numbers.tolist()]))

        for rows, known in self._chunks():
            given = {**values, **{symbol: typed(column) for symbol, column in known.items()}}

            def logs(quantity: str, times: Floats, given: Any = given) -> Any:
                at = At(typed(times), arithmetic, quantity == "pdf", False, values=given)
                return log_of(self.model, quantity, at)

            each = _logs(rows, logs, arithmetic.function("log"), arithmetic.function("expm1"))
            total += context.fdot(each, rows.weights.tolist())
        return total

    def precise_values(self, x: list[Any], arithmetic: Precise) -> dict[sp.Symbol, Any]:
        def number(end: sp.Expr) -> Any:
            return formula_of(end)({}, arithmetic)[0][0]

        pairs = zip(self.unknowns, x, strict=True)
        return {u.symbol: u.value(own, arithmetic.context.exp, number) for u, own in pairs}


def _logs(rows: Rows, logs: Callable[[str, Floats], Any], log: Callable, expm1: Callable) -> Any:
    if rows.quantity != "between":
        return logs(rows.quantity, rows.times)
    low, high, first, last = (logs(q, x) for q in ("cdf", "sf") for x in (rows.times, rows.ends))
    larger, smaller = np.where(high < first, [high, low], [first, last])
    return larger + log(-expm1(smaller - larger))
