"""Values for the symbols of a formula, many points at once."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Protocol

import sympy as sp

from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Selection, Values
from burrx_sym.calculus.numerics.wide_floats import Floats

Point = Mapping[sp.Symbol, Values]


def select(point: Point, index: Any) -> dict[sp.Symbol, Values]:
    """Some of the points. An array of one element stands for all of them."""
    return {name: x if len(x) == 1 else x[index] for name, x in point.items()}


def count_of(point: Point) -> int:
    return max((len(x) for x in point.values()), default=1)


class Evaluator(Protocol):
    """A compiled formula, as the constructs inside another formula see it."""

    def __call__(
        self, point: Point, arithmetic: Arithmetic, lenient: bool = False
    ) -> list[Values]: ...

    def with_errors(
        self, point: Point, arithmetic: Arithmetic, lenient: bool
    ) -> tuple[list[Values], list[Floats]]: ...

    def within(self, point: Point, arithmetic: Arithmetic, allowed: Floats) -> Values: ...


@dataclass(frozen=True)
class Scope:
    """Where and how the parts of a construct are evaluated. `compile` makes formulas of them."""

    compile: Callable[..., Evaluator]
    point: Point
    arithmetic: Arithmetic
    lenient: bool = True

    @property
    def count(self) -> int:
        return count_of(self.point)

    def value(self, expr: sp.Expr) -> Values:
        return self.compile(expr)(self.point, self.arithmetic, self.lenient)[0]

    def take(self, index: Selection) -> Scope:
        return replace(self, point=select(self.point, index))

    def bind(self, symbol: sp.Symbol, values: Values) -> Scope:
        return replace(self, point={**self.point, symbol: values})

    def converted(self, arithmetic: Arithmetic) -> Scope:
        point = {symbol: arithmetic.of(x) for symbol, x in self.point.items()}
        return replace(self, point=point, arithmetic=arithmetic)
