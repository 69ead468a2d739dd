"""Tables that count units by outcome: progressive censoring, life tables and inspections."""

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.reading import column_names
from burrx_sym.data.reading.column_contents import is_dated, is_flag, is_numeric, sizes
from burrx_sym.data.reading.column_names import tally, words
from burrx_sym.data.reading.column_roles import Roles
from burrx_sym.data.reading.numbers import read_counts
from burrx_sym.data.reading.table import Column, listed, option
from burrx_sym.errors import InvalidInput

_REMOVED = column_names.vocabulary("removal removals removed withdrawal withdrawals withdrawn")


def find_tallies(roles: Roles, coded: bool) -> None:
    """Give out `failures`, `withdrawn` and `units`, which counts those tested or still at risk.

    `coded` is true if the user has said which value means a failure, so that it counts nothing.
    """
    of = roles.of

    def free(*kinds: str) -> list[Column]:
        found = (column for column in roles.free if tally(column.name) in kinds)
        return [c for c in found if is_numeric(c) and not is_dated(c)]

    unused = [c for c in roles.free if tally(c.name) == "withdrawn" and not c.cells.filled]
    leaving = [] if "withdrawn" in of else free("withdrawn") or unused
    failed = None if coded else _failures(roles, free("failed"))
    if failed is None:
        removals = [c for c in leaving if words(c.name) & (_REMOVED | column_names.NUMBER)]
        alone = len(leaving) == len(removals) == 1 and not roles.has_status
        if alone and _plainly_counts(removals[0]):
            of["withdrawn"] = removals[0]
        return
    counted = [roles["count"]] if of.get("count") not in (None, failed) else []
    units = counted or free("at risk") or free("tested") or free("all") or free("survived")
    if is_flag(failed) and not _counts_singly(failed, leaving, units, roles):
        return
    if not units and "count" not in roles.waived:
        units = [column for column in roles.named("count") if is_numeric(column)]
    if not (units or leaving or of.get("withdrawn")):
        return
    for columns in (leaving, units):
        if len(columns) > 1:
            raise InvalidInput(
                f"{listed(columns)} each count units that did not fail; add them up in one "
                f"column, or pass over one with {option('ignore')}"
            )
    of.update({"status": None, "count": None, "failures": failed})
    of.update({role: x[0] for role, x in (("withdrawn", leaving), ("units", units)) if x})
    if units and (passed := free("survived")):
        sums = sizes(failed) + sizes(passed[0]) == sizes(units[0])
        roles.agreeing += passed[:1] if sums.all() else []
    if counted:
        roles.given |= {"units"}


def _plainly_counts(column: Column) -> bool:
    """A column of 1 and 0 may be a flag, and one of large numbers may hold ages."""
    return not is_flag(column) and bool((sizes(column) <= 10).any())


def _failures(roles: Roles, named: list[Column]) -> Column | None:
    """The column that may count the failures of each row."""
    status, count = roles.of.get("status"), roles.of.get("count")
    if status:
        counts = tally(status.name) == "failed" and is_numeric(status) and not is_flag(status)
        return status if counts else None
    if count and tally(count.name) == "failed":
        return count
    if "status" in roles.of:
        return None
    if not named and not roles.has_status:
        return count
    return named[0] if len(named) == 1 else None


def _counts_singly(
    failed: Column, leaving: list[Column], units: list[Column], roles: Roles
) -> bool:
    """Whether 1 and 0 are numbers of failures, and not the status of all the units in a row."""
    if roles.of.get("withdrawn") or roles.of.get("count") is failed:
        return True
    named = (tally(x.name) not in (None, "all") and not is_flag(x) for x in units)
    if any(named) or any(map(_plainly_counts, leaving)):
        return True
    plural = bool(words(failed.name) & {"failures", "deaths", "events", *column_names.NUMBER})
    return plural and bool(leaving) and (sizes(failed) + sizes(leaving[0]) != 1).any().item()


