"""Moments and residual life, as formulas and as numbers."""

from __future__ import annotations

import functools
import math
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.domain import Domain, Range
from burrx_sym.calculus.algebra.exact import (
    Scalars,
    bits_for,
    power,
    substitute,
)
from burrx_sym.calculus.algebra.piecewise import (
    BINDERS,
    finite_part,
    if_finite,
    pieces,
    refined,
    weakest_form,
)
from burrx_sym.calculus.algebra.solving import peeled
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.sampling import agree_roughly
from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.calculus.integration.classical_integrals import by_kernels
from burrx_sym.calculus.integration.integrals import closed_integral, integral
from burrx_sym.calculus.numerics.arithmetic import (
    WIDE,
    Arithmetic,
    Index,
    Values,
    precise,
    published,
)
from burrx_sym.calculus.numerics.mpfr import in_mpfr
from burrx_sym.calculus.numerics.quadrature import integrate_to_infinity
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError
from burrx_sym.models.arguments import (
    Argument,
    Result,
    as_floats,
    wants_formula,
    with_declared_signs,
)
from burrx_sym.models.formulas import ALL_TIMES, Formulas, cased
from burrx_sym.models.parameters import not_negative, t
from burrx_sym.models.quantities.quantiles import about_median
from burrx_sym.models.state import At

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

_ORDER, _SHARE = sp.symbols("r u", positive=True, cls=sp.Dummy)


def moment(model: Lifetime, orders: Scalars, digits: int | None, exact: bool) -> Result:
    argument = Argument(orders, "r")
    rs = [not_negative(r, "r") for r in argument.exact()]
    if wants_formula(model.free_symbols | argument.symbols, digits, exact):
        return argument.shaped([exact_moment(model, r) for r in rs])
    if digits is None:
        values = [as_floats(functools.partial(moment_in, model, r))[0] for r in rs]
        return argument.shaped(np.array(values))
    bits = bits_for(digits)
    with np.errstate(all="ignore"):
        return argument.shaped([published(moment_in(model, r, precise(bits))[0], bits) for r in rs])


@functools.lru_cache(maxsize=256)
@with_declared_signs
def exact_moment(model: Lifetime, r: sp.Expr) -> sp.Expr:
    return sp.S.One if r == 0 else _tidy(model._exact_moment(r), model)


@functools.lru_cache(maxsize=256)
def moment_in(model: Lifetime, r: sp.Expr, arithmetic: Arithmetic) -> Values:
    """E[T^r] as an array of one element, which the caller must not change."""
    return arithmetic.full(1, 1) if r == 0 else model._moment(r, arithmetic)


def variance(model: Lifetime, digits: int | None, exact: bool) -> Result:
    one, two = sp.S.One, sp.Integer(2)
    if wants_formula(model.free_symbols, digits, exact):
        mean, square = exact_moment(model, one), exact_moment(model, two)
        finite, condition = finite_part(square)  # Where the square has a mean, so has the life.
        if square is sp.oo:
            return square
        return textbook(if_finite(finite - finite_part(mean)[0] ** 2, condition), model.domain)
    if digits is None:
        mean, square = (model.moment(r) for r in (1, 2))
        if square == np.inf and mean < 1e150:
            return square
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


def from_kernels(model: Lifetime, r: sp.Expr) -> sp.Expr | None:
    return kernel_moment(model._inner, r, not model._units)


@functools.lru_cache(maxsize=256)
def kernel_moment(formulas: Formulas, r: sp.Expr, single: bool) -> sp.Expr | None:
    """From the reliability, or for a `single` distribution failing that from the density."""
    if formulas.support != ALL_TIMES:
        return None
    order = r if r.is_Rational and r.q <= 100 else _ORDER
    integrands = [lambda: order * t ** (order - 1) * formulas.sf, lambda: t**order * formulas.pdf]
    for integrand in (make() for make in integrands[: 1 + single]):
        found = None if integrand.has(*BINDERS) else by_kernels(integrand, t)
        if found is None:
            continue
        # The rules were made for the named families, so on a typed one they are checked.
        whole = unevaluated(integrand, t, *ALL_TIMES)
        if formulas.domain is None or agree_roughly(found, whole, formulas.domain):
            return substitute(found, {order: r} if order != r else {})
    return None


