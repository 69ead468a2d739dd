"""A workbook to rows of cells. A formula gives the value that was saved with it.

A blank can mean a survivor, so an error, a merged cell or a formula with no value must never pass
for one. calamine reads all three formats, but gives such blanks, so it serves only for .xls.
"""

import io
import zipfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from burrx_sym.data.reading import limits
from burrx_sym.data.reading.decoding import NOT_A_TABLE
from burrx_sym.data.reading.spelling import is_number
from burrx_sym.data.reading.table import Grid, listed, option
from burrx_sym.data.reading.workbook.ods import open_ods
from burrx_sym.data.reading.workbook.sheets import Sheet, unmerged
from burrx_sym.data.reading.workbook.xls import open_xls
from burrx_sym.data.reading.workbook.xlsx import open_xlsx
from burrx_sym.errors import InvalidInput

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_OFFICE))


@contextmanager
def open_workbook(content: bytes, sheet: str | int | None) -> Iterator[Grid]:
    """The grid of the sheet that was chosen, or of the only one that holds numbers."""
    try:
        with _open(content) as sheets:
            title = _only(sheets) if sheet is None else _find(list(sheets), sheet)
            notes = [f"sheet {title!r} of {len(sheets)}"] if len(sheets) > 1 else []
            yield Grid(unmerged(sheets[title], notes), notes)
    except (InvalidInput, ImportError, MemoryError):
        raise
    except Exception as error:  # A damaged file fails in zipfile, zlib, XML or a reader.
        raise InvalidInput(NOT_A_TABLE) from error


def _open(content: bytes) -> AbstractContextManager[dict[str, Sheet]]:
    if content.startswith(_OLD_OFFICE):
        return open_xls(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    size = sum(member.file_size for member in archive.infolist())
    limits.check_size(size, limits.UNPACKED_BYTES, "the unpacked workbook")
    return open_ods(archive) if "content.xml" in archive.namelist() else open_xlsx(content)


def _only(sheets: dict[str, Sheet]) -> str:
    def holds_numbers(title: str) -> bool:
        return any(is_number(cell) for _, row in unmerged(sheets[title], []) for cell in row)

    filled = list(filter(holds_numbers, sheets) if len(sheets) > 1 else sheets)
    if len(filled) > 1:
        raise InvalidInput(
            f"several sheets hold numbers: {listed(map(repr, filled))}; set {option('sheet')}"
        )
    return filled[0] if filled else max(sheets, key=lambda x: sum(1 for _ in sheets[x]()))


def _find(titles: list[str], sheet: str | int) -> str:
    by_number = {str(number): title for number, title in enumerate(titles, 1)}
    choices = by_number | {title.strip().casefold(): title for title in titles}
    if (key := str(sheet).strip().casefold()) not in choices:
        raise InvalidInput(
            f"there is no sheet {sheet!r}; set {option('sheet')} to one of "
            f"{listed(map(repr, titles))}, or to its number counted from 1"
        )
    return choices[key]
