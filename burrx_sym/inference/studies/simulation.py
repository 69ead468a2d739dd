"""Simulation studies of any estimators over any grid."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import Seed

if TYPE_CHECKING:
    import pandas as pd

Grid = Mapping[str, Any] | Iterable[Mapping[str, Any]]
_TASKS_AT_ONCE = 64
COLUMNS = ("estimator", "truth", "mean", "mean_se", "bias", "mse", "mse_se", "undefined")


def points_of(grid: Any) -> list[dict[str, Any]]:
    """A dict of lists means every combination; a list of dicts or a DataFrame, those rows."""
    if hasattr(grid, "columns"):
        points = grid.to_dict("records")
    elif isinstance(grid, Mapping):
        axes = [x if np.iterable(x) and not isinstance(x, str) else [x] for x in grid.values()]
        points = [dict(zip(grid, values, strict=True)) for values in itertools.product(*axes)]
    else:
        points = list(grid) if np.iterable(grid) else []
    if not points or not all(isinstance(point, Mapping) for point in points):
        raise InvalidInput(
            "grid must be a dict of lists, a list of dicts or a DataFrame, not empty"
        )
    if clash := {name for point in points for name in point} & set(COLUMNS):
        raise InvalidInput(f"grid uses the name {min(clash)!r}, which the results need; rename it")
    return [dict(point) for point in points]


class _Tally(NamedTuple):
    """Rows are estimators; columns are the error and its square."""

    runs: int
    mean: Floats
    squares: Floats
    undefined: Floats

    def plus(self, other: _Tally) -> _Tally:
        """The update of Chan, Golub and LeVeque, which does not cancel."""
        runs, gap = self.runs + other.runs, other.mean - self.mean
        squares = self.squares + other.squares + gap**2 * (self.runs * other.runs / runs)
        mean = self.mean + gap * (other.runs / runs)
        return _Tally(runs, mean, squares, self.undefined + other.undefined)


def _block(
    draw: Callable,
    estimators: Mapping[str, Callable],
    point: dict,
    truth: float,
    runs: int,
    seed: Seed,
) -> _Tally:
    samples = draw(np.random.default_rng(seed), runs, point)
    errors = np.empty((len(estimators), runs))
    for row, (name, estimator) in zip(errors, estimators.items(), strict=True):
        estimates = np.asarray(estimator(samples, point), dtype=float)
        if estimates.shape != (runs,):
            raise InvalidInput(
                f"estimators: {name} must give one estimate for each of {runs} runs; it gave the "
                f"shape {estimates.shape}"
            )
        row[:] = np.where(np.isfinite(estimates), estimates - truth, np.nan)
    both = np.stack([errors, errors**2], axis=1)
    return _Tally(runs, both.mean(axis=2), both.var(axis=2) * runs, np.isnan(errors).sum(axis=1))


def simulation_study(
    draw: Callable[[np.random.Generator, int, dict[str, Any]], Any],
    estimators: Mapping[str, Callable[[Any, dict[str, Any]], Any]],
    grid: Grid,
    truth: Callable[[dict[str, Any]], float],
    *,
    runs: int = 1000,
    seed: int = 0,
    block: int = 2000,
    jobs: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """The mean, bias and MSE of each estimator at each point of `grid`, with standard errors.

    `draw(generator, runs, point)` makes the samples of many runs at once, each estimator takes them
    and the point and gives an estimate for each run, and `truth(point)` is what they estimate. An
    estimator that is not finite in some runs gets NaN, and their number under `undefined`.

    Runs are made `block` at a time, which bounds the memory. Each block has its own seed, so the
    numbers depend on `seed` and `block` but not on `jobs`, the number of joblib workers, nor on the
    joblib backend. `progress` shows a bar, by default only on a terminal.

    >>> study = simulation_study(
    ...     lambda generator, runs, point: generator.exponential(size=(runs, point["n"])),
    ...     {"mean": lambda samples, point: samples.mean(axis=1)},
    ...     {"n": [10, 100]},
    ...     truth=lambda point: 1,
    ...     runs=50_000,
    ... )
    >>> study["mse"].round(2).tolist()
    [0.1, 0.01]
    """
    import joblib
    import pandas as pd
    from rich.console import Console
    from rich.progress import Progress

    for name, value, least in (("runs", runs, 2), ("block", block, 1), ("seed", seed, 0)):
        if not isinstance(value, int | np.integer) or isinstance(value, bool) or value < least:
            raise InvalidInput(f"{name} must be a whole number, {least} or more; got {value!r}")
    if not isinstance(estimators, Mapping) or not estimators:
        raise InvalidInput("estimators must be a dict from names to functions, and not empty")
    if jobs is not None and (not isinstance(jobs, int | np.integer) or jobs == 0):
        raise InvalidInput("jobs must be a number of workers, or -1 for all the cores")
    points = points_of(grid)
    truths = [float(truth(point)) for point in points]
    tasks = ((index, start) for index in range(len(points)) for start in range(0, runs, block))

    def task(index: int, start: int) -> Any:
        own = np.random.SeedSequence(seed, spawn_key=(index, start // block))
        count = min(block, runs - start)
        return joblib.delayed(_block)(draw, estimators, points[index], truths[index], count, own)

    tallies: dict[int, _Tally] = {}
    shown = sys.stderr.isatty() if progress is None else progress
    bar = Progress(console=Console(stderr=True), transient=True, disable=not shown)
    with bar, joblib.Parallel(n_jobs=jobs) as parallel:
        counter = bar.add_task("Simulating", total=runs * len(points))
        while wave := list(itertools.islice(tasks, _TASKS_AT_ONCE)):
            for (index, _), tally in zip(wave, parallel(task(*x) for x in wave), strict=True):
                tallies[index] = tallies[index].plus(tally) if index in tallies else tally
                bar.advance(counter, tally.runs)
    rows = []
    for point, true, tally in zip(points, truths, tallies.values(), strict=True):
        errors = np.sqrt(tally.squares / (runs - 1) / runs)
        for name, (bias, mse), (se, mse_se), undefined in zip(
            estimators, tally.mean, errors, tally.undefined, strict=True
        ):
            values = name, true, true + bias, se, bias, mse, mse_se, int(undefined)
            rows.append({**point, **dict(zip(COLUMNS, values, strict=True))})
    return pd.DataFrame(rows)
