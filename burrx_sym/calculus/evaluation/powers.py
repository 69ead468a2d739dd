"""Powers and logarithms of a positive formula, taken factor by factor where that is sound."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.exact import power
from burrx_sym.calculus.evaluation.sampling import trials, value_at


def raised(expr: sp.Expr, exponent: sp.Expr, domain: Domain | None = None) -> sp.Expr:
    """expr^exponent for a positive `expr`, with (u^a)^b as u^(a·b)."""
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(
            *((raised(case, exponent, _within(domain, when)), when) for case, when in expr.args)
        )
    return _by_factors(expr, sp.Mul, lambda base, own: power(base, own * exponent), domain)


def logarithm(expr: sp.Expr, domain: Domain | None = None) -> sp.Expr:
    """ln expr for a positive `expr`, with products and powers written out."""
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(
            *((logarithm(case, _within(domain, when)), when) for case, when in expr.args)
        )
    return (
        -sp.oo
        if expr == 0
        else _by_factors(expr, sp.Add, lambda base, own: own * sp.log(base), domain)
    )


def _by_factors(
    expr: sp.Expr,
    combine: Callable[..., sp.Expr],
    each: Callable[[sp.Expr, sp.Expr], sp.Expr],
    domain: Domain | None,
) -> sp.Expr:
    """Treat each power in a product by itself, unless a base may be negative."""
    pairs = [factor.as_base_exp() for factor in sp.Mul.make_args(expr)]
    if len(pairs) == 1 and not pairs[0][1].is_even:
        return each(*pairs[0])
    if all(_is_never_negative(base, domain) for base, _ in pairs):
        return combine(*(each(*pair) for pair in pairs))
    return each(expr, sp.S.One)


def _within(domain: Domain | None, condition: sp.Basic) -> Domain:
    return (Domain() if domain is None else domain).given(condition)


def _is_never_negative(base: sp.Expr, domain: Domain | None) -> bool:
    if base.is_nonnegative or (base.is_Symbol and base.is_extended_real is None):
        return True
    if base.is_negative or size(base) > 200 or base.has(sp.Integral, sp.Sum):
        return False
    return all(value_at(base, trial) >= 0 for trial in trials(base.free_symbols, 4, domain))
