"""The functions of time below 0, at 0 and at infinity."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import THOROUGH, bounded
from burrx_sym.calculus.algebra.exact import substitute, taking_positive
from burrx_sym.calculus.algebra.sums import runs_over_lists
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.calculus.numerics.arithmetic import WIDE, precise
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.wide_floats import Wide
from burrx_sym.errors import PrecisionError
from burrx_sym.models.arguments import instances
from burrx_sym.models.parameters import t
from burrx_sym.models.state import At

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

_BEFORE = {"cdf": 0, "sf": 1, "logsf": 0, "cumulative_hazard": 0}
_BELOW_ZERO = {**_BEFORE, "pdf": 0, "hazard": 0, "logpdf": -sp.oo}
_AFTER = {
    **{"cdf": 1, "sf": 0, "logsf": -sp.oo, "cumulative_hazard": sp.oo},
    **{"pdf": 0, "logpdf": -sp.oo},
}


def _for_every_model(quantity: str, time: sp.Expr) -> sp.Expr | None:
    known = _AFTER if time is sp.oo else _BEFORE if time == 0 else _BELOW_ZERO
    return sp.S(known[quantity]) if quantity in known else None


@functools.lru_cache(maxsize=256)
@np.errstate(all="ignore")
def limit(model: Lifetime, quantity: str, time: sp.Expr, bits: int) -> Mpf:
    """The value at a time that is not positive and finite, for a model without symbols."""
    arithmetic = precise(bits)
    if time is sp.oo or _for_every_model(quantity, time) is not None:
        return formula_of(exact_limit(model, quantity, time))({}, arithmetic)[0][0]
    if quantity == "mean_residual_life":
        return (model._moment(sp.S.One, arithmetic) - formula_of(time)({}, arithmetic)[0])[0]
    density = _initial_density(model, bits)
    if quantity != "logpdf":
        return density
    return (
        arithmetic.context.zero if abs(density - 1) < 2.0**-bits else arithmetic.context.ln(density)
    )


def exact_limit(model: Lifetime, quantity: str, time: sp.Expr) -> sp.Expr:
    if (known := _for_every_model(quantity, time)) is not None:
        return known
    if quantity == "mean_residual_life":
        if time is not sp.oo:
            return model.mttf(exact=True) - time
        hazard = exact_limit(model, "hazard", time)
        return sp.oo if hazard == 0 else 1 / hazard
    if time is sp.oo and not model.free_symbols:
        return model._final_hazard()
    formula = getattr(model._formulas, quantity)
    if runs_over_lists(formula) and time == 0:
        start = substitute(formula, {t: time})
        if not start.has(sp.nan, sp.zoo) and all(x.base != 0 for x in start.atoms(sp.Pow)):
            return start
    found = _by_sympy(formula, time)
    cases = list(instances(model, 6))
    if found is not None and cases:
        claimed = [value_at(found, trial) for trial, _ in cases]
        computed = [float(limit(case, quantity, time, 53)) for _, case in cases]
        if np.allclose(claimed, computed, rtol=1e-9, atol=0):
            return found
    return sp.Limit(formula, t, time)


def _by_sympy(formula: sp.Expr, time: sp.Expr) -> sp.Expr | None:
    if formula.has(sp.Integral, sp.Sum):
        return None
    found = bounded(lambda: taking_positive(sp.limit, formula, t, time), 3 * THOROUGH)
    return None if found is None or found.has(sp.Limit, sp.AccumBounds, sp.nan, sp.zoo) else found


def _initial_density(model: Lifetime, bits: int) -> Mpf:
    """f(0+), from f at times 2^-n for ever larger n. Doubles are enough to see it run away."""
    arithmetic = precise(bits + 8)
    context = arithmetic.context

    def density(n: int, working: Any) -> Any:
        at = At(working.of(Wide(np.ones(1), -float(n))), working, density=True, lenient=False)
        return arithmetic.of(at.state(model).pdf)[0]

    n = 64 + int(2 * abs(model._log_scale))
    working, previous, earlier = WIDE, density(n, WIDE), None
    while n < 2**90:
        n *= 4
        working = arithmetic if n > 2**30 else working
        value = density(n, working)
        if context.isnan(value):
            break
        if not value or abs(context.mag(value)) > 1200 + abs(context.mag(previous)):
            return context.zero if value < 1 else context.inf
        if context.mag(value) < -(2**50) and working is WIDE:  # Faster than any power of t.
            return context.zero
        if working is not WIDE and abs(value / previous - 1) < context.ldexp(1, -bits):
            return value
        if working is WIDE and abs(value / previous - 1) < 1e-9:
            working, value = arithmetic, density(n, arithmetic)
        previous, earlier = value, previous
    else:
        if abs(previous / earlier - 1) > 0.5:  # It moves like a power of ln t.
            return context.zero if previous < earlier else context.inf
    raise PrecisionError("the density has no limit at t = 0 that can be confirmed")


def final_hazard(model: Lifetime) -> sp.Expr:
    """The limit of a single distribution's hazard: SymPy's, if the numbers are heading there."""
    formula = model._formulas.hazard
    if model._kinks:
        late = 2 * sp.Max(*model._kinks)
        if model.sf(late) == 0:
            return sp.oo
        formula = formula.replace(
            sp.Piecewise, lambda *cases: next(x for x, when in cases if substitute(when, {t: late}))
        )
    with np.errstate(all="ignore"):
        levels = WIDE.of(np.array([1e-70, 1e-140, 1e-280]))
        at = At(model._quantiles(1 - levels, levels), WIDE, density=True)
        logs = WIDE.log_abs(model._hazard(at))
    found = _by_sympy(formula, sp.oo)
    if found is not None and found.is_extended_nonnegative:
        gaps = logs * (1 if found == 0 else -1)
        if found.is_finite and found != 0:
            gaps = np.abs(logs - float(sp.log(found)))
        if gaps[2] < gaps[1] or (found.is_positive and gaps[2] < 1e-9):
            return found
    # Failing that, a hazard that moves like a power of t shows where it is going.
    slopes = np.diff(logs) / np.diff(WIDE.log_abs(at.times))
    if abs(slopes[1]) > 1e-6 and abs(slopes[1]) > 0.99 * abs(slopes[0]) and slopes.prod() > 0:
        return sp.oo if slopes[1] > 0 else sp.S.Zero
    raise PrecisionError("the hazard has no limit at infinity that can be confirmed")
