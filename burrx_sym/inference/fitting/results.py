"""A lifetime fitted to one sample, and several fitted together."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from burrx_sym.calculus.algebra.exact import Scalar, Scalars
from burrx_sym.data.life_data import LifeData
from burrx_sym.inference.fitting.estimate import Estimate
from burrx_sym.inference.fitting.goodness_of_fit import GoodnessOfFit, goodness_of_fit
from burrx_sym.inference.fitting.joint import Joint
from burrx_sym.inference.fitting.objective import Objective
from burrx_sym.inference.fitting.starting_values import start_for
from burrx_sym.models.arguments import Seed
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.mixture import Mixture


class Fit(Estimate):
    """A lifetime fitted to `data`. `model` is that lifetime with the estimates put in."""

    def __init__(
        self, model: Lifetime, data: LifeData, order: tuple[str, ...], digits: int | None
    ) -> None:
        objective = Objective(model, data)
        start = start_for(objective, order)
        super().__init__(objective, start, digits, data.units, order, pooling_notes(data))
        self.data, self.model = data, self._filled(model)
        self.notes += _sparse_parts(self.model, data)

    def fractile_interval(
        self, level: Scalars, confidence: Scalar = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """An interval for the time at which reliability falls to `level`; 0.9 gives B10."""
        return self._fractile_interval(
            self.model, self._objective.jets, {}, level, confidence, method
        )

    def reliability_interval(
        self, t: Scalar, confidence: Scalar = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """An interval for the reliability at time `t`. Wald's is made for ln(-ln R).

        >>> from burrx_sym import Exponential, fit
        >>> lower, upper = fit(Exponential, [3, 5, 12, 20]).reliability_interval(2)
        >>> round(lower, 3), round(upper, 3)
        (0.628, 0.94)
        """
        return self._reliability_interval({}, t, confidence, method)

    def goodness_of_fit(self, runs: int = 199, seed: Seed = 0) -> GoodnessOfFit:
        """A parametric bootstrap test, which allows for the estimated parameters."""
        return goodness_of_fit(self.model, self.data, self._objective, self._top, runs, seed)


class JointFit(Estimate):
    """Lifetimes fitted together, each to its own sample of `data`. `models` are the results."""

    def __init__(
        self, models: Sequence[Lifetime], data: Sequence[LifeData], digits: int | None
    ) -> None:
        notes = tuple(note for sample in data for note in pooling_notes(sample))
        super().__init__(Joint(models, data), None, digits, sum(x.units for x in data), (), notes)
        self.data, self.models = tuple(data), tuple(map(self._filled, models))


def _sparse_parts(model: Lifetime, data: LifeData) -> tuple[str, ...]:
    weights = [
        float(x) for part in model._parts if isinstance(part, Mixture) for x in part._numbers
    ]
    least = min(filter(None, weights), default=math.inf) * data.units
    if least >= 4:
        return ()
    return (
        f"One part of the mixture accounts for only {least:.1f} of the {data.units} units, so it "
        "may describe a chance cluster.",
    )


def pooling_notes(data: LifeData) -> tuple[str, ...]:
    levels = np.unique([] if data.stress is None else data.stress[data.counts > 0])
    if len(levels) < 2:
        return ()
    return (
        f"The data have {len(levels)} levels of stress, from {levels[0]:g} to {levels[-1]:g}, and "
        "this fit pools them as if stress did not matter; an accelerated-life law allows for it.",
    )
