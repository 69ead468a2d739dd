"""Expectations of the terms of a log-likelihood."""

from __future__ import annotations

import sympy as sp

from burrx_sym.calculus.algebra.bounded import shortest
from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.exact import substitute
from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.calculus.integration.classical_integrals import by_kernels
from burrx_sym.calculus.integration.integrals import integral
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t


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
