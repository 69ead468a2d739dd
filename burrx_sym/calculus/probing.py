"""Where two formulas are compared: at plain points, in the tails, and either side of a kink."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from burrx_sym.calculus.cases import breakpoints
from burrx_sym.calculus.sampling import Trial, value_at

Range = tuple[sp.Expr, sp.Expr]

_PLAIN = [sp.Rational(x) for x in ("2", "1/2", "3", "3/2", "4/5", "5/2", "1/4", "7/5", "4", "3/10")]
_EXTREME = [sp.Rational(x) for x in ("7.3", "0.037", "41", "0.00083", "870", "1.9e-9", "2.3e5")]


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


def plain_points(ranges: Mapping[sp.Symbol, Range]) -> Iterator[Trial]:
    """Short numbers, for a counterexample that a reader can check by hand."""
    for shift in range(3):
        yield {
            symbol: _placed(_PLAIN[(index + shift) % len(_PLAIN)], (-1) ** shift, symbol, ends)
            for index, (symbol, ends) in enumerate(ranges.items())
        }


def general_points(
    ranges: Mapping[sp.Symbol, Range], exprs: Sequence[sp.Expr], costly: bool
) -> Iterator[Trial]:
    """Points with no coincidences among their values. Fewer are given if `costly`."""
    generator = random.Random(2014)

    def point(spread: float, fixed: Mapping[sp.Symbol, sp.Rational] | None = None) -> Trial:
        trial = {}
        for symbol, ends in ranges.items():
            x = sp.Rational(f"{spread ** generator.uniform(-1, 1):.5g}")
            trial[symbol] = _placed(
                (fixed or {}).get(symbol, x), generator.choice([-1, 1]), symbol, ends
            )
        return trial

    for spread in [3] * 5 if costly else [3] * 12 + [20] * 12:
        yield point(spread)
    for x in _EXTREME[: 2 if costly else None]:
        for symbol in list(ranges)[: 4 if costly else 16]:
            yield point(2, {symbol: x})
    for symbol, (lower, upper) in ranges.items():
        for kink in (kink for expr in exprs for kink in breakpoints(expr, symbol)):
            for factor in (1.0001, 0.9999, 1.3, 0.7):
                trial = point(3)
                at = value_at(kink, trial) * factor
                if math.isfinite(at) and lower < at < upper:
                    rounding = (math.ceil if factor > 1 else math.floor)(at)
                    yield {
                        **trial,
                        symbol: sp.Rational(rounding if symbol.is_integer else f"{at:.7g}"),
                    }
