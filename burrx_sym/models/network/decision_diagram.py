"""Reduced ordered binary decision diagrams (Bryant, 1986), for which units a system needs.

A node asks about the unit at its level, and leads to one node if that unit has failed and to
another if it works. Nodes are numbered so that each comes after those that it leads to.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Generator, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from burrx_sym.errors import NoSolution

T = TypeVar("T")
#: A level, the node for "failed" and the node for "works".
Row = tuple[int, int, int]
#: A recursive function that yields the arguments of its own calls, and is sent their results.
Steps = Generator[tuple[Any, ...], int, int]
#: What is left to decide once the unit at a level has failed, or works; or NO or YES.
Step = Callable[[int, Any, bool], Hashable]

NO, YES = 0, 1
MOST_STEPS = 600_000
_ENDS = ((sys.maxsize, NO, NO), (sys.maxsize, YES, YES))


def unwound(steps: Callable[..., Steps], most: int = MOST_STEPS) -> Callable[..., int]:
    """The function that `steps` defines, memoised and free of Python's limit on recursion."""
    known: dict[tuple[Any, ...], int] = {}

    def call(*key: Any) -> int:
        value: Any = known.get(key)
        stack = [(key, steps(*key))] if value is None else []
        while stack:
            try:
                key = stack[-1][1].send(value)
            except StopIteration as finished:
                value = known[stack.pop()[0]] = finished.value
                continue
            if (value := known.get(key)) is None:
                if len(known) > most:
                    raise too_large()
                stack.append((key, steps(*key)))
        return value

    return call


def too_large() -> NoSolution:
    return NoSolution(
        f"the system's decision diagram takes more than {MOST_STEPS:,} steps to build; make each "
        "part that meets the rest at only two points a single unit of a Network"
    )


class Nodes:
    """A growing store in which equal nodes are one node."""

    def __init__(self, rows: Sequence[Row] = _ENDS) -> None:
        self.rows = list(rows)
        self._numbers = {row: number for number, row in enumerate(rows)}

    def stored(self, *row: Any) -> int:
        number = self._numbers.setdefault(row, len(self.rows))
        if number == len(self.rows):
            self.rows.append(row)
        return number

    def node(self, level: int, failed: int, works: int) -> int:
        return failed if failed == works else self.stored(level, failed, works)

    def operation(self, evident: Callable[[int, int], int | None]) -> Callable[[int, int], int]:
        """An operation on two events, given the cases in which its result is evident."""

        def steps(a: int, b: int) -> Steps:
            if (result := evident(a, b)) is not None:
                return result
            level = min(self.rows[a][0], self.rows[b][0])
            first, second = (
                self.rows[x][1:] if self.rows[x][0] == level else (x, x) for x in (a, b)
            )
            return self.node(level, (yield first[0], second[0]), (yield first[1], second[1]))

        return unwound(steps)


def but_not(a: int, b: int) -> int | None:
    return NO if a in (NO, b) or b == YES else a if b == NO else None


def either(a: int, b: int) -> int | None:
    return a if a in (YES, b) or b == NO else b if a == NO or b == YES else None


@dataclass(frozen=True, eq=False)
class Diagram:
    """When a system works. `order` gives the index of the unit at each level."""

    rows: Sequence[Row]
    root: int
    order: Sequence[int]

    def folded(self, no: T, yes: T, combine: Callable[[int, T, T], T]) -> T:
        """The root's value, where a node's is `combine(unit, value if failed, value if works)`."""
        needed = {self.root: self.root}  # For each node, the last that needs its value.
        for number in range(self.root, YES, -1):
            for child in self.rows[number][1:] if number in needed else ():
                needed.setdefault(child, number)
        values = {NO: no, YES: yes}
        for number in sorted(needed.keys() - {NO, YES}):
            level, *children = self.rows[number]
            values[number] = combine(self.order[level], *(values[x] for x in children))
            for child in {x for x in children if needed[x] == number}:
                del values[child]
        return values[self.root]


class Plan(NamedTuple):
    """A way to build a diagram. `widths` may say how many blocks each level's states must track."""

    order: Sequence[int]
    start: Hashable
    step: Step
    widths: Sequence[int] = ()


def searched(plans: Iterable[Plan]) -> Diagram:
    """The diagram by whichever plan proves quick."""
    plans = list(plans)
    for most in (MOST_STEPS // 256, MOST_STEPS // 32, MOST_STEPS // 4):
        for plan in plans:
            try:
                return _built(plan, most)
            except NoSolution:
                continue
    raise too_large()


def _built(plan: Plan, most: int) -> Diagram:
    """Down through the levels to find their states, and then up to number the nodes."""
    levels: list[dict[Hashable, tuple[Hashable, Hashable]]] = []
    states, count = [plan.start], 0
    while states := [state for state in states if not isinstance(state, int)]:
        level, count = len(levels), count + len(states)
        # A later level that is at least as wide will have about as many states, or more.
        ahead = (
            sum(x >= plan.widths[level] for x in plan.widths[level + 1 :])
            if len(states) > 64
            else 0
        )
        if count > most or len(states) * ahead > 3 * most:
            raise too_large()
        levels.append({x: (plan.step(level, x, False), plan.step(level, x, True)) for x in states})
        states = list(dict.fromkeys(x for pair in levels[-1].values() for x in pair))
    nodes, numbers = Nodes(), dict[Hashable, int]()
    for level, moves in reversed(list(enumerate(levels))):
        later = numbers | {NO: NO, YES: YES}
        numbers = {x: nodes.node(level, later[a], later[b]) for x, (a, b) in moves.items()}
    return Diagram(nodes.rows, numbers[plan.start], plan.order)


def at_least(needed: int, total: int) -> Diagram:
    """The diagram of `needed` out of `total`."""
    if needed * (total - needed + 1) > MOST_STEPS:
        raise too_large()
    nodes, lacking = Nodes(), {0: YES}
    for level in reversed(range(total)):
        counts = range(max(1, needed - level), min(needed, total - level) + 1)
        lacking = {0: YES} | {
            j: nodes.node(level, lacking.get(j, NO), lacking[j - 1]) for j in counts
        }
    return Diagram(nodes.rows, lacking[needed], range(total))
