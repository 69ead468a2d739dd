"""What passes between the stages of reading: rows of cells, then columns."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from burrx_sym.calculus.numerics.arithmetic import Mask
from burrx_sym.errors import InvalidInput

# Trimmed text on one line, or a number that a workbook or DataFrame already held as a number.
Cell = str | float
Row = tuple[Cell, ...]


@dataclass
class Grid:
    """The rows that are not blank, each with its number in the file.

    `delimiter` is " " for any white space, and None where the source was not text.
    """

    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    delimiter: str | None = None

    def add(self, number: int, row: Row) -> None:
        if row.count("") < len(row):
            self.rows.append(row)
            self.numbers.append(number)


@dataclass(eq=False)
class Column:
    """`position` counts from 1, or is 0 for a list. `rows` holds the row numbers in the file."""

    name: str
    position: int
    cells: Sequence[Cell]
    rows: Sequence[int]

    def __str__(self) -> str:
        if not self.position:
            return "the list"
        return f"column {shown(self.name) if self.name else self.position}"

    def text(self) -> str:
        """The cells as lines, for one search of them all. A cell held as a number is blank."""
        return "\n".join([cell if isinstance(cell, str) else "" for cell in self.cells])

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
