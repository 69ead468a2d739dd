"""Values of the parts of a formula that need an algorithm: integrals, sums, cases and roots."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus import roots
from burrx_sym.calculus.arithmetic import (
    WIDE,
    Arithmetic,
    Index,
    Mask,
    Precise,
    Values,
    precise,
)
from burrx_sym.calculus.bounded import bounded
from burrx_sym.calculus.cases import breakpoints
from burrx_sym.calculus.exact import exact, substitute
from burrx_sym.calculus.formula import Point, count_of, formula_of, select
from burrx_sym.calculus.implicit import Root
from burrx_sym.calculus.quadrature import cut, integrate, integrate_to_infinity
from burrx_sym.calculus.wide import LN2, Floats
from burrx_sym.errors import InvalidInput, PrecisionError

_MOST_TERMS = 100_000


def evaluate(node: sp.Expr, point: Point, arithmetic: Arithmetic, lenient: bool) -> Values:
    """The value of a construct at each point."""
    if isinstance(node, sp.Piecewise):
        return _piecewise(node, point, arithmetic, lenient)
    if isinstance(node, sp.Integral):
        return _integral(node, point, arithmetic)
    if isinstance(node, sp.UnevaluatedExpr):
        return _value(node.args[0], point, arithmetic, lenient)
    if isinstance(node, Root) and not node.free_symbols and not arithmetic.is_precise:
        with np.errstate(all="ignore"):
            found = _located(node)
        if found and abs(found[1]) > 0.01:
            return arithmetic.of(found[0])
    one: Callable[[Any, Point, Precise], Any] = (
        _root if isinstance(node, Root) else _sum if isinstance(node, sp.Sum | sp.Product) else _any
    )
    working = precise(arithmetic.bits)
    point = {name: working.of(x) for name, x in point.items() if name in node.free_symbols}
    with np.errstate(all="ignore"):
        values = [
            one(node, select(point, slice(i, i + 1)), working) for i in range(count_of(point))
        ]
    return arithmetic.of(working.of(np.array(values, dtype=object)))


def _value(expr: sp.Expr, point: Point, arithmetic: Arithmetic, lenient: bool = True) -> Values:
    return formula_of(expr)(point, arithmetic, lenient)[0]


def _piecewise(node: sp.Piecewise, point: Point, arithmetic: Arithmetic, lenient: bool) -> Values:
    result = arithmetic.full(count_of(point), np.nan)
    waiting = np.ones(count_of(point), dtype=bool)
    for expr, condition in node.args:
        chosen = waiting & _holds(condition, point, arithmetic)
        if chosen.any():
            result[chosen] = _value(expr, select(point, chosen), arithmetic, lenient)
        waiting &= ~chosen
    return result


def _holds(condition: sp.Basic, point: Point, arithmetic: Arithmetic) -> Mask:
    if condition in (sp.true, sp.false):
        return np.array([bool(condition)])
    if not condition.is_Relational:
        parts = [_holds(part, point, arithmetic) for part in condition.to_nnf().args]
        both = np.logical_and if isinstance(condition.to_nnf(), sp.And) else np.logical_or
        return functools.reduce(both, parts)
    left, right = (_value(side, point, arithmetic) for side in condition.args)
    less, more = left < right, left > right
    outcomes = {"<": less, ">": more, "<=": ~more, ">=": ~less, "!=": less | more}
    return outcomes.get(condition.rel_op, ~(less | more))


def _outermost(node: Any) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    *inner, outer = node.limits
    if len(outer) != 3:
        raise InvalidInput(f"{node} has no limits, so it has no value; give it both")
    return node.func(node.function, *inner) if inner else node.function, *outer


def _integral(node: sp.Integral, point: Point, arithmetic: Arithmetic) -> Values:
    total = arithmetic.full(count_of(point), 0)
    for expr, z, length, kinks in _from_each_end(node):
        cuts = [_value(kink, point, arithmetic) for kink in kinks]
        total = total + _from_zero(expr, z, length, cuts, point, arithmetic)
    return total


@functools.lru_cache(maxsize=256)
def _from_each_end(node: sp.Integral) -> list[tuple[sp.Expr, sp.Symbol, sp.Expr, list[sp.Expr]]]:
    """Each end is approached by a variable that is 0 there, so a singular end keeps its digits."""
    integrand, y, lower, upper = _outermost(node)
    z, kinks = sp.Dummy("z", positive=True), breakpoints(integrand, y)
    ends = [(end, sign) for end, sign in ((lower, 1), (upper, -1)) if not end.is_infinite]
    length = (upper - lower) / 2 if len(ends) == 2 else sp.oo
    return [
        (substitute(integrand, {y: end + sign * z}), z, length, [sign * (x - end) for x in kinks])
        for end, sign in ends or [(sp.S.Zero, 1), (sp.S.Zero, -1)]
    ]


def _from_zero(
    expr: sp.Expr,
    z: sp.Symbol,
    length: sp.Expr,
    cuts: list[Values],
    point: Point,
    arithmetic: Arithmetic,
) -> Values:
    count = count_of(point)
    with np.errstate(all="ignore"):
        rough_point = {name: WIDE.of(x) for name, x in point.items()}

    def integrand(x: Values, owner: Index) -> Values:
        return _value(expr, {**select(point, owner), z: x}, arithmetic)

    @np.errstate(all="ignore")
    def size(x: Values, owner: Index) -> Floats:
        """ln|x·integrand|, without the care that values get."""
        values, _ = formula_of(expr).attempt({**select(rough_point, owner), z: x}, WIDE, True)
        return np.nan_to_num(WIDE.log_abs(values[0] * x), nan=-np.inf, neginf=-np.inf)

    # With nothing known of the integrand, look for its peak over 120 orders of magnitude.
    finite = length is not sp.oo
    upper = _value(length, point, arithmetic) if finite else arithmetic.full(count, 1)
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


def _sum(node: sp.Sum | sp.Product, point: Point, arithmetic: Precise) -> Any:
    term, index, lower, upper = _outermost(node)
    first, last = (_value(limit, point, arithmetic)[0] for limit in (lower, upper))
    context = arithmetic.context
    if not context.isint(first) or not (context.isint(last) or last == context.inf):
        return context.nan

    def terms(expr: sp.Expr, count: int, working: Precise) -> Values:
        indices = working.of(int(first) + np.arange(float(max(0, count))))
        return _value(expr, {**point, index: indices}, working) if len(indices) else indices

    if last == context.inf and isinstance(node, sp.Sum):
        parts = sp.Add.make_args(sp.expand_mul(term, deep=False))
        return sum(_series(functools.partial(terms, part), arithmetic) for part in parts)
    if last - first > _MOST_TERMS:
        raise PrecisionError(f"a sum or product of over {_MOST_TERMS} terms is not evaluated")
    if isinstance(node, sp.Product):
        return context.fprod(terms(term, int(last - first) + 1, arithmetic))
    working = arithmetic
    while working.bits < 40_000:  # An alternating sum needs as many more bits as it cancels.
        values = terms(term, int(last - first) + 1, working)
        total, spread = working.context.fsum(values), working.context.fsum(values, absolute=True)
        if not spread > abs(total) * 2 ** (working.bits - arithmetic.bits + 8):
            return total
        working = precise(working.bits * 2)
    return total


def _series(terms: Callable[[int, Precise], Values], arithmetic: Precise) -> Any:
    """An infinite sum. One that converges like a power is summed by Levin's transformation."""
    previous = None
    for count in (arithmetic.bits // 2 * factor + 10 for factor in (1, 2, 4, 8)):
        working = precise(arithmetic.bits + 3 * count)
        context, values = working.context, terms(count, working)
        sums = list(np.cumsum(values))
        tail = working.log_abs(values[-count // 4 :]).max()
        if tail == -np.inf or tail < working.log_abs(np.array(sums[-1:]))[0] - LN2 * working.bits:
            return sums[-1]
        if not abs(values[-1]) < abs(values[count // 2]) or not all(values[count // 4 :]):
            previous = None
            continue
        start = max(np.flatnonzero(~values.astype(bool)) + 1, default=0)  # Levin divides by terms.
        levin = context.levin(method="levin", variant="u")
        total = sum(values[:start]) + levin.update_psum(list(np.cumsum(values[start:])))[0]
        if previous is not None and abs(total - previous) <= context.ldexp(
            abs(total), -arithmetic.bits
        ):
            return total
        previous = total
    raise PrecisionError("an infinite sum does not settle; it may diverge")


def _root(node: Root, point: Point, arithmetic: Precise) -> Any:
    node = substitute(node, {name: exact(value[0], str(name)) for name, value in point.items()})
    found = _located(node)
    if found is None:
        return arithmetic.context.nan
    return roots.polish(lambda x, a: _gap(node, x, a)[0], found[0], arithmetic.bits, found[1])


def _gap(node: Root, points: Values, arithmetic: Arithmetic) -> Values:
    left, right = formula_of(*node.args[:2])(
        {node.args[2]: arithmetic.of(points)}, arithmetic, True
    )
    return arithmetic.divide(left - right, abs(left) + abs(right))


@functools.lru_cache(maxsize=256)
def _located(node: Root) -> tuple[float, float] | None:
    """The root in doubles, and the slope there. The far ends of its range are tried last."""
    points = roots.Interval(*node.args[3:]).grid(fine=False)
    for skipped in (len(points) * 3 // 8, len(points) // 4, 0):
        found = roots.scan(
            lambda x: WIDE.to_float(_gap(node, x, WIDE)),
            lambda x, arithmetic: _gap(node, x, arithmetic)[0],
            points[skipped : len(points) - skipped],
        ).roots
        if found:
            return found[0] if len(found) == 1 else None
    return None


def _any(node: sp.Expr, point: Point, arithmetic: Precise) -> Any:
    """Whatever else SymPy can evaluate, such as a hypergeometric function."""
    values = {name: exact(value[0], str(name)) for name, value in point.items()}
    number = bounded(lambda: node.doit().subs(values).evalf(arithmetic.context.dps, strict=True))
    if number is None or not number.is_Number:
        raise PrecisionError(f"{node.func.__name__} cannot be evaluated to the digits asked")
    return arithmetic.constant(number)[0]
