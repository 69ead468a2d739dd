"""A network's edges, laid out in columns from its input to its output.

A wire that passes a column takes a row of its own there, and bends only between columns, so it
never runs through a block. Rows are ordered by the mean height of their neighbours.
"""

from __future__ import annotations

import graphlib
import itertools
from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

from burrx_sym.models.network.topology import Name, Wiring, grouped, reached
from burrx_sym.report.diagrams.nested_layout import SOLID
from burrx_sym.report.diagrams.shapes import BLOCK_HEIGHT, Point, Sketch

_ROW, _LEFT, _RIGHT = BLOCK_HEIGHT + 0.9, -1, 1


class _Link(NamedTuple):
    """The block on an edge, by the edge's place in the list."""

    edge: int


class _Layout:
    """Places in columns, and wires as lists of (place, side)."""

    def __init__(self, columns: dict[Any, int]) -> None:
        self.column = dict(columns)
        self.wires: list[list[tuple[Hashable, int]]] = []

    def join(self, a: Hashable, b: Hashable, entry: int = _LEFT) -> None:
        """From the right of `a` to a side of `b`, doubling back if `b` is no further on."""
        start, end = self.column[a], self.column[b]
        side = _LEFT if end > start else _RIGHT
        passed = range(start + 1, end) if end > start else range(start, end - (entry == _LEFT), -1)
        wire = [(a, _RIGHT)]
        for column in passed:
            self.column[place := (len(self.wires), column)] = column
            wire += [(place, side), (place, -side)]
        self.wires.append([*wire, (b, entry)])

    def rows(self) -> list[list[Hashable]]:
        """The places of each column, from the top."""
        found = grouped((column, place) for place, column in self.column.items())
        columns = [found[column] for column in sorted(found)]
        steps = [(a, b) for wire in self.wires for (a, _), (b, _) in itertools.pairwise(wire)]
        near = grouped(x for a, b in steps if a != b for x in ((a, b), (b, a)))
        height = {x: (i + 0.5) / len(places) for places in columns for i, x in enumerate(places)}
        for side in (_LEFT, _RIGHT) * 4 + (_LEFT,):
            for places in columns[::-side]:
                pull = {}
                for x in places:
                    beside = [y for y in near[x] if (self.column[y] - self.column[x]) * side >= 0]
                    pull[x] = sum(height[y] for y in beside or [x]) / max(1, len(beside))
                places.sort(key=pull.__getitem__)
                height.update({x: (i + 0.5) / len(places) for i, x in enumerate(places)})
        return columns


def _of_arrows(wiring: Wiring) -> _Layout:
    """Each unit comes after all that lead to it, but for arrows that close a loop."""
    source, sink = wiring.terminals
    arrows = wiring.arrows
    try:
        order = list(graphlib.TopologicalSorter(grouped((b, a) for a, b in arrows)).static_order())
    except graphlib.CycleError:
        order = reached([source], grouped(arrows))
    columns: dict[Name, int] = {}
    before = grouped((b, a) for a, b in arrows)
    for place in sorted(order, key=lambda x: x == sink):
        columns[place] = 1 + max((columns.get(x, -1) for x in before[place]), default=-1)
    columns[sink] = 1 + max(column for x, column in columns.items() if x != sink)
    layout = _Layout({x: columns[x] for x in (source, *wiring.names, sink)})
    for a, b in arrows:
        layout.join(a, b)
    return layout


