"""Showing by algebra that an expression without sums or integrals is zero, in bounded effort."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.algebra.bounded import QUICK, THOROUGH, bounded
from burrx_sym.calculus.algebra.exact import in_order


def reduces_to_zero(expr: sp.Expr, quickly: bool) -> bool:
    """`quickly` leaves out SymPy's general search."""
    if bounded(lambda: _is_plainly_not_zero(expr), QUICK):
        return False
    for method, calls in (
        (sp.expand_mul, QUICK),
        (_as_polynomial, THOROUGH),
        (lambda x: sp.simplify(x, doit=False), THOROUGH),
    )[: 2 if quickly else None]:
        if bounded(lambda method=method: method(expr), calls) == 0:  # type: ignore[misc]
            return True
    return False


def _is_plainly_not_zero(expr: sp.Expr) -> bool:
    """By its value at one point, to two precisions. A search that must fail is slow to do so."""
    unknowns = in_order(expr.atoms(sp.Symbol, sp.Indexed, AppliedUndef, sp.Derivative))
    sizes = {x: sp.Rational(23 + 7 * k % 61, 97) for k, x in enumerate(unknowns)}
    sizes |= {x: sp.Integer(2 + k % 3) for k, x in enumerate(unknowns) if x.is_integer}

    def value(digits: int) -> complex:
        signed = {x: -size if x.is_nonpositive else size for x, size in sizes.items()}
        point = {x: v if v.is_Integer else sp.Float(v, digits) for x, v in signed.items()}
        return complex(expr.xreplace(point).evalf(digits))

    return abs(value(25) / value(40) - 1) < 1e-9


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
