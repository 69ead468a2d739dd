"""A quantity's formula from its definition, with the conditions under which it exists."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.exact import substitute
from burrx_sym.calculus.algebra.piecewise import (
    each_case,
    finite_part,
    refined,
    weakest_form,
    with_outer_cases,
)
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.powers import logarithm, raised
from burrx_sym.calculus.evaluation.sampling import agree_roughly
from burrx_sym.errors import NoSolution
from burrx_sym.models.arguments import with_declared_signs
from burrx_sym.models.formulas import cased
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities import expectations, moments
from burrx_sym.models.quantities.catalogue import QUANTITIES
from burrx_sym.models.quantities.definitions import (
    DENSITY,
    LETTERS,
    MOMENTS,
    PARTIAL_MEAN,
    START,
    F,
    Q,
    R,
    definition,
    parts_in,
)

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

_FUNCTIONS = {F: "cdf", R: "sf", DENSITY: "pdf"}
#: The letters that are put in before an integral is tried, since a number may make it elementary.
_EARLY = (LETTERS["order"], LETTERS["index"], LETTERS["rank"], LETTERS["size"])


def absence(key: str) -> NoSolution:
    quantity = QUANTITIES[key]
    cause = "mean" if quantity.needs == 1 else "variance"
    return NoSolution(f"{quantity.title}: it does not exist, since the {cause} is infinite")


def case_for(model: Lifetime, key: str, given: Sequence[sp.Expr]) -> sp.Expr:
    """The definition as it holds for these arguments."""
    found, (lower, upper) = definition(key), model.support
    for x, value in found.special.items():
        if substitute(x, {START: lower}) == given[-1]:
            return value
    if t in found.letters:
        if given[-1] is sp.oo or (given[-1] - upper).is_extended_positive:
            return found.beyond
        if (given[-1] - lower).is_extended_nonpositive:
            return sp.S.Zero
    return found.formula


def formula(model: Lifetime, key: str, given: tuple[sp.Expr, ...]) -> sp.Expr:
    found, chosen = definition(key), case_for(model, key, given)
    values = dict(zip(found.letters, given, strict=True))
    early = tuple((x, value) for x, value in values.items() if x in _EARLY and value.is_number)
    return substitute(_derived(model, key, chosen, early), values)


@functools.lru_cache(maxsize=256)
@with_declared_signs
def _derived(
    model: Lifetime, key: str, chosen: sp.Expr, early: tuple[tuple[sp.Symbol, sp.Expr], ...]
) -> sp.Expr:
    found, order = definition(key), QUANTITIES[key].needs
    needed, exists = finite_part(moments.exact_moment(model, sp.Integer(order)))
    if needed is sp.oo:
        raise absence(key)
    domain = model.domain.given(exists, LETTERS["probability"] < 1)
    parts = _Parts(model, domain.between(t, *model.support) if chosen == found.formula else domain)
    value = parts.filled(substitute(chosen, dict(early)))
    if chosen == found.formula and t in found.letters:
        after = sp.S.Zero
        if model.support[1] is not sp.oo:
            after = _derived(model, key, found.beyond, early)
        value = cased(value, model.support, 0, after)
    elif chosen == found.formula and not early:
        value = _with_special_cases(value, model, key)
    if not parts.provisos:
        return sp.Piecewise((value, exists))
    finite = weakest_form(sp.And(exists, *parts.provisos), model.domain)
    return sp.Piecewise((value, finite), *_infinite(substitute(chosen, dict(early)), exists))


def _with_special_cases(value: sp.Expr, model: Lifetime, key: str) -> sp.Expr:
    """With a case for each value inside the letter's range at which the formula fails."""
    found, cases = definition(key), []
    for x, own in found.special.items() if found.letters != (LETTERS["probability"],) else ():
        right, at = _derived(model, key, own, ()), {found.letters[-1]: x}
        there = substitute(value, at)
        if there.has(sp.zoo, sp.nan) or not (
            there.has(sp.Integral) or agree_roughly(there, right, model.domain)
        ):
            cases.append((right, sp.Eq(found.letters[-1], x)))
    return sp.Piecewise(*cases, (substitute(value, {when: sp.false for _, when in cases}), True))


def _infinite(formula: sp.Expr, exists: sp.Basic) -> list[tuple[sp.Expr, sp.Basic]]:
    """The cases for when a part is infinite. Only a factor in the letters can turn the sign."""
    factor = formula.as_independent(*parts_in(formula), as_Add=False)[0]
    rising = sp.denom(factor) > 0 if factor.is_rational_function() else sp.true
    return [(sp.oo, exists & rising), (-sp.oo, exists)]


class _Parts:
    """A lifetime's formulas for the parts of a definition. `provisos` keep them finite."""

    def __init__(self, model: Lifetime, domain: Domain) -> None:
        self._model, self._domain = model, domain
        self.provisos: list[sp.Basic] = []

    def filled(self, formula: sp.Expr) -> sp.Expr:
        values = {part: self._finite(self._of(part)) for part in parts_in(formula)}
        if sp.false in self.provisos:
            return sp.oo
        domain = self._domain.given(*self.provisos)
        for node in formula.atoms(sp.Pow, sp.log):
            if node.args[0] in values and not (node.is_Pow and node.exp.is_Integer):
                inner = values[node.args[0]]
                values[node] = (
                    raised(inner, node.exp, domain) if node.is_Pow else _log(inner, domain)
                )
        whole = with_outer_cases(refined(substitute(formula, values), domain))
        return textbook(each_case(merged, whole), domain, t)

    def _finite(self, value: sp.Expr) -> sp.Expr:
        finite, condition = finite_part(value)
        condition = sp.false if finite is sp.oo else refined(condition, self._domain)
        self.provisos += [condition] * (condition is not sp.true)
        return finite

    def _of(self, part: sp.Expr) -> sp.Expr:
        model, domain = self._model, self._domain
        if part in MOMENTS:
            return moments.exact_moment(model, sp.Integer(MOMENTS[part]))
        if part == START:
            return model.support[0]
        if isinstance(part, sp.Integral):
            return expectations.of_definition(model, part.function, part.limits[0][2], domain)
        (x,) = part.args
        if part.func == Q:
            return model.quantile(x, exact=True)
        if part.func == PARTIAL_MEAN:
            if x.func == Q:
                return expectations.below_quantile(model, x.args[0], domain)
            inside = expectations.incomplete_moment(model, sp.S.One, domain)
        else:
            inside = expectations.on_support(model, _FUNCTIONS[part.func])
        return substitute(inside, {t: self._finite(self._of(x)) if x in MOMENTS else x})


def _log(value: sp.Expr, domain: Domain) -> sp.Expr:
    """Written out where that is shorter."""
    value = textbook(each_case(merged, value), domain)
    if value.has(sp.Integral):
        return sp.log(value)
    return min(each_case(sp.log, value), logarithm(value, domain), key=size)
