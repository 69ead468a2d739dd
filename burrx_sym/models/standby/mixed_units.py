"""Convolutions of sums over lists, such as the lives of two units from one mixture.

They are taken under the summation signs. Two terms may then have the same rate, as they always do
for two units of the same type, so that case is stated apart.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable

import sympy as sp

from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.algebra.piecewise import breakpoints, with_outer_cases
from burrx_sym.calculus.algebra.sums import is_over_list, spread
from burrx_sym.calculus.algebra.terms import (
    Shape,
    Terms,
    convolve,
    is_exponential,
    rate_of,
    terms_of,
    written,
)
from burrx_sym.models.parameters import t

_Pairing = Callable[[Shape, Shape], Terms]


def convolved(before: sp.Expr, after: sp.Expr) -> sp.Expr | None:
    """∫ before(y)·after(t - y) dy over (0, t), or None unless all terms are exponential."""
    return _pair_by_pair(before, after, _convolution)


def followed_by(first: sp.Expr, spare: sp.Expr) -> sp.Expr | None:
    """The reliability of one life and then another, from theirs, as one multiple sum."""
    return _pair_by_pair(first, spare, _in_turn)


def _convolution(a: Shape, b: Shape) -> Terms:
    return convolve({a: sp.S.One}, {b: sp.S.One}, t) or {}


def _in_turn(a: Shape, b: Shape) -> Terms:
    """R₁(t)·R₂(0) + ∫ f₁(y)·R₂(t - y) dy, which is linear in each reliability."""
    first = written({a: sp.S.One}, t)
    later = convolve(terms_of(derivative(-first, t), t) or {}, {b: sp.S.One}, t) or {}
    return {**later, a: later.get(a, sp.S.Zero) + int(b.degree == 0)}


def _pair_by_pair(first: sp.Expr, second: sp.Expr, pairing: _Pairing) -> sp.Expr | None:
    def varies(node: sp.Sum) -> bool:
        return is_over_list(node) and node.has(t)

    if not any(map(varies, sp.Tuple(first, second).atoms(sp.Sum))):
        return None
    parts = []
    for a, b in itertools.product(spread(first, varies), spread(second, varies)):
        if (body := _paired(a.body, b.body, pairing)) is None:
            return None
        parts.append(a.times(b)._replace(body=body).written())
    return sp.Add(*parts)


def _paired(a: sp.Expr, b: sp.Expr, pairing: _Pairing) -> sp.Expr | None:
    (weight, a), (other, b) = (x.as_independent(t, as_Add=False) for x in (a, b))
    for side, whole in enumerate(map(with_outer_cases, (a, b))):
        if isinstance(whole, sp.Piecewise) and not breakpoints(whole, t):
            pairs = (((a, x) if side else (x, b), when) for x, when in whole.args)
            cases = [(_paired(*pair, pairing), when) for pair, when in pairs]
            known = all(case is not None for case, _ in cases)
            return weight * other * sp.Piecewise(*cases) if known else None
    first, second = terms_of(a, t), terms_of(b, t)
    if not (first and second and is_exponential(first, t) and is_exponential(second, t)):
        return None
    terms = itertools.product(first.items(), second.items())
    return weight * other * sp.Add(*(c * d * _by_cases(x, y, pairing) for (x, c), (y, d) in terms))


def _by_cases(a: Shape, b: Shape, pairing: _Pairing) -> sp.Expr:
    alike = written(pairing(a, b._replace(decay=a.decay)), t)
    if a.decay == b.decay:
        return alike
    rates = sp.Eq(rate_of(a, t), rate_of(b, t), evaluate=False)
    bottom = (rates.lhs - rates.rhs) ** (a.degree + b.degree + 1)
    top = written({shape: sp.cancel(c * bottom) for shape, c in pairing(a, b).items()}, t)
    return sp.Piecewise((alike, sp.Eq(*rates.args)), (top / bottom, True))
