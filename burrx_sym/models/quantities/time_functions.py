"""The functions of time: reliability, density, hazard and their kin, in each kind of answer."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import bits_for, exact, substitute
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import (
    WIDE,
    Arithmetic,
    Mask,
    Precise,
    Values,
    precise,
    published,
)
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.interpolation import WORTH_A_TABLE, Table
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError
from burrx_sym.models.arguments import Argument, Result, as_floats, wants_formula
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities import limits, moments
from burrx_sym.models.state import At, State

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

_POINTS_AT_ONCE = 1 << 14
#: A ratio of two numbers below e^-this has lost too much to the rounding of their exponents.
_FAR_TAIL = 700


def evaluate(model: Lifetime, quantity: str, times: Any, digits: int | None, exact: bool) -> Result:
    argument = Argument(times, "t")
    if wants_formula(model.free_symbols | argument.symbols, digits, exact):
        return argument.shaped([_formula(model, quantity, x) for x in argument.exact()])
    if digits is not None:
        bits = bits_for(digits)
        values = [_to_bits(model, quantity, x, bits) for x in argument.exact()]
        return argument.shaped([published(value, bits) for value in values])
    if argument.floats is not None:
        return argument.shaped(_in_doubles(model, quantity, argument.floats))
    numbers = argument.exact()
    if model._kinks or not all(x == 0 or 1e-300 < abs(x) < 1e300 for x in numbers):
        return argument.shaped(np.array([float(_to_bits(model, quantity, x, 53)) for x in numbers]))
    return argument.shaped(_in_doubles(model, quantity, np.array(numbers, dtype=float)))


def _is_inside(time: sp.Expr) -> bool:
    return not (time.is_extended_nonpositive or time is sp.oo)


def _formula(model: Lifetime, quantity: str, time: sp.Expr) -> sp.Expr:
    if not _is_inside(time):
        return limits.exact_limit(model, quantity, time)
    if quantity == "mean_residual_life":
        formula = moments.derived_residual_life(model)
    else:
        formula = getattr(model._formulas, quantity)
    return substitute(textbook(formula, model.domain, t), {t: time})


def _in_doubles(model: Lifetime, quantity: str, times: Floats) -> Floats:
    results = np.empty(len(times))
    for start in range(0, len(times), _POINTS_AT_ONCE):
        chunk, out = (array[start : start + _POINTS_AT_ONCE] for array in (times, results))
        inside: Any = slice(None)
        if not (chunk.min() > 0 and chunk.max() < np.inf):
            inside = (chunk > 0) & (chunk < np.inf)
            before = 0 if quantity == "mean_residual_life" else -1
            for time, where in ((before, chunk < 0), (0, chunk == 0), (sp.oo, chunk == np.inf)):
                if where.any():
                    out[where] = float(limits.limit(model, quantity, sp.S(time), 53))
            if quantity == "mean_residual_life":
                out[chunk < 0] -= chunk[chunk < 0]
        if len(chunk[inside]):
            out[inside] = as_floats(functools.partial(_values, model, quantity, chunk[inside]))
        for kink in model._kinks:  # Here it matters that 1.9999 is the decimal and not its double.
            out[(np.abs(chunk / float(kink) - 1) < 1e-3) & (chunk != float(kink))] = np.nan
        largest = out.max()
        for index in np.flatnonzero(np.isnan(out)) if np.isnan(largest) else ():
            out[index] = _to_bits(model, quantity, exact(chunk[index], "t"), 53)
        if quantity in ("cdf", "sf") and not largest <= 1:
            np.minimum(out, 1, out=out)
    return results


def _values(model: Lifetime, quantity: str, times: Values, arithmetic: Arithmetic) -> Values:
    # A double is 0 whether or not a value far below its range can be resolved.
    lenient = quantity in ("cdf", "sf", "pdf") and not arithmetic.is_precise
    at = At(arithmetic.of(times), arithmetic, "pdf" in quantity or quantity == "hazard", lenient)
    if quantity == "hazard":
        return model._hazard(at)
    if quantity == "mean_residual_life":
        return _residual_life(model, at)
    if quantity in State._fields:
        return model._alone(quantity, at)
    state = at.state(model)
    if quantity == "logpdf":
        return arithmetic.call("log", state.pdf)
    return at.log(state.sf, state.cdf) * (1 if quantity == "logsf" else -1)


@np.errstate(all="ignore")
def _to_bits(model: Lifetime, quantity: str, time: sp.Expr, bits: int) -> Mpf:
    if not _is_inside(time):
        return limits.limit(model, quantity, time, bits)
    # Near the end of a bounded life, every digit of the time counts.
    extra = min(4000, time.q.bit_length()) if model._kinks and time.is_Rational else 0
    for _ in range(8):
        arithmetic = precise(bits + extra)
        value = _values(model, quantity, formula_of(time)({}, arithmetic)[0], arithmetic)[0]
        if arithmetic.context.isnan(value):
            break
        needed = _lost_bits(model, quantity, time, value, arithmetic)
        if needed <= extra:
            return value
        extra = needed + 8
        if extra > 20_000:
            break
    raise PrecisionError(f"{quantity} cannot be evaluated at t = {sp.N(time, 6)}")


def _lost_bits(
    model: Lifetime, quantity: str, time: sp.Expr, value: Mpf, arithmetic: Precise
) -> int:
    """What a value loses beyond the guard bits: to a huge exponent, or to a logarithm near 0."""
    context = arithmetic.context
    if quantity == "logpdf" and not value:
        return 0 if model.pdf(time, exact=True) == 1 else 2 * arithmetic.bits
    if not value or not context.isfinite(value):
        return 0
    if quantity == "logpdf":
        return max(0, -int(context.mag(value)) - 1)
    if quantity in ("hazard", "mean_residual_life"):  # t·h is about |ln R| in the far tail.
        rate = value if quantity == "hazard" else 1 / value
        return max(0, int(context.mag(rate * formula_of(time)({}, arithmetic)[0][0])) - 12)
    return max(0, abs(int(context.mag(value))).bit_length() - 12)


def hazard_from_state(model: Lifetime, at: At) -> Values:
    state, arithmetic = at.state(model), at.arithmetic
    over = ~(state.sf > 0) & ~np.isnan(arithmetic.to_float(state.sf))
    hazard = arithmetic.where(
        over, arithmetic.full(1, np.inf), arithmetic.divide(state.pdf, state.sf)
    )
    far = (arithmetic.log_abs(state.sf) < -_FAR_TAIL) & ~over
    return redone(model, "hazard", at, hazard, far)


def _residual_life(model: Lifetime, at: At) -> Values:
    if len(at.times) > WORTH_A_TABLE:
        return at.arithmetic.of(_table(model, "mean_residual_life", False)(at.times)[0])
    sf = at.state(model).sf
    far = (at.arithmetic.log_abs(sf) < -_FAR_TAIL) & (sf > 0) & (not at.arithmetic.is_precise)
    near = (sf > 0) & ~far
    lives = sf * 0
    if near.any():
        lives[near] = model._beyond(at.times[near], at.arithmetic) / sf[near]
    return redone(model, "mean_residual_life", at, lives, far)


def redone(model: Lifetime, quantity: str, at: At, values: Values, doubtful: Mask) -> Values:
    """`values` of a positive quantity, with the doubtful ones taken from mpmath instead."""
    if doubtful.any() and not at.arithmetic.is_precise:
        times = WIDE.of(at.times[doubtful])
        source = _table(model, quantity, True) if len(times) > WORTH_A_TABLE // 8 else None
        values[doubtful] = at.arithmetic.of((source or _careful(model, quantity))(times)[0])
    return values


def _careful(model: Lifetime, quantity: str) -> Callable[[Values], list[Values]]:
    def values(times: Values) -> list[Values]:
        numbers = [exact(x, "t") for x in precise(53).of(times)]
        return [WIDE.of(np.array([_to_bits(model, quantity, x, 53) for x in numbers]))]

    return values


@functools.lru_cache(maxsize=64)
def _table(model: Lifetime, quantity: str, careful: bool) -> Table:
    def in_parts(times: Values) -> list[Values]:
        parts = np.array_split(np.arange(len(times)), math.ceil(len(times) / WORTH_A_TABLE))
        return [WIDE.join([_values(model, quantity, times[part], WIDE) for part in parts])]

    return Table(_careful(model, quantity) if careful else in_parts, WIDE)
