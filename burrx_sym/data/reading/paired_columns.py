"""Tables with no one column of times: two dates, ranges, or failures beside suspensions."""

import re
from dataclasses import replace

import numpy as np

from burrx_sym.data.reading import column_names
from burrx_sym.data.reading.cells import Cell, Cells
from burrx_sym.data.reading.column_contents import is_dated, is_flag, is_numeric, sizes
from burrx_sym.data.reading.column_names import BEGUN, FAILED, SURVIVED, vocabulary, words
from burrx_sym.data.reading.column_roles import Roles
from burrx_sym.data.reading.table import Column, listed, option, spelled
from burrx_sym.errors import InvalidInput

_ENDED = FAILED | vocabulary(
    "end ended stop exit to until out removed removal replaced replacement retired return "
    "returned ausfall ausbau"
)
_SEEN = SURVIVED | vocabulary("seen censor current today as observed followup follow contact")
_RANGE = re.compile(
    r"[(\[]?(\d[\d.,]*?) ?(?:-|–|to|; ?|, |,(?=.*[)\]]$)) ?<?(\d[\d.,]*|inf|∞)[)\]]?", re.I
)
_OPEN_RANGE = re.compile(r"(?:>=?|≥) ?(.+)|(.+?) ?(?:[-+–]|(?:and|or) (?:over|more|above))")
_BOTH = f"{option('start')} and {option('end')}"
_TIMING = vocabulary("date dates datetime time year datum of in put into last up")


def find_dates(roles: Roles) -> bool:
    """Give out `start` and `end`, and `last seen` if it dates the units that have no end."""
    of = roles.of
    dated = [column for column in roles.free if is_dated(column)]
    if of.get("start") or of.get("end"):
        if clash := [role for role in ("time", "lower", "upper") if of.get(role)]:
            raise InvalidInput(f"set {option(clash[0])}, or {_BOTH}, but not both")
    elif len(dated) < 2 or of.keys() & {"start", "end"} or _has_times(roles):
        return False
    elif ages := _numbers(roles, "time?"):
        raise InvalidInput(
            f"the lives could be in {ages[0]}, or lie between two of {listed(dated)}; "
            f"set {option('time')}, or {_BOTH}"
        )

    def named(keys: frozenset[str]) -> list[Column]:
        return [column for column in dated if words(column.name) & keys and column in roles.free]

    starts = [c for c in named(BEGUN) if not words(c.name) & (_ENDED | _SEEN | {"last", "next"})]
    ends = named(FAILED) or named(_ENDED) or named(_SEEN)
    for role, found in (("start", starts), ("end", ends)):
        if not of.get(role):
            if len(found) != 1:
                among = f", from {listed(dated)}" if dated else ""
                raise InvalidInput(f"it is not clear when each life {role}s; set {_BOTH}{among}")
            of[role] = found[0]
    known = _SEEN | _ENDED | _TIMING
    seen = [column for column in named(_SEEN | _ENDED) if words(column.name) <= known]
    if len(seen) == 1 and roles["end"].has_gaps:
        of["last seen"] = seen[0]
    roles.once = "lower" in roles.waived
    return True


def _numbers(roles: Roles, *names: str) -> list[Column]:
    return [column for column in roles.named(*names) if is_numeric(column) and not is_dated(column)]


def _has_times(roles: Roles) -> bool:
    chosen = any(roles.of.get(role) for role in ("time", "lower", "upper"))
    return chosen or bool(_numbers(roles, "time", "end", "upper"))


def find_ranges(roles: Roles) -> bool:
    """Give out `lower` and `upper`, as the two halves of a column of cells such as 100-200."""

    def holds_ranges(column: Column) -> bool:
        ranges = [_RANGE.fullmatch(spelled(cell)) is not None for cell in column.cells.sample]
        return 2 * sum(ranges) >= len(ranges)

    named = roles.named("time") or [
        x for x in roles.free if words(x.name) & {"interval", "class", "range", "period"}
    ]
    found = [roles["time"]] if roles.of.get("time") else named
    if len(found) != 1 or roles.of.keys() & {"lower", "upper"} or not holds_ranges(found[0]):
        return False
    column, columns = found[0], roles.table.columns
    halves = [replace(column, cells=Cells(_halves(x)[i] for x in column.cells)) for i in (0, 1)]
    columns[columns.index(column) : columns.index(column) + 1] = halves
    roles.of.pop("time", None)
    roles.of.update(lower=halves[0], upper=halves[1])
    return True


def _halves(cell: Cell) -> tuple[Cell, Cell]:
    """What is no range stands for both bounds, and is refused later unless it is an exact time."""
    if closed := _RANGE.fullmatch(spelled(cell)):
        return closed[1], closed[2]
    if above := _OPEN_RANGE.fullmatch(spelled(cell)):
        return above[1] or above[2], ""
    return ("", spelled(cell)[1:].strip()) if spelled(cell).startswith("<") else (cell, cell)


def find_side_by_side(roles: Roles) -> bool:
    """Give out `time` and `survivors`, if one column lists failures and another suspensions."""
    if roles.of.keys() & {"lower", "upper", "status", "withdrawn"}:
        return False
    numeric = [column for column in roles.free if is_numeric(column) and not is_flag(column)]
    kept = [c for c in numeric if words(c.name) & SURVIVED and column_names.lists_times(c.name)]
    failed = [c for c in numeric if words(c.name) & FAILED and column_names.lists_times(c.name)]
    failed = [roles["time"]] if roles.of.get("time") else [c for c in failed if c not in kept]
    if len(failed) != 1 or len(kept) != 1 or not words(failed[0].name) & FAILED:
        return False
    if not _both_list_times(failed[0], kept[0], roles):
        return False
    roles.of.update({"time": failed[0], "survivors": kept[0], "status": None})
    return True


def _both_list_times(failed: Column, kept: Column, roles: Roles) -> bool:
    """Rather than counts of units, or the time at which each unit's test was to end."""

    def timed(column: Column) -> bool:
        return column_names.role(column.name) in ("time", "time?")

    ages = sizes(kept)
    if timed(kept):
        return "censoring" not in words(kept.name) or failed.has_gaps or kept.has_gaps
    small = (ages <= 5).any() and not (ages % 1 > 0).any() and not failed.has_gaps
    counts = len(ages) > 2 and np.ptp(ages + sizes(failed)) == 0
    if small or counts or 0 in ages or not (ages >= np.nanmin(sizes(failed), initial=np.inf)).any():
        return False
    others = (column for column in roles.free if column not in (failed, kept))
    return timed(failed) or not any(
        timed(x) or is_dated(x) or (is_numeric(x) and not column_names.is_aside(x.name))
        for x in others
    )
