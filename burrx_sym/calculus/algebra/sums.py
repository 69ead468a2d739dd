"""Sums and products with a symbolic number of terms, such as those over a list x[1], ..., x[n]."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import sympy as sp

from burrx_sym.calculus.algebra.exact import (
    Bindings,
    fresh,
    in_order,
    outermost_limits,
    power,
    substitute,
)
from burrx_sym.calculus.algebra.term_cases import held_in_place, released

_HIGHEST_POWER = 4
_SMALL_SIZES = ((2, 3, 1, 4), (3, 1, 2, 4), (1, 2, 3, 4))


class Limits(NamedTuple):
    """An index with its first and last values."""

    variable: sp.Symbol
    first: sp.Expr
    last: sp.Expr

    @property
    def length(self) -> sp.Expr:
        return self.last - self.first + 1


class Summand(NamedTuple):
    """A term under any number of summation signs, the outermost first."""

    body: sp.Expr
    limits: tuple[Limits, ...] = ()

    def times(self, other: Summand) -> Summand:
        """The indices of the two must differ."""
        return Summand(self.body * other.body, self.limits + other.limits)

    def written(self) -> sp.Expr:
        """As a formula, with a letter of its own for each index and the constants outside."""
        body, limits = self.body, list[Limits]()
        for index, first, last in self.limits:
            others = substitute(sp.Tuple(body, first, last), {index: sp.Dummy("_")})
            names = {x.name for x in others.atoms(sp.Symbol) if not x.is_Dummy}
            taken = [*map(sp.Symbol, names), *(x.variable for x in limits)]
            free = index.name not in {x.name for x in taken}
            letter = sp.Symbol(
                index.name if free else fresh("ijklhuv", *taken).name, **index.assumptions0
            )
            body = substitute(body, {index: letter})
            limits.append(Limits(letter, first, last))
        return sum_over(body, *limits)


def sum_over(each: sp.Expr, *limits: Limits) -> sp.Expr:
    """Σ each, with its constant factors outside. The outermost limits come first."""
    for own in limits:
        each = held_in_place(each, own.variable)
    for own in reversed(limits):
        constant, varying = each.as_independent(own.variable, as_Add=False)
        if varying == 1 or each == 0:
            each *= own.length
            continue
        outside, inside = constant.as_independent(*(x.variable for x in limits), as_Add=False)
        each = outside * sp.Sum(inside * varying, own)
    return each


def summed(each: sp.Expr, limits: Limits) -> sp.Expr:
    """Σ each, as n times what is constant plus a multiple of each distinct sum."""
    weights = defaultdict(list)
    for term in sp.Add.make_args(each):
        weight, varying = term.as_independent(limits.variable, as_Add=False)
        weights[varying].append(weight)
    return sp.Add(
        *(
            sp.Add(*(limits.length * weight for weight in parts))
            if varying == 1
            else sp.Add(*parts) * sp.Sum(varying, limits)
            for varying, parts in weights.items()
        )
    )


def multiplied(each: sp.Expr, limits: Limits) -> sp.Expr:
    """Π each, for positive factors, with constants raised to the n and exponents summed."""
    constant, varying = each.as_independent(limits.variable, as_Add=False)
    factors = sp.Mul.make_args(varying)
    exponent = sp.Add(*(x.args[0] for x in factors if isinstance(x, sp.exp)))
    rest = sp.Mul(*(x for x in factors if not isinstance(x, sp.exp)))
    product = sp.Product(rest, limits) if rest != 1 else 1
    return power(constant, limits.length) * sp.exp(summed(exponent, limits)) * product


def is_finite_sum(node: sp.Basic) -> bool:
    return isinstance(node, sp.Sum) and not sp.Tuple(*node.limits).has(sp.oo, -sp.oo)


def is_over_list(node: sp.Basic) -> bool:
    """Whether it is a sum or a product whose index picks entries of a list."""
    return isinstance(node, sp.Sum | sp.Product) and any(
        entry.has(*node.variables) for entry in node.atoms(sp.Indexed)
    )


def runs_over_lists(expr: sp.Basic) -> bool:
    """Whether `expr` holds such a sum or product, and so has no value until it is written out."""
    return any(map(is_over_list, expr.atoms(sp.Sum, sp.Product)))


def spread(expr: sp.Expr, chosen: Callable[[sp.Sum], bool]) -> list[Summand]:
    """`expr` as a sum of summands, with the signs of the `chosen` sums moved to the front.

    Each index is a new Dummy. A sum stays where it is if it stands inside a function or a
    denominator, or if its ends depend on an outer index.
    """

    def of(node: sp.Expr, outer: Collection[sp.Symbol]) -> list[Summand]:
        if not any(map(chosen, node.atoms(sp.Sum))):
            return [Summand(node)]
        if node.is_Add:
            return _with_plain_terms_joined(x for arg in node.args for x in of(arg, outer))
        if node.is_Mul or (node.is_Pow and node.exp in range(2, _HIGHEST_POWER + 1)):
            factors = node.args if node.is_Mul else [node.base] * node.exp
            return functools.reduce(_product, (of(x, outer) for x in factors))
        if not (isinstance(node, sp.Sum) and chosen(node)):
            return [Summand(node)]
        body, index, first, last = outermost_limits(node)
        if sp.Tuple(first, last).has(sp.oo, -sp.oo, *outer):
            return [Summand(node)]
        own = sp.Dummy(index.name, **index.assumptions0)
        inner = of(released(substitute(body, {index: own}), [*outer, own]), [*outer, own])
        return [Summand(x.body, (Limits(own, first, last), *x.limits)) for x in inner]

    return of(expr, ())


def _product(first: Sequence[Summand], second: Sequence[Summand]) -> list[Summand]:
    return [a.times(b) for a in first for b in second]


def _with_plain_terms_joined(summands: Iterable[Summand]) -> list[Summand]:
    summands = list(summands)
    plain = sp.Add(*(x.body for x in summands if not x.limits))
    return [Summand(plain)] * (plain != 0) + [x for x in summands if x.limits]


def written_out(node: Any, values: Bindings) -> Any:
    """`node` with values put in, and the sums and products that are then finite written out."""
    if isinstance(node, sp.Sum | sp.Product):
        body, index, *ends = outermost_limits(node)
        first, last = (substitute(substitute(end, values), values) for end in ends)
        if first.is_Integer and last.is_Integer:
            terms = (substitute(body, {index: k}) for k in range(first, last + 1))
            combine = sp.Add if isinstance(node, sp.Sum) else sp.Mul
            return combine(*(written_out(term, values) for term in terms))
    if not node.has(sp.Sum, sp.Product):
        return substitute(node, values)
    args = [written_out(arg, values) for arg in node.args]
    return power(*args) if node.is_Pow else node.func(*args)


def sizes_for(
    expr: sp.Basic, allowed: Callable[[Bindings], bool], least: int = 0
) -> Iterator[dict[sp.Expr, sp.Integer]]:
    """A few choices of small numbers, each of which lets `expr` be written out.

    They differ among themselves where they can, so that two sizes are not mistaken for each other,
    and no range runs backwards. Numbers above `least` are tried if small ones are not `allowed`.
    """
    seen = []
    for order in _SMALL_SIZES:
        found = _completed(expr, {}, [*order, *(least + x for x in order if least)], allowed)
        if found is not None and found not in seen:
            seen.append(found)
            yield found


def _completed(
    expr: sp.Basic, sizes: Bindings, order: Sequence[int], allowed: Callable[[Bindings], bool]
) -> dict[sp.Expr, sp.Integer] | None:
    ranges = list(_outermost_ranges(expr, sizes))
    if any(x.length.is_negative for x in ranges) or not allowed(sizes):
        return None
    ends = (end for x in ranges for end in x[1:])
    open_ = {x for end in ends for x in end.atoms(sp.Indexed) or end.free_symbols}
    if not open_:
        return dict(sizes)
    for size in sorted(order, key=list(sizes.values()).count):
        found = _completed(expr, {**sizes, in_order(open_)[0]: sp.Integer(size)}, order, allowed)
        if found is not None:
            return found
    return None


def _outermost_ranges(node: sp.Basic, sizes: Bindings) -> Iterator[Limits]:
    """The ranges over lists, and those inside each one that `sizes` settles."""
    if not is_over_list(node):
        for arg in node.args if node.has(sp.Sum, sp.Product) else ():
            yield from _outermost_ranges(arg, sizes)
        return
    body, index, *ends = outermost_limits(node)
    first, last = (substitute(substitute(end, sizes), sizes) for end in ends)
    yield Limits(index, first, last)
    if first.is_Integer and last.is_Integer and body.has(sp.Sum, sp.Product):
        for k in range(first, last + 1):
            yield from _outermost_ranges(substitute(body, {index: k}), sizes)
