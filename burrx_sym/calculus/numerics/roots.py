"""Roots: bracketed in doubles, polished in mpmath, and believed only on a change of sign."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.numerics.arithmetic import Precise, precise
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError

#: Takes a number and its arithmetic. Its absolute error must be within 2^-bits of that arithmetic.
Residual = Callable[[Any, Precise], Any]

#: A residual computed in doubles has a reliable sign only above this size.
NOISE = 1e-11


def solve_increasing(function: Callable[[Floats], Floats], targets: Floats) -> Floats:
    """The points at which an increasing function on the whole line reaches `targets`.

    The search starts at 0 and doubles its steps. The function may take infinite values.
    """
    from scipy.optimize import elementwise

    known = dict(zip((-0.25, 0.25), function(np.array([-0.25, 0.25])), strict=True))
    for side, furthest in ((-1, targets.min()), (1, targets.max())):
        x = side * 0.25
        while not side * (known[x] - furthest) > 0:
            if math.isnan(known[x]) or abs(x) > 2**40:
                raise PrecisionError("the function does not reach the level asked for")
            x *= 2
            known[x] = function(np.array([x]))[0]
    points = np.array(sorted(known))
    above = np.searchsorted(np.maximum.accumulate([known[x] for x in points]), targets)

    def residual(x: Floats, target: Floats) -> Floats:
        return np.arcsinh(np.clip(function(x) - target, -1e300, 1e300))

    found = elementwise.find_root(
        residual,
        (points[above - 1], points[above]),
        args=(targets,),
        tolerances={"xatol": 2e-16, "xrtol": 4e-16},
    )
    if not np.all(found.success):
        raise PrecisionError("a root could not be bracketed")
    return np.asarray(found.x)


def polish(
    residual: Residual, guess: Mpf, bits: int, slope: float | None = None, guard: int = 10
) -> Mpf:
    """The root near `guess` to `bits` bits. `slope` is x·residual'(x) there, if it is known.

    Secant steps converge on it; then the residual must show opposite signs, each clear of its own
    error, just below and just above. Fails for a root at which the residual only touches zero.
    It works with `guard` bits more, and more again where the residual is flat.
    """
    flat = max(0, -math.frexp(slope)[1]) if slope else 0
    for extra in (max(guard, 10 + flat), 64 + flat, 256 + flat):
        arithmetic = precise(bits + extra)
        context = arithmetic.context
        radius = context.ldexp(1, -bits - 1)
        x = _secant(lambda x, a=arithmetic: residual(x, a), context.convert(guess), radius, slope)  # type: ignore[misc]
        if x is None:
            continue
        below, above = (residual(x * (1 + side * radius), arithmetic) for side in (-1, 1))
        if below * above < 0 and min(abs(below), abs(above)) > context.ldexp(8, -arithmetic.bits):
            return x
    raise PrecisionError(
        f"the root near {float(guess):.6g} cannot be confirmed by a change of sign; the function "
        "is flat there, or only touches the level"
    )


_MOST_EXTRA_BITS = 20_000


def bisect(residual: Residual, guess: Mpf, bits: int, corners: Sequence[Mpf] = ()) -> Mpf:
    """The least positive x at which an increasing `residual` reaches 0, however flat it is there.

    Each sign is read with as many bits as it takes to show. Between `corners` the residual may be
    exactly 0 for a while, and one that vanishes to 1000 more bits is then taken to be.
    """
    context, extra = precise(bits + 16).context, 32
    most = 1024 if corners else _MOST_EXTRA_BITS

    def is_reached(x: Mpf) -> bool:
        nonlocal extra
        while True:
            arithmetic = precise(bits + extra)
            value = residual(arithmetic.context.convert(x), arithmetic)
            if abs(value) > context.ldexp(8, -arithmetic.bits):
                return bool(value > 0)
            if extra >= most and corners and value == value:
                return True
            if extra >= most or value != value:
                raise PrecisionError(f"the function is too flat near {float(x):.6g} to show a root")
            extra *= 2

    low = high = context.convert(guess)
    step = context.mpf(2) ** -30
    rising = not is_reached(low)
    while rising != is_reached(high := (low := high) * context.exp(step if rising else -step)):
        step *= 16
        if step > 2**50:
            raise PrecisionError("a root could not be bracketed")
    low, high = sorted((low, high))
    while high - low > context.ldexp(low, -bits - 2):
        middle = context.sqrt(low * high) * (1 + (high / low - 1 if high < 2 * low else 1) / 997)
        low, high = (low, middle) if is_reached(middle) else (middle, high)
    return next((x for x in corners if abs(x - high) <= context.ldexp(low, -bits)), high)


def _secant(function: Callable[[Any], Any], x: Mpf, radius: Mpf, slope: float | None) -> Mpf:
    value = function(x)
    step = -x * value / slope if slope else x * 2.0**-40
    previous = abs(x) * (2.0**-20 if slope else 1)
    for _ in range(60):
        if not abs(step) < abs(x) / 2:
            return None
        # The error left after a secant step is about the product of the last two steps.
        if abs(step / x) * abs(previous / x) * 2**10 < radius or not value:
            return x + step if value else x
        x, last, value = x + step, value, function(x + step)
        if value == last:
            return x
        previous, step = step, step * value / (last - value)
    return None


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

    def grid(self, fine: bool) -> Floats:
        far = np.array([16, 24, 36, *((60, 100, 200, 400, 690) if fine else ())])
        near = np.sinh(np.linspace(-3.2, 3.2, 161 if fine else 27) + 0.013)
        points = np.unique(self.at(np.concatenate([-far, near, far])))
        return points[(points > float(self.lower)) & (points < float(self.upper))]


@dataclass(frozen=True)
class Scan:
    """What a search of an interval found: its roots with x·residual'(x), and the nearest miss."""

    roots: list[tuple[float, float]]
    nearest: float
    residual: float
    at_end: int  # -1 or 1 if the nearest miss is the limit at that end of the interval, else 0
    unfinished: bool  # whether it was still drawing nearer there


