"""Sums and products rewritten so that equal ones look alike."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Collection, Sequence

import sympy as sp

from burrx_sym.calculus.algebra.exact import outermost_limits, power, substitute
from burrx_sym.calculus.algebra.sums import Limits, Summand, is_finite_sum, is_over_list, spread
from burrx_sym.calculus.algebra.term_cases import held_in_place
from burrx_sym.calculus.evaluation.powers import logarithm

Ends = tuple[sp.Expr, sp.Expr]

_MOST_ORDERS = 24


def ends_of(first: sp.Expr, last: sp.Expr) -> Ends:
    return sp.expand(first), sp.expand(last)


def normal_form(*exprs: sp.Expr) -> list[sp.Expr]:
    """With products taken factor by factor, logarithms written out, and ranges cut alike."""
    nodes = sp.Tuple(*exprs).atoms(sp.Sum, sp.Product)
    ranges = {ends_of(*limit[1:]) for node in nodes if is_over_list(node) for limit in node.limits}
    lists = any(map(is_over_list, nodes))

    def of(node: sp.Basic) -> sp.Basic:
        if isinstance(node, sp.Sum | sp.Product):
            body, *given = outermost_limits(node)
            body, limits = held_in_place(of(body), given[0]), Limits(*given)
            if not is_over_list(node) and limits.first.is_Integer:  # It may as well start at 0.
                index = sp.Dummy(integer=True, nonnegative=True)
                body = substitute(body, {limits.variable: index + limits.first})
                limits = Limits(index, sp.S.Zero, limits.last - limits.first)
            whole, each = (sp.Add, sp.Sum) if isinstance(node, sp.Sum) else (sp.Mul, _by_factors)
            return whole(
                *(
                    substitute(body, {x.variable: x.last}) if x.length == 1 else each(body, x)
                    for x in _cut(limits, ranges)
                )
            )
        if not node.has(sp.Sum, sp.Product, sp.log) or isinstance(node, sp.Tuple):
            return node
        args = [of(arg) for arg in node.args]
        if isinstance(node, sp.log) and lists:
            return _logarithm(args[0])
        return power(*args) if node.is_Pow else node.func(*args)

    return [sp.expand_power_base(of(expr)) if lists else of(expr) for expr in exprs]


def _cut(limits: Limits, ranges: Collection[Ends]) -> list[Limits]:
    """In two, where both parts are among the `ranges`, or one is and the other is one term."""
    index, (first, last) = limits.variable, ends_of(*limits[1:])
    for start, middle in sorted(ranges, key=sp.default_sort_key):
        if start == first and middle != last and (middle + 1, last) in {*ranges, (last, last)}:
            return [Limits(index, first, middle), *_cut(Limits(index, middle + 1, last), ranges)]
        if (start, middle) == (first + 1, last):
            return [Limits(index, first, first), Limits(index, start, last)]
    return [limits]


def _by_factors(each: sp.Expr, limits: Limits) -> sp.Expr:
    factors = []
    for factor in sp.Mul.make_args(sp.expand_power_base(each)):
        base, exponent = factor.as_base_exp()
        if not factor.has(limits.variable):
            factors.append(power(base, exponent * limits.length))
        elif not base.has(limits.variable):
            factors.append(base ** sp.Sum(exponent, limits))
        elif not exponent.has(limits.variable) and (exponent.is_integer or not exponent.is_number):
            factors.append(power(sp.Product(base, limits), exponent))
        else:
            factors.append(sp.Product(factor, limits))
    return sp.Mul(*factors)


def _logarithm(expr: sp.Expr) -> sp.Expr:
    """Of positive factors. That of a product over a list is a sum."""
    parts, rest = [], []
    for factor in sp.Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sp.Product):
            body, *limits = outermost_limits(base)
            parts.append(exponent * sp.Sum(_logarithm(body), tuple(limits)))
        elif base is sp.E:
            parts.append(exponent)
        else:
            rest.append(factor)
    return sp.Add(*parts, sp.expand_log(logarithm(sp.Mul(*rest))))


def under_one_sign(summands: Sequence[Summand], ones: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Terms whose multiple sum is that of all the `summands`: as they come, and made symmetric.

    A summand with fewer signs than another is multiplied by `ones`, which are sums that equal 1.
    If it still lacks a sign, it is shared out equally.
    """
    for one in ones:
        own = {ends_of(*x[1:]) for part in spread(one, is_finite_sum) for x in part.limits}
        degrees = [sum(ends_of(*x[1:]) in own for x in part.limits) for part in summands]
        summands = [
            part.times(factor)
            for part, degree in zip(summands, degrees, strict=True)
            for factor in spread(one ** (max(degrees) - degree), is_finite_sum)
        ]
    needed: Counter[Ends] = Counter()
    for part in summands:
        needed |= Counter(ends_of(*x[1:]) for x in part.limits)
    indices = {
        ends: [sp.Dummy(integer=True, positive=ends[0].is_positive or None) for _ in range(count)]
        for ends, count in needed.items()
    }
    term = sp.Add(*(_with_indices(part, indices) for part in summands))
    if not 1 < math.prod(map(math.factorial, needed.values())) <= _MOST_ORDERS:
        return [term]
    listed = list(itertools.chain(*indices.values()))
    orders = itertools.product(*map(itertools.permutations, indices.values()))
    swaps = (dict(zip(listed, itertools.chain(*order), strict=True)) for order in orders)
    return [term, sp.Add(*(substitute(term, swap) for swap in swaps))]


def _with_indices(part: Summand, indices: dict[Ends, list[sp.Dummy]]) -> sp.Expr:
    left = {ends: list(own) for ends, own in indices.items()}
    names = {x.variable: left[ends_of(*x[1:])].pop(0) for x in part.limits}
    shares = ((last - first + 1) ** -len(own) for (first, last), own in left.items())
    return sp.Mul(substitute(part.body, names), *shares)
