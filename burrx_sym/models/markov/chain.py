"""A chain as a graph with rates, and its discovery from the moves that each state allows."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import sympy as sp

from burrx_sym.errors import InvalidInput

#: Probabilities at a time take dense products of matrices of this order.
MOST_STATES = 600

Moves = Callable[[Any], Iterable[tuple[Hashable, sp.Expr]]]
#: For each state, the rate to each other state, in any kind of number.
Rows = list[dict[int, Any]]


@dataclass(frozen=True, eq=False)
class Chain:
    """States are numbered in order of their distance from the start, which is state 0."""

    states: list[Any]
    rows: Rows
    failed: frozenset[int]

    @functools.cached_property
    def rates(self) -> list[sp.Expr]:
        """The distinct rates."""
        return list(dict.fromkeys(rate for row in self.rows for rate in row.values()))

    def in_numbers(self, numbers: Iterable[Any]) -> Rows:
        """The rows, with `numbers` in the place of `rates`."""
        number = dict(zip(self.rates, numbers, strict=True))
        return [{j: number[rate] for j, rate in row.items()} for row in self.rows]

    @functools.cached_property
    def working(self) -> list[int]:
        return [i for i in range(len(self.rows)) if i not in self.failed]

    @functools.cached_property
    def depth(self) -> int:
        """The most moves that it takes to reach a state from the start."""
        distance = {0: 0}
        for i, row in enumerate(self.rows):
            for j in row:
                distance.setdefault(j, distance[i] + 1)
        return max(distance.values())

    @functools.cached_property
    def closed_classes(self) -> list[list[int]]:
        """The sets of states in which the chain ends up moving for ever."""
        from scipy.sparse import coo_array, csgraph

        edges = [(i, j) for i, row in enumerate(self.rows) for j in (i, *row)]
        graph = coo_array(([1] * len(edges), tuple(zip(*edges, strict=True))))
        labels = csgraph.connected_components(graph, connection="strong")[1].tolist()
        leaky = {labels[i] for i, j in edges if labels[i] != labels[j]}
        classes = defaultdict(list)
        for i, label in enumerate(labels):
            if label not in leaky:
                classes[label].append(i)
        return list(classes.values())


def explored(start: Hashable, moves: Moves, fails: Callable[[Any], bool], advice: str) -> Chain:
    """The chain on the states that can be reached. `advice` says how to make it smaller."""
    states, numbers = [start], {start: 0}
    rows: Rows = []
    for i, state in enumerate(states):
        rates = defaultdict(list)
        for target, rate in moves(state):
            if rate == 0:
                continue
            if target not in numbers:
                numbers[target] = len(states)
                states.append(target)
            if len(states) > MOST_STATES:
                raise InvalidInput(f"the chain has more than {MOST_STATES} states; {advice}")
            rates[numbers[target]].append(rate)
        rows.append({j: sp.Add(*parts) for j, parts in rates.items() if j != i})
    return Chain(states, rows, frozenset(i for i, state in enumerate(states) if fails(state)))


_FAILURE = object()


def until_failure(
    start: Hashable, moves: Moves, fails: Callable[[Any], bool], advice: str
) -> Chain:
    """As `explored`, with all the failed states made one, which is never left."""

    def stopping(state: Any) -> Iterable[tuple[Hashable, sp.Expr]]:
        for target, rate in () if state is _FAILURE else moves(state):
            yield _FAILURE if fails(target) else target, rate

    return explored(start, stopping, lambda state: state is _FAILURE, advice)
