"""Solving an equation: in closed form where there is one, else as a `Solution` left implicit."""

from __future__ import annotations

from typing import Any, Self

import sympy as sp
from sympy.printing.printer import Printer

from burrx_sym.calculus.algebra.bounded import QUICK, THOROUGH, bounded, size
from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.algebra.exact import power, substitute, taking_positive
from burrx_sym.calculus.algebra.inverse_functions import betaincinv, gammainccinv, gammaincinv


class Solution(sp.Expr):
    """The algebra of a `Root`, which adds its numerical value."""

    is_commutative = True
    is_real = True
    is_number = False  # Or SymPy would solve for it whenever it wonders about a sign.

    def __new__(cls, left: Any, right: Any, variable: Any, lower: Any, upper: Any) -> Self:
        return super().__new__(cls, *map(sp.S, (left, right, variable, lower, upper)))

    @property
    def free_symbols(self) -> set[sp.Basic]:
        return set().union(*(arg.free_symbols for arg in self.args)) - {self.args[2]}

    @property
    def bound_symbols(self) -> list[sp.Basic]:
        return [self.args[2]]

    def _eval_is_extended_positive(self) -> bool | None:
        return self.args[3].is_nonnegative or None

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        """By the implicit function theorem."""
        left, right, x = self.args[:3]
        slopes = (derivative(left - right, name) for name in (symbol, x))
        return substitute(-next(slopes) / next(slopes), {x: self})

    def _latex(self, printer: Printer) -> str:
        left, right, variable = map(printer._print, self.args[:3])
        return rf"\left\{{{variable} : {left} = {right}\right\}}"


class Maximiser(Solution):
    """The algebra of a `Peak`. It has the arguments of a `Solution`, of which `right` is unused."""

    def _eval_is_extended_positive(self) -> bool | None:
        return None

    def _eval_derivative(self, symbol: sp.Symbol) -> None:
        return None

    def _latex(self, printer: Printer) -> str:
        height, _, x, lower, upper = map(printer._print, self.args)
        within = f"{x} > {lower}" if self.args[4] is sp.oo else f"{lower} < {x} < {upper}"
        return rf"\underset{{{within}}}{{\operatorname{{argmax}}}}\left({height}\right)"


def peeled(expr: sp.Expr, x: sp.Symbol, target: sp.Expr) -> sp.Expr | None:
    """Solve expr = target by undoing one operation after another; None if that gets stuck.

    Powers are undone by their positive root.
    """
    expr, target = _peel(expr, x, target)
    return target if expr == x else None


