"""Equations (3.1) to (3.9): the four improved designs."""

from collections.abc import Callable

import sympy as sp

from burrx_sym import Equation, Lifetime, t

from . import corrected, printed
from .models import (
    EQUAL_RATES,
    EXAMPLE,
    RATES_BETA_APART,
    THREE_TYPES,
    TWO_TYPES,
    Cases,
    Component,
    cases,
    reduction_cases,
)
from .printed import a, b
from .symbols import MTTF, beta, i, j, over_others, over_pairs, over_reduced, over_types, p, rho

_MTTF_A = sp.Symbol("MTTF_A,rho")
_MTTF_H, _MTTF_C, _MTTF_I = sp.symbols("MTTF^H MTTF^C MTTF^I")
_R_I = sp.Function("R^I")(t)
_HOT_PAIRS = over_types(p[j] / (a + b), j)


def _with_gain(component: Component, improved: Lifetime) -> sp.Expr:
    return MTTF + improved.mttf(exact=True) - component.original().mttf(exact=True)


def _gain_cases(design: Callable[[Component], Lifetime], *components: Component) -> Cases:
    return cases(lambda c: _with_gain(c, design(c)), *components)


REDUCTION = [
    Equation(
        "3.1",
        "Reliability with reduced rates",
        lhs=sp.Function("R_A,rho")(t),
        printed=printed.REDUCED,
        cases=reduction_cases(lambda _, reduced: reduced.sf(t), lambda k: rho[k]),
    ),
    Equation(
        "3.2",
        "MTTF with reduced rates",
        lhs=_MTTF_A,
        printed=over_reduced(p[i] / (rho[i] * a)) + over_others(p[i] / a),
        cases=reduction_cases(lambda _, reduced: reduced.mttf(exact=True), lambda k: rho[k]),
    ),
    Equation(
        "3.3",
        "Gain in MTTF from reduced rates",
        lhs=_MTTF_A,
        printed=MTTF + printed.reduction_gain(rho),
        cases=reduction_cases(_with_gain, lambda k: rho[k]),
    ),
]

HOT = [
    Equation(
        "3.4",
        "Reliability with a hot spare",
        lhs=sp.Function("R^H")(t),
        printed=printed.hot(t),
        cases=cases(lambda c: c.hot().sf(t)),
    ),
    Equation(
        "3.5",
        "MTTF with a hot spare",
        lhs=_MTTF_H,
        printed=over_types(p[i] * (2 / a - _HOT_PAIRS)),
        cases=cases(lambda c: c.hot().mttf(exact=True)),
    ),
    Equation(
        "hot-gain",
        "Gain in MTTF from a hot spare",
        lhs=_MTTF_H,
        printed=MTTF + over_types(p[i] * (1 / a - _HOT_PAIRS)),
        cases=_gain_cases(Component.hot),
    ),
]

COLD = [
    Equation(
        "3.6",
        "Reliability with a cold spare",
        lhs=sp.Function("R^C")(t),
        printed=printed.cold(t),
        cases=cases(lambda c: c.cold().sf(t), THREE_TYPES, EQUAL_RATES),
        correct=corrected.standby(t),
        note="The double sum includes i = j, where the term is 0/0, so the formula has no value "
        "for any mixture. Those terms, and any with equal rates, need their limit. The MTTF in "
        "(3.7) and the paper's tables agree with the limit.",
    ),
    Equation(
        "3.7",
        "MTTF with a cold spare",
        lhs=_MTTF_C,
        printed=over_pairs(p[i] * p[j] * (a + b) / (a * b)),
        cases=cases(lambda c: c.cold().mttf(exact=True)),
        note="The double sum is twice the original MTTF.",
    ),
    Equation(
        "cold-gain",
        "Gain in MTTF from a cold spare",
        lhs=_MTTF_C,
        printed=MTTF + over_types(p[i] / a * (over_types(p[j] * (a + b) / b, j) - 1)),
        cases=_gain_cases(Component.cold),
    ),
]

IMPERFECT = [
    Equation(
        "3.8",
        "Reliability with a cold spare and an imperfect switch",
        lhs=_R_I,
        printed=printed.imperfect(t),
        cases=cases(lambda c: c.imperfect().sf(t), TWO_TYPES, EXAMPLE),
        note="This is the formula where no two rates differ by exactly β. The next claim takes "
        "the case where two do.",
    ),
    Equation(
        "3.8-limit",
        "Reliability with an imperfect switch, where two rates differ by β",
        lhs=_R_I,
        printed=printed.imperfect(t),
        cases=cases(lambda c: c.imperfect().sf(t), RATES_BETA_APART, EXAMPLE),
        correct=corrected.standby(t, beta),
        note="Where two rates differ by β, a term is 0/0 and needs its limit; the paper does not "
        "exclude that case. The correct form is that of (3.6) with β added to the spare's rate, "
        "and it holds for all rates. No two rates of the paper's example differ by β, so its "
        "tables are not affected.",
    ),
    Equation(
        "3.9",
        "MTTF with a cold spare and an imperfect switch",
        lhs=_MTTF_I,
        printed=over_pairs(p[i] * p[j] * printed.SWITCHED_MEAN),
        cases=cases(lambda c: c.imperfect().mttf(exact=True), TWO_TYPES, EXAMPLE),
        note="The paper gives the left side an argument t, on which it does not depend.",
    ),
    Equation(
        "imperfect-gain",
        "Gain in MTTF from a cold spare with an imperfect switch",
        lhs=_MTTF_I,
        printed=MTTF + over_types(p[i] * (over_types(p[j] * printed.SWITCHED_MEAN, j) - 1 / a)),
        cases=_gain_cases(Component.imperfect, TWO_TYPES, EXAMPLE),
        note="The paper displays this gain twice. In the text we hold the first display has a "
        "fraction with no denominator, so the gain is taken from the second.",
    ),
]
