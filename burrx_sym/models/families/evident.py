"""Ranges that nobody stated, where the formula is a distribution on a plain one and only there."""

from __future__ import annotations

import functools
import itertools

import sympy as sp

from burrx_sym.calculus.algebra.domain import Range, Trial
from burrx_sym.calculus.algebra.exact import in_order, substitute
from burrx_sym.calculus.algebra.solving import peeled
from burrx_sym.calculus.evaluation.end_values import end_value
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.calculus.integration.integrals import closed_integral
from burrx_sym.errors import PrecisionError
from burrx_sym.models.families.typed_form import Form
from burrx_sym.models.families.validity import fault_of
from burrx_sym.models.formulas import ALL_TIMES
from burrx_sym.models.parameters import t


def is_valid(form: Form, trial: Trial) -> bool:
    try:
        return fault_of(form, tuple(trial[x] for x in form.symbols)) is None
    except PrecisionError:
        return False


def evident_support(form: Form) -> Form | None:
    """`form` on the first plain range on which it is a distribution."""
    for lower, upper in _ranges(form):
        if lower == upper or (upper - lower).is_negative or (lower, upper) == form.support:
            continue
        moved = form._replace(support=(lower, upper))
        if sum(is_valid(moved, trial) for trial in moved.domain.trials(2)):
            return moved
    return None


def _ranges(form: Form) -> list[Range]:
    """An end is 1, a parameter, or where a root, a logarithm or a probability runs out."""
    expr = form.expr
    bases = [x.base for x in expr.atoms(sp.Pow)] + [x for x in sp.Mul.make_args(expr) if x.is_Add]
    bases += [x for base in bases if base.is_Mul for x in base.args if x.is_Add]
    bases += [x.args[0] - k for x in expr.atoms(sp.log) for k in (0, 1)]
    bases += [expr, expr - 1] if form.quantity in ("cdf", "sf") else []
    roots = (peeled(base, t, sp.S.Zero) for base in bases if base.has(t))
    roots = (sp.powdenest(x) for x in roots if x is not None and not x.atoms(sp.Function))
    zeros = in_order({x for x in roots if x.is_positive is not False and x.is_finite is not False})
    plain = list(dict.fromkeys([*zeros, sp.S.One, *form.symbols]))
    if form.quantity in ("cdf", "sf"):
        levels = (0, 1) if form.quantity == "cdf" else (1, 0)
        lowers, uppers = ([x for x in plain if _reaches(form, x, level)] for level in levels)
        return list(itertools.product([sp.S.Zero, *lowers], [sp.oo, *uppers]))
    halves = [ends for x in plain for ends in ((sp.S.Zero, x), (x, sp.oo))]
    return halves + list(itertools.permutations(zeros, 2))


def _reaches(form: Form, time: sp.Expr, level: int) -> bool:
    """Whether the formula has that value there, or none, at trial values."""
    there = substitute(form.expr, {t: time})
    values = (value_at(there, trial) for trial in form.domain.trials(2))
    return there.has(sp.nan, sp.zoo) or any(not abs(x - level) > 1e-9 for x in values)


@functools.lru_cache(maxsize=128)
def evident_conditions(form: Form) -> tuple[sp.Basic, ...]:
    """For each parameter that must lie on one side of 1, as a weight must, that condition."""
    domain = form.domain
    if all(is_valid(form, trial) for trial in domain.trials(2)):
        return ()
    valid = [trial for trial in domain.trials(12) if is_valid(form, trial)]

    def holds(x: sp.Symbol, *values: str) -> set[bool]:
        return {is_valid(form, {**trial, x: sp.Rational(v)}) for trial in valid[:2] for v in values}

    found = []
    for x in (x for x in domain if domain[x] == ALL_TIMES and not x.is_integer):
        for below, inside, outside in (
            (True, ("0.03", "0.99"), ("1.03", "3")),
            (False, ("1.01", "9"), ("0.97", "0.3")),
        ):
            if (
                all((trial[x] < 1) == below for trial in valid)
                and holds(x, *outside) == {False}
                and holds(x, *inside) == {True}
            ):
                closed = holds(x, "1") == {True}
                found.append((sp.Le if closed else sp.Lt)(*((x, 1) if below else (1, x))))
    return tuple(found)


def normalising(form: Form) -> str | None:
    """A symbol that only divides or multiplies the formula, with the value that would mend it."""
    if form.quantity not in ("cdf", "pdf"):
        return None
    for x in form.symbols:
        if not any(sp.cancel(x * form.expr.diff(x) / form.expr) == k for k in (1, -1)):
            continue
        lower, upper = form.support
        if form.quantity == "cdf":
            total = end_value(form.expr, t, upper, -1, form.domain)
        else:
            total = closed_integral(form.expr, t, lower, upper, form.domain, search=False)
        value = None if total is None else peeled(total, x, sp.S.One)
        if value is not None and value.atoms(sp.Function) and not value.has(sp.Piecewise):
            return f"{x} = {value}"
    return None