def _of_links(wiring: Wiring) -> tuple[_Layout, list[list[Hashable]], dict[_Link, bool]]:
    """Also the rows, and whether each link is drawn from its first junction to its second.

    A link between neighbours in one column stands upright between them, and has no wires.
    """
    source, sink = wiring.terminals
    near = grouped(x for a, b, _ in wiring.edges for x in ((a, b), (b, a)))
    depth = {source: 0}
    for place in reached([source], near)[1:]:
        depth[place] = 2 + min(depth[x] for x in near[place] if x in depth)
    depth[sink] = 2 + max(column for x, column in depth.items() if x != sink)
    ends = {_Link(i): edge[:2] for i, edge in enumerate(wiring.edges)}
    upright: dict[frozenset[Any], _Link] = {
        frozenset(x): link for link, x in ends.items() if depth[x[0]] == depth[x[1]]
    }
    while True:
        layout, forward = _Layout(depth), {}
        for link, (a, b) in ends.items():
            if link not in upright.values():
                forward[link] = depth[a] <= depth[b]
                a, b = (a, b) if forward[link] else (b, a)
                layout.column[link] = depth[a] + 1
                layout.join(a, link)
                layout.join(link, b, _LEFT if depth[a] < depth[b] else _RIGHT)
        rows = layout.rows()
        beside = {frozenset(x) for places in rows for x in itertools.pairwise(places)}
        if upright.keys() <= beside:
            break
        upright = {pair: link for pair, link in upright.items() if pair in beside}
    for places in rows:
        for i, pair in reversed(list(enumerate(itertools.pairwise(places), 1))):
            if (rung := upright.get(frozenset(pair))) is not None:
                places.insert(i, rung)
                forward[rung] = pair == ends[rung]
    return layout, rows, forward


def network_sketch(wiring: Wiring, block: Callable[[Name], Sketch]) -> Sketch:
    forward: dict[Any, bool] = {}
    if wiring.has_links:
        layout, rows, forward = _of_links(wiring)
        blocks: dict[Any, Sketch] = {x: block(wiring.edges[x.edge][2]) for x in forward}
    else:
        layout = _of_arrows(wiring)
        rows, blocks = layout.rows(), {name: block(name) for name in wiring.names}
    span = _ROW * (max(map(len, rows)) - 1)
    gap = max(2.4, span / 4) if not wiring.has_links else max(1.2, span / 5)
    sketch = Sketch(-gap, span / 2 + BLOCK_HEIGHT / 2, span / 2 + BLOCK_HEIGHT / 2)
    centres: dict[Hashable, Point] = {}
    halves = {}
    for places in rows:
        half = max((blocks[x].width / 2 for x in places if x in blocks), default=0)
        sketch.width += gap + 2 * half + gap * (places is rows[-1] or len(centres) == 1) * 0.6
        for i, place in enumerate(places):
            y = span * (0.5 - i / (len(places) - 1)) if len(places) > 1 else 0
            centres[place], halves[place] = (sketch.width - half, y), half
    for wire in layout.wires:
        ports = [(centres[x][0] + side * halves[x], centres[x][1], side) for x, side in wire]
        _add_wire(sketch, [centres[wire[0][0]], centres[wire[-1][0]]], ports, gap)
    for places in rows:
        for i, place in enumerate(places):
            x, y = centres[place]
            if place in blocks:
                sketch.place(blocks[place], x - blocks[place].width / 2, y)
                way = (blocks[place].width / 2, 0.0)
                if place not in layout.column:
                    sketch.add("wire", centres[places[i - 1]], centres[places[i + 1]])
                    way = (0.0, -BLOCK_HEIGHT / 2)
                if wiring.directed or not wiring.has_links:
                    dx, dy = way if forward.get(place, True) else (-way[0], -way[1])
                    sketch.add("arrow", (x - dx, y - dy), (x - 2 * dx, y - 2 * dy), colours=SOLID)
            elif not isinstance(place, tuple):
                sketch.add("dot", (x, y), size=0.2, colours=SOLID)
    return sketch


def _add_wire(
    sketch: Sketch, ends: Sequence[Point], ports: Sequence[tuple[float, float, int]], gap: float
) -> None:
    """Straight through each column, and curved from one to the next."""
    straight = [ends[0], *((x, y) for x, y, _ in ports), ends[1]]
    for a, b in zip(straight[::2], straight[1::2], strict=True):
        sketch.add("wire", a, b)
    for (x, y, side), (u, v, other) in zip(ports[::2], ports[1::2], strict=True):
        reach = 0.7 * (abs(u - x) or gap)
        sketch.add("curve", (x, y), (x + side * reach, y), (u + other * reach, v), (u, v))
