"""Where a formula changes from one case to another."""

from __future__ import annotations

import functools

import sympy as sp
from sympy.core.relational import Relational

from burrx_sym.calculus.algebra.exact import in_order
from burrx_sym.calculus.algebra.solving import candidates


@functools.lru_cache(maxsize=256)
def breakpoints(expr: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, ...]:
    """The values of `x` at which `expr` may have a jump or a kink."""
    gaps = {relation.lhs - relation.rhs for relation in expr.atoms(Relational)}
    gaps |= {node.args[0] for node in expr.atoms(sp.Abs, sp.Heaviside, sp.sign)}
    gaps |= {node.args[0] - other for node in expr.atoms(sp.Min, sp.Max) for other in node.args[1:]}
    found = {root for gap in gaps if gap.has(x) for root in candidates(gap, x, sp.S.Zero)}
    return in_order(
        root
        for root in found
        if root.free_symbols <= expr.free_symbols
        and not (root.has(sp.zoo, sp.nan, sp.I) or root.is_infinite)
    )
