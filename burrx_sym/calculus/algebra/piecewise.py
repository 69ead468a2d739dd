"""Formulas with cases: where they change, and which cases a domain leaves."""

from __future__ import annotations

import functools
from collections.abc import Callable
from itertools import pairwise

import sympy as sp
from sympy.core.relational import Relational

from burrx_sym.calculus.algebra.bounded import QUICK, bounded
from burrx_sym.calculus.algebra.domain import Domain, gaps_of
from burrx_sym.calculus.algebra.exact import in_order, substitute
from burrx_sym.calculus.algebra.solving import Solution, candidates, peeled


@functools.lru_cache(maxsize=256)
def breakpoints(expr: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, ...]:
    """The values of `x` at which `expr` may have a jump or a kink."""
    gaps = {relation.lhs - relation.rhs for relation in expr.atoms(Relational)}
    gaps |= {node.args[0] for node in expr.atoms(sp.Abs, sp.Heaviside, sp.sign)}
    gaps |= {node.args[0] - other for node in expr.atoms(sp.Min, sp.Max) for other in node.args[1:]}
    found = {root for gap in gaps if gap.has(x) for root in candidates(gap, x, sp.S.Zero)}
    return in_order(
        root
        for root in found
        if root.free_symbols <= expr.free_symbols
        and not (root.has(sp.zoo, sp.nan, sp.I) or root.is_infinite)
    )


_MOST_STEPS = 64
#: What binds a variable. A case inside one of these may depend on that variable.
BINDERS = (sp.Integral, sp.Sum, sp.Product, Solution)


def steps(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The first values of `x` above 0 at which a floor or a ceiling in `expr` steps."""
    arguments = {node.args[0] for node in expr.atoms(sp.floor, sp.ceiling) if node.has(x)}
    levels = [sp.Integer(k) for k in range(1, _MOST_STEPS) if arguments]
    found = (peeled(argument, x, level) for argument in in_order(arguments) for level in levels)
    return [value for value in found if value is not None]


def with_outer_cases(expr: sp.Expr) -> sp.Expr:
    """One Piecewise on the outside for all the cases, but those that a binder holds."""
    if expr.has(sp.Min, sp.Max, sp.Heaviside):
        expr = expr.rewrite(sp.Min, sp.Max, sp.Heaviside, sp.Piecewise)
    if not expr.has(sp.Piecewise):
        return expr
    closed = {node: sp.Dummy() for node in expr.atoms(*BINDERS)}
    folded = bounded(lambda: sp.piecewise_fold(expr.xreplace(closed)), QUICK)
    return expr if folded is None else folded.xreplace({x: node for node, x in closed.items()})


def refined(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """`expr` without the cases that never arise inside `domain`."""
    decided: dict[sp.Basic, sp.Basic] = {}
    if expr.has(sp.Min, sp.Max, sp.Heaviside):
        expr = expr.rewrite(sp.Min, sp.Max, sp.Heaviside, sp.Piecewise)
    for node in expr.atoms(Relational):
        if (sign := domain.sign(node.lhs - node.rhs)) is not None:
            decided[node] = node.func(sign, 0)
    for node in expr.atoms(sp.Abs):
        if (sign := domain.sign(node.args[0])) is not None:
            decided[node] = sign * node.args[0]
    return substitute(expr, decided)


def pieces(
    expr: sp.Expr, x: sp.Symbol, lower: sp.Expr, upper: sp.Expr, domain: Domain
) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]] | None:
    """Each stretch of `x` with its one formula; None if their order is not the same throughout."""
    edges = [lower, upper]
    for edge in breakpoints(expr, x):
        signs = [-1 if other is sp.oo else domain.sign(edge - other) for other in edges]
        if 0 in signs or signs[0] == -1 or signs[-1] == 1:
            continue
        if None in signs:
            return None
        edges.insert(signs.index(-1), edge)
    found = [(refined(expr, domain.between(x, a, b)), a, b) for a, b in pairwise(edges)]
    return None if any(breakpoints(formula, x) for formula, _, _ in found) else found


def _unbound_cases(expr: sp.Expr) -> tuple[sp.Piecewise, ...]:
    """Those whose conditions are the same for every term of a sum."""
    indices = {x for node in expr.atoms(sp.Sum, sp.Product) for x in node.variables}
    nodes = expr.atoms(sp.Piecewise)
    return in_order(x for x in nodes if not any(when.has(*indices) for _, when in x.args))


def finite_part(expr: sp.Expr) -> tuple[sp.Expr, sp.Basic]:
    """A formula that is infinite or undefined unless a condition holds, as it is then; and that."""
    conditions = [
        node.args[0].cond
        for node in _unbound_cases(expr)
        if all(case in (sp.oo, -sp.oo) for case, _ in node.args[1:])
    ]
    return substitute(expr, dict.fromkeys(conditions, sp.true)), sp.And(*conditions)


def general_part(expr: sp.Expr) -> tuple[sp.Expr, sp.Basic]:
    """A formula without its cases for single values, such as b = 1; and the condition for that."""
    special = [
        case.cond
        for node in _unbound_cases(expr)
        for case in node.args[:-1]
        if isinstance(case.cond, sp.Eq)
    ]
    return substitute(expr, dict.fromkeys(special, sp.false)), sp.And(*map(sp.Not, special))


def positive_condition(margin: sp.Expr) -> sp.Basic:
    """margin > 0, as a textbook has it: k > 1, not 1 - 1/k > 0."""
    top, bottom = sp.fraction(sp.together(margin))
    if not bottom.is_positive:
        return margin > 0
    top = sp.Mul(*(x for x in sp.Mul.make_args(sp.factor_terms(top)) if not x.is_positive))
    losses = sp.Add(*(term for term in sp.Add.make_args(top) if term.could_extract_minus_sign()))
    return top - losses > -losses


def if_finite(value: sp.Expr, condition: sp.Basic) -> sp.Expr:
    """`value` where `condition` holds, and otherwise infinite."""
    return sp.Piecewise((value, condition), (sp.oo, True))


def each_case(rewrite: Callable[[sp.Expr], sp.Expr], expr: sp.Expr) -> sp.Expr:
    """`rewrite(expr)`, case by case if it has cases."""
    if not isinstance(expr, sp.Piecewise):
        return rewrite(expr)
    return sp.Piecewise(*((each_case(rewrite, case), when) for case, when in expr.args))


def weakest_form(condition: sp.Basic, domain: Domain) -> sp.Basic:
    """Without the parts that the others imply: a > 2 for a > 1 and a > 2."""
    kept = list(in_order(sp.And.make_args(condition)))
    if condition.has(*BINDERS):
        return sp.And(*kept)
    kept = [x for x in kept if not any(_plainly_implies(other, x) for other in kept)]
    for part in kept[:] if len(kept) > 1 else ():
        others = domain.given(*(x for x in kept if x != part))
        if (gaps := gaps_of(part)) and all(others.sign(gap) == 1 for gap in gaps):
            kept.remove(part)
    return sp.And(*kept)


def _plainly_implies(first: sp.Basic, second: sp.Basic) -> bool:
    """As a > 1/2 does a·b + 2a > 1: with like constants, the second has the greater margin."""
    given, wanted = (
        [gap / (abs(gap.as_coeff_Add()[0]) or 1) for gap in gaps_of(x)] for x in (first, second)
    )
    return len(given) == len(wanted) == 1 and bool((wanted[0] - given[0]).is_positive)
