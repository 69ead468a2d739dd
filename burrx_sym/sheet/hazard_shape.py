"""The shape of a hazard: proved where its slope has a plain sign, and otherwise read off values."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, bounded
from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.evaluation.integral_values import beyond_tail
from burrx_sym.calculus.numerics.arithmetic import WIDE, Mask
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError
from burrx_sym.models.distribution import Distribution
from burrx_sym.models.families.halves import Half
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t

_SHAPES: dict[tuple[int, ...], str] = {
    (): "constant",
    (1,): "increasing",
    (-1,): "decreasing",
    (-1, 1): "bathtub",
    (1, -1): "upside-down",
}
#: The life is followed from about where this share has failed to where this share is left.
FIRST_FAILED, LAST_LEFT = 1e-12, 1e-30
_FAR_TAIL = -1e5  # ln R. A hazard that nears a limit may pass it, and turn long after.
_NOISE = 1e-9  # a change in ln h below this is not a rise or a fall


class Shape(NamedTuple):
    """A shape's name, and about where the hazard turns."""

    name: str
    turns: tuple[float, ...] = ()


def proved_shape(model: Lifetime) -> str | None:
    """The shape for all values of the symbols, if the hazard's slope shows its sign."""
    hazard = model._inner.hazard
    if hazard.has(sp.Piecewise, sp.Integral, sp.Sum):
        return None

    def by_slope() -> str | None:
        slope = derivative(hazard, t)
        moves = () if slope == 0 else (1,) if slope.is_positive else None
        return _SHAPES.get((-1,) if slope.is_negative else moves)  # type: ignore[arg-type]

    return bounded(by_slope, QUICK)


@np.errstate(all="ignore")
def observed_shape(model: Lifetime) -> Shape:
    """What the hazard of a model without symbols does at a few hundred times. It is no proof.

    >>> from burrx_sym import BurrX
    >>> observed_shape(BurrX(0.3)).name, observed_shape(BurrX(2)).name
    ('bathtub', 'increasing')
    """
    life = _Life(model)
    places, mass = life.grid()
    logs = life.log_hazards(places, mass > math.log(FIRST_FAILED))
    usable = np.isfinite(logs)
    if usable.sum() < 10:
        raise PrecisionError("the hazard could not be computed over most of the life")
    moves, turns = _moves(logs[usable])
    return Shape(_SHAPES.get(moves, "other"), tuple(map(life.time, places[usable][turns])))


class _Life:
    """Both halves of a model's support on one axis, on which the middle is 0."""

    def __init__(self, model: Lifetime) -> None:
        if isinstance(model, Distribution):  # Its template is compiled once for all values.
            formulas, values = model._template[0], model._values
        else:
            formulas, values = model._inner, {}
        self._densities, self._hazards = (
            [Half([x], formulas.support, values, side) for side in (1, -1)]
            for x in (formulas.pdf, formulas.hazard)
        )
        self._costly = formulas.hazard.has(sp.Integral, sp.Sum) or model._costly

    @staticmethod
    def _over(halves: list[Half], at: Floats, of: Callable[[Half, Floats], Floats]) -> Floats:
        parts = zip(halves, (at[at <= 0], at[at > 0]), strict=True)
        return np.concatenate(
            [of(half, -x if half.backwards else x) for half, x in parts if len(x)]
        )

    def time(self, place: float) -> float:
        return float(self._over(self._hazards, np.array([place]), _times)[0])

    def grid(self) -> tuple[Floats, Floats]:
        """Places through the life, closer where the density changes fast, and ln(t·f) at each."""
        early, late = (np.abs(half.places) for half in self._densities)
        places = np.unique([*-early, *late])
        if self._densities[0].formula.has_constructs and self._costly:
            places = places[np.abs(places) < 64][::4]
        widest, lowest = (2, math.log(LAST_LEFT)) if self._costly else (0.25, _FAR_TAIL)
        for rounds_left in range(4, -1, -1):
            mass = self._over(self._densities, places, _log_mass)
            mass[~np.isfinite(mass) | beyond_tail(mass, -_FAR_TAIL)] = -np.inf
            peak = np.argmax(mass)
            start = min([peak, *np.flatnonzero(mass > math.log(FIRST_FAILED))])
            stop = max([peak, *np.flatnonzero(mass > lowest)]) + 1
            if not rounds_left or (rounds_left < 4 and (mass > mass[peak] - 8).sum() > 8 / widest):
                break
            places, mass = (x[max(0, start - 1) : stop + 1] for x in (places, mass))
            steps = np.diff(np.arcsinh(np.maximum(mass, 2 * lowest)))
            gaps = np.diff(places) / np.maximum(1, np.abs(places[1:]) / 8) + 4 * np.abs(steps)
            marks = np.cumsum([0, *np.clip(gaps / widest, 1, 32).astype(int)])
            places = np.interp(np.arange(marks[-1] + 1), marks, places)
        return places[start:stop], mass[start:stop]

    def log_hazards(self, places: Floats, needed: Mask) -> Floats:
        """NaN where doubles lose too much, unless that is so for much of what is `needed`."""
        logs = self._over(self._hazards, places, _log_hazard)
        missing = np.flatnonzero(needed & np.isnan(logs))
        if 4 * len(missing) > needed.sum():
            chosen = missing[:: 1 + len(missing) // 16]
            logs[chosen] = self._over(self._hazards, places[chosen], _careful_log_hazard)
        return logs


def _times(half: Half, places: Floats) -> Floats:
    return np.array([float(half.time(place)) for place in places])


def _log_mass(half: Half, places: Floats) -> Floats:
    return (half.formula.unchecked(half.point(places), WIDE)[0] * half.distances(places)).log_abs()


def _log_hazard(half: Half, places: Floats) -> Floats:
    (values,), (errors,) = half.formula.with_errors(half.point(places), WIDE, True)
    return np.where(errors < _NOISE / 4, values.log_abs(), np.nan)


def _careful_log_hazard(half: Half, places: Floats) -> Floats:
    return WIDE.of(half.formula.in_mpmath(half.point(places), True)[0]).log_abs()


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
