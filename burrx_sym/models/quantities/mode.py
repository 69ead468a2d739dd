"""The mode, as a number and as a formula."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.algebra.bounded import QUICK, bounded, size
from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.exact import bits_for, fresh, in_order, substitute
from burrx_sym.calculus.algebra.piecewise import BINDERS, positive_condition, weakest_form
from burrx_sym.calculus.algebra.rational_form import factored
from burrx_sym.calculus.algebra.solving import candidates
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.powers import logarithm
from burrx_sym.calculus.evaluation.sampling import trials, value_at, values_at
from burrx_sym.calculus.evaluation.unevaluated import Peak
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values, precise, published
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.maximum import highest
from burrx_sym.errors import SeveralSolutions
from burrx_sym.models.arguments import Result, wants_formula, with_declared_signs
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.expectations import on_support
from burrx_sym.models.quantities.quantiles import logs_through
from burrx_sym.models.state import At

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime


@np.errstate(all="ignore")
def evaluate(model: Lifetime, digits: int | None, exact: bool) -> Result:
    if wants_formula(model.free_symbols, digits, exact):
        return _derived(model)
    bits = 53 if digits is None else bits_for(digits)
    found = _to_bits(model, bits)
    return float(found) if digits is None else published(found, bits)


def _corners(model: Lifetime) -> list[sp.Expr]:
    lower, upper = model.support
    return [lower, *(x for x in {*model._kinks, upper} if lower < x <= upper and x is not sp.oo)]


def _to_bits(model: Lifetime, bits: int) -> Mpf:
    def density(times: Values, arithmetic: Arithmetic) -> Values:
        return At(times, arithmetic, density=True).state(model).pdf

    corners = [formula_of(x)({}, precise(bits + 512))[0][0] for x in _corners(model)]
    logs = logs_through(model)
    try:
        return highest(density, np.append(logs, logs[0] - 2.0 ** np.arange(8)), corners, bits)
    except SeveralSolutions as error:
        raise SeveralSolutions(f"the density has no one mode: {error}", error.roots) from None


@functools.lru_cache(maxsize=128)
@with_declared_signs
def _derived(model: Lifetime) -> sp.Expr:
    """The one point at which the density is level, where that is the mode; or else an end."""
    pdf, domain = on_support(model, "pdf"), model.domain
    x = fresh("xyzuvw", pdf, *model.support, positive=True)
    peak = Peak(substitute(pdf, {t: x}), 0, x, *model.support)
    if not model.free_symbols and not pdf.has(AppliedUndef):
        number = float(_to_bits(model, 53))
        known = (*_corners(model), *_level_points(model))
        same = (y for y in known if np.isclose(value_at(y, {}), number, rtol=1e-12, atol=0))
        return textbook(next(same, peak))
    if (slope := log_slope(model)) is None:
        return peak
    direction = _sign(slope, domain.between(t, *model.support))
    if direction:
        return model.support[direction > 0]
    if (found := _inner_mode(model, peak)) is None:
        return peak
    root, margins = found
    inside = weakest_form(sp.And(*map(positive_condition, margins)), domain)
    if inside is sp.true:
        return textbook(root, domain)
    outside = [domain.given(~part) for part in sp.And.make_args(inside)]
    ends = (y for y in model.support if all(_is_mode(y, peak, where) for where in outside))
    return textbook(sp.Piecewise((root, inside), (next(ends, peak), True)), domain)


@functools.lru_cache(maxsize=128)
def log_slope(model: Lifetime) -> sp.Expr | None:
    """The derivative of the log density, for a density with one formula."""
    pdf = on_support(model, "pdf")
    if pdf.has(*BINDERS, sp.Piecewise, sp.Abs, sp.floor, AppliedUndef) or size(pdf) > 300:
        return None
    return derivative(logarithm(pdf, model.domain.between(t, *model.support)), t)


def _factors(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    return sp.Mul.make_args(bounded(lambda: factored(expr), 2 * QUICK) or expr)


def _sign(expr: sp.Expr, domain: Domain) -> int | None:
    signs = [domain.sign(x) for x in _factors(expr)]
    return None if None in signs else int(sp.Mul(*signs))


def _level_points(model: Lifetime) -> list[sp.Expr]:
    """Closed forms for every time at which the density is level; none unless all have one."""
    if (slope := log_slope(model)) is None:
        return []
    inside = model.domain.between(t, *model.support)
    tops = (
        x.base if x.is_Pow else x for x in _factors(slope) if not (x.is_Pow and x.exp.is_negative)
    )
    roots = [
        candidates(x, t, sp.S.Zero, search=False) for x in tops if x.has(t) and not inside.sign(x)
    ]
    return [root for own in roots for root in own] if all(roots) else []


def _inner_mode(model: Lifetime, peak: Peak) -> tuple[sp.Expr, list[sp.Expr]] | None:
    """A level point, and what must be positive for it to be the mode."""
    domain, (lower, upper) = model.domain, model.support
    roots, points = _level_points(model), list(trials(model.free_symbols, 12, domain))
    ends = [values_at(x, points) for x in (lower, upper)]
    within = [(x > ends[0]) & (x < ends[1]) for x in (values_at(root, points) for root in roots)]
    if sum(x.any() for x in within) != 1:
        return None
    root, chosen = next(pair for pair in zip(roots, within, strict=True) if pair[1].any())
    good = (at for at, own in zip(points, chosen, strict=True) if own and _holds(root, peak, at))
    if (sample := next(good, None)) is None:
        return None
    gaps = [root - lower, *[upper - root] * (upper is not sp.oo)]
    margins = [x if value_at(x, sample) > 0 else -x for gap in gaps for x in _signed_parts(gap)]
    margins = [x for x in in_order(set(margins)) if domain.sign(x) != 1]
    within_margins = domain.given(*map(positive_condition, margins))
    return (root, margins) if _is_mode(root, peak, within_margins) else None


def _signed_parts(expr: sp.Expr) -> Iterator[sp.Expr]:
    """What decides whether `expr` is real and positive."""
    for base, _ in (x.as_base_exp() for x in _factors(expr) if x.free_symbols):
        roots = [x for x in base.atoms(sp.Pow) if x.exp is sp.S.Half]
        if isinstance(base, sp.log):
            yield from _signed_parts(base.args[0] - 1)
        elif powers := [x for x in (1 - base, 1 + base) if x.is_Pow and not x.exp.is_Integer]:
            yield from _signed_parts(powers[0].base - 1)
        elif base.is_Mul:
            yield from _signed_parts(base)
        elif base.is_Add and len(roots) == 1 and not (rest := base.xreplace({roots[0]: 0})).is_zero:
            yield from _signed_parts(roots[0].base)
            if ((base - rest) / roots[0] * rest).is_positive is not True:
                yield from _signed_parts(sp.expand((base - rest) ** 2 - rest**2))
        elif base is not sp.E:
            yield base


def _holds(claim: sp.Expr, peak: Peak, at: dict[sp.Symbol, sp.Rational]) -> bool:
    return bool(np.isclose(value_at(claim, at), value_at(peak, at), rtol=1e-9, atol=0))


def _is_mode(claim: sp.Expr, peak: Peak, domain: Domain) -> bool:
    return all(_holds(claim, peak, at) for at in trials(peak.free_symbols, 4, domain))
