"""A column of cells to numbers. The whole column is matched at once, as lines of one text."""

import re

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.reading.spelling import MISSING, SPACERS, UNIT, is_number, number_pattern
from burrx_sym.data.reading.table import Column, Table, option, shown
from burrx_sym.errors import InvalidInput

_EITHER_WAY = r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_ABSENT = re.compile(f"^(?:{'|'.join(map(re.escape, sorted(MISSING - {''})))})$", re.I | re.M)
_INFINITE = re.compile(r"^\+?([-−]?)(?:inf|infinity|∞)$", re.I | re.M)
_WITH_UNIT = re.compile(rf"[0-9]\s?({UNIT})$", re.M)
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d+:\d\d")
_MARK_NAMES = {".": "point", ",": "comma"}


def read_numbers(column: Column, table: Table, blank: float | None = None) -> Floats:
    """Finite numbers. Given `blank`, a missing value stands for it, and infinity is allowed."""
    text = column.text()
    if text.strip("0123456789.,\n") or ".\n" in text + "\n":
        text = _INFINITE.sub(r"\1inf", _ABSENT.sub("", text))
        if unit := _WITH_UNIT.search(text):
            text = _without_unit(text, unit[1], column)
            table.notes.append(f"{column} is in {unit[1]}")
    mark = table.decimal or _evident_mark(text) or _likely_mark(text, column, table)
    if bad := re.search(rf"^(?!(?:{number_pattern(mark)}|[-−]?inf)$).+", text, re.M):
        index = text.count("\n", 0, bad.start())
        raise column.error(index, _complaint(bad[0], mark))
    group = "," if mark == "." else "."
    if mark == "," and mark in text:
        table.notes.append("decimal comma")
    if group in text:
        table.notes.append(f"a {_MARK_NAMES[group]} separates thousands")
    lines = text.translate(str.maketrans(f"{mark}−", ".-", group + SPACERS)).split("\n")
    values = np.array(
        [
            float(line or "nan") if isinstance(cell, str) else cell
            for cell, line in zip(column.cells, lines, strict=True)
        ]
    )
    if blank is not None:
        return np.where(np.isnan(values), blank, values)
    column.refuse(np.isnan(values), "gives no value; fill it in or delete the row")
    column.refuse(np.isinf(values), "is not a finite number")
    return values


def read_counts(column: Column, table: Table) -> Floats:
    counts = read_numbers(column, table)
    column.refuse((counts < 0) | (counts % 1 != 0), "is not a count: a whole number, 0 or more")
    return counts


def _without_unit(text: str, unit: str, column: Column) -> str:
    """A unit can be dropped only if every number has it."""
    if other := re.search(rf"^.*[0-9](?!.*{re.escape(unit)}$).*$", text, re.M):
        index = text.count("\n", 0, other.start())
        raise column.error(index, f"is not in {unit}, as other cells are; use one unit throughout")
    bare = np.array([not isinstance(cell, str) for cell in column.cells])
    column.refuse(bare, f"has no unit, but other cells are in {unit}; use one unit throughout")
    return re.sub(rf"(?<=[0-9])[^\S\n]?{re.escape(unit)}$", "", text, flags=re.M)


def _evident_mark(text: str) -> str | None:
    """The decimal mark of the first number that can be read in only one way."""
    if "." not in text and "," not in text:
        return None
    either = f"({number_pattern('.')})|{number_pattern(',')}"
    telling = re.search(rf"^(?=.*[.,])(?!{_EITHER_WAY}$)(?:{either})$", text, re.M)
    return None if telling is None else "." if telling[1] else ","


def _likely_mark(text: str, column: Column, table: Table) -> str:
    """The decimal mark of a column whose only marked numbers are like 1,234 or 1.234."""
    doubtful = re.search(f"^{_EITHER_WAY}$", text, re.M)
    if doubtful is None or (table.delimiter == "," and "," not in text):
        return "."
    numeric = (other for other in table.columns if all(map(is_number, other.cells[:100])))
    marks = {mark for other in numeric if (mark := _evident_mark(other.text()))}
    if len(marks) == 1:
        return marks.pop()
    # 950 beside 1.234 suggests thousands, and so do the semicolons that go with decimal commas.
    if "," in text or table.delimiter == ";" or re.search("^[0-9]{3}$", text, re.M):
        raise _ambiguous(column, text.count("\n", 0, doubtful.start()), doubtful[0])
    table.notes.append(
        f"the point in {shown(doubtful[0])} is taken as a decimal point "
        f"(if it separates thousands, set {option('decimal')} to ',')"
    )
    return "."


def _ambiguous(column: Column, index: int, cell: str) -> InvalidInput:
    readings = f"{cell.replace(',', '.')} or {re.sub('[.,]', '', cell)}"
    return column.error(
        index, f"could be {readings}; set {option('decimal')} to the decimal mark, '.' or ','"
    )


def _complaint(cell: str, mark: str) -> str:
    if _DATE.match(cell):
        return "is a date or clock time; give the age at failure as a number, such as hours"
    if any(re.fullmatch(number_pattern(other), cell) for other in _MARK_NAMES):
        return (
            f"is not a number with a decimal {_MARK_NAMES[mark]}; "
            f"use one decimal mark throughout, or set {option('decimal')}"
        )
    if cell.endswith("*") and is_number(cell[:-1]):
        return "is not a number; if the star marks a survivor, write + in its place"
    if cell.startswith("="):
        return "is a formula with no saved value; recalculate and save it in a spreadsheet program"
    return "is not a number; correct it or delete the row"
