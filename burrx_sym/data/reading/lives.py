"""Life data from a file, with an account of how it was read."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData
from burrx_sym.data.reading.cells import SAMPLE
from burrx_sym.data.reading.chosen_columns import Choice
from burrx_sym.data.reading.column_roles import Roles
from burrx_sym.data.reading.dates import check_order
from burrx_sym.data.reading.ignored_columns import check_ignored, check_rows
from burrx_sym.data.reading.paired_columns import find_dates, find_ranges, find_side_by_side
from burrx_sym.data.reading.pooling import check_pooling
from burrx_sym.data.reading.sources import Format, named, read_table
from burrx_sym.data.reading.status import Outcome, Outcomes, read_status
from burrx_sym.data.reading.table import Table, counted, listed, option
from burrx_sym.data.reading.tallies import find_tallies
from burrx_sym.data.reading.telltales import Sample
from burrx_sym.data.reading.time_doubts import check_age, check_times
from burrx_sym.data.reading.truncation import find_truncation
from burrx_sym.data.reading.units import read_units
from burrx_sym.errors import InvalidInput

_TOLD = (
    *("time", "survivors", "start", "end", "last seen", "lower", "upper", "status", "count"),
    *("failures", "withdrawn", "units", "entry", "cutoff", "truncation", "stress"),
)


@dataclass(frozen=True)
class _Request:
    """What the user has said of the columns. With `survivors`, no unit in the source failed."""

    choices: Mapping[str, Choice]
    ignore: list[Any]
    failure: list[Any]
    dates: str | None
    survivors: bool = False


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
    """Read lives from a text file, a workbook (.xlsx, .xls or .ods) or a DataFrame.

    `source` is a path, an open file or a DataFrame, and so is `survivors`, which holds units that
    did not fail. The result's `source` says how they were read. What is ambiguous or wrong raises
    `InvalidInput`, with the row and the option that settles it.

    `time`, `status`, `count`, `lower`, `upper`, `entry`, `cutoff`, `withdrawn`, `start`, `end` and
    `stress` each take the name of a column, its number counted from 1, or "none". `withdrawn`
    counts the working units that were taken off the test at a row's time. `start` and `end` hold
    the dates between which a life ran, and `dates` gives their order: "dmy", "mdy" or "ymd".
    `time="all"` reads every cell as a time. `failure` is the status value that means a failure, or
    a list of them. `ignore` lists columns that do not bear on the lives. `header` is the number of
    the row that holds the names, or 0 if none does. `decimal` is "." or ",".

    >>> from io import StringIO
    >>> data = read_life_data(StringIO("Hours;Censored\\n12,5;0\\n30;1\\n"))
    >>> print(data.source)
    input: 1 failure, 1 survivor. Time: column 'Hours'. Status: column 'Censored' (0 is a failure,
    1 is a survivor). Decimal comma.
    """
    form = Format(sheet, delimiter, decimal, encoding, header)
    check_order(dates)
    choices = {
        "time": time,
        "lower": lower,
        "upper": upper,
        "start": start,
        "end": end,
        "status": status,
        "count": count,
        "withdrawn": withdrawn,
        "entry": entry,
        "cutoff": cutoff,
        "stress": stress,
    }
    request = _Request(choices, _several(ignore), _several(failure), dates)
    data = _read(source, form, request)
    if survivors is None:
        return data
    if survivors is source or _same_file(source, survivors):
        raise InvalidInput(f"{option('survivors')} must be a second file, not the same one")
    return _join(data, _read(survivors, form, replace(request, survivors=True)))


def _several(value: Any) -> list[Any]:
    return (
        []
        if value is None
        else list(value)
        if np.ndim(value) or isinstance(value, set)
        else [value]
    )


def _read(source: Any, form: Format, request: _Request) -> LifeData:
    with named(source) as name:
        roles = _assign(read_table(source, form), request)
        check_rows(roles)
        check_age(roles)
        outcomes, meanings = _outcomes(roles, request)
        units, others = read_units(roles, outcomes, request.dates)
        survived = np.isinf(units["upper"][:SAMPLE])
        sample = Sample(
            np.where(survived, *(units[x][:SAMPLE] for x in ("lower", "upper"))), survived
        )
        doubts = check_ignored(roles, sample, request.survivors)
        doubts += check_times(roles, sample, request.survivors)
        doubts += [] if request.survivors else check_pooling(roles, sample)
        _note_total(units["lower"], roles.table)
        data = object.__new__(LifeData)
        data._fill(source="", **(_together(units, others) if others else units))
        vars(data)["source"] = f"{name}: {_account(data, roles, meanings, doubts)}"
    for doubt in doubts:
        warnings.warn(f"{name}: {doubt}", stacklevel=3)
    return data


def _assign(table: Table, request: _Request) -> Roles:
    roles = Roles(table, request.choices, request.ignore, optional=request.survivors)
    if not (find_dates(roles) or find_ranges(roles) or find_side_by_side(roles)):
        roles.find_times()
    if not request.survivors and "survivors" not in roles.of:
        find_tallies(roles, coded=bool(request.failure))
    find_truncation(roles)
    roles.find_others(request.failure)
    return roles


def _outcomes(roles: Roles, request: _Request) -> tuple[Outcomes | None, str]:
    """The outcome of each row, if anything but its times tells it, and what each value meant."""
    if status := roles.of.get("status"):
        outcomes, meanings = read_status(
            status, request.failure, roles.table.remarks, request.survivors
        )
        if request.survivors:
            status.refuse(outcomes != Outcome.SURVIVOR, "is a failure, in a file of survivors")
        return outcomes, f" ({meanings})"
    if request.survivors:
        return np.full(len(roles.table.columns[0].cells), Outcome.SURVIVOR, dtype=np.int8), ""
    if request.failure:
        raise InvalidInput(f"{option('failure')} needs a status column; set {option('status')}")
    return None, ""


def _together(units: dict[str, Floats], others: dict[str, Floats]) -> dict[str, Floats]:
    """The rows' own units, then the survivors that they list beside them."""
    own, added = units["counts"] > 0, others["counts"] > 0
    if not (own.any() or added.any()):
        return units
    return {
        name: np.concatenate([values[own], others.get(name, values)[added]])
        for name, values in units.items()
    }


def _account(data: LifeData, roles: Roles, meanings: str, doubts: list[str]) -> str:
    told = {role: str(column) for role in _TOLD if (column := roles.of.get(role))}
    if meanings:
        told["status"] += meanings
    if ignored := [column for column in roles.table.columns if column not in roles.of.values()]:
        told["ignored"] = listed(ignored)
    parts = [f"{role}: {text}" for role, text in told.items()]
    parts += [*dict.fromkeys(roles.table.notes), *(f"warning: {doubt}" for doubt in doubts)]
    totals = f"{counted(data.failures, 'failure')}, {counted(data.censored, 'survivor')}."
    return " ".join([totals, *(f"{part[0].upper()}{part[1:]}." for part in parts)])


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
        cutoff=both("cutoff"),
        stress=None if first.stress is None else both("stress"),
        source=f"{first.source}\n{second.source}",
    )
