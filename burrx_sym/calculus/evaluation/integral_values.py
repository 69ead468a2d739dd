"""The value of an integral inside a formula, of whose integrand nothing is known."""

from __future__ import annotations

import functools

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import outermost_limits, substitute
from burrx_sym.calculus.algebra.piecewise import breakpoints
from burrx_sym.calculus.evaluation.points import Scope, select
from burrx_sym.calculus.numerics.arithmetic import WIDE, Index, Values
from burrx_sym.calculus.numerics.quadrature import cut, integrate, integrate_to_infinity
from burrx_sym.calculus.numerics.wide_floats import Floats


def integral_value(node: sp.Integral, scope: Scope) -> Values:
    total = scope.arithmetic.full(scope.count, 0)
    for expr, z, length, kinks in _from_each_end(node):
        cuts = [scope.value(kink) for kink in kinks]
        total = total + _from_zero(expr, z, length, cuts, scope)
    return total


@functools.lru_cache(maxsize=256)
def _from_each_end(node: sp.Integral) -> list[tuple[sp.Expr, sp.Symbol, sp.Expr, list[sp.Expr]]]:
    """Each end is approached by a variable that is 0 there, so a singular end keeps its digits."""
    integrand, y, lower, upper = outermost_limits(node)
    z, kinks = sp.Dummy("z", positive=True), breakpoints(integrand, y)
    ends = [(end, sign) for end, sign in ((lower, 1), (upper, -1)) if not end.is_infinite]
    length = (upper - lower) / 2 if len(ends) == 2 else sp.oo
    return [
        (substitute(integrand, {y: end + sign * z}), z, length, [sign * (x - end) for x in kinks])
        for end, sign in ends or [(sp.S.Zero, 1), (sp.S.Zero, -1)]
    ]


def _from_zero(
    expr: sp.Expr, z: sp.Symbol, length: sp.Expr, cuts: list[Values], scope: Scope
) -> Values:
    count, arithmetic = scope.count, scope.arithmetic
    with np.errstate(all="ignore"):
        rough_point = scope.converted(WIDE).point

    def integrand(x: Values, owner: Index) -> Values:
        return scope.take(owner).bind(z, x).value(expr)

    @np.errstate(all="ignore")
    def size(x: Values, owner: Index) -> Floats:
        """ln|x·integrand|, without the care that values get."""
        values, _ = scope.compile(expr).attempt({**select(rough_point, owner), z: x}, WIDE, True)
        return np.nan_to_num(WIDE.log_abs(values[0] * x), nan=-np.inf, neginf=-np.inf)

    # With nothing known of the integrand, look for its peak over 120 orders of magnitude.
    finite = length is not sp.oo
    upper = scope.value(length) if finite else arithmetic.full(count, 1)
    logs = np.linspace(-280, 0, 141) if finite else np.linspace(-140, 140, 141)
    owners = np.repeat(np.arange(count), len(logs))
    with np.errstate(all="ignore"):
        sizes = size(WIDE.of(upper)[owners] * np.tile(np.exp(logs), count), owners)
    peak = upper * arithmetic.of(np.exp(logs[sizes.reshape(count, -1).argmax(axis=1)]))
    floor = sizes.reshape(count, -1).max(axis=1) - 8
    panels = cut(arithmetic.full(1, 0), upper if finite else peak, [peak, *cuts], arithmetic)
    body = integrate(lambda x, owner: [integrand(x, owner)], panels, count, arithmetic, [floor])[0]
    if finite:
        return body

    @np.errstate(all="ignore")
    def rough(s: Floats, owner: Index) -> Floats:
        return size(WIDE.of(peak)[owner] * WIDE.of(s).exp(), owner)

    return body + integrate_to_infinity(integrand, peak, arithmetic, cuts, rough)
