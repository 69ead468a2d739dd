"""The sets of a system's units, once for each class of sets that it pays equally to improve.

Two sets are in one class if improving them alike gives one reliability, as it does under any
symmetry that takes units to like units. The polynomials are compared at seeded points modulo a
prime (Schwartz, 1980), where unlike ones of degree n agree with a chance below (n/2³¹)⁴.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from burrx_sym.analysis.structure.paths_and_cuts import diagram_of_units
from burrx_sym.analysis.structure.units import named_units
from burrx_sym.errors import InvalidInput
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.network.decision_diagram import Diagram

_PRIME, _POINTS, _MOST_TRIED = 2**31 - 1, 4, 100_000


class SetClass(NamedTuple):
    """The first set of a class, as places among the named units, and how many sets it has."""

    places: tuple[int, ...]
    size: int


def set_classes(system: Lifetime, largest: int) -> list[SetClass]:
    """The classes of sets of 1 to `largest` units, the smallest sets first."""
    units, diagram = list(named_units(system).values()), diagram_of_units(system)
    generator = np.random.default_rng(1993)
    twins = _twins(units, diagram, generator.integers(_PRIME, size=(len(units), _POINTS)))
    choices = list(itertools.islice(_choices(twins, largest), 1, _MOST_TRIED + 2))
    if len(choices) > _MOST_TRIED:
        raise InvalidInput(f"the system has more than {_MOST_TRIED:,} sets of units to compare")
    choices.sort(key=lambda choice: (len(choice.places), choice.places))
    chosen = np.zeros((len(units), len(choices), 1), dtype=bool)
    for column, choice in enumerate(choices):
        chosen[list(choice.places), column] = True
    values = {unit: generator.integers(_PRIME, size=(2, _POINTS)) for unit in dict.fromkeys(units)}
    marks = _values(
        diagram,
        [np.where(x, values[y][0], values[y][1]) for x, y in zip(chosen, units, strict=True)],
    )
    classes: dict[tuple[int, ...], SetClass] = {}
    for choice, mark in zip(choices, marks.tolist(), strict=True):
        first = classes.get(key := (len(choice.places), *mark), choice._replace(size=0))
        classes[key] = first._replace(size=first.size + choice.size)
    return list(classes.values())


def _values(diagram: Diagram, chances: Sequence[np.ndarray]) -> np.ndarray:
    zero = 0 * chances[0]
    return diagram.folded(zero, zero + 1, lambda i, a, b: (a + (b - a) * chances[i]) % _PRIME)


def _twins(units: Sequence[Lifetime], diagram: Diagram, point: np.ndarray) -> list[list[int]]:
    """The groups of like units of which any two may change places."""
    whole, groups = _values(diagram, list(point)), list[list[int]]()

    def may_swap(i: int, j: int) -> bool:
        swapped = list(point)
        swapped[i], swapped[j] = point[j], point[i]
        return bool(np.all(_values(diagram, swapped) == whole))

    for place, unit in enumerate(units):
        own = next((x for x in groups if units[x[0]] == unit and may_swap(x[0], place)), None)
        groups.append([place]) if own is None else own.append(place)
    return groups


def _choices(groups: Sequence[list[int]], most: int) -> Iterator[SetClass]:
    """The empty set, and then each way of taking the first few units of some groups."""
    yield SetClass((), 1)
    for start, group in enumerate(groups if most else ()):
        for count in range(1, min(len(group), most) + 1):
            for places, size in _choices(groups[start + 1 :], most - count):
                whole = tuple(sorted([*group[:count], *places]))
                yield SetClass(whole, size * math.comb(len(group), count))
