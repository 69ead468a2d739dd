"""The derivation sheet: all that a paper on a new distribution derives from its one formula."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.piecewise import finite_part, general_part
from burrx_sym.models.quantities.catalogue import QUANTITIES
from burrx_sym.models.quantities.hazard_shape import Shape, proved_shape
from burrx_sym.notation.printing.prose import Prose, described, joined
from burrx_sym.sheet import entries
from burrx_sym.sheet.entries import Entry
from burrx_sym.sheet.moments_table import Row, moments_table
from burrx_sym.sheet.parameter_grid import Case, survey, values_tried, where
from burrx_sym.sheet.rows import QUICK_ROWS
from burrx_sym.sheet.stated_model import SOURCES, Stated


@dataclass(frozen=True)
class Sheet:
    """`validity` and `shapes` are sentences on the `cases` tried, or on the `proved` shape."""

    stated: Stated
    rows: frozenset[str]
    entries: tuple[Entry, ...]
    cases: tuple[Case, ...]
    proved: Shape | None
    validity: tuple[str, ...]
    shapes: tuple[str, ...]
    table: tuple[Row, ...]


def derive(
    stated: Stated,
    rows: Collection[str] = QUICK_ROWS,
    grid: Mapping[str, Sequence[sp.Expr]] | None = None,
    start: Callable[[Callable[[], Any]], Callable[[], Any]] = lambda work: work,
) -> Sheet:
    """The `rows` for a lifetime, with where it is a distribution. `grid` is for the table.

    `start` may begin a piece of work elsewhere. It returns what gives the result.
    """
    stated.check_letters([key for key in rows if key in QUANTITIES])
    shaped, model = "hazard_shape" in rows, stated.model

    def tried() -> tuple[Shape | None, list[Case], list[Row], list[Entry]]:
        table = moments_table(model, grid or {}) if "moments_table" in rows else []
        proved = proved_shape(model) if shaped else None
        cases = survey(model, shapes=shaped and proved is None)
        return proved, cases, table, list(entries.of_a_sample(stated, rows))

    waiting = start(tried)
    found = [entries.of_lifetime(key, stated, rows) for key in QUANTITIES if key in rows]
    found = entries.with_moments_named(found, stated)
    found += entries.of_series(stated) if "expansion" in rows else ()
    found += entries.of_two(stated) if "stress_strength" in rows else ()
    proved, cases, table, of_sample = waiting()
    found += of_sample
    shapes = _shapes(cases, stated) if proved is None else [_proof(proved, stated)]
    if proved is not None and len(proved.cases) > 1:
        cases, proved = [x._replace(shape=x.model and proved.at(x.values)) for x in cases], None
    doubted = stated.source in SOURCES or not all(case.model for case in cases)
    return Sheet(
        stated,
        frozenset(rows),
        tuple(found),
        tuple(cases),
        proved,
        (*stated.remarks, *(_validity(cases) if doubted else ()), *_conventions(found)),
        tuple(shapes) if shaped else (),
        tuple(table),
    )


def _conventions(found: Sequence[Entry]) -> Iterator[str]:
    formulas = [x.formula for x in found if x.formula is not None and x.conditions]
    if any(finite_part(x)[1] is not sp.true for x in formulas):
        yield "Outside the range given beside it, a quantity is infinite or does not exist."
    if any(general_part(x)[1] is not sp.true for x in formulas):
        yield "At a single value that is excepted, a quantity is the limit of its formula."


def _validity(cases: Sequence[Case]) -> Iterator[str]:
    tried = [case.values for case in cases]
    faulty = [case for case in cases if case.fault]
    if unknown := [case.values for case in cases if case.model is None and not case.fault]:
        yield "We could not tell whether it is a distribution at " + described(unknown[0]) + "."
        tried = [values for values in tried if values not in unknown]
    if not tried:
        return
    if not tried[0]:
        yield "It is a distribution, by a numerical check."
        return
    count = f"{len(tried) - len(faulty)} of" if faulty else "all"
    yield f"It is a distribution at {count} {len(tried)} points tried: " + values_tried(tried) + "."
    if faulty:
        yield (
            "It is not one for " + joined("; for ", where([x.values for x in faulty], tried)) + "."
        )
        yield "At " + described(faulty[0].values) + f", {faulty[0].fault}."


def _proof(shape: Shape, stated: Stated) -> str:
    cases = [Prose(name, " for ", when) for name, when in shape.cases.items()]
    words = joined(", ", cases) if len(cases) > 1 else str(shape)
    scope = " for all values of the parameters" * (len(cases) == 1 and bool(stated.model.domain))
    return Prose("The hazard is ", words, scope, ": proved from the sign of its derivative.")


def _shapes(cases: Sequence[Case], stated: Stated) -> Iterator[str]:
    found = [(case.values, case.shape) for case in cases if case.shape]
    tried = [values for values, _ in found]
    for name in dict.fromkeys(shape for _, shape in found):
        chosen = [values for values, shape in found if shape == name]
        if len(chosen) < len(tried):
            yield f"{name.capitalize()} for " + joined("; for ", where(chosen, tried)) + "."
        elif tried[0]:
            yield f"{name.capitalize()} at every point tried."
        elif turns := " and ".join(f"{x:.2g}" for x in name.turns):
            yield Prose(name.capitalize(), ", turning near ", stated.letters.time, f" = {turns}.")
        else:
            yield f"{name.capitalize()}."
    yield "Found numerically, not proved."