def scan(rough: Callable[[Floats], Floats], fine: Residual, points: Floats) -> Scan:
    """Every root that shows as a change of sign on `points`, or beside a dip between them.

    `rough` is the residual in doubles, NaN where it cannot be had. `fine` settles doubtful signs.
    """
    values = np.clip(rough(points), -1e300, 1e300)
    points, values = points[~np.isnan(values)], values[~np.isnan(values)]
    if len(points) < 2:
        raise PrecisionError("the equation cannot be evaluated anywhere in the range")
    points, values = _with_dips(rough, points, values)
    signs = np.sign(values)
    arithmetic = precise(128)
    for index in np.flatnonzero(np.abs(values) < NOISE):
        value = fine(arithmetic.of(points[index])[0], arithmetic)
        signs[index] = 0 if abs(value) < 2.0**-110 else 1 if value > 0 else -1
    clear = np.flatnonzero(signs)
    brackets = [(a, b) for a, b in itertools.pairwise(clear) if signs[a] != signs[b]]
    roots = [_refine(rough, fine, points[a], points[b]) for a, b in brackets]
    least = np.abs(values).min()
    at_end = next((side for side, i in ((1, -1), (-1, 0)) if abs(values[i]) < least + NOISE), 0)
    best = {1: -1, -1: 0, 0: int(np.abs(values).argmin())}[at_end]
    if not roots and not at_end and least < NOISE:
        raise PrecisionError(
            f"the equation all but holds near {points[best]:.6g} without a change of sign, so a "
            "solution there can be neither confirmed nor ruled out"
        )
    flat = values.max() - values.min() < NOISE
    gain = abs(values[-2 if at_end > 0 else 1]) - least
    unfinished = bool(at_end and least > 1e-6 and gain > 0.02 * least)
    return Scan(roots, math.nan if flat else points[best], values[best], at_end, unfinished)


def _with_dips(
    rough: Callable[[Floats], Floats], points: Floats, values: Floats
) -> tuple[Floats, Floats]:
    """Add the bottom of each dip towards zero, which may hide a close pair of roots."""
    from scipy.optimize import minimize_scalar

    left, here, right = (np.sign(values[1:-1]) * v for v in (values[:-2], values[1:-1], values[2:]))
    dips = (here <= np.minimum(left, right)) & (here < np.maximum(left, right) - NOISE)
    found = dict(zip(points, values, strict=True))
    for index in np.flatnonzero(dips & (here < np.minimum(left, right) - NOISE / 10)) + 1:
        sign, low, high = np.sign(values[index]), points[index - 1], points[index + 1]
        bottom = minimize_scalar(
            lambda x, sign=sign: sign * rough(np.array([x]))[0],
            bounds=(low, high),
            options={"xatol": 1e-9 * (high - low)},
        )
        found[bottom.x] = sign * bottom.fun
    return np.array(sorted(found)), np.array([found[x] for x in sorted(found)])


def _refine(
    rough: Callable[[Floats], Floats], fine: Residual, low: float, high: float
) -> tuple[float, float]:
    from scipy.optimize import brentq

    def in_doubles(x: float) -> float:
        return float(np.clip(rough(np.array([x]))[0], -1e300, 1e300))

    def in_mpmath(x: float) -> float:
        return float(fine(precise(128).of(x)[0], precise(128)))

    while low > 0 and high > 8 * low:  # Bisect the exponent first.
        middle = math.sqrt(low) * math.sqrt(high)
        same = (in_doubles(middle) > 0) == (in_doubles(low) > 0)
        if min(abs(in_doubles(x)) for x in (low, middle)) < NOISE:
            same = (in_mpmath(middle) > 0) == (in_mpmath(low) > 0)
        low, high = (middle, high) if same else (low, middle)
    ends = np.abs(rough(np.array([low, high])))
    function = in_doubles if ends.min() > 1e4 * NOISE else in_mpmath
    try:
        root = brentq(function, low, high, xtol=1e-300, rtol=1e-15, maxiter=500)
    except ValueError:
        raise PrecisionError(
            f"the equation cannot be evaluated between {low:.3g} and {high:.3g}, where its sign "
            "changes; narrow the range"
        ) from None
    step = min(1e-6 * abs(root), (high - low) / 4)
    a, b = max(low, root - step), min(high, root + step)
    return root, root * (function(b) - function(a)) / (b - a) if step else 0.0
