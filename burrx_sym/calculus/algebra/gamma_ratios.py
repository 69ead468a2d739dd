"""Gamma functions whose arguments differ by whole numbers, reduced by Γ(z + 1) = z·Γ(z)."""

from __future__ import annotations

from collections import defaultdict

import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.exact import in_order
from burrx_sym.calculus.algebra.rational_form import is_arithmetic, parts_of, with_parts

_FURTHEST = 16


def _gammas(expr: sp.Expr) -> tuple[sp.gamma, ...]:
    return in_order(x for x in parts_of(expr) if isinstance(x, sp.gamma) and x.free_symbols)


def in_fewest_gammas(expr: sp.Expr) -> sp.Expr:
    """Each in terms of the highest of its kind, which brings in no pole that it did not have."""
    kinds: dict[object, dict[sp.gamma, sp.Rational]] = defaultdict(dict)
    for node in _gammas(expr):
        shift, rest = sp.expand(node.args[0]).as_coeff_Add(rational=True)
        kinds[rest, shift % 1][node] = shift
    values = {}
    for shifts in kinds.values():
        top = max(shifts, key=shifts.__getitem__)
        for node, shift in shifts.items():
            if (steps := shifts[top] - shift) <= _FURTHEST:
                values[node] = top / sp.Mul(*(node.args[0] + j for j in range(steps)))
    return with_parts(expr, lambda part: values.get(part, part))


def with_factors_absorbed(product: sp.Expr) -> sp.Expr:
    """Γ(z - 1) for Γ(z)/(z - 1), and Γ(z + 1) for z·Γ(z), where that saves a factor."""
    if is_arithmetic(product):
        args = tuple(map(with_factors_absorbed, product.args))
        product = product if args == product.args else product.func(*args)
    powers = product.as_powers_dict() if product.is_Mul else {}
    for node in (x for x in _gammas(product) if x in powers):
        z = node.args[0]
        for other, ratio in ((z - 1, sp.factor(z - 1)), (z + 1, 1 / sp.factor(z))):
            moved = product * (sp.gamma(other) * ratio / node) ** powers[node]
            if size(moved) + 2 * len(moved.args) < size(product) + 2 * len(product.args):
                return with_factors_absorbed(moved)
    return product
