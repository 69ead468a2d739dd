"""A Poisson process with mean a·F(t), for counts of failures such as faults found in software."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.arithmetic import Precise
from burrx_sym.calculus.wide import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.inference.data import LifeData, column, refuse
from burrx_sym.inference.fitting import life_data, start_for, with_symbols
from burrx_sym.inference.jets import Jet
from burrx_sym.inference.objective import Objective
from burrx_sym.inference.results import Estimate
from burrx_sym.inference.space import Unknown
from burrx_sym.models.lifetime import Lifetime

_TOTAL = sp.Symbol("a", positive=True)


class _Counting(Objective):
    """Σ dᵢ·ln(a·ΔFᵢ) - a·F(T) - Σ ln dᵢ!. The last coordinate is ln a."""

    def __init__(self, model: Lifetime, data: LifeData) -> None:
        self._gaps = Objective(model, data)
        self._whole = Objective(model, LifeData.intervals([0], data.upper[-1:]))
        self._counts = data.counts
        self.model, self.groups, self.jets = model, self._gaps.groups, self._gaps.jets
        self.unknowns = (*self._gaps.unknowns, Unknown(_TOTAL))

    def _parts(self) -> list[Objective]:
        return [
            self._gaps.changed(groups=self.groups, jets=self.jets),
            self._whole.changed(jets=self.jets),
        ]

    def _rest(self, log_total: Any, log_factorial: Any) -> Any:
        values, repeats = np.unique(self._counts, return_counts=True)
        ties = sum(
            n * log_factorial(x + 1) for x, n in zip(values.tolist(), repeats.tolist(), strict=True)
        )
        return log_total * float(self._counts.sum()) - ties

    @np.errstate(all="ignore")
    def __call__(self, x: Floats) -> Jet:
        gaps, whole = (
            Jet(jet.value, np.append(jet.gradient, slope), np.pad(jet.hessian, (0, 1)))
            for jet, slope in zip(
                (part(x[:-1]) for part in self._parts()), (self._counts.sum(), 1), strict=True
            )
        )
        mean = np.exp(whole.value + x[-1])
        total = gaps.plus(whole.through(mean - self._rest(x[-1], math.lgamma), mean, mean), -1)
        return total if np.isfinite(total.hessian).all() else total._replace(value=-np.inf)

    def checked(self, x: Floats) -> float:
        gaps, whole = (part.checked(x[:-1]) for part in self._parts())
        return float(gaps - np.exp(whole + x[-1]) + self._rest(x[-1], math.lgamma))

    def precisely(self, x: Any, arithmetic: Precise) -> Any:
        gaps, whole = (part.precisely(x[:-1], arithmetic) for part in self._parts())
        context = arithmetic.context
        return gaps - context.exp(whole + x[-1]) + self._rest(x[-1], context.loggamma)


class ProcessFit(Estimate):
    """`params["a"]` is the expected number of failures in all time, and `model` gives F."""

    model: Lifetime

    def mean(self, t: Any) -> Any:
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
    objective = _Counting(general, life_data(LifeData.intervals(starts, times, counts)))
    start = start_for(objective, order)
    if start is not None:
        start[-1] = math.log(1.5 * cumulative[-1])
    result = ProcessFit(objective, start, digits, len(times), ("a", *order))
    result.model = result._filled(general)
    return result
