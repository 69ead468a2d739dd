"""The sheets of an OpenDocument workbook, as LibreOffice saves it."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from burrx_sym.data.reading.cells import Cell
from burrx_sym.data.reading.dataframes import to_cell
from burrx_sym.data.reading.workbook.sheets import Merge, Sheet, check_cells

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)


@contextmanager
def open_ods(archive: ZipFile) -> Iterator[dict[str, Sheet]]:
    titles = dict.fromkeys(title for title, _ in _row_elements(archive))
    yield {title: partial(_rows, archive, title) for title in titles}


def _row_elements(archive: ZipFile) -> Iterator[tuple[str, Element]]:
    title = ""
    with archive.open("content.xml") as source:
        for event, element in iterparse(source, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                title = element.get(f"{_TABLE}name", "")
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                yield title, element
                element.clear()


def _rows(archive: ZipFile, title: str) -> Iterator[tuple[int, list[Cell], list[Merge]]]:
    number = 1
    for row in (row for sheet, row in _row_elements(archive) if sheet == title):
        cells: list[Cell] = []
        merges, place = [], 0
        for element in row:
            repeats = _number(element, "columns-repeated")
            if (cell := _cell(element)) != "":
                width, height = (_number(element, f"{x}-spanned") for x in ("columns", "rows"))
                check_cells(place + repeats + width)
                cells += [""] * (place - len(cells)) + [cell] * repeats
                if width * height > 1:
                    merges.append(Merge(range(place, place + width), number + height - 1))
            place += repeats
        repeats = _number(row, "rows-repeated")
        if cells:
            check_cells(repeats * len(cells))
            yield from ((number + step, list(cells), merges) for step in range(repeats))
        number += repeats


def _number(element: Element, name: str) -> int:
    return int(element.get(f"{_TABLE}number-{name}", 1))


def _cell(element: Element) -> Cell:
    if element.tag != f"{_TABLE}table-cell":
        return ""
    text = " ".join("".join(line.itertext()) for line in element.findall(f"{_TEXT}p"))
    kind, formula = element.get(f"{_OFFICE}value-type"), element.get(f"{_TABLE}formula")
    if formula and text.startswith(("#", "Err:")):  # An error may be saved with the value 0.
        return to_cell(text)
    if formula and kind is None and element.find(f"{_TEXT}p") is None:
        return to_cell(f"={formula.partition('=')[2]}")
    if kind in ("float", "percentage", "currency"):
        return to_cell(float(element.attrib[f"{_OFFICE}value"]))
    return to_cell(element.get(f"{_OFFICE}{kind}-value", text) if kind != "time" else text)
