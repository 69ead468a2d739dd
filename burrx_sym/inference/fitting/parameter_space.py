"""The unknowns of a model, each laid over the whole line so that a search needs no bounds."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import in_order
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import Precise, Values
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.models.families.custom import Custom
from burrx_sym.models.lifetime import Lifetime


@dataclass(frozen=True)
class Unknown:
    """A symbol between `lower` and `upper`. Its coordinate is a logarithm, a logit, or itself.

    One of any sign that may be of any size, such as a time, is `stretched`: its coordinate is its
    inverse hyperbolic sine.
    """

    symbol: sp.Symbol
    lower: sp.Expr = sp.S.Zero
    upper: sp.Expr = sp.oo
    stretched: bool = False

    @functools.cached_property
    def _ends(self) -> tuple[float, float]:
        return float(self.lower), float(self.upper)

    def value(self, x: Any, library: Any = np, ends: Any = None) -> Any:
        """The value at the coordinate `x`. `library` and `ends` may be mpmath's."""
        lower, upper = ends or self._ends
        match self._ends[0] > -np.inf, self._ends[1] < np.inf:
            case True, True:
                return lower + (upper - lower) / (1 + library.exp(-x))
            case True, False:
                return lower + library.exp(x)
            case False, True:
                return upper - library.exp(-x)
        return library.sinh(x) if self.stretched else x

    @property
    def slope(self) -> sp.Expr:
        """d value / d coordinate, in terms of the symbol."""
        if self.stretched:
            return sp.sqrt(1 + self.symbol**2)
        ends = ((self.lower, 1), (self.upper, -1))
        gaps = [sign * (self.symbol - end) for end, sign in ends if end.is_finite]
        return sp.Mul(*gaps) / (self.upper - self.lower if len(gaps) == 2 else 1)

    def slope_at(self, x: float) -> float:
        if self.stretched:
            return float(np.cosh(x))
        gaps = [gap for gap in np.abs(self.value(x) - np.array(self._ends)) if gap < np.inf]
        return float(np.prod(gaps) / (sum(gaps) if len(gaps) == 2 else 1))

    def guesses(self, log_sizes: Floats, spreads: Floats, generator: np.random.Generator) -> Floats:
        """Random coordinates, at which this is about as large as each size given."""
        count, bounded = len(log_sizes), self.lower.is_finite and self.upper.is_finite
        logs = generator.normal(0, 1.5, count) if bounded else generator.normal(log_sizes, spreads)
        if self.stretched:  # It may be the logarithm of a time, or negative.
            sizes = np.where(generator.random(count) < 0.7, np.exp(logs), abs(logs))
            return np.arcsinh(sizes * generator.choice([1, 1, -1], count))
        return -logs if self.upper.is_finite else logs

    def end(self, direction: float) -> str:
        return str(self.upper if direction > 0 else self.lower).replace("oo", "∞")


@functools.lru_cache(maxsize=64)
def unknowns_of(model: Lifetime, known: frozenset[sp.Symbol] = frozenset()) -> tuple[Unknown, ...]:
    """A symbol is positive, unless it is declared real or stands only where any sign will do."""
    symbols = in_order(model.free_symbols - known)
    if not symbols:
        raise InvalidInput("model has no free symbol to fit; pass a family such as Weibull")
    if len({str(symbol) for symbol in symbols}) < len(symbols):
        raise InvalidInput("model has two different symbols of one name; rename one")
    return tuple(_unknown(symbol, model) for symbol in symbols)


def _unknown(symbol: sp.Symbol, model: Lifetime) -> Unknown:
    if symbol.is_integer:
        raise InvalidInput(f"{symbol} is a whole number and cannot be fitted; give it a value")
    ends = model.domain[symbol]
    typed = any(isinstance(x, Custom) and symbol in x.free_symbols for x in model._parts)
    return Unknown(symbol, *ends, typed and ends == (-sp.oo, sp.oo))


def values_at(unknowns: tuple[Unknown, ...], x: Floats) -> dict[sp.Symbol, Any]:
    """The value of each symbol; an array of them, if `x` has a column for each of many points."""
    return {u.symbol: u.value(own) for u, own in zip(unknowns, x, strict=True)}


def precise_values(
    unknowns: tuple[Unknown, ...], x: Values, arithmetic: Precise
) -> dict[sp.Symbol, Any]:
    def ends(unknown: Unknown) -> list[Any]:
        return [formula_of(end)({}, arithmetic)[0][0] for end in (unknown.lower, unknown.upper)]

    pairs = zip(unknowns, x, strict=True)
    return {u.symbol: u.value(own, arithmetic.context, ends(u)) for u, own in pairs}
