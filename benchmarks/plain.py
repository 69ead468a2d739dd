"""The same mathematics in plain mpmath: the truth for counting digits, and a baseline for speed."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

from mpmath import mp

DESIGNS = list(itertools.product(range(3), range(4)))[1:]
LEVELS = ("0.1", "0.5", "0.9")


def sf(x: Any, shape: Any, rate: Any = 1) -> Any:
    return 1 - (1 - mp.exp(-rate * mp.mpf(x) ** 2)) ** shape


def pdf(x: Any, shape: Any, rate: Any = 1) -> Any:
    decay = mp.exp(-rate * mp.mpf(x) ** 2)
    return 2 * shape * rate * x * decay * (1 - decay) ** (shape - 1)


def cold_sf(x: Any, shape: Any, rate: Any = 1, panels: int = 1) -> Any:
    size = sf(x / 2, shape, rate) ** 2  # quad's tolerance is absolute.
    ends = mp.linspace(0, x, panels + 1)
    later = mp.quad(lambda y: pdf(y, shape, rate) * sf(x - y, shape, rate) / size, ends)
    return sf(x, shape, rate) + size * later


def branches(better: Any, usual: Any, design: Sequence[int]) -> Any:
    """Branches of 2 and 3 units, of which `design` says how many are the better kind."""
    first, second = (better**k * usual ** (n - k) for k, n in zip(design, (2, 3), strict=True))
    return first + second - first * second


def cold_table(shape: Any) -> dict[tuple[Any, ...], Any]:
    """Table 2 of Migdadi and Al-Batah (2014), by `findroot` over `quad`."""
    table = {}
    for cold, level in itertools.product(DESIGNS, LEVELS):

        def gap(x: Any, cold: Any = cold, level: str = level) -> Any:
            return branches(cold_sf(x, shape, 3), sf(x, shape, 3), cold) - mp.mpf(level)

        usual = sf(mp.findroot(gap, (0.2, 2), solver="anderson"), shape, 3)
        for design in DESIGNS:

            def miss(
                power: Any, usual: Any = usual, design: Any = design, level: str = level
            ) -> Any:
                return branches(1 - power, usual, design) - mp.mpf(level)

            if miss(0) > 0:
                power = mp.findroot(miss, (0, 1), solver="anderson", maxsteps=200)
                table[cold, level, design] = mp.log(power) / mp.log(1 - usual)
    return table


def mle(times: Sequence[float], failed: Sequence[bool], start: Sequence[float]) -> list[Any]:
    """The Burr X shape and scale at which the hand-derived score vanishes."""

    def score(shape: Any, scale: Any) -> list[Any]:
        by_shape = by_scale = mp.zero
        for time, seen in zip(times, failed, strict=True):
            z = (mp.mpf(time) / scale) ** 2
            base = -mp.expm1(-z)
            slope = -2 * z * (1 - base) / base
            odds = 0 if seen else 1 / (base**-shape - 1)
            by_shape += 1 / shape + mp.log(base) if seen else -odds * mp.log(base)
            by_scale += 2 * z - 2 + (shape - 1) * slope if seen else -odds * shape * slope
        return [by_shape, by_scale]

    return list(mp.findroot(score, tuple(start), tol=1e-32))
