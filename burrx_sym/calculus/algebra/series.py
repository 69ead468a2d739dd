"""Binomial series as the integrals that they came from, which are far quicker to evaluate."""

from __future__ import annotations

import sympy as sp


def as_integrals(expr: sp.Expr) -> sp.Expr:
    """By Σ (-1)^(j+1)·C(b, j)/j^s = ∫ x^(s-1)·(1 - (1 - e^-x)^b) dx / Γ(s), for j ≥ 1, x > 0."""
    if not expr.has(sp.Sum):
        return expr
    return expr.replace(lambda node: isinstance(node, sp.Sum) and len(node.limits) == 1, _integral)


def _integral(node: sp.Sum) -> sp.Expr:
    ((j, first, last),) = node.limits
    if (first, last) != (1, sp.oo):
        return node
    x, parts = sp.Dummy("x", positive=True), []
    for term in sp.Add.make_args(sp.expand_mul(node.function, deep=False)):
        weight, varying = term.as_independent(j, as_Add=False)
        powers = varying.as_powers_dict()
        sign, order = sp.S(powers.pop(sp.S.NegativeOne, 0)) - j, -sp.S(powers.pop(j, 0))
        (binomial, exponent), *others = powers.items() or [(None, 0)]
        if others or exponent != 1 or not isinstance(binomial, sp.binomial):
            return node
        b, k = binomial.args
        if k != j or b.has(j) or not (sign.is_Integer and b.is_positive and order.is_positive):
            return node
        body = x ** (order - 1) * (1 - (1 - sp.exp(-x)) ** b)
        parts.append(-((-1) ** sign) * weight / sp.gamma(order) * sp.Integral(body, (x, 0, sp.oo)))
    return sp.Add(*parts)
