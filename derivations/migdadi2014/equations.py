"""Equations (1) to (22) and the unnumbered formulas, as printed and as derived."""

from __future__ import annotations

from typing import Any

import sympy as sp

from burrx_sym import Definition, Equation, Illegible, Lifetime, t

from .models import UNIT, cold, hot, lam, reduction, rho, theta
from .notation import (
    R,
    X,
    alpha,
    branch_of,
    design,
    h,
    i,
    improved,
    j,
    k,
    m,
    n,
    of_t,
    r,
    r_at,
    system_of,
    w,
    x_at,
    y,
)

_DENSITY = 2 * theta * lam * sp.exp(-lam * t**2) * x_at(t) ** (theta - 1)
_BRANCH = sp.Product(r(i, j, t), (j, 1, n[i]))
_ORIGINAL = 1 - sp.Product(1 - r_at(t) ** n[i], (i, 1, m))
_REDUCED = improved(1 - X ** (rho * theta), k)
_HOT = improved(1 - X ** (2 * theta), h)
_Q, _MTTF = sp.symbols("Q MTTF")
_PRINTED_Q = sp.Integral(y * sp.exp(-lam * y**2) * x_at(y) ** (theta - 1) * r_at(t - y), (y, 0, t))
_BY_10 = {X: x_at(t)}

_ANY_UNIT = Lifetime.from_sf(r(i, j, t))
#: The reliabilities of the units at one time, so that a counterexample can give them values.
_AT_ONE_TIME = {r(i, j, t): sp.IndexedBase("r", positive=True)[i, j]}
_WITH_REDUCTION, _WITH_HOT, _WITH_COLD = design(reduction, k), design(hot, h), design(cold, w)


def _area(name: str) -> sp.Expr:
    return sp.Integral(of_t(name), (t, 0, sp.oo))


def _mttf(number: int, title: str, name: str, sf: sp.Expr, model: Lifetime) -> Equation:
    return Equation(
        number,
        f"MTTF of the {title}",
        lhs=_MTTF,
        printed=_area(name),
        where={of_t(name): sf} | (_BY_10 if sf.has(X) else {}),
        derived=model.mttf,
        model=model,
        quantity="mttf",
    )


def _system(
    number: int, title: str, sf: sp.Expr, model: Lifetime, name: str = "", **more: Any
) -> Equation:
    """A design's reliability under its `name`, or without one, set equal to the level α."""

    def stated(formula: sp.Expr) -> sp.Basic:
        return formula if name else sp.Eq(formula, alpha, evaluate=False)

    if sf.has(_Q):
        more |= {"correct": stated(sf.subs(_Q, of_t("r_c"))), "follows_from": "q"}
    return Equation(
        number,
        title,
        lhs=of_t(name) if name else None,
        printed=stated(sf),
        where=lambda: (
            _BY_10 | ({_Q: _PRINTED_Q, of_t("r_c"): cold(UNIT).sf(t)} if sf.has(_Q) else {})
        ),
        derived=lambda: stated(model.sf(t)),
        model=model,
        quantity="sf",
        **more,
    )


def _reduced_at_level(number: int, duplication: str) -> Equation:
    factor = {rho: sp.Symbol(f"rho^{duplication[0]}", positive=True)}
    title = f"The reduced system at level α, for the {duplication} factor"
    return _system(number, title, _REDUCED.subs(factor), _WITH_REDUCTION.subs(factor))


def _factor_defined(duplication: str, target: str) -> Definition:
    return Definition(
        f"{duplication}-factor",
        f"The {duplication} factor makes two designs reach level α at the same time",
        printed=(sp.Eq(of_t("R_red"), alpha), sp.Eq(of_t(target), alpha)),
    )


def _at_one_time(model: Lifetime) -> sp.Expr:
    return model.sf(t).subs(_AT_ONE_TIME)


DISTRIBUTION = [
    Equation(
        1,
        "Distribution function",
        lhs=of_t("F"),
        printed=x_at(t) ** theta,
        derived=lambda: UNIT.cdf(t),
        quantity="cdf",
        note="The paper calls λ the scale. It is a rate: the scale of time is 1/√λ.",
    ),
    Equation(
        2, "Reliability", lhs=of_t("R"), printed=r_at(t), derived=lambda: UNIT.sf(t), quantity="sf"
    ),
    Equation(
        3,
        "Density",
        lhs=of_t("f"),
        printed=_DENSITY,
        derived=lambda: UNIT.pdf(t),
        quantity="pdf",
        impact="misprint",
        affects="No result. The integrand in (17) has its factor y.",
        note="The derivative of λt² is 2λt, and the t is lost.",
    ),
    Equation(
        4,
        "Hazard",
        lhs=of_t("h"),
        printed=_DENSITY / r_at(t),
        derived=lambda: UNIT.hazard(t),
        quantity="hazard",
        follows_from="eq-3",
        note="The numerator is the density (3). No later formula uses it.",
    ),
]

