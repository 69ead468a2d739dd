"""A pandas DataFrame to a table, without importing pandas."""

from __future__ import annotations

import math
import sys
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from burrx_sym.data.reading.cells import Cell, Cells
from burrx_sym.data.reading.column_names import role
from burrx_sym.data.reading.spelling import is_number, plain
from burrx_sym.data.reading.table import Column, Table, listed, skipped, spelled
from burrx_sym.errors import InvalidInput

if TYPE_CHECKING:
    import pandas as pd


def is_frame(source: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame | pandas.Series)


def to_cell(value: Any) -> Cell:
    """Numbers stay numbers. Truth values, dates and all else become text."""
    if type(value) in (float, int) or (
        isinstance(value, Real | Decimal) and not isinstance(value, bool | np.timedelta64)
    ):
        return "" if math.isnan(value) else float(value)
    return "" if value is None else plain(str(value)).replace("\n", " ").strip()


def read_frame(frame: pd.DataFrame) -> Table:
    """Rows are numbered from 1, by position."""
    frame = frame.to_frame() if frame.ndim == 1 else frame
    if frame.empty:
        raise InvalidInput("it is empty")
    numbered = list(frame.columns) == list(range(frame.shape[1]))
    names = ["" if numbered else spelled(to_cell(name)) for name in frame.columns]
    if any(map(is_number, names)) and not any(map(role, names)):
        raise InvalidInput(
            f"the names of its columns ({listed(names)}) look like a row of data; "
            "name the columns, or load the file with header=None"
        )
    # In a single column, a missing value is a missing time, not a blank row.
    blank = frame.isna().all(axis=1).to_numpy() & (len(names) > 1)
    rows = (np.flatnonzero(~blank) + 1).tolist()
    if not rows:
        raise InvalidInput("it is empty")
    frame = frame.loc[~blank]
    series = [frame.iloc[:, index] for index in range(len(names))]
    for level, name in enumerate(frame.index.names):
        if name is not None and str(name) not in names:
            names.append(str(name))
            series.append(frame.index.get_level_values(level))
    columns = [
        Column(name, position, Cells(map(to_cell, values)), rows)
        for position, (name, values) in enumerate(zip(names, series, strict=True), 1)
    ]
    return Table(columns, skipped("blank row", (np.flatnonzero(blank) + 1).tolist()))
