"""Text to rows of cells: finding the delimiter, and splitting at it."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

from burrx_sym.data.reading.aligned import Span, cut, find_columns
from burrx_sym.data.reading.cells import SAMPLE
from burrx_sym.data.reading.column_names import is_known, role
from burrx_sym.data.reading.spelling import is_number
from burrx_sym.data.reading.table import Grid, Row, option
from burrx_sym.errors import InvalidInput

_COMMENT = re.compile(r"\s*(?:#{1,2}(?:\s|$)|//|```|[|+:\s]*---[-|+:\s]*$)")
_BRACKETED = re.compile(r"(\s*)(?:\w+ *(?:=|<-) *)?(?:c?\(|\[|\{)([-+\d\s.,;eE]+)[)\]}];?\s*")
_R_POSITION = re.compile(r"^ *\[\d+\] ", re.M)
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.I)
_TOKEN = re.compile(r'"([^"]*)"|([^ \t]+)')
_QUOTED = re.compile(r'"[^"]*"')
_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def split_text(
    pieces: Iterator[str], notes: list[str], delimiter: str | None, decimal: str | None
) -> Grid:
    text = next(pieces, "")
    # A list copied from code, or printed by R.
    if bracketed := _BRACKETED.fullmatch(text):
        text = bracketed[1] + bracketed[2]
    pieces = chain([text], pieces)
    if text.lstrip().startswith("[1] "):
        pieces = (_R_POSITION.sub("", piece) for piece in pieces)
    comments: dict[int, str] = {}
    blocks = _lines(pieces, comments)
    top = next(blocks)
    if declared := _DECLARED.fullmatch(top[0]):
        delimiter, top[0] = delimiter or declared[1], ""
    sample = list(islice(filter(str.strip, top), 200))
    delimiter = _checked(delimiter) if delimiter is not None else _detect(sample, decimal)
    lines = chain(top, chain.from_iterable(blocks))
    if delimiter != " ":
        return Grid(_records(lines, delimiter), notes, comments, delimiter)
    if aligned := find_columns(top[:SAMPLE]):
        notes.append("cells are told apart by their place under the names")
        return Grid(_aligned(lines, *aligned), notes, comments, " ")
    grid = Grid(_spaced(lines), notes, comments, " ")
    _rejoin_names(grid, top)
    return grid


def _lines(pieces: Iterable[str], comments: dict[int, str]) -> Iterator[list[str]]:
    """The lines of each piece. A comment leaves a blank line, and goes to `comments`."""
    first = 1
    for text in pieces:
        lines = text.removesuffix("\n").split("\n")
        if any(mark in text for mark in ("#", "//", "```", "---")):
            for index, line in enumerate(lines):
                if comment := _COMMENT.match(line):
                    comments[first + index], lines[index] = line[comment.end() :], ""
        first += len(lines)
        yield lines


def _spaced(lines: Iterable[str]) -> Iterator[tuple[int, Row]]:
    before = ""
    for number, (line, after) in enumerate(pairwise(chain(lines, [""])), 1):
        # pandas and spreadsheets write "" for a missing value in a single column.
        missing = line == '""' and (is_number(before) or is_number(after))
        yield number, ("NA",) if missing else split_line(line, " ")
        before = line


def _aligned(lines: Iterable[str], head: int, spans: list[Span]) -> Iterator[tuple[int, Row]]:
    for index, line in enumerate(lines):
        row = (line.strip(),) if index < head else cut(line, spans) or split_line(line, " ")
        yield index + 1, row


def split_line(line: str, delimiter: str) -> Row:
    if delimiter != " ":
        return tuple(cell.strip().strip('"') for cell in line.split(delimiter))
    if line.isascii() and '"' not in line and "," not in line:
        return tuple(line.split())
    tokens = (quoted or bare.rstrip(",") for quoted, bare in _TOKEN.findall(line))
    return tuple(token.strip() for token in tokens)


def _checked(delimiter: str) -> str:
    mark = _NAMES.get(str(delimiter).lower(), str(delimiter))
    if len(mark) != 1 or mark in '"\r\n' or mark.isalnum():
        raise InvalidInput(
            f"{option('delimiter')} must be one mark, 'tab' or 'space'; got {delimiter!r}"
        )
    return mark


def _detect(sample: list[str], decimal: str | None) -> str:
    """Of the marks that most rows have, the one that leaves most of the text as numbers."""
    lines = [_QUOTED.sub("q", line) for line in sample]
    lines = [line for line in lines if re.search(r"\d|q", line)]
    common = [mark for mark in "\t;|," if 2 * sum(mark in line for line in lines) >= len(lines)]

    def numeric_text(mark: str) -> int:
        cells = (cell for line in lines for cell in split_line(line, mark))
        return sum(len(str(cell)) for cell in cells if is_number(cell))

    best = max(common, key=numeric_text, default=" ")
    if best == "\t" and any(re.search(r"\d\.\d+ +\d", line) for line in lines[1:]):
        # Tabs mixed with spaces, as in a list pasted from a page.
        return " " if all(map(is_number, split_line(lines[-1], " "))) else best
    return " " if best == "," and _commas_are_in_numbers(sample, decimal) else best


def _commas_are_in_numbers(sample: list[str], decimal: str | None) -> bool:
    """Whether lines such as `1,5` or `1,5 2,25` hold decimal commas or thousands, not cells."""
    rows = [split_line(line, " ") for line in sample]
    start = next((i for i, row in enumerate(rows) if row and is_number(row[0])), len(rows))
    heading = sample[start - 1] if start else ""
    marked = [str(cell) for row in rows[start:] for cell in row if "," in str(cell)]
    if not marked or not all(map(is_number, marked)) or '"' in sample[-1]:
        return False
    if "," in heading and any(role(str(name)) for name in split_line(heading, ",")):
        return False
    if decimal == "," or any(len(row) > 1 for row in rows[start:]):
        return True
    return role(heading) == "time" and not all(cell[-2:] in (",0", ",1") for cell in marked)


def _records(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, Row]]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    number = 1
    unclosed = "row {}: a quotation mark is not closed; close or remove it"
    try:
        for cells in reader:
            if reader.line_num > number:
                # A remark may run over lines, but must not swallow rows of data.
                quoted = (line for cell in cells if "\n" in cell for line in cell.split("\n"))
                inside = (split_line(line, delimiter) for line in quoted if delimiter in line)
                if any(is_number(cell) for row in inside for cell in row):
                    raise InvalidInput(unclosed.format(number))
                cells = [cell.replace("\n", " ") for cell in cells]
            yield number, tuple(map(str.strip, cells))
            number = reader.line_num + 1
    except csv.Error:
        raise InvalidInput(unclosed.format(number)) from None


def _rejoin_names(grid: Grid, lines: list[str]) -> None:
    """Where spaces separate cells, keep the words of a name or of a title together."""
    for index, row in enumerate(grid.rows[:100]):
        if all(map(is_number, row[:2])) or grid.numbers[index] > len(lines):
            return
        line = lines[grid.numbers[index] - 1].strip()
        width = len(grid.rows[min(index + 1, len(grid.rows) - 1)])
        if '"' in line or (any(map(is_number, row)) and len(row) == len(grid.rows[-1])):
            continue
        with_units = tuple(re.split(r"\s+(?![\s(\[])", line))
        ways = (with_units, tuple(re.split(r"\s{2,}|\t", line)))
        fitting = (way for way in ways if width in (len(way), len(way) + 1) and _named(way))
        exact = (way for way in ways if len(way) == width and _named(way))
        roles = sum(map(is_known, with_units))
        whole = width == 1 or not roles or role(line) == "time" or (roles == 1 and len(row) > 2)
        grid.rows[index] = next(exact, None) or ((line,) if whole else next(fitting, row))


def _named(cells: tuple[str, ...]) -> bool:
    return any(map(is_known, cells))
