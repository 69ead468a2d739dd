"""A study's tables as a page shows them, rounded, and with a mark in each cell without a factor."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.exact import as_typed
from burrx_sym.errors import NoSolution, SeveralSolutions
from burrx_sym.models.arguments import Result
from burrx_sym.notation.printing.latex import formula_latex
from burrx_sym.report.tables.layout import Entry, Table
from burrx_sym.report.tables.values import short_number
from burrx_sym.study.methods import Reduction
from burrx_sym.study.tables import Study

MEANINGS = {
    "–": "no factor exists, since the reduced design falls short at every value of it",
    "+": "no factor exists, since the reduced design does better at every value of it",
    "×": "no valid value of the factor matches, or all do",
    "†": "more than one factor exists",
    "?": "we could not tell whether a factor exists",
}


def reason(found: Result) -> str:
    """Why a cell has no single factor, less the advice that is meant for a call."""
    return (
        str(found).split("; let ")[0].split("; choose ")[0] if isinstance(found, Exception) else ""
    )


def _factor(found: Result, goal: float) -> Entry:
    if not isinstance(found, Exception):
        return Entry(short_number(float(found)))
    mark = "†" if isinstance(found, SeveralSolutions) else "?"
    if isinstance(found, NoSolution):
        mark = "×" if found.best is None else "–" if found.best <= goal else "+"
    return Entry(mark, hint=reason(found))


def _times(values: Iterable[Any]) -> list[Entry]:
    """With the same places for all, enough to give a middling one five digits."""
    numbers = list(map(float, values))
    sizes = sorted(x for x in numbers if 0 < x < math.inf) or [1]
    places = min(7, max(0, 4 - math.floor(math.log10(sizes[len(sizes) // 2]))))
    return [Entry(short_number(x, places)) for x in numbers]


def _table(stubs: Sequence[Entry], heads: Iterable[tuple[Any, Any]], rows: Iterable[Any]) -> Table:
    columns = [(Entry(), x) for x in stubs] + [
        (Entry(a) if isinstance(a, str) else a, b) for a, b in heads
    ]
    nested = any(outer.text for outer, _ in columns)
    return Table(tuple(x[not nested :] for x in columns), tuple(map(tuple, rows)), len(stubs))


def means_table(study: Study) -> Table:
    """A row for each set, and a column for each kind of spare."""
    means = dict(zip(study.mttf.index, _times(study.mttf), strict=True))
    counted = any((x.alike or 1) > 1 for x in study._sets)
    heads = [("", Entry("Sets like it"))] * counted + [("MTTF", Entry(x)) for x in study._spares]
    rows = (
        [
            Entry(x.label),
            *[Entry(str(x.alike))] * counted,
            *(means[y, x.label] for y in study._spares),
        ]
        for x in study._sets
    )
    return _table([Entry("Units with a spare")], heads, rows)


def fractiles_table(study: Study) -> Table:
    """With several sets, a row for each, and the kinds of spare side by side."""
    cells, levels = iter(_times(study.fractiles.to_numpy().ravel())), study._levels
    times = {label: [next(cells) for _ in levels] for label in study.fractiles.index}
    heads = [Entry(as_typed(x)) for x in levels]
    if len(study._sets) == 1:
        rows = [[Entry(spare), *row] for (spare, _), row in times.items()]
        return _table([Entry("Spare")], [("Level", x) for x in heads], rows)
    rows = [
        [Entry(x), *(y for spare in study._spares for y in times[spare, x])] for x in study.sets
    ]
    first = [Entry("none"), *next(iter(times.values())) * len(study._spares)]
    columns = [(f"{spare}, at level", x) for spare in study._spares for x in heads]
    return _table([Entry("Units with a spare")], columns, [first, *rows])


def named(way: Reduction) -> Entry:
    return Entry(way.name, r",\ ".join(formula_latex(sp.Symbol(x)) for x in way.parameters))


def _heads(study: Study) -> list[tuple[Entry, Entry]]:
    ways, sets = list(map(named, study._reductions)), study._reduced_sets
    if len(sets) == 1 < len(ways):
        return [(Entry("Reduced"), way) for way in ways]
    return [
        (way if ways[1:] else Entry("Reduced units"), Entry(x.label)) for way in ways for x in sets
    ]


def factor_tables(study: Study, survival: bool) -> Iterator[tuple[str, Table]]:
    """One table, or if that would be long one for each kind of spare, which is then named."""
    columns, means = study._solved(survival), study.mttf.to_dict()
    cases = [(x, level) for x in study._spared for level in (study._levels if survival else [None])]
    rows = [
        [
            *map(Entry, label),
            *[Entry(as_typed(level or sp.S.Zero))] * survival,
            *(_factor(x[place], float(level or means[label])) for x in columns.values()),
        ]
        for place, (label, level) in enumerate(cases)
    ]
    letter = Entry(study._designs.level.name, formula_latex(study._designs.level))
    stubs, heads = [Entry("Spare"), Entry("Units"), *[letter] * survival], _heads(study)
    if len(study._sets) == 1:
        yield "", _table([stubs[0], *stubs[2:]], heads, ([x[0], *x[2:]] for x in rows))
        return
    for spare in study._spares:
        yield spare, _table(stubs[1:], heads, (x[1:] for x in rows if x[0].text == spare))


def ranking_table(study: Study) -> Table:
    ranking, factor = study.ranking, study._designs.factor
    rows = [
        [
            *map(Entry, (str(rank), spare, units, str(count))),
            mean,
            *(Entry(short_number(100 * x, 2)) for x in gains),
            Entry(short_number(float(same))),
        ]
        for mean, (rank, spare, units, count, _, *gains, same) in zip(
            _times(ranking.mttf), ranking.itertuples(), strict=True
        )
    ]
    names = ("Spare", "Units", "Spares", "MTTF", "Gain, %", "Gain per spare, %")
    heads = [*map(Entry, names), Entry(factor.name, formula_latex(factor))]
    return _table([Entry("Rank")], [("", x) for x in heads], rows)
