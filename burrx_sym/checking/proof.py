"""Showing symbolically that an expression is zero, within a bounded effort."""

from __future__ import annotations

from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, THOROUGH, bounded
from burrx_sym.calculus.algebra.exact import substitute, taking_positive
from burrx_sym.calculus.evaluation.unevaluated import Root


def is_zero(expr: sp.Expr, quickly: bool = False) -> bool:
    """True only if `expr` reduces to 0. Symbols without assumptions are taken as positive."""
    return bool(expr == 0 or taking_positive(lambda x: _reduced(x, quickly), expr) == 0)


def _reduced(expr: sp.Expr, quickly: bool) -> sp.Expr:
    abstracted = bounded(lambda: _abstracted(expr)) if expr.has(*_BINDERS) else None
    plain = expr if abstracted is None else abstracted
    for method, calls in (
        (sp.expand_mul, QUICK),
        (_as_polynomial, THOROUGH),
        (lambda x: sp.simplify(x, doit=False), THOROUGH),
    )[: 2 if quickly else None]:
        if bounded(lambda method=method: method(plain), calls) == 0:  # type: ignore[misc]
            return sp.S.Zero
    return expr


_BINDERS = (sp.Integral, sp.Sum, sp.Product, Root)


def _abstracted(expr: sp.Expr) -> sp.Expr:
    """Each integral or sum as a constant times a symbol, the same symbol for the same one."""
    names: dict[sp.Basic, sp.Dummy] = {}

    def named(node: sp.Expr) -> sp.Expr:
        factor = sp.S.One
        if isinstance(node, sp.Integral | sp.Sum):
            body = sp.powsimp(sp.factor_terms(node.function), combine="exp")
            factor, body = body.as_independent(*node.variables, as_Add=False)
            body = body.replace(sp.exp, lambda x: sp.exp(sp.expand(x)))
            node = (sp.Sum if isinstance(node, sp.Sum) else sp.Integral)(body, *node.limits)
        return factor * names.setdefault(node.as_dummy(), sp.Dummy(real=True))

    outermost = sp.preorder_traversal(expr)
    found = {}
    for node in outermost:
        if isinstance(node, _BINDERS):
            found[node] = named(node)
            outermost.skip()
    return substitute(expr, found)


def _as_polynomial(expr: sp.Expr) -> sp.Expr:
    """Its numerator, with every exponential and symbolic power split into independent factors."""
    generators: dict[tuple[sp.Expr, sp.Expr], sp.Dummy] = {}

    def split(node: sp.Expr) -> sp.Expr:
        base, exponent = node.as_base_exp()
        factors = []
        for term in sp.Add.make_args(sp.expand(exponent)):
            whole, rest = term.as_coeff_Mul(rational=True)
            if term.is_Integer and base is not sp.E:
                factors.append(base**term)
            else:
                key = sp.expand(base), rest / whole.q * (-1 if base is sp.E else 1)
                factors.append(
                    generators.setdefault(key, sp.Dummy())
                    ** (-whole.p if base is sp.E else whole.p)
                )
        return sp.Mul(*factors)

    plain = expr.replace(
        lambda x: isinstance(x, sp.exp) or (x.is_Pow and not x.exp.is_Integer), split
    )
    return (
        plain if plain.is_number or not _vanishes(plain, list(generators.values())) else sp.S.Zero
    )


def _vanishes(expr: sp.Expr, generators: list[sp.Dummy]) -> bool:
    """A rational function is 0 if each coefficient in `generators` is, which is quicker."""
    if generators and expr.is_polynomial(*generators):
        ring = sp.ring(generators, sp.EXRAW)[0]
        return all(_vanishes(x, []) for x in _in_ring(expr, ring).values())
    top = sp.numer(sp.together(expr))
    return top == 0 or (not top.is_number and _in_ring(top, sp.ring(_parts(top), sp.QQ)[0]) == 0)


def _parts(expr: sp.Expr) -> list[sp.Expr]:
    """What a polynomial is built from."""
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 0):
        return list(dict.fromkeys(part for arg in expr.args for part in _parts(arg)))
    return [] if expr.is_Rational else [expr]


def _in_ring(expr: sp.Expr, ring: Any) -> Any:
    if expr in ring.symbols:
        return ring.gens[ring.symbols.index(expr)]
    if not expr.has(*ring.symbols):
        return ring.ground_new(ring.domain.from_sympy(expr))
    if expr.is_Pow:
        return _in_ring(expr.base, ring) ** int(expr.exp)
    parts = [_in_ring(arg, ring) for arg in expr.args]
    return ring.add(*parts) if expr.is_Add else ring.mul(*parts)
