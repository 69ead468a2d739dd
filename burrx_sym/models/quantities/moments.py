"""Moments and residual life, as formulas and as numbers."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import shortest, size
from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.exact import Scalars, as_typed, bits_for, substitute
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.integration.classical_integrals import by_kernels, by_reciprocal
from burrx_sym.calculus.integration.integrals import integral
from burrx_sym.calculus.numerics.arithmetic import (
    WIDE,
    Arithmetic,
    Index,
    Values,
    precise,
    published,
)
from burrx_sym.calculus.numerics.quadrature import cut, integrate, integrate_to_infinity
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput, PrecisionError
from burrx_sym.models.arguments import Argument, Result, as_floats, wants_formula
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.parameters import real, t
from burrx_sym.models.quantities.quantiles import about_median
from burrx_sym.models.state import At

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime


def moment(model: Lifetime, orders: Scalars, digits: int | None, exact: bool) -> Result:
    argument = Argument(orders, "r")
    rs = [real(r, "r") for r in argument.exact()]
    for r in rs:
        if r.is_negative:
            raise InvalidInput(f"r must not be negative; got {as_typed(r)}")
    if wants_formula(model.free_symbols | argument.symbols, digits, exact):
        return argument.shaped([exact_moment(model, r) for r in rs])
    if digits is None:
        values = [as_floats(functools.partial(moment_in, model, r))[0] for r in rs]
        return argument.shaped(np.array(values))
    bits = bits_for(digits)
    with np.errstate(all="ignore"):
        return argument.shaped([published(moment_in(model, r, precise(bits))[0], bits) for r in rs])


@functools.lru_cache(maxsize=256)
def exact_moment(model: Lifetime, r: sp.Expr) -> sp.Expr:
    return sp.S.One if r == 0 else model._exact_moment(r)


@functools.lru_cache(maxsize=256)
def moment_in(model: Lifetime, r: sp.Expr, arithmetic: Arithmetic) -> Values:
    """E[T^r] as an array of one element, which the caller must not change."""
    return arithmetic.full(1, 1) if r == 0 else model._moment(r, arithmetic)


def variance(model: Lifetime, digits: int | None, exact: bool) -> Result:
    one, two = sp.S.One, sp.Integer(2)
    if wants_formula(model.free_symbols, digits, exact):
        mean, square = exact_moment(model, one), exact_moment(model, two)
        if isinstance(square, sp.Piecewise):  # Where the square has a mean, so has the life.
            finite, condition = square.args[0]
            mean = mean.replace(sp.Piecewise, lambda *cases: cases[0][0])
            return sp.Piecewise((_neat(finite - mean**2), condition), (sp.oo, True))
        return sp.oo if square is sp.oo else _neat(square - mean**2)
    if digits is None:
        mean, square = (model.moment(r) for r in (1, 2))
        if 1e-300 < square < np.inf and square - mean * mean > square / 50:
            return square - mean * mean
    bits, lost = 53 if digits is None else bits_for(digits), 8
    while lost < 4000:
        arithmetic = precise(bits + lost)
        with np.errstate(all="ignore"):
            mean, square = (moment_in(model, r, arithmetic)[0] for r in (one, two))
        spread = square - mean * mean if arithmetic.context.isfinite(square) else square
        if spread >= arithmetic.context.ldexp(square, 2 - lost):
            return float(spread) if digits is None else published(spread, bits)
        lost *= 3
    raise PrecisionError("the variance is too small beside the mean to be found")


def _neat(expr: sp.Expr) -> sp.Expr:
    if size(expr) > 120 or expr.has(sp.Sum, sp.Integral, sp.Piecewise):
        return expr
    if expr.has(sp.gamma):  # Γ(k + 1)/Γ(k) is k.
        expr = shortest(expr, lambda x: sp.cancel(sp.expand_func(x)))
    return shortest(expr, sp.factor_terms, sp.expand, lambda x: sp.factor_terms(sp.expand(x)))


def from_kernels(model: Lifetime, r: sp.Expr) -> sp.Expr | None:
    return kernel_moment(model._formulas, r, not model._units)


@functools.lru_cache(maxsize=256)
def kernel_moment(formulas: Formulas, r: sp.Expr, single: bool) -> sp.Expr | None:
    """From the reliability, or for a `single` distribution failing that from the density."""
    if formulas.sf.has(sp.Integral, sp.Sum):
        return None
    order = r if r.is_Rational and r.q <= 100 else sp.Dummy("r", positive=True)
    found = by_kernels(order * t ** (order - 1) * formulas.sf, t)
    if found is None and single:
        weighted = t**order * formulas.pdf
        found = by_kernels(weighted, t) or by_reciprocal(weighted, t)
    return None if found is None else substitute(found, {order: r} if order != r else {})


def derived(model: Lifetime, r: sp.Expr) -> sp.Expr:
    found = from_kernels(model, r)
    if found is None:
        return integral(r * t ** (r - 1) * model._formulas.sf, t, sp.S.Zero, sp.oo)
    return _neat(found)


@functools.lru_cache(maxsize=64)
def derived_residual_life(model: Lifetime) -> sp.Expr:
    sf = model._formulas.sf
    start = sp.Dummy("t", positive=True)
    if not model._units and by_kernels(sf, t, start) is None:
        late = by_kernels(t * model._formulas.pdf, t, start)
        if late is not None:
            return merged(substitute(late, {start: t}) / sf) - t
    rest = substitute(integral(sf, t, start, sp.oo), {start: t})
    return _neat(merged(rest / sf)) if rest is not sp.oo else rest


def computed(model: Lifetime, r: sp.Expr, arithmetic: Arithmetic) -> Values:
    """From a closed form if one comes cheaply, else by quadrature."""
    if len(model._units) <= 8 and model._exponential:
        closed = from_kernels(model, r)
        if closed is not None and not closed.has(sp.Sum):
            return formula_of(closed)({}, arithmetic)[0]
    return by_quadrature(model, r, arithmetic)


def by_quadrature(model: Lifetime, r: sp.Expr, arithmetic: Arithmetic) -> Values:
    """∫ r·t^(r-1)·R(t) dt, on either side of the median."""
    with np.errstate(all="ignore"):
        rough = about_median(model)
    median, order = arithmetic.of(rough), formula_of(r)({}, arithmetic)[0]

    def integrand(times: Values, _: Index) -> list[Values]:
        return [_weighted(model, times, r, order, arithmetic)]

    panels = cut(arithmetic.full(1, 0), median, kinks_of(model, arithmetic), arithmetic)
    return integrate(integrand, panels, 1, arithmetic)[0] + beyond(model, median, r, arithmetic)


def _weighted(
    model: Lifetime, times: Values, r: sp.Expr, order: Values, arithmetic: Arithmetic
) -> Values:
    sf = At(times, arithmetic).state(model).sf
    return sf if r == 1 else order * arithmetic.call("power", times, order - 1) * sf


def beyond(model: Lifetime, start: Values, r: sp.Expr, arithmetic: Arithmetic) -> Values:
    """∫ r·y^(r-1)·R(y) dy from each `start` to infinity."""
    order = formula_of(r)({}, arithmetic)[0]

    @np.errstate(all="ignore")
    def rough(s: Floats, owner: Index) -> Floats:
        times = WIDE.of(start[owner]) * WIDE.of(s).exp()
        return float(r) * WIDE.log_abs(times) + WIDE.log_abs(At(times, WIDE).state(model).sf)

    def integrand(times: Values, _: Index) -> Values:
        return _weighted(model, times, r, order, arithmetic)

    return integrate_to_infinity(integrand, start, arithmetic, kinks_of(model, arithmetic), rough)


def kinks_of(model: Lifetime, arithmetic: Arithmetic) -> list[Values]:
    return [formula_of(kink)({}, arithmetic)[0] for kink in model._kinks]
