"""Checks that no column about to be ignored would have changed the meaning of the rows."""

import re

from burrx_sym.data.reading import column_contents, column_names
from burrx_sym.data.reading.column_roles import Roles
from burrx_sym.data.reading.table import Column, option
from burrx_sym.errors import InvalidInput

_CENSORING = re.compile(r"(?<!un)cens|susp|surviv(?!al)|run-?out|zensi", re.I)


def check_ignored(roles: Roles, survivors: bool) -> None:
    """`survivors` is true for a file that is known to hold nothing else."""
    time = roles.of.get("time")
    if time and not survivors and "status" not in roles.of:
        _check_times_are_failures(time, roles.table.remarks)
    for column in roles.free:
        column_contents.refuse_summaries(column)
        column_contents.refuse_mixed_units(column)
        if not survivors and _may_be_status(column, roles):
            raise InvalidInput(
                f"{column} may say which units failed; set {option('status')} to the column that "
                f"does, with {option('failure')} if need be, or to 'none' if no column does"
            )
        if "count" not in roles.of and _may_be_count(column):
            raise _doubt(column, "count the units in each row", "count")
        if time and _may_be_start(column) and not roles.of.keys() & {"entry", "lower"}:
            raise _doubt(column, "be the age from which a unit was watched", "entry")
        unnamed = not roles.table.headed and column_contents.is_numeric(column)
        if unnamed and not roles.given:
            raise InvalidInput(
                f"no header says what {column} holds; set {option('count')} or {option('stress')} "
                f"to {column.position}, or ignore it by setting {option('time')}"
            )


def _doubt(column: Column, purpose: str, role: str) -> InvalidInput:
    return InvalidInput(f"{column} may {purpose}; set {option(role)} to it, or to 'none'")


def _check_times_are_failures(time: Column, remarks: str) -> None:
    label = time.name or remarks
    if _CENSORING.search(label) and not re.search(r"\+$|^>", time.text(), re.M):
        raise InvalidInput(
            f"{time} seems from its heading to hold survivors; mark them as 12+, give them as "
            f"{option('survivors')}, or set {option('status')} to 'none' if all are failures"
        )


def _may_be_status(column: Column, roles: Roles) -> bool:
    if "status" in roles.given or column.cells.count("") == len(column.cells):
        return False
    censoring = bool(_CENSORING.search(column.name))
    if "status" in roles.of:
        # Such as "left censored", or a number of suspensions beside a flag for failures.
        agreed = column_names.role(column.name) == "status" and column_contents.is_flag(column)
        return (
            censoring
            and not agreed
            and (column_contents.is_numeric(column) or column_contents.is_flag(column))
        )
    if censoring or roles.of.get("upper"):
        return censoring
    if column_names.words(column.name) & (
        column_names.FAILED | column_names.STATUS
    ) and column_contents.is_numeric(column):
        return True
    values = column_contents.codes(column)
    gaps = bool(column_names.words(column.name) & column_names.FAILED) and "" in column.cells
    flag = column_contents.is_flag(column) and (len(values) > 1 or "" in column.cells)
    coded = values == {"1", "2"} and not column.name
    return gaps or flag or coded or column_contents.mentions_survival(column)


def _may_be_count(column: Column) -> bool:
    found = column_names.words(column.name)
    suggestive = found & (column_names.COUNT | {"weight", "weights", "wt", "w"}) or re.match(
        r"(number|no\.?|num|#)[ _]of[ _]|n[_.]", column.name, re.I
    )
    repeats = column.name == "#" and len(set(column.cells)) < len(column.cells)
    if not (suggestive or repeats) or re.search(r"[(\[]", column.name):
        return False
    return all(
        value.isdigit() for value in column_contents.codes(column)
    ) and column_contents.is_numeric(column)


def _may_be_start(column: Column) -> bool:
    starts = column_names.role(column.name) in ("start", "lower") or "trunc" in column.name.lower()
    return starts and column_contents.is_numeric(column)
