"""Checks that no column about to be ignored would have changed the meaning of the rows.

A name can raise a doubt, and so can the cells, unless the name is that of a label or a cost.
"""

import re

from burrx_sym.data.reading import column_contents, column_names, telltales
from burrx_sym.data.reading.column_contents import codes, is_dated, is_flag, is_numeric, sizes
from burrx_sym.data.reading.column_names import is_aside, role, tally, words
from burrx_sym.data.reading.column_roles import Roles
from burrx_sym.data.reading.status import WORDS, Outcome
from burrx_sym.data.reading.table import Column, option
from burrx_sym.data.reading.telltales import Sample
from burrx_sym.errors import InvalidInput

_TRUNCATION = re.compile(r"trunc|\btrun(?!k)", re.I)
_PURPOSES = {
    "status": f"say which units failed (set {option('status')} to it, and if need be "
    f"{option('failure')} to each value that means a failure)",
    "count": f"count the units in each row (set {option('count')} to it)",
    "withdrawn": f"count units taken off the test (set {option('withdrawn')} to it)",
    "entry": f"be the age from which a unit was watched (set {option('entry')} to it)",
    "start": f"be the reading at which a life began (set {option('start')} to it, and "
    f"{option('end')} to the time)",
    "lower": f"be the lower bound of a life (set {option('lower')} to it)",
    "upper": f"be the upper bound of a life (set {option('upper')} to it, and {option('lower')} to "
    "the other)",
    "delay": f"be the age at which watching began, if the time is only how long it lasted (set "
    f"{option('entry')} to it, and {option('time')} to the age at the end)",
    "exposed": "count the units that were tested or at risk (name it 'Tested' or 'At risk')",
    "stress": f"be a stress (set {option('stress')} to it)",
    "curve": "say how many have failed or survive so far, so that the rows are not units (give "
    "each row's new failures in a column 'Failures', and the units that left in 'Removed')",
    "cutoff": f"be the age by which a unit had to fail to be listed (set {option('cutoff')} to it)",
}


def check_rows(roles: Roles) -> None:
    """Refuse rows that the other columns show not to be units, or not to be alike."""
    for column in [*roles.free, *roles.declared]:
        column_contents.refuse_summaries(column)
    for column in roles.free:
        column_contents.refuse_mixed_units(column)
        if not roles.table.headed and is_numeric(column) and not roles.given:
            raise InvalidInput(
                f"no header says what {column} holds; set {option('count')}, {option('stress')} "
                f"or {option('ignore')} to {column.position}"
            )


def check_ignored(roles: Roles, sample: Sample, survivors: bool) -> list[str]:
    """Refuse a doubt, or give it as a warning. `survivors` is true if the file holds nothing else.

    Once the user has named both the times and the status, a column's cells alone refuse nothing.
    """
    settled = survivors or bool(roles.of.keys() & {"status", "upper", "last seen"})
    doubts, refused = [], not roles.given >= {"time", "status"}
    numeric = [sizes(column) for column in roles.free[:100] if is_numeric(column)]
    for column in (x for x in roles.free if x.cells.filled and x not in roles.agreeing):
        purposes = _as_outcome(column, roles, survivors) + _as_start(column, roles)
        refused |= bool(set(purposes) - roles.waived)
        if not settled and telltales.may_be_status(column, sample):
            purposes.append("status")
            purposes += ["withdrawn"] * (is_flag(column) and bool(roles.of.get("count")))
        if is_numeric(column) and not _is_plainly_other(column, roles):
            found = telltales.as_counts(column, sample, roles)
            found += ["exposed"] * telltales.may_be_exposed(column, roles)
            found += telltales.as_ages(column, sample, roles)
            purposes += found + ["stress"] * bool(found and column_contents.levels(column))
            if "entry" not in roles.of and telltales.begins_the_time(column, sample, numeric):
                purposes = ["delay"]
        if not settled and telltales.is_curve(column, sample):
            purposes = ["curve"]
        if purposes := [x for x in dict.fromkeys(purposes) if x not in roles.waived]:
            doubts.append(f"{column} may {', or '.join(_PURPOSES[x] for x in purposes)}")
    advice = f"If a column does not bear on the lives, set {option('ignore')} to it"
    message = f"{'; '.join(doubts[:6])}. {advice}"
    if doubts and refused:
        raise InvalidInput(message)
    return [message] * bool(doubts)


def _as_outcome(column: Column, roles: Roles, survivors: bool) -> list[str]:
    """What the column's name suggests that it says of the number of units, or of their fate."""
    flag, kind, purposes = is_flag(column), tally(column.name), []
    if is_numeric(column) and not flag and not is_dated(column):
        if kind in ("withdrawn", "survived"):
            purposes.append("count" if survivors else "withdrawn")
        elif kind and not (kind == "failed" and roles.of.get("count")):
            purposes.append("count")
    if is_numeric(column) and words(column.name) - {"i"} in ({"r"}, {"ri"}):
        purposes += ["withdrawn"] * ("status" not in roles.of)
    if "count" not in roles.of and _names_a_count(column):
        purposes.append("count")
    if not survivors and "status" not in roles.given:
        # Beside a status, only a second one matters, such as a flag for "left censored".
        second = flag or role(column.name) == "status"
        if column_names.CENSORING.search(column.name) and (second or "status" not in roles.of):
            purposes.append("status")
        if kind == "withdrawn" and flag:
            purposes += ["status", "withdrawn"]
    outcomes = {WORDS.get(value) for value in codes(column) if len(value) > 1}
    if column_contents.spells_status(column) and outcomes & {Outcome.LEFT, Outcome.INTERVAL}:
        purposes.append("status")
    return purposes


def _as_start(column: Column, roles: Roles) -> list[str]:
    """What the column's name suggests that it says of when a unit was watched."""
    flag = is_flag(column)
    if is_dated(column):
        if roles.of.get("end") and words(column.name) & column_names.WATCHED:
            raise InvalidInput(
                f"{column} may be when a unit was inspected or first watched; give ages in place "
                f"of dates, for {option('lower')} or {option('entry')}, "
                f"or set {option('ignore')} to it"
            )
        return []
    if _TRUNCATION.search(column.name) and (is_numeric(column) or flag):
        return [] if roles.of.get("entry") and flag else ["entry", "cutoff"]
    begins = role(column.name) in ("start", "lower", "inspected") or "entry" in column.name.lower()
    unbounded = roles.of.get("time") and not roles.of.keys() & {"entry", "lower"}
    if begins and unbounded and is_numeric(column) and not tally(column.name):
        return ["status"] if flag and any(sizes(column)) else ["entry", "lower", "start"]
    return []


def _names_a_count(column: Column) -> bool:
    found = words(column.name)
    weights = found - {"case"} and found <= {"weight", "weights", "wt", "wts", "w", "case"}
    numbers = re.match(r"(number|no\.?|num|#)[ _]of[ _]|n[_.]", column.name, re.I)
    repeats = column.name == "#" and not column_contents.is_unique(column)
    suggestive = found & column_names.COUNT or weights or numbers or repeats
    if not suggestive or re.search(r"[(\[]", column.name) or not is_numeric(column):
        return False
    return not (sizes(column) % 1 > 0).any()


def _is_plainly_other(column: Column, roles: Roles) -> bool:
    """Whether a column of numbers is known to be something else, such as a serial number."""
    if is_aside(column.name) or is_dated(column) or column_contents.is_counter(column):
        return True
    return column_names.has_other_unit(column.name, (roles.of.get("time") or column).name)
