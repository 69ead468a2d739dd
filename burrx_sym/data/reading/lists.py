"""A list of times with many to a line, as pasted from a paper."""

from array import array
from collections.abc import Iterator
from itertools import pairwise

from burrx_sym.data.reading.cells import Cell, Cells
from burrx_sym.data.reading.column_contents import codes, is_counter
from burrx_sym.data.reading.spelling import is_number, size
from burrx_sym.data.reading.status import WORDS, code
from burrx_sym.data.reading.table import Column, Table


def as_one_column(table: Table) -> Column:
    """Every cell, in reading order, without the full stop that may end the list."""
    rows = zip(table.columns[0].rows, *(column.cells for column in table.columns), strict=True)
    numbers, total = array("I"), sum(column.cells.filled for column in table.columns)

    def in_order() -> Iterator[Cell]:
        for number, *cells in rows:
            for cell in (cell for cell in cells if cell != ""):
                numbers.append(number)
                last = len(numbers) == total
                yield cell.removesuffix(".") if last and isinstance(cell, str) else cell

    return Column("", 0, Cells(in_order()), numbers)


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
    sample = [column.cells.sample[:200] for column in columns]
    values = [[size(cell) for cell in cells if is_number(cell)] for cells in sample]
    if not all(values):
        return False
    across = [size(c) for row in zip(*sample, strict=True) for c in row if is_number(c)]
    down = [value for column in values for value in column]
    if any(all(a <= b for a, b in pairwise(order)) for order in (across, down)):
        return True
    if [x[0] for x in values] == list(range(1, len(columns) + 1)):
        return False  # A table on its side.
    # Unsorted, it must be wide, and no column may keep to a range of its own.
    full = [column for column in values if len(column) > 2]
    apart = bool(full) and max(map(min, full)) > 2 * min(map(max, full))
    ragged = columns[-1].cells[-1] == ""
    return len(columns) >= 5 and not apart and (ragged or len(columns) >= 7)


def _holds_codes(column: Column) -> bool:
    values = codes(column)
    filled = column.cells.filled
    if not values or filled < 2:
        return False
    return values <= {"0", "1", "2"} or (filled > 5 and 3 * len(values) <= filled)
