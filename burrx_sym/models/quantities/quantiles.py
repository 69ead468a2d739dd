"""Quantiles and fractiles, as formulas and as numbers."""

from __future__ import annotations

import functools
import math
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.derivatives import signs_cancelled
from burrx_sym.calculus.algebra.exact import bits_for, exact, fresh, substitute
from burrx_sym.calculus.algebra.solving import candidates
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.calculus.evaluation.unevaluated import Root
from burrx_sym.calculus.numerics.arithmetic import (
    WIDE,
    Arithmetic,
    Precise,
    Values,
    in_floats,
    precise,
    published,
)
from burrx_sym.calculus.numerics.interpolation import WORTH_A_TABLE, Table
from burrx_sym.calculus.numerics.roots import polish, solve_increasing
from burrx_sym.calculus.numerics.special_functions import Mpf
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.models.arguments import Argument, Result, instances, wants_formula
from burrx_sym.models.parameters import level_of, t
from burrx_sym.models.state import At, State

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

_LEVEL = sp.Dummy("alpha", positive=True)


@np.errstate(all="ignore")
def evaluate(model: Lifetime, name: str, given: Any, digits: int | None, exact: bool) -> Result:
    """`name` is "p" if `given` is the fraction failed, and "level" if it is the reliability."""
    argument, failed = Argument(given, name), name == "p"
    if wants_formula(model.free_symbols | argument.symbols, digits, exact):
        values = [level_of(x, name) for x in argument.exact()]
        return argument.shaped([substitute(_derived(model, failed), {_LEVEL: x}) for x in values])
    if digits is not None:
        bits = bits_for(digits)
        levels = [1 - x if failed else x for x in (level_of(x, name) for x in argument.exact())]
        return argument.shaped([published(fractile_to(model, x, bits), bits) for x in levels])
    pair = _with_complement(argument, name)
    if not len(pair[0]):
        return argument.shaped(np.empty(0))
    return argument.shaped(model._quantiles(*(pair if failed else pair[::-1])).to_float())


def _with_complement(argument: Argument, name: str) -> tuple[Wide, Wide]:
    """x and 1 - x. Near 1 it matters that 0.999999999 is the decimal and not its double."""
    x = argument.floats
    if x is None:
        pairs = [_both(level_of(number, name)) for number in argument.exact()]
        return WIDE.join([a for a, _ in pairs]), WIDE.join([b for _, b in pairs])
    for extreme in (x.min(), x.max()) if len(x) else ():
        level_of(extreme, name)
    rest = 1 - x
    rest[x > 0.99] = [float(1 - Decimal(repr(near))) for near in x[x > 0.99].tolist()]
    return Wide(x), Wide(rest)


def _both(x: sp.Expr) -> tuple[Wide, Wide]:
    first, second = formula_of(x, 1 - x)({}, WIDE)
    return first, second


def drawn(model: Lifetime, failed: Floats, surviving: Floats) -> Floats:
    """The times at which the odds of having failed are `failed` to `surviving`."""
    total = failed + surviving
    return model._quantiles(Wide(failed / total), Wide(surviving / total)).to_float()


@functools.lru_cache(maxsize=128)
def _derived(model: Lifetime, failed: bool) -> sp.Expr:
    cases = [(trial, case) for trial, case in instances(model, 4)]
    forms = [form[0 if failed else 1] for form in model._formulas.forms]
    for formula in sorted(forms, key=lambda form: form.count(t)):
        for found in _inverses(formula):
            if all(_fits(found, trial, case, failed) for trial, case in cases) and cases:
                return signs_cancelled(found)
    x = fresh("xyzuvw", forms[0], positive=True)
    return Root(substitute(forms[0], {t: x}), _LEVEL, x, 0, sp.oo)


def _inverses(formula: sp.Expr) -> list[sp.Expr]:
    if isinstance(formula, sp.Piecewise):
        return [found for case, _ in formula.args if case.has(t) for found in _inverses(case)]
    return candidates(formula, t, _LEVEL)


def _fits(found: sp.Expr, trial: dict, case: Lifetime, failed: bool) -> bool:
    levels = [0.001, 0.3, 0.8, 0.999]
    claimed = [value_at(found, {**trial, _LEVEL: level}) for level in levels]
    computed = case.quantile(levels) if failed else case.fractile(levels)
    return bool(np.allclose(claimed, computed, rtol=1e-9, atol=0))