def derived(model: Lifetime, r: sp.Expr) -> sp.Expr:
    found, inner = from_kernels(model, r), model._inner
    (lower, upper), domain = inner.support, model.domain
    if found is None and not model._units:
        found = _from_density(inner, r, domain)
    if found is None and len(model._parts) <= 3 and r.is_Integer and r <= 4:
        found = _from_quantile(inner, int(r), domain)
    if found is not None:
        return found
    search = r == 1 or ((r.is_number or upper is sp.oo) and has_closed_mean(model))
    if inner.sf.has(sp.Integral) and not inner.pdf.has(sp.Integral):
        return integral(power(t, r) * inner.pdf, t, lower, upper, domain, search)
    rest = integral(r * t ** (r - 1) * inner.sf, t, lower, upper, domain, search)
    return rest if lower == 0 else power(lower, r) + rest


def has_closed_mean(model: Lifetime) -> bool:
    """If it has not, a long search for harder integrals of the same model would be in vain."""
    return not exact_moment(model, sp.S.One).has(sp.Integral)


@functools.lru_cache(maxsize=256)
def _from_density(inner: Formulas, r: sp.Expr, domain: Domain) -> sp.Expr | None:
    """Of a single distribution: from the general moment, directly, or by those about its start."""
    lower, upper = inner.support

    def mean_of(weight: sp.Expr) -> sp.Expr | None:
        return closed_integral(weight * inner.pdf, t, lower, upper, domain, search=False)

    if r == _ORDER:
        return mean_of(power(t, r))
    if (general := _from_density(inner, _ORDER, domain)) is not None:
        found = substitute(general, {_ORDER: r})
        if r.is_positive and not found.has(sp.nan, sp.zoo):
            return found
    found = mean_of(power(t, r)) if r.is_number else None
    if found is not None or lower == 0 or not (r.is_Integer and r <= 8):
        return found
    parts = [mean_of((t - lower) ** j) if j else 1 for j in range(r + 1)]
    if None in parts:
        return None
    return sp.Add(*(math.comb(r, j) * lower ** (r - j) * x for j, x in enumerate(parts)))


@functools.lru_cache(maxsize=64)
def _from_quantile(inner: Formulas, r: int, domain: Domain) -> sp.Expr | None:
    """∫ Q(u)^r du over (0, 1), where Q is a + b·w(u) and w is a power."""
    quantile = peeled(inner.cdf, t, _SHARE)
    if quantile is None or (r > 1 and _from_quantile(inner, r - 1, domain) is None):
        return None
    start, rest = sp.expand_mul(quantile, deep=False).as_independent(_SHARE, as_Add=True)
    factor, varying = rest.as_independent(_SHARE, as_Add=False)
    if not varying.is_Pow or varying.exp.is_Integer or varying.atoms(sp.Function):
        return None
    parts = [
        closed_integral(varying**j, _SHARE, sp.S.Zero, sp.S.One, domain, False)
        for j in range(1, r + 1)
    ]
    if any(x is None for x in parts) or parts[-1] is sp.oo:
        return None
    terms = (
        math.comb(r, j) * start ** (r - j) * factor**j * finite_part(x)[0]
        for j, x in enumerate([sp.S.One, *parts])
    )
    found = if_finite(sp.Add(*terms), finite_part(parts[-1])[1])
    # An even power may hide a sign from the quantile.
    whole = unevaluated(t**r * inner.pdf, t, *inner.support)
    return found if agree_roughly(found, whole, domain) else None


def _tidy(expr: sp.Expr, model: Lifetime) -> sp.Expr:
    """With the condition for being finite on the outside."""
    finite, condition = finite_part(expr)
    return textbook(
        if_finite(finite, weakest_form(refined(condition, model.domain), model.domain)),
        model.domain,
    )


