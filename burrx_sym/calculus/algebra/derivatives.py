"""Derivatives, products and complements that come out in the form a textbook prints."""

from __future__ import annotations

import functools

import sympy as sp
from sympy.core.function import ArgumentIndexError

from burrx_sym.calculus.algebra.bounded import shortest, size
from burrx_sym.calculus.algebra.exact import power
from burrx_sym.calculus.algebra.sums import Limits, is_over_list, sum_over


def derivative(expr: sp.Expr, x: sp.Symbol, merge: bool = True) -> sp.Expr:
    """d expr / dx, with u^a giving a·u^(a-1)·u' where SymPy gives a·u^a·u'/u."""

    @functools.cache
    def of(node: sp.Expr) -> sp.Expr:
        if x not in node.free_symbols or isinstance(node, sp.floor | sp.ceiling | sp.sign):
            return sp.S.Zero
        if node.is_Add:
            return sp.Add(*map(of, node.args))
        if node.is_Mul:
            args = node.args
            return sp.Add(*(sp.Mul(of(f), *args[:i], *args[i + 1 :]) for i, f in enumerate(args)))
        if node.is_Pow and x not in node.exp.free_symbols:
            return sp.Mul(node.exp, power(node.base, node.exp - 1), of(node.base))
        if isinstance(node, sp.Piecewise):
            return sp.Piecewise(*((of(case), condition) for case, condition in node.args))
        if is_over_list(node) and isinstance(node, sp.Sum) and not sp.Tuple(*node.limits).has(x):
            return sum_over(merged(of(node.function)), *(Limits(*y) for y in node.limits[::-1]))
        if isinstance(node, sp.Abs):
            return sp.sign(node.args[0]) * of(node.args[0])
        if isinstance(node, sp.Function) and not isinstance(node, sp.hyper | sp.meijerg):
            varying = [i for i, arg in enumerate(node.args) if x in arg.free_symbols]
            return sp.Add(*(_partial(node, i) * of(node.args[i]) for i in varying))
        return node.diff(x)

    return merged(of(expr)) if merge else of(expr)


def _partial(node: sp.Function, index: int) -> sp.Expr:
    if isinstance(node, sp.lowergamma | sp.uppergamma) and index == 1:
        a, x = node.args
        return (1 if isinstance(node, sp.lowergamma) else -1) * power(x, a - 1) * sp.exp(-x)
    try:
        return node.fdiff(index + 1)
    except ArgumentIndexError:
        return sp.Function.fdiff(node, index + 1)


def merged(expr: sp.Expr) -> sp.Expr:
    """Each product with the powers of one base brought together."""
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((merged(case), condition) for case, condition in expr.args))
    if expr.is_Add:
        return sp.Add(*map(merged, expr.args))
    exponents: dict[sp.Expr, sp.Expr] = {}
    for factor in sp.Mul.make_args(expr):
        base, exponent = (factor, 1) if factor.is_Number else factor.as_base_exp()
        exponents[base] = exponents.get(base, sp.S.Zero) + exponent
    if sp.E in exponents and exponents[sp.E].is_Add:  # Terms may cancel once brackets are opened.
        exponents[sp.E] = min(exponents[sp.E], sp.expand_mul(exponents[sp.E], deep=False), key=size)
    return sp.Mul(*(power(base, exponent) for base, exponent in exponents.items()))


def gathered(expr: sp.Expr) -> sp.Expr:
    """A sum as a product, where its terms differ only by whole powers of the same bases.

    >>> x, k = sp.symbols("x k", positive=True)
    >>> gathered(x ** (k - 1) * (1 + x) ** -k - x**k * (1 + x) ** (-k - 1))
    x**(k - 1)*(x + 1)**(-k - 1)
    """
    terms = [merged(term).as_powers_dict() for term in sp.Add.make_args(expr)]
    common = {}
    for base in set(terms[0]).intersection(*terms) - {sp.S.NegativeOne}:
        exponents = [sp.S(term[base]) for term in terms]
        shifts = [sp.expand(x - exponents[0]) for x in exponents]
        if base.is_Add and not all(x.is_Integer for x in shifts):
            return expr
        common[base] = exponents[0] + (min(shifts) if all(x.is_Integer for x in shifts) else 0)
    rest = sp.Add(
        *(
            sp.Mul(*(power(base, sp.expand(e - common.get(base, 0))) for base, e in term.items()))
            for term in terms
        )
    )
    rest = min(rest, sp.factor_terms(sp.powsimp(sp.expand_mul(rest), combine="exp")), key=size)
    return merged(sp.Mul(rest, *(power(base, e) for base, e in common.items())))


def signs_cancelled(expr: sp.Expr) -> sp.Expr:
    """a/(b + c) for -a/(-b - c)."""

    def flipped(node: sp.Expr) -> sp.Expr:
        for factor in node.args:
            base, exponent = factor.as_base_exp()
            if (
                base.is_Add
                and exponent.is_odd
                and all(x.could_extract_minus_sign() for x in base.args)
            ):
                return -(node / factor) * (-base) ** exponent
        return node

    return expr.replace(lambda node: node.is_Mul and node.could_extract_minus_sign(), flipped)


def complement(expr: sp.Expr) -> sp.Expr:
    """1 - expr, in one fraction where that is shorter."""
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((complement(case), condition) for case, condition in expr.args))
    for part, rest in ((sp.lowergamma, sp.uppergamma), (sp.uppergamma, sp.lowergamma)):
        for node in expr.atoms(part):
            if expr == node / sp.gamma(node.args[0]):
                return rest(*node.args) / sp.gamma(node.args[0])
    if isinstance(expr, sp.betainc_regularized) and expr.args[2] == 0:
        a, b, _, x = expr.args
        return sp.betainc_regularized(b, a, 0, complement(x))
    over_a_sum = any(f.is_Pow and f.exp == -1 and f.base.is_Add for f in sp.Mul.make_args(expr))
    if not over_a_sum:
        return 1 - expr
    bottom = sp.Mul(*(f.base for f in sp.Mul.make_args(expr) if f.is_Pow and f.exp == -1))
    return shortest(1 - expr, lambda _: (bottom - expr * bottom) / bottom)
