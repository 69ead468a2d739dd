"""Times, bounds and outcomes to the range that holds each life."""

from dataclasses import replace

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Mask
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.reading.numbers import read_numbers
from burrx_sym.data.reading.status import Outcome, Outcomes
from burrx_sym.data.reading.table import Column, Table, option


def from_times(
    table: Table, time: Column, inspected: Column | None, outcomes: Outcomes | None
) -> tuple[Floats, Floats]:
    """`inspected` is when each unit was last seen working. With no `outcomes`, the units failed."""
    times, marked = _marked_times(time, table)
    time.refuse(times < 0, "is negative, and a time cannot be")
    if outcomes is None:
        outcomes = marked.astype(np.int8)
    survived = outcomes == Outcome.SURVIVOR
    time.refuse(marked & ~survived, "is marked as a survivor, but its status is a failure")
    time.refuse((times == 0) & ~survived, "cannot be a time of failure, which must be above 0")
    if inspected is None:
        lower = times
        time.refuse(
            outcomes == Outcome.INTERVAL,
            f"is one time for a failure in an interval; set {option('lower')} to the other bound",
        )
    else:
        lower = read_numbers(inspected, table, blank=np.nan)
        inspected.refuse(np.isnan(lower) & ~survived, "gives no time; write 0 if there was none")
        inspected.refuse((lower < 0) | (lower > times), f"is not between 0 and {time}")
    lower = np.where(outcomes == Outcome.LEFT, 0, lower)
    return np.where(survived, times, lower), np.where(survived, np.inf, times)


def from_bounds(
    table: Table, low: Column, high: Column, outcomes: Outcomes | None
) -> tuple[Floats, Floats]:
    """A missing lower bound is 0, and a missing upper bound is infinite."""
    lower, upper = read_numbers(low, table, -np.inf), read_numbers(high, table, np.inf)
    low.refuse(np.isinf(lower) & np.isinf(upper), "gives no time, and nor does the upper bound")
    lower[lower == -np.inf] = 0
    low.refuse((lower < 0) | np.isinf(lower), "cannot be a lower bound: a finite time, 0 or more")
    high.refuse(upper < lower, "is below the lower bound; leave it blank for a survivor")
    if outcomes is not None:
        survived, left = outcomes == Outcome.SURVIVOR, outcomes == Outcome.LEFT
        # Some programs write the one time of a censored unit in both columns.
        same = lower == upper
        lower, upper = np.where(left & same, 0, lower), np.where(survived & same, np.inf, upper)
        high.refuse(
            survived & np.isfinite(upper), "is an upper bound, but the status is a survivor"
        )
        high.refuse(~survived & np.isinf(upper), "is no upper bound, but the status is a failure")
        low.refuse(left & (lower > 0), "is a lower bound, but the status is left-censored")
    high.refuse(upper == 0, "cannot be a time of failure, which must be above 0")
    return lower, upper


def _marked_times(time: Column, table: Table) -> tuple[Floats, Mask]:
    """The times, and which of them are written `12+` or `>12`."""
    text = time.text() + "\n"
    if "+\n" not in text and ">" not in text:
        return read_numbers(time, table), np.zeros(len(time.cells), dtype=bool)
    bare = [
        cell.removeprefix(">").removesuffix("+").strip() or cell if isinstance(cell, str) else cell
        for cell in time.cells
    ]
    marked = np.array([a != b for a, b in zip(bare, time.cells, strict=True)])
    table.notes.append("a time marked with + or > is a survivor")
    return read_numbers(replace(time, cells=bare), table), marked
