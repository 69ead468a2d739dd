"""The probability that one life is longer than another, independent one."""

from __future__ import annotations

import sympy as sp

from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.calculus.integration.integrals import integral
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Index, Values
from burrx_sym.errors import PrecisionError
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.areas import through_lives
from burrx_sym.models.state import At
from burrx_sym.models.stress_strength.common_base import by_common_base


def exact_outliving(longer: Lifetime, shorter: Lifetime) -> sp.Expr:
    """P(longer > shorter) as a formula."""
    found, domain = by_common_base(longer, shorter), _both(longer, shorter)
    if found is None:
        found = integral(longer._formulas.sf * shorter._formulas.pdf, t, sp.S.Zero, sp.oo, domain)
    return textbook(found, domain)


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
    if longer == shorter:
        return arithmetic.full(1, 0.5)

    def integrand(at: At, _: Index) -> Values:
        return at.state(longer).sf * at.state(shorter).pdf

    return through_lives([longer, shorter], integrand, 1, arithmetic)
