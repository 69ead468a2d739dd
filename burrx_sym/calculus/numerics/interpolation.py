"""Piecewise Chebyshev tables that stand in for a costly positive function of a positive variable.

A table holds the logarithm of the function against the logarithm of its argument, so its error is
relative, in the tails as in the body. Pieces are built where they are needed, and split until their
last coefficients are at the level of rounding. A piece does not depend on what was asked before.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.polynomial.chebyshev import chebvander

from burrx_sym.calculus.numerics.arithmetic import FLOAT, WIDE, Arithmetic, Index, Mask, Values
from burrx_sym.calculus.numerics.wide_floats import LN2, Floats
from burrx_sym.errors import PrecisionError

#: Below this many points, evaluating each costs less than building a table.
WORTH_A_TABLE = 400


class _Piece(NamedTuple):
    """`series` has a column for each degree, and like `scales` a row for each output."""

    centre: Values
    radius: float
    scales: Values
    series: Values


#: The ends of a piece, on the logarithmic axis.
_Span = tuple[float, float]


class Table:
    """`function` gives one or more positive values at each point, in `arithmetic`.

    `arithmetic` is WIDE or a precise one. Where no piece fits the function is called, which happens
    sooner if it is not `smooth`.
    """

    def __init__(
        self,
        function: Callable[[Values], Sequence[Values]],
        arithmetic: Arithmetic,
        smooth: bool = True,
    ) -> None:
        self._function, self._arithmetic = function, arithmetic
        self._narrowest = 2.0 ** (-14 if smooth else -5)
        self._logs = arithmetic if arithmetic.is_precise else FLOAT
        self._pieces: dict[_Span, _Piece | None] = {}

    @np.errstate(all="ignore")
    def __call__(self, points: Values) -> list[Values]:
        arithmetic = self._arithmetic
        points = arithmetic.of(points)
        logs = arithmetic.log_abs(points)
        parts: list[tuple[Index, Sequence[Values]]] = []
        # The first pieces end at 0, ±1, ±2, ±4, ... on the logarithmic axis.
        outer = np.copysign(2 ** np.maximum(0, np.ceil(np.log2(np.abs(logs)))), logs)
        waiting: dict[_Span, Index] = {}
        fitted: list[tuple[Index, _Piece]] = []
        for end in np.unique(outer):
            low, high = sorted([end, end / 2 if abs(end) > 1 else 0.0])
            waiting |= self._tried(logs, np.flatnonzero(outer == end), low, high)
        while waiting:
            self._build([x for x in waiting if x not in self._pieces and self._may_fit(*x)])
            spans, waiting = waiting, {}
            for (low, high), index in spans.items():
                if not self._may_fit(low, high):
                    parts.append((index, self._function(points[index])))
                elif (piece := self._pieces[low, high]) is not None:
                    fitted.append((index, piece))
                else:
                    waiting |= self._halves(logs, index, low, high)
        if fitted:
            parts.append(self._evaluated(points, *zip(*fitted, strict=True)))
        results = [arithmetic.full(len(points), 0) for _ in parts[0][1]]
        for index, values in parts:
            for result, value in zip(results, values, strict=True):
                result[index] = value
        return results

    def _may_fit(self, low: float, high: float) -> bool:
        return self._narrowest <= high - low < math.inf

    def _tried(self, logs: Floats, index: Index, low: float, high: float) -> dict[_Span, Index]:
        """A wide piece seldom fits, and is not tried for points that are all in one half of it."""
        if not len(index):
            return {}
        wide = not self._arithmetic.is_precise and 0.5 < high - low <= 4
        if wide and np.count_nonzero(logs[index] < (low + high) / 2) in (0, len(index)):
            return self._halves(logs, index, low, high)
        return {(low, high): index}

    def _halves(self, logs: Floats, index: Index, low: float, high: float) -> dict[_Span, Index]:
        middle = (low + high) / 2
        below = logs[index] < middle
        return self._tried(logs, index[below], low, middle) | self._tried(
            logs, index[~below], middle, high
        )

    def _build(self, spans: list[_Span]) -> None:
        """All from one call of the function, unless that fails."""
        if not spans:
            return
        arithmetic, nodes = self._arithmetic, _chebyshev(self._logs)[0]
        lows, highs = np.array(spans).T
        centres = arithmetic.call("exp", arithmetic.of((lows + highs) / 2))
        offsets = arithmetic.of((((highs - lows) / 2)[:, None] * nodes).ravel())
        places = np.arange(len(spans)).repeat(len(nodes))
        try:
            columns = self._function(centres[places] * arithmetic.call("exp", offsets))
        except PrecisionError:
            for span in spans if len(spans) > 1 else ():
                self._build([span])
            self._pieces.setdefault(spans[0], None)
            return
        scales, series, fits = self._fitted(arithmetic.join(columns).reshape(-1, len(nodes)))
        for place, (low, high) in enumerate(spans):
            own = slice(place, None, len(spans))
            piece = _Piece(centres[place : place + 1], (high - low) / 2, scales[own], series[own])
            self._pieces[low, high] = piece if fits[own].all() else None

    def _fitted(self, values: Values) -> tuple[Values, Values, Mask]:
        """For each row of values at the nodes: a scale, a series, and whether that fits."""
        arithmetic, logs = self._arithmetic, self._logs
        sizes, scales = arithmetic.log_abs(values), values[:, values.shape[1] // 2]
        nothing = np.all(sizes == -np.inf, axis=1)
        least, most = (np.where(nothing, 0, f(np.abs(sizes), axis=1)) for f in (np.min, np.max))
        fits = most < 2 * least + 60  # Else rounding in the large would swamp the small.
        ratios = arithmetic.divide(values, scales[:, None])
        ratios[nothing | ~fits] = arithmetic.full(1, 1)
        flat = logs.of(arithmetic.call("log", ratios.reshape(-1)))
        series = flat.reshape(*values.shape).dot(_chebyshev(logs)[1].T)
        rounding = 2 + most / 2**16 if arithmetic.is_precise else 62 + most
        allowed = np.log(rounding) - LN2 * logs.bits + 1
        return scales, series, fits & (logs.log_abs(series[:, -4:]).max(axis=1) <= allowed)

    def _evaluated(
        self, points: Values, indices: Sequence[Index], pieces: Sequence[_Piece]
    ) -> tuple[Index, list[Values]]:
        """Each piece at its own points, with the polynomials of all found together."""
        arithmetic, index = self._arithmetic, np.concatenate(indices)
        counts = list(map(len, indices))
        owner = np.arange(len(pieces)).repeat(counts)
        centres, radii, scales, series = zip(*pieces, strict=True)
        x = self._logs.of(arithmetic.call("log", points[index] / arithmetic.join(centres)[owner]))
        polynomials = chebvander(x / np.array(radii)[owner], series[0].shape[1] - 1)
        blocks = np.split(polynomials, np.cumsum(counts)[:-1])
        logs = np.concatenate([x.dot(own.T) for x, own in zip(blocks, series, strict=True)])
        scale = arithmetic.join(scales).reshape(len(pieces), -1)
        return index, [
            scale[owner, k] * arithmetic.call("exp", arithmetic.of(column))
            for k, column in enumerate(logs.T)
        ]


@functools.lru_cache(maxsize=16)
def _chebyshev(arithmetic: Arithmetic) -> tuple[Values, Values]:
    """Chebyshev nodes of the first kind, and the matrix that takes values there to coefficients."""
    count = arithmetic.bits // 5 * 2 + 5
    angle = arithmetic.constant(sp.pi) / (2 * count)
    cosines = arithmetic.call("cos", arithmetic.of(np.arange(4.0 * count)) * angle)
    odd = 2 * np.arange(count) + 1
    transform = cosines[np.outer(np.arange(count), odd) % (4 * count)] * 2 / count
    transform[0] = transform[0] / 2
    return cosines[odd], transform


def table_arithmetic(arithmetic: Arithmetic) -> Arithmetic:
    """The arithmetic in which a table for `arithmetic` is kept."""
    return arithmetic if arithmetic.is_precise else WIDE
