"""Lives as the days between two dates. The order of day and month is never guessed."""

import re
from collections.abc import Callable
from datetime import UTC, datetime, time
from functools import lru_cache

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.reading.cells import Cell
from burrx_sym.data.reading.column_contents import date_parts, holds_dates
from burrx_sym.data.reading.numbers import read_numbers
from burrx_sym.data.reading.spelling import MONTHS, is_missing
from burrx_sym.data.reading.table import Column, Table, option
from burrx_sym.errors import InvalidInput

ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TOO_LATE, *_EARLIEST = (
    (datetime(*day, tzinfo=UTC) - _EPOCH).total_seconds()
    for day in ((2099, 1, 1), (1, 1, 1), (1753, 1, 1), (1899, 12, 30), (1899, 12, 31), (1900, 1, 1))
)
_TWELVE_HOURS = re.compile(r"(.*?) ?([ap])\.?m\.?", re.I)


def read_spans(table: Table, start: Column, ends: list[Column], order: str | None) -> list[Floats]:
    """The time from `start` to each of `ends`, with NaN where the end is blank."""
    columns = [start, *ends]
    if any(map(holds_dates, columns)):
        order = order or _evident_order(columns, table)
        first, *others = (_seconds(column, order) for column in columns)
        table.notes.append("lives are in days")
        unit = 86400
    else:
        first, *others = (read_numbers(column, table, np.nan) for column in columns)
        table.notes.append("a life is the end less the start")
        unit = 1
    start.refuse(~np.isfinite(first), "gives no start; fill it in or delete the row")
    for column, last in zip(ends, others, strict=True):
        column.refuse((last < first) | np.isinf(last), f"is not a time after that in {start}")
        last -= first
        last /= unit
    return others


def _evident_order(columns: list[Column], table: Table) -> str:
    """The only order in which every cell is a date, or any if they all give the same dates."""
    orders, doubt = list(ORDERS), None
    parse = lru_cache(2**16)(_parse)
    for column in columns:
        for index, cell in enumerate(column.cells):
            readings = {order: parse(cell, order) for order in orders}
            if not (possible := [order for order in orders if readings[order] is not None]):
                raise column.error(index, _complaint(orders))
            orders = possible
            if doubt is None and len({readings[order] for order in orders}) > 1:
                doubt = column, index
            if doubt and len(orders) == 1:
                table.notes.append(f"dates are written {ORDERS[orders[0]]}")
                return orders[0]
    if doubt:
        choices = " or ".join(f"{order!r} ({ORDERS[order]})" for order in orders)
        raise doubt[0].error(
            doubt[1], f"could be several dates; set {option('dates')} to {choices}"
        )
    return orders[0]


def _seconds(column: Column, order: str) -> Floats:
    parse: Callable[[Cell, str], float | None] = lru_cache(2**16)(_parse)

    def seconds(index: int, cell: Cell) -> float:
        if (value := parse(cell, order)) is None:
            raise column.error(index, _complaint([order]))
        if value >= _TOO_LATE or value in _EARLIEST:
            raise column.error(
                index,
                "is a date that databases write for none; for a unit that still works, leave it "
                "blank and give the date on which it was last seen, in a column named 'Last seen'",
            )
        return value

    cells = enumerate(column.cells)
    return np.fromiter((seconds(index, cell) for index, cell in cells), float, len(column.cells))


def _complaint(orders: list[str]) -> str:
    form = f" written {ORDERS[orders[0]]}" if len(orders) == 1 else ""
    return f"is not a date{form}; correct it, or leave it blank if there is none"


def _parse(cell: Cell, order: str) -> float | None:
    """Seconds since 1970, NaN for a blank, and None if the cell is no date in this order.

    A year of four digits at the front, or a month's name, overrules the order.
    """
    if is_missing(cell):
        return np.nan
    if not (found := date_parts(cell)):
        return None
    *parts, clock = found
    if parts[0].isalpha():
        order = "mdy"
    elif len(parts[0]) > 2:
        order = "ymd"
    elif parts[1].isalpha() and order == "mdy":
        order = "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) not in (2, 4):
        return None
    try:
        century = 0 if len(year) == 4 else 1900 if int(year) > 68 else 2000
        number = MONTHS.index(month[:3].lower()) + 1 if month.isalpha() else int(month)
        moment = datetime.combine(datetime(century + int(year), number, int(day)), _clock(clock))
    except ValueError:
        return None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH).total_seconds()


def _clock(text: str | None) -> time:
    if not text:
        return time()
    half = _TWELVE_HOURS.fullmatch(text)
    clock = time.fromisoformat(re.sub(r"^(\d):", r"0\1:", half[1] if half else text))
    return clock.replace(hour=clock.hour % 12 + 12 * (half[2] in "pP")) if half else clock


def check_order(order: str | None) -> None:
    if order is not None and order not in list(ORDERS):
        raise InvalidInput(f"{option('dates')} must be 'dmy', 'mdy' or 'ymd'; got {order!r}")
