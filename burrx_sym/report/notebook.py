"""`show`: findings in a Jupyter notebook.

Every output has a plain-text form with the verdict and the values, and holds nothing that changes
from run to run, so that a stored notebook can be compared with a fresh run. It has a LaTeX form
too, which a notebook takes when it becomes a document.
"""

from __future__ import annotations

import re
import sys
from base64 import b64encode
from collections.abc import Iterator
from dataclasses import replace
from html import escape
from typing import Any

from burrx_sym.audit.findings import Audit, Finding
from burrx_sym.errors import InvalidInput
from burrx_sym.report.markdown import WIDTH, finding_markdown, opening_markdown
from burrx_sym.report.plain_text import audit_text, finding_text, table_text
from burrx_sym.report.plots.figures import figure_files
from burrx_sym.report.tables.layout import Table, frame_table, grid_table
from burrx_sym.report.templating import render
from burrx_sym.report.tex.document import SMALL, finding_latex, opening_latex
from burrx_sym.report.tex.tables import table_latex
from burrx_sym.report.wording import heading

Output = dict[str, str]


def show(*things: Finding | Audit) -> None:
    """Display findings in full, or an audit as a summary of what is wrong.

    Outside a notebook this prints the same as plain text, without figures.
    """
    for thing in things:
        if not isinstance(thing, (Finding, Audit)):
            raise InvalidInput(
                'show takes findings, such as paper["eq-3"], or paper.audit(); '
                f"got {type(thing).__name__}"
            )
    ipython = sys.modules.get("IPython")
    in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    for thing in things:
        for output in _summary(thing) if isinstance(thing, Audit) else _outputs(thing, in_notebook):
            if ipython and in_notebook:
                ipython.display.display(output, raw=True)
            else:
                print(output["text/plain"])


def _summary(audit: Audit) -> Iterator[Output]:
    yield {
        "text/markdown": opening_markdown(audit),
        "text/latex": opening_latex(audit, WIDTH),
        "text/plain": audit_text(audit),
    }


def _outputs(finding: Finding, with_figure: bool) -> Iterator[Output]:
    yield {
        "text/markdown": finding_markdown(finding),
        "text/latex": finding_latex(replace(finding, grid=None, evidence=None), WIDTH, None),
        "text/plain": finding_text(finding),
    }
    if finding.grid:
        yield _table(grid_table(finding.grid), table_html(grid=finding.grid))
    if finding.evidence is not None:
        table = frame_table(finding.evidence)
        yield _table(table, table_html(table=table))
    if finding.draw and with_figure:
        png = b64encode(figure_files(finding.draw, "png")["png"]).decode()
        yield {"image/png": png, "text/plain": f"[{heading(finding)}]"}


def _table(table: Table, html: str) -> Output:
    tex = f"{{\\small\n{table_latex(table, WIDTH, em=SMALL)}\n\\par}}"
    return {"text/html": html, "text/latex": tex, "text/plain": table_text(table)}


def table_html(**values: Any) -> str:
    """A `table` or a `grid`. In an element of its own, a user's $ or \\ starts no mathematics."""

    def marked(match: re.Match[str]) -> str:
        if match["tex"] is not None:
            return f"${match['tex']}$"
        return match[0] if match[0][0] == "<" else f"<span>{match[0]}</span>"

    html = render("notebook.html", math=lambda tex, _: f"<tex {escape(tex)}>", **values)
    return re.sub(r"<tex (?P<tex>[^>]*)>|<[^>]*>|[$\\]", marked, html)
