"""Maxima at an end of a range that the model includes, such as -1 for a transmuted family.

The coordinate of an unknown that is held at an end is infinite, and its derivatives are 0.
"""

from __future__ import annotations

import functools
from collections.abc import Callable

import numpy as np
import sympy as sp

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import BurrxError
from burrx_sym.inference.fitting.derivatives import Jet
from burrx_sym.inference.fitting.newton import EDGE, Climb, climb, confirmed
from burrx_sym.inference.fitting.objective import Surface
from burrx_sym.models.lifetime import Lifetime

#: A change of the log-likelihood that is well above rounding, and too small to matter.
_SLIGHT = 1e-3


def climb_to_ends(objective: Surface, x: Floats, steps: int) -> Climb:
    """As `climb`, but an included end from which every way in leads down is a maximum too."""
    found = climb(objective, x, steps)
    if found.ending in ("maximum", "undefined"):
        return found
    x = at_ends(objective, found.x)
    if np.isfinite(x).all() or (held := _climb_free(objective, x, steps)).ending != "maximum":
        return found
    inside = (_inwards(objective, held.x, int(i)) for i in np.flatnonzero(np.isinf(x)))
    return held if all(objective(near).value < held.jet.value for near in inside) else found


def at_ends(objective: Surface, x: Floats) -> Floats:
    """`x`, with each unknown moved to an included end at which the likelihood is no lower."""
    height = functools.cache(lambda point: objective(np.array(point)).value)
    for index, unknown in enumerate(objective.unknowns):
        for side, end in ((-np.inf, unknown.lower), (np.inf, unknown.upper)):
            moved = np.where(np.arange(len(x)) == index, side, x)
            if (
                end.is_finite
                and all(_includes(part.model, unknown.symbol, end) for part in objective.parts)
                and height(tuple(moved)) > height(tuple(x)) - 1e-9
            ):
                x = moved
                break
    return x


@functools.lru_cache(maxsize=256)
def _includes(model: Lifetime, symbol: sp.Symbol, end: sp.Expr) -> bool:
    try:
        model._substituted({symbol: end})
    except BurrxError:
        return False
    return True


def restricted(function: Callable[[Floats], Jet], x: Floats, free: np.ndarray) -> Callable:
    """`function` of the `free` coordinates alone, with the others as in `x`."""

    def of_free(own: Floats) -> Jet:
        point = x.copy()
        point[free] = own
        jet = function(point)
        return Jet(jet.value, jet.gradient[free], jet.hessian[np.ix_(free, free)])

    return of_free


def _climb_free(function: Callable[[Floats], Jet], x: Floats, steps: int) -> Climb:
    """A climb in the finite coordinates."""
    free, x = np.isfinite(x), x.copy()
    if not free.any():
        return Climb("maximum", x, function(x), np.zeros(len(x)))
    rest = restricted(function, x, free)
    found = confirmed(rest, climb(rest, x[free], steps), x[free])
    x[free], axes = found.x, np.eye(len(x))[:, free]
    jet = Jet(found.jet.value, axes @ found.jet.gradient, axes @ found.jet.hessian @ axes.T)
    return Climb(found.ending, x, jet, axes @ found.heading)


def just_inside(objective: Surface, x: Floats) -> Floats:
    """`x` moved off its ends, to where a search can tell which way to go."""
    for index in np.flatnonzero(np.isinf(x)):
        x = _inwards(objective, x, int(index))
    return x


@np.errstate(all="ignore")
def _inwards(objective: Surface, x: Floats, index: int) -> Floats:
    """`x` with one coordinate moved from its end until the likelihood has changed slightly."""
    height, x = objective(x).value, x.copy()
    same, changed = np.copysign(EDGE, x[index]), -np.copysign(EDGE, x[index])
    while abs(same - changed) > 0.5:
        x[index] = (same + changed) / 2
        if abs(objective(x).value - height) < _SLIGHT:
            same = x[index]
        else:
            changed = x[index]
    x[index] = changed
    return x
