"""The failures of one system, counted as time goes on."""

from typing import Any

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.reading import column_names
from burrx_sym.data.reading.chosen_columns import Choice, chosen_columns, inventory
from burrx_sym.data.reading.column_contents import refuse_summaries
from burrx_sym.data.reading.numbers import read_counts, read_numbers
from burrx_sym.data.reading.sources import Format, named, read_table
from burrx_sym.data.reading.table import Column, Table, option
from burrx_sym.errors import InvalidInput

_FAULTS = (
    column_names.FAILED | column_names.COUNT | {"faults", "fault", "defects", "errors", "bugs"}
)
_PERIODS = frozenset({"period", "interval", "test"})


def read_failure_counts(
    source: Any,
    *,
    time: Choice = None,
    count: Choice = None,
    cumulative: Choice = None,
    sheet: Choice = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
) -> tuple[Floats, Floats]:
    """Read rising times, and the number of failures up to each.

    The column `count` holds the failures since the row before, and `cumulative` their running
    total; one of them is enough. `time="none"` numbers the periods 1, 2, 3 and so on. The source
    and the other options are those of `read_life_data`.

    >>> from io import StringIO
    >>> read_failure_counts(StringIO("week,failures\\n1,5\\n2,3\\n3,4\\n"))
    (array([1., 2., 3.]), array([ 5.,  8., 12.]))
    """
    form = Format(sheet, delimiter, decimal, encoding, header)
    with named(source):
        table = read_table(source, form)
        chosen = chosen_columns(table, {"time": time, "count": count, "cumulative": cumulative})
        free = [column for column in table.columns if column not in chosen.values()]
        for column in free:
            refuse_summaries(column)
        totals = _totals(table, chosen, free)
        clock = chosen["time"] if "time" in chosen else _only(table, free, "time")
        if clock is None:
            return np.arange(1.0, len(totals) + 1), totals
        times = read_numbers(clock, table)
        clock.refuse(times < 0, "is negative, and a time cannot be")
        clock.refuse(np.diff(times, prepend=-1) <= 0, "is not later than the time before it")
        clock.refuse((times == 0) & (totals > 0), "has failures; give the end of each period")
        return times, totals


def _role(column: Column) -> str | None:
    role, found = column_names.role(column.name), column_names.words(column.name)
    if role in ("time", "time?", "end") or (found and found <= _PERIODS):
        return "time"
    return "count" if role != "cumulative" and found & _FAULTS else role


def _only(table: Table, free: list[Column], role: str) -> Column:
    found = [column for column in free if _role(column) == role]
    if len(found) == 1:
        return found[0]
    advice = (
        f"{option('time')} to it, or to 'none' for periods 1, 2, 3 and so on"
        if role == "time"
        else f"{option('count')} for failures in each period, or {option('cumulative')} for totals"
    )
    raise InvalidInput(
        f"it is not clear which column holds the {'times' if role == 'time' else 'failures'}; "
        f"set {advice}. The columns are {inventory(table.columns)}"
    )


def _totals(table: Table, chosen: dict[str, Column | None], free: list[Column]) -> Floats:
    count, cumulative = chosen.get("count"), chosen.get("cumulative")
    if not count and not cumulative:
        if "cumulative" not in chosen and any(_role(column) == "cumulative" for column in free):
            cumulative = _only(table, free, "cumulative")
        else:
            count = _only(table, free, "count")
    column = cumulative or count
    assert column is not None
    values = read_counts(column, table)
    falls = np.diff(values, prepend=0) < 0
    if cumulative:
        column.refuse(falls, "is below the total before it, so the column is not cumulative")
        if count:
            column.refuse(
                read_counts(count, table).cumsum() != values, f"is not the sum of {count}"
            )
        return values
    if not chosen.get("count") and len(values) > 1 and not falls.any():
        raise InvalidInput(
            f"{column} never falls, so it could be a running total; "
            f"set {option('cumulative')} or {option('count')} to it"
        )
    return values.cumsum()
