"""How time grows at ten times the units, the data and the digits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from benchmarks.measuring import duration, seconds
from benchmarks.numerics import branches
from burrx_sym import BurrX, KOutOfN, Series, Standby, Weibull, fit


def _unlike(count: int, run: int) -> list[Weibull]:
    return [Weibull(1 + run / 10 + i / count, scale=1 + 10 * i / count) for i in range(count)]


def _fitting(count: int) -> Callable[[int], Any]:
    sample = BurrX(2.5).rvs(count, seed=1)
    return lambda _: fit(BurrX, sample)


def _unit(run: int) -> BurrX:
    return BurrX(f"1.7{run}")


CASES: list[tuple[str, int, Callable[[int], Callable[[int], Any]]]] = [
    ("MTTF of unlike units in series", 100, lambda n: lambda i: Series(*_unlike(n, i)).mttf()),
    (
        "MTTF of half out of n unlike units",
        100,
        lambda n: lambda i: KOutOfN(n // 2, *_unlike(n, i)).mttf(),
    ),
    (
        "MTTF of half out of n like units",
        100,
        lambda n: lambda i: KOutOfN(n // 2, _unit(i), copies=n).mttf(),
    ),
    ("Burr X fit, by number of values", 10**5, _fitting),
    (
        "MTTF of two branches, by digits",
        30,
        lambda n: lambda i: branches(_unit(i), _unit(i)).mttf(digits=n),
    ),
    (
        "`sf` of a cold pair, by digits",
        30,
        lambda n: lambda i: Standby(_unit(i), _unit(i)).sf(1, digits=n),
    ),
]


def growth() -> Iterator[list[str]]:
    for name, size, work in CASES:
        small, large = seconds(work(size), work(10 * size), runs=3)
        yield [name, f"{size:,}", duration(small), duration(large), f"{large / small:.1f}×"]
