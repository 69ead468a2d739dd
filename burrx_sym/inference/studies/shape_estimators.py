"""Estimators of a shape θ, for lives whose CDF is G^θ with G known, as for Burr X of known scale.

All are functions of the sample size n and of S = -Σ ln G(x_i), which is sufficient and has a gamma
distribution with shape n and rate θ.
"""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import Scalar, exact, substitute
from burrx_sym.calculus.algebra.piecewise import breakpoints
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.calculus.evaluation.unevaluated import Root
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, in_floats
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.inference.likelihood.bayes import bayes_estimator, existence, posterior
from burrx_sym.inference.likelihood.likelihood import Likelihood
from burrx_sym.models.families.burr import BurrX
from burrx_sym.models.families.gamma import Gamma
from burrx_sym.models.parameters import level_of, positive, probability, whole


@dataclass(frozen=True)
class ShapeEstimator:
    """A `formula` in the symbols `ShapeEstimator.n`, `.S` and `.guess`.

    It exists for a sample if every expression in `needs` is positive.
    """

    n: ClassVar[sp.Symbol] = sp.Symbol("n", positive=True, integer=True)
    S: ClassVar[sp.Symbol] = sp.Symbol("S", positive=True)
    guess: ClassVar[sp.Symbol] = sp.Symbol("theta_0", positive=True)

    formula: sp.Expr
    needs: tuple[sp.Expr, ...] = ()

    def __call__(self, n: int, statistic: Any, guess: Any = None) -> Floats:
        """The estimate from each value of S. Raises NoSolution if the estimator does not exist."""
        (formula, *needs), given = self._for(n, guess)
        totals = np.atleast_1d(np.asarray(statistic, dtype=float))
        if not np.all((totals > 0) & (totals < np.inf)):
            raise InvalidInput("statistic must be above 0 and finite: it is S = -Σ ln G(x)")

        def values(expr: sp.Expr) -> Floats:
            def run(a: Arithmetic) -> Floats:
                point = {name: a.of(x) for name, x in {self.S: totals.ravel(), **given}.items()}
                return a.to_float(formula_of(expr)(point, a)[0])

            result = float(expr) if expr.is_Number else in_floats(run)
            return np.broadcast_to(result, totals.size).reshape(totals.shape)

        for general, need in zip(self.needs, needs, strict=True):
            if not np.all(values(need) > 0):
                raise NoSolution(
                    f"it does not exist for a sample of {n}: its expected loss is infinite unless "
                    f"{general} > 0"
                )
        estimates = values(formula)
        if not np.all(estimates > 0):
            raise NoSolution(f"it does not exist for a sample of {n}: it is not a positive number")
        return estimates

    def _for(self, n: int, guess: Any) -> tuple[list[sp.Expr], dict[sp.Symbol, float]]:
        """The formula and its needs, and the guess, which stays a symbol to be compiled once."""
        filled = _filled(self, known(whole(n, "n"), "n"))
        if guess is not None:
            return filled, {self.guess: float(known(positive(guess, "guess"), "guess"))}
        if any(x.has(self.guess) for x in filled):
            raise NoSolution("it needs a guess at the shape to shrink towards")
        return filled, {}

    def _jumps(self, n: int, guess: Any) -> list[float]:
        """The values of S at which the estimate changes from one case to another."""
        (formula, *_), given = self._for(n, guess)
        return [value_at(x, given) for x in breakpoints(formula, self.S)]


@functools.lru_cache(maxsize=1024)
def _filled(estimator: ShapeEstimator, n: sp.Expr) -> list[sp.Expr]:
    general = (exact(x, "formula") for x in (estimator.formula, *estimator.needs))
    filled = [substitute(x, {estimator.n: n}) for x in general]
    if unknown := {str(s) for x in filled for s in x.free_symbols - {estimator.S, estimator.guess}}:
        raise InvalidInput(
            f"the estimator has the free symbol {min(unknown)}; give it a value, or use "
            "ShapeEstimator.n, .S and .guess"
        )
    return [substitute(x, {root: _found(root) for root in x.atoms(Root)}) for x in filled]


def _found(root: Root) -> sp.Expr:
    """A critical value is searched for once, not for every sample."""
    return root if root.free_symbols else exact(value_at(root, {}), "formula")


