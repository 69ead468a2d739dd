"""The paper's tables and data, read from the CSV files beside this one."""

from __future__ import annotations

import functools
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

#: Both risks of each table.
RISK = {"4.1": 0.01, "4.2": 0.05}
#: The tables' columns and rows, in per cent.
GOOD = (99, 95, 90, 85, 80, 75, 70, 60, 50, 40)
BAD = (95, 90, 85, 80, 75, 70, 60, 50, 40, 30)


class Entry(NamedTuple):
    """A printed plan, its row, and every column in which it may stand."""

    q1: int
    columns: tuple[int, ...]
    c: int
    n: int

    @property
    def is_legible(self) -> bool:
        """One that waits for more failures than there are units has lost a digit."""
        return self.c <= self.n

    @property
    def pair(self) -> str:
        return f"({self.n}, {self.c})"


def read(name: str, **options: Any) -> pd.DataFrame:
    import pandas as pd

    return pd.read_csv(Path(__file__).with_name(f"{name}.csv"), encoding="utf-8", **options)


def columns_of(q1: int) -> tuple[int, ...]:
    return tuple(q0 for q0 in GOOD if q0 > q1)


@functools.cache
def entries(table: str) -> list[Entry]:
    """Table 4.2 has a cell for each column. Table 4.1 has only a list for each row."""
    found = []
    for (q1, column), cell in read(f"table-{table}", index_col="q1").stack().items():
        columns = columns_of(q1) if column == "entries" else (int(column),)
        found += [Entry(q1, columns, int(c), int(n)) for c, n in re.findall(r"(\d+)\D+(\d+)", cell)]
    return found
