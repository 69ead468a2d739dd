"""Timing, counting correct digits, and the rows that the benchmarks print."""

from __future__ import annotations

import math
import statistics
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import mpmath


class Row(NamedTuple):
    work: str
    beside: str
    ours: str
    theirs: str
    ratio: str
    digits: str


def seconds(*works: Callable[[int], Any], runs: int = 7, warm: bool = True) -> list[float]:
    """The median CPU time of each work, run in turn.

    A work is given the number of the run. It uses that to vary its input, so that no result can
    come from a cache.
    """
    times: list[list[float]] = [[] for _ in works]
    for run in range(0 if warm else 1, runs + 1):
        for work, taken in zip(works, times, strict=True):
            start = time.process_time()
            work(run)
            taken += [time.process_time() - start] if run else []
    return [statistics.median(taken) for taken in times]


def correct_digits(values: Iterable[Any], truths: Iterable[Any], most: int = 16) -> int:
    """The fewest correct digits among `values`."""
    with mpmath.workdps(most + 20):
        errors = [abs(mpmath.mpf(x) / truth - 1) for x, truth in zip(values, truths, strict=True)]
    if any(mpmath.isnan(error) or error >= 1 for error in errors):
        return 0
    return min(most, math.floor(-mpmath.log10(max(*errors, mpmath.mpf(10) ** -(most + 1)))))


def duration(time: float) -> str:
    return f"{time:.3g} s" if time >= 1 else f"{1000 * time:.3g} ms"


def race(work: str, beside: str, times: list[float], digits: tuple[int, int] | None = None) -> Row:
    ours, theirs = times
    ratio = f"{theirs / ours:.1f}× faster" if theirs >= ours else f"{ours / theirs:.1f}× slower"
    correct = "{} against {}".format(*digits) if digits else ""
    return Row(work, beside, duration(ours), duration(theirs), ratio, correct)


def markdown(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    names = list(header)
    lines = [names, ["---"] * len(names), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
