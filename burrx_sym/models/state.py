"""The numbers that a lifetime gives at some times, and that its parents build on.

Both the CDF and the reliability are carried, each to full relative accuracy, and they are combined
only by sums of positive terms. That is what keeps both tails of a system right.
"""

from __future__ import annotations

import functools
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import exact, in_order
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.points import Point, select
from burrx_sym.calculus.numerics.arithmetic import (
    Arithmetic,
    Index,
    Mask,
    Selection,
    Values,
    in_floats,
    precise,
)
from burrx_sym.calculus.numerics.interpolation import WORTH_A_TABLE, Table, table_arithmetic

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime


class State(NamedTuple):
    """`pdf` is None unless the density was asked for."""

    cdf: Values
    sf: Values
    pdf: Values = None

    @property
    def mirrored(self) -> State:
        """Failure and survival exchanged, which turns a series rule into a parallel one."""
        return State(self.sf, self.cdf, self.pdf)

    @property
    def parts(self) -> list[Values]:
        return [part for part in self if part is not None]

    def take(self, index: Selection) -> State:
        return State(*(part[index] for part in self.parts))


@dataclass(frozen=True)
class At:
    """Positive, finite times at which to evaluate, and how.

    `values` gives numbers to a model's free symbols, one for each time. `lenient` is as for
    `Formula`. `repeated` says that many more calls will follow, as inside a convolution.
    """

    times: Values
    arithmetic: Arithmetic
    density: bool = False
    lenient: bool = True
    repeated: bool = False
    values: Point = field(default_factory=dict)
    _known: dict[Lifetime, State] = field(default_factory=dict, init=False)

    def state(self, model: Lifetime) -> State:
        """The state of `model`. Like units are evaluated once."""
        if model not in self._known:
            many = self.repeated or len(self.times) > WORTH_A_TABLE
            if model._costly and many and not model.free_symbols:
                table = _table(model, table_arithmetic(self.arithmetic), self.lenient)
                parts = table(self.times)[: 2 + self.density]
                self._known[model] = State(*map(self.arithmetic.of, parts))
            else:
                self._known[model] = model._state(self)
        return self._known[model]

    def varying(self, model: Lifetime, values: Point, rows: Index) -> State:
        """The states of `model` for each of `values`, at the one of these times that `rows` gives.

        Its parts without symbols are evaluated once, and kept for the next call.
        """
        many = replace(self, times=self.times[rows], values=values)
        for part in _fixed_parts(model):
            many._known[part] = self.state(part).take(rows)
        return many.state(model)

    def by_instances(self, model: Lifetime) -> State:
        """The state of a model whose form depends on its symbols: one model for each value."""
        symbols, count = in_order(model.free_symbols), len(self.times)
        columns = [precise(self.arithmetic.bits).of(self.values[symbol]) for symbol in symbols]
        groups = defaultdict(list)
        for row, values in enumerate(
            zip(*(np.broadcast_to(x, count) for x in columns), strict=True)
        ):
            groups[values].append(row)
        parts = [self.arithmetic.full(count, 0) for _ in range(2 + self.density)]
        for values, rows in groups.items():
            numbers = {x: exact(value, str(x)) for x, value in zip(symbols, values, strict=True)}
            state = self.take(np.array(rows)).state(model._substituted(numbers))
            for part, found in zip(parts, state.parts, strict=True):
                part[rows] = found
        return State(*parts)

    @functools.cached_property
    def repeatedly(self) -> At:
        """The same times, served from the tables that a convolution has built anyway."""
        return replace(self, repeated=True)

    def number(self, parameter: sp.Expr) -> Values:
        """The value of a parameter."""
        if parameter.is_Rational:
            return self.arithmetic.constant(parameter)
        if parameter in self.values:
            return self.values[parameter]
        return formula_of(parameter)(self.values, self.arithmetic)[0]

    def take(self, index: Selection) -> At:
        return replace(self, times=self.times[index], values=select(self.values, index))

    def converted(self, arithmetic: Arithmetic) -> At:
        values = {symbol: arithmetic.of(x) for symbol, x in self.values.items()}
        return replace(self, times=arithmetic.of(self.times), arithmetic=arithmetic, values=values)

    def repaired(self, state: State, model: Lifetime, doubtful: Mask, bits: int = 53) -> State:
        """`state`, with its doubtful points done again in mpmath."""
        if doubtful.any():
            with np.errstate(all="ignore"):
                better = self.take(doubtful).converted(precise(bits)).state(model)
            for part, correction in zip(state.parts, better.parts, strict=True):
                part[doubtful] = self.arithmetic.of(correction)
        return state

    def log(self, probability: Values, complement: Values) -> Values:
        """ln of a probability, accurate near 1 as well."""
        return self.arithmetic.call("log_near_one", probability, -complement)


@functools.lru_cache(maxsize=64)
def _table(model: Lifetime, arithmetic: Arithmetic, lenient: bool) -> Table:
    def parts(times: Values, working: Arithmetic) -> list[Values]:
        state = model._state(At(working.of(times), working, True, lenient))
        return [arithmetic.of(part) for part in state.parts]

    def function(times: Values) -> list[Values]:
        if arithmetic.is_precise:
            return parts(times, arithmetic)
        return in_floats(functools.partial(parts, times))

    return Table(function, arithmetic, not model._kinks)


@functools.lru_cache(maxsize=256)
def _fixed_parts(model: Lifetime) -> frozenset[Lifetime]:
    """The largest parts without symbols that are evaluated at the same time as the whole."""
    if not model.free_symbols:
        return frozenset([model])
    parts = model._distinct if model._any_clock and len(model._distinct) < 40 else ()
    return frozenset().union(*map(_fixed_parts, parts))


def powered(state: State, exponent: Values, at: At) -> State:
    """The state whose CDF is this one's to the power `exponent`."""
    arithmetic = at.arithmetic
    log_cdf = exponent * at.log(state.cdf, state.sf)
    cdf, sf = arithmetic.call("exp", log_cdf), -arithmetic.call("expm1", log_cdf)
    if state.pdf is None:
        return State(cdf, sf)
    base = arithmetic.where(state.cdf > 0, state.cdf, arithmetic.full(1, 1))
    return State(cdf, sf, exponent * cdf * (state.pdf / base))
