"""Equations (15a) to (20): the likelihood of the two samples, and its maximum."""

from __future__ import annotations

import sympy as sp

from burrx_sym import Equation, Illegible, Likelihood

from .models import STRENGTH, STRESS, base, hat, i, j, k, lam, m, mu, n, reliability, x, xs, y, ys

STRENGTHS, STRESSES = Likelihood(STRENGTH, size=n), Likelihood(STRESS, size=m, sample="y")
_OVER_I, _OVER_J = (i, 1, n), (j, 1, m)
#: The sums that the paper's estimators hold.
LOGS = {lam: sp.Sum(sp.log(base(xs[i])), _OVER_I), mu: sp.Sum(sp.log(base(ys[j])), _OVER_J)}

_f, _h = sp.Function("f"), sp.Function("h")
_L, _LOG_L = sp.Symbol("L"), sp.log(sp.Symbol("L"))
_X_POWER, _Y_POWER = base(xs[i]) ** (lam - 1), base(ys[j]) ** (mu - 1)
_X_SQUARES, _Y_SQUARES = sp.Sum(xs[i] ** 2, _OVER_I), sp.Sum(ys[j] ** 2, _OVER_J)
_ALL_X = sp.Product(2 * lam * xs[i] * sp.exp(-(xs[i] ** 2)) * _X_POWER, _OVER_I)
_EACH_Y = 2 * mu * ys[j] * sp.exp(-(ys[j] ** 2)) * _Y_POWER


def plugged_in(number: int, name: str, hatless: bool = False) -> Equation:
    """With `hatless`, the λ of the numerator is printed without its hat."""
    strength, stress = hat(lam, name), hat(mu, name)
    top = sp.Symbol(f"lambda_{name}", positive=True) if hatless else strength
    return Equation(
        number,
        f"The {name} estimator of the reliability",
        lhs=hat("R", name),
        printed=k * top / (k * strength + stress),
        where={top: strength} if hatless else None,
        derived=lambda: reliability(strength, stress),
    )


def _joint() -> sp.Expr:
    return STRENGTHS.likelihood * STRESSES.likelihood


CLAIMS = [
    Equation(
        "likelihood-limits",
        "The likelihood as a product of densities",
        lhs=_L,
        printed=sp.Product(_f(xs[i]), _OVER_I) * sp.Product(_h(ys[j]), (j, 1, n)),
        where=lambda: {_f(x): STRENGTH.pdf(x), _h(y): STRESS.pdf(y)},
        derived=_joint,
        garbled=True,
        note="The text we hold has this line twice. One copy runs the second product to n, and the "
        "other rightly to m, as does the next line.",
    ),
    Equation(
        "likelihood-written-out",
        "The likelihood with the densities written out",
        lhs=_L,
        printed=_ALL_X * sp.Product(_EACH_Y, _OVER_J),
        derived=_joint,
    ),
    Equation(
        "15a",
        "The likelihood, with its factors collected",
        lhs=_L,
        printed=lam**n
        * mu**m
        * 2 ** (n + m)
        * sp.exp(-_X_SQUARES * _Y_SQUARES)
        * sp.Product(xs[i], _OVER_I)
        * sp.Product(ys[j], _OVER_J)
        * sp.Product(_X_POWER, _OVER_I)
        * sp.Product(_Y_POWER.subs(j, i), _OVER_J),
        where={ys[i]: ys[j]},
        derived=_joint,
        impact="misprint",
        correction="Add the two sums of squares in the exponent.",
        affects="No result. Its logarithm (15b) is right.",
        note="The exponent multiplies the two sums of squares.\n\nThe last product indexes y by i, "
        "which we read as j.",
    ),
    Equation(
        "15b",
        "The log-likelihood",
        lhs=_LOG_L,
        printed=n * sp.log(lam)
        + m * sp.log(mu)
        + (n + m) * sp.log(2)
        + sp.Sum(sp.log(xs[i]), _OVER_I)
        + sp.Sum(sp.log(ys[j]), _OVER_J)
        - _X_SQUARES
        - _Y_SQUARES
        + sp.Sum(sp.log(_X_POWER), _OVER_I)
        + sp.Sum(sp.log(_Y_POWER), _OVER_J),
        derived=lambda: STRENGTHS.log_likelihood + STRESSES.log_likelihood,
    ),
    Equation(
        16,
        "The score for λ",
        lhs=sp.Derivative(_LOG_L, lam),
        printed=n / lam + LOGS[lam],
        derived=lambda: STRENGTHS.score[lam],
    ),
    Equation(
        17,
        "The score for μ",
        lhs=sp.Derivative(_LOG_L, mu),
        printed=m / mu + LOGS[mu],
        derived=lambda: STRESSES.score[mu],
        note="The text we hold has this equation twice, once garbled. This is the legible one.",
    ),
    Equation(
        "likelihood-equations",
        "The likelihood equations",
        printed=(sp.Eq(n / lam + LOGS[lam], 0), sp.Eq(m / mu + LOGS[mu], 0)),
        derived=lambda: (sp.Eq(STRENGTHS.score[lam], 0), sp.Eq(STRESSES.score[mu], 0)),
    ),
    Illegible(18, "The MLE of λ", lhs=hat(lam, "MLE"), derived=lambda: STRENGTHS.mle(lam)),
    Illegible(19, "The MLE of μ", lhs=hat(mu, "MLE"), derived=lambda: STRESSES.mle(mu)),
    plugged_in(20, "MLE"),
]
