"""A derivation sheet for a terminal, as LaTeX to paste, and as JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from textwrap import fill
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.domain import Domain, gaps_of
from burrx_sym.calculus.algebra.exact import in_order
from burrx_sym.calculus.algebra.piecewise import refined
from burrx_sym.models.families.custom import range_text
from burrx_sym.notation.printing.latex import decimal_latex, formula_latex
from burrx_sym.notation.printing.line_breaking import break_lines
from burrx_sym.notation.printing.prose import described
from burrx_sym.notation.printing.text import both_notations, typed
from burrx_sym.report.templating import render
from burrx_sym.report.tex.equations import ARTICLE_WIDTH, display
from burrx_sym.report.wording import in_greek
from burrx_sym.sheet.derivation import Entry, Sheet
from burrx_sym.sheet.parameter_grid import Case
from burrx_sym.sheet.quantities import QUANTITIES
from burrx_sym.sheet.stated_model import SOURCES, Stated

_PROSE = 88


def origin(stated: Stated) -> str:
    """What the model was built from, and what was assumed of its parameters."""
    source = stated.source
    words = f"the {SOURCES[source]}" if source in SOURCES else f"the {source} family"
    if source in SOURCES:
        formula = refined(QUANTITIES[source].of(stated.model, stated.letters, True), stated.domain)
        words += f" {typed(formula)}"
    return words


def assumptions(stated: Stated) -> str:
    """The range or the value of each symbol, and the conditions that join them."""
    time, domain = stated.letters.time, stated.model.domain
    ranges = [range_text(time, stated.model.support)] * (time not in stated.values)
    ranges += [_range(x, domain) for x in domain]
    ranges += [typed(x) for x in _further_conditions(domain)]
    return ", ".join(filter(None, [*ranges, described(dict(stated.values))]))


def _range(x: sp.Symbol, domain: Domain) -> str:
    lower, upper = domain[x]
    closed = [
        end.is_finite and domain.broken({x: end}) is None and (end != 0 or x.is_nonzero is None)
        for end in (lower, upper)
    ]
    below, above = ("≤" if end else "<" for end in closed)
    if upper is sp.oo:
        text = f"{x} real" if lower is -sp.oo else f"{x} {'≥' if closed[0] else '>'} {typed(lower)}"
    else:
        text = f"{typed(lower)} {below} " * (lower is not -sp.oo) + f"{x} {above} {typed(upper)}"
    return text + " whole" * bool(x.is_integer)


def _further_conditions(domain: Domain) -> list[sp.Basic]:
    return [x for x in domain.conditions if len(x.free_symbols) > 1 or not gaps_of(x)]


def _decimal(entry: Entry) -> str | None:
    """The value, unless the formula already shows it."""
    if entry.value is None or entry.formula.is_Integer or entry.formula.is_infinite:
        return None
    return f"{entry.value:.10g}"


def sheet_text(sheet: Sheet) -> str:
    def prose(*sentences: str) -> Iterator[str]:
        return (
            fill(x, _PROSE, initial_indent="  ", subsequent_indent="    ") for x in sentences if x
        )

    lines = [f"From {origin(sheet.stated)}", *prose(f"with {assumptions(sheet.stated)}.")]
    lines += prose(*sheet.validity)
    for entry in sheet.entries:
        lines += ["", entry.title, f"  {entry.text} = {typed(entry.formula)}"]
        if value := _decimal(entry):
            lines.append(f"  {'':{len(entry.text)}} = {value}")
        lines += prose(entry.note, *(sheet.shapes if entry.key == "hazard" else ()))
    return "\n".join(lines)


def entry_lines(entry: Entry, width: float) -> list[str]:
    """The entry's equation in LaTeX, broken to `width` ems."""
    tex = f"{entry.tex} = {formula_latex(entry.formula)}"
    if value := _decimal(entry):
        tex += r" = \infty" if value == "inf" else rf" \approx {decimal_latex(value)}"
    return break_lines(tex, width)


def latex_body(sheet: Sheet, width: float = ARTICLE_WIDTH) -> str:
    """For the body of a document that loads amsmath, amssymb and graphicx."""
    return render(
        "sheet_body.tex",
        sheet=sheet,
        greek=in_greek,
        assumptions=assumptions(sheet.stated),
        equation=lambda entry: display(entry_lines(entry, width), width),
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
        "quantities": {entry.key: _entry_json(entry) for entry in sheet.entries},
    }
    return json.dumps(content, indent=2, allow_nan=False) + "\n"


def _case_json(case: Case) -> dict[str, Any]:
    return {
        "values": {str(x): float(value) for x, value in case.values.items()},
        "fault": case.fault or None,
        "shape": case.shape and case.shape.name,
    }


def _entry_json(entry: Entry) -> dict[str, Any]:
    finite = entry.value is None or math.isfinite(entry.value)
    value = entry.value if finite else str(entry.value)
    return {**both_notations(entry.formula), "value": value, "note": entry.note}
