"""Integrals over a life as formulas: in closed form where our rules give one."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.exact import power, substitute
from burrx_sym.calculus.algebra.piecewise import (
    BINDERS,
    each_case,
    finite_part,
    refined,
    with_outer_cases,
)
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.powers import logarithm, raised
from burrx_sym.calculus.evaluation.unevaluated import Root, unevaluated
from burrx_sym.calculus.integration.integrals import (
    closed_integral,
    integral,
    running_integral,
)
from burrx_sym.calculus.integration.transforms import exponential_mean, weighted_integral
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities import moments
from burrx_sym.models.quantities.definitions import DENSITY, R, Y, rate_in

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

_SHARE = sp.Dummy("u", positive=True)


@functools.lru_cache(maxsize=256)
def on_support(model: Lifetime, name: str) -> sp.Expr:
    """The CDF, reliability or density without its cases for other times."""
    inside = model.domain.between(t, *model.support)
    return textbook(refined(getattr(model._inner, name), inside), model.domain, t)


def expectation(expr: sp.Expr, model: Lifetime, end: sp.Expr = sp.oo) -> sp.Expr:
    """∫ expr·f over (0, end), for a formula in `t`."""
    if end is sp.oo:
        return textbook(_mean_of(expr, model, model.domain), model.domain)
    constant, varying = expr.as_independent(t, as_Add=True)
    # SymPy searches long and in vain where a logarithm meets a finite end.
    method = unevaluated if varying.has(sp.log) else integral
    rest = 0 if varying == 0 else method(merged(varying * model.pdf(t)), t, sp.S.Zero, end)
    return constant * model.cdf(end) + rest


def _mean_of(expr: sp.Expr, model: Lifetime, domain: Domain) -> sp.Expr:
    pdf, sf = (on_support(model, name) for name in ("pdf", "sf"))
    return weighted_integral(expr, pdf, sf, t, model.support, domain)


def of_definition(model: Lifetime, integrand: sp.Expr, end: sp.Expr, domain: Domain) -> sp.Expr:
    """∫ integrand dy from 0 to `t` or to infinity, where it holds f(y) or R(y)."""
    (lower, upper), pdf = model.support, on_support(model, "pdf")
    base, exponent = integrand.as_base_exp()
    inside, outer = domain.between(t, lower, upper), _without_time(domain)
    if (rate := rate_in(integrand)) is not None:
        return exponential_mean(pdf, t, rate, model.support, outer)
    if base in (DENSITY(Y), R(Y)):
        own = pdf if base.func == DENSITY else on_support(model, "sf")
        body = each_case(lambda x: x if x == 0 else raised(x, exponent, inside), own)
        found = integral(merged(body), t, lower, upper, outer, False)
        return found if base.func == DENSITY else lower + found
    weight = integrand / DENSITY(Y)
    if weight == sp.log(DENSITY(Y)):
        if not isinstance(pdf, sp.Piecewise):
            return _mean_of(logarithm(pdf, inside), model, outer)
        body = each_case(lambda x: x if x == 0 else x * sp.log(x), with_outer_cases(pdf))
        return integral(body, t, lower, upper, outer, False)
    order = sp.S.Zero if weight == 1 else weight.as_base_exp()[1]
    if end is sp.oo:
        return moments.exact_moment(model, order)
    return incomplete_moment(model, order, domain)


def _without_time(domain: Domain) -> Domain:
    return Domain((x for x in domain if x != t), (x for x in domain.conditions if not x.has(t)))


def incomplete_moment(model: Lifetime, r: sp.Expr, domain: Domain) -> sp.Expr:
    """∫ y^r·f(y) dy up to a `t` in the support."""
    stated = (x for x in domain.conditions if x.free_symbols <= model.free_symbols)
    return _incomplete_moment(model, r, model.domain.given(*stated))


@functools.lru_cache(maxsize=128)
def _incomplete_moment(model: Lifetime, r: sp.Expr, domain: Domain) -> sp.Expr:
    """Directly or by parts. A form that needs the whole moment to be finite is a case."""
    (lower, _), pdf = model.support, on_support(model, "pdf")
    if r == 0:
        return on_support(model, "cdf")
    body = each_case(lambda x: merged(power(t, r) * x), pdf)
    whole, finite = finite_part(moments.exact_moment(model, r))
    if whole.has(sp.Integral, sp.Sum) and not r.is_number:
        return unevaluated(body, t, lower, t)
    found = running_integral(body, t, model.support, domain, False)
    hard = found is None or found.has(sp.betainc_regularized)
    if hard and r == 1 and not (sf := on_support(model, "sf")).has(*BINDERS):
        area = running_integral(sf, t, model.support, domain, False)
        if area is not None and not area.has(
            sp.Sum, *[sp.betainc_regularized] * (found is not None)
        ):
            found = lower + area - t * sf
    if found is not None:
        return textbook(with_outer_cases(found), domain, t)
    plain = unevaluated(body, t, lower, t)
    if (finite := refined(finite, domain)) is not sp.true:
        found = running_integral(body, t, model.support, domain.given(finite), False)
    return plain if found is None else sp.Piecewise((found, finite), (plain, True))


@functools.lru_cache(maxsize=128)
def below_quantile(model: Lifetime, p: sp.Expr, domain: Domain) -> sp.Expr:
    """The first incomplete moment at Q(p), which is also ∫ Q(u) du from 0 to `p`."""
    quantile, end = model.quantile(_SHARE, exact=True), sp.Dummy(positive=True)
    mean, at = finite_part(moments.exact_moment(model, sp.S.One))[0], model.quantile(p, exact=True)
    if not (mean.has(*BINDERS) or quantile.has(Root, sp.LambertW, sp.Piecewise)):
        terms = sp.Add.make_args(sp.expand_mul(quantile, deep=False))
        within = _without_time(domain).given(end < 1)
        parts = [closed_integral(x, _SHARE, sp.S.Zero, end, within, False) for x in terms]
        if not any(x is None for x in parts):
            return substitute(finite_part(sp.Add(*parts))[0], {end: p})
    found = incomplete_moment(model, sp.S.One, domain)
    if not found.has(*BINDERS) and mean is not sp.oo:  # What is left at Q(p) may be plainer.
        left = textbook((mean - found) / on_support(model, "sf"), domain, t)
        found = min(found, mean - (1 - p) * left, key=size)
    return substitute(found, {t: at})
