"""What the cells of a column suggest about its role."""

import re

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.reading.cells import Cell
from burrx_sym.data.reading.column_names import is_unit, role, words
from burrx_sym.data.reading.spelling import DATE, TIME_UNITS, is_missing, is_number, size
from burrx_sym.data.reading.status import TRUTHS, WORDS, Outcome, code
from burrx_sym.data.reading.table import Column, spelled

_FEW = 50  # A column with more distinct values than this holds no codes.
_SUMMARY = re.compile(
    r"^(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|mean|average|avg|median|std\.? ?dev\.?) ?:?$",
    re.I | re.M,
)
_SURVIVAL = re.compile(
    r"\b(?:censor|suspen(?!sion \w)|surviv|un(?:failed|broken|damaged)|intact|run[- ]?out|still "
    r"|withdrawn|preventive|no(?:t|t yet)? (?:fail|break|broken|crack|fracture|damage|fault|defect)"
    r"|test (?:was )?(?:ended|stopped|terminated)|end of (?:the )?(?:test|study))"
    r"|^(?:\*|ok|good|running|working|removed|in service)$",
    re.I | re.M,
)
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(0\d|1[012])([0-3]\d)()")


def is_numeric(column: Column) -> bool:
    """Whether the column is one of numbers, a few bad cells apart."""
    return bool(column.present) and 2 * sum(map(is_number, column.present)) >= len(column.present)


def sizes(column: Column) -> Floats:
    """The rough values of the first cells, with NaN for what is no number."""
    return np.array([size(cell) for cell in column.cells.sample])


def is_unique(column: Column) -> bool:
    return len(set(column.cells.sample)) == len(column.cells.sample)


def date_parts(cell: Cell) -> tuple[str, ...] | None:
    """The three parts of a date as they are written, and its time of day."""
    found = DATE.fullmatch(spelled(cell)) or _COMPACT_DATE.fullmatch(spelled(cell))
    return found.groups("") if found else None


def holds_dates(column: Column) -> bool:
    other = role(column.name) not in (None, "start", "end") or is_unit(column.name)
    if other and is_numeric(column):
        return False
    return 2 * sum(date_parts(cell) is not None for cell in column.present) > len(column.present)


def is_dated(column: Column) -> bool:
    """Whether the column holds dates, perhaps as years or as a spreadsheet's numbers of days."""
    found = words(column.name)
    if not is_numeric(column):
        return holds_dates(column)
    values = sizes(column)
    outside = (values < 1900) | ((values > 2100) & ("year" in found))
    return holds_dates(column) or bool(found & {"date", "datum", "year"} and not outside.any())


def is_counter(column: Column) -> bool:
    """Whether the column numbers its rows."""
    first = spelled(column.cells.sample[0])
    if not (first.isascii() and first.isdigit()) or len(first) > 15 or len(column.cells) < 3:
        return False
    return all(spelled(cell) == str(n) for n, cell in enumerate(column.cells.sample, int(first)))


def codes(column: Column) -> set[str]:
    """The distinct values of a column that has few, and otherwise none."""
    distinct = column.cells.distinct
    return set() if len(distinct) > _FEW else {code(c) for c in distinct if not is_missing(c)}


def levels(column: Column) -> list[float]:
    """Those of a stress: a few numbers that recur, and are not just the codes 1, 2, 3."""
    if not is_numeric(column) or is_dated(column):
        return []
    values = sizes(column)
    found, repeats = np.unique(values[np.isfinite(values)], return_counts=True)
    if len(found) < 2:
        return []
    coded = not (found % 1).any() and found.max() <= len(found)
    spread = 2 * repeats[repeats > 1].sum() >= len(values) and found.max() > 1.2 * found.min()
    few = len(found) <= 12 and (repeats.min() > 1 or spread) and not coded
    return found.tolist() if few or role(column.name) == "stress" else []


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
    if len(values := codes(column)) < 4 and values & {"+", "x", "s"}:
        return True
    return column.cells.search(_SURVIVAL) is not None


def refuse_mixed_units(column: Column) -> None:
    """Times cannot be compared if a column beside them says "hours" here and "days" there."""
    values = codes(column)
    if len(values) > 1 and values <= set(TIME_UNITS.split()) and not values <= {"d", "h", "s", "y"}:
        first = code(column.cells[0])
        index = next(i for i, cell in enumerate(column.cells) if code(cell) != first)
        raise column.error(index, "is another unit than the first row's; use one unit throughout")


def refuse_summaries(column: Column) -> None:
    """A row labelled "Total" or "Mean" has numbers in the right columns, but is not a unit."""
    if (index := column.cells.search(_SUMMARY)) is not None:
        raise column.error(index, "marks a summary, not data; delete the row")
