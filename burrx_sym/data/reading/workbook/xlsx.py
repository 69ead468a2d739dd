"""The sheets of an .xlsx workbook."""

import io
import re
import threading
import warnings
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import Any

from burrx_sym.data.reading.cells import Cell
from burrx_sym.data.reading.dataframes import to_cell
from burrx_sym.data.reading.workbook.sheets import Merge, Sheet

#: Two threads that each set and restore the filters on warnings would leave one set.
_ONE_READER = threading.Lock()
_MERGE = re.compile(rb"mergeCell\s+ref=.([A-Z]+\d+:[A-Z]+\d+)")
_MARK = re.compile(r'^["\\]?>|^[^;]*[0#] ?["\\]? ?\+"?(?:;|$)')
_FORMULA = re.compile(rb"[<:]f[ >/]")


@contextmanager
def open_xlsx(content: bytes) -> Iterator[dict[str, Sheet]]:
    with _ONE_READER, warnings.catch_warnings():
        # openpyxl warns of styles and extensions that it would lose on saving.
        warnings.filterwarnings("ignore", category=UserWarning, module="openpyxl")
        with closing(_load(content, values=True)) as book:
            yield {page.title: partial(_rows, page, content) for page in book.worksheets}


def _load(content: bytes, values: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)


def _rows(page: Any, content: bytes) -> Iterator[tuple[int, list[Cell], list[Merge]]]:
    merges, has_formulas = _survey(page)
    marks = any(map(_MARK.search, page.parent._number_formats))
    with ExitStack() as stack:
        pages = [page]
        if has_formulas:
            pages.append(stack.enter_context(closing(_load(content, values=False)))[page.title])
        for each in pages:
            each.reset_dimensions()  # Some programs record a range that leaves rows out.
        for number, rows in enumerate(zip(*(x.iter_rows() for x in pages), strict=True), 1):
            cells = list(map(_cell, rows[0], rows[-1]))
            yield (
                number,
                list(map(_as_shown, cells, rows[0])) if marks else cells,
                merges.get(number, []),
            )


def _cell(saved: Any, written: Any) -> Cell:
    if saved.value is None and saved.data_type == "n" and written.data_type == "f":
        return to_cell(f"={str(written.value).lstrip('=')}")
    return to_cell(saved.value)


def _as_shown(cell: Cell, saved: Any) -> Cell:
    """A number format may be all that marks a survivor, as 500+ or >500."""
    return cell if isinstance(cell, str) or not _MARK.search(saved.number_format) else f"{cell!r}+"


def _survey(page: Any) -> tuple[dict[int, list[Merge]], bool]:
    """The merges by first row, which a read-only sheet omits, and whether there are formulas."""
    from openpyxl.utils import range_boundaries

    with page._get_source() as source:
        xml = source.read()
    merges = defaultdict(list)
    for reference in _MERGE.findall(xml):
        left, top, right, bottom = range_boundaries(reference.decode())
        merges[top].append(Merge(range(left - 1, right), bottom))
    return merges, bool(_FORMULA.search(xml))
