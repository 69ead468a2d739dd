"""Columns with their roles to the arrays of a `LifeData`."""

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.reading.bounds import from_bounds, from_dates, from_times
from burrx_sym.data.reading.column_roles import Roles
from burrx_sym.data.reading.numbers import read_counts, read_numbers
from burrx_sym.data.reading.status import Outcomes
from burrx_sym.data.reading.table import option
from burrx_sym.data.reading.tallies import read_tallies
from burrx_sym.data.reading.truncation import read_truncation
from burrx_sym.errors import InvalidInput

Arrays = dict[str, Floats]


def read_units(roles: Roles, outcomes: Outcomes | None, order: str | None) -> tuple[Arrays, Arrays]:
    """Each row's own units, and any survivors that it lists beside them, at the same stress."""
    table, of = roles.table, roles.of
    units: Arrays = {}
    others: Arrays = {}
    if column := of.get("failures"):
        units["counts"] = read_counts(column, table, sparse=True)
    elif column := of.get("count"):
        units["counts"] = read_counts(column, table)
    if of.get("survivors"):
        lower, upper, others = _side_by_side(roles, units)
    elif of.get("end"):
        ends = [roles[role] for role in ("end", "last seen") if role in of]
        lower, upper = from_dates(table, roles["start"], ends, order, outcomes)
    elif of.get("time"):
        empty = units["counts"] == 0 if "counts" in units else False
        lower, upper = from_times(table, roles["time"], of.get("lower"), outcomes, empty)
    else:
        lower, upper = from_bounds(table, roles["lower"], roles["upper"], outcomes)
    if roles.once:
        lower = np.where(np.isinf(upper), lower, 0)
        table.notes.append("each unit was inspected once, and a failure occurred before then")
    if of.get("withdrawn") or of.get("units"):
        seen = np.where(np.isinf(upper), lower, upper)
        counts = units.setdefault("counts", np.ones(len(upper)))
        lower, withdrawn = read_tallies(roles, lower, upper, counts)
        others = {"lower": seen, "upper": np.full(len(seen), np.inf), "counts": withdrawn}
    elif roles.inspections and not roles.given & {"time", "upper"} and (lower == upper).any():
        raise InvalidInput(
            f"{roles['time']} holds times of inspection, so a failure may have come earlier; if "
            f"each unit was inspected once, set {option('upper')} to it and {option('lower')} "
            f"to 'none', or if failures occurred at these times, set {option('time')} to it. If "
            "the same units were inspected again, count each row's new failures in a column "
            "'Failures', and in 'Removed' those that left or outlasted the test"
        )
    units |= {"lower": lower, "upper": upper, **read_truncation(roles, lower, upper)}
    if column := of.get("stress"):
        units["stress"] = read_numbers(column, table)
    return units, others


def _side_by_side(roles: Roles, units: Arrays) -> tuple[Floats, Floats, Arrays]:
    """A row with no failure keeps its place, with a count of 0."""
    failures, survivors = roles["time"], roles["survivors"]
    lives, ages = (read_numbers(x, roles.table, np.nan) for x in (failures, survivors))
    failed, survived = ~np.isnan(lives), ~np.isnan(ages)
    failures.refuse(np.isinf(lives) | (lives <= 0), "cannot be a time of failure")
    survivors.refuse(np.isinf(ages) | (ages < 0), "cannot be a time")
    failures.refuse(~failed & ~survived, f"gives no time, and nor does {survivors}")
    if shared := [x for role in ("count", "entry", "cutoff") if (x := roles.of.get(role))]:
        shared[0].refuse(failed & survived, "could belong to the failure or to the survivor")
    counts = units.get("counts", 1.0)
    units["counts"] = counts * failed
    others = {"lower": ages, "upper": np.full(len(ages), np.inf), "counts": counts * survived}
    return np.where(failed, lives, ages), np.where(failed, lives, np.inf), others
