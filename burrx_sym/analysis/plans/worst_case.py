"""The largest value of a smooth function over a box, which need not be at a corner."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from burrx_sym.errors import InvalidInput

Point = dict[str, Any]

_GRID = {1: 65, 2: 13, 3: 7}  # points on each axis, by the number of axes
_PEAKS_CLIMBED = 4


def highest(height: Callable[[Point], float], ranges: Mapping[str, tuple[Any, Any]]) -> Point:
    """Where `height` is greatest: the best of a grid, and of climbs from the grid's peaks.

    This is a numerical search. It can miss only a peak narrower than the grid, which is even in
    the logarithm for a positive range. The ends of a range are tried, and returned, exactly.
    """
    from scipy.ndimage import maximum_filter
    from scipy.optimize import minimize

    if not ranges:
        return {}
    if len(ranges) not in _GRID:
        raise InvalidInput(f"at most {max(_GRID)} shapes can have ranges; got {', '.join(ranges)}")

    def point(place: Any) -> Point:
        return {name: _along(*ranges[name], x) for name, x in zip(ranges, place, strict=True)}

    axis = np.linspace(0, 1, _GRID[len(ranges)])
    places = np.array(list(itertools.product(axis, repeat=len(ranges))))
    heights = np.array([height(point(place)) for place in places])
    around = maximum_filter(heights.reshape((len(axis),) * len(ranges)), 3, mode="nearest")
    order = np.argsort(-heights, kind="stable")
    best, top = places[order[0]], heights[order[0]]
    for start in [i for i in order if heights[i] == around.flat[i]][:_PEAKS_CLIMBED]:
        climb = minimize(
            lambda place: -height(point(place)),
            places[start],
            method="L-BFGS-B",
            jac="3-point",
            bounds=[(0, 1)] * len(ranges),
            options={"ftol": 1e-15, "gtol": 1e-9},
        )
        if -climb.fun > top:
            best, top = climb.x, -climb.fun
    return point(best)


def _along(low: Any, high: Any, part: float) -> Any:
    if part <= 0 or part >= 1:
        return low if part <= 0 else high
    low, high = float(low), float(high)
    return float(low * (high / low) ** part if low > 0 else low + (high - low) * part)
