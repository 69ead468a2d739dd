"""What a page of the sheet holds, in order, whatever it is written in."""

from __future__ import annotations

import itertools
from typing import NamedTuple

import sympy as sp

from burrx_sym.calculus.algebra.domain import Domain, Range, gaps_of
from burrx_sym.calculus.algebra.exact import as_typed, in_order
from burrx_sym.notation.printing.latex import formula_latex
from burrx_sym.notation.printing.prose import Prose, described, joined
from burrx_sym.report.tables import layout
from burrx_sym.report.tables.values import short_number
from burrx_sym.sheet.derivation import Sheet
from burrx_sym.sheet.entries import Entry
from burrx_sym.sheet.moments_table import COLUMNS, Row
from burrx_sym.sheet.rows import ROWS
from burrx_sym.sheet.stated_model import Stated


class Section(NamedTuple):
    """Entries under one title, or `sentences`, or a `table`."""

    key: str
    title: str
    entries: tuple[Entry, ...] = ()
    sentences: tuple[str, ...] = ()
    table: layout.Table | None = None


def sections(sheet: Sheet) -> list[Section]:
    found = []
    for title, run in itertools.groupby(sheet.entries, lambda entry: entry.title):
        entries = tuple(run)
        key = max((row for row in ROWS if entries[0].key.startswith(row)), key=len)
        found.append(Section(key, title, entries))
    if sheet.shapes:
        found.append(Section("hazard_shape", "Shape of the hazard", sentences=sheet.shapes))
    if sheet.table:
        found.append(Section("moments_table", "Table of moments", table=_table(sheet.table)))
    return sorted(found, key=lambda section: ROWS.index(section.key))


def _table(rows: tuple[Row, ...]) -> layout.Table:
    """The parameters that vary least come first."""
    symbols = sorted(in_order(rows[0].values), key=lambda x: len({y.values[x] for y in rows}) > 1)
    heads = [layout.Entry(str(x), formula_latex(x)) for x in symbols]
    heads += [layout.Entry(name.capitalize()) for name in COLUMNS]
    body = (
        [*(as_typed(row.values[x]) for x in symbols), *map(_cell, row.numbers)]
        for row in sorted(rows, key=lambda row: [row.values[x] for x in symbols])
    )
    cells = tuple(tuple(map(layout.Entry, texts)) for texts in body)
    return layout.Table(tuple((head,) for head in heads), cells, 0)


def _cell(number: float | None) -> str:
    return "unconfirmed" if number is None else short_number(number)


def assumptions(stated: Stated) -> Prose:
    """The range or the value of each symbol, and the conditions that join them."""
    time, domain = stated.letters.time, stated.model.domain
    ranges = [_between(time, stated.model.support)] * (time not in stated.values)
    ranges += [_range(x, domain) for x in domain]
    ranges += [Prose(x) for x in domain.conditions if len(x.free_symbols) > 1 or not gaps_of(x)]
    return joined(", ", filter(None, [*ranges, described(dict(stated.values))]))


def _between(x: sp.Symbol, ends: Range, closed: tuple[bool, ...] = (False, False)) -> Prose:
    (lower, upper), (below, above) = ends, (" ≤ " if end else " < " for end in closed)
    if upper is sp.oo:
        return (
            Prose(x, " real") if lower is -sp.oo else Prose(x, " ≥ " if closed[0] else " > ", lower)
        )
    return Prose(*(lower, below) * (lower is not -sp.oo), x, above, upper)


def _range(x: sp.Symbol, domain: Domain) -> Prose:
    closed = tuple(
        end.is_finite and domain.broken({x: end}) is None and (end != 0 or x.is_nonzero is None)
        for end in domain[x]
    )
    return _between(x, domain[x], closed) + " whole" * bool(x.is_integer)


def conditions_of(entry: Entry, stated: Stated) -> list[sp.Basic]:
    """Each with the quantity's own letter on the left, as in s < λ."""
    return [
        x.reversed
        if x.is_Relational and x.rhs in stated.letters and x.lhs not in stated.letters
        else x
        for x in entry.conditions
    ]


def decimal_of(entry: Entry) -> str | None:
    """The value, unless the formula already shows it."""
    if (
        entry.value is None
        or entry.shown is None
        or entry.shown.is_Integer
        or entry.shown.is_infinite
    ):
        return None
    return f"{entry.value:.10g}"
