"""Where two formulas are compared: at plain points, in the tails, and either side of a kink."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, TypeVar

import sympy as sp

from burrx_sym.calculus.algebra.piecewise import breakpoints
from burrx_sym.calculus.evaluation.sampling import Trial, value_at

T = TypeVar("T")
Range = tuple[sp.Expr, sp.Expr]
Ranges = Mapping[sp.Symbol, Range]
#: A symbol, one of its kinks, and the multiple of that kink at which to put it.
Move = tuple[sp.Symbol, sp.Expr, float]
#: Short numbers that may coincide; moderate ones that do not; and ones far from 1.
Kind = Literal["plain", "general", "far"]

_PLAIN = [sp.Rational(x) for x in ("2", "1/2", "3", "3/2", "4/5", "5/2", "1/4", "7/5", "4", "3/10")]
_EXTREME = [sp.Rational(x) for x in ("7.3", "0.037", "41", "0.00083", "870", "1.9e-9", "2.3e5")]
_CORNERS = [(sp.Rational(a), sp.Rational(b)) for a, b in (("0.043", "23"), ("0.0017", "610"))]
_MOST_PAIRS, _MOST_JOINT = 10, 48


def natural_range(symbol: sp.Symbol) -> Range:
    """A symbol is positive unless its assumptions say otherwise."""
    if symbol.is_extended_real is None or symbol.is_nonnegative or symbol.is_integer:
        return sp.S.Zero, sp.oo
    return -sp.oo, sp.S.Zero if symbol.is_nonpositive else sp.oo


def _placed(x: sp.Rational, sign: int, symbol: sp.Symbol, ends: Range) -> sp.Rational:
    """The positive number `x`, carried into the symbol's range."""
    lower, upper = ends
    if symbol.is_integer:
        step = min(math.ceil(x), 24) - (
            symbol.is_nonnegative and not symbol.is_positive and sign < 0
        )
        first = sp.floor(lower) if lower.is_finite else 0
        return first + (min(step, sp.ceiling(upper) - first - 1) if upper.is_finite else step)
    if lower.is_finite and upper.is_finite:
        return lower + (upper - lower) * (x if x < 1 else 1 - 1 / (2 * x))
    return lower + x if lower.is_finite else upper - x if upper.is_finite else sign * x


def probes(ranges: Ranges, exprs: Sequence[sp.Expr], costly: bool) -> Iterator[tuple[Trial, Kind]]:
    """The same points on every run, the most readable first. Fewer are given if `costly`."""
    if not ranges:
        yield {}, "general"
        return
    draw = _Draws(ranges)
    yield from ((trial, "plain") for trial in _plain_points(ranges))
    yield from ((draw.point(3), "general") for _ in range(5 if costly else 12))
    yield from ((trial, "far") for trial in draw.beside_kinks(exprs, costly))
    yield from ((trial, "far") for trial in draw.far_points(costly))


def _plain_points(ranges: Ranges) -> Iterator[Trial]:
    """Short numbers, for a counterexample that a reader can check by hand."""
    for shift in range(3):
        yield {
            symbol: _placed(_PLAIN[(index + shift) % len(_PLAIN)], (-1) ** shift, symbol, ends)
            for index, (symbol, ends) in enumerate(ranges.items())
        }


def shortened(trial: Trial, ranges: Ranges, from_plain: bool) -> Iterator[Trial]:
    """Points that are easier to read than `trial`: the plain ones, or its own with fewer digits."""
    plain = list(_plain_points(ranges))
    if trial in plain:
        return
    yield from plain if from_plain else ()
    for digits in (1, 2, 3):
        short = {symbol: sp.Rational(f"{float(x):.{digits}g}") for symbol, x in trial.items()}
        if short != trial and all(low < short[x] < high for x, (low, high) in ranges.items()):
            yield short


class _Draws:
    """Seeded points with no coincidences among their values."""

    def __init__(self, ranges: Ranges) -> None:
        self._ranges, self._generator = ranges, random.Random(2014)

    def point(self, spread: float, fixed: Mapping[sp.Symbol, sp.Rational] | None = None) -> Trial:
        """Each value within a factor `spread` of 1, or of its size in `fixed`."""
        trial = {}
        for symbol, ends in self._ranges.items():
            x = spread ** self._generator.uniform(-1, 1)
            size = (fixed or {}).get(symbol, sp.Rational(f"{x:.5g}"))
            trial[symbol] = _placed(size, self._generator.choice([-1, 1]), symbol, ends)
        return trial

    def far_points(self, costly: bool) -> Iterator[Trial]:
        """One symbol far from 1, then two at once, then all."""
        symbols = list(self._ranges)
        for x in _EXTREME[: 3 if costly else None]:
            for symbol in symbols[-6:] if costly else symbols[-16:]:
                yield self.point(2, {symbol: x})
        pairs = self._some(list(itertools.combinations(symbols, 2)), 1 if costly else _MOST_PAIRS)
        for ends in _CORNERS[: 1 if costly else None]:
            for (a, b), (x, y) in itertools.product(pairs, itertools.product(ends, repeat=2)):
                yield self.point(2, {a: x, b: y * sp.Rational(13, 11)})
        yield from (self.point(20) for _ in range(0 if costly else 12))

    def beside_kinks(self, exprs: Sequence[sp.Expr], costly: bool) -> Iterator[Trial]:
        """Either side of each kink, and then of the kinks of several symbols at once."""
        kinks = {x: [k for expr in exprs for k in breakpoints(expr, x)] for x in self._ranges}
        moves = [
            [(symbol, kink, factor) for kink in found for factor in (1.0001, 0.9999, 1.3, 0.7)]
            for symbol, found in kinks.items()
            if found
        ]
        groups: list[tuple[Move, ...]] = [(move,) for own in moves for move in own]
        if len(moves) > 1:
            close = ([move for move in own if abs(move[2] - 1) < 0.01] for own in moves)
            joint = list(itertools.islice(itertools.product(*close), 4096))
            groups += self._some(joint, 4 if costly else _MOST_JOINT)
        for group in groups:
            trial, moved = self.point(3), False
            for symbol, kink, factor in group:
                at, (lower, upper) = value_at(kink, trial) * factor, self._ranges[symbol]
                if math.isfinite(at) and lower < at < upper:
                    rounding = (math.ceil if factor > 1 else math.floor)(at)
                    value = sp.Rational(rounding if symbol.is_integer else f"{at:.7g}")
                    trial[symbol], moved = value, True
            if moved:
                yield trial

    def _some(self, items: list[T], most: int) -> list[T]:
        return items if len(items) <= most else self._generator.sample(items, most)