def _log_odds(model: Lifetime, times: Wide, density: bool = False) -> tuple[Floats, Floats]:
    """ln(F/R), and with `density` its slope against ln t."""

    def work(arithmetic: Arithmetic) -> tuple[Floats, Floats]:
        at = At(arithmetic.of(times), arithmetic, density)
        state = at.state(model)
        odds = arithmetic.log_abs(state.cdf) - arithmetic.log_abs(state.sf)
        if not density:
            return odds, odds
        return odds, arithmetic.to_float(at.times * (state.pdf / state.cdf) / state.sf)

    return in_floats(work)


def _rough(model: Lifetime, odds: Floats) -> tuple[Wide, Floats]:
    """The times at which ln(F/R) is `odds`, in doubles, and its slope there."""
    scale = WIDE.of(np.array([model._log_scale])).exp()
    found = solve_increasing(lambda s: _log_odds(model, scale * Wide(s).exp())[0], odds)
    times = scale * Wide(found).exp()
    reached, slope = _log_odds(model, times, density=True)
    step = (odds - reached) / slope  # A logarithm holds fewer digits than the time itself.
    return times * (1 + np.where(np.abs(step) < 1e-11, step, 0)), slope


def about_median(model: Lifetime) -> Wide:
    """A time in the body of the distribution. One look near its units' scale often finds one."""
    times = Wide(model._log_scale + np.linspace(-1.5, 1.5, 13)).exp()
    odds = np.abs(_log_odds(model, times)[0]) if model._log_scale > -700 else np.full(1, np.inf)
    if odds.min() < 1.5:
        return times[odds.argmin() : odds.argmin() + 1]
    # With a shape such as 1e-9 the median is near e^-(10^8), and the mean comes from far above it.
    times = Wide(np.linspace(-700, 700, 71)).exp()
    if 0 < _log_odds(model, times[:1])[0][0] < 100:
        best = np.argmax(times.log_abs() - _log_odds(model, times)[0])
        return times[best : best + 1]
    return model._quantiles(Wide(np.array([0.5])), Wide(np.array([0.5])))


def searched(model: Lifetime, p: Wide, q: Wide) -> Wide:
    """By a bracketed search, with mpmath where the CDF is too flat for doubles."""
    if len(p) > WORTH_A_TABLE:
        return _table(model)(p / q)[0]
    return _search(model, p / q)


def _search(model: Lifetime, odds: Wide) -> Wide:
    logs = odds.log_abs()
    times, slope = _rough(model, logs)
    for index in np.flatnonzero(~(slope * 3000 > 30 + 2 * np.abs(logs))):
        level = 1 / (1 + exact(precise(53).of(odds[index : index + 1])[0], "level"))
        times[index : index + 1] = WIDE.of(np.array([fractile_to(model, level, 53)]))
    return times


@functools.lru_cache(maxsize=64)
def _table(model: Lifetime) -> Table:
    return Table(lambda odds: [_search(model, odds)], WIDE)


def times_of(model: Lifetime, state: State, arithmetic: Arithmetic) -> Values:
    """The times at which `model` has the CDF and reliability of `state`, in any arithmetic."""
    with np.errstate(all="ignore"):
        rough = model._quantiles(WIDE.of(state.cdf), WIDE.of(state.sf))
    times = arithmetic.of(rough)
    for _ in range(math.ceil(math.log2(arithmetic.bits / 30)) if arithmetic.is_precise else 0):
        here = At(times, arithmetic, density=True).state(model)  # Newton's step doubles the digits.
        gap = arithmetic.call("log", state.cdf * here.sf / (state.sf * here.cdf))
        times = times * arithmetic.call("exp", gap * here.cdf * here.sf / (times * here.pdf))
    return times


def odds_gap(state: State, level: sp.Expr, arithmetic: Arithmetic) -> Any:
    """ln(F/R) less its value at reliability `level`: a residual that is sharp in both tails."""
    surviving, failed = formula_of(level, 1 - level)({}, arithmetic)
    return arithmetic.call("log", arithmetic.divide(state.cdf * surviving, state.sf * failed))


@functools.lru_cache(maxsize=1024)
@np.errstate(all="ignore")
def fractile_to(model: Lifetime, level: sp.Expr, bits: int) -> Mpf:
    """The time at which the reliability is `level`, confirmed to `bits` bits."""
    surviving, failed = _both(level)
    guess, slope = _rough(model, (failed / surviving).log_abs())

    def residual(x: Values, arithmetic: Precise) -> Any:
        return odds_gap(At(arithmetic.of(x), arithmetic).state(model), level, arithmetic)[0]

    known = float(slope[0]) if 0 < slope[0] < np.inf else None
    return polish(residual, precise(53).of(guess)[0], bits, known)
