"""The decision diagram of a network, built unit by unit without listing its paths.

All that the units decided so far mean to the rest is how they join the undecided blocks next to
them, the frontier. Histories that join those alike share a node. Sets of blocks are bit masks.
"""

from __future__ import annotations

import functools
from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np

from burrx_sym.models.network.decision_diagram import NO, YES, Diagram, Plan, Step, searched
from burrx_sym.models.network.topology import Blocks, Wiring, reached

#: The blocks that the input feeds, those that feed the output, and the new arrows from each block.
_Frontier = tuple[int, int, tuple[tuple[int, int], ...]]


@functools.lru_cache(maxsize=64)
def diagram_of(wiring: Wiring) -> Diagram:
    """The size of a diagram depends on the order of its units, so a few orders are tried."""
    given = range(len(wiring.names))
    if wiring.paths:
        paths = [[wiring.names.index(name) for name in path] for path in wiring.paths]
        by_place = [path[i] for i in range(max(map(len, paths))) for path in paths if i < len(path)]
        orders = _distinct([given, [unit for path in paths for unit in path], by_place])
        return searched(Plan(order, *_by_paths(paths, order)) for order in orders)
    blocks = wiring.blocks
    walks = [reached(blocks.first, blocks.after, deep) for deep in (False, True)]
    orders = _distinct([*([*(blocks.units[x] for x in walk), *given] for walk in walks), given])
    return searched(
        Plan(order, *_by_frontier(blocks, order), _widths(blocks, order)) for order in orders
    )


def _distinct(orders: Iterable[Iterable[int]]) -> Iterator[tuple[int, ...]]:
    return iter(dict.fromkeys(tuple(dict.fromkeys(order)) for order in orders))


def _mask(members: Iterable[int]) -> int:
    return sum(1 << member for member in set(members))


def _by_paths(paths: Sequence[Sequence[int]], order: Sequence[int]) -> tuple[Hashable, Step]:
    """The state is what each unbroken path still needs."""

    def step(level: int, needs: frozenset[int], works: bool) -> Hashable:
        bit = 1 << order[level]
        left = frozenset(need & ~bit for need in needs if works or not need & bit)
        return YES if 0 in left else left or NO

    return frozenset(map(_mask, paths)), step


def _by_frontier(blocks: Blocks, order: Sequence[int]) -> tuple[Hashable, Step]:
    after = [_mask(blocks.after[block]) for block in range(len(blocks.units))]
    before: list[list[int]] = [[] for _ in after]
    own: dict[int, list[int]] = {unit: [] for unit in order}
    for block, unit in enumerate(blocks.units):
        own[unit].append(block)
        for other in blocks.after[block]:
            before[other].append(block)
    undecided = [(1 << len(after)) - 1]
    for unit in order:
        undecided.append(undecided[-1] & ~_mask(own[unit]))

    def step(level: int, state: _Frontier, works: bool) -> Hashable:
        fed, feeding, arrows = state[0], state[1], dict(state[2])
        for block in own[order[level]] if works else ():
            # A working block is a wire: whatever leads to it leads wherever it does.
            onward = after[block] | arrows.get(block, 0)
            sources = [*before[block], *(x for x, ends in arrows.items() if ends >> block & 1)]
            if (fed & feeding) >> block & 1:
                return YES
            if fed >> block & 1:
                fed |= onward & undecided[level]
            elif feeding >> block & 1:
                feeding |= _mask(sources) & undecided[level]
            else:
                arrows.update({x: arrows.get(x, 0) | onward for x in sources})
        left = undecided[level + 1]
        if not (fed & left and feeding & left):
            return NO
        useful = (
            (x, ends & left & ~(fed | after[x] | 1 << x))
            for x, ends in arrows.items()
            if (left & ~feeding) >> x & 1
        )
        return fed & left, feeding & left, tuple(sorted(pair for pair in useful if pair[1]))

    return (_mask(blocks.first), _mask(blocks.last), ()), step


def _widths(blocks: Blocks, order: Sequence[int]) -> list[int]:
    """At each level, the number of undecided blocks next to a decided one."""
    levels = {unit: level for level, unit in enumerate(order)}
    own = [levels[unit] for unit in blocks.units]
    met = own.copy()
    for block, others in blocks.after.items():
        for other in others:
            met[block], met[other] = min(met[block], own[other]), min(met[other], own[block])
    changes = np.bincount(met, minlength=len(order)) - np.bincount(own, minlength=len(order))
    return [0, *np.cumsum(changes).tolist()]
