"""Equations (1) to (22) and the unnumbered formulas, as printed and as derived."""

from __future__ import annotations

import sympy as sp

from burrx_sym import Definition, Equation, Illegible, Lifetime, t

from .models import RATE, UNIT, Method, cold, hot, lam, reduction, rho, theta
from .notation import (
    SYSTEMS,
    Cases,
    X,
    alpha,
    cases,
    h,
    i,
    improved,
    in_t,
    in_x,
    j,
    k,
    m,
    n,
    of_t,
    r,
    r_at,
    unlike_branch_cases,
    unlike_system_cases,
    w,
    x_at,
    y,
)

_PROBABILITIES = dict.fromkeys([X, alpha, *(r[a, b] for a in (1, 2, 3) for b in (1, 2, 3))], (0, 1))

_DENSITY = 2 * theta * lam * sp.exp(-lam * t**2) * x_at(t) ** (theta - 1)
_BRANCH = sp.Product(r[i, j], (j, 1, n[i]))
_ALL_BRANCHES_FAIL = sp.Product(1 - _BRANCH, (i, 1, m))
_ORIGINAL = 1 - sp.Product(1 - r_at(t) ** n[i], (i, 1, m))
_REDUCED = improved(1 - X ** (rho * theta), k)
_HOT = improved(1 - X ** (2 * theta), h)
_Q = sp.Integral(y * sp.exp(-lam * y**2) * x_at(y) ** (theta - 1) * r_at(t - y), (y, 0, t))
_COLD = improved(_Q, w, x_at(t))
_MTTF = sp.Symbol("MTTF")


def _corrected_cold() -> sp.Expr:
    return improved(cold(UNIT).sf(t), w, x_at(t))


def _area(sf: sp.Expr) -> sp.Expr:
    return sp.Integral(sf.subs(X, x_at(t)), (t, 0, sp.oo))


def _mttf(
    number: int, design: str, sf: sp.Expr, method: Method, count: sp.IndexedBase | None
) -> Equation:
    """The printed integral against the MTTF as a finite sum, which whole shapes give."""
    values = {theta: 2, lam: RATE} | ({rho: 1.5} if sf.has(rho) else {})

    def finite_sum(model: Lifetime) -> sp.Expr:
        return model.subs(values).mttf(exact=True)

    def case() -> Cases:
        [(given, derived)] = cases(method, count, finite_sum, SYSTEMS[:1])()
        return [(given | values, derived)]

    return Equation(
        number,
        f"MTTF of the {design}",
        lhs=_MTTF,
        printed=_area(sf),
        cases=case,
        note=f"The integrand is written out by ({number - 1}). The integral is compared with the "
        "closed form that the MTTF has for a whole shape.",
    )


def _at_level(model: Lifetime) -> sp.Eq:
    return sp.Eq(in_x(model), alpha)


def _reduced_at_level(number: int, duplication: str) -> Equation:
    factor = sp.Symbol(f"rho^{duplication[0]}", positive=True)
    return Equation(
        number,
        f"The reduced system at level α, for the {duplication} factor",
        printed=sp.Eq(_REDUCED.subs(rho, factor), alpha),
        cases=cases(reduction, k, lambda model: _at_level(model.subs({rho: factor}))),
        domain=_PROBABILITIES,
    )


def _factor_defined(duplication: str, target: str) -> Definition:
    return Definition(
        f"{duplication}-factor",
        f"The {duplication} factor makes two designs reach level α at the same time",
        printed=(sp.Eq(of_t("R_red"), alpha), sp.Eq(of_t(target), alpha)),
    )


DISTRIBUTION = [
    Equation(
        1,
        "Distribution function",
        lhs=of_t("F"),
        printed=x_at(t) ** theta,
        derived=lambda: UNIT.cdf(t),
        note="The paper calls λ the scale. It is a rate: the scale of time is 1/√λ.",
    ),
    Equation(2, "Reliability", lhs=of_t("R"), printed=r_at(t), derived=lambda: UNIT.sf(t)),
    Equation(
        3,
        "Density",
        lhs=of_t("f"),
        printed=_DENSITY,
        derived=lambda: UNIT.pdf(t),
        note="The derivative of λt² is 2λt, and the t is lost. The slip carries into (4). It does "
        "not carry into Q of (17), whose integrand has its factor y.",
    ),
    Equation(
        4,
        "Hazard",
        lhs=of_t("h"),
        printed=_DENSITY / r_at(t),
        derived=lambda: UNIT.hazard(t),
        note="The numerator is the density (3), with the same slip. No later formula uses it.",
    ),
]

