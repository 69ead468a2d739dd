"""An .xlsx workbook to rows of cells. A formula gives the value that was saved with it."""

import io
import threading
import warnings
from contextlib import closing
from typing import Any

from burrx_sym.data.reading.dataframes import to_cell
from burrx_sym.data.reading.decoding import NOT_A_TABLE
from burrx_sym.data.reading.spelling import is_number
from burrx_sym.data.reading.table import Grid, listed, option
from burrx_sym.errors import InvalidInput

#: Two threads that each set and restore the filters on warnings would leave one set.
_ONE_READER = threading.Lock()


def read_workbook(content: bytes, sheet: str | int | None) -> Grid:
    try:
        with _ONE_READER, warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would lose on saving.
            warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
            with closing(_open(content, values=True)) as book:
                titles = [page.title for page in book.worksheets]
                wanted = titles if sheet is None else [_find(titles, sheet)]
                grids = {title: _read_sheet(book[title], content) for title in wanted}
    except (InvalidInput, ImportError, MemoryError):
        raise
    except Exception as error:  # A damaged archive fails in zipfile, zlib, XML or openpyxl.
        raise InvalidInput(NOT_A_TABLE) from error
    filled = [title for title, grid in grids.items() if _holds_numbers(grid)]
    if len(filled) > 1:
        raise InvalidInput(
            f"several sheets hold numbers: {listed(map(repr, filled))}; set {option('sheet')}"
        )
    title = filled[0] if filled else max(wanted, key=lambda title: len(grids[title].rows))
    if len(titles) > 1:
        grids[title].notes.append(f"sheet {title!r} of {len(titles)}")
    return grids[title]


def _open(content: bytes, values: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)


def _find(titles: list[str], sheet: str | int) -> str:
    by_number = {str(number): title for number, title in enumerate(titles, 1)}
    choices = by_number | {title.strip().casefold(): title for title in titles}
    if (key := str(sheet).strip().casefold()) not in choices:
        raise InvalidInput(
            f"there is no sheet {sheet!r}; set {option('sheet')} to one of "
            f"{listed(map(repr, titles))}, or to its number counted from 1"
        )
    return choices[key]


def _read_sheet(page: Any, content: bytes) -> Grid:
    from openpyxl.cell.read_only import EMPTY_CELL

    page.reset_dimensions()  # Some programs record a range that leaves rows out.
    rows, valueless = [], set()
    for index, cells in enumerate(page.iter_rows()):
        rows.append(tuple(to_cell(cell.value) for cell in cells))
        if any(c.value is None and c.data_type == "n" and c is not EMPTY_CELL for c in cells):
            valueless.add(index)
    if valueless:
        # A formula that was never calculated must not pass for a blank cell.
        with closing(_open(content, values=False)) as book:
            formulas = book[page.title]
            formulas.reset_dimensions()
            for index, cells in enumerate(formulas.iter_rows()):
                if index in valueless:
                    rows[index] = tuple(
                        f"={str(cell.value).lstrip('=')}"
                        if value == "" and cell.data_type == "f"
                        else value
                        for value, cell in zip(rows[index], cells, strict=True)
                    )
    grid = Grid()
    for number, row in enumerate(rows, 1):
        grid.add(number, row)
    return grid


def _holds_numbers(grid: Grid) -> bool:
    return any(is_number(cell) for row in grid.rows for cell in row)
