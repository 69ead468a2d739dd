"""The states of a system's parts, and the failures and repairs that lead from one to another.

Like parts side by side form a pool, whose state is only how many of them are in each state.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sympy as sp

#: Pairs of a state and the number of parts in it, in order.
Pool = tuple[tuple[Any, int], ...]
Pools = tuple[Pool, ...]


class Move(NamedTuple):
    """The rate of a repair is that with a crew for every failed unit."""

    state: Any
    rate: sp.Expr
    is_repair: bool


class Block(ABC):
    """Blocks that are equal behave alike."""

    @property
    @abstractmethod
    def new(self) -> Any:
        """The state in which no unit has failed."""

    @abstractmethod
    def works(self, state: Any) -> bool: ...

    @abstractmethod
    def failures(self, state: Any) -> int:
        """How many units want a crew."""

    @abstractmethod
    def moves(self, state: Any, running: bool) -> Iterator[Move]:
        """Unless it is `running`, it waits as a spare."""


@dataclass(frozen=True)
class Unit(Block):
    """Its state is whether it has failed. `dormant` is its failure rate while it waits."""

    rate: sp.Expr
    repair: sp.Expr
    dormant: sp.Expr = sp.S.Zero

    @property
    def new(self) -> bool:
        return False

    def works(self, state: bool) -> bool:
        return not state

    def failures(self, state: bool) -> int:
        return state and self.repair != 0

    def moves(self, state: bool, running: bool) -> Iterator[Move]:
        yield Move(
            not state, self.repair if state else self.rate if running else self.dormant, state
        )


@dataclass(frozen=True)
class _Pooled(Block):
    groups: tuple[tuple[Block, int], ...]

    def _new_pools(self) -> Pools:
        return tuple(((block.new, count),) for block, count in self.groups)

    def _members(self, pools: Pools) -> Iterator[tuple[int, Block, Any, int]]:
        for index, ((block, _), pool) in enumerate(zip(self.groups, pools, strict=True)):
            for state, count in pool:
                yield index, block, state, count

    def _failures(self, pools: Pools) -> int:
        return sum(n * block.failures(state) for _, block, state, n in self._members(pools))


@dataclass(frozen=True)
class Structure(_Pooled):
    """Parts that all run. `rule` tells from the number working in each group whether it works.

    `kind` stands for the rule when structures are compared.
    """

    kind: Any
    rule: Callable[[Sequence[int]], bool] = field(compare=False)

    @property
    def new(self) -> Pools:
        return self._new_pools()

    def works(self, state: Pools) -> bool:
        counts = [0] * len(self.groups)
        for index, block, own, count in self._members(state):
            counts[index] += count * block.works(own)
        return self.rule(counts)

    def failures(self, state: Pools) -> int:
        return self._failures(state)

    def moves(self, state: Pools, running: bool) -> Iterator[Move]:
        for index, block, own, count in self._members(state):
            for after, rate, is_repair in block.moves(own, running):
                yield Move(_changed(state, index, own, after), count * rate, is_repair)


@dataclass(frozen=True)
class Spared(_Pooled):
    """The first part that works is the one that runs.

    Its state is whether a change has failed, and the pools. After a failed change it is down until
    one of its parts comes back from repair.
    """

    switch: sp.Expr

    @property
    def new(self) -> tuple[bool, Pools]:
        return False, self._new_pools()

    def _first_working(self, pools: Pools) -> tuple[int, Any] | None:
        return next(
            ((i, own) for i, block, own, _ in self._members(pools) if block.works(own)), None
        )

    def works(self, state: tuple[bool, Pools]) -> bool:
        return not state[0] and self._first_working(state[1]) is not None

    def failures(self, state: tuple[bool, Pools]) -> int:
        return self._failures(state[1])

    def moves(self, state: tuple[bool, Pools], running: bool) -> Iterator[Move]:
        stuck, pools = state
        active = self._first_working(pools) if running and not stuck else None
        for index, block, own, count in self._members(pools):
            at_work = int((index, own) == active)
            for runs, number in ((True, at_work), (False, count - at_work)):
                for after, rate, is_repair in block.moves(own, runs) if number else ():
                    changed, rate = _changed(pools, index, own, after), number * rate
                    if runs and not block.works(after) and self._first_working(changed):
                        yield Move((False, changed), rate * self.switch, False)
                        yield Move((True, changed), rate * (1 - self.switch), False)
                    else:
                        restored = block.works(after) and not block.works(own)
                        yield Move((stuck and not restored, changed), rate, is_repair)


def _changed(pools: Pools, index: int, before: Any, after: Any) -> Pools:
    counts = Counter(dict(pools[index]))
    counts[before] -= 1
    counts[after] += 1
    return (*pools[:index], tuple(sorted((+counts).items())), *pools[index + 1 :])
