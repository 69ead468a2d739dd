"""A derivation sheet for a terminal, as LaTeX to paste, and as JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from textwrap import fill, indent
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.domain import Trial
from burrx_sym.calculus.algebra.exact import in_order
from burrx_sym.calculus.algebra.piecewise import refined
from burrx_sym.notation.printing.latex import decimal_latex, formula_latex
from burrx_sym.notation.printing.line_breaking import break_lines, formula_width
from burrx_sym.notation.printing.text import both_notations, typed
from burrx_sym.report.plain_text import table_text
from burrx_sym.report.sheet.page import assumptions, conditions_of, decimal_of, sections
from burrx_sym.report.templating import render
from burrx_sym.report.tex.equations import ARTICLE_WIDTH, display
from burrx_sym.report.tex.tables import table_latex
from burrx_sym.sheet.derivation import Sheet
from burrx_sym.sheet.entries import Entry
from burrx_sym.sheet.moments_table import COLUMNS
from burrx_sym.sheet.parameter_grid import Case
from burrx_sym.sheet.quantities import value_of
from burrx_sym.sheet.rows import ALL_ROWS, QUICK_ROWS
from burrx_sym.sheet.stated_model import SOURCES, Stated

_PROSE = 88


def origin(stated: Stated) -> str:
    """What the model was built from, and what was assumed of its parameters."""
    source = stated.source
    words = f"the {SOURCES[source]}" if source in SOURCES else f"the {source} family"
    if source in SOURCES:
        formula = refined(value_of(source, stated.model, stated.letters), stated.domain)
        words += f" {typed(formula)}"
    return words


def sheet_text(sheet: Sheet) -> str:
    def prose(*sentences: str) -> Iterator[str]:
        return (
            fill(x, _PROSE, initial_indent="  ", subsequent_indent="    ") for x in sentences if x
        )

    lines = [f"From {origin(sheet.stated)}", *prose(f"with {assumptions(sheet.stated)}.")]
    lines += prose(*sheet.validity)
    for section in sections(sheet):
        lines += ["", section.title, *prose(*section.sentences)]
        lines += [indent(table_text(section.table), "  ")] if section.table else []
        for entry in section.entries:
            lines += [*_entry_text(entry, sheet.stated), *prose(entry.note)]
    if sheet.rows == set(QUICK_ROWS):
        more = ", ".join(row for row in ALL_ROWS if row not in QUICK_ROWS)
        lines += ["", "More rows, with --all or --only", *prose(more)]
    return "\n".join(lines)


def _entry_text(entry: Entry, stated: Stated) -> Iterator[str]:
    if entry.shown is not None:
        conditions = " and ".join(map(typed, conditions_of(entry, stated)))
        yield f"  {entry.text} = {typed(entry.shown)}" + f",  for {conditions}" * bool(conditions)
    if value := decimal_of(entry):
        yield f"  {'':{len(entry.text)}} = {value}"
    if entry.equation is not None:
        yield f"  {typed(entry.equation)}"


def entry_lines(entry: Entry, stated: Stated, width: float) -> list[str]:
    """The entry's equation in LaTeX, broken to `width` ems."""
    tex = f"{entry.tex} = {formula_latex(entry.shown)}"
    if value := decimal_of(entry):
        tex += r" = \infty" if value == "inf" else rf" \approx {decimal_latex(value)}"
    lines = break_lines(tex, width)
    if conditions := r",\ ".join(map(formula_latex, conditions_of(entry, stated))):
        whole = rf"{lines[-1]}, \qquad {conditions}"
        fits = formula_width(whole) <= width
        lines[-1:] = [whole] if fits else [f"{lines[-1]},", rf"\qquad {conditions}"]
    if entry.equation is not None:
        lines += break_lines(formula_latex(entry.equation), width)
    return lines


def latex_body(sheet: Sheet, width: float = ARTICLE_WIDTH) -> str:
    """For the body of a document that loads amsmath, amssymb, graphicx and booktabs."""
    return render(
        "sheet_body.tex",
        sheet=sheet,
        sections=sections(sheet),
        assumptions=assumptions(sheet.stated),
        equation=lambda entry: display(entry_lines(entry, sheet.stated, width), width),
        table=lambda table: table_latex(table, width),
    )


def sheet_json(sheet: Sheet) -> str:
    stated = sheet.stated
    content = {
        "format": 1,
        "source": stated.source.lower(),
        "letters": {role: str(x) for role, x in stated.letters._asdict().items()},
        "parameters": {
            str(x): "positive" if x.is_positive else "real"
            for x in in_order(stated.model.free_symbols)
        },
        "support": [typed(end) for end in stated.model.support],
        "conditions": [typed(x) for x in stated.model.domain.conditions],
        "remarks": list(stated.remarks),
        "set": {str(x): typed(value) for x, value in stated.values.items()},
        "proved_shape": sheet.proved,
        "tried": [_case_json(case) for case in sheet.cases],
        "moments_table": [
            {
                "values": _values_json(row.values),
                **dict(zip(COLUMNS, map(_number_json, row.numbers), strict=True)),
            }
            for row in sheet.table
        ],
        "quantities": {entry.key: _entry_json(entry) for entry in sheet.entries},
    }
    return json.dumps(content, indent=2, allow_nan=False) + "\n"


def _case_json(case: Case) -> dict[str, Any]:
    return {
        "values": _values_json(case.values),
        "fault": case.fault or None,
        "shape": case.shape,
    }


def _values_json(values: Trial) -> dict[str, float]:
    return {str(x): float(value) for x, value in values.items()}


def _number_json(number: float | None) -> float | str | None:
    return number if number is None or math.isfinite(number) else str(number)


def _entry_json(entry: Entry) -> dict[str, Any]:
    formula = both_notations(sp.nan if entry.formula is None else entry.formula)
    return {**formula, "value": _number_json(entry.value), "note": entry.note}
