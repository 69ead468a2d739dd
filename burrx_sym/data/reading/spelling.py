"""How a cell may spell a number, a unit or a missing value."""

import re
import unicodedata

from burrx_sym.data.reading.table import Cell

SPACERS = " '’\u00a0\u2009\u202f"
MISSING = frozenset(
    {"", "na", "n/a", "nan", "<na>", "null", "none", "-", "–", "—", "*", ".", "#n/a"}
)
TIME_UNITS = (
    "h hr hrs hour hours s sec secs seconds ms min mins minutes d day days week weeks month months "
    "y yr yrs year years cycle cycles km kilometers kilometres mi miles rev revs revolutions"
)
UNIT = "|".join([*TIME_UNITS.split(), "[°º] ?[CF]", "k?V", "[kMG]Pa"])
_FULL_WIDTH = re.compile("[０-９Ａ-Ｚａ-ｚ．＋－]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")


def plain(text: str) -> str:
    """Text without invisible marks, and with full-width digits and letters as ordinary ones."""
    if text.isascii():
        return text
    return _FULL_WIDTH.sub(lambda m: unicodedata.normalize("NFKC", m[0]), _INVISIBLE.sub("", text))


def number_pattern(decimal: str) -> str:
    """A number with this decimal mark, and perhaps another mark between its thousands."""
    point, group = re.escape(decimal), f"[{',' if decimal == '.' else '.'}{SPACERS}]"
    whole = f"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{group}[0-9]{{3}})+)"
    return f"[-+−]?(?:{whole}(?:{point}[0-9]*)?|{point}[0-9]+)(?:[eE][-+−]?[0-9]+)?"


_NUMBER = re.compile(
    rf"(?:> ?)?(?:{number_pattern('.')}|{number_pattern(',')})(?:\s?(?:{UNIT}))? ?\+?"
)
_NUMERAL = re.compile(r"\W{0,2}\d|\w?\d*\.\d")
_STAND_IN = re.compile(
    r"[-+]?(?:inf|infinity|∞)|#[\w/]+[!?]|#+#|=.+|\?+|unknown|missing"
    r"|(?:about|approx|around|ca?|circa|over|under|at least|up to)\.? [\d.,]+",
    re.I,
)
_WORD = re.compile(r"[^\W\d]{3}")


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_NUMBER.fullmatch(cell))


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in MISSING


def is_value(cell: Cell) -> bool:
    """A number, or what was meant for one, such as `1O5` or a date: never a name or a title."""
    if not isinstance(cell, str) or is_number(cell) or _STAND_IN.fullmatch(cell):
        return True
    return bool(_NUMERAL.match(cell)) and not _WORD.search(cell)
