"""The sheets of an .xls workbook, as Excel wrote them until 2003."""

import io
import re
import struct
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from burrx_sym.data.reading.cells import Cell
from burrx_sym.data.reading.dataframes import to_cell
from burrx_sym.data.reading.workbook.sheets import Merge, Sheet
from burrx_sym.errors import InvalidInput

# calamine gives a blank for an error, so the records that hold one are looked for in the file: a
# BOOLERR, or a FORMULA whose result is an error. Each starts with the cell's row and column.
_CODE = rb"[\x00\x07\x0f\x17\x1d\x24\x2a]"
_ERROR = re.compile(
    rb"\x05\x02\x08\x00(...\x00)..%b\x01|\x06\x00..(...\x00)..\x02.%b...\xff\xff" % (_CODE, _CODE),
    re.S,
)


@contextmanager
def open_xls(content: bytes) -> Iterator[dict[str, Sheet]]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError as error:
        raise InvalidInput(
            "this is a workbook with a password, a damaged .xls or another Office file; "
            "save the data as .xlsx with no password, or as CSV"
        ) from error
    errors = {struct.unpack("<HH", found[1] or found[2]) for found in _ERROR.finditer(content)}
    with book:
        titles = [x.name for x in book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet]
        yield {title: partial(_rows, book, title, errors) for title in titles}


def _rows(
    book: Any, title: str, errors: set[tuple[int, ...]]
) -> Iterator[tuple[int, list[Cell], list[Merge]]]:
    """`errors` are those of all sheets, so a blank in the same place is doubted on each."""
    page = book.get_sheet_by_name(title)
    merges = defaultdict(list)
    for (top, left), (bottom, right) in page.merged_cell_ranges or ():
        merges[top].append(Merge(range(left, right + 1), bottom + 1))
    for index, values in enumerate(page.to_python(skip_empty_area=False)):
        cells = [
            "#ERROR!" if value == "" and (index, place) in errors else to_cell(value)
            for place, value in enumerate(values)
        ]
        yield index + 1, cells, merges[index]
