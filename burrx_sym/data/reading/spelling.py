"""How a cell may spell a number, a unit or a missing value."""

import re
import unicodedata
from math import nan

from burrx_sym.data.reading.cells import Cell

SPACERS = " '’\u00a0\u2009\u202f"
MISSING = frozenset(
    {"", "na", "n/a", "nan", "<na>", "null", "none", "-", "–", "—", "*", ".", "nat"}
)
ABSENT = re.compile(f"^(?:{'|'.join(map(re.escape, sorted(MISSING - {''})))})$", re.I | re.M)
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
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAME = rf"(?:{'|'.join(MONTHS)})[a-z]{{0,6}}"
_THEN = r"(?:st|nd|rd|th)?[-/., ]+"
_CLOCK = r"(?:[T, ]+(\d\d?:\d\d.*))?"
#: The three parts of a date, and its time of day.
DATE = re.compile(
    rf"(\d{{4}}|\d\d?|{_NAME}){_THEN}(\d\d?|{_NAME}){_THEN}(\d{{4}}|\d\d?){_CLOCK}", re.I
)
# A first letter may be a mistyped digit, unless more letters follow, as in T4.2da.
_NUMERAL = re.compile(r"\W{0,2}\d|\w?\d*\.\d[\d\W]*$")
_STAND_IN = re.compile(
    r"[-+]?(?:inf|infinity|∞)|#[\w/]+[!?]|#n/a|#+#|=.+|\?+|unknown|missing"
    r"|(?:about|approx|around|ca?|circa|over|under|at least|up to)\.? [\d.,]+",
    re.I,
)
_WORD = re.compile(r"[^\W\d]{3}")


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_NUMBER.fullmatch(cell))


def size(cell: Cell) -> float:
    """A number's value near enough to judge a column by, before the decimal mark is settled."""
    if not isinstance(cell, str):
        return cell
    digits = re.sub(r"[.,](?=\d{3}[.,])|[^-\d.,eE]", "", cell.replace("−", "-")).rstrip("eE")
    try:
        return float(digits.replace(",", ".")) if is_number(cell) else nan
    except ValueError:
        return nan


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in MISSING


def is_value(cell: Cell) -> bool:
    """A number, or what was meant for one, such as `1O5` or a date: never a name or a title."""
    if (
        not isinstance(cell, str)
        or is_number(cell)
        or _STAND_IN.fullmatch(cell)
        or DATE.fullmatch(cell)
    ):
        return True
    return bool(_NUMERAL.match(cell)) and not _WORD.search(cell)
