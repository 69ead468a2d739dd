"""Equations (15a) to (20): the likelihood of the two samples, and its maximum."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from burrx_sym import Equation, Illegible, Likelihood

from .models import STRENGTH, STRESS, base, hat, i, j, k, lam, m, mu, n, reliability, xs, ys

STRENGTHS, STRESSES = Likelihood(STRENGTH, size=n), Likelihood(STRESS, size=m, sample="y")
_OVER_I, _OVER_J = (i, 1, n), (j, 1, m)
#: The sums that the paper's estimators hold.
LOGS = {lam: sp.Sum(sp.log(base(xs[i])), _OVER_I), mu: sp.Sum(sp.log(base(ys[j])), _OVER_J)}

_L, _LOG_L = sp.Symbol("L"), sp.log(sp.Symbol("L"))
_X_POWER, _Y_POWER = base(xs[i]) ** (lam - 1), base(ys[j]) ** (mu - 1)
_X_SQUARES, _Y_SQUARES = sp.Sum(xs[i] ** 2, _OVER_I), sp.Sum(ys[j] ** 2, _OVER_J)
_ALL_X = sp.Product(2 * lam * xs[i] * sp.exp(-(xs[i] ** 2)) * _X_POWER, _OVER_I)
_EACH_Y = 2 * mu * ys[j] * sp.exp(-(ys[j] ** 2)) * _Y_POWER


def example(strengths: Sequence[float], stresses: Sequence[float]) -> dict[Any, float]:
    """Two samples, as values for the symbols."""
    values: dict[Any, float] = {n: len(strengths), m: len(stresses)}
    for name, sample in ((xs, strengths), (ys, stresses)):
        values |= {name[at]: value for at, value in enumerate(sample, start=1)}
    return values


_ANY_SAMPLES = ({n: 3, m: 4}, {n: 2, m: 1})
_EXAMPLE = example((0.6, 1.4), (0.3, 0.8, 1.1)) | {lam: 3, mu: 2}


def for_samples(
    derive: Callable[[], Any], cases: Sequence[dict[Any, Any]] = _ANY_SAMPLES
) -> dict[str, Any]:
    """The arguments that check a general formula on the samples of `cases`."""
    general = functools.cache(derive)
    return {"cases": [(values, general) for values in cases], "correct": general}


def plugged_in(number: int, name: str, note: str = "") -> Equation:
    strength, stress = hat(lam, name), hat(mu, name)
    return Equation(
        number,
        f"The {name} estimator of the reliability",
        lhs=hat("R", name),
        printed=k * strength / (k * strength + stress),
        derived=lambda: reliability(strength, stress),
        note=note,
    )


def _joint() -> sp.Expr:
    return STRENGTHS.likelihood * STRESSES.likelihood


CLAIMS = [
    Equation(
        "likelihood-limits",
        "The likelihood as a product of densities",
        lhs=_L,
        printed=_ALL_X * sp.Product(_EACH_Y, (j, 1, n)),
        **for_samples(_joint, [_EXAMPLE]),
        note="The first of the two lines before (15a), with the densities written out. Its second "
        "product runs to n, but there are m stresses. The next line has m.",
    ),
    Equation(
        "likelihood-written-out",
        "The likelihood with the densities written out",
        lhs=_L,
        printed=_ALL_X * sp.Product(_EACH_Y, _OVER_J),
        **for_samples(_joint, [_EXAMPLE]),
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
        * sp.Product(_Y_POWER, _OVER_J),
        **for_samples(_joint, [_EXAMPLE]),
        note="The exponent multiplies the two sums of squares, which should be added. (15b) adds "
        "them, so nothing later suffers. The last product indexes y by i, which we read as j.",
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
        **for_samples(lambda: STRENGTHS.log_likelihood + STRESSES.log_likelihood, [_EXAMPLE]),
    ),
    Equation(
        16,
        "The score for λ",
        lhs=sp.Derivative(_LOG_L, lam),
        printed=n / lam + LOGS[lam],
        **for_samples(lambda: STRENGTHS.score[lam]),
    ),
    Equation(
        17,
        "The score for μ",
        lhs=sp.Derivative(_LOG_L, mu),
        printed=m / mu + LOGS[mu],
        **for_samples(lambda: STRESSES.score[mu]),
        note="The text we hold has this equation twice, once garbled. This is the legible one.",
    ),
    Equation(
        "likelihood-equations",
        "The likelihood equations",
        printed=(sp.Eq(n / lam + LOGS[lam], 0), sp.Eq(m / mu + LOGS[mu], 0)),
        **for_samples(lambda: (sp.Eq(STRENGTHS.score[lam], 0), sp.Eq(STRESSES.score[mu], 0))),
    ),
    Illegible(18, "The MLE of λ", lhs=hat(lam, "MLE"), derived=lambda: STRENGTHS.mle(lam)),
    Illegible(19, "The MLE of μ", lhs=hat(mu, "MLE"), derived=lambda: STRESSES.mle(mu)),
    plugged_in(20, "MLE"),
]
