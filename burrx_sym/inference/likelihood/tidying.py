"""Terms of a log-likelihood, written as a paper would print them."""

from __future__ import annotations

import sympy as sp

from burrx_sym.calculus.algebra.bounded import shortest, size
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.models.parameters import t


def plainer(expr: sp.Expr) -> sp.Expr:
    """With x·(x/s)^(k-1) as s·(x/s)^k, and the terms without data brought together."""

    def absorbed(term: sp.Expr) -> sp.Expr:
        for factor in sp.Mul.make_args(term):
            base, exponent = factor.as_base_exp()
            if base.is_Mul and exponent.is_Add:
                shift, rest = exponent.as_coeff_Add()
                others = sp.Mul(*(x for x in sp.Mul.make_args(term) if x != factor))
                term = min(term, others * base**shift * base**rest, key=size)
        return term

    constant, varying = expr.as_independent(sp.Indexed, t, as_Add=True)
    terms = [*sp.Add.make_args(shortest(constant, sp.expand_mul)), *sp.Add.make_args(varying)]
    return sp.Add(*map(absorbed, terms))


def in_fewer_fractions(expr: sp.Expr) -> sp.Expr:
    """With the terms that divide by a sum in the data as one fraction, where that is shorter."""

    def divides(term: sp.Expr) -> bool:
        below = (x.base for x in sp.Mul.make_args(term) if x.is_Pow and x.exp.is_negative)
        return any(x.is_Add and x.has(sp.Indexed, t) for x in below)

    fractions = sp.Add(*filter(divides, sp.Add.make_args(expr)))
    return expr - fractions + textbook(fractions) if size(fractions) < 80 else expr
