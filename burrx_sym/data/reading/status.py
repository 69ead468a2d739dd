"""A column of status codes to outcomes: which units failed, and which survived."""

import re
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from burrx_sym.data.reading import column_names
from burrx_sym.data.reading.column_names import vocabulary
from burrx_sym.data.reading.spelling import is_missing
from burrx_sym.data.reading.table import Cell, Column, listed, option, shown, spelled
from burrx_sym.errors import InvalidInput


class Outcome(IntEnum):
    FAILURE = 0
    SURVIVOR = 1
    LEFT = 2
    INTERVAL = 3


Outcomes = NDArray[np.int8]

_SURVIVOR_WORDS = vocabulary(
    "s c r right susp suspend cens censor running working operating ok pass passed survive "
    "rightcensored notfailed nofailure stillrunning stillworking inservice +"
)
WORDS = {
    **dict.fromkeys(column_names.FAILED, Outcome.FAILURE),
    **dict.fromkeys(
        vocabulary("f exact observed uncensored notcensored ausfall ausgefallen"), Outcome.FAILURE
    ),
    **dict.fromkeys(column_names.SURVIVED | _SURVIVOR_WORDS, Outcome.SURVIVOR),
    **dict.fromkeys(("l", "left", "leftcensored"), Outcome.LEFT),
    **dict.fromkeys(("i", "interval", "intervalcensored"), Outcome.INTERVAL),
}
TRUTHS = {
    **dict.fromkeys(vocabulary("1 true t yes y wahr ja vrai oui verdadero si sí"), True),
    **dict.fromkeys(vocabulary("0 false f no n falsch nein faux non falso"), False),
}
_MEANINGS = ("a failure", "a survivor", "a failure before the time", "a failure in the interval")
_LEGENDS = (
    re.compile(r"(?<![\w.])(?P<code>[01]) *(?:[=:-]|if|for|means|is) *(?P<word>[a-z][a-z -]*)"),
    re.compile(r"(?P<word>[a-z][a-z -]*?) *[=:] *(?P<code>[01])(?![\w.])"),
)


def code(cell: Cell) -> str:
    """A status value without letter case or spacing, so that `1.0` is `1` and `Failed` `failed`."""
    text = spelled(cell).casefold().removesuffix(".")
    whole = re.fullmatch(r"([-+]?\d+)[.,]0+(?:e[-+]0+)?", text)
    return whole[1] if whole else re.sub(r"(?<=[^\W\d])[\s_-]+", "", text)


def read_status(
    column: Column, failure: Any, remarks: str, survivors: bool = False
) -> tuple[Outcomes, str]:
    """The outcome of each row, and an account of what each value was taken to mean.

    In a file of `survivors`, the value `failure` need not occur.
    """
    codes = {cell: code(cell) for cell in dict.fromkeys(column.cells)}
    spellings = {value: cell for cell, value in reversed(codes.items())}
    spellings = {value: spellings[value] for value in codes.values()}
    if failure is None:
        meanings = _usual(column, spellings, remarks)
    else:
        meanings = _chosen(column, spellings, code(str(failure).strip()), survivors)
    for cell, value in codes.items():
        if value not in meanings:
            raise column.error(column.cells.index(cell), _complaint(cell, spellings, failure))
    by_cell = {cell: int(meanings[value]) for cell, value in codes.items()}
    told = sorted((meanings[value], spelled(cell)) for value, cell in spellings.items())
    account = ", ".join(f"{cell} is {_MEANINGS[outcome]}" for outcome, cell in told)
    return np.array([by_cell[cell] for cell in column.cells], dtype=np.int8), account


def _usual(column: Column, values: dict[str, Cell], remarks: str) -> dict[str, Outcome]:
    truths = values.keys() & TRUTHS.keys()
    # F is "failed", unless T beside it makes it "false".
    if truths <= {"f"}:
        return WORDS
    if "f" in truths and "t" not in truths:
        truths.remove("f")
    meaning = _meaning_of_true(column.name, remarks)
    if meaning is None:
        raise InvalidInput(
            f"{column} holds {listed(map(shown, values.values()), 6)}, and it is not clear which "
            f"means a failure; set {option('failure')} to the value that does"
        )
    return WORDS | {value: Outcome(meaning if TRUTHS[value] else 1 - meaning) for value in truths}


def _meaning_of_true(name: str, remarks: str) -> Outcome | None:
    """What 1, True or Yes means, if the name and any key such as "1 = censored" agree on it."""
    meanings = set(_keys(f"{name}\n{remarks}"))
    found = column_names.words(name)
    if not name:
        if meanings or not re.search("cens|susp", remarks, re.I):
            meanings.add(Outcome.FAILURE)
    elif column_names.role(name) == "status" and not found & column_names.TWO_WAY:
        survived = bool(found & column_names.SURVIVED)
        failed = bool(found & (column_names.FAILED | column_names.STATUS))
        # Textbooks call δ = 1 for a failure the "censoring indicator"; programs reverse it.
        textbook = "censoring" in found and len(found) > 1
        aside = set(re.findall("[a-z]+", name.lower())) - found
        if survived != failed and not textbook and (meanings or not aside & column_names.SURVIVED):
            meanings.add(Outcome(survived != ("not" in found)))
    return meanings.pop() if len(meanings) == 1 else None


def _keys(text: str) -> list[Outcome]:
    """What each key in the text, such as "0 = failed", implies that 1 means."""
    for legend in _LEGENDS:
        implied = []
        for match in legend.finditer(text[:5000].lower()):
            word = WORDS.get(code(match["word"].strip()), WORDS.get(match["word"].split()[0]))
            if word in (Outcome.FAILURE, Outcome.SURVIVOR):
                implied.append(Outcome(word if match["code"] == "1" else 1 - word))
        if implied:
            return implied
    return []


def _chosen(
    column: Column, values: dict[str, Cell], failure: str, survivors: bool
) -> dict[str, Outcome]:
    """`failure` is a failure, known words keep their sense, and one other value is a survivor."""
    if failure not in values and failure in TRUTHS:
        failure = next((v for v in values if TRUTHS.get(v) is TRUTHS[failure]), failure)
    if failure not in values and not survivors:
        raise InvalidInput(
            f"{option('failure')} is {failure!r}, but {column} holds only "
            f"{listed(map(shown, values.values()), 6)}"
        )
    words = {} if len(values) == 2 else WORDS
    others = [v for v, cell in values.items() if v not in words and not is_missing(cell)]
    others = [value for value in others if value != failure][:10]
    if len(values) == 2 and WORDS.get(failure) == Outcome.FAILURE and set(others) <= WORDS.keys():
        return WORDS
    commonest = sorted(others, key=lambda value: -column.cells.count(values[value]))[:1]
    return words | dict.fromkeys(commonest, Outcome.SURVIVOR) | {failure: Outcome.FAILURE}


def _complaint(cell: Cell, values: dict[str, Cell], failure: Any) -> str:
    if cell == "" or (is_missing(cell) and len(values) > 2):
        return f"gives no status; say whether the unit failed, or set {option('status')} otherwise"
    held = f"the column holds {listed(map(shown, values.values()), 6)}"
    if failure is not None:
        return f"is a third status ({held}); use one value for failures and one for survivors"
    numeric = len(values) > 2 and all(value.isdigit() for value in values)
    counts = f", or {option('count')} if the column counts failed units" if numeric else ""
    return (
        f"is not a known status ({held}); correct it, "
        f"or set {option('failure')} to the value that means a failure{counts}"
    )
