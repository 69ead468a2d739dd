"""Equations (21) to (37): the shrinkage and Bayes estimators."""

from __future__ import annotations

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

from .likelihood import LOGS, STRENGTHS, STRESSES, example, for_samples, plugged_in
from .models import (
    COPIES,
    PRIOR,
    SHAPES,
    SIZES,
    a,
    b,
    estimators,
    hat,
    k,
    lam,
    m,
    mu,
    n,
    reliability,
)

_SIZE = {lam: n, mu: m}
_EXAMPLE = example((0.6, 0.9, 1.4), (0.3, 0.5, 0.8, 1.1))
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
) -> Equation:
    return Equation(
        number,
        f"The {name} estimator of {'λ' if shape == lam else 'μ'}",
        lhs=hat(shape, name),
        printed=_mixed(shape, weight),
        derived=lambda: _shrunk(shape, name),
        note=note,
    )


def _bayes(number: int, name: str, less: int) -> Equation:
    """`less` is what the paper takes from the sample size."""
    prior, shift, rate = (Gamma(a, rate=b), a, b) if name[0] == "G" else (None, 0, 0)
    strength, stress, system = names = [hat(x, name) for x in (lam, mu, "R")]
    printed = [(_SIZE[x] + shift - less) / (1 / LOGS[x] + rate) for x in (lam, mu)]

    def derived() -> list[sp.Eq]:
        loss = _LOSSES[name[1]]
        shapes = [bayes_estimator(posterior(x, prior), loss) for x in (STRENGTHS, STRESSES)]
        return list(map(sp.Eq, names, [*shapes, reliability(strength, stress)]))

    return Equation(
        number,
        f"{name}: {'a gamma' if prior else 'Jeffreys’'} prior and the {_LOSSES[name[1]]} loss",
        printed=[
            *(sp.Eq(*x, evaluate=False) for x in zip(names, printed, strict=False)),
            sp.Eq(system, k * strength / (k * strength + stress)),
        ],
        **for_samples(derived, [_EXAMPLE | ({a: PRIOR[0], b: PRIOR[1]} if prior else {})]),
        note="The power −1 stands on the whole sum. It belongs inside each logarithm, where it "
        "changes the sign. The tables follow the correct form."
        + ("" if prior else " Dividing by that power is shown here as multiplying by the sum.")
        + (" The sum over j indexes y by i, which we read as j." if name != "JW" else ""),
    )


def _plug_in_is_bayes() -> Evidence:
    copies, shapes, sizes = COPIES[0], SHAPES[-1], SIZES[1]
    samples = [
        BurrX(shape).quantile([(rank + 0.5) / size for rank in range(size)])
        for shape, size in zip(shapes, sizes, strict=True)
    ]
    found = estimate_stress_strength(*samples, copies=copies).posterior
    plugged, mean = found.loc["Jeffreys", ["plug-in", "mean"]]
    return Evidence(
        abs(plugged - mean) < 1e-9,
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
        derived=lambda: _shrunk(mu, "SH2").diff(hat(mu, "MLE")),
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
    plugged_in(31, "SH3", "The λ of the numerator has lost its hat, which we restore."),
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
        "Putting Bayes estimates of λ and μ into (14) gives the Bayes estimate of the reliability",
        check=_plug_in_is_bayes,
        note="Under squared loss the Bayes estimate of R is its posterior mean. R is not linear in "
        "the shapes, so the two differ. The tables hold the plug-in values.",
    ),
]
