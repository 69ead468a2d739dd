"""Newton's method for a maximum, which says so when there is none."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.inference.fitting.derivatives import Jet

Ending = Literal["maximum", "rising", "level", "unfinished", "undefined"]

#: A coordinate is mostly a logarithm, and beyond this its value is too large for a double.
EDGE = 700
#: Curvatures at which a peak is surely a spike on one time, and at which doubles lose sight of it.
_SPIKE, _UNRESOLVED = 1e14, 1e16


class Climb(NamedTuple):
    """Where a search ended: at a maximum, rising without bound, on a ridge, midway or nowhere.

    `heading` is the direction in which it was last moving, or along which the ridge lies.
    """

    ending: Ending
    x: Floats
    jet: Jet
    heading: Floats

    @property
    def spread(self) -> Floats:
        """The inverse of minus the Hessian, with 0 for any coordinate held at an infinite end."""
        free, spread = np.ix_(*[np.isfinite(self.x)] * 2), np.zeros_like(self.jet.hessian)
        spread[free] = np.linalg.inv(-self.jet.hessian[free])
        return spread


def climb(function: Callable[[Floats], Jet], x: Floats, steps: int = 600) -> Climb:
    """A point is a maximum only if Newton's step vanishes there and every direction curves down.

    A small gradient would not do: it is small too where a likelihood creeps up towards infinity.
    """
    jet, trail = function(x), []
    if not np.isfinite(jet.value):
        return Climb("undefined", x, jet, 0 * x)
    reach, struggles, last_curvature = 2.0, 0, np.nan
    for _ in range(steps):
        trail.append((jet.value, x))
        step, curvature, flattest = _newton(jet)
        length, noise = np.abs(step).max(), 1e-13 * (1 + abs(jet.value))
        # Beside a level ridge that bends there is a slight curvature, but it does not persist.
        curved = curvature > 1e-4 or abs(curvature - last_curvature) < 0.01 * curvature
        last_curvature = curvature if length < 1e-3 else np.nan
        if curved and length < 1e-6 and step @ jet.gradient < 1e-9 + noise:
            return _summit(function, x, jet, step)
        stalled = len(trail) > 12 and jet.value - trail[-12][0] < 1e3 * noise
        lost = np.abs(x).max() > EDGE or np.abs(jet.hessian).max() > _UNRESOLVED * (
            1 + abs(jet.value)
        )
        if stalled or lost or struggles > 3:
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
    else:
        return Climb("unfinished", x, jet, x - trail[len(trail) // 3][1])
    return _stopped(x, jet, trail, flattest)


def confirmed(function: Callable[[Floats], Jet], found: Climb, start: Floats) -> Climb:
    """`found`, unless its Hessian differs right beside it, or the values do not fall as it says.

    Far out along a ridge, rounding in the derivatives can look like a maximum.
    """
    if found.ending != "maximum" or np.isinf(found.x).any():
        return found
    spread, reach = found.spread, 0.03 + 1e-5 * abs(found.jet.value) ** 0.5
    steps = reach * spread / np.sqrt(np.diag(spread))[:, None]
    ridge = found._replace(ending="level", heading=found.x - start)
    if not np.isfinite(steps).all():
        return ridge
    beside = function(found.x + 1e-6 * steps.sum(axis=0))
    if not np.abs(np.linalg.eigvals(np.nan_to_num(-spread @ beside.hessian)) - 1).max() < 0.1:
        return ridge
    for step in steps:
        falls = [found.jet.value - function(found.x + side * step).value for side in (1, -1)]
        if not (min(falls) > 0 and sum(falls) > reach**2 / 2):
            return ridge
    return found


def is_near_peak(jet: Jet) -> bool:
    """Whether every direction curves down, to a top that is less than a step away."""
    if not np.isfinite(jet.value):
        return False
    step, curvature, _ = _newton(jet)
    return bool(curvature > 0 and np.abs(step).max() < 0.5)


def _stopped(x: Floats, jet: Jet, trail: list[tuple[float, Floats]], flattest: Floats) -> Climb:
    """What it means that a search can go no further, short of a maximum."""
    value, earlier = trail[max(0, len(trail) - 12)]
    moved = x - trail[len(trail) // 3][1]
    if np.abs(jet.hessian).max() > _SPIKE:
        return Climb("rising", x, jet, x - trail[0][1] if np.abs(moved).max() < 4 else moved)
    if jet.value - value > 1e-3:
        return Climb("rising", x, jet, x - earlier)
    if np.abs(moved).max() > 4:
        return Climb("level", x, jet, moved)
    return Climb("level", x, jet, 1e-3 * flattest)


def _summit(function: Callable[[Floats], Jet], x: Floats, jet: Jet, step: Floats) -> Climb:
    """Take the last of Newton's steps. A very short one does not change the Hessian."""
    if np.abs(step).max() > 3e-8 and np.isfinite((nearer := function(x + step)).value):
        x, jet, step = x + step, nearer, _newton(nearer)[0]
    top = Jet(jet.value + step @ jet.gradient / 2, 0 * step, jet.hessian)
    return Climb("maximum", x + step, top, step)


def _newton(jet: Jet) -> tuple[Floats, float, Floats]:
    """The step, with upward curvature turned down; the least curvature; and the way that has it.

    That curvature is relative, and 0 if it is upward or too slight to believe.
    """
    scale = np.sqrt(np.maximum(np.abs(np.diag(jet.hessian)), 1e-8))
    curvatures, axes = np.linalg.eigh(-jet.hessian / np.outer(scale, scale))
    slopes = axes.T @ (jet.gradient / scale)
    step = axes @ (slopes / np.maximum(np.abs(curvatures), 1e-12)) / scale
    flattest = axes[:, 0] / scale
    curved = curvatures[0] > 1e-10 and np.abs(flattest).max() < 3e3 * np.sqrt(curvatures[0])
    return step, curvatures[0] if curved else 0, flattest / np.abs(flattest).max()
