"""The rules that all methods share: what a call returns, and how its arguments are read."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.domain import Trial
from burrx_sym.calculus.algebra.exact import bits_for, exact, in_order, substitute
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values, in_floats, precise
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput, PrecisionError

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime


#: What a call returns: a float, an array, an mpmath number or a formula, as `Lifetime` describes.
Result: TypeAlias = Any
Seed: TypeAlias = (
    int
    | np.integer
    | Sequence[int]
    | np.random.SeedSequence
    | np.random.BitGenerator
    | np.random.Generator
    | None
)


_MOST_LIVES = 2**31


def listed(symbols: Iterable[sp.Basic]) -> str:
    return ", ".join(sorted(map(str, symbols)))


def wants_formula(symbols: Iterable[sp.Basic], digits: int | None, exact: bool) -> bool:
    """Whether a call with these free symbols and options is answered by an expression."""
    names = listed(symbols)
    if digits is not None:
        bits_for(digits)
        if exact:
            raise InvalidInput("digits and exact=True ask for different things; give only one")
        if names:
            raise InvalidInput(f"digits needs numbers, but {names} has no value; use .subs first")
    return bool(names) or exact


class Argument:
    """A number, an expression or an array of them. `floats` is None unless all are plain."""

    def __init__(self, value: Any, name: str) -> None:
        self._name = name
        if np.ma.is_masked(value):
            raise InvalidInput(f"{name} has masked values; fill or remove them")
        try:
            array = np.asarray(value)
        except ValueError:
            raise InvalidInput(f"{name} must be a number or a rectangular array of them") from None
        self.shape, self.count = array.shape, array.size
        self._items = array.reshape(-1)
        self.floats: Floats | None = None
        self.symbols: set[sp.Basic] = set()
        if array.dtype.kind in "fiu":
            # A short float, like any other, means the decimal that it prints as.
            short = array.dtype.kind == "f" and array.dtype.itemsize < 8
            self.floats = (self._items.astype(str) if short else self._items).astype(
                float, copy=False
            )
            if array.size and np.isnan(self.floats.min()):
                raise InvalidInput(f"{name} holds NaN; give numbers")
        else:
            self.symbols = set().union(*(item.free_symbols for item in self.exact()))

    def exact(self) -> list[sp.Expr]:
        return [exact(item, self._name) for item in self._items]

    def exact_at(self, index: int) -> sp.Expr:
        return exact(self._items[index], self._name)

    def shaped(self, results: Any) -> Any:
        """One result for each element, as a scalar or as an array of the argument's shape."""
        if isinstance(results, list):
            array = np.empty(len(results), dtype=object)
            array[:] = results
            results = array
        return results.reshape(self.shape) if self.shape else results.item()


def as_floats(work: Callable[[Arithmetic], Values]) -> Floats:
    """The result in doubles, from mpmath if doubles cannot reach it."""
    try:
        return in_floats(lambda arithmetic: arithmetic.to_float(work(arithmetic)))
    except PrecisionError:
        with np.errstate(all="ignore"):
            return precise(53).to_float(work(precise(53)))


def simulated(model: Lifetime, size: Any, seed: Seed) -> Any:
    if model.free_symbols:
        raise InvalidInput(f"rvs needs numbers, but {listed(model.free_symbols)} has no value")
    shape = () if size is None else tuple(size) if isinstance(size, tuple | list) else (size,)
    if not all(
        isinstance(n, int | np.integer) and not isinstance(n, bool) and n >= 0 for n in shape
    ):
        raise InvalidInput(f"size must be a whole number ≥ 0, or a tuple of them; got {size!r}")
    generator, count = generator_for(seed), math.prod(map(int, shape))
    try:
        if count > _MOST_LIVES:
            raise MemoryError
        with np.errstate(all="ignore"):
            lives = model._simulate(generator, count) if count else np.empty(0)
    except MemoryError:
        raise InvalidInput(
            f"size: {count:,} lives are more than memory holds; simulate them in batches"
        ) from None
    return lives.reshape(shape) if shape else lives.item()


def generator_for(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InvalidInput(
            f"seed must be a whole number ≥ 0 or a generator; got {seed!r}"
        ) from None


def instances(model: Lifetime, count: int) -> Iterator[tuple[Trial, Lifetime]]:
    """The model at those of `count` trial values of its symbols that it accepts."""
    if any(part._ranges for part in model._parts):  # A list takes more than one value.
        return
    for trial in model.domain.trials(count if model.free_symbols else 1):
        try:
            yield trial, model._substituted(trial)
        except (InvalidInput, PrecisionError):
            continue


def with_declared_signs(derive: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    """`derive(model, ...)`, told which symbols without assumptions the model lets be negative."""

    @functools.wraps(derive)
    def declared(model: Lifetime, *arguments: object) -> sp.Expr:
        bare = (x for x in model.free_symbols if x.is_extended_real is None and x.is_Symbol)
        real = {x: sp.Dummy(str(x), real=True) for x in in_order(bare) if model.domain[x][0] < 0}
        found = derive(model._substituted(real), *arguments)
        return substitute(found, {stand_in: x for x, stand_in in real.items()})

    return declared
