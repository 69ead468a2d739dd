"""The templates of the reports. Whatever a template inserts is escaped unless marked as safe."""

from __future__ import annotations

from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING, Any

from burrx_sym.audit.findings import Audit, Finding
from burrx_sym.notation.printing.letters import for_pdflatex
from burrx_sym.notation.printing.prose import Prose, runs_of
from burrx_sym.report import formulas, opening, wording
from burrx_sym.report.escaping import text_latex
from burrx_sym.report.tables import layout

if TYPE_CHECKING:
    from jinja2 import Environment


def render(template: str, **values: Any) -> str:
    """Fill a template. One for LaTeX writes `<< value >>` and `<% statement %>`."""
    for_latex = template.endswith(".tex")
    text = _environment(for_latex).get_template(template).render(values)
    return for_pdflatex(text) if for_latex else text


def sections(audit: Audit) -> list[tuple[str, list[Finding]]]:
    return [(name, list(run)) for name, run in groupby(audit.findings, lambda f: f.section)]


def as_latex(value: Any) -> str:
    if isinstance(value, Prose):
        return "".join(f"${x}$" if is_math else text_latex(x) for is_math, x in runs_of(value))
    return str(value) if hasattr(value, "__html__") else text_latex(str(value))


def _as_html(value: Any) -> Any:
    if not isinstance(value, Prose):
        return value
    from markupsafe import Markup

    from burrx_sym.notation.printing.mathml import mathml

    parts = (Markup(mathml(x, False)) if is_math else x for is_math, x in runs_of(value))
    return Markup("").join(parts)


@cache
def _environment(for_latex: bool) -> Environment:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    latex_syntax = {
        "block_start_string": "<%",
        "block_end_string": "%>",
        "variable_start_string": "<<",
        "variable_end_string": ">>",
        "comment_start_string": "<#",
        "comment_end_string": "#>",
        "finalize": as_latex,
    }
    syntax: dict[str, Any] = (
        latex_syntax if for_latex else {"autoescape": True, "finalize": _as_html}
    )
    environment = Environment(
        loader=PackageLoader("burrx_sym.report"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **syntax,
    )
    helpers = {"wording": wording, "layout": layout, "openings": opening, "formulas": formulas}
    environment.globals.update(helpers, sections=sections)
    return environment
