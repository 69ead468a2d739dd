"""Signs, in the heading and the cells of the times, that they are not the ages at failure."""

import re

import numpy as np

from burrx_sym.data.reading.column_contents import is_counter, is_dated, is_flag, is_numeric, sizes
from burrx_sym.data.reading.column_names import (
    CENSORING,
    CUMULATIVE,
    FAILED,
    is_aside,
    is_known,
    role,
    vocabulary,
    words,
)
from burrx_sym.data.reading.column_roles import Roles
from burrx_sym.data.reading.pooling import REPAIRS
from burrx_sym.data.reading.status import WORDS, Outcome, code
from burrx_sym.data.reading.table import Column, option, shown
from burrx_sym.data.reading.telltales import Sample
from burrx_sym.errors import InvalidInput

_NOT_FAILURES = vocabulary("seen current today removed removal replaced retired unfailed")
_NEGATIONS = vocabulary("without no not free")
_NOTICED = vocabulary("found detected discovered noticed inspection inspected")
_MARKED = re.compile(r"\+$|^>", re.M)
_STOPPED = re.compile(
    r"(?<!un)censor|\bsuspen(?!sion \w)|surviv(?!al)|run-?out|stopped|terminated|unfailed"
    r"|still (?:run|work|operat)|did not fail",
    re.I,
)
_ADVICE = (
    f"add a status, mark them as 12+, give them as {option('survivors')}, "
    f"or set {option('status')} to 'none' if all are failures"
)


def check_times(roles: Roles, sample: Sample, survivors: bool) -> list[str]:
    """The warnings that are due. `survivors` is true if the file holds nothing else."""
    time = roles.of.get("time") or roles.of.get("end") or roles["upper"]
    found, warnings = words(time.name), []
    if not (survivors or roles.of.keys() & {"status", "upper", "last seen"}):
        unmarked = time.cells.search(_MARKED) is None
        warnings += _unlisted_survivors(time, roles) if unmarked else []
    if found & CUMULATIVE and not survivors and (np.diff(sample.times) >= 0).all():
        warnings.append(f"{time} may be the running age of one system, and {REPAIRS}")
    if found & {"log", "ln"} and not found & FAILED:
        warnings.append(f"{time} may hold logarithms, and they are fitted as if they were lives")
    if found & {"midpoint", "midpoints"}:
        warnings.append(f"{time} is read as exact times; for grouped lives, give their bounds")
    exact = not (roles.once or roles.inspections or roles.of.get("lower") or sample.survived.all())
    if found & _NOTICED and exact and not roles.waived & {"lower"}:
        warnings.append(
            f"{time} is read as the moment of failure; if it is when a unit was inspected for the "
            f"only time, set {option('lower')} to 'none'"
            + f" and {option('upper')} to this column"
            * ("end" not in roles.of)
        )
    return warnings + _stand_ins(time)


def check_age(roles: Roles) -> None:
    """An age is as often a trait of the unit, with the life under a name that we do not know."""
    time = roles.of.get("time")
    if not time or "time" in roles.given or "age" not in (found := words(time.name)):
        return
    if found != {"age"} and role(time.name) != "time?":
        return
    for column in roles.free:
        named = is_known(column.name) or is_aside(column.name) or is_dated(column)
        if not named and is_numeric(column) and not (is_counter(column) or is_flag(column)):
            values = sizes(column)
            if not (values < 0).any() and len(np.unique(values)) > min(20, len(values) / 2):
                raise InvalidInput(
                    f"the lives could be in {time}, or in another such as {column}; "
                    f"set {option('time')} to the one that holds them"
                )


def _unlisted_survivors(time: Column, roles: Roles) -> list[str]:
    """Where nothing marks a survivor, a heading or a remark may still speak of some."""
    found, remarks = words(time.name), roles.table.remarks
    negated = found & FAILED and found & _NEGATIONS
    if CENSORING.search(time.name or remarks) or found & _NOT_FAILURES or negated:
        raise InvalidInput(f"{time} may by its heading hold survivors; {_ADVICE}")
    for line in filter(_STOPPED.search, remarks.splitlines()):
        if WORDS.get(code(line.strip("#:- "))) == Outcome.SURVIVOR:
            raise InvalidInput(f"the rows below {shown(line)} may be survivors; {_ADVICE}")
        if not roles.of.get("withdrawn"):
            return [f"{shown(line)} suggests that there were survivors; {_ADVICE}"]
    return []


def _stand_ins(time: Column) -> list[str]:
    """Some programs write 9999 for a unit that has not failed."""
    values = np.unique(sizes(time)) if is_numeric(time) else np.zeros(0)
    values = values[np.isfinite(values)]
    if len(values) < 2 or values[-1] < 2 * values[-2]:
        return []
    if not re.fullmatch(r"9{3,}(\.9+)?", top := f"{values[-1]:.15g}"):
        return []
    return [f"{time} holds {top}, which is read as a time; if it stands for none, replace it"]