@functools.lru_cache(maxsize=64)
@with_declared_signs
def derived_residual_life(model: Lifetime) -> sp.Expr:
    inner, start = model._inner, sp.Dummy("t", positive=True)
    stretches = pieces(inner.sf, t, *inner.support, model.domain) or [(inner.sf, *inner.support)]
    cases = [
        (finite_part(_residual_life(model, start, sf, (lower, upper))), start < upper)
        for sf, lower, upper in stretches
    ]
    finite = sp.Piecewise(*((x, when) for (x, _), when in cases[:-1]), (cases[-1][0][0], True))
    finite, condition = substitute(finite, {start: t}), cases[-1][0][1]
    if inner.support == ALL_TIMES:
        return if_finite(finite, condition)
    mean = finite_part(model.mttf(exact=True))[0]
    return if_finite(cased(finite, inner.support, mean - t, 0), condition)


def _residual_life(model: Lifetime, start: sp.Symbol, sf: sp.Expr, ages: Range) -> sp.Expr:
    """At an age `start` among `ages`, where the reliability is `sf`. The density may serve too."""
    inner, domain = model._inner, model.domain.between(start, *ages)
    upper, sf = inner.support[1], substitute(sf, {t: start})
    if sf == 0:
        return sf
    hopeful = bool(model._units) or has_closed_mean(model)
    tail = functools.partial(closed_integral, x=t, lower=start, upper=upper, domain=domain)
    rest = tail(inner.sf, search=False) if hopeful else None
    by_density = rest is None and hopeful and not model._units
    if by_density and (late := tail(t * inner.pdf, search=False)) is not None:
        finite, condition = finite_part(late)
        return if_finite(merged(finite / sf) - start, condition)
    if rest is None and inner.sf.has(sp.Integral) and not inner.pdf.has(sp.Integral):
        rest = unevaluated((t - start) * inner.pdf, t, start, upper)
    if rest is None and hopeful:
        rest = tail(inner.sf)
    finite, condition = finite_part(
        unevaluated(inner.sf, t, start, upper) if rest is None else rest
    )
    return finite if finite is sp.oo else if_finite(merged(finite / sf), condition)


def computed(model: Lifetime, r: sp.Expr, arithmetic: Arithmetic) -> Values:
    """From a closed form if one comes cheaply, else by quadrature."""
    if len(model._units) <= 8 and model._depth <= 12 and model._exponential:
        closed = from_kernels(model, r)
        if closed is not None and not closed.has(sp.Sum):
            return formula_of(closed)({}, arithmetic)[0]
    return by_quadrature(model, r, arithmetic)


def by_quadrature(model: Lifetime, r: sp.Expr, arithmetic: Arithmetic) -> Values:
    """∫ r·t^(r-1)·R(t) dt, on either side of the median."""
    with np.errstate(all="ignore"):
        median = about_median(model)
    return in_mpfr(lambda x: [beyond(model, x.of(median), r, x, True)], arithmetic)[0]


def beyond(
    model: Lifetime, start: Values, r: sp.Expr, arithmetic: Arithmetic, from_zero: bool = False
) -> Values:
    """∫ r·y^(r-1)·R(y) dy from each `start`, or else `from_zero` through it, to infinity."""
    order, kinks = formula_of(r)({}, arithmetic)[0], kinks_of(model, arithmetic)

    @np.errstate(all="ignore")
    def rough(s: Floats, owner: Index) -> Floats:
        times = WIDE.of(start[owner]) * WIDE.of(s).exp()
        return float(r) * WIDE.log_abs(times) + WIDE.log_abs(At(times, WIDE).state(model).sf)

    def integrand(times: Values, _: Index) -> Values:
        sf = At(times, arithmetic).state(model).sf
        return sf if r == 1 else order * arithmetic.call("power", times, order - 1) * sf

    return integrate_to_infinity(integrand, start, arithmetic, kinks, rough, from_zero=from_zero)


def kinks_of(model: Lifetime, arithmetic: Arithmetic) -> list[Values]:
    return [formula_of(kink)({}, arithmetic)[0] for kink in model._kinks]
