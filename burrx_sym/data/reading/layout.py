"""Rows of cells to named columns: where the title ends, and which row is the header."""

import re
from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import chain, islice, pairwise, zip_longest

from burrx_sym.data.reading.cells import Cells
from burrx_sym.data.reading.column_names import is_known, role
from burrx_sym.data.reading.delimited import split_line
from burrx_sym.data.reading.spelling import UNIT, is_missing, is_number, is_value
from burrx_sym.data.reading.status import WORDS
from burrx_sym.data.reading.table import Column, Grid, Row, Table, option, skipped, spelled
from burrx_sym.errors import InvalidInput

_TOP = 100  # The header is looked for in this many rows.
_BATCH = 500  # Rows that are held for longer make the garbage collector work much harder.
_ENDS_IN_DATA = re.compile(r"\s[\d.]+\+?[\s,;]+(?:[\d.]+\+?|F|S)[,;]?$")
_UNIT = re.compile(rf"[(\[][^\d]*[)\]]|[%$€£]|{UNIT}")


def lay_out(grid: Grid, header: int | None) -> Table:
    if not grid.rows:
        raise InvalidInput("it is empty")
    if header is None:
        head, start = _find_header(grid)
    else:
        grid.load(header)
        start = bisect_right(grid.numbers, header)
        head = start - 1 if header and header not in grid.comments else None
        if header and header not in grid.comments and header not in grid.numbers:
            raise InvalidInput(f"{option('header')} is row {header:d}, which is blank or missing")
    titles = range(start if head is None else head)
    notes = skipped("title line", [grid.numbers[index] for index in titles])
    remarks = [" ".join(map(spelled, grid.rows[index])) for index in titles]
    if head is not None and start < len(grid.rows) and _holds_units(grid.rows[start]):
        notes += skipped("line of units", [grid.numbers[start]])
        start += 1
    rows, numbers = grid.rows[start:], grid.numbers[start:]
    if not rows:
        raise InvalidInput("it holds no row of numbers")
    commented_header = None
    names = () if head is None else grid.rows[head]
    if head is None and header != 0:
        # NumPy and gnuplot write the header as a comment.
        number = header or numbers[0] - 1
        commented = split_line(grid.comments.get(number, ""), grid.delimiter or " ")
        if header or (_known(commented) and len(commented) == len(rows[0])):
            names, commented_header = commented, number
    if names and grid.delimiter != "," and _has_row_names(names, rows):
        names = ("", *names)
    numbered_rows = chain(zip(numbers, rows, strict=True), grid.rest)
    columns, numbered = _columns(names, numbered_rows, grid.delimiter)
    comments = {n: text for n, text in grid.comments.items() if n != commented_header}
    gaps = _gaps([] if head is None else grid.numbers[head:start], numbered, grid.comments)
    notes += skipped("comment line", list(comments)) + skipped("blank row", gaps)
    remarks += comments.values()
    return Table(columns, grid.notes + notes, "\n".join(remarks), grid.delimiter)


def _gaps(above: list[int], rows: Sequence[int], comments: dict[int, str]) -> Sequence[int]:
    """The numbers of the blank rows among the lines of the header, `above`, and the data."""
    pairs = pairwise(chain(above, rows[:1] if isinstance(rows, range) else rows))
    return array(
        "I", (n for a, b in pairs if b > a + 1 for n in range(a + 1, b) if n not in comments)
    )


def _filled(row: Row) -> int:
    return len(row) - row.count("")


def _known(row: Row) -> int:
    names = map(spelled, row)
    return sum(is_known(name) and role(name) not in ("time?", "index") for name in names)


def _is_data(row: Row) -> bool:
    """Whether a row has nothing in it that could be a name."""
    if all(is_missing(cell) or is_value(cell) for cell in row):
        return True
    plain = all(is_missing(c) or is_value(c) or spelled(c).lower() in WORDS for c in row)
    return plain and (any(map(is_value, row)) or not _known(row))


def _holds_units(row: Row) -> bool:
    cells = [spelled(cell) for cell in row if cell not in ("", "-")]
    return len(cells) + (len(row) > 1) > 0 and all(_UNIT.fullmatch(cell) for cell in cells)


def _find_header(grid: Grid) -> tuple[int | None, int]:
    """The index of the header, if there is one, and that of the first row of data."""
    top = grid.rows[:_TOP]
    end = next((index for index, row in enumerate(top) if _is_data(row)), len(top))
    first = next((index for index in range(end) if any(map(is_value, top[index]))), end)
    width = max(map(_filled, top[end : end + 1] or top[-1:]))

    def rank(index: int) -> tuple[bool, int, bool, int]:
        row = top[index]
        return _filled(row) >= min(width, 2), _known(row), not _holds_units(row), index

    # Below a row with a number in it, such as "Units tested, 38", only known names make a header.
    named = [i for i in range(first, end) if _known(top[i]) and not any(map(is_value, top[i]))]
    if not (candidates := [*range(first), *named]):
        return None, 0
    head = max(candidates, key=rank)
    if not rank(head)[0] and not _has_row_names(top[head], grid.rows[head + 1 :]):
        _refuse_data_in_titles(grid, first)
        return None, first
    below = [list(map(is_number, row)) for row in top[head + 1 : head + 2]]
    for index in range(first, head):
        if list(map(is_number, top[index])) in below:
            raise InvalidInput(
                f"row {grid.numbers[index]} looks like data, but lies above the names in row "
                f"{grid.numbers[head]}; to skip it, set {option('header')} to {grid.numbers[head]}"
            )
    return head, head + 1


