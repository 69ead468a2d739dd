"""Text to rows of cells: finding the delimiter, and splitting at it."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from burrx_sym.data.reading.column_names import role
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


def split_text(text: str, delimiter: str | None, decimal: str | None) -> Grid:
    grid = Grid()
    # A list copied from code, or printed by R.
    if bracketed := _BRACKETED.fullmatch(text):
        text = bracketed[1] + bracketed[2]
    elif text.lstrip().startswith("[1] "):
        text = _R_POSITION.sub("", text)
    lines = text.split("\n")
    if declared := _DECLARED.fullmatch(lines[0]):
        delimiter, lines[0] = delimiter or declared[1], ""
    if any(mark in text for mark in ("#", "//", "```", "---")):
        for index, line in enumerate(lines):
            if comment := _COMMENT.match(line):
                grid.comments[index + 1], lines[index] = line[comment.end() :], ""
    sample = list(islice(filter(str.strip, lines), 200))
    grid.delimiter = _checked(delimiter) if delimiter is not None else _detect(sample, decimal)
    if grid.delimiter == " ":
        for number, line in enumerate(lines, 1):
            # pandas and spreadsheets write "" for a missing value in a single column.
            missing = line == '""' and any(map(is_number, lines[max(number - 2, 0) : number + 1]))
            grid.add(number, ("NA",) if missing else split_line(line, " "))
        _rejoin_names(grid, lines)
    else:
        for number, row in _records(lines, grid.delimiter):
            grid.add(number, row)
    return grid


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


def _records(lines: list[str], delimiter: str) -> Iterator[tuple[int, Row]]:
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
        if row and all(is_number(cell) for cell in row[:2]):
            return
        line = lines[grid.numbers[index] - 1].strip()
        width = len(grid.rows[min(index + 1, len(grid.rows) - 1)])
        if '"' in line or (any(map(is_number, row)) and len(row) == len(grid.rows[-1])):
            continue
        with_units = tuple(re.split(r"\s+(?![\s(\[])", line))
        ways = (with_units, tuple(re.split(r"\s{2,}|\t", line)))
        fitting = (way for way in ways if width in (len(way), len(way) + 1) and _named(way))
        exact = (way for way in ways if len(way) == width and _named(way))
        roles = sum(role(cell) is not None for cell in with_units)
        whole = width == 1 or not roles or role(line) == "time" or (roles == 1 and len(row) > 2)
        grid.rows[index] = next(exact, None) or ((line,) if whole else next(fitting, row))


def _named(cells: tuple[str, ...]) -> bool:
    return any(role(cell) for cell in cells)
