"""Roots: bracketed in doubles, polished in mpmath, and believed only on a change of sign."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Precise, precise
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError

#: Takes a number and its arithmetic. Its absolute error must be within 2^-bits of that arithmetic.
Residual = Callable[[Any, Precise], Any]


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


def newton(
    residual: Callable[[Any, Precise], tuple[Mpf, Mpf]], guess: Mpf, bits: int, slope: float
) -> Mpf | None:
    """As `polish`, from half as many values, where each comes with x·residual'(x).

    Each step overshoots a little, so that the sign changes. The last is so short that the error
    which it leaves, of the order of its square, is negligible. None if that does not come about.
    """
    guard = 10 + max(0, -math.frexp(slope)[1])
    half, whole = precise(max(56, bits // 2) + guard - 2), precise(bits + guard)
    context = whole.context
    x, before, arithmetic = context.convert(guess), None, half
    for _ in range(bits.bit_length()):
        value, rate = map(context.convert, residual(x, arithmetic))
        noise = context.ldexp(8, -arithmetic.bits)
        if not noise < abs(value) < abs(rate) / 2**20:
            return None
        step = -value / rate
        if arithmetic is whole and before is not None and before[0] * step < 0:
            bending = max(1, abs((rate / before[1] - 1) / before[0]))
            if bending * step**2 < context.ldexp(1, -bits - 3):
                return x * (1 + step)
        overshoot = max(step**2 * 2**10, 2 * noise / abs(rate))
        x, before = x * (1 + step + context.sign(step) * overshoot), (step, rate)
        arithmetic = whole if overshoot < context.ldexp(1, -bits // 2) else arithmetic
    return None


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
