"""Times, bounds and outcomes to the range that holds each life."""

from dataclasses import replace

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Mask
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.reading.cells import Cell, Cells
from burrx_sym.data.reading.dates import read_spans
from burrx_sym.data.reading.numbers import read_numbers
from burrx_sym.data.reading.status import Outcome, Outcomes
from burrx_sym.data.reading.table import Column, Table, option


def from_times(
    table: Table,
    time: Column,
    inspected: Column | None,
    outcomes: Outcomes | None,
    empty: Mask | bool,
) -> tuple[Floats, Floats]:
    """`inspected` is when each unit was last seen working. With no `outcomes`, the units failed.

    The rows that are `empty` have a count of 0, and so may have a time of 0.
    """
    times, marked = _marked_times(time, table)
    time.refuse(times < 0, "is negative, and a time cannot be")
    if outcomes is None:
        outcomes = marked.astype(np.int8)
    survived = outcomes == Outcome.SURVIVOR
    time.refuse(marked & ~survived, "is marked as a survivor, but its status is a failure")
    survived |= (times == 0) & empty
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
        lower[survived] = times[survived]
    return _ranges(lower, times, survived, outcomes)


def from_dates(
    table: Table, start: Column, ends: list[Column], order: str | None, outcomes: Outcomes | None
) -> tuple[Floats, Floats]:
    """A second of `ends` dates the units that have no first, which are survivors."""
    end = ends[0]
    lives, *later = read_spans(table, start, ends, order)
    running = np.isnan(lives)
    if later:
        lives[running] = later[0][running]
    end.refuse(
        np.isnan(lives),
        "gives no end; for a unit that still works, give the date on which it was last seen, "
        "in a column named 'Last seen'",
    )
    if outcomes is None:
        outcomes = running.astype(np.int8)
    survived = outcomes == Outcome.SURVIVOR
    end.refuse(running & ~survived, "gives no end, but the status is a failure")
    end.refuse(outcomes == Outcome.INTERVAL, "is one date for a failure in an interval")
    end.refuse((lives == 0) & ~survived, "makes a life of 0, and a failure must come later")
    return _ranges(lives, lives, survived, outcomes)


def _ranges(
    lower: Floats, times: Floats, survived: Mask, outcomes: Outcomes
) -> tuple[Floats, Floats]:
    """An array is copied only if it must change, since a large file has room for few."""
    if Outcome.LEFT in outcomes:
        lower = np.where(outcomes == Outcome.LEFT, 0, lower)
    return lower, np.where(survived, np.inf, times) if survived.any() else times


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
        lower[left & same], upper[survived & same] = 0, np.inf
        high.refuse(
            survived & np.isfinite(upper), "is an upper bound, but the status is a survivor"
        )
        high.refuse(~survived & np.isinf(upper), "is no upper bound, but the status is a failure")
        low.refuse(left & (lower > 0), "is a lower bound, but the status is left-censored")
    high.refuse(upper == 0, "cannot be a time of failure, which must be above 0")
    return lower, upper


def _marked_times(time: Column, table: Table) -> tuple[Floats, Mask]:
    """The times, and which of them are written `12+` or `>12`."""
    if not any("+" in text or ">" in text for _, text, _ in time.cells.blocks()):
        return read_numbers(time, table), np.zeros(len(time.cells), dtype=bool)
    marked = np.fromiter((_bare(cell) != cell for cell in time.cells), bool, len(time.cells))
    if marked.any():
        table.notes.append("a time marked with + or > is a survivor")
    return read_numbers(replace(time, cells=Cells(map(_bare, time.cells))), table), marked


def _bare(cell: Cell) -> Cell:
    return (
        cell.removeprefix(">").removesuffix("+").strip() or cell if isinstance(cell, str) else cell
    )
