"""A list of times with many to a line, as pasted from a paper."""

from itertools import pairwise

from burrx_sym.data.reading.column_contents import codes, is_counter
from burrx_sym.data.reading.spelling import is_number
from burrx_sym.data.reading.status import WORDS, code
from burrx_sym.data.reading.table import Cell, Column, Table, spelled


def as_one_column(table: Table) -> Column:
    """Every cell, in reading order, without the full stop that may end the list."""
    rows = zip(table.columns[0].rows, *(column.cells for column in table.columns), strict=True)
    found = [(number, cell) for number, *cells in rows for cell in cells if cell != ""]
    cells: list[Cell] = [cell for _, cell in found]
    if isinstance(cells[-1], str):
        cells[-1] = cells[-1].removesuffix(".")
    return Column("", 0, cells, [number for number, _ in found])


def is_list(table: Table) -> bool:
    """Whether a table with no header is clearly one list, and not columns of different things."""
    columns = table.columns
    if table.headed or len(columns) < 3:
        return False
    height = len(columns[0].cells)
    if height == 1:
        return not any(code(column.cells[0]) in WORDS for column in columns)
    if any(is_counter(column) or _holds_codes(column) for column in columns):
        return False
    sample = [column.cells[:200] for column in columns]
    values = [[_size(cell) for cell in cells if is_number(cell)] for cells in sample]
    if not all(values):
        return False
    across = [_size(c) for row in zip(*sample, strict=True) for c in row if is_number(c)]
    down = [value for column in values for value in column]
    if any(all(a <= b for a, b in pairwise(order)) for order in (across, down)):
        return True
    # Unsorted, it must be wide, and no column may keep to a range of its own.
    full = [column for column in values if len(column) > 2]
    apart = bool(full) and max(map(min, full)) > 2 * min(map(max, full))
    ragged = columns[-1].cells[-1] == ""
    return len(columns) >= 5 and not apart and (ragged or len(columns) >= 7)


def _holds_codes(column: Column) -> bool:
    values = codes(column)
    filled = len(column.cells) - column.cells.count("")
    if not values or filled < 2:
        return False
    return values <= {"0", "1", "2"} or (filled > 5 and 3 * len(values) <= filled)


def _size(cell: Cell) -> float:
    """The value near enough to judge order by; the decimal mark is not settled yet."""
    digits = "".join(c for c in spelled(cell).replace(",", ".") if c in "0123456789.eE-")
    try:
        return float(digits)
    except ValueError:
        return 0.0
