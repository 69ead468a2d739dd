"""Times spent in states, by the elimination of Grassmann, Taksar and Heyman (1985).

A pivot is the sum of the rates out of a state, never a difference, so each result has full relative
accuracy however stiff the chain is. The same code runs on decimals and on rational functions.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from burrx_sym.models.markov.chain import Chain, Rows

_OUTSIDE = -1


class Elimination:
    """The chain until it leaves `inside`. Every state has the further way out `discount`."""

    def __init__(self, rows: Rows, inside: Sequence[int], discount: Any = 0) -> None:
        self._inside = inside
        self._out: dict[int, dict[int, Any]] = {i: {_OUTSIDE: discount} for i in inside}
        for i, out in self._out.items():
            for j, rate in rows[i].items():
                _add(out, j if j in self._out else _OUTSIDE, rate)
        self._shares: dict[int, dict[int, Any]] = {}
        self.pivots: dict[int, Any] = {}
        for position, k in reversed(list(enumerate(inside))):
            self._remove(k, inside[:position])

    def _remove(self, k: int, rest: Sequence[int]) -> None:
        """Send each move into state `k` straight on to where it would lead."""
        onward = self._out[k]
        pivot = self.pivots[k] = sum(onward.values())
        self._shares[k] = {i: self._out[i].pop(k) / pivot for i in rest if k in self._out[i]}
        for i, share in self._shares[k].items():
            out = self._out[i]
            for j, rate in onward.items():
                if j != i:
                    out[j] = out[j] + share * rate if j in out else share * rate

    def stays(self, entries: dict[int, Any]) -> dict[int, Any]:
        """The mean time spent in each state, when `entries` weights those that it starts in."""
        flows = dict(entries)
        for k in reversed(self._inside):
            for j, rate in self._out[k].items() if k in flows else ():
                _add(flows, j, flows[k] * rate / self.pivots[k])
        times: dict[int, Any] = {}
        for k in self._inside:
            through = sum(times[i] * share for i, share in self._shares[k].items())
            times[k] = flows.get(k, 0) / self.pivots[k] + through
        return times


def _add(totals: dict[int, Any], key: int, amount: Any) -> None:
    totals[key] = totals[key] + amount if key in totals else amount


def whole_moment(chain: Chain, rows: Rows, r: int) -> Any:
    """E[T^r] = r!·α·N^r·1, where N holds the mean times in the working states."""
    elimination, weights = Elimination(rows, chain.working), {0: 1}
    for _ in range(r):
        weights = elimination.stays(weights)
    return sum(weights.values()) * math.factorial(r)


def long_run(chain: Chain, rows: Rows) -> tuple[Any, Any]:
    """The limits of the probabilities of being failed, and of working."""
    classes, sides = chain.closed_classes, [0, 0]
    for states, chance in zip(classes, _chances(rows, classes), strict=True):
        first, *others = states  # Times are relative to that in the first, between returns to it.
        times = {first: 1, **Elimination(rows, others).stays(rows[first])}
        total = sum(times.values())
        for side, failed in enumerate((True, False)):
            part = sum(time for i, time in times.items() if (i in chain.failed) == failed)
            sides[side] += chance * part / total if others else chance * part
    return sides[0], sides[1]


def _chances(rows: Rows, classes: list[list[int]]) -> list[Any]:
    """The probability of ending in each of the closed classes."""
    if len(classes) == 1:
        return [1]
    passing = sorted(set(range(len(rows))).difference(*classes))
    times = Elimination(rows, passing).stays({0: 1})
    return [
        sum(times[i] * rate for i in passing for j, rate in rows[i].items() if j in states)
        for states in map(set, classes)
    ]
