"""Stress-strength reliability estimated from a sample of strengths and a sample of stresses."""

from __future__ import annotations

import functools
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from burrx_sym.analysis.stress_strength import stress_strength
from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, in_floats
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import column, refuse
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.inference.studies.gamma_quadrature import GammaVariable, settled
from burrx_sym.inference.studies.shape_estimators import (
    ShapeEstimator,
    checked,
    known,
    shape_estimators,
    shape_posterior,
)
from burrx_sym.models.families.burr import BurrX
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import level_of, whole
from burrx_sym.models.state import At
from burrx_sym.models.systems.k_out_of_n import Parallel

if TYPE_CHECKING:
    import pandas as pd


@functools.cache
def _reliability() -> Any:
    strength, stress, copies = symbols = sp.symbols("a b k", positive=True)
    formula = stress_strength(Parallel(BurrX(strength), copies=copies), BurrX(stress))
    return sp.lambdify(symbols, formula, "math")


def reliability(strength_shape: Any, stress_shape: Any, copies: Scalar) -> Any:
    """R for strengths in parallel, on arrays."""
    return _reliability()(strength_shape, stress_shape, copies)


def statistic(base: Lifetime, samples: Floats) -> Floats:
    """S = -Σ ln G(x) along the last axis."""

    def logs(chunk: Floats, arithmetic: Arithmetic) -> Floats:
        at = At(arithmetic.of(chunk), arithmetic, lenient=False)
        return arithmetic.to_float(at.log(*at.state(base)[:2]))

    chunks = np.array_split(samples.ravel(), samples.size // 2**14 + 1)
    values = np.concatenate([in_floats(functools.partial(logs, chunk)) for chunk in chunks])
    return -values.reshape(samples.shape).sum(axis=-1)


@dataclass(frozen=True, eq=False)
class StressStrengthEstimates:
    """Estimates of R. `estimates["MLE"]` gives one, or says why it does not exist.

    `table` has each estimator's two shapes and the R that they give when plugged in. `interval` is
    the exact confidence interval. `posterior` has, for each prior, the true posterior mean of R and
    an equal-tailed credible interval, beside the plug-in value under squared loss.
    """

    table: pd.DataFrame
    interval: tuple[float, float]
    posterior: pd.DataFrame
    confidence: float

    def __getitem__(self, name: str) -> float:
        if name not in self.table.index:
            raise InvalidInput(
                f"no estimator is named {name!r}; there are {', '.join(self.table.index)}, and "
                "prior= adds GS, GQ and GW"
            )
        if self.table.at[name, "note"]:
            raise NoSolution(f"{name}: {self.table.at[name, 'note']}")
        return float(self.table.at[name, "R"])

    def __repr__(self) -> str:
        lower, upper = self.interval
        exact = f"Exact {100 * self.confidence:g}% interval for R: {lower:.6g} to {upper:.6g}"
        return f"{self.table.to_string()}\n\n{exact}\n\n{self.posterior.to_string()}"


def estimate_stress_strength(
    strengths: Any,
    stresses: Any,
    *,
    copies: int = 1,
    base: Lifetime | None = None,
    guess: Sequence[Any] | None = None,
    prior: Sequence[Any] | None = None,
    confidence: Scalar = 0.95,
    estimators: Mapping[str, ShapeEstimator] | None = None,
) -> StressStrengthEstimates:
    """R = kλ/(kλ + μ), for k `copies` in parallel, from complete samples with CDFs G^λ and G^μ.

    G is the CDF of `base`, which must be known: by default `BurrX(1)`, so that both samples are
    Burr X of scale 1. `guess` is (λ₀, μ₀) for the shrinkage estimators, and `prior` is the (shape,
    rate) of a gamma prior for both shapes. `estimators` replaces those of `shape_estimators`.
    A sample that is plainly not from any power of G gets a warning.
    """
    import pandas as pd

    base = BurrX(1) if base is None else lifetime(base, "base")
    k, level = whole(copies, "copies"), level_of(confidence, "confidence")
    if base.free_symbols or k.free_symbols or level.free_symbols:
        raise InvalidInput("base, copies and confidence must have no free symbols")
    if guess is not None and (np.ndim(guess) != 1 or len(guess) != 2):
        raise InvalidInput(f"guess must be the pair (strength shape, stress shape); got {guess!r}")
    summaries = [_summary(base, strengths, "strengths"), _summary(base, stresses, "stresses")]
    chosen = shape_estimators(prior=prior) if estimators is None else checked(estimators)
    rows = {}
    for name, estimator in chosen.items():
        try:
            guesses = (None, None) if guess is None else guess
            shapes = [estimator(*x, g)[0] for x, g in zip(summaries, guesses, strict=True)]
            rows[name] = (*shapes, reliability(shapes[0], shapes[1], int(k)), "")
        except NoSolution as error:
            rows[name] = (np.nan, np.nan, np.nan, str(error))
    priors = {"Jeffreys": None, **({} if prior is None else {"gamma": prior})}
    bayes = {name: _posterior(summaries, x, int(k), float(level)) for name, x in priors.items()}
    return StressStrengthEstimates(
        pd.DataFrame.from_dict(
            rows, "index", columns=["strength shape", "stress shape", "R", "note"]
        ),
        _interval([GammaVariable(*x) for x in summaries], int(k), float(level)),
        pd.DataFrame.from_dict(bayes, "index", columns=["plug-in", "mean", "lower", "upper"]),
        float(level),
    )


def _summary(base: Lifetime, values: Any, name: str) -> tuple[int, float]:
    sample = column(values, name)
    refuse(~((sample > 0) & (sample < np.inf)), sample, f"{name} must be above 0 and finite")
    terms = statistic(base, sample[:, None])
    total = float(terms.sum())
    if not 1e-300 < total < np.inf:
        raise InvalidInput(
            f"{name} lie far outside the range of base, {base}; give base= the scale of the data"
        )
    if _misfit(terms):
        warnings.warn(
            f"{name} do not look like a sample from a power of base, {base}, so the estimates and "
            "intervals may be far off; give base= the family and scale of the data",
            stacklevel=3,
        )
    return len(sample), total


@np.errstate(divide="ignore")
def _misfit(terms: Floats) -> bool:
    """Whether Bartlett's test denies, at the level 1e-4, that the terms of S are exponential."""
    from scipy import special

    n = len(terms)
    if n < 5:
        return False
    spread = 2 * n * (np.log(terms.mean()) - np.log(terms).mean()) / (1 + (n + 1) / (6 * n))
    return not 5e-5 < special.chdtr(n - 1, spread) < 1 - 5e-5


def _interval(shapes: list[GammaVariable], copies: int, level: float) -> tuple[float, float]:
    """λS₁ and μS₂ are standard gamma variables, so their ratio is a multiple of an F variable."""
    from scipy import special

    (a, first, _), (b, second, _) = shapes
    tail = (1 - level) / 2
    low, high = special.betaincinv(a, b, tail), special.betaincinv(b, a, tail)
    pairs = ((low, 1 - low), (1 - high, high))
    lower, upper = (float(reliability(x / first, y / second, copies)) for x, y in pairs)
    return lower, upper


def _posterior(
    summaries: list[tuple[int, float]], prior: Any, copies: int, level: float
) -> tuple[float, ...]:
    shape, rate = shape_posterior(prior).parameters.values()
    first, second = shapes = [
        GammaVariable(
            float(known(shape.subs(ShapeEstimator.n, n), "prior")),
            float(known(rate.subs(ShapeEstimator.S, s), "prior")),
        )
        for n, s in summaries
    ]
    mean = settled(lambda x, y, w: np.sum(w * reliability(x[:, None], y, copies)), first, second)
    plugged = reliability(first.shape / first.rate, second.shape / second.rate, copies)
    return plugged, float(mean), *_interval(shapes, copies, level)