def _peel(expr: sp.Expr, x: sp.Symbol, target: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    while expr != x:
        if expr.is_Add or expr.is_Mul:
            fixed, rest = expr.as_independent(x, as_Add=expr.is_Add)
            if rest != expr:
                expr, target = rest, target - fixed if expr.is_Add else target / fixed
                continue
            merged = sp.powsimp(expr, combine="exp") if expr.is_Mul else sp.factor_terms(expr)
            if merged.count(x) >= expr.count(x):
                break
            expr = merged
        elif expr.is_Pow and not expr.exp.has(x):
            expr, target = expr.base, power(target, 1 / expr.exp)
        elif expr.is_Pow and not expr.base.has(x):
            expr, target = expr.exp, sp.log(target) / sp.log(expr.base)
        elif expr.func in _INVERSES:
            expr, target = expr.args[0], _INVERSES[expr.func](target)
        elif (undone := _undone(expr, x, target)) is not None:
            expr, target = expr.args[-1], undone
        else:
            break
    return expr, target


def _undone(expr: sp.Expr, x: sp.Symbol, target: sp.Expr) -> sp.Expr | None:
    """The last argument at which an incomplete gamma or beta, or an inverse, is `target`."""
    if not isinstance(expr, sp.Function) or any(shape.has(x) for shape in expr.args[:-1]):
        return None
    a = expr.args[0]
    if isinstance(expr, sp.lowergamma | sp.uppergamma):
        inverse = gammaincinv if isinstance(expr, sp.lowergamma) else gammainccinv
        return inverse(a, target / sp.gamma(a))
    if isinstance(expr, sp.betainc_regularized) and expr.args[2] == 0:
        return betaincinv(a, expr.args[1], target)
    if isinstance(expr, betaincinv):
        return sp.betainc_regularized(a, expr.args[1], 0, target)
    return None


_INVERSES = {
    sp.exp: sp.log,
    sp.log: sp.exp,
    sp.erf: sp.erfinv,
    sp.erfc: lambda y: min(sp.erfcinv(y), sp.erfinv(1 - y), key=size),
    sp.atan: sp.tan,
    sp.tanh: sp.atanh,
    sp.asin: sp.sin,
}


def candidates(expr: sp.Expr, x: sp.Symbol, target: sp.Expr, search: bool = True) -> list[sp.Expr]:
    """Closed forms that may solve expr = target. The caller must check them.

    With `search`, SymPy is given a try after our own rules.
    """
    level = sp.Dummy("level", positive=True)
    expr, rest = _peel(expr, x, level)
    if expr == x:
        return [substitute(rest, {level: target})]
    if expr.has(sp.Integral, sp.Sum, sp.Piecewise, sp.floor, sp.ceiling) or size(expr) > 400:
        return []
    found = _through_common_part(expr, x, level) or (
        _by_sympy(expr, x, level, THOROUGH // 2) if search and _is_elementary(expr, x) else []
    )
    return [substitute(root, {level: substitute(rest, {level: target})}) for root in found]


def _through_common_part(expr: sp.Expr, x: sp.Symbol, level: sp.Symbol) -> list[sp.Expr]:
    """Where x appears only inside one part u, and the equation is at most quadratic in u."""
    u = sp.Dummy("u", positive=True)
    parts = {part for part in sp.preorder_traversal(expr) if part.count(x) == 1}
    parts = {1 / y if y.is_Pow and y.base == x and y.exp.is_negative else y for y in parts}
    for part in sorted(parts, key=lambda part: (-size(part), sp.default_sort_key(part)))[:12]:
        inner, outer = peeled(part, x, u), expr.subs(part, u)
        if inner is None or outer.has(x) or not outer.is_rational_function(u):
            continue
        top = bounded(lambda outer=outer: sp.Poly(sp.numer(sp.together(outer - level)), u), QUICK)  # type: ignore[misc]
        if top is not None and top.degree() == 2 and _may_vanish(top.LC(), level):
            a, b, c = top.all_coeffs()  # The usual form would be 0/0 where a is 0.
            width = sp.sqrt(b * b - 4 * a * c)
            return [substitute(inner, {u: 2 * c / (sign * width - b)}) for sign in (1, -1)]
        if top is not None and top.degree() <= 2:
            return [substitute(inner, {u: root}) for root in _by_sympy(top.as_expr(), u, 0, QUICK)]
    return []


def _may_vanish(coefficient: sp.Expr, level: sp.Symbol) -> bool:
    return not coefficient.has(level) and not taking_positive(
        lambda x: sp.S(bool(x.is_nonzero)), coefficient
    )


def _by_sympy(expr: sp.Expr, x: sp.Symbol, level: Any, calls: int) -> list[sp.Expr]:
    """Roots of cubics and worse are of no use in print, and are left out."""
    found = (
        bounded(
            lambda: sp.solve(expr - level, x, check=False, simplify=False), calls, calls > QUICK
        )
        or []
    )
    found += [
        root.replace(sp.LambertW, lambda z: sp.LambertW(z, -1))
        for root in found
        if all(len(w.args) == 1 for w in root.atoms(sp.LambertW)) and root.has(sp.LambertW)
    ]
    return [
        root
        for root in found
        if size(root) < 3 * size(expr) + 60 and not root.has(sp.I, sp.RootOf, x)
    ]


def _is_elementary(expr: sp.Expr, x: sp.Symbol) -> bool:
    """SymPy only spends its budget on an `x` that stands in a special function and elsewhere."""
    return all(isinstance(f, sp.exp | sp.log) for f in expr.atoms(sp.Function) if f.has(x))
