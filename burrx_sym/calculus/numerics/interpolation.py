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

from burrx_sym.calculus.numerics.arithmetic import FLOAT, WIDE, Arithmetic, Index, Values
from burrx_sym.calculus.numerics.wide_floats import LN2, Floats
from burrx_sym.errors import PrecisionError

#: Below this many points, evaluating each costs less than building a table.
WORTH_A_TABLE = 400


class _Piece(NamedTuple):
    centre: Values
    scales: list[Values]
    series: list[Values]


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
        self._pieces: dict[tuple[float, float], _Piece | None] = {}

    @np.errstate(all="ignore")
    def __call__(self, points: Values) -> list[Values]:
        arithmetic = self._arithmetic
        points = arithmetic.of(points)
        logs = arithmetic.log_abs(points)
        parts: list[tuple[Index, Sequence[Values]]] = []
        # The first pieces end at 0, ±1, ±2, ±4, ... on the logarithmic axis.
        outer = np.copysign(2 ** np.maximum(0, np.ceil(np.log2(np.abs(logs)))), logs)
        for end in np.unique(outer):
            low, high = sorted([end, end / 2 if abs(end) > 1 else 0.0])
            self._fill(points, logs, np.flatnonzero(outer == end), low, high, parts)
        results = [arithmetic.full(len(points), 0) for _ in parts[0][1]]
        for index, values in parts:
            for result, value in zip(results, values, strict=True):
                result[index] = value
        return results

    def _fill(
        self, points: Values, logs: Floats, index: Index, low: float, high: float, parts: list
    ) -> None:
        if not len(index):
            return
        if not high - low >= self._narrowest or not math.isfinite(high - low):
            parts.append((index, self._function(points[index])))
            return
        middle = (low + high) / 2
        below = logs[index] < middle
        # A wide piece seldom fits, and is not tried for points that are all in one half of it.
        if self._arithmetic.is_precise or not 0.5 < high - low <= 4 or 0 < below.sum() < len(below):
            if (low, high) not in self._pieces:
                self._pieces[low, high] = self._build(low, high)
            if (piece := self._pieces[low, high]) is not None:
                parts.append((index, self._evaluate(piece, points[index], (high - low) / 2)))
                return
        self._fill(points, logs, index[below], low, middle, parts)
        self._fill(points, logs, index[~below], middle, high, parts)

    def _build(self, low: float, high: float) -> _Piece | None:
        arithmetic, logs = self._arithmetic, self._logs
        nodes, transform = _chebyshev(logs)
        centre = arithmetic.call("exp", arithmetic.of((low + high) / 2))
        points = centre * arithmetic.call("exp", arithmetic.of(nodes * ((high - low) / 2)))
        try:
            columns = self._function(points)
        except PrecisionError:
            return None
        piece = _Piece(centre, [], [])
        for values in columns:
            scale = values[len(nodes) // 2 : len(nodes) // 2 + 1]
            sizes = arithmetic.log_abs(values)
            piece.scales.append(scale)
            if np.all(sizes == -np.inf):
                piece.series.append(logs.full(len(nodes), 0))
                continue
            least, most = np.abs(sizes).min(), np.abs(sizes).max()
            if not most < 2 * least + 60:  # Rounding in the large would swamp the small.
                return None
            series = transform.dot(logs.of(arithmetic.call("log", values / scale)))
            rounding = 2 + most / (2**16 if arithmetic.is_precise else 1)
            allowed = math.log(rounding + (0 if arithmetic.is_precise else 60)) - LN2 * logs.bits
            if not logs.log_abs(series[-4:]).max() <= allowed + 1:
                return None
            piece.series.append(series)
        return piece

    def _evaluate(self, piece: _Piece, points: Values, radius: float) -> list[Values]:
        arithmetic = self._arithmetic
        x = self._logs.of(arithmetic.call("log", points / piece.centre)) / radius
        return [
            scale * arithmetic.call("exp", arithmetic.of(_clenshaw(series, x)))
            for scale, series in zip(piece.scales, piece.series, strict=True)
        ]


def _clenshaw(series: Values, x: Values) -> Values:
    twice, current, last = x * 2, x * 0, x * 0
    for coefficient in series[:0:-1]:
        current, last = twice * current - last + coefficient, current
    return x * current - last + series[0]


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
