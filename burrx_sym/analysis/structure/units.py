"""A system as a tree of named parts.

The units of a Network have its names. Those of Series, Parallel and KOutOfN are numbered from 1,
and nesting adds a dot: "2.1" is the first unit of the second part. Any other lifetime is one unit.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping
from typing import Any

from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.network.decision_diagram import Diagram, at_least
from burrx_sym.models.network.network import Network
from burrx_sym.models.network.topology import Name
from burrx_sym.models.systems.k_out_of_n import Series, _System

_MOST_UNITS = 100_000
_at_least = functools.lru_cache(maxsize=32)(at_least)


def is_system(model: Lifetime) -> bool:
    return isinstance(model, _System | Network)


def as_system(model: Any) -> Lifetime:
    """A single unit is a system whose unit is "1"."""
    return model if is_system(lifetime(model, "system")) else Series(model)


def joined(prefix: Name | None, name: Name) -> Name:
    return name if prefix is None else f"{prefix}.{name}"


def parts_of(system: Any, prefix: Name | None = None) -> list[tuple[Name, Lifetime, bool]]:
    """Each part's name, its lifetime, and whether it is a system of further units."""
    if isinstance(system, Network):
        pairs = zip(system._form.names, system._units, strict=True)
        return [(joined(prefix, name), unit, False) for name, unit in pairs]
    if not (system._total.is_Integer and system._needed.is_Integer):
        raise InvalidInput(
            f"system: its units cannot be named while k or copies is a symbol, as in "
            f"{system!r:.60}; use .subs first"
        )
    _check_count(system._total)
    return [(joined(prefix, str(i)), x, is_system(x)) for i, x in enumerate(system._each, 1)]


def diagram_of_parts(system: Any) -> Diagram:
    """When the system works, in terms of its parts."""
    if isinstance(system, Network):
        return system._diagram
    return _at_least(int(system._needed), int(system._total))


def named_units(system: Lifetime) -> dict[Name, Lifetime]:
    """The units of a system, by the names that cut sets, importance, options and diagrams use.

    >>> from burrx_sym import Exponential, Parallel
    >>> list(named_units(Series(Exponential(rate=1), Parallel(Exponential(rate=2), copies=2))))
    ['1', '2.1', '2.2']
    """

    def within(model: Lifetime, prefix: Name | None) -> Iterator[tuple[Name, Lifetime]]:
        for name, part, nested in parts_of(model, prefix):
            yield from within(part, name) if nested else [(name, part)]

    system = as_system(system)
    _check_count(unit_count(system))
    return dict(within(system, None))


@functools.lru_cache(maxsize=256)
def unit_count(system: Lifetime) -> int:
    return sum(unit_count(part) if nested else 1 for _, part, nested in parts_of(system))


def _check_count(count: int) -> None:
    if count > _MOST_UNITS:
        raise NoSolution(
            f"the system has {int(count):,} units or more, and at most {_MOST_UNITS:,} are named; "
            "make a group of them a single unit of a Network"
        )


def replaced(
    system: Lifetime, units: Mapping[Name, Lifetime], prefix: Name | None = None
) -> Lifetime:
    """The system with other lifetimes for the named units."""
    old = parts_of(system, prefix)
    new = [replaced(x, units, name) if nested else units.get(name, x) for name, x, nested in old]
    if new == [part for _, part, _ in old]:
        return system
    return system._rebuilt(new, [1, *system._numbers[1:]])
