"""Searching an interval for every root of some equations, all of them together."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp

from burrx_sym.calculus.numerics.arithmetic import Index, precise
from burrx_sym.calculus.numerics.roots import Residual
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError

#: The residuals of several equations in doubles: takes points, and the equation that each is for.
Residuals = Callable[[Floats, Index], Floats]

#: A residual computed in doubles has a reliable sign only above this size.
NOISE = 1e-11


@dataclass(frozen=True)
class Interval:
    """An open interval, laid over the whole line so that its ends can be approached closely."""

    lower: sp.Expr
    upper: sp.Expr

    def at(self, u: Floats) -> Floats:
        lower, upper = float(self.lower), float(self.upper)
        if math.isinf(lower):
            return np.sinh(u) if math.isinf(upper) else upper - np.exp(-u)
        if math.isinf(upper):
            return lower + np.exp(u)
        width = upper - lower
        return np.where(u < 0, lower + width / (1 + np.exp(-u)), upper - width / (1 + np.exp(u)))

    def grid(self, fine: bool, wide: bool = False) -> Floats:
        """Points that are closest in the middle, and reach e^±36, or if `wide` e^±690."""
        far = np.array([16, 24, 36, *((60, 100, 200, 400, 690) if wide else ())])
        near = np.sinh(np.linspace(-3.2, 3.2, 161 if fine else 27) + 0.013)
        points = np.unique(self.at(np.concatenate([-far, near, far])))
        return points[(points > float(self.lower)) & (points < float(self.upper))]

    @functools.cached_property
    def rational_marks(self) -> dict[sp.Expr, float]:
        """Its rational ends and 0, each with its double."""
        return {x: float(x) for x in (self.lower, self.upper, sp.S.Zero) if x.is_Rational}


@dataclass(frozen=True)
class Scan:
    """What a search of an interval found: its roots with x·residual'(x), and the nearest miss."""

    roots: list[tuple[float, float]]
    nearest: float
    residual: float
    at_end: int  # -1 or 1 if the nearest miss is the limit at that end of the interval, else 0
    unfinished: bool  # whether it was still drawing nearer there


def scan(rough: Callable[[Floats], Floats], fine: Residual, points: Floats) -> Scan:
    """Every root of one equation; see `scans`."""
    return scans(lambda x, _: rough(x), [fine], points, rough(points)[None, :])[0]


def scans(
    rough: Residuals, fines: Sequence[Residual], points: Floats, values: Floats
) -> list[Scan]:
    """Every root that shows as a change of sign on `points`, or beside a dip between them.

    `values` has a row of residuals for each equation, NaN where they are not known. `fines`
    settle doubtful signs.
    """
    found, clear = [], []
    for row, (fine, own) in enumerate(zip(fines, np.clip(values, -1e300, 1e300), strict=True)):
        alone = functools.partial(_one_equation, rough, row)
        summary, brackets = _surveyed(alone, fine, points[~np.isnan(own)], own[~np.isnan(own)])
        found.append(summary)
        for low, high, *ends in (_narrowed(alone, fine, *x) for x in brackets):
            if min(map(abs, ends)) > 1e4 * NOISE:
                clear.append((row, low, high))
            else:
                summary.roots.append(_refined_in_mpmath(fine, low, high))
    if clear:
        rows, lows, highs = map(np.array, zip(*clear, strict=True))
        for row, *root in zip(rows, *_refined(rough, rows, lows, highs), strict=True):
            found[row].roots.append(tuple(root))
    return found


def _one_equation(rough: Residuals, row: int, x: float) -> float:
    return float(np.clip(rough(np.array([x]), np.array([row]))[0], -1e300, 1e300))


def _in_mpmath(fine: Residual, x: float) -> float:
    return float(fine(precise(128).of(x)[0], precise(128)))


