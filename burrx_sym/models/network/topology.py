"""How a network's units are joined, read from a user's paths or edges and checked."""

from __future__ import annotations

import functools
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, NamedTuple, TypeVar

from burrx_sym.errors import InvalidInput

T = TypeVar("T")
Name = str | int
Lists = tuple[tuple[Name, ...], ...]
TERMINALS = ("in", "out")


class Blocks(NamedTuple):
    """Either kind of edges as numbered blocks: the unit of each, and those that each leads to."""

    units: Sequence[int]
    after: Mapping[int, Sequence[int]]
    first: Sequence[int]
    last: Sequence[int]


@dataclass(frozen=True)
class Wiring:
    """Either `paths` or `edges`, which are all pairs (from, to) or all links (end, end, unit)."""

    names: tuple[Name, ...]
    paths: Lists = ()
    edges: Lists = ()
    terminals: tuple[Name, ...] = TERMINALS
    directed: bool = False

    @property
    def has_links(self) -> bool:
        return bool(self.edges) and len(self.edges[0]) == 3

    @property
    def arrows(self) -> list[tuple[Name, Name]]:
        """Each way in which an edge can be passed on the way from the input to the output."""
        pairs = [(edge[0], edge[1]) for edge in self.edges]
        pairs += [] if self.directed else [(b, a) for a, b in pairs]
        source, sink = self.terminals
        return [(a, b) for a, b in dict.fromkeys(pairs) if a != sink and b != source]

    @functools.cached_property
    def blocks(self) -> Blocks:
        index, (source, sink) = {name: i for i, name in enumerate(self.names)}, self.terminals
        if self.has_links:
            units = [index[edge[2]] for edge in self.edges]
            starts = [edge[:1] if self.directed else edge[:2] for edge in self.edges]
            ends = [edge[1:2] if self.directed else edge[:2] for edge in self.edges]
        else:
            onward = grouped(self.arrows)
            units, starts = list(index.values()), [(name,) for name in self.names]
            ends = [tuple(onward[name]) for name in self.names]
        leaving = grouped((x, block) for block, places in enumerate(starts) for x in places)
        after = {
            i: [j for x in places for j in leaving[x] if j != i] for i, places in enumerate(ends)
        }
        first = leaving[source] if self.has_links else [index[x] for x in onward[source]]
        return Blocks(units, after, first, [i for i, places in enumerate(ends) if sink in places])


def grouped(pairs: Iterable[tuple[Any, T]]) -> dict[Any, list[T]]:
    """The second members for each first member, and an empty list for anything else."""
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups


def reached(starts: Sequence[T], after: Mapping[T, Sequence[T]], deep: bool = False) -> list[T]:
    """All that can be reached, breadth first or depth first."""
    seen: dict[T, None] = {}
    waiting = deque(starts)
    while waiting:
        if (place := waiting.popleft()) not in seen:
            seen[place] = None
            waiting.extendleft(reversed(after[place])) if deep else waiting.extend(after[place])
    return list(seen)


def quoted(names: Iterable[Any]) -> str:
    texts = [f"{name!r:.40}" for name in names]
    return ", ".join(texts if len(texts) <= 12 else [*texts[:10], f"… ({len(texts)} in all)"])


def wired(names: Iterable[Any], paths: Any, edges: Any, terminals: Any, directed: Any) -> Wiring:
    known = tuple(_name(name, "units") for name in names)
    if len(set(map(str, known))) < len(known):
        raise InvalidInput(f"units has two names that read alike among {quoted(known)}; rename one")
    if (paths is None) == (edges is None):
        raise InvalidInput("give either paths= or edges=, to say how the units are joined")
    if paths is not None:
        if terminals is not None or directed is not None:
            raise InvalidInput("terminals and directed go with edges=; leave them out with paths=")
        lists = _lists(paths, "paths", "[['a', 'c'], ['b', 'd']]")
        _check_units(known, [name for path in lists for name in path], "paths")
        return Wiring(known, paths=tuple(tuple(dict.fromkeys(path)) for path in lists))
    lists = _lists(edges, "edges", "[('in', 'a'), ('a', 'out')]")
    if {len(edge) for edge in lists} not in ({2}, {3}):
        raise InvalidInput(
            "edges must be all pairs (from, to) of units and terminals, or all links "
            "(junction, junction, unit)"
        )
    if directed not in (None, True, False):
        raise InvalidInput(f"directed must be True or False; got {directed!r:.60}")
    directed = len(lists[0]) == 2 if directed is None else bool(directed)
    wiring = Wiring(known, (), lists, _terminals(terminals, known, lists, directed), directed)
    _check_edges(wiring)
    _check_ways(wiring)
    return wiring