def known(value: sp.Expr, name: str) -> sp.Expr:
    if value.free_symbols:
        raise InvalidInput(f"{name} must be a number here; got {value}")
    return value


def checked(estimators: Any) -> dict[str, ShapeEstimator]:
    values = list(estimators.values()) if isinstance(estimators, Mapping) else []
    if not values or not all(isinstance(x, ShapeEstimator) for x in values):
        raise InvalidInput("estimators must be a dict such as shape_estimators() gives")
    return dict(estimators)


def shape_estimators(
    *,
    prior: Sequence[Any] | None = None,
    weight: Scalar = 0.05,
    pretest: Scalar | None = None,
    linex: Scalar | None = None,
) -> dict[str, ShapeEstimator]:
    """The estimators of Alwan and Karam (2024), by their names.

    MLE maximises the likelihood. SH1, SH2 and SH3 shrink it towards a guess, giving it the weights
    `weight`, |sin n|/n and n/(n + 1). SH3 always shrinks, or with `pretest=α` only where the exact
    two-sided test at level α accepts the guess. JS, JQ and JW are Bayes estimators under Jeffreys'
    prior and the squared, quadratic and weighted losses. With `prior=(shape, rate)`, GS, GQ and GW
    are those under that gamma prior. With `linex=c`, JL and GL are those under the LINEX loss.

    >>> shape_estimators()["JQ"].formula
    (n - 2)/S
    """
    n, guess = ShapeEstimator.n, ShapeEstimator.guess
    mle = _in_statistic(_likelihood().mle(_likelihood().parameters[0]))
    weights = {"SH1": probability(weight, "weight"), "SH2": abs(sp.sin(n)) / n, "SH3": n / (n + 1)}
    formulas = {"MLE": mle, **{name: w * mle + (1 - w) * guess for name, w in weights.items()}}
    if pretest is not None:
        tail, pivot = level_of(pretest, "pretest") / 2, guess * ShapeEstimator.S
        accepted = (pivot > Gamma(n).quantile(tail)) & (pivot < Gamma(n).fractile(tail))
        formulas["SH3"] = sp.Piecewise((formulas["SH3"], accepted), (mle, True))
    estimators = {name: ShapeEstimator(formula) for name, formula in formulas.items()}
    losses: dict[str, tuple[str, Scalar | None]]
    losses = {"S": ("squared", None), "Q": ("quadratic", None), "W": ("weighted", None)}
    losses |= {} if linex is None else {"L": ("linex", linex)}
    for letter, belief in {"J": None, **({} if prior is None else {"G": prior})}.items():
        after = shape_posterior(belief)
        for suffix, (loss, asymmetry) in losses.items():
            needs = tuple(x for x in existence(after, loss, asymmetry) if not x.is_positive)
            formula = bayes_estimator(after, loss, asymmetry=asymmetry)
            estimators[letter + suffix] = ShapeEstimator(formula, _strictest(needs))
    return estimators


def _strictest(needs: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
    return tuple(x for x in needs if not any((x - other).is_positive for other in needs))


def shape_posterior(prior: Sequence[Any] | None) -> Gamma:
    """The shape's posterior in n and S, under a gamma prior or else Jeffreys'."""
    if prior is not None and (not np.iterable(prior) or isinstance(prior, str) or len(prior) != 2):
        raise InvalidInput(f"prior must be the pair (shape, rate) of a gamma prior; got {prior!r}")
    if prior is None:
        return _posterior(None)
    return _posterior(
        Gamma(positive(prior[0], "prior shape"), rate=positive(prior[1], "prior rate"))
    )


@functools.lru_cache(maxsize=32)
def _posterior(belief: Gamma | None) -> Gamma:
    parameters = posterior(_likelihood(), belief).parameters
    return Gamma(parameters["shape"], rate=_in_statistic(parameters["rate"]))


@functools.cache
def _likelihood() -> Likelihood:
    return Likelihood(BurrX(sp.Symbol("theta", positive=True)), size=ShapeEstimator.n)


def _in_statistic(expr: sp.Expr) -> sp.Expr:
    (total,) = expr.atoms(sp.Sum)
    return substitute(expr, {total: -ShapeEstimator.S})
