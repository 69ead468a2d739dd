"""The probabilities of a decision diagram's events, as sums of positive terms alone.

That the system has failed, or that a unit is critical, is an event with nodes of its own. So no
probability is the difference of two others, and each keeps its digits in both tails.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Index, Values
from burrx_sym.models.network.decision_diagram import YES, Diagram, Nodes, Row, but_not
from burrx_sym.models.state import State

_CELLS_AT_ONCE = 1 << 21


class Sweep:
    """Nodes grouped by level, so that each level is one operation on arrays."""

    def __init__(self, rows: Sequence[Row], order: Sequence[int]) -> None:
        self.order = order
        self.level, self.failed, self.works = np.array(rows, dtype=np.int64).T
        self.layers = _split(self.level, len(order))

    def chances(self, states: Sequence[State], arithmetic: Arithmetic) -> Values:
        """A row for each node: the probability that it leads to YES."""
        table = _zeros(len(self.level), states, arithmetic)
        table[YES] = arithmetic.full(1, 1)
        for unit, nodes in zip(reversed(self.order), reversed(self.layers), strict=True):
            failed, works = table[self.failed[nodes]], table[self.works[nodes]]
            table[nodes] = failed * states[unit].cdf[None, :] + works * states[unit].sf[None, :]
        return table

    def in_parts(
        self,
        work: Callable[[Sequence[State]], list[Values]],
        states: Sequence[State],
        arithmetic: Arithmetic,
    ) -> list[Values]:
        """`work` on few enough times at once that its tables stay small."""
        count = max(len(part) for state in states for part in state.parts)
        whole = [State(*(arithmetic.spread(x, count) for x in state.parts)) for state in states]
        step = max(1, _CELLS_AT_ONCE // len(self.level))
        parts = [work([x.take(slice(i, i + step)) for x in whole]) for i in range(0, count, step)]
        return [arithmetic.join(results) for results in zip(*parts, strict=True)]

    def of(
        self, events: Sequence[int], states: Sequence[State], arithmetic: Arithmetic
    ) -> list[Values]:
        """The probability of each event."""

        def work(part: Sequence[State]) -> list[Values]:
            table = self.chances(part, arithmetic)[np.array(events)]
            return [table[row] for row in range(len(events))]

        return self.in_parts(work, states, arithmetic)


def _split(levels: Index, count: int) -> list[Index]:
    """The positions that hold each level below `count`."""
    order = np.argsort(levels, kind="stable")
    return np.split(order, np.searchsorted(levels[order], np.arange(1, count + 1)))[:-1]


def _zeros(rows: int, states: Sequence[State], arithmetic: Arithmetic) -> Values:
    count = len(states[0].sf)
    return arithmetic.spread(arithmetic.full(1, 0), rows * count).reshape(rows, count)


@functools.lru_cache(maxsize=32)
def _outcomes(diagram: Diagram) -> tuple[Sweep, list[int]]:
    nodes = Nodes(diagram.rows)
    failure = nodes.operation(but_not)(YES, diagram.root)
    return Sweep(nodes.rows, diagram.order), [failure, diagram.root]


def system_state(diagram: Diagram, states: Sequence[State], arithmetic: Arithmetic) -> State:
    """The system fails now if some unit fails now and is critical: f = Σ f_i·P(i is critical)."""
    sweep, events = _outcomes(diagram)
    cdf, sf = sweep.of(events, states, arithmetic)
    if states[0].pdf is None:
        return State(cdf, sf)
    chances = critical(diagram, states, arithmetic)
    return State(cdf, sf, sum(x.pdf * chance for x, chance in zip(states, chances, strict=True)))


@functools.lru_cache(maxsize=32)
def _gaps(diagram: Diagram) -> tuple[Sweep, Sweep, Index]:
    """For each node, the event that the system works if its unit does and not otherwise."""
    nodes = Nodes(diagram.rows)
    gap = nodes.operation(but_not)
    gaps = np.array([gap(works, failed) for _, failed, works in diagram.rows])
    return Sweep(diagram.rows, diagram.order), Sweep(nodes.rows, diagram.order), gaps


def critical(diagram: Diagram, states: Sequence[State], arithmetic: Arithmetic) -> list[Values]:
    """For each unit, the probability that the system's state depends on it."""
    own, extended, gaps = _gaps(diagram)

    def work(part: Sequence[State]) -> list[Values]:
        decisive, count = extended.chances(part, arithmetic), len(part[0].sf)
        visited, results = _zeros(len(gaps), part, arithmetic), {}
        visited[diagram.root] = arithmetic.full(1, 1)
        for unit, nodes in zip(diagram.order, own.layers, strict=True):
            if not len(nodes):
                results[unit] = arithmetic.full(count, 0)
                continue
            here = visited[nodes]
            results[unit] = (here * decisive[gaps[nodes]]).sum(axis=0)
            for children, chance in ((own.failed, part[unit].cdf), (own.works, part[unit].sf)):
                targets, which = np.unique(children[nodes], return_inverse=True)
                cells = (which[:, None] * count + np.arange(count)).reshape(-1)
                flow = (here * chance[None, :]).reshape(-1)
                sums = arithmetic.sum_by(flow, cells, len(targets) * count)
                visited[targets] = visited[targets] + sums.reshape(-1, count)
        return [results[unit] for unit in range(len(part))]

    return extended.in_parts(work, states, arithmetic)
