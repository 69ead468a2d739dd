"""A column of cells to numbers. Each block of it is matched at once, as lines of one text."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.reading.spelling import ABSENT, SPACERS, UNIT, is_number, number_pattern
from burrx_sym.data.reading.table import Column, Table, option, shown
from burrx_sym.errors import InvalidInput

_EITHER_WAY = r"[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_INFINITE = re.compile(r"^\+?([-−]?)(?:inf|infinity|∞)$", re.I | re.M)
_WITH_UNIT = re.compile(rf"[0-9]\s?({UNIT})$", re.M)
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d+:\d\d")
_UNKNOWN = re.compile(r"^(?:<?n/?a[nt]?>?|null|\*)$", re.I | re.M)
_PLAIN = str.maketrans("", "", "0123456789.\n")
_MARK_NAMES = {".": "point", ",": "comma"}


def read_numbers(column: Column, table: Table, blank: float | None = None) -> Floats:
    """Finite numbers. Given `blank`, a missing value stands for it, and infinity is allowed."""
    units = (_WITH_UNIT.search(x) for _, x, _ in column.cells.blocks() if x.translate(_PLAIN))
    if unit := next((found[1] for found in units if found), None):
        table.notes.append(f"{column} is in {unit}")
    mark = (
        table.decimal
        or _evident_mark(text for _, text, _ in _bare(column, unit))
        or _likely_mark(column, unit, table)
    )
    values = np.empty(len(column.cells))
    for start, text, held in _bare(column, unit):
        block = _converted(text, mark, column, start, table.notes)
        values[start : start + len(block)] = block if held is None else np.fmax(block, held)
    if blank is not None:
        values[np.isnan(values)] = blank
        return values
    column.refuse(np.isnan(values), "gives no value; fill it in or delete the row")
    column.refuse(np.isinf(values), "is not a finite number")
    return values


def read_counts(column: Column, table: Table, sparse: bool = False) -> Floats:
    """In a `sparse` column a blank or a dash is 0, though NA is still unknown."""
    counts = read_numbers(column, table, 0 if sparse else None)
    if sparse and (index := column.cells.search(_UNKNOWN)) is not None:
        raise column.error(index, "gives no count; write 0 if there were no such units")
    whole = np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts))
    column.refuse(~whole, "is not a count: a whole number, 0 or more")
    return counts


def _bare(column: Column, unit: str | None) -> Iterator[tuple[int, str, Floats | None]]:
    """The blocks, with missing values blank. A unit can be dropped only if every number has it."""
    for start, text, held in column.cells.blocks():
        if text.translate(_PLAIN).strip(",") or ".\n" in text + "\n":
            text = _INFINITE.sub(r"\1inf", ABSENT.sub("", text))
        if unit:
            advice = f"is not in {unit}, as other cells are; use one unit throughout"
            if other := re.search(rf"^.*[0-9](?!.*{re.escape(unit)}$).*$", text, re.M):
                raise column.error(start + text.count("\n", 0, other.start()), advice)
            if held is not None:
                raise column.error(start + int(np.isnan(held).argmin()), advice)
            text = re.sub(rf"(?<=[0-9])[^\S\n]?{re.escape(unit)}$", "", text, flags=re.M)
        yield start, text, held


def _converted(text: str, mark: str, column: Column, start: int, notes: list[str]) -> Floats:
    """The numbers of the block that begins at the index `start`, with NaN for a blank."""
    if mark == "." and not text.translate(_PLAIN):
        with suppress(ValueError):
            return np.array(text.split("\n"), dtype=float)
    if bad := re.search(rf"^(?!(?:{number_pattern(mark)}|[-−]?inf)$).+", text, re.M):
        raise column.error(start + text.count("\n", 0, bad.start()), _complaint(bad[0], mark))
    group = "," if mark == "." else "."
    if mark == "," and mark in text:
        notes.append("decimal comma")
    if group in text:
        notes.append(f"a {_MARK_NAMES[group]} separates thousands")
    lines = text.translate(str.maketrans(f"{mark}−", ".-", group + SPACERS)).split("\n")
    return np.array([line or "nan" for line in lines], dtype=float)


def _evident_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark of the first number that can be read in only one way."""
    either = f"({number_pattern('.')})|{number_pattern(',')}"
    pattern = re.compile(rf"^(?=.*[.,])(?!{_EITHER_WAY}$)(?:{either})$", re.M)
    for text in texts:
        if ("." in text or "," in text) and (telling := pattern.search(text)):
            return "." if telling[1] else ","
    return None


def _likely_mark(column: Column, unit: str | None, table: Table) -> str:
    """The decimal mark of a column whose only marked numbers are like 1,234 or 1.234."""

    def holds(pattern: str) -> bool:
        return any(re.search(pattern, text, re.M) for _, text, _ in _bare(column, unit))

    commas = holds(",")
    if table.delimiter == "," and not commas:
        return "."
    for start, text, _ in _bare(column, unit):
        if ("." in text or commas) and (doubtful := re.search(f"^{_EITHER_WAY}$", text, re.M)):
            index = start + text.count("\n", 0, doubtful.start())
            break
    else:
        return "."
    numeric = (x.cells for x in table.columns if all(map(is_number, x.cells.sample[:100])))
    marks = {mark for x in numeric if (mark := _evident_mark(text for _, text, _ in x.blocks()))}
    if len(marks) == 1:
        return marks.pop()
    # 950 beside 1.234 suggests thousands, and so do the semicolons that go with decimal commas.
    if commas or table.delimiter == ";" or holds("^[0-9]{3}$"):
        raise _ambiguous(column, index, doubtful[0])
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
        return (
            "is a date or clock time; give the age as a number, such as hours, "
            f"or set {option('start')} and {option('end')} to two columns of dates"
        )
    if cell.startswith(("#", "Err:")):
        return "is a spreadsheet's error; correct the cell or delete the row"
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
