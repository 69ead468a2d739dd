"""Values of the parts of a formula that need an algorithm: integrals, sums, cases and roots."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import bounded
from burrx_sym.calculus.algebra.exact import exact, substitute
from burrx_sym.calculus.algebra.solving import Maximiser, Solution
from burrx_sym.calculus.evaluation.integral_values import integral_value
from burrx_sym.calculus.evaluation.peak_values import peak_value
from burrx_sym.calculus.evaluation.points import Evaluator, Scope
from burrx_sym.calculus.evaluation.sum_values import sum_value
from burrx_sym.calculus.numerics import roots, scanning
from burrx_sym.calculus.numerics.arithmetic import WIDE, Arithmetic, Mask, Precise, Values, precise
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.errors import PrecisionError


def evaluate(node: sp.Expr, scope: Scope) -> Values:
    """The value of a construct at each point."""
    arithmetic = scope.arithmetic
    if isinstance(node, sp.Piecewise):
        return _piecewise(node, scope)
    if isinstance(node, sp.UnevaluatedExpr):
        return scope.value(node.args[0])
    if isinstance(node, sp.Integral):
        return integral_value(node, replace(scope, lenient=True))
    symbols = node.free_symbols
    own = {name: x for name, x in scope.point.items() if name in symbols}
    one = next((method for kind, method in _METHODS if isinstance(node, kind)), _any)
    if one is _root and not symbols and not arithmetic.is_precise:
        with np.errstate(all="ignore"):
            found = _located(node, scope.compile)
        if found and abs(found[1]) > 0.01:
            return arithmetic.of(found[0])
    working = precise(arithmetic.bits)
    scope = Scope(scope.compile, own, arithmetic).converted(working)
    with np.errstate(all="ignore"):
        values = [one(node, scope.take(slice(i, i + 1)), working) for i in range(scope.count)]
    return arithmetic.of(working.of(np.array(values, dtype=object)))


def _piecewise(node: sp.Piecewise, scope: Scope) -> Values:
    result = scope.arithmetic.full(scope.count, np.nan)
    waiting = np.ones(scope.count, dtype=bool)
    for expr, condition in node.args:
        chosen = waiting & _holds(condition, replace(scope, lenient=True))
        if chosen.any():
            result[chosen] = scope.take(chosen).value(expr)
        waiting &= ~chosen
    return result


def _holds(condition: sp.Basic, scope: Scope) -> Mask:
    if condition in (sp.true, sp.false):
        return np.array([bool(condition)])
    if not condition.is_Relational:
        parts = [_holds(part, scope) for part in condition.to_nnf().args]
        both = np.logical_and if isinstance(condition.to_nnf(), sp.And) else np.logical_or
        return functools.reduce(both, parts)
    left, right = (scope.value(side) for side in condition.args)
    less, more = left < right, left > right
    outcomes = {"<": less, ">": more, "<=": ~more, ">=": ~less, "!=": less | more}
    return outcomes.get(condition.rel_op, ~(less | more))


def _root(node: Solution, scope: Scope, arithmetic: Precise) -> Mpf:
    node = substitute(
        node, {name: exact(value[0], str(name)) for name, value in scope.point.items()}
    )
    found = _located(node, scope.compile)
    if found is None:
        return arithmetic.context.nan
    gap = functools.partial(_gap, node, scope.compile)
    return roots.polish(lambda x, a: gap(x, a)[0], found[0], arithmetic.bits, found[1])


def _gap(
    node: Solution, compile: Callable[..., Evaluator], points: Values, arithmetic: Arithmetic
) -> Values:
    left, right = compile(*node.args[:2])({node.args[2]: arithmetic.of(points)}, arithmetic, True)
    return arithmetic.divide(left - right, abs(left) + abs(right))


@functools.lru_cache(maxsize=256)
def _located(node: Solution, compile: Callable[..., Evaluator]) -> tuple[float, float] | None:
    """The root in doubles, and the slope there. The far ends of its range are tried last."""
    points = scanning.Interval(*node.args[3:]).grid(fine=False)
    for skipped in (len(points) * 3 // 8, len(points) // 4, 0):
        found = scanning.scan(
            lambda x: WIDE.to_float(_gap(node, compile, x, WIDE)),
            lambda x, arithmetic: _gap(node, compile, x, arithmetic)[0],
            points[skipped : len(points) - skipped],
        ).roots
        if found:
            return found[0] if len(found) == 1 else None
    return None


def _any(node: sp.Expr, scope: Scope, arithmetic: Precise) -> Mpf:
    """Whatever else SymPy can evaluate, such as a hypergeometric function."""
    values = {name: exact(value[0], str(name)) for name, value in scope.point.items()}
    number = bounded(lambda: node.doit().subs(values).evalf(arithmetic.context.dps, strict=True))
    if number is None or not number.is_Number:
        raise PrecisionError(f"{node.func.__name__} cannot be evaluated to the digits asked")
    return arithmetic.constant(number)[0]


_METHODS: tuple[tuple[type, Callable[[Any, Scope, Precise], Mpf]], ...] = (
    (Maximiser, peak_value),
    (Solution, _root),
    (sp.Sum, sum_value),
    (sp.Product, sum_value),
)
