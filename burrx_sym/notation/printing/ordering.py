"""The order in which a textbook writes the terms of a sum and the factors of a product."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

BIG_OPERATORS = (sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative)
_VARIABLES = ("t", "t_0", "u", "x")


def varies(expr: sp.Basic) -> bool:
    """Whether the expression holds a variable, such as t or an integral's y."""
    return any(
        x.name in _VARIABLES or (x.is_Dummy and x.name == "y") for x in expr.atoms(sp.Symbol)
    )


def is_negative(term: sp.Basic) -> bool:
    """Whether the term is written with a minus sign in front."""
    return any(factor.is_Number and factor.is_extended_negative for factor in factors_of(term))


def factors_of(expr: sp.Basic) -> list[sp.Basic]:
    """The factors of a product, those of unevaluated products inside it included."""
    return [f for arg in expr.args for f in factors_of(arg)] if expr.is_Mul else [expr]


def ordered_terms(expr: sp.Add) -> list[sp.Expr]:
    """Slow decay before fast and low powers of t before high, led by a positive term.

    A polynomial in parameters runs from its high powers to its low ones.
    """
    terms = sorted(expr.args, key=_term_key)
    degrees = {term: _degree(term) for term in terms}
    if None not in degrees.values() and max(degrees.values()) > 1:  # type: ignore[type-var, operator]
        terms.sort(key=lambda term: _powers(term, expr))
        if is_negative(terms[0]) and not is_negative(terms[-1]):
            terms.reverse()
        if len(expr.free_symbols) == 1:
            return terms
    elif sp.S.One in terms and any(x.is_Pow and x.exp == -1 for y in terms for x in factors_of(y)):
        terms.sort(key=lambda term: term != 1)  # as in 1 + 1/k
    first = next((i for i, term in enumerate(terms) if not is_negative(term)), 0)
    return [terms.pop(first), *terms]


def _degree(term: sp.Expr) -> int | None:
    """That of a product of whole powers of parameters; None for any other term."""
    powers = [_base_and_power(x) for x in factors_of(term) if not x.is_Number]
    plain = all(x.is_Symbol and k.is_Integer and k > 0 for x, k in powers)
    return sum(int(k) for _, k in powers) if plain and not varies(term) else None


def _powers(term: sp.Expr, whole: sp.Expr) -> list[int]:
    """For a falling order: by the total degree, and then by that in each symbol."""
    own = dict(map(_base_and_power, factors_of(term)))
    powers = [-int(own.get(x, 0)) for x in sorted(whole.free_symbols, key=str)]
    return [sum(powers), *powers]


def ordered_factors(factors: Iterable[sp.Basic]) -> list[sp.Basic]:
    """Numbers, parameters, powers of t, exponentials, brackets, and last sums and integrals."""
    return sorted(factors, key=lambda f: (_rank(f), sp.default_sort_key(_base_and_power(f)[0])))


def _base_and_power(factor: sp.Basic) -> tuple[sp.Basic, sp.Basic]:
    return factor.args if factor.is_Pow else (factor, sp.S.One)


def _rank(factor: sp.Basic) -> int:
    base, power = _base_and_power(factor)
    if factor.is_Number:
        return 0
    if isinstance(factor, BIG_OPERATORS):
        return 9
    if factor.has(*BIG_OPERATORS):
        return 8
    if isinstance(factor, sp.exp):
        return 6
    if base.is_Atom and base.is_number and not varies(power):
        return 1
    if base.is_Symbol or isinstance(base, sp.Indexed):
        return 4 if varies(factor) else 2
    if not varies(factor):
        return 7 if factor.has(sp.exp) else 3
    return 7 if base.atoms(sp.Function) or varies(power) else 5


def _size(exponent: sp.Basic) -> Any:
    """How large an exponent is when every symbol in it counts as 1."""
    if exponent.is_Add:
        return sum(map(_size, exponent.args))
    if exponent.is_Mul:
        return sp.prod(map(_size, exponent.args))
    return abs(exponent) if exponent.is_Number and exponent.is_finite else 1


def _term_key(term: sp.Expr) -> tuple[Any, ...]:
    factors = [factor for factor in factors_of(term) if not factor.is_Number]
    decay = sum(_size(f.args[0]) for f in factors if isinstance(f, sp.exp))
    powers = [_base_and_power(f) for f in factors if not isinstance(f, sp.exp)]
    degree = sum(_size(power) for base, power in powers if varies(base))
    exponents = [f.args[0] for f in factors if isinstance(f, sp.exp)]
    return (
        term.has(*BIG_OPERATORS),
        term.has(sp.exp),
        float(decay),
        [str(exponent) for exponent in exponents],
        float(degree),
        any(not (base.is_Atom or isinstance(base, sp.Indexed)) for base, _ in powers),
        not factors,
        is_negative(term) and all(power == 1 for _, power in powers) and len(powers) == 1,
        sorted((str(base), float(_size(power))) for base, power in powers),
    )
