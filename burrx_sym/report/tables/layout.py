"""Grids and DataFrames laid out as one kind of table, which each format then draws."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any

from burrx_sym.audit.findings import VERDICTS, Cell, Grid, Verdict
from burrx_sym.notation.printing.latex import decimal_latex, formula_latex
from burrx_sym.notation.printing.latex_names import literal_latex
from burrx_sym.report.tables.values import (
    NO_VALUE,
    frame_rows,
    is_formula,
    is_number,
    row_labels,
    value_text,
)

if TYPE_CHECKING:
    import pandas as pd

SHOWN_DIGITS = 6
_MOST_REMARKS, _MOST_PLACES = 10, 3


@dataclass(frozen=True)
class Entry:
    """What stands at one place: text, a formula's LaTeX beside its text, or a checked cell.

    With a `hint`, the text is a mark that stands for a number, and the hint says why.
    """

    text: str = ""
    formula: str = ""
    cell: Cell | None = None
    hint: str = ""

    @property
    def is_numeric(self) -> bool:
        return (
            bool(self.cell or self.hint)
            or is_number(self.text)
            or self.text in ("", NO_VALUE, "NA")
        )


@dataclass(frozen=True)
class Table:
    """`columns` holds each column's labels, outermost first; the first `stubs` label the rows."""

    columns: tuple[tuple[Entry, ...], ...]
    rows: tuple[tuple[Entry, ...], ...]
    stubs: int

    def header(self) -> list[list[tuple[Entry, int]]]:
        """Each row of the header, as labels with the number of columns that they span."""
        if not self.columns:
            return []
        outer = [
            [
                (labels[-1], len(list(span)))
                for labels, span in groupby(column[:level] for column in self.columns)
            ]
            for level in range(1, len(self.columns[0]))
        ]
        return [*outer, [(column[-1], 1) for column in self.columns]]

    def body(self) -> list[tuple[bool, list[Entry]]]:
        """Each row, with whether it starts a group. An outer label is not repeated below itself."""
        body = []
        for above, row in zip((None, *self.rows), self.rows, strict=False):
            same = 0
            while above and same < self.stubs - 1 and above[same] == row[same]:
                same += 1
            starts = bool(above and self.stubs > 1 and not same)
            body.append((starts, [Entry()] * same + list(row[same:])))
        return body

    @cached_property
    def numeric_columns(self) -> list[bool]:
        """For each column, whether it holds numbers and so is set flush right."""
        return [
            k >= self.stubs and all(row[k].is_numeric for row in self.rows)
            for k in range(len(self.columns))
        ]

    def select(self, columns: Sequence[int]) -> Table:
        """The row labels with some of the other columns."""
        kept = [*range(self.stubs), *columns]
        rows = tuple(tuple(row[k] for k in kept) for row in self.rows)
        return replace(self, columns=tuple(self.columns[k] for k in kept), rows=rows)


def grid_table(grid: Grid, compare: bool = True) -> Table:
    """A paper's table. Without `compare` it holds only the computed values."""
    cells = {(cell.row, cell.column): cell for cell in grid.cells}
    rows = list(dict.fromkeys(cell.row for cell in grid.cells))
    columns = list(dict.fromkeys(cell.column for cell in grid.cells))

    def entry(cell: Cell | None) -> Entry:
        return Entry(cell.shown, cell=cell if compare else None) if cell else Entry()

    return _table(
        [Entry(name) for name in grid.row_names],
        [Entry(name) for name in grid.column_names],
        [[Entry(label) for label in column] for column in columns],
        [[*map(Entry, row), *(entry(cells.get((row, c))) for c in columns)] for row in rows],
    )


def frame_table(
    frame: pd.DataFrame,
    digits: int | None = SHOWN_DIGITS,
    typeset: Callable[[Any], str] = formula_latex,
    decimals: int | None = None,
    marked: Callable[[str], str] = lambda text: "",
) -> Table:
    """A DataFrame, rounded to `digits` significant digits, or its values to `decimals` places.

    `marked` gives the LaTeX of a text that holds mathematics.
    """

    def entry(value: Any, places: int | None = None) -> Entry:
        if isinstance(value, tuple | frozenset | set):
            return _listed([entry(x, places) for x in value], not isinstance(value, tuple))
        tex = (
            marked(value) if isinstance(value, str) else typeset(value) if is_formula(value) else ""
        )
        return Entry(value_text(value, digits, places), tex)

    def named(name: Any) -> Entry:
        return Entry() if name is None else entry(name)

    nested, stubs = frame.columns.nlevels > 1, len(row_labels(frame))
    return _table(
        [named(level.name) for level in row_labels(frame)],
        [named(name) for name in frame.columns.names],
        [[entry(label) for label in (column if nested else [column])] for column in frame.columns],
        [
            [entry(value, None if k < stubs else decimals) for k, value in enumerate(row)]
            for row in frame_rows(frame)
        ],
    )


def _listed(items: list[Entry], unordered: bool) -> Entry:
    """With commas between, and without Python's quotes and brackets."""
    items = sorted(items, key=lambda item: item.text) if unordered else items
    items = [replace(x, text=f"({x.text})") if ", " in x.text else x for x in items]
    tex = r",\ ".join(map(_as_formula, items)) * any(x.formula for x in items)
    return Entry(", ".join(x.text for x in items) or NO_VALUE, tex)


def _as_formula(entry: Entry) -> str:
    return entry.formula or (decimal_latex if is_number(entry.text) else literal_latex)(entry.text)


def _table(
    row_names: Sequence[Entry],
    column_names: Sequence[Entry],
    columns: list[list[Entry]],
    rows: list[list[Entry]],
) -> Table:
    """The name of a level of column labels stands over all columns, or before each label in it."""
    if len(column_names) == 1 and column_names[0].text:
        columns = [[column_names[0], *labels] for labels in columns]
    else:
        for level, name in enumerate(column_names[:-1]):
            for labels in columns if name.text else []:
                if not (label := labels[level]).formula:
                    tex = f"{name.formula} = {_as_formula(label)}" * bool(name.formula)
                    labels[level] = Entry(f"{name.text} = {label.text}", tex)
    depth = max([1, *map(len, columns)])
    labelled = [[name] for name in row_names] + columns
    padded = tuple((*[Entry()] * (depth - len(labels)), *labels) for labels in labelled)
    return Table(padded, tuple(map(tuple, rows)), len(row_names))


def cell_counts(grid: Grid) -> dict[Verdict, int]:
    """The number of cells with each verdict that occurs, worst first."""
    counts = Counter(cell.verdict for cell in grid.cells)
    return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}


def remarks(grid: Grid) -> list[str]:
    """The remarks on a table's cells, worst first, each once and with the cells it is about."""
    groups: dict[str, list[Cell]] = {}
    for cell in sorted(grid.cells, key=lambda cell: VERDICTS.index(cell.verdict)):
        if cell.remark:
            groups.setdefault(cell.remark, []).append(cell)
    lines = [f"{_places(cells)}: {remark}" for remark, cells in groups.items()]
    if len(lines) > _MOST_REMARKS + 1:
        lines[_MOST_REMARKS:] = [f"The table's CSV file has {len(lines) - _MOST_REMARKS} more."]
    return lines


def _places(cells: list[Cell]) -> str:
    if len(cells) > _MOST_PLACES:
        return f"{len(cells)} cells"
    return "; ".join(f"Row {', '.join(c.row)}, column {', '.join(c.column)}" for c in cells)
