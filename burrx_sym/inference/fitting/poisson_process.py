"""A Poisson process with mean a·F(t), for counts of failures such as faults found in software."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import Scalars
from burrx_sym.calculus.numerics.arithmetic import Precise, Values
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData, column, refuse
from burrx_sym.errors import InvalidInput
from burrx_sym.inference.fitting.derivatives import Jet
from burrx_sym.inference.fitting.estimate import Estimate
from burrx_sym.inference.fitting.fits import announced, with_symbols
from burrx_sym.inference.fitting.joint import Joint
from burrx_sym.inference.fitting.parameter_space import Unknown
from burrx_sym.inference.fitting.starting_values import start_for
from burrx_sym.models.lifetime import Lifetime

_TOTAL = sp.Symbol("a", positive=True)


class _Counting(Joint):
    """Σ dᵢ·ln(a·ΔFᵢ) - a·F(T) - Σ ln dᵢ!. The last coordinate is ln a.

    Its two parts are Σ dᵢ·ln ΔFᵢ and ln F(T).
    """

    def __init__(self, model: Lifetime, data: LifeData) -> None:
        super().__init__([model, model], [data, LifeData.intervals([0], data.upper[-1:])])
        self.unknowns = (*self.unknowns, Unknown(_TOTAL))
        self._counts, self._failures = Counter(data.counts.tolist()), data.failures

    def refitted(self, data: Any) -> Self:
        return type(self)(self.parts[0].model, data)

    def _rest(self, log_total: Any, log_gamma: Any) -> Any:
        ties = sum(repeats * log_gamma(count + 1) for count, repeats in self._counts.items())
        return log_total * self._failures - ties

    @np.errstate(all="ignore")
    def __call__(self, x: Floats) -> Jet:
        def extended(jet: Jet, slope: float) -> Jet:
            return Jet(jet.value, np.append(jet.gradient, slope), np.pad(jet.hessian, (0, 1)))

        gaps, whole = (part(x[:-1]) for part in self.parts)
        mean = np.exp(whole.value + x[-1])
        cost = extended(whole, 1).through(mean - self._rest(x[-1], math.lgamma), mean, mean)
        return extended(gaps, self._failures).plus(cost, -1).or_undefined()

    def checked(self, x: Floats, roughly: bool = False) -> float:
        gaps, whole = (part.checked(x[:-1], roughly) for part in self.parts)
        return float(gaps - np.exp(whole + x[-1]) + self._rest(x[-1], math.lgamma))

    def heights(self, points: Floats, order: Sequence[int]) -> Floats:
        gaps, whole = (part.heights(points[:, :-1], order) for part in self.parts)
        totals = points[:, -1]
        return np.asarray(gaps - np.exp(whole + totals) + self._rest(totals, math.lgamma))

    def precisely(self, x: Values, arithmetic: Precise) -> Mpf:
        gaps, whole = (part.precisely(x[:-1], arithmetic) for part in self.parts)
        context = arithmetic.context
        return gaps - context.exp(whole + x[-1]) + self._rest(x[-1], context.loggamma)


class ProcessFit(Estimate):
    """`params["a"]` is the expected number of failures in all time, and `model` gives F."""

    def __init__(
        self, model: Lifetime, data: LifeData, order: tuple[str, ...], digits: int | None
    ) -> None:
        objective = _Counting(model, data)
        start = start_for(objective, order)
        if start is not None:
            start[-1] = math.log(1.5 * data.failures)
        super().__init__(objective, start, digits, len(data.counts), ("a", *order))
        self.model = self._filled(model)

    def mean(self, t: Scalars) -> Any:
        """a·F(t), the expected number of failures by time `t`."""
        return float(self.params["a"]) * self.model.cdf(t)


def fit_process(
    model: Lifetime | type[Lifetime], times: Any, cumulative: Any, *, digits: int | None = None
) -> ProcessFit:
    """Fit a Poisson process with mean a·F(t) to the `cumulative` failures counted by `times`.

    F is the CDF of `model`; with `Exponential` this is the model of Goel and Okumoto (1979).
    """
    general, order = with_symbols(model)
    if "a" in map(str, general.free_symbols):
        raise InvalidInput("model has a symbol named a, which is kept for the total; rename it")
    times = column(times, "times")
    cumulative = column(cumulative, "cumulative", len(times))
    if times[0] == 0 and cumulative[0] == 0 and len(times) > 1:
        times, cumulative = times[1:], cumulative[1:]
    starts, counts = np.append(0, times[:-1]), np.diff(cumulative, prepend=0)
    refuse(
        (times <= starts) | np.isinf(times), times, "times must be above 0, finite and increasing"
    )
    refuse((counts < 0) | (counts % 1 != 0), cumulative, "cumulative must be whole and never fall")
    if not cumulative[-1]:
        raise InvalidInput("cumulative holds no failure; at least one is needed")
    return announced(ProcessFit(general, LifeData.intervals(starts, times, counts), order, digits))