def _surveyed(
    rough: Callable[[float], float], fine: Residual, points: Floats, values: Floats
) -> tuple[Scan, list[tuple[float, ...]]]:
    """The nearest miss, and the ends of each change of sign with the residuals there."""
    if len(points) < 2:
        raise PrecisionError("the equation cannot be evaluated anywhere in the range")
    points, values = _with_dips(rough, points, values)
    signs, sizes = np.sign(values), np.abs(values)
    for index in np.flatnonzero(sizes < NOISE):
        value = _in_mpmath(fine, points[index])
        signs[index] = 0 if abs(value) < 2.0**-110 else 1 if value > 0 else -1
    clear = np.flatnonzero(signs)
    changes = (clear[k : k + 2] for k in np.flatnonzero(signs[clear[1:]] != signs[clear[:-1]]))
    brackets = [(*points[pair], *values[pair]) for pair in changes]
    least = sizes.min()
    at_end = next((side for side, i in ((1, -1), (-1, 0)) if sizes[i] < least + NOISE), 0)
    best = {1: -1, -1: 0, 0: int(sizes.argmin())}[at_end]
    if not brackets and not at_end and least < NOISE:
        raise PrecisionError(
            f"the equation all but holds near {points[best]:.6g} without a change of sign, so a "
            "solution there can be neither confirmed nor ruled out"
        )
    flat = values.max() - values.min() < NOISE
    gain = sizes[-2 if at_end > 0 else 1] - least
    unfinished = bool(at_end and least > 1e-6 and gain > 0.02 * least)
    return Scan([], math.nan if flat else points[best], values[best], at_end, unfinished), brackets


def _with_dips(
    rough: Callable[[float], float], points: Floats, values: Floats
) -> tuple[Floats, Floats]:
    """Add the bottom of each dip towards zero, which may hide a close pair of roots."""
    from scipy.optimize import minimize_scalar

    left, here, right = (np.sign(values[1:-1]) * v for v in (values[:-2], values[1:-1], values[2:]))
    dips = (here < np.minimum(left, right) - NOISE / 10) & (here < np.maximum(left, right) - NOISE)
    if not dips.any():
        return points, values
    found = dict(zip(points, values, strict=True))
    for index in np.flatnonzero(dips) + 1:
        sign, low, high = np.sign(values[index]), points[index - 1], points[index + 1]
        bottom = minimize_scalar(
            lambda x, sign=sign: sign * rough(x),
            bounds=(low, high),
            options={"xatol": 1e-9 * (high - low)},
        )
        found[bottom.x] = sign * bottom.fun
    return np.array(sorted(found)), np.array([found[x] for x in sorted(found)])


def _narrowed(
    rough: Callable[[float], float], fine: Residual, *bracket: float
) -> tuple[float, ...]:
    """A bracket whose ends are of like size, by bisecting the exponent."""
    low, high, below, above = bracket
    while low > 0 and high > 8 * low:
        middle = math.sqrt(low) * math.sqrt(high)
        value = rough(middle)
        same = (value > 0) == (below > 0)
        if min(abs(value), abs(below)) < NOISE:
            same = (_in_mpmath(fine, middle) > 0) == (_in_mpmath(fine, low) > 0)
        low, high, below, above = (
            (middle, high, value, above) if same else (low, middle, below, value)
        )
    return low, high, below, above


def _refined(
    rough: Residuals, rows: Index, lows: Floats, highs: Floats, rounding: float = 2e-16
) -> tuple[Floats, Floats]:
    """The root in each bracket, and x·residual'(x) there. A residual within `rounding` is 0."""
    from scipy.optimize import elementwise

    def residual(x: Floats, rows: Index) -> Floats:
        return np.arcsinh(np.clip(rough(x, rows.astype(int)), -1e300, 1e300))

    tolerances = {"xatol": 1e-300, "xrtol": 1e-15, "fatol": rounding}
    found = elementwise.find_root(residual, (lows, highs), args=(rows,), tolerances=tolerances)
    lost = ~found.success | np.isnan(sum(found.f_bracket))
    if lost.any():
        raise PrecisionError(
            f"the equation cannot be evaluated between {lows[lost][0]:.3g} and "
            f"{highs[lost][0]:.3g}, where its sign changes; narrow the range"
        )
    step = np.minimum(1e-6 * np.abs(found.x), (highs - lows) / 4)
    sides = np.maximum(lows, found.x - step), np.minimum(highs, found.x + step)
    below, above = residual(np.concatenate(sides), np.tile(rows, 2)).reshape(2, -1)
    return found.x, found.x * (above - below) / np.maximum(sides[1] - sides[0], 5e-324)


def _refined_in_mpmath(fine: Residual, low: float, high: float) -> tuple[float, float]:
    def residuals(points: Floats, _: Index) -> Floats:
        return np.array([_in_mpmath(fine, x) for x in points])

    (root,), (slope,) = _refined(residuals, np.zeros(1, int), np.array([low]), np.array([high]), 0)
    return root, slope
