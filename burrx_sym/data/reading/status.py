"""A column of status codes to outcomes: which units failed, and which survived."""

import re
from collections import Counter
from collections.abc import Mapping
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from burrx_sym.data.reading import column_names
from burrx_sym.data.reading.cells import Cell
from burrx_sym.data.reading.column_names import vocabulary
from burrx_sym.data.reading.spelling import DATE, is_missing
from burrx_sym.data.reading.table import Column, listed, option, shown, spelled
from burrx_sym.errors import InvalidInput


class Outcome(IntEnum):
    FAILURE = 0
    SURVIVOR = 1
    LEFT = 2
    INTERVAL = 3


Outcomes = NDArray[np.int8]

_SURVIVOR_WORDS = vocabulary(
    "s c r right susp suspend cens censor running working operating ok pass passed survive "
    "rightcensored notfailed nofailure stillrunning stillworking inservice + "
    "withdrawn intact suspensión suspendido 删失 截尾 未失效"
)
WORDS = {
    **dict.fromkeys(column_names.FAILED, Outcome.FAILURE),
    **dict.fromkeys(
        vocabulary(
            "f exact observed uncensored notcensored ausfall ausgefallen falla fallo 失效 故障"
        ),
        Outcome.FAILURE,
    ),
    **dict.fromkeys(column_names.SURVIVED | _SURVIVOR_WORDS, Outcome.SURVIVOR),
    **dict.fromkeys(("l", "left", "leftcensored"), Outcome.LEFT),
    **dict.fromkeys(("i", "interval", "intervalcensored"), Outcome.INTERVAL),
}
TRUTHS = {
    **dict.fromkeys(vocabulary("1 true t yes y wahr ja vrai oui verdadero si sí"), True),
    **dict.fromkeys(vocabulary("0 false f no n falsch nein faux non falso"), False),
}
#: In a column of failure modes, what means that there was none, and what may not be a failure.
NO_CAUSE = vocabulary("none nofault nofaultfound nil")
DOUBTFUL_CAUSE = re.compile(
    r"prevent|^pm$|schedul|planned|mainten|overhaul|upgrad|remov|replac|retir|sold|scrap|lost"
    r"|test|study|stop|terminat|time|servi|use$|activ|run(?!away)|good|normal|healthy|fine|operat"
    r"|cens|susp|surviv|^no(?!ise|zzle)|^0$"
)
_MEANINGS = ("a failure", "a survivor", "a failure before the time", "a failure in the interval")
_PAIR = re.compile(r"([\w ]{1,30})[=:]((?:[\w -](?!\w* ?[=:])){1,30})")
_LEGENDS = (
    re.compile(r"(?<![\w.])(?P<code>[01]) *(?:[=:-]|if|for|means|is) *(?P<word>[a-z][a-z -]*)"),
    re.compile(r"(?P<word>[a-z][a-z -]*?) *[=:] *(?P<code>[01])(?![\w.])"),
)


def code(cell: Cell) -> str:
    """A status value without letter case or spacing, so that `1.0` is `1` and `Failed` `failed`."""
    text = spelled(cell).casefold().removesuffix(".")
    whole = re.fullmatch(r"([-+]?\d+)[.,]0+(?:e[-+]0+)?", text)
    return whole[1] if whole else re.sub(r"(?<=[^\W\d])[\s_-]+", "", text)


def coded(column: Column, numbers: Mapping[Cell, int]) -> NDArray[np.int8]:
    return np.fromiter(map(numbers.__getitem__, column.cells), np.int8, len(column.cells))


