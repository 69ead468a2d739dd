"""Likelihood-ratio intervals: where the best likelihood has fallen by a set amount."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError
from burrx_sym.inference.fitting.boundary import restricted
from burrx_sym.inference.fitting.derivatives import Jet
from burrx_sym.inference.fitting.newton import Climb, climb

_FAR, _EDGE, _STEPS = 1e3, 650, 600
Function = Callable[[Floats], Jet]
#: Takes a value and a point to start from; gives the best likelihood at that value, and where.
Profile = Callable[[float, Floats], tuple[float, Floats]]


def holding(objective: Function, index: int) -> Profile:
    """The profile in one coordinate."""

    def profile(value: float, start: Floats) -> tuple[float, Floats]:
        free = np.arange(len(start)) != index
        x = np.where(free, start, value)
        if not free.any():
            return objective(x).value, x
        found = climb(restricted(objective, x, free), x[free], _STEPS)
        x[free] = found.x
        return found.jet.value, x

    return profile


def constrained(objective: Function, gap: Callable[[float, Floats], Jet], spread: float) -> Profile:
    """The profile over the points at which `gap(value, x)` is 0, by the method of multipliers.

    `spread` is the standard error of the gap.
    """

    def profile(value: float, x: Floats) -> tuple[float, Floats]:
        multiplier, stiffness = 0.0, 50 / spread**2

        def penalised(x: Floats) -> Jet:
            miss = gap(value, x)
            pull = multiplier + stiffness * miss.value
            cost = miss.through((multiplier + pull) * miss.value / 2, pull, stiffness)
            return objective(x).plus(cost, -1).or_undefined()

        for turn in range(30):
            found = climb(penalised, x, _STEPS)
            x, miss = found.x, gap(value, found.x).value
            # A climb that runs into the end of a range ends level, and may yet meet the constraint.
            hopeful = found.ending == "maximum" or (found.ending == "level" and turn < 8)
            if not hopeful or abs(miss) < 1e-6 * spread:
                return found.jet.value, x
            multiplier += stiffness * miss
            stiffness *= 2
        raise PrecisionError("the profile likelihood does not settle")

    return profile


@np.errstate(all="ignore")
def limit(
    profile: Profile, top: Climb, start: Floats, centre: float, error: float, z: float
) -> float:
    """Where the profile has fallen by z²/2, on the side of `error`; infinite if it never does.

    It is followed outwards from `centre`. `start` is the top, moved off any end that it lies on.
    """
    from scipy.optimize import brentq

    x, known = start, {centre: -z}

    def excess(value: float) -> float:
        """The root of the deviance, less z. It is nearly linear, so few steps find its zero."""
        nonlocal x
        if value not in known:
            height, moved = profile(value, x)
            known[value] = min(np.sqrt(2 * max(top.jet.value - height, 0)), _FAR) - z
            x = np.where(np.isinf(top.x), start, moved) if known[value] < 0.1 else x
        return known[value]

    inner, step = centre, np.copysign(min(1.05 * z * abs(error), 1), error)
    while abs(inner) < _EDGE:
        outer = inner + step
        if excess(outer) < 0:
            if abs(step) > 3 and abs(known[outer] - known[inner]) < 1e-4:  # It has levelled off.
                break
            inner, step = outer, np.clip(1.5 * step, -40, 40)
        elif known[outer] == _FAR - z and abs(step) > 1e-3 * min(abs(error), 1):
            del known[outer]  # The step was too long to follow.
            step /= 4
        else:
            return float(brentq(excess, inner, outer, xtol=1e-8 * min(abs(error), 1)))
    return float(np.copysign(np.inf, error))
