"""Equations (3.1) to (3.9): the four improved designs."""

from typing import Any

import sympy as sp

from burrx_sym import Equation, Lifetime, t

from . import models, printed
from .printed import a, b
from .symbols import MTTF, beta, i, j, over_others, over_pairs, over_reduced, over_types, p, rho

_HOT_PAIRS = over_types(p[j] / (a + b), j)


def _reliability(
    number: str, what: str, name: str, formula: sp.Expr, design: Lifetime, **more: Any
) -> Equation:
    return Equation(
        number,
        f"Reliability with {what}",
        lhs=sp.Function(f"R{name}")(t),
        printed=formula,
        derived=lambda: design.sf(t),
        model=design,
        quantity="sf",
        **more,
    )


def _mttf(
    number: str, what: str, name: str, formula: sp.Expr, design: Lifetime, note: str = ""
) -> Equation:
    """If it is written as the original MTTF and a gain, that MTTF is read by (2.3)."""
    as_gain = formula.has(MTTF)
    return Equation(
        number,
        f"Gain in MTTF from {what}" if as_gain else f"MTTF with {what}",
        lhs=sp.Symbol(f"MTTF{name}"),
        printed=formula,
        where={MTTF: printed.MEAN} if as_gain else None,
        derived=design.mttf,
        model=design,
        quantity="mttf",
        note=note,
    )


def _with_limits() -> sp.Expr:
    """(3.6) with β added to the spare's rate."""
    later = b + beta
    pair = sp.Piecewise(
        ((1 + a * t) * sp.exp(-a * t), sp.Eq(a, later)),
        ((a * sp.exp(-later * t) - later * sp.exp(-a * t)) / (a - later), True),
    )
    return over_pairs(p[i] * p[j] * pair)


_REDUCED, _HOT = ("reduced rates", "_A,rho"), ("a hot spare", "^H")
_COLD, _IMPERFECT = ("a cold spare", "^C"), ("a cold spare and an imperfect switch", "^I")

REDUCTION = [
    _reliability("3.1", *_REDUCED, printed.REDUCED, models.REDUCED),
    _mttf(
        "3.2", *_REDUCED, over_reduced(p[i] / (rho[i] * a)) + over_others(p[i] / a), models.REDUCED
    ),
    _mttf("3.3", *_REDUCED, MTTF + printed.reduction_gain(rho), models.REDUCED),
]

HOT = [
    _reliability("3.4", *_HOT, printed.hot(t), models.HOT),
    _mttf("3.5", *_HOT, over_types(p[i] * (2 / a - _HOT_PAIRS)), models.HOT),
    _mttf("hot-gain", *_HOT, MTTF + over_types(p[i] * (1 / a - _HOT_PAIRS)), models.HOT),
]

COLD = [
    _reliability(
        "3.6",
        *_COLD,
        printed.cold(t),
        models.COLD,
        impact="misprint",
        affects="No result. The MTTF in (3.7) and the tables agree with the limit.",
        note="The double sum includes i = j, where the term is 0/0 for every mixture. Those terms "
        "need their limit, which the paper does not state.",
    ),
    _mttf(
        "3.7",
        *_COLD,
        over_pairs(p[i] * p[j] * (a + b) / (a * b)),
        models.COLD,
        "The double sum is twice the original MTTF.",
    ),
    _mttf(
        "cold-gain",
        *_COLD,
        MTTF + over_types(p[i] / a * (over_types(p[j] * (a + b) / b, j) - 1)),
        models.COLD,
    ),
]

IMPERFECT = [
    _reliability("3.8", *_IMPERFECT, printed.imperfect(t), models.IMPERFECT),
    Equation(
        "3.8-limit",
        "A shorter form of (3.8), which holds also where two rates differ by β",
        lhs=sp.Function("R^I")(t),
        printed=_with_limits,
        derived=lambda: models.IMPERFECT.sf(t),
        model=models.IMPERFECT,
        origin="ours",
        quantity="sf",
        note="Where two rates differ by exactly β, a term of (3.8) is 0/0 and stands for its "
        "limit. No two rates of the paper's example do.",
    ),
    _mttf(
        "3.9",
        *_IMPERFECT,
        over_pairs(p[i] * p[j] * printed.SWITCHED_MEAN),
        models.IMPERFECT,
        "The paper gives the left side an argument t, on which it does not depend.",
    ),
    _mttf(
        "imperfect-gain",
        *_IMPERFECT,
        MTTF + over_types(p[i] * (over_types(p[j] * printed.SWITCHED_MEAN, j) - 1 / a)),
        models.IMPERFECT,
        "The paper displays this gain twice. In the text we hold the first display has a "
        "fraction with no denominator, so the gain is taken from the second.",
    ),
]
