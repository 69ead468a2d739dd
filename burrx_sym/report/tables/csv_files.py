"""Tables as CSV, with all their digits and with no cell that a spreadsheet would run."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Iterator, Sequence
from io import StringIO
from typing import TYPE_CHECKING

from burrx_sym.audit.findings import Finding, Grid
from burrx_sym.report.tables.values import NO_VALUE, frame_rows, is_number, row_labels, value_text

if TYPE_CHECKING:
    import pandas as pd


def csv_files(finding: Finding) -> Iterator[tuple[str, str]]:
    """The paths and texts of a finding's tables."""
    if finding.grid:
        yield f"tables/{finding.id}.csv", csv_text(_grid_text(finding.grid))
    if finding.evidence is not None:
        yield f"tables/{finding.id}-evidence.csv", csv_text(frame_text(finding.evidence))


def frame_text(frame: pd.DataFrame, digits: int | None = None) -> list[list[str]]:
    """A DataFrame as one row of headings and then its rows. Nested headings are joined by `/`."""
    names = ["" if level.name is None else str(level.name) for level in row_labels(frame)]
    columns = frame.columns if frame.columns.nlevels > 1 else [[name] for name in frame.columns]
    names += [" / ".join(map(value_text, labels)) for labels in columns]
    return [names, *([value_text(value, digits) for value in row] for row in frame_rows(frame))]


def _grid_text(grid: Grid) -> Iterator[list[str]]:
    names = [name or "row" for name in grid.row_names]
    names += [name or "column" for name in grid.column_names]
    yield [*names, "printed", "computed", "verdict", "remark"]
    for cell in grid.cells:
        computed = NO_VALUE if cell.computed is None else cell.computed
        yield [*cell.row, *cell.column, cell.printed, computed, cell.verdict, cell.remark]


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    file = StringIO()
    csv.writer(file, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return file.getvalue()


def _inert(text: str) -> str:
    """A leading apostrophe makes a spreadsheet read text as text."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    runs = text.lstrip().startswith(("=", "+", "-", "@")) and not is_number(text)
    return "'" + text if runs else text
