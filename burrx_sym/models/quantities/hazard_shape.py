"""The shape of a hazard: proved where its slope has a plain sign, and otherwise read off values."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, bounded, size
from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.algebra.domain import Domain, Trial
from burrx_sym.calculus.algebra.exact import substitute
from burrx_sym.calculus.algebra.piecewise import BINDERS, positive_condition
from burrx_sym.calculus.algebra.rational_form import factored
from burrx_sym.calculus.evaluation.integral_values import beyond_tail
from burrx_sym.calculus.numerics.arithmetic import WIDE, Mask
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import NoSolution, PrecisionError
from burrx_sym.models.arguments import listed
from burrx_sym.models.halves import Half
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.expectations import on_support
from burrx_sym.models.quantities.mode import log_slope
from burrx_sym.models.quantities.quantiles import logs_through
from burrx_sym.notation.printing.text import typed

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

SHAPES: dict[tuple[int, ...], str] = {
    (): "constant",
    (1,): "increasing",
    (-1,): "decreasing",
    (-1, 1): "bathtub",
    (1, -1): "upside-down",
}
#: The life is followed from about where this share has failed to where this share is left.
_FIRST_FAILED, _LAST_LEFT = 1e-12, 1e-30
_FAR_TAIL = -1e5  # ln R. A hazard that nears a limit may pass it, and turn long after.
_NOISE = 1e-9  # a change in ln h below this is not a rise or a fall


class Shape(str):
    """The name of a hazard's shape, or the names with the conditions that `cases` maps them to.

    Where it is not `proved` it was read off values, and `turns` are about where the hazard turns.
    """

    cases: dict[str, sp.Basic]
    proved: bool
    turns: tuple[float, ...]

    @classmethod
    def of(cls, cases: dict[str, sp.Basic], proved: bool, turns: Iterable[float] = ()) -> Shape:
        words = (x if when is sp.true else f"{x} for {typed(when)}" for x, when in cases.items())
        shape = cls(", ".join(words))
        shape.cases, shape.proved, shape.turns = cases, proved, tuple(turns)
        return shape

    def at(self, values: Trial) -> Shape:
        """The one of its cases that holds for these values."""
        name = next(x for x, when in self.cases.items() if substitute(when, values))
        return Shape.of({name: sp.true}, self.proved)


def shape_of(model: Lifetime) -> Shape:
    if (proved := proved_shape(model)) is not None:
        return proved
    if model.free_symbols:
        raise NoSolution(
            f"no shape was proved for all values of {listed(model.free_symbols)}; give them values "
            "with .subs, or see `burrx derive` for the shapes over a grid"
        )
    return observed_shape(model)


@functools.lru_cache(maxsize=64)
def proved_shape(model: Lifetime) -> Shape | None:
    """By the sign of the hazard's slope, or of the log density's curvature (Glaser, 1980)."""
    if len(model._parts) > 12 or len(model._units) > 12 or model._costly:
        return None
    inside, hazard = model.domain.between(t, *model.support), on_support(model, "hazard")
    if hazard.has(sp.Piecewise, sp.Derivative, *BINDERS) or size(hazard) > 45:
        return None
    margin = _deciding(derivative(hazard, t), inside)
    if margin is None and model.support[1] is sp.oo and (slope := log_slope(model)) is not None:
        margin = _deciding(-derivative(slope, t), inside)
    if margin is None:
        return None
    if margin.is_number:
        return Shape.of({SHAPES[(int(sp.sign(margin)),) if margin else ()]: sp.true}, True)
    left, right = positive_condition(margin).args
    cases = {"increasing": left > right, "constant": sp.Eq(left, right), "decreasing": left < right}
    return Shape.of({name: when.canonical for name, when in cases.items()}, True)


def _deciding(slope: sp.Expr, domain: Domain) -> sp.Expr | None:
    """Something free of the time that has the sign of `slope`."""
    product = bounded(lambda: factored(slope), QUICK // 4) if size(slope) < 100 else None
    margin = sp.S.One
    for factor in () if product is None else sp.Mul.make_args(product):
        k = factor.as_base_exp()[1]
        root = not k.is_Integer or k.is_even  # Such a power is real, so it is positive.
        sign = 1 if root and factor.has(t) else domain.sign(factor)
        if sign is None and factor.has(t):
            return None
        margin *= factor if sign is None else sign
    return None if product is None else margin


@np.errstate(all="ignore")
def observed_shape(model: Lifetime) -> Shape:
    """What the hazard of a model without symbols does at a few hundred times. It is no proof.

    >>> from burrx_sym import BurrX
    >>> observed_shape(BurrX(0.3)), observed_shape(BurrX(2))
    ('bathtub', 'increasing')
    """
    time: Callable[[float], float] = math.exp
    if model._units:  # Its formula may be too long to be had.
        places = logs_through(model)
        logs = np.log(model.hazard(np.exp(places)))
    else:
        life = _Life(model)
        (places, mass), time = life.grid(), life.time
        logs = life.log_hazards(places, mass > math.log(_FIRST_FAILED))
    usable = np.isfinite(logs)
    if usable.sum() < 10:
        raise PrecisionError("the hazard could not be computed over most of the life")
    moves, turns = _moves(logs[usable])
    return Shape.of({SHAPES.get(moves, "other"): sp.true}, False, map(time, places[usable][turns]))


class _Life:
    """Both halves of a model's support on one axis, on which the middle is 0."""

    def __init__(self, model: Lifetime) -> None:
        formulas, values = model._general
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
        widest, lowest = (2, math.log(_LAST_LEFT)) if self._costly else (0.25, _FAR_TAIL)
        for rounds_left in range(4, -1, -1):
            mass = self._over(self._densities, places, _log_mass)
            mass[~np.isfinite(mass) | beyond_tail(mass, -_FAR_TAIL)] = -np.inf
            peak = np.argmax(mass)
            start = min([peak, *np.flatnonzero(mass > math.log(_FIRST_FAILED))])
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
