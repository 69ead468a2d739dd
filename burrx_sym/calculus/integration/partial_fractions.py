"""Integrals of rational functions with linear denominators, and those that reduce to them.

Those are rational functions of one exponential, and polynomials times a logarithm. The caller
checks the result.
"""

from __future__ import annotations

import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, bounded, shortest
from burrx_sym.calculus.algebra.exact import substitute


def by_partial_fractions(
    expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr
) -> sp.Expr | None:
    """∫ expr dy over (lower, upper), or None."""
    found = bounded(lambda: _reduced(expr, y, lower, upper), 2 * QUICK)
    if found is None or found.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
        return None
    return shortest(
        found, sp.factor_terms, lambda x: sp.collect(sp.expand_mul(x), x.atoms(sp.log), sp.factor)
    )


def _reduced(expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr | None:
    match [f for f in expr.atoms(sp.Function) if f.has(y)]:
        case []:
            return _rational(expr, y, lower, upper)
        case [sp.log() as logarithm]:
            return _by_parts(expr, logarithm, y, lower, upper)
        case [sp.exp() as growth] if not (slope := growth.exp / y).has(y):
            rate, u = abs(slope), sp.Dummy(positive=True)
            in_u = expr.xreplace({growth: u ** -sp.sign(slope)}) / (rate * u)
            ends = (sp.exp(-rate * end) for end in (upper, lower))
            return None if in_u.has(y, sp.sign) else _rational(in_u, u, *ends)
    return None


def _by_parts(
    expr: sp.Expr, logarithm: sp.log, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr
) -> sp.Expr | None:
    u, inside = sp.Dummy(), logarithm.args[0]
    linear = expr.xreplace({logarithm: u})
    weight = linear.diff(u)
    if weight.has(u) or not weight.is_polynomial(y):
        return None
    area = sp.Poly(weight, y).integrate().as_expr()
    rest = _rational(linear.xreplace({u: 0}) - area * inside.diff(y) / inside, y, lower, upper)
    first, last = (substitute(area * logarithm, {y: end}) for end in (lower, upper))
    return None if rest is None else last - first + rest


def _rational(expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr | None:
    if upper is sp.oo or not expr.is_rational_function(y):
        return None
    constants = {x: sp.Dummy() for x in expr.atoms(sp.Function)}
    parts = []
    for term in sp.Add.make_args(sp.apart(expr.xreplace(constants), y)):
        factor, varying = term.as_independent(y, as_Add=False)
        if varying.is_polynomial(y):
            area = sp.Poly(varying, y).integrate().as_expr()
            parts.append(factor * (area.xreplace({y: upper}) - area.xreplace({y: lower})))
            continue
        base, order = varying.as_base_exp()
        if (slope := base.diff(y)).has(y):
            return None
        first, last = (base.xreplace({y: end}) for end in (lower, upper))
        if order == -1:
            parts.append(factor / slope * sp.log(shortest(last / first, sp.cancel, sp.expand_mul)))
        else:
            parts.append(
                factor / (slope * (order + 1)) * (last ** (order + 1) - first ** (order + 1))
            )
    return sp.Add(*parts).xreplace({name: x for x, name in constants.items()})
