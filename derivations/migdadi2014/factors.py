"""The two tables of factors, as printed and as computed."""

from __future__ import annotations

import functools
from pathlib import Path
from typing import TYPE_CHECKING

from burrx_sym import equivalence_table

from .models import LEVELS, SETTINGS, Method, cold, example, hot, label, reduction

if TYPE_CHECKING:
    import pandas as pd

DIGITS = 24
NUMBER: dict[Method, int] = {hot: 1, cold: 2}
#: One unit of the tables' last digit.
LAST_DIGIT = 0.001


@functools.cache
def printed(method: Method) -> pd.DataFrame:
    import pandas as pd

    path = Path(__file__).with_name(f"table-{NUMBER[method]}.csv")
    table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8")
    return table.set_index(["duplicated", "α"]).rename_axis(columns="reduced")


@functools.cache
def computed(method: Method) -> pd.DataFrame:
    reduced, targets = (
        {label(setting): example(way, setting) for setting in SETTINGS}
        for way in (reduction, method)
    )
    return equivalence_table(reduced, targets, LEVELS, digits=DIGITS)


@functools.cache
def cells(*methods: Method) -> pd.DataFrame:
    """A row for each cell of the tables, in doubles. NaN is a blank, or no factor."""
    import pandas as pd

    def of(method: Method) -> pd.DataFrame:
        rows = [
            (NUMBER[method], row, level, column, float(text or "nan"), float(factor))
            for (row, level), factors in computed(method).iterrows()
            for column, factor in factors.items()
            for text in [printed(method).loc[(row, str(level)), column]]
        ]
        names = ["table", "duplicated", "α", "reduced", "printed", "factor"]
        return pd.DataFrame(rows, columns=names)

    return pd.concat(map(of, methods), ignore_index=True)


def off_diagonal(method: Method) -> pd.DataFrame:
    """The cells that hold a number, less those where both methods improve the same units."""
    return cells(method).query("duplicated != reduced").dropna(subset="printed")


def place(cell: pd.Series) -> dict[str, str]:
    """Where a cell is."""
    return {name: str(cell[name]) for name in ("table", "duplicated", "α", "reduced")}
