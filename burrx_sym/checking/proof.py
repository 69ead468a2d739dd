"""Showing symbolically that an expression is zero, with its sums and products of any length.

Two sums, products or integrals are the same if their ranges are, and their terms can be shown
equal. If that is not enough, all the sums are put under the same signs, and the one term that is
left must vanish.
"""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from burrx_sym.calculus.algebra.bounded import THOROUGH, bounded
from burrx_sym.calculus.algebra.exact import in_order, outermost_limits, substitute, taking_positive
from burrx_sym.calculus.algebra.piecewise import BINDERS
from burrx_sym.calculus.algebra.solving import peeled
from burrx_sym.calculus.algebra.sums import is_finite_sum, spread
from burrx_sym.checking.algebraic_proof import reduces_to_zero
from burrx_sym.checking.sum_forms import Ends, ends_of, normal_form, under_one_sign

_MOST_CONDITIONS = 8


class Proof(NamedTuple):
    """`excepted` is whether it left out values at which a term of a sum is 0/0."""

    excepted: bool


def is_zero(expr: sp.Expr, quickly: bool = False) -> bool:
    """True only if `expr` reduces to 0. Symbols without assumptions are taken as positive."""
    return proof_of(expr, quickly=quickly) is not None


@functools.lru_cache(maxsize=64)  # A paper often repeats a formula, as one side of an equation.
def proof_of(expr: sp.Expr, ones: tuple[sp.Expr, ...] = (), quickly: bool = False) -> Proof | None:
    """The same, given sums that equal 1, such as that of a mixture's weights."""
    prover = _Prover()

    def attempt(expr: sp.Expr, *ones: sp.Expr) -> sp.Expr | None:
        return sp.S.Zero if prover.vanishes(expr, quickly, ones) else None

    shown = expr == 0 or taking_positive(attempt, expr, *ones) is not None
    return Proof(prover.excepted) if shown else None


class _Prover:
    def __init__(self) -> None:
        self.excepted = False
        self._depth = 0
        self._variables: dict[tuple[int, Ends, bool], sp.Dummy] = {}
        self._names: dict[object, list[tuple[sp.Expr, sp.Dummy]]] = defaultdict(list)

    def vanishes(self, expr: sp.Expr, quickly: bool = True, ones: Sequence[sp.Expr] = ()) -> bool:
        if expr == 0 or not expr.has(*BINDERS):
            return expr == 0 or reduces_to_zero(expr, quickly)
        normal = bounded(lambda: normal_form(expr, *ones))
        expr, *ones = (expr, *ones) if normal is None else normal
        plain = bounded(lambda: self._abstracted(expr), 4 * THOROUGH)
        if plain is not None and reduces_to_zero(plain, quickly=True):
            return True
        if any(map(is_finite_sum, expr.atoms(sp.Sum))) and self._term_by_term(expr, ones, quickly):
            return True
        return not quickly and plain is not None and reduces_to_zero(plain, quickly)

    def _abstracted(self, expr: sp.Expr) -> sp.Expr:
        """With a symbol for each sum, product, integral and root; the same one for equal ones."""
        outermost, found = sp.preorder_traversal(expr), {}
        for node in outermost:
            if isinstance(node, BINDERS):
                if node not in found:
                    found[node] = self._named(node)
                outermost.skip()
        return substitute(expr, found)

    def _named(self, node: sp.Expr) -> sp.Expr:
        if not hasattr(node, "limits") or len(node.limits[-1]) != 3:
            return self._name(node.as_dummy(), sp.S.One)
        body, variable, first, last = outermost_limits(node)
        ends, whole = ends_of(first, last), not isinstance(node, sp.Integral)
        facts = {"integer" if whole else "real": True, "nonnegative": first.is_nonnegative or None}
        facts["positive"] = first.is_positive or (first.is_nonnegative and not whole) or None
        own = self._variables.setdefault((self._depth, ends, whole), sp.Dummy(**facts))
        body, kind = substitute(body, {variable: own}), (isinstance(node, sp.Product), ends, own)
        if isinstance(node, sp.Product):
            return self._name(kind, body)
        total = sp.S.Zero
        for term in sp.Add.make_args(sp.expand_mul(body)) if is_finite_sum(node) else [body]:
            term = sp.powsimp(sp.factor_terms(term), combine="exp")
            factor, term = term.as_independent(own, as_Add=False)
            constant = term == 1 and is_finite_sum(node)
            total += factor * (last - first + 1 if constant else self._name(kind, term))
        return total

    def _name(self, kind: object, body: sp.Expr) -> sp.Dummy:
        self._depth += 1
        try:
            for other, name in self._names[kind]:
                if self.vanishes(body - other):
                    return name
        finally:
            self._depth -= 1
        self._names[kind].append((body, name := sp.Dummy(real=True)))
        return name

    def _term_by_term(self, expr: sp.Expr, ones: Sequence[sp.Expr], quickly: bool) -> bool:
        summands = bounded(lambda: spread(_numerator(expr), is_finite_sum)) or []
        if not any(x.limits for x in summands):
            return False
        for weights in [(), ones] if ones else [()]:
            terms = bounded(functools.partial(under_one_sign, summands, weights)) or []
            for term in terms:
                if self._in_every_case(term, quickly or term is not terms[-1] or weights != ones):
                    return True
        return False

    def _in_every_case(self, term: sp.Expr, quickly: bool) -> bool:
        """With each condition of its cases taken as false, and as true."""
        bound = {x for node in term.atoms(sp.Sum, sp.Product, sp.Integral) for x in node.variables}
        conditions = in_order(x for x in term.atoms(Relational) if not x.has(*bound))
        if not conditions or len(conditions) > _MOST_CONDITIONS:
            return self.vanishes(term, quickly)
        first = conditions[0]
        if not isinstance(first, sp.Eq | sp.Ne):
            truths = (sp.true, sp.false)
            return all(self._in_every_case(term.xreplace({first: x}), quickly) for x in truths)
        gap = first.lhs - first.rhs
        alike = [
            x for x in conditions if isinstance(x, sp.Eq | sp.Ne) and x.lhs - x.rhs in (gap, -gap)
        ]
        apart, equal = (term.xreplace({x: x.func(k, 0) for x in alike}) for k in (1, 0))
        if not self._in_every_case(apart, quickly):
            return False
        unknowns = in_order(gap.atoms(sp.Indexed) or gap.free_symbols)
        roots = ((x, peeled(gap, x, sp.S.Zero)) for x in unknowns if gap.is_polynomial(x))
        root = next(((x, v) for x, v in roots if v is not None and not gap.diff(x).has(x)), None)
        equal = equal if root is None else substitute(equal, dict([root]))
        if equal.has(sp.nan, sp.zoo):
            self.excepted = True
            return gap.has(sp.Indexed)
        return self._in_every_case(equal, quickly)


def _numerator(expr: sp.Expr) -> sp.Expr:
    """With no sum left in a denominator."""
    if not any(x.exp.is_negative and x.base.has(sp.Sum) for x in expr.atoms(sp.Pow)):
        return expr
    names = {node: sp.Dummy() for node in expr.atoms(*BINDERS)}
    top = sp.numer(sp.together(expr.xreplace(names)))
    return top.xreplace({name: node for node, name in names.items()})
