"""The formulas of any number of unlike units in series or in parallel."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.exact import fresh, substitute
from burrx_sym.calculus.algebra.sums import Limits, multiplied, sum_over
from burrx_sym.calculus.algebra.term_cases import held_in_place
from burrx_sym.calculus.evaluation.powers import raised
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.parameters import t

#: A unit's formulas, which hold an index, and the range of that index.
Kind = tuple[Formulas, Limits]


def formulas_over(kinds: Sequence[Kind], name: str, bounded: bool) -> Formulas:
    """Those of a system whose `name`, "sf" or "cdf", is the product of its units'.

    If a unit's life is `bounded`, its factor is 0 at some times, and nothing is divided by it.
    """
    products = [_product(getattr(unit, name), limits) for unit, limits in kinds]
    whole = merged(sp.Mul(*products))

    def hazard() -> sp.Expr:
        return sp.Add(*(sum_over(unit.hazard, limits) for unit, limits in kinds))

    def pdf() -> sp.Expr:
        if bounded:
            others = (sp.Mul(*products[:k], *products[k + 1 :]) for k in range(len(kinds)))
            return sp.Add(*(x * _slope(*kind, name) for x, kind in zip(others, kinds, strict=True)))
        if name == "sf":
            return whole * hazard()
        return whole * sp.Add(*(sum_over(merged(x.pdf / x.cdf), limits) for x, limits in kinds))

    return Formulas(pdf=pdf, hazard=hazard if name == "sf" else None, **{name: whole})


def _product(each: sp.Expr, limits: Limits) -> sp.Expr:
    """With the time outside the sum in an exponent, where it can be."""
    if not each.has(limits.variable):
        return raised(each, limits.length)
    each = held_in_place(each, limits.variable)
    apart = multiplied(each.replace(sp.exp, lambda x: sp.exp(sp.expand_power_base(x))), limits)
    return multiplied(each, limits) if any(x.has(t) for x in apart.atoms(sp.Sum)) else apart


def _slope(unit: Formulas, limits: Limits, name: str) -> sp.Expr:
    """By the product rule: each unit's density, times the factors before it and after it."""
    index, first, last = limits
    letter = fresh("klhuv", index, first, last, unit.sf).name
    other = sp.Symbol(letter, **index.assumptions0)
    each = substitute(getattr(unit, name), {index: other})
    before, later = Limits(other, first, index - 1), Limits(other, index + 1, last)
    return sum_over(unit.pdf * _product(each, before) * _product(each, later), limits)
