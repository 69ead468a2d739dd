"""Quantiles and fractiles, as formulas and as numbers."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.derivatives import signs_cancelled
from burrx_sym.calculus.algebra.domain import Range, Trial
from burrx_sym.calculus.algebra.exact import bits_for, exact, fresh, substitute
from burrx_sym.calculus.algebra.piecewise import pieces, refined
from burrx_sym.calculus.algebra.solving import candidates, peeled
from burrx_sym.calculus.algebra.sums import runs_over_lists
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.unevaluated import Root
from burrx_sym.calculus.numerics.arithmetic import (
    WIDE,
    Arithmetic,
    Index,
    Mask,
    Precise,
    Values,
    in_floats,
    precise,
    published,
)
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.interpolation import WORTH_A_TABLE, Table
from burrx_sym.calculus.numerics.roots import bisect, newton, polish, solve_increasing
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.errors import PrecisionError
from burrx_sym.models.arguments import (
    Argument,
    Result,
    instances,
    wants_formula,
    with_declared_signs,
)
from burrx_sym.models.parameters import level_of, t
from burrx_sym.models.state import At, State

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

_LEVEL, _SHARE = sp.symbols("alpha share", positive=True, cls=sp.Dummy)
Cases: TypeAlias = "Sequence[tuple[Trial, Lifetime]]"


@np.errstate(all="ignore")
def evaluate(model: Lifetime, name: str, given: Any, digits: int | None, exact: bool) -> Result:
    """`name` is "p" if `given` is the fraction failed, and "level" if it is the reliability."""
    argument, failed = Argument(given, name), name == "p"
    if wants_formula(model.free_symbols | argument.symbols, digits, exact):
        values = [level_of(x, name) for x in argument.exact()]
        found = (substitute(_derived(model, failed), {_LEVEL: x}) for x in values)
        domain = model.domain.given(*(x < 1 for x in values if x.is_Symbol))
        return argument.shaped([textbook(x, domain) for x in found])
    if digits is not None:
        bits = bits_for(digits)
        levels = [1 - x if failed else x for x in (level_of(x, name) for x in argument.exact())]
        return argument.shaped([published(fractile_to(model, x, bits), bits) for x in levels])
    pair = _with_complement(argument, name)
    if not len(pair[0]):
        return argument.shaped(np.empty(0))
    times = model._quantiles(*(pair if failed else pair[::-1]))
    for index in _on_plateaus(model, times, pair):  # There the last bit of a double would count.
        x = argument.exact_at(index)
        times[index : index + 1] = WIDE.of(
            np.array([fractile_to(model, 1 - x if failed else x, 53)])
        )
    return argument.shaped(times.to_float())


def _is_flat(slope: Floats, log_odds: Floats) -> Mask:
    return ~(slope * 3000 > 30 + 2 * np.abs(log_odds))


def _on_plateaus(model: Lifetime, times: Wide, pair: tuple[Wide, Wide]) -> Index:
    """The places at which the CDF is too flat for doubles. That takes unlike parts, or a user's."""
    if not any(part._may_level_off for part in model._parts):
        return np.empty(0, dtype=int)
    slope = _log_odds(model, times, density=True)[1]
    return np.flatnonzero(_is_flat(slope, (pair[0] / pair[1]).log_abs()) & ~np.isnan(slope))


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


@functools.lru_cache(maxsize=256)
def _both(x: sp.Expr, arithmetic: Arithmetic = WIDE) -> tuple[Values, Values]:
    """x and 1 - x, which the caller must not change."""
    first, second = formula_of(x, 1 - x)({}, arithmetic)
    return first, second


def drawn(model: Lifetime, failed: Floats, surviving: Floats) -> Floats:
    """The times at which the odds of having failed are `failed` to `surviving`."""
    total = failed + surviving
    return model._quantiles(Wide(failed / total), Wide(surviving / total)).to_float()


@functools.lru_cache(maxsize=128)
@with_declared_signs
def _derived(model: Lifetime, failed: bool) -> sp.Expr:
    cases, (lower, upper) = list(instances(model, 4)), model.support
    forms = [form[0 if failed else 1] for form in model._inner.forms]
    for formula in sorted(forms, key=lambda form: form.count(t)):
        stretches = pieces(formula, t, lower, upper, model.domain) if cases else None
        if stretches and (found := _by_pieces(stretches, cases, failed)) is not None:
            return found
    if runs_over_lists(forms[0]) and (found := peeled(forms[0], t, _LEVEL)) is not None:
        return signs_cancelled(found)
    x = fresh("xyzuvw", forms[0], lower, upper, positive=True)
    inside = refined(forms[0], model.domain.between(t, lower, upper))
    return Root(substitute(inside, {t: x}), _LEVEL, x, lower, upper)


