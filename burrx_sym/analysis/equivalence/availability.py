"""The availability equivalence factor: how much better units or repairs have to be."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.analysis.equivalence.factors import answer, problem
from burrx_sym.analysis.equivalence.matches import ScalarMatch
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values
from burrx_sym.errors import NoSolution
from burrx_sym.models.arguments import Result
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.markov.markov_model import markov_model
from burrx_sym.models.state import At


def availability_equivalence(
    reduced: Lifetime,
    target: Lifetime,
    within: tuple[Any, Any] = (0, sp.oo),
    *,
    factor: sp.Symbol | str | None = None,
    digits: int | None = None,
    exact: bool = False,
) -> Result:
    """The factor at which `reduced` has the long-run availability of `target`.

    It may act on failure rates or on repair rates. Otherwise as `survival_equivalence`.

    >>> from burrx_sym import Exponential, Parallel, Repairable
    >>> lam, mu, rho = sp.symbols("lambda mu rho", positive=True)
    >>> unit = Exponential(rate=lam)
    >>> better, spared = Repairable(unit.reduced(rho), mu), Repairable(Parallel(unit, unit), mu)
    >>> availability_equivalence(better, spared, factor=rho)
    lambda/(2*lambda + mu)
    """
    designs = markov_model(reduced, "reduced"), markov_model(target, "target")
    return answer(AvailabilityMatch(*problem(*designs, factor, within)), digits, exact)


@dataclass(frozen=True)
class AvailabilityMatch(ScalarMatch):
    """Designs are compared by the odds of working, which keep their digits near 0 and near 1."""

    _at_worst = "no more than"  # Messages give the unavailability.
    _trend = None  # A unit that lives longer need not make a repaired system more available.

    def equations(self) -> tuple[list[tuple[sp.Expr, sp.Expr]], dict[sp.Symbol, sp.Expr]]:
        ours, theirs = (_outage(x)._formulas for x in (self.reduced, self.target))
        return [(ours.cdf, theirs.cdf), (ours.sf, theirs.sf)], {}

    def _compared(self, model: Lifetime) -> sp.Expr:
        return _outage(model)._formulas.sf

    def _measure(self, model: Lifetime, arithmetic: Arithmetic) -> Values:
        return _odds(model, arithmetic)

    def _check_target(self) -> None:
        target = markov_model(self.target, "target")
        if target.availability(digits=15) == 0 or target.unavailability(digits=15) == 0:
            raise NoSolution(
                f"the target's long-run availability is {target.availability():g}, so there is "
                "nothing to match; give its failed states a way back, or compare by MTTF"
            )

    def _shortfall(self, residual: float) -> tuple[str, float]:
        target = markov_model(self.target, "target")
        up, down = target.availability(), target.unavailability()
        best = down / (down + up * np.exp(residual))
        return f"the target's unavailability is {down:.6g}", float(best)


def _outage(model: Lifetime) -> Lifetime:
    return markov_model(model, "model")._outage(steady=True)


@functools.lru_cache(maxsize=64)
def _odds(model: Lifetime, arithmetic: Arithmetic) -> Values:
    state = At(arithmetic.full(1, 1), arithmetic).state(_outage(model))
    return arithmetic.divide(state.sf, state.cdf)
