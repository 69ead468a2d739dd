"""Integrals against a weight: of logarithms, by differentiating powers, and of e^(s·x)."""

from __future__ import annotations

import functools

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.algebra.bounded import bounded, shortest, size
from burrx_sym.calculus.algebra.derivatives import derivative, merged
from burrx_sym.calculus.algebra.domain import Domain, Range
from burrx_sym.calculus.algebra.exact import in_order, substitute, taking_positive
from burrx_sym.calculus.algebra.piecewise import BINDERS, each_case, finite_part, if_finite
from burrx_sym.calculus.algebra.sums import runs_over_lists
from burrx_sym.calculus.algebra.terms import monomial, terms_of
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.powers import logarithm, raised
from burrx_sym.calculus.evaluation.sampling import agree_roughly, trials, value_at
from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.calculus.integration.integrals import closed_integral
from burrx_sym.calculus.numerics.arithmetic import WIDE

_MOST_TERMS = 12


@functools.lru_cache(maxsize=128)
def weighted_integral(
    expr: sp.Expr, density: sp.Expr, tail: sp.Expr, x: sp.Symbol, ends: Range, domain: Domain
) -> sp.Expr:
    """∫ expr·density dx, for a density whose integral from `x` on is `tail`, and in all is 1.

    The terms of `expr` that have a closed form get it, and the others stay under one sign.
    """
    constant, varying = expr.as_independent(x, as_Add=True)
    if varying == 0:
        return constant
    factor, rest = merged(varying * density).as_independent(x, as_Add=False)
    whole = factor * unevaluated(rest, x, *ends)
    if sp.Tuple(density, varying).has(*BINDERS, sp.Piecewise) or size(density) > 150:
        return constant + whole
    inside, weights = domain.between(x, *ends), dict[sp.Expr, sp.Expr]()
    for term in _terms(varying, x, inside):
        factor, rest = term.as_independent(x, as_Add=False)
        weights[rest] = weights.get(rest, 0) + factor
    if len(weights) > _MOST_TERMS:
        return constant + whole
    means = {rest: _mean(rest, density, x, ends, inside) for rest in weights}
    for rest in (y for y, mean in means.items() if mean is None and isinstance(y, sp.log)):
        start, slope = substitute(rest, {x: ends[0]}), derivative(rest, x)
        if not (start.has(*_NO_VALUE) or tail.has(*BINDERS)) and slope.is_rational_function(x):
            by_parts = _mean(slope, tail, x, ends, inside)
            means[rest] = None if by_parts is None else start + by_parts
    closed = sp.Add(*(weights[rest] * mean for rest, mean in means.items() if mean is not None))
    left = sp.Add(*(weights[rest] * rest for rest, mean in means.items() if mean is None))
    total = _reduced(constant + closed)
    if left != 0:
        factor, rest = merged(sp.factor_terms(left) * density).as_independent(x, as_Add=False)
        total += factor * unevaluated(rest, x, *ends)
    # With π added, a total of 0 can be compared too.
    sound = closed != 0 and agree_roughly(total - constant + sp.pi, whole + sp.pi, domain)
    return total if sound or (left == 0 == closed) else constant + whole


def _terms(expr: sp.Expr, x: sp.Symbol, domain: Domain) -> list[sp.Expr]:
    """With the logarithms of products taken apart, and the brackets that hold `x` opened."""
    logs = {node: logarithm(node.args[0], domain) for node in expr.atoms(sp.log) if node.has(x)}
    terms = terms_of(substitute(expr, logs), x, 4 * _MOST_TERMS)
    if terms is None:
        return list(sp.Add.make_args(expr))
    return [
        c * x**degree * sp.exp(-decay) * sp.Mul(*(base**k for base, k in powers))
        for (degree, decay, powers), c in terms.items()
    ]


@functools.lru_cache(maxsize=512)
def _mean(
    term: sp.Expr, density: sp.Expr, x: sp.Symbol, ends: Range, inside: Domain
) -> sp.Expr | None:
    """A factor (ln u)^k is the k-th derivative of u^ε at ε = 0."""
    if not term.has(x):
        return term
    domain = Domain((), (c for c in inside.conditions if not c.has(x)))
    orders, powered = {}, sp.S.One
    for factor in sp.Mul.make_args(term):
        base, k = factor.as_base_exp()
        if isinstance(base, sp.log) and k.is_Integer and k > 0:
            orders[epsilon := sp.Dummy("epsilon", positive=True)] = k
            factor = raised(base.args[0], epsilon, inside)
        powered *= factor
    for body, own in ((powered, orders), (term, {}))[: 1 + bool(orders)]:
        found = closed_integral(merged(body * density), x, *ends, domain, False)
        if found is None:
            return None
        value, condition = finite_part(found)
        for epsilon in (e for e, k in own.items() for _ in range(k)):
            value = derivative(value, epsilon)
        value, condition = (substitute(y, dict.fromkeys(own, 0)) for y in (value, condition))
        if condition is sp.true and not value.has(*BINDERS, *_NO_VALUE):
            return value
    return None


