"""A decision diagram's minimal path or cut sets, held without listing them (Rauzy, 1993).

They form a zero-suppressed diagram: a node leads to the sets without its unit and to those with
it. NO is no set at all, and YES the empty set alone.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator

from burrx_sym.models.network.decision_diagram import (
    NO,
    YES,
    Diagram,
    Nodes,
    Steps,
    either,
    unwound,
)


@functools.lru_cache(maxsize=16)
def minimal_sets(diagram: Diagram, cuts: bool) -> Diagram:
    sets = Nodes()

    def node(level: int, without: int, within: int) -> int:
        return without if within == NO else sets.stored(level, without, within)

    @unwound
    def less(a: int, b: int) -> Steps:
        if a in (NO, b) or b == NO:
            return NO if a == b else a
        level = min(sets.rows[a][0], sets.rows[b][0])
        ours, theirs = (sets.rows[x][1:] if sets.rows[x][0] == level else (x, NO) for x in (a, b))
        return node(level, (yield ours[0], theirs[0]), (yield ours[1], theirs[1]))

    found = [YES, NO] if cuts else [NO, YES]
    for level, failed, works in diagram.rows[len(found) :]:
        without, within = (found[x] for x in ((works, failed) if cuts else (failed, works)))
        found.append(node(level, without, less(within, without)))
    return Diagram(sets.rows, found[diagram.root], diagram.order)


def members(sets: Diagram) -> Iterator[list[int]]:
    """The units of each set."""
    waiting: list[tuple[int, list[int]]] = [(sets.root, [])]
    while waiting:
        number, units = waiting.pop()
        if number == YES:
            yield units
        elif number != NO:
            level, without, within = sets.rows[number]
            waiting += [(without, units), (within, [*units, sets.order[level]])]


@functools.lru_cache(maxsize=16)
def rests_of_cuts(diagram: Diagram) -> list[Diagram]:
    """For each unit, the event that all the others in one of its minimal cut sets have failed."""
    cuts, nodes = minimal_sets(diagram, True), Nodes()
    union = nodes.operation(either)

    @unwound
    def failed(number: int, own: int | None) -> Steps:
        """Of the cuts at a node, or of those among them that hold the unit at level `own`."""
        level, without, within = cuts.rows[number]
        if own is None and number in (NO, YES):
            return number
        if own is not None and level >= own:
            return (yield within, None) if level == own else NO
        regardless = yield without, own
        return nodes.node(level, union(regardless, (yield within, own)), regardless)

    roots = {unit: failed(cuts.root, level) for level, unit in enumerate(diagram.order)}
    return [Diagram(nodes.rows, roots[unit], diagram.order) for unit in range(len(roots))]
