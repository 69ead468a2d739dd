"""`show`: findings in a Jupyter notebook.

Every output has a plain-text form with the verdict and the values, and holds nothing that changes
from run to run, so that a stored notebook can be compared with a fresh run.
"""

from __future__ import annotations

import re
import sys
from base64 import b64encode
from collections.abc import Iterator
from html import escape
from typing import Any

from burrx_sym.audit.findings import Audit, Finding
from burrx_sym.errors import InvalidInput
from burrx_sym.report.formulas import aligned, forms
from burrx_sym.report.plain_text import audit_text, counterexample_text, finding_text, table_text
from burrx_sym.report.plots.figures import figure_files
from burrx_sym.report.tables.layout import frame_table, grid_table
from burrx_sym.report.templating import render
from burrx_sym.report.wording import faults, heading, paragraphs, tally

Output = dict[str, str]
_WIDTH = 44  # ems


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
    wrong = [
        f"- **{markdown_text(heading(f))}** ({f.verdict}). {markdown_text(f.reason)}"
        for f in faults(audit)
    ]
    blocks = [
        f"**What is wrong in** *{markdown_text(audit.title or audit.paper)}*",
        "\n".join(wrong) or "No claim is refuted, and none is undecided.",
        f"{tally(audit)}.",
    ]
    yield {"text/markdown": "\n\n".join(blocks), "text/plain": audit_text(audit)}


def _outputs(finding: Finding, with_figure: bool) -> Iterator[Output]:
    yield {"text/markdown": "\n\n".join(_blocks(finding)), "text/plain": finding_text(finding)}
    if finding.grid:
        html = table_html(grid=finding.grid)
        yield {"text/html": html, "text/plain": table_text(grid_table(finding.grid))}
    if finding.evidence is not None:
        table = frame_table(finding.evidence)
        html = table_html(table=table)
        yield {"text/html": html, "text/plain": table_text(table)}
    if finding.draw and with_figure:
        png = b64encode(figure_files(finding.draw, "png")["png"]).decode()
        yield {"image/png": png, "text/plain": f"[{heading(finding)}]"}


def _blocks(finding: Finding) -> Iterator[str]:
    verdict = finding.verdict.capitalize()
    if finding.verdict == "refuted":
        verdict = f'<span style="color: #c2402d">{verdict}</span>'
    yield f"**{markdown_text(heading(finding))}**<br>**{verdict}**. {markdown_text(finding.reason)}"
    shown = forms(finding)
    if len(shown) == 2 and all(form.width < _WIDTH / 2 for form in shown):
        headings = " & ".join(rf"\textit{{{form.heading}}}\quad" for form in shown)
        sides = " & ".join(rf"\displaystyle {aligned(form.lines(_WIDTH))}\quad" for form in shown)
        yield f"$$\\begin{{array}}{{l|l}} {headings} \\\\[1ex] {sides} \\end{{array}}$$"
    else:
        for form in shown:
            yield f"*{form.heading}*"
            yield f"$${aligned(form.lines(_WIDTH))}$$"
    if finding.counterexample:
        yield f"*Counterexample:* {markdown_text(counterexample_text(finding))}"
    yield from map(markdown_text, paragraphs(finding.note))


def table_html(**values: Any) -> str:
    """A `table` or a `grid`. In an element of its own, a user's $ or \\ starts no mathematics."""

    def marked(match: re.Match[str]) -> str:
        if match["tex"] is not None:
            return f"${match['tex']}$"
        return match[0] if match[0][0] == "<" else f"<span>{match[0]}</span>"

    html = render("notebook.html", math=lambda tex, _: f"<tex {escape(tex)}>", **values)
    return re.sub(r"<tex (?P<tex>[^>]*)>|<[^>]*>|[$\\]", marked, html)


def markdown_text(text: str) -> str:
    """Text that neither Markdown nor MathJax reads as markup."""
    markup = r"[&<>*_`\[\]\\|~#]|^[-+=]|(?<=^\d)[.)]|(?<=^\d\d)[.)]"
    text = re.sub(markup, lambda match: f"&#{ord(match[0])};", " ".join(text.split()))
    return re.sub(r"\$|&#92;", lambda m: f"<span>{m[0].replace('$', '&#36;')}</span>", text)
