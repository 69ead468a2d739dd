"""An audit as a LaTeX document, and its equations and tables as files to `\\input`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from burrx_sym.audit.findings import Audit, Finding
from burrx_sym.report.formulas import Form, form_to_quote
from burrx_sym.report.tables.layout import SHOWN_DIGITS, frame_table, grid_table
from burrx_sym.report.templating import render
from burrx_sym.report.tex.equations import ARTICLE_WIDTH, REPORT_WIDTH, display
from burrx_sym.report.tex.tables import table_latex

SMALL = 0.925  # an em of \small in ems of the normal size
_NEEDS = {
    "equations": "% Needs amsmath, amssymb and graphicx.\n",
    "tables": "% Needs amsmath, array, booktabs, graphicx and longtable.\n",
}


def report_latex(audit: Audit) -> str:
    return render("report.tex", audit=audit, linked=True, **_setters(REPORT_WIDTH))


def opening_latex(audit: Audit, width: float) -> str:
    """The errors by their weight, for the body of a document."""
    return render("opening.tex", audit=audit, linked=False, **_setters(width))


def finding_latex(finding: Finding, width: float, digits: int | None) -> str:
    """One claim with its verdict, formulas and tables, for the body of a document."""
    return render("finding.tex", finding=finding, **_setters(width, digits or SHOWN_DIGITS))


def fragments(finding: Finding) -> Iterator[tuple[str, str]]:
    """The paths and texts of what can be quoted from a finding: right forms and computed values."""
    if form := form_to_quote(finding):
        tex = display(form.lines(ARTICLE_WIDTH), ARTICLE_WIDTH)
        yield f"equations/{finding.id}.tex", f"{_NEEDS['equations']}{tex}\n"
    if finding.grid:
        tex = table_latex(grid_table(finding.grid, compare=False), ARTICLE_WIDTH)
        yield f"tables/{finding.id}.tex", f"{_NEEDS['tables']}{tex}\n"
    if finding.evidence is not None:
        tex = table_latex(frame_table(finding.evidence), ARTICLE_WIDTH)
        yield f"tables/{finding.id}-evidence.tex", f"{_NEEDS['tables']}{tex}\n"


def _setters(width: float, digits: int = SHOWN_DIGITS) -> dict[str, Any]:
    def equation(form: Form, share: float = 1) -> str:
        return display(form.lines(share * width), share * width)

    return {
        "width": width,
        "digits": digits,
        "equation": equation,
        "table": lambda table: table_latex(table, width / SMALL, em=SMALL),
    }
