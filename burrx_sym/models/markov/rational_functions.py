"""Exact arithmetic in ratios of polynomials, which gives up before it becomes slow."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from sympy.polys.fields import sfield

#: SymPy cancels a ratio by packing its polynomials into integers, and counting calls misses the
#: time that those take. This is the most bits that they may have.
_MOST_BITS = 400_000


def _operation(combine: Callable[[Any, Any], Any]) -> Callable[[Ratio, Any], Ratio]:
    def method(self: Ratio, other: Any) -> Ratio:
        first = self.value
        second = other.value if isinstance(other, Ratio) else first.field(other)
        parts = first.numer, first.denom, second.numer, second.denom
        degrees = [max(0, *both) for both in zip(*(x.degrees() for x in parts), strict=True)]
        bits = 4 + max(int(x.max_norm()).bit_length() for x in parts)
        if bits * math.prod(n + 1 for n in degrees) > _MOST_BITS:
            raise OverflowError("the polynomials are too large")
        return Ratio(combine(first, second))

    return method


class Ratio:
    """Sums, products and quotients, with one another and with whole numbers."""

    def __init__(self, value: Any) -> None:
        self.value = value

    __add__ = __radd__ = _operation(operator.add)
    __mul__ = __rmul__ = _operation(operator.mul)
    __truediv__ = _operation(operator.truediv)
    __rtruediv__ = _operation(lambda bottom, top: top / bottom)


def exactly(work: Callable[..., Any], exprs: Sequence[sp.Expr]) -> sp.Expr:
    """`work(*exprs)` in lowest terms."""
    if all(x.is_Rational for x in exprs):
        return sp.QQ.to_sympy(sp.QQ(1) * work(*map(sp.QQ.from_sympy, exprs)))
    field, values = sfield(exprs)
    return (Ratio(field.one) * work(*map(Ratio, values))).value.as_expr()