SYSTEM = [
    Equation(
        5,
        "Reliability of a branch",
        lhs=of_t("R_i"),
        printed=_BRANCH,
        cases=unlike_branch_cases,
        domain=_PROBABILITIES,
    ),
    Equation(
        "before-6",
        "System reliability, in the line before (6)",
        lhs=of_t("R_s"),
        printed=_ALL_BRANCHES_FAIL,
        cases=unlike_system_cases,
        correct=1 - _ALL_BRANCHES_FAIL,
        domain=_PROBABILITIES,
        note="Each branch's reliability is written out by (5). The product is the probability that "
        "every branch has failed, so the line lacks “1 −”. Equation (6) restores it.",
    ),
    Equation(
        6,
        "System reliability",
        lhs=of_t("R_s"),
        printed=1 - _ALL_BRANCHES_FAIL,
        cases=unlike_system_cases,
        domain=_PROBABILITIES,
    ),
    Equation(
        "before-7",
        "Reliability of each unit, in the line before (7)",
        lhs=of_t("r_ij"),
        printed=r_at(t),
        derived=lambda: UNIT.sf(t),
    ),
    Equation(
        7,
        "Reliability of a system of like units",
        lhs=of_t("R_s"),
        printed=_ORIGINAL,
        cases=cases(hot, None, in_t),
    ),
    _mttf(8, "original system", _ORIGINAL, hot, None),
]

REDUCTION = [
    Equation(
        9,
        "Reliability of a unit whose shape is multiplied by ρ",
        lhs=of_t("r_red"),
        printed=1 - x_at(t) ** (rho * theta),
        derived=lambda: reduction(UNIT).sf(t),
    ),
    Definition(10, "The abbreviation X", lhs=X, printed=x_at(t)),
    Equation(
        11,
        "Reliability of the reduced system",
        lhs=of_t("R_red"),
        printed=_REDUCED,
        cases=cases(reduction, k, in_x),
        domain=_PROBABILITIES,
    ),
    _mttf(12, "reduced system", _REDUCED, reduction, k),
]

HOT = [
    Illegible(
        13,
        "Reliability of a unit with a hot spare",
        lhs=of_t("r_h"),
        derived=lambda: hot(UNIT).sf(t),
        note="With r for the reliability (2), the text has “(2 − r r”, whose bracket never closes. "
        "That is no formula, so it is neither proved nor refuted, and the fault may be our copy's. "
        "Closed at the end it would be 2 − r², which exceeds 1. Closed after the first r it is "
        "(2 − r) r, which is what (14) uses; the next claim checks that reading.",
    ),
    Equation(
        "13-closed",
        "The evident reading of (13)",
        lhs=of_t("r_h"),
        printed=(2 - r_at(t)) * r_at(t),
        derived=lambda: hot(UNIT).sf(t),
        note="This is (2 − r) r, with 2 − r simplified.",
    ),
    Equation(
        14,
        "Reliability of the system with hot spares",
        lhs=of_t("R_h"),
        printed=_HOT,
        cases=cases(hot, h, in_x),
        domain=_PROBABILITIES,
    ),
    _mttf(15, "system with hot spares", _HOT, hot, h),
]

COLD = [
    Equation(
        16,
        "Reliability of a unit with a cold spare",
        lhs=of_t("r_c"),
        printed=lambda: r_at(t) + sp.Integral(UNIT.pdf(y) * r_at(t - y), (y, 0, t)),
        derived=lambda: cold(UNIT).sf(t),
        note="The paper states it for any r and f. Here r is (2), and f is the correct density.",
    ),
    Equation(
        17,
        "Reliability of the system with cold spares",
        lhs=of_t("R_C"),
        printed=_COLD,
        cases=cases(cold, w, in_t),
        correct=_corrected_cold,
        note="Q and X are written out. The form is right, and Q is not: see the next claim.",
    ),
    Equation(
        "q",
        "Q, which stands in (17) and (22) for the reliability of a unit with a cold spare",
        lhs=sp.Symbol("Q"),
        printed=_Q,
        derived=lambda: cold(UNIT).sf(t),
        note="By (16) that reliability is r(t) + 2θλQ. Q lacks the term r(t) and the density's "
        "factor 2θλ. It is 0 at t = 0, so by it a new unit with a spare has already failed.",
    ),
    Equation(
        18,
        "MTTF of the system with cold spares",
        lhs=_MTTF,
        printed=lambda: _area(_corrected_cold()),
        cases=cases(cold, w, Lifetime.mttf),
        note="The integrand is written out by the corrected (17). With (17) as printed, the "
        "integral inherits the error in Q.",
    ),
]

FACTORS = [
    _factor_defined("hot", "R_hot"),
    _reduced_at_level(19, "hot"),
    Equation(
        20,
        "The system with hot spares at level α",
        printed=sp.Eq(_HOT, alpha),
        cases=cases(hot, h, _at_level),
        domain=_PROBABILITIES,
    ),
    _factor_defined("cold", "R_c"),
    _reduced_at_level(21, "cold"),
    Equation(
        22,
        "The system with cold spares at level α",
        lhs=alpha,
        printed=_COLD,
        cases=cases(cold, w, in_t),
        correct=_corrected_cold,
        note="Q and X are written out. Q is that of (17), with the same two omissions.",
    ),
]