def read_status(
    column: Column, failure: list[Any], remarks: str, survivors: bool = False
) -> tuple[Outcomes, str]:
    """The outcome of each row, and an account of what each value was taken to mean.

    `failure` lists the values that the user says are failures. In a file of `survivors`, they need
    not occur.
    """
    if not failure and _dates_failures(column):
        blanks = np.fromiter(map(is_missing, column.cells), np.int8, len(column.cells))
        return blanks, "a date is a failure, a blank is a survivor"
    codes = {cell: code(cell) for cell in column.cells.distinct}
    if not codes:
        raise InvalidInput(f"{column} has too many values for a status; set {option('status')}")
    spellings = {value: cell for cell, value in reversed(codes.items())}
    spellings = {value: spellings[value] for value in codes.values()}
    disputed = _disputed(column.name, remarks, spellings)
    if failure:
        chosen = [code(str(x).strip()) for x in failure]
        meanings = _chosen(column, spellings, chosen, survivors, disputed)
    elif disputed and not (survivors and len(spellings) == 1):
        raise _unclear(column, spellings)
    elif column_names.is_cause(column.name) and not spellings.keys() <= TRUTHS.keys():
        meanings = _causes(column, spellings)
    else:
        meanings = _usual(column, spellings, remarks)
    for cell, value in codes.items():
        if value not in meanings:
            raise column.error(
                column.cells.index(cell), _complaint(column, cell, spellings, failure)
            )
    told = sorted((meanings[value], spelled(cell)) for value, cell in spellings.items())
    account = ", ".join(f"{cell or 'a blank'} is {_MEANINGS[outcome]}" for outcome, cell in told)
    return coded(column, {cell: int(meanings[value]) for cell, value in codes.items()}), account


def _dates_failures(column: Column) -> bool:
    dated = (DATE.fullmatch(spelled(cell)) for cell in column.present)
    named = column_names.words(column.name) & column_names.FAILED
    return bool(named) and column.has_gaps and all(dated)


def _causes(column: Column, values: dict[str, Cell]) -> dict[str, Outcome]:
    """Every mode of failure is a failure, unless it sounds like a reason to remove a sound unit."""
    meanings = {value: WORDS[value] for value in values if value in WORDS and len(value) > 1}
    absent = [value for value, cell in values.items() if value in NO_CAUSE or is_missing(cell)]
    meanings |= dict.fromkeys(absent, Outcome.SURVIVOR)
    modes = [value for value in values if value not in meanings]
    if values.keys() <= WORDS.keys():
        return WORDS
    if any(x in WORDS or x.isdigit() or DOUBTFUL_CAUSE.search(x) for x in modes) or (
        any(x not in NO_CAUSE for x in absent) and len(meanings) > 1
    ):
        raise InvalidInput(
            f"{column} holds {listed(map(shown, values.values()))}, and it is not clear which are "
            f"failures; set {option('failure')} to each value that is"
        )
    return meanings | dict.fromkeys(modes, Outcome.FAILURE)


def _usual(column: Column, values: dict[str, Cell], remarks: str) -> dict[str, Outcome]:
    truths = values.keys() & TRUTHS.keys()
    # F is "failed", unless T beside it makes it "false".
    if truths <= {"f"}:
        return WORDS
    if "f" in truths and "t" not in truths:
        truths.remove("f")
    meaning = _meaning_of_true(column.name, remarks)
    if meaning is None:
        raise _unclear(column, values)
    return WORDS | {value: Outcome(meaning if TRUTHS[value] else 1 - meaning) for value in truths}


def _unclear(column: Column, values: dict[str, Cell]) -> InvalidInput:
    return InvalidInput(
        f"{column} holds {listed(map(shown, values.values()), 6)}, and it is not clear which "
        f"means a failure; set {option('failure')} to the value that does"
    )


def _disputed(name: str, remarks: str, values: dict[str, Cell]) -> set[str]:
    """The values that may not have their usual sense: by a key, or as C and S together may not."""
    found = set()
    if len(values) == 2 and len({WORDS.get(x, x) for x in values}) == 1:
        short, other = sorted(values, key=len)
        found = {short, other} if len(short) == 1 and not other.startswith(short) else set()
    for line in (name, *remarks[:5000].splitlines()):
        pairs = [(x.strip(), y.strip()) for x, y in _PAIR.findall(line.casefold())]
        keys = [(x.split()[-1], y) for x, y in pairs if x and y and x.split()[-1] in values]
        keys += [(y, x) for x, y in pairs if x and y in values and not keys]
        named = bool(name) and re.search(rf"\b{re.escape(name)}\b", line, re.I)
        if line == name or named or any(_outcome(word) is not None for _, word in keys):
            found |= {value for value, word in keys if not _bears_out(value, word)}
    return found