SYSTEM = [
    Equation(
        5,
        "Reliability of a branch",
        lhs=R(i, t),
        printed=_BRANCH,
        derived=lambda: branch_of(_ANY_UNIT).sf(t),
        quantity="sf",
    ),
    Equation(
        "before-6",
        "System reliability, in the line before (6)",
        lhs=of_t("R_s"),
        printed=sp.Product(1 - R(i, t), (i, 1, m)),
        where={R(i, t): _BRANCH.subs(_AT_ONE_TIME)},
        derived=lambda: _at_one_time(system_of(_ANY_UNIT)),
        correct=1 - sp.Product(1 - R(i, t), (i, 1, m)),
        domain={"r": (0, 1)},
        quantity="sf",
        impact="misprint",
        affects="No result. Equation (6) is right.",
        note="The product is the probability that every branch has failed.",
    ),
    Equation(
        6,
        "System reliability",
        lhs=of_t("R_s"),
        printed=1 - sp.Product(1 - _BRANCH, (i, 1, m)),
        derived=lambda: system_of(_ANY_UNIT).sf(t),
        quantity="sf",
    ),
    Equation(
        "before-7",
        "Reliability of each unit, in the line before (7)",
        lhs=r(i, j, t),
        printed=r_at(t),
        derived=lambda: UNIT.sf(t),
        quantity="sf",
    ),
    Equation(
        7,
        "Reliability of a system of like units",
        lhs=of_t("R_s"),
        printed=_ORIGINAL,
        derived=lambda: system_of(UNIT).sf(t),
        quantity="sf",
    ),
    _mttf(8, "original system", "R_s", _ORIGINAL, system_of(UNIT)),
]

REDUCTION = [
    Equation(
        9,
        "Reliability of a unit whose shape is multiplied by ρ",
        lhs=of_t("r_red"),
        printed=1 - x_at(t) ** (rho * theta),
        derived=lambda: reduction(UNIT).sf(t),
        quantity="sf",
    ),
    Definition(10, "The abbreviation X", lhs=X, printed=x_at(t)),
    _system(11, "Reliability of the reduced system", _REDUCED, _WITH_REDUCTION, "R_red"),
    _mttf(12, "reduced system", "R_red", _REDUCED, _WITH_REDUCTION),
]

HOT = [
    Illegible(
        13,
        "Reliability of a unit with a hot spare",
        lhs=of_t("r_h"),
        derived=lambda: hot(UNIT).sf(t),
        quantity="sf",
        note="With r for the reliability (2), the text we hold has “(2 − r r”, whose bracket never "
        "closes. That is no formula, and the fault may be our copy's.",
    ),
    Equation(
        "13-closed",
        "Equation (13) is right if its bracket closes after the first r",
        lhs=of_t("r_h"),
        printed=(2 - of_t("r")) * of_t("r"),
        where={of_t("r"): r_at(t)},
        derived=lambda: hot(UNIT).sf(t),
        origin="ours",
        quantity="sf",
        note="This is the reading that (14) uses.",
    ),
    _system(14, "Reliability of the system with hot spares", _HOT, _WITH_HOT, "R_h"),
    _mttf(15, "system with hot spares", "R_h", _HOT, _WITH_HOT),
]

COLD = [
    Equation(
        16,
        "Reliability of a unit with a cold spare",
        lhs=of_t("r_c"),
        printed=of_t("r") + sp.Integral(of_t("f", y) * of_t("r", t - y), (y, 0, t)),
        where={of_t("f"): -sp.Derivative(of_t("r"), t)},
        derived=lambda: cold(Lifetime.from_sf(of_t("r"))).sf(t),
        quantity="sf",
        note="It holds for any lifetime.",
    ),
    _system(
        17,
        "Reliability of the system with cold spares",
        improved(_Q, w),
        _WITH_COLD,
        "R_C",
        note="The form is right, with the reliability (16) in the place of Q.",
    ),
    Equation(
        "q",
        "Q in (17), the reliability of a unit with a cold spare",
        lhs=_Q,
        printed=_PRINTED_Q,
        derived=lambda: cold(UNIT).sf(t),
        quantity="sf",
        impact="results",
        correction="By (16), put r(t) + 2θλQ in the place of Q.",
        affects="The reliability, the MTTF and the factors of every design with cold spares.",
        note="Q lacks the term r(t) and the density's factor 2θλ, so it is 0 at t = 0.",
    ),
    Definition(
        18,
        "MTTF of the system with cold spares",
        lhs=_MTTF,
        printed=_area("R_c"),
        quantity="mttf",
        note="The MTTF is the area under the reliability. With (17) as printed, it has the error "
        "in Q.",
    ),
]

FACTORS = [
    _factor_defined("hot", "R_hot"),
    _reduced_at_level(19, "hot"),
    _system(20, "The system with hot spares at level α", _HOT, _WITH_HOT),
    _factor_defined("cold", "R_c"),
    _reduced_at_level(21, "cold"),
    _system(22, "The system with cold spares at level α", improved(_Q, w), _WITH_COLD),
]