def _refuse_data_in_titles(grid: Grid, titles: int) -> None:
    for number, row in zip(grid.numbers[:titles], grid.rows, strict=False):
        if _ENDS_IN_DATA.search(" ".join(map(spelled, row)).strip()):
            raise InvalidInput(
                f"row {number} could be a title or data; leave only its data, "
                "or if it is a title, begin it with '# '"
            )


def _has_row_names(names: Row, rows: Sequence[Row]) -> bool:
    """R's write.table and a printed DataFrame give no name to their column of row numbers."""
    if len(rows) < 2 or "" in names or rows[0][0] not in ("0", "1"):
        return False
    if len(names) == 1 and " " in spelled(names[0]):
        return False
    numbered = enumerate(rows, int(rows[0][0]))
    return all(len(row) == len(names) + 1 and row[0] == str(n) and row[-1] for n, row in numbered)


def _under_names(names: Row, rows: Sequence[Row], numbers: Sequence[int]) -> Iterator[Row]:
    """Rows in which runs of tabs only line the cells up, each cell moved to under its name."""
    named = [index for index, name in enumerate(names) if name != ""]
    for number, row in zip(numbers, rows, strict=True):
        filled = [index for index, cell in enumerate(row) if cell != "" and index >= named[0]]
        if set(filled) <= set(named) or set(filled) >= set(named):
            yield row
        elif len(filled) == len(named):
            moved = dict(zip(named, filled, strict=True))
            kept = (row[moved[i]] if i in moved else "" for i in range(named[0], len(names)))
            yield (*row[: named[0]], *kept)
        else:
            raise InvalidInput(
                f"row {number} has a cell under no name, and a name with no cell; "
                "put one tab between cells, and name each column"
            )


def _check_widths(names: Row, rows: Sequence[Row], numbers: Sequence[int], delimiter: str) -> None:
    """Refuse a row whose cells may have slipped from under their names."""
    width = max(position for position, name in enumerate(names, 1) if name != "" or position == 1)
    usual = max(len(names), min(map(len, rows)))
    for number, row in zip(numbers, rows, strict=True):
        if len(row) == width:
            continue
        slipped = delimiter == " " or any(row[width:])
        if slipped or (len(row) > usual and _splits_a_number(row)):
            advice = (
                "put quotes round a cell with a comma in it, such as 1,234"
                if delimiter == ","
                else "write NA in a blank cell, and put quotes round a cell with a space in it"
            )
            raise InvalidInput(
                f"row {number} has {len(row)} cells for {width} names; {advice}, "
                f"or set {option('delimiter')} or {option('header')}"
            )


def _splits_a_number(row: Row) -> bool:
    return bool(re.search(r"(?:^|,)\d{1,3},\d{3}[,.]", ",".join(map(spelled, row))))


def _columns(
    names: Row, source: Iterator[tuple[int, Row]], delimiter: str | None
) -> tuple[list[Column], Sequence[int]]:
    """The columns that have a name or a cell, and the numbers of their rows."""
    stores: list[Cells] = []
    numbered, size = array("I"), 0
    while batch := list(islice(source, _BATCH)):
        numbers, rows = zip(*batch, strict=True)
        longest = max(map(len, rows))
        if names and delimiter in (",", " "):
            _check_widths(names, rows, numbers, delimiter)
        elif delimiter == "\t" and any(names) and ("" in names or longest > len(names)):
            rows = tuple(_under_names(names, rows, numbers))
        width = max(len(names), len(stores), longest)
        size += sum(map(len, rows))
        if width * (len(numbered) + len(rows)) > 1000 + 50 * size:
            number = numbers[max(range(len(rows)), key=lambda index: len(rows[index]))]
            raise InvalidInput(f"row {number} or the header is far longer than the other rows")
        stores += [Cells("" for _ in numbered) for _ in range(width - len(stores))]
        for store, cells in zip_longest(stores, zip_longest(*rows, fillvalue="")):
            store.extend(cells or [""] * len(rows))
        numbered.extend(numbers)
    unbroken = range(numbered[0], numbered[-1] + 1)
    shared: Sequence[int] = unbroken if len(unbroken) == len(numbered) else numbered
    columns = [
        Column(spelled(names[index]) if index < len(names) else "", index + 1, cells, shared)
        for index, cells in enumerate(stores)
    ]
    return [column for column in columns if column.name or column.cells.filled], shared
