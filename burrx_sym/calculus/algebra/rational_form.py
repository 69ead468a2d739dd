"""A formula as a ratio of polynomials in its symbols, functions and powers, and its factors."""

from __future__ import annotations

import functools
import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.exact import in_order, power

_HIGHEST_DEGREE = 40


def is_arithmetic(node: sp.Basic) -> bool:
    return bool(node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer))


def skeleton(expr: sp.Expr) -> Iterator[sp.Expr]:
    """The sums, products and whole powers from the top down, and the parts that they join."""
    yield expr
    for arg in (expr.args[:1] if expr.is_Pow else expr.args) if is_arithmetic(expr) else ():
        yield from skeleton(arg)


def parts_of(expr: sp.Expr) -> set[sp.Expr]:
    return {x for x in skeleton(expr) if not (is_arithmetic(x) or x.is_Rational)}


def with_parts(expr: sp.Expr, change: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """With each part that arithmetic joins changed."""
    if not is_arithmetic(expr):
        return expr if expr.is_Rational else change(expr)
    args = [with_parts(arg, change) for arg in expr.args]
    return expr if tuple(args) == expr.args else expr.func(*args)


def factored(expr: sp.Expr) -> sp.Expr:
    """One fraction in its lowest terms, in which e^(-2t) has counted as the square of e^(-t).

    >>> t = sp.Symbol("t")
    >>> factored((sp.exp(-t) - sp.exp(-2 * t)) / (sp.exp(-t) + sp.exp(-2 * t)))
    -(-1 + exp(-t))/(1 + exp(-t))
    """
    plain, meanings = _in_generators(expr)
    if not meanings:
        return expr
    whole = _short_factors(_irreducible(plain, list(meanings)))
    factors = (x.as_base_exp() for x in sp.Mul.make_args(whole))
    return merged(sp.Mul(*(merged(base.xreplace(meanings)) ** k for base, k in factors)))


def _irreducible(expr: sp.Expr, symbols: list[sp.Expr]) -> sp.Expr:
    """As SymPy's `factor`, which is far slower since it multiplies out expressions."""
    ring = sp.ring(symbols, sp.ZZ)[0]

    def fraction(node: sp.Expr) -> tuple[Any, Counter[Any]]:
        """The numerator, and the factors of the denominator with their powers."""
        if node.is_Rational:
            return ring(node.p), Counter({ring(node.q): 1} if node.q > 1 else {})
        if node.is_Symbol:
            return ring.gens[symbols.index(node)], Counter()
        if node.is_Pow:
            (top, bottom), k = fraction(node.base), abs(int(node.exp))
            if node.exp < 0:
                top, bottom = _product(bottom, ring), _factors(top)
            return top**k, Counter({x: j * k for x, j in bottom.items()})
        parts = [fraction(arg) for arg in node.args]
        if node.is_Mul:
            return ring.mul(*(top for top, _ in parts)), sum((x for _, x in parts), Counter())
        common = functools.reduce(Counter.__or__, (bottom for _, bottom in parts))
        return ring.add(*(top * _product(common - x, ring) for top, x in parts)), common

    powers: Counter[Any] = Counter()
    for factor in sp.Mul.make_args(expr):
        base, k = factor.args if factor.is_Pow else (factor, 1)
        top, bottom = fraction(base)
        if top == 0:
            return sp.S.Zero**k
        for x in (x for x in bottom if not x.is_ground):  # Dividing is quicker than factoring.
            while bottom[x] and (divided := divmod(top, x))[1] == 0:
                top, bottom[x] = divided[0], bottom[x] - 1
        powers.update({x: j * k for x, j in _factors(top).items()})
        powers.subtract({x: j * k for x, j in bottom.items()})
    return sp.Mul(*(x.as_expr() ** k for x, k in powers.items()))


def _product(factors: Counter[Any], ring: Any) -> Any:
    return ring.mul(*(x**k for x, k in factors.items()))


def _factors(polynomial: Any) -> Counter[Any]:
    content, factors = polynomial.factor_list()
    return Counter({polynomial.ring(content): int(content != 1), **dict(factors)})


def _in_generators(expr: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """With one symbol for all the powers of a base whose exponents are multiples of one term."""
    split = {part: _as_powers(part) for part in parts_of(expr)}
    multiples = defaultdict(list)
    for key, multiple in itertools.chain(*(split[part] for part in in_order(split))):
        multiples[key].append(multiple)
    meanings, spelt = {}, dict[object, sp.Expr]()
    for (base, term), own in multiples.items():
        common = functools.reduce(sp.gcd, map(abs, own)) * (-1 if max(own) < 0 else 1)
        related = max(abs(x / common) for x in own) <= _HIGHEST_DEGREE
        for unit, same in itertools.groupby(sorted(set(own)), lambda x: common if related else x):  # noqa: B023
            meaning = power(base, unit * term)
            name = meaning if meaning.is_Symbol else sp.Dummy()
            meanings[name] = meaning
            spelt |= {((base, term), x): name ** (x / unit) for x in same}
    return with_parts(expr, lambda part: sp.Mul(*(spelt[x] for x in split[part]))), meanings


def _as_powers(part: sp.Expr) -> list[tuple[tuple[sp.Expr, sp.Expr], sp.Rational]]:
    base, exponent = part.args if part.is_Pow else part.as_base_exp()
    terms = (x.as_coeff_Mul(rational=True) for x in sp.Add.make_args(exponent))
    return [((base, term), multiple) for multiple, term in terms]


def _short_factors(product: sp.Expr) -> sp.Expr:
    """1 - x² and not (1 - x)(1 + x)."""
    factors = [x.as_base_exp() for x in sp.Mul.make_args(product)]
    for (a, j), (b, k) in itertools.combinations(factors, 2):
        if j == k and a.is_Add and b.is_Add and size(a) + size(b) < 40:
            both = sp.expand_mul(a * b)
            if len(both.args) == 2 and not (j < 0 and both.is_polynomial() and _are_plain(a, b)):
                return _short_factors(product / (a * b) ** j * both**j)
    return product


def _are_plain(*factors: sp.Expr) -> bool:
    """A denominator shows its poles."""
    return not any(x.has(sp.Dummy) for x in factors)
