"""Text whose columns are lined up by spaces, so that a cell may be blank or hold several words."""

import re

from burrx_sym.data.reading.column_names import is_known
from burrx_sym.data.reading.spelling import is_number, is_value
from burrx_sym.data.reading.table import Row

Span = tuple[int, int]

_WORD = re.compile(r"\S+")


def find_columns(lines: list[str]) -> tuple[int, list[Span]] | None:
    """The index of the header and the span of each column, if the words alone do not tell them."""
    lines = [line.expandtabs() for line in lines]
    filled = [index for index, line in enumerate(lines) if line.strip()]
    heads = [i for i in filled[:20] if not any(map(is_value, lines[i].split()))]
    for head in heads:
        table = [lines[index] for index in filled if index >= head]
        if len({len(line.split()) for line in table}) == 1 or max(map(len, table)) > 1000:
            return None
        spans = _spans(table)
        rows = [cut(line, spans) or () for line in table]
        apart = len(spans) > 1 and any("  " in line.strip() for line in table)
        if apart and all(rows) and any(is_known(str(name)) for name in rows[0]):
            return head, spans
    return None


def cut(line: str, spans: list[Span]) -> Row | None:
    """The cells of a line, unless a word lies under no one name or two numbers lie under one."""
    cells: list[list[str]] = [[] for _ in spans]
    for word in _WORD.finditer(line.expandtabs()):
        under = [
            i for i, (start, end) in enumerate(spans) if start < word.end() and word.start() < end
        ]
        if len(under) != 1:
            return None
        cells[under[0]].append(word[0].strip('"'))
    if any(len(words) > 1 and all(map(is_number, words)) for words in cells):
        return None
    return tuple(" ".join(words) for words in cells)


def _spans(table: list[str]) -> list[Span]:
    """Stretches between the margins that run down all lines, each with a name and some data."""
    width = max(map(len, table))
    places = zip(*(line.ljust(width) for line in table), strict=True)
    ink = "".join("x" if "".join(place).strip() else " " for place in places)
    spans: list[Span] = []
    was_whole = True
    for start, end in (stretch.span() for stretch in _WORD.finditer(ink)):
        named = bool(table[0][start:end].strip())
        whole = named and any(line[start:end].strip() for line in table[1:])
        same_name = bool(spans) and start == spans[-1][1] + 1 and not (whole and was_whole)
        if spans and (same_name or not named):
            spans[-1], was_whole = (spans[-1][0], end), whole or was_whole
        else:
            spans.append((start, end))
            was_whole = whole
    return spans
