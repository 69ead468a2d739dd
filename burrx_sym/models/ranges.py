"""`over=`: units that are told apart by an index, of which there may be any number."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import sympy as sp

from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import Scalar, as_typed
from burrx_sym.calculus.algebra.sums import Limits
from burrx_sym.errors import InvalidInput
from burrx_sym.models.formulas import ALL_TIMES
from burrx_sym.models.parameters import real, t

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

#: `(index, first, last)` for all the units, or a list with one of those for each unit.
Over: TypeAlias = Sequence[Scalar] | Sequence[Sequence[Scalar]] | None

_MOST_UNITS = 100_000


def ranges_from(over: Any, count: int) -> list[Limits]:
    """The range of each of `count` units."""
    sequence = list | tuple | sp.Tuple
    nested = isinstance(over, sequence) and len(over) > 0 and isinstance(over[0], sequence)
    given = list(over) if nested else [over] * count
    if len(given) != count:
        raise InvalidInput(f"over has {len(given)} ranges for {count} units")
    if not all(isinstance(x, sequence) and len(x) == 3 for x in given):
        raise InvalidInput(f"over must be (index, first, last), as in (i, 1, m); got {over!r:.60}")
    return [_checked(*x) for x in given]


def _checked(index: Any, first: Any, last: Any) -> Limits:
    if not isinstance(index, sp.Symbol) or index.name == t.name:
        raise InvalidInput(f"over must start with a symbol for the index, such as i; got {index!r}")
    limits = Limits(index, real(first, "over"), real(last, "over"))
    shown = f"{as_typed(limits.first)} to {as_typed(limits.last)}"
    if any(end.is_integer is False or end.is_negative or end.has(index) for end in limits[1:]):
        raise InvalidInput(f"over must run between whole numbers, 0 or more; got {shown}")
    if limits.length.is_negative:
        raise InvalidInput(f"over runs backwards, from {shown}")
    if (limits.length - _MOST_UNITS).is_positive:
        raise InvalidInput(f"over may give {_MOST_UNITS:,} units at most; got {shown}")
    return limits


def are_open(ranges: Sequence[Limits]) -> bool:
    """Whether an end is still a symbol."""
    return any(end.free_symbols for end in ends_of(ranges))


def indices_of(ranges: Sequence[Limits]) -> tuple[sp.Symbol, ...]:
    """What a structure keeps as its form. The ends are the last of its numbers."""
    return tuple(limits.variable for limits in ranges)


def ends_of(ranges: Sequence[Limits]) -> list[sp.Expr]:
    return [end for limits in ranges for end in limits[1:]]


def ranges_in(form: Sequence[sp.Symbol] | None, numbers: Sequence[sp.Expr]) -> list[Limits]:
    """The ranges of a structure with that form and those numbers."""
    ends = numbers[len(numbers) - 2 * len(form or ()) :]
    return [Limits(*x) for x in zip(form or (), ends[::2], ends[1::2], strict=True)]


def each_index(ranges: Sequence[Limits]) -> Iterator[tuple[int, dict[sp.Symbol, sp.Expr]]]:
    """For closed ranges, the place of each one with every value of its index."""
    if not any(limits.length for limits in ranges):
        raise InvalidInput("over is empty, so there is no unit")
    for place, (index, first, last) in enumerate(ranges):
        yield from ((place, {index: sp.Integer(k)}) for k in range(first, last + 1))


def as_argument(ranges: Sequence[Limits]) -> Any:
    """As a user would write them."""
    written = [sp.Tuple(*limits) for limits in ranges]
    return written if len(set(written)) > 1 else written[0]


def enclosing(support: Range, ranges: Sequence[Limits]) -> Range:
    """`support`, with an end that differs from unit to unit moved as far out as it can be."""
    indices = indices_of(ranges)
    lower, upper = (
        far if x.has(*indices) else x for x, far in zip(support, ALL_TIMES, strict=True)
    )
    return lower, upper


def refuse_open_size(model: Lifetime, purpose: str) -> None:
    if any(part._ranges for part in model._parts):
        raise InvalidInput(f"{purpose} needs the number of units; give it with .subs first")
