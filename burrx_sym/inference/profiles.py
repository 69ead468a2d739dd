"""Likelihood-ratio intervals: where the best likelihood has fallen by a set amount."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from burrx_sym.calculus.wide import Floats
from burrx_sym.errors import PrecisionError
from burrx_sym.inference.climbing import Climb, climb
from burrx_sym.inference.jets import Jet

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
            total = objective(x).plus(cost, -1)
            return total if np.isfinite(total.hessian).all() else total._replace(value=-np.inf)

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
    from scipy.optimize import brentq

    def limit(side: int) -> float:
        inner, x, step = centre, top.x, min(z * error, 2) / 2

        def excess(value: float) -> float:
            return max(profile(value, x)[0] - top.jet.value + z * z / 2, -1e6)

        while abs(inner - centre) < 600 + 100 * error:
            value, moved = profile(inner + side * step, x)
            if value - top.jet.value + z * z / 2 < 0:
                if value == -np.inf and step > 1e-3 * error:  # The step was too long to follow.
                    step /= 4
                    continue
                return float(brentq(excess, inner, inner + side * step, xtol=1e-10 * error))
            inner, x, step = inner + side * step, moved, step * 1.5
            if abs(inner) > 650:
                break
        return side * np.inf

    return [limit(-1), limit(1)]
