"""The probability that one life is longer than another, independent one."""

from __future__ import annotations

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.calculus.integration.integrals import integral
from burrx_sym.calculus.numerics.arithmetic import WIDE, Arithmetic, Index, Values
from burrx_sym.calculus.numerics.quadrature import cut, integrate, integrate_to_infinity
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.errors import PrecisionError
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.moments import kinks_of
from burrx_sym.models.state import At
from burrx_sym.models.stress_strength.common_base import by_common_base


def exact_outliving(longer: Lifetime, shorter: Lifetime) -> sp.Expr:
    """P(longer > shorter) as a formula."""
    found = by_common_base(longer, shorter)
    if found is None:
        return integral(
            longer._formulas.sf * shorter._formulas.pdf, t, sp.S.Zero, sp.oo, _both(longer, shorter)
        )
    return found


def _both(a: Lifetime, b: Lifetime) -> Domain:
    return a.domain.given(*b.domain.conditions, symbols=b.domain)


def outliving(longer: Lifetime, shorter: Lifetime, arithmetic: Arithmetic) -> Values:
    """P(longer > shorter). Only formulas can follow a density into a pole away from 0."""
    try:
        return _by_quadrature(longer, shorter, arithmetic)
    except PrecisionError:
        if not shorter._kinks:
            raise
    whole = unevaluated(longer._formulas.sf * shorter._inner.pdf, t, *shorter._inner.support)
    return formula_of(whole)({}, arithmetic, True)[0]


def _by_quadrature(longer: Lifetime, shorter: Lifetime, arithmetic: Arithmetic) -> Values:
    """P(longer > shorter) = ∫ R_longer·f_shorter, cut at quantiles of both.

    The density is integrated alongside, and must give 1: otherwise a spike was missed.
    """
    if longer == shorter:
        return arithmetic.full(1, 0.5)
    with np.errstate(all="ignore"):
        p = Wide(np.array([0.001, 0.5, 0.999]))
        marks = [model._quantiles(p, 1 - p) for model in (longer, shorter)]
        narrow = [mark for x in (longer, shorter) for mark, sharp in x._landmarks if sharp]
        logs = np.concatenate([*(x.log_abs() for x in marks), narrow])
        times = Wide(np.unique(logs)).exp()
    cuts = [arithmetic.of(times[i : i + 1]) for i in range(len(times))]
    start, cuts = (
        cuts[0],
        [*cuts[1:], *kinks_of(longer, arithmetic), *kinks_of(shorter, arithmetic)],
    )

    def integrands(y: Values, working: Arithmetic) -> list[Values]:
        at = At(y, working, density=True)
        density = at.state(shorter).pdf
        return [at.state(longer).sf * density, density]

    early = cut(arithmetic.full(1, 0), start, cuts, arithmetic)
    chance, mass = integrate(lambda y, _: integrands(y, arithmetic), early, 1, arithmetic)

    def late(index: int) -> Values:
        @np.errstate(all="ignore")
        def rough(s: Floats, _: Index) -> Floats:
            y = times[:1] * Wide(s).exp()
            return WIDE.log_abs(y * integrands(y, WIDE)[index])

        return integrate_to_infinity(
            lambda y, _: integrands(y, arithmetic)[index], start, arithmetic, cuts, rough
        )

    if arithmetic.log_abs(mass + late(1) - 1)[0] > -0.69 * (arithmetic.bits - 14):
        raise PrecisionError("a density has a spike too narrow for the integral to find")
    return chance + late(0)
