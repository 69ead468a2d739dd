"""The paper's study three ways: as printed, simulated again, and exact."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from burrx_sym import ShapeEstimator, StressStrengthStudy

from .models import BAYESIAN, CLASSICAL, KEYS, OFFSET, RUNS, SETTINGS, SIZES, estimators

if TYPE_CHECKING:
    import pandas as pd

NUMBERS = range(1, 17)
SEED = 2024


def names_of(number: int) -> tuple[str, ...]:
    return CLASSICAL if number % 2 else BAYESIAN


def case_of(number: int) -> tuple[Any, ...]:
    """The (k, λ, μ) of a table."""
    return SETTINGS[(number - 1) // 2 * len(SIZES)][:3]


def number_of(setting: Sequence[Any], names: Sequence[str]) -> int:
    return next(x for x in NUMBERS if (case_of(x), names_of(x)) == (tuple(setting[:3]), names))


def study(
    chosen: Mapping[str, ShapeEstimator],
    settings: Sequence[Sequence[Any]] = SETTINGS,
    offsets: Sequence[float] = (OFFSET, OFFSET),
) -> StressStrengthStudy:
    """With guesses that are `offsets` below the true shapes."""
    points = [dict(zip(KEYS, setting, strict=True)) for setting in settings]
    for point in points:
        for side, offset in zip(("strength", "stress"), offsets, strict=True):
            point[f"{side}_guess"] = point[f"{side}_shape"] - offset
    return StressStrengthStudy(chosen, points)


def only(*names: str) -> dict[str, ShapeEstimator]:
    return {name: estimators()[name] for name in names}


def wide(results: pd.DataFrame, column: str) -> pd.DataFrame:
    """A row for each setting and a column for each estimator."""
    table = results.pivot(index=KEYS, columns="estimator", values=column)
    return table[list(results["estimator"].unique())]


@functools.cache
def exact(names: tuple[str, ...]) -> pd.DataFrame:
    return study(only(*names)).exact()


@functools.cache
def simulated() -> pd.DataFrame:
    return study(estimators()).simulate(RUNS, seed=SEED, progress=False)


@functools.cache
def printed_table(number: int) -> pd.DataFrame:
    import pandas as pd

    path = Path(__file__).with_name(f"table-{number}.csv")
    return pd.read_csv(path, dtype=str).astype({"n": int, "m": int}).set_index([*"nm", "quantity"])


@functools.cache
def printed(names: tuple[str, ...], quantity: str) -> pd.DataFrame:
    """All the printed means or MSEs, laid out as by `wide`. NaN is illegible."""
    import pandas as pd

    tables = {case_of(x): printed_table(x) for x in NUMBERS if names_of(x) == names}
    cells = pd.concat(tables, names=KEYS[:3]).xs(quantity, level="quantity")
    return cells.apply(pd.to_numeric, errors="coerce")
