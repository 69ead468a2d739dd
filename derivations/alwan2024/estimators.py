"""Equations (21) to (37): the shrinkage and Bayes estimators."""

from __future__ import annotations

from typing import Any

import sympy as sp

from burrx_sym import (
    BurrX,
    Definition,
    Equation,
    Evidence,
    Gamma,
    Illegible,
    ShapeEstimator,
    Statement,
    bayes_estimator,
    estimate_stress_strength,
    posterior,
)

from .likelihood import LOGS, STRENGTHS, STRESSES, plugged_in
from .models import (
    COPIES,
    SHAPES,
    SIZES,
    a,
    b,
    estimators,
    hat,
    i,
    j,
    k,
    lam,
    m,
    mu,
    n,
    reliability,
    ys,
)

_SIZE = {lam: n, mu: m}
_LOSSES = {"S": "squared", "Q": "quadratic", "W": "weighted"}


def _mixed(shape: sp.Symbol, weight: sp.Expr, estimate: str = "MLE") -> sp.Expr:
    return weight * hat(shape, estimate) + (1 - weight) * hat(shape, "0")


def _shrunk(shape: sp.Symbol, name: str) -> sp.Expr:
    """The estimator that the tables are computed with, in terms of the MLE."""
    [total] = sp.solve(estimators()["MLE"].formula - hat(shape, "MLE"), ShapeEstimator.S)
    formula = estimators()[name].formula.subs(ShapeEstimator.S, total)
    return formula.subs({ShapeEstimator.n: _SIZE[shape], ShapeEstimator.guess: hat(shape, "0")})


def _general(number: int, shape: sp.Symbol, letter: str) -> Definition:
    return Definition(
        number,
        f"Shrinking an estimate of {letter} towards a guess",
        lhs=hat(shape, "sh"),
        printed=_mixed(shape, sp.Function("phi")(hat(shape)), ""),
    )


def _shrinkage(
    number: int, shape: sp.Symbol, name: str, weight: sp.Expr, note: str = ""
) -> Definition:
    return Definition(
        number,
        f"The {name} estimator of {'λ' if shape == lam else 'μ'}",
        lhs=hat(shape, name),
        printed=_mixed(shape, weight),
        note=note,
    )


def _bayes(number: int, name: str, less: int) -> Equation:
    """`less` is what the paper takes from the sample size."""
    prior, shift = (Gamma(a, rate=b), a) if name[0] == "G" else (None, 0)
    strength, stress, system = names = [hat(x, name) for x in (lam, mu, "R")]
    misindexed = name != "JW"
    logs = {lam: LOGS[lam], mu: LOGS[mu].xreplace({ys[j]: ys[i]}) if misindexed else LOGS[mu]}
    bottoms = {x: sp.Pow(logs[x], -1) + (b if prior else 0) for x in logs}
    printed = [
        sp.Mul(_SIZE[x] + shift - less, sp.Pow(bottoms[x], -1, evaluate=False), evaluate=False)
        for x in logs
    ]

    def derived() -> list[sp.Eq]:
        loss = _LOSSES[name[1]]
        shapes = [bayes_estimator(posterior(x, prior), loss) for x in (STRENGTHS, STRESSES)]
        return list(map(sp.Eq, names, [*shapes, reliability(strength, stress)]))

    grading: dict[str, Any] = {"follows_from": "eq-32"}
    if name == "JS":
        grading = {
            "impact": "misprint",
            "correction": "Move the power −1 inside each logarithm, which makes the sum positive.",
            "affects": "No table. They follow the correct form.",
        }
    return Equation(
        number,
        f"{name}: {'a gamma' if prior else 'Jeffreys’'} prior and the {_LOSSES[name[1]]} loss",
        printed=[
            *(sp.Eq(*x, evaluate=False) for x in zip(names, printed, strict=False)),
            sp.Eq(system, k * strength / (k * strength + stress)),
        ],
        where={ys[i]: ys[j]} if misindexed else None,
        derived=derived,
        note="The power −1 stands on the whole sum, so the estimate can be negative."
        + "\n\nThe sum over j indexes y by i, which we read as j." * misindexed,
        **grading,
    )


def _plug_in_differs() -> Evidence:
    copies, shapes, sizes = COPIES[0], SHAPES[-1], SIZES[1]
    samples = [
        BurrX(shape).quantile([(rank + 0.5) / size for rank in range(size)])
        for shape, size in zip(shapes, sizes, strict=True)
    ]
    found = estimate_stress_strength(*samples, copies=copies).posterior
    plugged, mean = found.loc["Jeffreys", ["plug-in", "mean"]]
    return Evidence(
        abs(plugged - mean) > 1e-4,
        f"For {sizes[0]} strengths and {sizes[1]} stresses at evenly spaced quantiles, with "
        f"(λ, μ) = {shapes} and k = {copies}, the plug-in value is {plugged:.5f} and the posterior "
        f"mean of R is {mean:.5f}.",
        {"plug-in": plugged, "posterior mean": mean},
        found.rename_axis("prior"),
    )


SHRINKAGE = [
    _general(21, lam, "λ"),
    _general(22, mu, "μ"),
    _shrinkage(23, lam, "SH1", sp.Rational("0.05"), "The paper never gives its guesses."),
    _shrinkage(24, mu, "SH1", sp.Rational("0.05")),
    plugged_in(25, "SH1"),
    Equation(
        "case-2-weight",
        "The weight of the MLE of μ, in the text of Case 2",
        lhs=sp.Function("phi")(hat(mu)),
        printed=abs(sp.sin(n)) / m,
        derived=lambda: _mixed(mu, abs(sp.sin(m)) / m).diff(hat(mu, "MLE")),
        impact="misprint",
        affects="No result.",
        note="The text has sin n where (27) has sin m. The tables follow (27).",
    ),
    _shrinkage(26, lam, "SH2", abs(sp.sin(n)) / n),
    _shrinkage(27, mu, "SH2", abs(sp.sin(m)) / m),
    plugged_in(28, "SH2"),
    _shrinkage(
        29,
        lam,
        "SH3",
        n / (n + 1),
        "This is the case of a guess inside a region R; outside it the estimator is the MLE. The "
        "paper never defines R.",
    ),
    Illegible(
        30,
        "The SH3 estimator of μ",
        lhs=hat(mu, "SH3"),
        derived=lambda: _shrunk(mu, "SH3"),
        note="The text we hold has three cases, all under the same condition. The first is this.",
    ),
    plugged_in(31, "SH3", hatless=True),
]

BAYES = [
    _bayes(32, "JS", 0),
    _bayes(33, "GS", 0),
    _bayes(34, "JQ", 2),
    _bayes(35, "GQ", 2),
    _bayes(36, "JW", 1),
    _bayes(37, "GW", 1),
    Statement(
        "plug-in",
        "The posterior mean of R differs a little from the paper's plug-in estimate",
        check=_plug_in_differs,
        origin="ours",
        note="The paper puts Bayes estimates of λ and μ into (14), as is common. R is not linear "
        "in the shapes, so that is not its posterior mean.",
    ),
]
