"""Goodness of fit. Each simulated sample is fitted afresh, which allows for the estimation."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.inference.fitting.boundary import climb_to_ends, just_inside
from burrx_sym.inference.fitting.distances import plain_distances
from burrx_sym.inference.fitting.newton import Climb
from burrx_sym.inference.fitting.objective import Objective
from burrx_sym.inference.nonparametric.empirical import (
    has_cutoff,
    has_intervals,
    product_limit,
)
from burrx_sym.models.arguments import Seed, generator_for
from burrx_sym.models.lifetime import Lifetime

Simulator = Callable[[np.random.Generator], LifeData]
_MOST_UNITS = 20_000_000


class GoodnessOfFit(NamedTuple):
    """`runs` is the number of simulated samples that could be fitted; `pvalue` rests on them."""

    test: str
    statistic: float
    pvalue: float
    runs: int


@np.errstate(all="ignore")
def goodness_of_fit(
    model: Lifetime, data: LifeData, objective: Objective, top: Climb, runs: Any, seed: Seed
) -> GoodnessOfFit:
    if not isinstance(runs, int | np.integer) or runs < 19:
        raise InvalidInput(f"runs must be a whole number, 19 or more; got {runs!r}")
    if has_cutoff(data):
        raise NoSolution(
            "no test applies to data with a cutoff; compare families by AIC, and look at the "
            "probability plot"
        )
    generator, grouped = generator_for(seed), has_intervals(data)
    simulate = _regrouping(model, data, len(top.x)) if grouped else _retesting(model, data)

    def statistic(sample: LifeData, found: Climb) -> float:
        if grouped:
            counts = sample.counts[sample.counts > 0]
            return max(0.0, 2 * (counts @ np.log(counts / counts.sum()) - found.jet.value))
        logsf = functools.partial(objective.jets.logs, "sf", x=found.x, known={})
        return plain_distances(sample, logsf).anderson_darling

    observed, simulated = statistic(_cells(data) if grouped else data, top), []
    start = just_inside(objective, top.x)
    for _ in range(runs):
        sample = simulate(generator)
        found = climb_to_ends(objective.refitted(sample), start, 60) if sample.failures else None
        if found is not None and found.ending == "maximum":
            simulated.append(statistic(sample, found))
    if len(simulated) < runs / 2:
        raise NoSolution(
            "there are too few failures for a test: most simulated samples have no fit"
        )
    beyond = int(np.sum(np.array(simulated) >= observed * (1 - 1e-9)))
    test = "likelihood ratio against the grouped counts" if grouped else "Anderson-Darling"
    return GoodnessOfFit(test, float(observed), (beyond + 1) / (len(simulated) + 1), len(simulated))


def _retesting(model: Lifetime, data: LifeData) -> Simulator:
    """New lives for the same units. One that failed is given a time at which it would have left."""
    if data.units > _MOST_UNITS:
        raise NoSolution(f"the test simulates every unit, and stops at {_MOST_UNITS:,} of them")
    survived, step = np.isinf(data.upper), _resolution(data)
    exits, chances = product_limit(data, survived & (data.lower > data.entry))
    gone = 1 - np.cumprod(1 - chances)
    times, alive, entry = (
        np.repeat(x, data.counts.astype(int)) for x in (data.lower, survived, data.entry)
    )
    past = np.append(0, gone)[np.searchsorted(exits, times)]
    reached = model.sf(entry) if entry.any() else None

    def simulate(generator: np.random.Generator) -> LifeData:
        drawn = past + (1 - past) * generator.random(len(times))
        ends = np.where(alive, times, np.append(exits, np.inf)[np.searchsorted(gone, drawn)])
        if reached is None:
            lives = model.rvs(len(times), generator)
        else:
            lives = model.fractile(reached * generator.uniform(1e-16, 1 - 1e-16, len(times)))
        if step:
            lives = step * np.maximum(np.round(lives / step), np.floor(entry / step + 1e-6) + 1)
        failed = lives <= ends + 1e-6 * step
        return LifeData(np.clip(lives, 1e-300, ends), failed, entry=entry)

    return simulate


def _resolution(data: LifeData) -> float:
    """The step to which tied times of failure were rounded, or 0.

    Simulated lives are rounded likewise, or the test would reject every model for the ties alone.
    """
    times = np.unique(data.upper[(data.upper < np.inf) & (data.counts > 0)])
    if len(times) == data.failures:
        return 0
    for step in np.diff(times, prepend=0).min() / np.arange(1, 11):
        if np.abs(times / step - np.round(times / step)).max() < 1e-4:
            return float(times[-1] / np.round(times[-1] / step))
    return 0


def _cells(data: LifeData) -> LifeData:
    """The counts between successive inspections, if all units had the same ones."""
    seen = data.counts > 0
    edges = np.unique(np.concatenate([[0, np.inf], data.lower[seen], data.upper[seen]]))
    first, last = (np.searchsorted(edges, ends[seen]) for ends in (data.lower, data.upper))
    if np.any(last != first + 1) or data.entry.any():
        raise NoSolution(
            "no test applies: the intervals overlap, so the data do not say when each unit would "
            "have been inspected; compare families by AIC, and look at the probability plot"
        )
    return LifeData.intervals(
        edges[:-1], edges[1:], np.bincount(first, data.counts[seen], len(edges) - 1)
    )


def _regrouping(model: Lifetime, data: LifeData, unknowns: int) -> Simulator:
    cells = _cells(data)
    if len(cells.counts) <= unknowns + 1:
        raise NoSolution("no test applies: the model has a parameter for every free count")
    chances = model.sf(cells.lower) - model.sf(cells.upper)
    return lambda generator: LifeData.intervals(
        cells.lower, cells.upper, generator.multinomial(cells.units, chances)
    )