def read_tallies(
    roles: Roles, lower: Floats, upper: Floats, failures: Floats
) -> tuple[Floats, Floats]:
    """The lower bound of each row's failures, and the number of its units last seen working."""
    table, notes = roles.table, roles.table.notes
    column, units = roles.of.get("withdrawn"), roles.of.get("units")
    withdrawn = read_counts(column, table, sparse=True) if column else np.zeros(len(upper))
    since_last = roles.inspections
    if units:
        numbers = read_counts(units, table)
        at_risk = _at_risk(roles, numbers, failures, failures + withdrawn, upper)
        if at_risk is None:
            return _inspected_once(roles, lower, numbers, failures)
        left = at_risk - failures - np.append(at_risk[1:], 0)
        units.refuse(left < 0, "is fewer than this row's failures and the next row's units")
        if column:
            differs = np.append(left[:-1] != withdrawn[:-1], left[-1] < withdrawn[-1])
            column.refuse(differs, f"does not agree with {units}; set {option('ignore')} to one")
        notes.append(f"{units} follows one group of units, and those that leave it are survivors")
        withdrawn, since_last = left, since_last or tally(units.name) == "tested"
    elif roles.of.get("failures") and "withdrawn" not in roles.given:
        _doubt_running_number(roles["withdrawn"], withdrawn, failures)
    if since_last and not roles.once and not roles.of.get("lower"):
        roles["time"].refuse(np.diff(upper, prepend=-1) <= 0, "is not after the inspection above")
        lower = np.append(0, upper[:-1])
        notes.append("each row's failures occurred since the inspection in the row above")
    elif roles.of.get("failures") and (lower == upper).all():
        notes.append("each row's failures occurred at its time")
    if roles.of.get("lower"):
        notes.append("withdrawn units were working at the end of their interval")
    return lower, withdrawn


def _doubt_running_number(column: Column, withdrawn: Floats, failures: Floats) -> None:
    if len(failures) > 2 and withdrawn.any() and (-np.diff(withdrawn) == failures[1:]).all():
        raise InvalidInput(
            f"{column} falls by each row's failures, so it may count the units still running; "
            f"if so name it 'Remaining', and otherwise set {option('withdrawn')} to it"
        )


def _at_risk(
    roles: Roles, numbers: Floats, failures: Floats, gone: Floats, times: Floats
) -> Floats | None:
    """The units at risk in each row, or None if each row has units of its own."""
    units, kind = roles["units"], tally(roles["units"].name)
    if roles.once or ("units" in roles.given and kind != "at risk"):
        return None
    rising = len(times) > 1 and bool((np.diff(times) > 0).all())
    # What is unaccounted for, if the numbers were taken before each row's losses, or after them.
    before, after = (numbers[:-1] - x - numbers[1:] for x in (gone[:-1], gone[1:]))
    if kind == "at risk":
        units.refuse(np.diff(times, prepend=-1) <= 0, "is not at a later time than the row above")
    counted_after = kind == "survived" or (kind != "tested" and len(times) > 2 and before.any())
    if rising and counted_after and not after.any():
        return numbers + gone
    if kind == "at risk" or (rising and not before.any()):
        return numbers
    cumulative = np.ptp(numbers) == 0 and (np.diff(failures) >= 0).all()
    separate = kind == "tested" or any(tally(x.name) == "survived" for x in roles.agreeing)
    if separate and not (rising and (cumulative or (before >= 0).all())):
        return None
    if kind == "survived":
        raise InvalidInput(
            f"{units} may count units taken off the test (set {option('withdrawn')} to it), or "
            f"those that passed their only inspection (set {option('upper')} to the time and "
            f"{option('lower')} to 'none'). If it counts the units still on test, name it 'At risk'"
        )
    raise InvalidInput(
        f"{units} may count new units in each row, each inspected once (set {option('count')} to "
        "it), or the same units again (name it 'At risk', and give only each row's new failures). "
        f"If {roles['failures']} holds codes, set {option('failure')} to the one for a failure"
    )


def _inspected_once(
    roles: Roles, lower: Floats, numbers: Floats, failures: Floats
) -> tuple[Floats, Floats]:
    units = roles["units"]
    if column := roles.of.get("withdrawn"):
        if (read_counts(column, roles.table, sparse=True) + failures != numbers).any():
            raise InvalidInput(f"{units} is not the sum of {roles['failures']} and {column}")
        if "inspected" not in words(units.name):
            return lower, numbers - failures
    passed = numbers if tally(units.name) == "survived" else numbers - failures
    roles["failures"].refuse(passed < 0, f"is more than the units in {units}")
    roles.table.notes.append("each unit was inspected once, and a failure occurred before then")
    return lower if roles.of.get("lower") else np.zeros(len(lower)), passed
