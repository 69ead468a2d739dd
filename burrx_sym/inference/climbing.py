"""Newton's method for a maximum, which says so when there is none."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from burrx_sym.calculus.wide import Floats
from burrx_sym.inference.jets import Jet

Ending = Literal["maximum", "rising", "level", "undefined"]


class Climb(NamedTuple):
    """Where a search ended: at a maximum, still rising, on a level ridge, or nowhere.

    `heading` is the direction in which it was last moving, or along which the ridge lies.
    """

    ending: Ending
    x: Floats
    jet: Jet
    heading: Floats


def climb(function: Callable[[Floats], Jet], x: Floats, steps: int = 600) -> Climb:
    """A point is a maximum only if Newton's step vanishes there and every direction curves down.

    A small gradient would not do: it is small too where a likelihood creeps up towards infinity.
    """
    jet, trail = function(x), []
    if not np.isfinite(jet.value):
        return Climb("undefined", x, jet, 0 * x)
    reach, struggles = 2.0, 0
    for _ in range(steps):
        trail.append((jet.value, x))
        step, curved, flattest = _newton(jet)
        length, noise = np.abs(step).max(), 1e-13 * (1 + abs(jet.value))
        if curved and length < 1e-6 and step @ jet.gradient < 1e-9 + noise:
            return _summit(function, x, jet, step)
        if (
            np.abs(x).max() > 700
            or struggles > 3
            or (len(trail) > 12 and jet.value - trail[-12][0] < 1e3 * noise)
        ):
            break
        step *= min(1, reach / length) if length else 0
        cuts = 0
        while (trial := function(x + step)).value < jet.value - noise and cuts < 12:
            step, cuts = step / 4, cuts + 1
        if trial.value < jet.value - noise:
            break
        struggles = struggles + 1 if cuts > 5 else 0
        reach = min(40, 2 * reach) if not cuts else max(0.5, np.abs(step).max())
        x, jet = x + step, trial
    value, earlier = trail[max(0, len(trail) - 12)]
    if jet.value - value > 1e-3:
        return Climb("rising", x, jet, x - earlier)
    moved = x - trail[len(trail) // 3][1]
    return Climb("level", x, jet, moved if np.abs(moved).max() > 4 else 1e-3 * flattest)


def _summit(function: Callable[[Floats], Jet], x: Floats, jet: Jet, step: Floats) -> Climb:
    """Take the last of Newton's steps. A very short one does not change the Hessian."""
    if np.abs(step).max() > 3e-8 and np.isfinite((nearer := function(x + step)).value):
        x, jet, step = x + step, nearer, _newton(nearer)[0]
    top = Jet(jet.value + step @ jet.gradient / 2, 0 * step, jet.hessian)
    return Climb("maximum", x + step, top, step)


def _newton(jet: Jet) -> tuple[Floats, bool, Floats]:
    """The step, with any upward curvature turned down; whether there was none; the flattest way."""
    scale = np.sqrt(np.maximum(np.abs(np.diag(jet.hessian)), 1e-8))
    curvatures, axes = np.linalg.eigh(-jet.hessian / np.outer(scale, scale))
    slopes = axes.T @ (jet.gradient / scale)
    step = axes @ (slopes / np.maximum(np.abs(curvatures), 1e-12)) / scale
    flattest = axes[:, 0] / scale
    curved = curvatures[0] > 1e-10 and np.abs(flattest).max() < 3e3 * np.sqrt(curvatures[0])
    return step, bool(curved), flattest / np.abs(flattest).max()
