"""What a type checker is told of the calls whose kind of answer depends on their arguments.

It cannot see whether a model has symbols, so it takes a call with numbers to give numbers. Passing
`exact=True` tells it to expect a formula.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Literal, Protocol, Self, cast, overload

import mpmath
import numpy as np
import sympy as sp
from numpy.typing import NDArray

Number = float | str | Fraction
Numbers = Sequence[float] | NDArray[Any]


class _Method(Protocol):
    @overload
    def __get__(self, model: None, kind: Any, /) -> Callable[..., Any]: ...
    @overload
    def __get__(self, model: object, kind: Any, /) -> Self: ...


class Elementwise(_Method, Protocol):
    @overload
    def __call__(self, x: Number, /) -> float: ...
    @overload
    def __call__(self, x: Numbers, /) -> NDArray[np.float64]: ...
    @overload
    def __call__(self, x: Number, /, *, digits: int) -> mpmath.mpf: ...
    @overload
    def __call__(self, x: Number | sp.Expr, /, *, exact: Literal[True] = ...) -> sp.Expr: ...
    @overload
    def __call__(self, *args: Any, **options: Any) -> Any: ...


class Single(_Method, Protocol):
    @overload
    def __call__(self) -> float: ...
    @overload
    def __call__(self, *, digits: int) -> mpmath.mpf: ...
    @overload
    def __call__(self, *, exact: Literal[True]) -> sp.Expr: ...
    @overload
    def __call__(self, *, digits: int | None = ..., exact: bool = ...) -> Any: ...


def elementwise(method: Callable[..., Any]) -> Elementwise:
    return cast(Elementwise, method)


def single(method: Callable[..., Any]) -> Single:
    return cast(Single, method)
