"""Likelihood-ratio intervals: where the best likelihood has fallen by a set amount."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError
from burrx_sym.inference.fitting.derivatives import Jet
from burrx_sym.inference.fitting.newton import Climb, climb

_FAR, _EDGE = 1e3, 650
Function = Callable[[Floats], Jet]
#: Takes a value and a point to start from; gives the best likelihood at that value, and where.
Profile = Callable[[float, Floats], tuple[float, Floats]]


def holding(objective: Function, index: int) -> Profile:
    """The profile in one coordinate."""

    def profile(value: float, start: Floats) -> tuple[float, Floats]:
        free = np.delete(np.arange(len(start)), index)

        def others(x: Floats) -> Jet:
            jet = objective(np.insert(x, index, value))
            return Jet(jet.value, jet.gradient[free], jet.hessian[np.ix_(free, free)])

        if not len(free):
            return others(start[free]).value, start
        found = climb(others, start[free])
        return found.jet.value, np.insert(found.x, index, value)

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

        for _ in range(30):
            found = climb(penalised, x)
            x, miss = found.x, gap(value, found.x).value
            if found.ending != "maximum" or abs(miss) < 1e-6 * spread:
                return found.jet.value, x
            multiplier += stiffness * miss
            stiffness *= 2
        raise PrecisionError("the profile likelihood does not settle")

    return profile


@np.errstate(all="ignore")
def limits(profile: Profile, top: Climb, centre: float, error: float, z: float) -> list[float]:
    """Where the profile has fallen by z²/2, below and above `centre`; infinite if it never does."""
    return [_limit(profile, top, centre, side * error, z) for side in (-1, 1)]


def _limit(profile: Profile, top: Climb, centre: float, error: float, z: float) -> float:
    """Follow the profile outwards in the direction of `error`, then close in on the limit."""
    from scipy.optimize import brentq

    x, known = top.x, {centre: -z}

    def excess(value: float) -> float:
        """The root of the deviance, less z. It is nearly linear, so few steps find its zero."""
        nonlocal x
        if value not in known:
            height, moved = profile(value, x)
            known[value] = min(np.sqrt(2 * max(top.jet.value - height, 0)), _FAR) - z
            x = moved if known[value] < 0.1 else x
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
