"""Life data from a file, with an account of how it was read."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData
from burrx_sym.data.reading.bounds import from_bounds, from_times
from burrx_sym.data.reading.chosen_columns import Choice
from burrx_sym.data.reading.column_roles import Roles
from burrx_sym.data.reading.ignored_columns import check_ignored
from burrx_sym.data.reading.numbers import read_counts, read_numbers
from burrx_sym.data.reading.sources import Format, named, read_table
from burrx_sym.data.reading.status import Outcome, read_status
from burrx_sym.data.reading.table import Table, counted, listed, option
from burrx_sym.errors import InvalidInput


def read_life_data(
    source: Any,
    survivors: Any = None,
    *,
    time: Choice = None,
    status: Choice = None,
    failure: str | float | Sequence[str | float] | None = None,
    count: Choice = None,
    lower: Choice = None,
    upper: Choice = None,
    entry: Choice = None,
    cutoff: Choice = None,
    withdrawn: Choice = None,
    start: Choice = None,
    end: Choice = None,
    dates: str | None = None,
    stress: Choice = None,
    ignore: Choice | Sequence[str | int] = None,
    sheet: Choice = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
) -> LifeData:
    """Read lives from a text file, an .xlsx workbook or a DataFrame.

    `source` is a path, an open file or a DataFrame, and so is `survivors`, which holds units that
    did not fail. The result's `source` says how they were read. What is ambiguous or wrong raises
    `InvalidInput`, with the row and the option that settles it.

    `time`, `status`, `count`, `lower`, `upper`, `entry` and `stress` each take the name of a
    column, its number counted from 1, or "none". `time="all"` reads every cell as a time.
    `failure` is the status value that means a failure. `header` is the number of the row that
    holds the names, or 0 if none does. `decimal` is "." or ",".

    >>> from io import StringIO
    >>> data = read_life_data(StringIO("Hours;Censored\\n12,5;0\\n30;1\\n"))
    >>> print(data.source)
    input: 1 failure, 1 survivor. Time: column 'Hours'. Status: column 'Censored' (0 is a failure,
    1 is a survivor). Decimal comma.
    """
    if isinstance(failure, list | tuple) and len(failure) < 2:
        failure = failure[0] if failure else None
    form = Format(sheet, delimiter, decimal, encoding, header)
    choices = {
        "time": time,
        "lower": lower,
        "upper": upper,
        "status": status,
        "count": count,
        "entry": entry,
        "stress": stress,
    }
    data = _read(source, form, choices, failure, survivors=False)
    if survivors is None:
        return data
    if survivors is source or _same_file(source, survivors):
        raise InvalidInput(f"{option('survivors')} must be a second file, not the same one")
    return _join(data, _read(survivors, form, choices, failure, survivors=True))


def _read(
    source: Any, form: Format, choices: Mapping[str, Choice], failure: Any, survivors: bool
) -> LifeData:
    with named(source) as name:
        table = read_table(source, form)
        roles = Roles(table, choices, optional=survivors)
        check_ignored(roles, survivors)
        columns = {role: column for role in choices if (column := roles.of.get(role))}
        told = {role: str(column) for role, column in columns.items()}
        outcomes = None
        if status := columns.get("status"):
            outcomes, meanings = read_status(status, failure, table.remarks, survivors)
            told["status"] += f" ({meanings})"
            if survivors:
                status.refuse(outcomes != Outcome.SURVIVOR, "is a failure, in a file of survivors")
        elif survivors:
            outcomes = np.full(len(table.columns[0].cells), Outcome.SURVIVOR, dtype=np.int8)
        elif failure is not None:
            raise InvalidInput(f"{option('failure')} needs a status column; set {option('status')}")
        if "time" in columns:
            lower, upper = from_times(table, columns["time"], columns.get("lower"), outcomes)
        else:
            lower, upper = from_bounds(table, columns["lower"], columns["upper"], outcomes)
        counts = read_counts(columns["count"], table) if "count" in columns else None
        stress = read_numbers(columns["stress"], table) if "stress" in columns else None
        entry = None
        if column := columns.get("entry"):
            entry = read_numbers(column, table)
            late = (entry >= upper) | (np.isinf(upper) & (entry > lower))
            column.refuse((entry < 0) | late, "is not between 0 and the unit's time")
        data = LifeData.intervals(lower, upper, counts, entry=entry, stress=stress)
    if roles.free:
        told["ignored"] = listed(roles.free)
    _note_total(lower, table)
    parts = [f"{role}: {text}" for role, text in told.items()] + list(dict.fromkeys(table.notes))
    totals = f"{counted(data.failures, 'failure')}, {counted(data.censored, 'survivor')}"
    account = " ".join([f"{name}: {totals}.", *(f"{p[0].upper()}{p[1:]}." for p in parts)])
    return LifeData.intervals(lower, upper, counts, entry=entry, stress=stress, source=account)


def _same_file(first: Any, second: Any) -> bool:
    try:
        return Path(first).samefile(second)
    except (TypeError, ValueError, OSError):
        return False


def _note_total(times: Floats, table: Table) -> None:
    if len(times) > 4 and times[-1] > 0 and np.isclose(times[:-1].sum(), times[-1], 1e-9, 0):
        row = table.columns[0].rows[-1]
        table.notes.append(f"row {row} equals the sum of those above: delete it if it is a total")


def _join(first: LifeData, second: LifeData) -> LifeData:
    if (first.stress is None) != (second.stress is None):
        raise InvalidInput(
            "only one of the two files has a stress column; "
            f"add it to the other, or set {option('stress')} to 'none'"
        )

    def both(name: str) -> Floats:
        return np.concatenate([getattr(first, name), getattr(second, name)])

    return LifeData.intervals(
        both("lower"),
        both("upper"),
        both("counts"),
        entry=both("entry"),
        stress=None if first.stress is None else both("stress"),
        source=f"{first.source}\n{second.source}",
    )