def _by_pieces(
    stretches: Sequence[tuple[sp.Expr, sp.Expr, sp.Expr]], cases: Cases, failed: bool
) -> sp.Expr | None:
    """Each stretch's inverse, for the levels that the stretch takes."""
    rising = [stretch for stretch in stretches if stretch[0].has(t)]
    edges = [substitute(formula, {t: end}) for formula, _, end in rising[:-1]]
    levels = pairwise(map(sp.S, [int(not failed), *edges, int(failed)]))
    rows = []
    for (formula, _, _), ends in zip(rising, levels, strict=False):
        roots = candidates(formula, t, _LEVEL)
        found = next(
            (x for x in roots if all(_fits(x, ends, *case, failed) for case in cases)), None
        )
        if found is None:
            return None
        within = ends[1] not in edges or (sp.Le if failed else sp.Ge)(_LEVEL, ends[1])
        rows.append((signs_cancelled(found), within))
    return sp.Piecewise(*rows) if rows else None


@np.errstate(all="ignore")
def _fits(found: sp.Expr, ends: Range, trial: Trial, case: Lifetime, failed: bool) -> bool:
    """Whether the model reaches the levels within nine digits of the times that `found` gives."""
    level = ends[0] * (1 - _SHARE) + ends[1] * _SHARE
    point = {x: WIDE.of(float(value)) for x, value in trial.items()}
    point[_SHARE] = WIDE.of(np.array([0.001, 0.3, 0.8, 0.999]))
    outputs = (found, _LEVEL / (1 - _LEVEL) if failed else (1 - _LEVEL) / _LEVEL)
    try:
        times, odds = formula_of(*(substitute(x, {_LEVEL: level}) for x in outputs))(point, WIDE)
        if not np.all((times > 0) & (times.log_abs() < np.inf)):
            return False
        around = WIDE.join([times * (1 - 1e-9), times * (1 + 1e-9)])
        before, after = _log_odds(case, around)[0].reshape(2, -1) - odds.log_abs()
    except PrecisionError:
        return False
    return bool(np.all((before < 1e-11) & (after > -1e-11)))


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
    """The times at which ln(F/R) is `odds`, in doubles, and its slope there.

    A few are remembered, since a table of factors asks for each many times.
    """
    if len(odds) > 20:
        return _solved(model, odds)
    known = _remembered(model)
    if len(known) > 200:
        known.clear()
    found = {x: known[x] for x in odds.tolist() if x in known}
    if new := [x for x in odds.tolist() if x not in found]:
        times, slopes = _solved(model, np.array(new))
        found |= {x: (times[i : i + 1], slopes[i]) for i, x in enumerate(new)}
        known.update(found)
    rows = [found[x] for x in odds.tolist()]
    return WIDE.join([time for time, _ in rows]), np.array([slope for _, slope in rows])


@functools.lru_cache(maxsize=1024)
def _remembered(model: Lifetime) -> dict[float, tuple[Wide, float]]:
    return {}


def _solved(model: Lifetime, odds: Floats) -> tuple[Wide, Floats]:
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


def logs_through(model: Lifetime) -> Floats:
    """The logarithms of a few hundred times that run through a life, and each unit's part in it."""
    odds = Wide(
        np.concatenate([np.arange(-28, -5, 2), np.arange(-5, 5, 0.25), np.arange(5, 70, 4)])
    )
    marks = model._quantiles(1 / (1 + (-odds).exp()), 1 / (1 + odds.exp())).log_abs()
    marks = np.unique([*marks, *(mark for mark, _ in model._landmarks[:100])])
    marks = marks[np.isfinite(marks)]
    return np.interp(np.arange(0, len(marks) - 0.9, 0.25), np.arange(len(marks)), marks)


def searched(model: Lifetime, p: Wide, q: Wide) -> Wide:
    """By a bracketed search, with mpmath where the CDF is too flat for doubles."""
    if len(p) > WORTH_A_TABLE:
        return _table(model)(p / q)[0]
    return _search(model, p / q)


def _search(model: Lifetime, odds: Wide) -> Wide:
    logs = odds.log_abs()
    times, slope = _rough(model, logs)
    for index in np.flatnonzero(_is_flat(slope, logs) & ~np.isnan(slope)):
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
    surviving, failed = _both(level, arithmetic)
    return arithmetic.call("log", arithmetic.divide(state.cdf * surviving, state.sf * failed))


@functools.lru_cache(maxsize=1024)
@np.errstate(all="ignore")
def fractile_to(model: Lifetime, level: sp.Expr, bits: int) -> Mpf:
    """The time at which the reliability is `level`, confirmed to `bits` bits."""
    surviving, failed = _both(level)
    guess, slope = _rough(model, (failed / surviving).log_abs())

    def residual(x: Values, arithmetic: Precise) -> Any:
        return odds_gap(At(arithmetic.of(x), arithmetic).state(model), level, arithmetic)[0]

    def with_slope(x: Values, arithmetic: Precise) -> tuple[Mpf, Mpf]:
        state = At(arithmetic.of(x), arithmetic, density=True).state(model)
        rate = arithmetic.divide(state.pdf * arithmetic.of(x), state.cdf * state.sf)
        return odds_gap(state, level, arithmetic)[0], rate[0]

    known = float(slope[0]) if 0 < slope[0] < np.inf else None
    start = precise(53).of(guess)[0]
    if known is not None and known > 1e-6:
        with contextlib.suppress(PrecisionError):
            return newton(with_slope, start, bits, known) or polish(residual, start, bits, known)
    corners = [kink[0] for kink in (formula_of(x)({}, precise(bits + 64))[0] for x in model._kinks)]
    return bisect(residual, start, bits, corners)
