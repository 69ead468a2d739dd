"""Integrals over a life, as numbers, of a formula in the time and the density or reliability."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import substitute
from burrx_sym.calculus.algebra.piecewise import each_case, with_outer_cases
from burrx_sym.calculus.evaluation.formula import Formula, formula_of
from burrx_sym.calculus.evaluation.points import Point, count_of, select
from burrx_sym.calculus.evaluation.powers import logarithm
from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.calculus.numerics.arithmetic import WIDE, Arithmetic, Index, Values
from burrx_sym.calculus.numerics.quadrature import cut, integrate, integrate_to_infinity
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.errors import PrecisionError
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.definitions import DENSITY, R, Y, rate_in
from burrx_sym.models.quantities.moments import kinks_of
from burrx_sym.models.state import At

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

#: Takes the times, and the number of the integral that each belongs to.
Integrand = Callable[[At, Index], Values]

_END, _PDF, _SF = sp.symbols("x f R", positive=True, cls=sp.Dummy)


def area(
    model: Lifetime, integrand: sp.Expr, letters: Point, end: Values | None, arithmetic: Arithmetic
) -> Values:
    """∫ integrand dy from 0 to each `end`, or to infinity. It holds f(y) or R(y)."""
    if (rate := rate_in(integrand)) is not None and model.support[1] is sp.oo:
        endless = _outgrows(model, letters[rate], arithmetic)
        if endless.any():
            found = arithmetic.full(len(endless), np.inf)
            if not endless.all():
                found[~endless] = area(model, integrand, select(letters, ~endless), end, arithmetic)
            return found
    if model._units or (model._costly and integrand.has(R)):
        try:
            return _by_states(model, integrand, letters, end, arithmetic)
        except PrecisionError:  # Only a formula can be followed into a pole of the density.
            if len(model._parts) > 12 or model._inner.pdf.has(sp.Integral):
                raise
    formulas, values = model._general
    point = {**letters, _END: arithmetic.full(1, np.inf) if end is None else end}
    found = arithmetic.full(count_of(point), 0)
    early = (
        arithmetic.spread(point[_END], len(found)) < formula_of(model.support[1])({}, arithmetic)[0]
    )
    for partial, chosen in ((True, early), (False, ~early)):
        if chosen.any():
            formula = Formula([_in_formulas(integrand, formulas, partial)], point, values)
            found[chosen] = formula(select(point, chosen), arithmetic, True)[0]
    return found


def _outgrows(model: Lifetime, rates: Values, arithmetic: Arithmetic) -> np.ndarray:
    """Whether e^(rate·t) grows faster than the reliability falls, so that its mean is infinite."""
    if np.any(rates > 0):
        with contextlib.suppress(PrecisionError):
            return np.asarray(rates > formula_of(_final_hazard(model))({}, arithmetic)[0])
    return np.zeros(len(rates), dtype=bool)


@functools.lru_cache(maxsize=64)
def _final_hazard(model: Lifetime) -> sp.Expr:
    return model._final_hazard()


@functools.lru_cache(maxsize=128)
def _in_formulas(integrand: sp.Expr, formulas: Formulas, partial: bool) -> sp.Expr:
    lower, upper = formulas.support
    found = unevaluated(_written_out(integrand, formulas), t, lower, _END if partial else upper)
    return found if integrand.has(DENSITY) else lower + found


def _written_out(integrand: sp.Expr, formulas: Formulas) -> sp.Expr:
    """In `t`, with the density or the reliability put in. Where that is 0, so is the integrand."""
    name, formula = (DENSITY, formulas.pdf) if integrand.has(DENSITY) else (R, formulas.sf)

    def of(case: sp.Expr) -> sp.Expr:
        logs = {x: logarithm(case, formulas.inside) for x in integrand.atoms(sp.log)}
        return case if case == 0 else substitute(integrand, {**logs, name(Y): case, Y: t})

    return each_case(of, with_outer_cases(formula))


def _by_states(
    model: Lifetime, integrand: sp.Expr, letters: Point, end: Values | None, arithmetic: Arithmetic
) -> Values:
    formula = formula_of(substitute(integrand, {DENSITY(Y): _PDF, R(Y): _SF}))
    by_density = integrand.has(DENSITY)

    def values(at: At, owner: Index) -> Values:
        state, working = at.state(model), at.arithmetic
        own = {x: working.of(column) for x, column in select(letters, owner).items()}
        found = formula.unchecked({**own, Y: at.times, _PDF: state.pdf, _SF: state.sf}, working)[0]
        nothing = working.log_abs(state.pdf if by_density else state.sf) == -np.inf
        return working.where(nothing, working.full(1, 0), found)

    count = count_of(letters) if end is None else max(count_of(letters), len(end))
    floor = 0 if integrand.has(sp.log) else -np.inf
    return through_lives([model], values, count, arithmetic, end, floor)


def through_lives(
    models: Sequence[Lifetime],
    integrand: Integrand,
    count: int,
    arithmetic: Arithmetic,
    end: Values | None = None,
    floor: float = -np.inf,
) -> Values:
    """`count` integrals from 0, cut at the quantiles, peaks and kinks of each of `models`.

    Each is accurate relative to itself, or to e^floor where that is larger.
    """
    start, *cuts = _cuts(tuple(models), arithmetic)
    start = arithmetic.spread(start, count)

    def values(y: Values, owner: Index) -> Values:
        return integrand(At(y, arithmetic, density=True), owner)

    early = start if end is None else arithmetic.where(end < start, end, start)
    panels, floors = cut(arithmetic.full(1, 0), early, cuts, arithmetic), [np.full(count, floor)]
    total = integrate(lambda y, owner: [values(y, owner)], panels, count, arithmetic, floors)[0]
    rows = np.arange(count) if end is None else np.flatnonzero(end > start)

    @np.errstate(all="ignore")
    def rough(s: Floats, owner: Index) -> Floats:
        y = WIDE.of(start[:1]) * Wide(s).exp()
        return WIDE.log_abs(y * integrand(At(y, WIDE, density=True), rows[owner]))

    if len(rows):
        stop = None if end is None else arithmetic.spread(end, count)[rows]
        total[rows] = total[rows] + integrate_to_infinity(
            lambda y, owner: values(y, rows[owner]),
            start[rows],
            arithmetic,
            cuts,
            rough,
            stop,
            floor,
        )
    return total


@functools.lru_cache(maxsize=64)
def _cuts(models: tuple[Lifetime, ...], arithmetic: Arithmetic) -> list[Values]:
    """The earliest first. Over them the last model's density must give 1, or a spike is missed."""
    with np.errstate(all="ignore"):
        p = Wide(np.array([0.001, 0.5, 0.999]))
        marks = [model._quantiles(p, 1 - p).log_abs() for model in models]
        narrow = [mark for model in models for mark, sharp in model._landmarks if sharp]
        times = Wide(np.unique(np.concatenate([*marks, narrow]))).exp()
    cuts = [arithmetic.of(times[i : i + 1]) for i in range(len(times))]
    cuts += [kink for model in models for kink in kinks_of(model, arithmetic)]
    with np.errstate(all="ignore"):
        for kink in kinks_of(models[-1], WIDE):
            if not At(kink, WIDE, density=True).state(models[-1]).pdf.log_abs()[0] < np.inf:
                raise PrecisionError("a density has a pole away from 0, which cannot be followed")

    def density(y: Values, _: Index) -> Values:
        return At(y, arithmetic, density=True).state(models[-1]).pdf

    @np.errstate(all="ignore")
    def rough(s: Floats, _: Index) -> Floats:
        y = times[:1] * Wide(s).exp()
        return WIDE.log_abs(y * At(y, WIDE, density=True).state(models[-1]).pdf)

    mass = integrate_to_infinity(density, cuts[0], arithmetic, cuts[1:], rough, from_zero=True)
    if arithmetic.log_abs(mass - 1)[0] > -0.69 * (arithmetic.bits - 14):
        raise PrecisionError("a density has a spike too narrow for the integral to find")
    return cuts
