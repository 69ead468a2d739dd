"""What the cells of a column suggest about its role."""

import re

from burrx_sym.data.reading.spelling import TIME_UNITS, is_missing, is_number
from burrx_sym.data.reading.status import TRUTHS, WORDS, Outcome, code
from burrx_sym.data.reading.table import Column, spelled

_FEW = 50  # A column with more distinct values than this holds no codes.
_SUMMARY = re.compile(
    r"^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|mean|average|avg|median|std\.? ?dev\.?) ?:?$",
    re.I | re.M,
)
_SURVIVAL = re.compile(r"\b(?:censor|suspen|surviv|unfailed|run-?out|not? fail|still )", re.I)


def is_numeric(column: Column) -> bool:
    """Whether the column is one of numbers, a few bad cells apart."""
    cells = [cell for cell in column.cells[:1000] if not is_missing(cell)]
    return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)


def is_counter(column: Column) -> bool:
    """Whether the column numbers its rows."""
    first = spelled(column.cells[0])
    if not (first.isascii() and first.isdigit()) or len(first) > 15 or len(column.cells) < 3:
        return False
    return all(spelled(cell) == str(n) for n, cell in enumerate(column.cells, int(first)))


def codes(column: Column) -> set[str]:
    """The distinct values of a column that has few, and otherwise none."""
    distinct = set(column.cells)
    return set() if len(distinct) > _FEW else {code(c) for c in distinct if not is_missing(c)}


def is_flag(column: Column) -> bool:
    """Whether the column holds only 1 and 0, or yes and no."""
    values = codes(column)
    return bool(values) and values <= TRUTHS.keys()


def spells_status(column: Column) -> bool:
    """Whether the cells say that they are a status, whatever the name: F and S, or Censored."""
    values = codes(column)
    known = values & WORDS.keys()
    outcomes = {WORDS[value] for value in known}
    both = Outcome.SURVIVOR in outcomes and Outcome.FAILURE in outcomes
    return 2 * len(known) > len(values) and (both or any(len(value) > 5 for value in known))


def mentions_survival(column: Column) -> bool:
    """Whether any cell, as in a column of remarks, says that a unit did not fail."""
    if len(values := codes(column)) < 4 and values & {"running", "working", "ok", "+", "x", "s"}:
        return True
    return "*" in column.cells or bool(_SURVIVAL.search(column.text()))


def refuse_mixed_units(column: Column) -> None:
    """Times cannot be compared if a column beside them says "hours" here and "days" there."""
    values = codes(column)
    if len(values) > 1 and values <= set(TIME_UNITS.split()) and not values <= {"d", "h", "s", "y"}:
        first = code(column.cells[0])
        index = next(i for i, cell in enumerate(column.cells) if code(cell) != first)
        raise column.error(index, "is another unit than the first row's; use one unit throughout")


def refuse_summaries(column: Column) -> None:
    """A row labelled "Total" or "Mean" has numbers in the right columns, but is not a unit."""
    text = column.text()
    if label := _SUMMARY.search(text):
        index = text.count("\n", 0, label.start())
        raise column.error(index, "marks a summary, not data; delete the row")