_NO_VALUE = (sp.nan, sp.zoo, sp.oo, -sp.oo, sp.Derivative, sp.Subs, sp.Piecewise, sp.meijerg)


def _reduced(total: sp.Expr) -> sp.Expr:
    """With gamma functions cancelled, and the terms of each digamma or logarithm together."""

    def plain(expr: sp.Expr) -> sp.Expr:
        kinds = sp.gamma | sp.polygamma
        expr = expr.replace(
            lambda y: isinstance(y, kinds), lambda y: y.func(*map(sp.expand, y.args))
        )
        expr = sp.expand_log(sp.powdenest(sp.expand_power_base(expr)))
        return sp.expand_mul(expr, deep=False)

    def collected(expr: sp.Expr) -> sp.Expr:
        functions = in_order(expr.atoms(sp.log, sp.polygamma, sp.harmonic, sp.NumberSymbol))
        names = {node: sp.Dummy() for node in functions if node is not sp.pi}
        whole = sp.expand(expr.xreplace(names), power_exp=False)
        whole = sp.collect(whole, list(names.values()), lambda y: sp.factor(sp.gammasimp(y)))
        return whole.xreplace({name: node for node, name in names.items()})

    found = bounded(lambda: taking_positive(plain, total))
    return shortest(
        total if found is None else found, collected, lambda y: collected(sp.expand_func(y))
    )


def exponential_mean(
    density: sp.Expr, x: sp.Symbol, s: sp.Symbol, ends: Range, domain: Domain
) -> sp.Expr:
    """∫ e^(s·x)·density dx for any real `s`. A closed form says where it is infinite."""
    whole = unevaluated(each_case(lambda f: sp.exp(s * x) * f, density), x, *ends)
    rates = () if ends[1] is not sp.oo else taking_positive(_decay_rates, density, x)
    if rates is None or runs_over_lists(density) or density.has(AppliedUndef):
        return whole
    rates = [a for a in rates if not any(domain.sign(a - b) == 1 for b in rates)]
    if rates and not _ends_like(density, x, sp.Min(*rates), domain):
        return whole
    plain = if_finite(whole, s <= 0) if rates == [0] else whole
    gap, edge = sp.Dummy(positive=True), rates[0] if len(rates) == 1 else sp.S.Zero
    body = each_case(lambda f: merged(sp.exp(edge * x - gap * x) * f), density)
    found = closed_integral(body, x, *ends, domain, False)
    if found is None or found.has(sp.Sum):
        return plain
    found = substitute(finite_part(found)[0], {gap: edge - s})
    if not agree_roughly(found, whole, domain.given(*(s < a for a in rates), symbols=[s])):
        return plain
    if not rates:
        return found
    last = substitute(textbook(found), {s: edge})
    if edge != 0 and last.has(sp.uppergamma, sp.besselk, sp.nan):  # Only a limit could tell.
        return whole
    finite = (np.isfinite(value_at(last, at)) for at in trials(last.free_symbols, 1, domain))
    reached = len(rates) == 1 and (edge == 0 or all(finite))
    return if_finite(found, sp.And(*(s <= a if reached else s < a for a in rates)))


def _ends_like(density: sp.Expr, x: sp.Symbol, rate: sp.Expr, domain: Domain) -> bool:
    """Whether the density does fall like e^(-rate·x), and its slowest terms do not cancel."""
    for at in trials((density.free_symbols | rate.free_symbols) - {x}, 2, domain):
        point = {name: WIDE.of(float(value)) for name, value in {**at, x: 1e9}.items()}
        with np.errstate(all="ignore"):
            found = -formula_of(density).unchecked(point, WIDE)[0].log_abs()[0] / 1e9
        if not np.isclose(found, value_at(rate, at), 1e-3, 1e-3):
            return False
    return True


def _decay_rates(density: sp.Expr, x: sp.Symbol) -> sp.Tuple | None:
    """The a of each term that ends like e^(-a·x); None if that turns on a parameter."""
    last = density.args[-1].expr if isinstance(density, sp.Piecewise) else density
    terms, rates = terms_of(last, x, 256), set()
    for shape in terms or ():
        parts = sp.Add.make_args(sp.expand(shape.decay))
        found = [monomial(part, x) for part in parts if part.has(x)]
        if any(y is None or (y[1] - 1).is_positive for y in found):
            continue  # It is taken to fall faster than any exponential, and the caller checks.
        if not all(y and (y[1] == 1 or (y[1] - 1).is_negative) for y in found):
            return None
        rates.add(sp.factor_terms(sp.Add(*(y[0] for y in found if y and y[1] == 1))))
    return None if terms is None else sp.Tuple(*in_order(rates))