def _bears_out(value: str, word: str) -> bool:
    """Whether a key such as "F = failed" agrees. `_meaning_of_true` weighs "1 = failed"."""
    if value in TRUTHS and word in TRUTHS:
        return TRUTHS[value] == TRUTHS[word]
    if value in WORDS:
        return WORDS[value] == _outcome(word)
    return value not in TRUTHS or _outcome(word) is not None


def _outcome(phrase: str) -> Outcome | None:
    return WORDS.get(code(phrase), WORDS.get(phrase.split()[0]))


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
            word = _outcome(match["word"].strip())
            if word in (Outcome.FAILURE, Outcome.SURVIVOR):
                implied.append(Outcome(word if match["code"] == "1" else 1 - word))
        if implied:
            return implied
    return []


def _chosen(
    column: Column, values: dict[str, Cell], chosen: list[str], survivors: bool, disputed: set[str]
) -> dict[str, Outcome]:
    """`chosen` are failures, known words keep their sense, and one other value is a survivor.

    Among modes of failure all the others are: a unit that failed in one had survived the rest.
    """
    failures = {_as_written(x, column, values, survivors): Outcome.FAILURE for x in chosen}
    others = [value for value in values if value not in failures]
    if column_names.is_cause(column.name):
        return dict.fromkeys(others, Outcome.SURVIVOR) | failures
    failures = dict.fromkeys(disputed & WORDS.keys(), Outcome.SURVIVOR) | failures
    if disputed and len(values) == 2:
        return dict.fromkeys(others, Outcome.SURVIVOR) | failures
    if len(values) == 2 and len(others) == 1:
        usual = WORDS.get(next(iter(failures))) == Outcome.FAILURE and others[0] in WORDS
        return WORDS if usual else {others[0]: Outcome.SURVIVOR} | failures
    unknown = [
        x for x in others if x not in WORDS and (len(others) == 1 or not is_missing(values[x]))
    ]
    if len(unknown) > 1:
        seen = Counter(map(code, column.cells.sample))
        unknown = [max(unknown, key=seen.__getitem__)]
    return WORDS | dict.fromkeys(unknown, Outcome.SURVIVOR) | failures


def _as_written(failure: str, column: Column, values: dict[str, Cell], survivors: bool) -> str:
    if failure not in values and failure in TRUTHS:
        failure = next((v for v in values if TRUTHS.get(v) is TRUTHS[failure]), failure)
    if failure not in values and not survivors:
        raise InvalidInput(
            f"{option('failure')} is {failure!r}, but {column} holds only "
            f"{listed(map(shown, values.values()), 6)}; if another column is meant, set "
            f"{option('status')} to it"
        )
    return failure


def _complaint(column: Column, cell: Cell, values: dict[str, Cell], failure: list[Any]) -> str:
    if cell == "" and len(values) == 2:
        return (
            f"gives no status; fill it in, or set {option('failure')} to the value that means a "
            f"failure ('' if a blank does), or set {option('status')} otherwise"
        )
    if cell == "" or (is_missing(cell) and len(values) > 2):
        return f"gives no status; say whether the unit failed, or set {option('status')} otherwise"
    held = f"the column holds {listed(map(shown, values.values()), 6)}"
    if failure:
        return (
            f"is a third status ({held}); set {option('failure')} to each value that means a "
            "failure, and use one value for survivors. If the values are competing causes, name "
            "the column 'Cause'"
        )
    advice = f"correct the cell, or set {option('failure')} to each value that means a failure"
    kind = column_names.tally(column.name)
    if all(map(str.isdigit, values)) and (kind or len(values) > 2):
        left = kind in ("withdrawn", "survived")
        units, role = ("units taken off the test", "withdrawn") if left else ("failures", "count")
        advice = f"if it counts {units}, set {option(role)} to it; otherwise {advice}"
        if kind == "survived":
            advice = f"if it counts the units still running, add a column 'Failures'; {advice}"
    return f"is not a known status ({held}); {advice}"
