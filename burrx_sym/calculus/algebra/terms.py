"""Formulas as sums of simple terms, a form in which integrals need no search.

A term is c · t^k · e^(-g) · B^b, where g is a function of t and B^b is a power that cannot be
multiplied out, such as (1 - e^(-t²))^θ. Such sums are closed under products. With g = a·t and no B
they are closed under convolution too.
"""

from __future__ import annotations

import functools
import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import sympy as sp

from burrx_sym.calculus.algebra.bounded import shortest, size
from burrx_sym.calculus.algebra.exact import power

#: No formula with more terms than this is of use to a reader, or quick to build.
MOST_TERMS = 2048


class Shape(NamedTuple):
    """A term without its coefficient."""

    degree: sp.Expr = sp.S.Zero
    decay: sp.Expr = sp.S.Zero
    powers: frozenset[tuple[sp.Expr, sp.Expr]] = frozenset()

    def times(self, other: Shape) -> Shape:
        powers = dict(self.powers)
        for base, exponent in other.powers:
            powers[base] = powers.get(base, 0) + exponent
        kept = frozenset((base, exponent) for base, exponent in powers.items() if exponent != 0)
        return Shape(self.degree + other.degree, self.decay + other.decay, kept)


Terms = dict[Shape, sp.Expr]


class _TooLong(Exception):
    pass


@functools.lru_cache(maxsize=512)
def terms_of(expr: sp.Expr, t: sp.Symbol, most: int = MOST_TERMS) -> Terms | None:
    """`expr` multiplied out, or None if that gives more than `most` terms."""
    try:
        return _expand(expr, t, most)
    except _TooLong:
        return None


def _collected(pairs: Iterable[tuple[Shape, sp.Expr]], most: int = MOST_TERMS) -> Terms:
    groups = defaultdict(list)
    for shape, coefficient in pairs:
        groups[shape].append(coefficient)
        if len(groups) > most:
            raise _TooLong
    sums = {shape: sp.Add(*group) for shape, group in groups.items()}
    return {shape: total for shape, total in sums.items() if total != 0}


def _product(first: Terms, second: Terms, most: int) -> Terms:
    if len(first) * len(second) > 16 * most:
        raise _TooLong
    pairs = ((a.times(b), c * d) for a, c in first.items() for b, d in second.items())
    return _collected(pairs, most)


def _expand(expr: sp.Expr, t: sp.Symbol, most: int) -> Terms:
    if t not in expr.free_symbols:
        return {Shape(): expr} if expr != 0 else {}
    if expr.is_Add:
        return _collected(
            (pair for arg in expr.args for pair in _expand(arg, t, most).items()), most
        )
    if expr.is_Mul:
        factors = (_expand(arg, t, most) for arg in expr.args)
        return functools.reduce(lambda a, b: _product(a, b, most), factors)
    if isinstance(expr, sp.exp):
        fixed, rest = _distributed(expr.args[0]).as_independent(t, as_Add=True)
        return {Shape(decay=-rest): sp.exp(fixed)}
    base, exponent = expr.as_base_exp()
    if exponent.has(t):
        return {Shape(powers=frozenset([(expr, sp.S.One)])): sp.S.One}
    factor, rest = base.as_independent(t, as_Add=False)
    if rest == t:
        return {Shape(degree=exponent): power(factor, exponent)}
    inner = _expand(base, t, most) if expr.is_Pow else {}
    if len(inner) == 1:
        ((shape, coefficient),) = inner.items()
        powers = frozenset((b, e * exponent) for b, e in shape.powers)
        raised = Shape(shape.degree * exponent, _distributed(shape.decay * exponent), powers)
        return {raised: power(coefficient, exponent)}
    if inner and exponent.is_Integer and exponent > 0:
        if exponent > min(most, 200):
            raise _TooLong
        return functools.reduce(lambda a, b: _product(a, b, most), [inner] * int(exponent))
    return {Shape(powers=frozenset([(base, exponent)])): sp.S.One}


def _distributed(expr: sp.Expr) -> sp.Expr:
    return sp.expand_mul(expr, deep=False)


def monomial(expr: sp.Expr, t: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """(a, p) such that `expr` is a·t^p, or None."""
    terms = terms_of(expr, t, 64)
    if not terms or len(terms) > 1:
        return None
    ((shape, factor),) = terms.items()
    return (factor, shape.degree) if shape == Shape(shape.degree) and shape.degree != 0 else None


def rate_of(shape: Shape, t: sp.Symbol) -> sp.Expr | None:
    """a, if the term is t^k·e^(-a·t) with a whole k ≥ 0."""
    if shape.powers or not (shape.degree.is_Integer and shape.degree >= 0):
        return None
    rate = sp.Add(*(part / t for part in sp.Add.make_args(shape.decay)))
    return None if rate.has(t) else rate


def is_exponential(terms: Terms | None, t: sp.Symbol) -> bool:
    return terms is not None and all(rate_of(shape, t) is not None for shape in terms)


def convolve(first: Terms, second: Terms, t: sp.Symbol) -> Terms | None:
    """∫ first(y)·second(t - y) dy over (0, t), for sums of exponential terms; None if too long."""
    if len(first) * len(second) > 16 * MOST_TERMS:
        return None
    pairs = (
        (shape, c * d * weight)
        for a, c in first.items()
        for b, d in second.items()
        for shape, weight in _convolve_shapes(a, b, t)
    )
    try:
        return _collected(pairs)
    except _TooLong:
        return None


def _convolve_shapes(a: Shape, b: Shape, t: sp.Symbol) -> Iterable[tuple[Shape, sp.Expr]]:
    """Partial fractions of the product of the two Laplace transforms."""
    gap = rate_of(b, t) - rate_of(a, t)  # type: ignore[operator]
    scale = sp.factorial(a.degree) * sp.factorial(b.degree)
    if gap == 0 or (not gap.is_Number and sp.cancel(gap) == 0):
        degree = a.degree + b.degree + 1
        yield Shape(degree, a.decay), scale / sp.factorial(degree)
        return
    sign = -1 if gap.could_extract_minus_sign() else 1  # One spelling, so that terms combine.
    for own, other, side in ((a, b, sign), (b, a, -sign)):
        for j in range(own.degree + 1):
            order = other.degree + 1 + j
            weight = (-1) ** j * math.comb(order - 1, j) * side**order / (sign * gap) ** order
            yield Shape(own.degree - j, own.decay), scale * weight / sp.factorial(own.degree - j)


def neat(coefficient: sp.Expr) -> sp.Expr:
    """A coefficient in its shortest form."""
    if coefficient.is_Atom or not coefficient.has(sp.Add) or size(coefficient) > 300:
        return coefficient
    return shortest(coefficient, sp.factor, sp.factor_terms)


def written(terms: Terms, t: sp.Symbol) -> sp.Expr:
    """The sum as a textbook has it: each exponential once, behind its own polynomial."""
    groups = defaultdict(list)
    for shape, coefficient in terms.items():
        groups[shape.decay, shape.powers].append(neat(coefficient) * t**shape.degree)
    parts = []
    for (decay, powers), group in groups.items():
        single = monomial(decay, t) if decay.is_Add else None
        exponent = -sp.Mul(sp.factor_terms(single[0]), t ** single[1]) if single else -decay
        factors = [power(base, exponent) for base, exponent in powers]
        parts.append(sp.Mul(sp.Add(*group), sp.exp(exponent), *factors))
    return sp.Add(*parts)
