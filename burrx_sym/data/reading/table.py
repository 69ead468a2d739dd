"""What passes between the stages of reading: rows of cells, then columns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse, islice

from burrx_sym.calculus.numerics.arithmetic import Mask
from burrx_sym.data.reading.cells import Cell, Cells
from burrx_sym.data.reading.spelling import ABSENT, is_missing
from burrx_sym.errors import InvalidInput

Row = tuple[Cell, ...]


class Grid:
    """The rows that are not blank, each with its number in the file.

    The first are in `rows` and `numbers`, and `rest` gives the others once. `comments` and `notes`
    may grow as it does so. `delimiter` is " " for any white space, and None for a workbook.
    """

    def __init__(
        self,
        rows: Iterable[tuple[int, Row]],
        notes: list[str],
        comments: dict[int, str] | None = None,
        delimiter: str | None = None,
    ) -> None:
        self.rest: Iterator[tuple[int, Row]] = (x for x in rows if x[1].count("") < len(x[1]))
        self.rows: list[Row] = []
        self.numbers: list[int] = []
        self.notes, self.delimiter = notes, delimiter
        self.comments = {} if comments is None else comments
        self.load(200)

    def load(self, more: int) -> None:
        for number, row in islice(self.rest, more):
            self.rows.append(row)
            self.numbers.append(number)


@dataclass(eq=False)
class Column:
    """`position` counts from 1, or is 0 for a list. `rows` holds the row numbers in the file."""

    name: str
    position: int
    cells: Cells
    rows: Sequence[int]

    def __str__(self) -> str:
        if not self.position:
            return "the list"
        return f"column {shown(self.name) if self.name else self.position}"

    @cached_property
    def present(self) -> list[Cell]:
        """The first cells that are not missing, however far down they begin."""
        return list(islice(filterfalse(is_missing, self.cells), 500)) if self.cells.filled else []

    @cached_property
    def has_gaps(self) -> bool:
        """Whether some cells are missing, and others not."""
        gaps = self.cells.filled < len(self.cells) or self.cells.search(ABSENT) is not None
        return gaps and bool(self.present)

    def error(self, index: int, complaint: str) -> InvalidInput:
        cell = self.cells[index]
        subject = "the blank cell" if cell == "" else shown(cell)
        return InvalidInput(f"row {self.rows[index]}, {self}: {subject} {complaint}")

    def refuse(self, wrong: Mask, complaint: str) -> None:
        if wrong.any():
            raise self.error(int(wrong.argmax()), complaint)


@dataclass
class Table:
    """`remarks` is the text of the titles and comments; `notes` tells how the table was read."""

    columns: list[Column]
    notes: list[str]
    remarks: str = ""
    delimiter: str | None = None
    decimal: str | None = None

    @property
    def headed(self) -> bool:
        return any(column.name for column in self.columns)


def option(name: str) -> str:
    """An option, named for both Python and the command line."""
    return f"{name} (--{name})"


def spelled(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def shown(cell: Cell) -> str:
    text = spelled(cell)
    return repr(text if len(text) <= 40 else text[:39] + "…")


def listed(items: Iterable[object], most: int = 12) -> str:
    first = [str(item) for item in islice(items, most + 1)]
    return ", ".join(first[:most]) + (", …" if len(first) > most else "")


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def skipped(noun: str, rows: Sequence[int]) -> list[str]:
    """The note, if one is due, that these rows were passed over."""
    where = f"{'row' if len(rows) == 1 else 'rows'} {listed(rows, 5)}"
    return [f"skipped {counted(len(rows), noun)} ({where})"] if rows else []
