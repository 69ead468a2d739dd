"""The unknowns of a model, each laid over the whole line so that a search needs no bounds."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.exact import in_order
from burrx_sym.calculus.wide import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.models.custom import Custom
from burrx_sym.models.lifetime import Lifetime


@dataclass(frozen=True)
class Unknown:
    """A symbol between `lower` and `upper`. Its coordinate is a logarithm, a logit, or itself."""

    symbol: sp.Symbol
    lower: sp.Expr = sp.S.Zero
    upper: sp.Expr = sp.oo

    @functools.cached_property
    def _ends(self) -> tuple[float, float]:
        return float(self.lower), float(self.upper)

    def value(self, x: Any, exp: Any = np.exp, number: Any = None) -> Any:
        """The value at the coordinate `x`. `exp` and `number` may be mpmath's."""
        lower, upper = self._ends if number is None else map(number, (self.lower, self.upper))
        if self._ends[1] == np.inf:
            return x if self._ends[0] == -np.inf else lower + exp(x)
        return (
            upper - exp(-x) if self._ends[0] == -np.inf else lower + (upper - lower) / (1 + exp(-x))
        )

    @property
    def slope(self) -> sp.Expr:
        """d value / d coordinate, in terms of the symbol."""
        ends = ((self.lower, 1), (self.upper, -1))
        gaps = [sign * (self.symbol - end) for end, sign in ends if end.is_finite]
        return sp.Mul(*gaps) / (self.upper - self.lower if len(gaps) == 2 else 1)

    def slope_at(self, x: float) -> float:
        gaps = [gap for gap in np.abs(self.value(x) - np.array(self._ends)) if gap < np.inf]
        return float(np.prod(gaps) / (sum(gaps) if len(gaps) == 2 else 1))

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
    constraints = [x for x in model._constraints() if x.has(symbol)]
    lower, upper = (-sp.oo, sp.S.Zero) if symbol.is_nonpositive else (sp.S.Zero, sp.oo)
    if symbol.is_extended_real is None:
        typed = any(isinstance(x, Custom) and symbol in x.free_symbols for x in model._parts)
        real = {x: sp.Dummy(real=True) for x in model.free_symbols if x.is_extended_real is None}
        if not typed and all(x.xreplace(real).is_positive for x in constraints):
            lower = -sp.oo
    elif not symbol.is_nonnegative:
        lower = -sp.oo
    for constraint in constraints:
        slope = constraint.diff(symbol)
        others = constraint.subs(symbol, 0).as_coeff_Add()
        shares = slope.is_negative and all(
            x.could_extract_minus_sign() for x in sp.Add.make_args(others[1])
        )
        if slope.is_Number and slope != 0 and (others[1] == 0 or shares):
            edge = -others[0] / slope
            lower, upper = (max(lower, edge), upper) if slope > 0 else (lower, min(upper, edge))
    return Unknown(symbol, lower, upper)


def values_at(unknowns: tuple[Unknown, ...], x: Floats) -> dict[sp.Symbol, float]:
    return {u.symbol: float(u.value(own)) for u, own in zip(unknowns, x, strict=True)}
