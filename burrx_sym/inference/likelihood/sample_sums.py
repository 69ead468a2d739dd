"""Sums and products over a sample, and expectations, with constants taken outside."""

from __future__ import annotations

from collections import defaultdict

import sympy as sp

from burrx_sym.calculus.algebra.bounded import shortest
from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.exact import substitute
from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.calculus.integration.classical_integrals import by_kernels
from burrx_sym.calculus.integration.integrals import integral
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t

Limits = tuple[sp.Symbol, int, sp.Expr]


def summed(each: sp.Expr, limits: Limits) -> sp.Expr:
    """Σ each, as n times what is constant plus a multiple of each distinct sum."""
    index, _, count = limits
    weights = defaultdict(list)
    for term in sp.Add.make_args(each):
        weight, varying = term.as_independent(index, as_Add=False)
        weights[varying].append(weight)
    return sp.Add(
        *(
            sp.Add(*(count * weight for weight in parts))
            if varying == 1
            else sp.Add(*parts) * sp.Sum(varying, limits)
            for varying, parts in weights.items()
        )
    )


def multiplied(each: sp.Expr, limits: Limits) -> sp.Expr:
    """Π each, with constants raised to the n and exponents summed."""
    constant, varying = each.as_independent(limits[0], as_Add=False)
    factors = sp.Mul.make_args(varying)
    exponent = sp.Add(*(x.args[0] for x in factors if isinstance(x, sp.exp)))
    rest = sp.Mul(*(x for x in factors if not isinstance(x, sp.exp)))
    product = sp.Product(rest, limits) if rest != 1 else 1
    return constant ** limits[2] * sp.exp(summed(exponent, limits)) * product


def expectation(expr: sp.Expr, model: Lifetime, end: sp.Expr = sp.oo) -> sp.Expr:
    """∫ expr·f over (0, end), for a formula in `t`."""
    constant, varying = expr.as_independent(t, as_Add=True)
    total = constant * model.cdf(end)
    if varying == 0:
        return total
    closed = _with_logs(varying, model) if end is sp.oo else None
    if closed is None:
        # SymPy searches long and in vain where a logarithm meets a finite end.
        method = unevaluated if end is not sp.oo and varying.has(sp.log) else integral
        return total + method(merged(varying * model.pdf(t)), t, sp.S.Zero, end)
    return shortest(total + closed, sp.expand, lambda x: sp.factor(sp.expand(x)))


def _with_logs(expr: sp.Expr, model: Lifetime) -> sp.Expr | None:
    """A factor (ln t)^m is the m-th derivative of t^ε at ε = 0."""
    log, epsilon = sp.Dummy(), sp.Dummy(positive=True)
    plain = sp.expand_log(expr, force=True).xreplace({sp.log(t): log})
    polynomial = plain.as_poly(log) if not plain.has(sp.Sum, sp.Integral) else None
    if polynomial is None:
        return None
    parts = []
    for (order,), weight in polynomial.terms():
        found = by_kernels(weight * t ** (epsilon if order else 0) * model.pdf(t), t)
        if found is None or found.has(sp.Sum, sp.Piecewise):
            return None
        parts.append(substitute(found.diff(epsilon, order), {epsilon: 0}))
    total = sp.Add(*parts).replace(
        lambda x: isinstance(x, sp.gamma | sp.polygamma), lambda x: x.func(*map(sp.cancel, x.args))
    )
    return sp.expand_log(sp.expand_func(total), force=True)
