"""All the formulas of a user's family, from the one that is stated."""

from __future__ import annotations

import functools

import sympy as sp

from burrx_sym.calculus.algebra.bounded import shortest
from burrx_sym.calculus.algebra.derivatives import derivative, merged
from burrx_sym.calculus.algebra.exact import substitute
from burrx_sym.calculus.algebra.piecewise import each_case, with_outer_cases
from burrx_sym.calculus.evaluation.sampling import agree_roughly
from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.calculus.integration.classical_integrals import by_kernels
from burrx_sym.calculus.integration.integrals import running_integral
from burrx_sym.models.families.typed_form import Form
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.parameters import t

_END = sp.Dummy("t", positive=True)


@functools.lru_cache(maxsize=128)
def by_density(form: Form) -> Form:
    """A CDF that is written as the integral of a density, as that density."""
    if form.quantity not in ("cdf", "sf") or not form.expr.has(sp.Integral):
        return form
    (lower, upper), failed = form.support, form.quantity == "cdf"
    density = derivative(form.expr if failed else -form.expr, t)
    if density.has(sp.Integral):
        return form
    area = unevaluated(density, t, *((lower, t) if failed else (t, upper)))
    same = agree_roughly(area, form.expr, form.domain.between(t, lower, upper))
    return form._replace(quantity="pdf", expr=density) if same else form


@functools.lru_cache(maxsize=128)
def derived_formulas(form: Form) -> Formulas:
    """All the formulas, from the one that is stated."""
    (quantity, expr, support, _), domain = by_density(form), form.domain
    made = functools.partial(Formulas, support=support, domain=domain)
    if quantity in ("cdf", "sf"):
        return made(**{quantity: expr})
    if quantity == "hazard":
        area = _area(by_density(form))
        area = unevaluated(expr, t, support[0], t) if area is None else area
        sf = each_case(lambda x: sp.exp(-shortest(x, sp.factor_terms)), area)
        return made(sf=sf, pdf=lambda: with_outer_cases(merged(expr * sf)), hazard=lambda: expr)
    tail = by_kernels(expr, t, _END) if support[1] is sp.oo else None
    if tail is not None and not tail.has(sp.Sum, sp.Piecewise):
        formulas = Formulas(sf=substitute(tail, {_END: t})).tidied()
        return made(formulas.cdf, formulas.sf, lambda: expr)
    if (cdf := _area(by_density(form))) is None:
        return made(
            unevaluated(expr, t, support[0], t), unevaluated(expr, t, t, support[1]), lambda: expr
        )
    return made(cdf, None, lambda: expr)


@functools.lru_cache(maxsize=128)
def closed_area(form: Form, search: bool) -> sp.Expr | None:
    """∫ expr from the start of the support to `t`, case by case. It is finite for a valid model."""
    return running_integral(form.expr, t, form.support, form.domain, search)


def _area(form: Form) -> sp.Expr | None:
    found = closed_area(form, False)
    return closed_area(form, True) if found is None else found
