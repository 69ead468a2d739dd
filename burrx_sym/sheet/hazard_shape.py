"""The shape of a hazard: proved where its slope has a plain sign, and otherwise read off values."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, bounded
from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t

_SHAPES: dict[tuple[int, ...], str] = {
    (): "constant",
    (1,): "increasing",
    (-1,): "decreasing",
    (-1, 1): "bathtub",
    (1, -1): "upside-down",
}
#: The life is followed from where this share has failed to where this share is left.
FIRST_FAILED, LAST_LEFT = 1e-12, 1e-30
_NOISE = 1e-9  # a change in ln h below this is not a rise or a fall


class Shape(NamedTuple):
    """A shape's name, and about where the hazard turns."""

    name: str
    turns: tuple[float, ...] = ()


def proved_shape(model: Lifetime) -> str | None:
    """The shape for all values of the symbols, if the hazard's slope shows its sign."""
    hazard = model.hazard(t)
    if hazard.has(sp.Piecewise, sp.Integral, sp.Sum):
        return None

    def by_slope() -> str | None:
        slope = derivative(hazard, t)
        moves = () if slope == 0 else (1,) if slope.is_positive else None
        return _SHAPES.get((-1,) if slope.is_negative else moves)  # type: ignore[arg-type]

    return bounded(by_slope, QUICK)


def observed_shape(model: Lifetime) -> Shape:
    """What the hazard of a model without symbols does at a few hundred times. It is no proof.

    >>> from burrx_sym import BurrX
    >>> observed_shape(BurrX(0.3)).name, observed_shape(BurrX(2)).name
    ('bathtub', 'increasing')
    """
    times = _times(model)
    hazard = model.hazard(times)
    usable = (hazard > 1e-300) & (hazard < np.inf)
    if usable.sum() < len(times) / 2:
        raise PrecisionError("the hazard is beyond the range of doubles over most of the life")
    moves, turns = _moves(np.log(hazard[usable]))
    return Shape(_SHAPES.get(moves, "other"), tuple(times[usable][turns].tolist()))


@np.errstate(all="ignore")
def _times(model: Lifetime) -> Floats:
    """Evenly in ln t between quantiles, so that the body of the life and both tails are seen."""
    early = model.quantile([FIRST_FAILED, 1e-6, 1e-3, 0.03, 0.2, 0.5])
    late = model.fractile([0.2, 0.03, 1e-3, 1e-6, 1e-12, LAST_LEFT])
    marks = np.log(np.clip([*early, *late], 1e-300, 1e300))
    steps = np.linspace(0, len(marks) - 1, (8 if model._costly else 24) * (len(marks) - 1) + 1)
    return np.unique(np.exp(np.interp(steps, np.arange(len(marks)), marks)))


def _moves(values: Floats) -> tuple[tuple[int, ...], list[int]]:
    """The rises (1) and falls (-1) in order, and the places where one gives way to the next."""
    moves: list[int] = []
    turns, extreme = [], 0
    for place, value in enumerate(values):
        change = value - values[extreme]
        if moves and change * moves[-1] > 0:
            extreme = place
        elif abs(change) > _NOISE:
            turns += [extreme] if moves else []
            moves.append(1 if change > 0 else -1)
            extreme = place
    return tuple(moves), turns