def _name(name: Any, argument: str) -> Name:
    if isinstance(name, bool) or not isinstance(name, str | Integral) or name == "":
        raise InvalidInput(f"{argument}: a name must be a text or a whole number; got {name!r:.60}")
    return str(name) if isinstance(name, str) else int(name)


def _lists(given: Any, argument: str, example: str) -> Lists:
    def items(value: Any) -> list[Any]:
        ordered = argument == "paths" or value is given or not isinstance(value, set | frozenset)
        if isinstance(value, str | Mapping) or not isinstance(value, Iterable) or not ordered:
            raise InvalidInput(f"{argument} must be a list such as {example}; got {value!r:.60}")
        return sorted(value, key=repr) if isinstance(value, set | frozenset) else list(value)

    lists = tuple(tuple(_name(x, argument) for x in items(each)) for each in items(given))
    if not lists:
        raise InvalidInput(f"{argument} is empty, so the network has no path; give at least one")
    if not all(lists):
        raise InvalidInput(f"{argument} has an entry that names no unit; fill it or remove it")
    return lists


def _terminals(given: Any, names: Sequence[Name], edges: Lists, directed: bool) -> tuple[Name, ...]:
    starts, ends = ({edge[side] for edge in edges} - set(names) for side in (0, 1))
    if given is None:  # Arrows show their own terminals, unless a name is misspelt.
        evident = (
            directed and len(edges[0]) == 2 and len(starts) == len(ends) == len(starts - ends) == 1
        )
        given = (*starts, *ends) if evident else TERMINALS
    if not isinstance(given, tuple | list) or len(given) != 2 or given[0] == given[1]:
        raise InvalidInput(f"terminals must be two different names; got {given!r:.60}")
    terminals = tuple(_name(name, "terminals") for name in given)
    for name in terminals:
        if name in names:
            raise InvalidInput(f"terminals: {name!r} is also a unit; rename one of them")
        if name not in starts | ends:
            raise InvalidInput(
                f"edges do not touch the terminal {name!r}; say which two of "
                f"{quoted(sorted(starts | ends, key=str)) or 'the names'} are the input and the "
                "output with terminals=, or add edges to it"
            )
    return terminals


def _check_units(names: Sequence[Name], used: Sequence[Name], argument: str) -> None:
    known, met = set(names), dict.fromkeys(used)
    if unknown := [name for name in met if name not in known]:
        raise InvalidInput(
            f"{argument}: no unit is named {quoted(unknown)}; units has {quoted(names)}"
        )
    if unused := [name for name in names if name not in met]:
        raise InvalidInput(f"{argument} leave out {quoted(unused)}; join or remove each such unit")


def _check_edges(wiring: Wiring) -> None:
    places = [place for edge in wiring.edges for place in edge[:2]]
    if loop := next((edge for edge in wiring.edges if edge[0] == edge[1]), None):
        raise InvalidInput(f"edges: {loop} joins {loop[0]!r} to itself; remove it")
    if not wiring.has_links:
        _check_units(wiring.names, [x for x in places if x not in wiring.terminals], "edges")
        if wiring.terminals in wiring.arrows:
            raise InvalidInput(
                f"edges join {quoted(wiring.terminals)} directly, so the network cannot fail; put "
                "a unit between them"
            )
    elif both := [name for name in wiring.names if name in places]:
        raise InvalidInput(
            f"edges: {quoted(both)} would be both a junction and a unit; a link is "
            "(junction, junction, unit), and junctions need names of their own"
        )
    else:
        _check_units(wiring.names, [edge[2] for edge in wiring.edges], "edges")


def _check_ways(wiring: Wiring) -> None:
    """A loose end is far more often a misspelt name or a reversed arrow than what was meant."""
    source, sink = wiring.terminals
    onward = set(reached([source], grouped(wiring.arrows)))
    hint = ", and the direction of each arrow" if wiring.directed else ""
    if sink not in onward:
        raise InvalidInput(f"edges give no path from {source!r} to {sink!r}; check the names{hint}")
    between = onward.intersection(reached([sink], grouped((b, a) for a, b in wiring.arrows)))
    degrees = Counter(place for edge in wiring.edges for place in edge[:2])
    loose = [
        x for x, n in degrees.items() if x not in wiring.terminals and (n < 2 or x not in between)
    ]
    if loose:
        raise InvalidInput(
            f"edges: no path from {source!r} to {sink!r} passes {quoted(loose)}; remove each such "
            f"loose end, or check the names{hint}"
        )
