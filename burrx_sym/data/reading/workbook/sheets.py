"""What the readers of workbooks hand over, and the filling of merged cells."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from burrx_sym.data.reading import limits
from burrx_sym.data.reading.cells import Cell
from burrx_sym.data.reading.spelling import is_number
from burrx_sym.data.reading.table import Row
from burrx_sym.errors import InvalidInput


class Merge(NamedTuple):
    """Merged cells: the indices of their columns, and the number of their last row."""

    columns: range
    last: int


#: Each call goes through the rows anew: a row's number, its cells, and the merges that begin in it.
Sheet = Callable[[], Iterator[tuple[int, list[Cell], list[Merge]]]]


def unmerged(sheet: Sheet, notes: list[str]) -> Iterator[tuple[int, Row]]:
    """A merged number stands in every cell that it covers, and merged text in every row."""
    active: list[tuple[Merge, Cell]] = []
    size, noted = 0, False
    for number, cells, merges in sheet():
        size += len(cells)
        # A row with nothing of its own only makes the row above it taller.
        if cells.count("") < len(cells):
            active = [(merge, value) for merge, value in active if merge.last >= number]
            active += [(x, cells[x.columns[0]]) for x in merges if x.columns[0] < len(cells)]
            for merge, value in active:
                covered = merge.columns if is_number(value) else merge.columns[:1]
                size += len(covered)
                cells += [""] * (covered.stop - len(cells))
                cells[covered.start : covered.stop] = [value] * len(covered)
                if is_number(value) and not noted:
                    notes.append("a merged cell gives its value to each cell that it covers")
                    noted = True
            yield number, tuple(cells)
        check_cells(size)


def check_cells(size: int) -> None:
    if size > limits.SHEET_CELLS:
        raise InvalidInput(
            f"the sheet is over the limit of {limits.SHEET_CELLS:,} cells; save it as CSV"
        )
