"""`write_report`: every file of one paper's report."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

from burrx_sym.audit.findings import Audit
from burrx_sym.errors import InvalidInput
from burrx_sym.report.folder import check_folder, is_plain_name, replace_files
from burrx_sym.report.json_report import report_json
from burrx_sym.report.markdown import markdown_text, opening_markdown
from burrx_sym.report.plots.figures import figure_files
from burrx_sym.report.tables.csv_files import csv_files
from burrx_sym.report.tex.document import fragments, report_latex


def write_report(audit: Audit, folder: str | os.PathLike[str]) -> Path:
    """Write an audit as HTML, LaTeX, JSON and CSV in `folder/<paper>/`, and return that path.

    An earlier report there is replaced whole or not at all, and the user's own files stay.
    """
    if not isinstance(audit, Audit):
        raise InvalidInput(f"audit must be what paper.audit() returns; got {type(audit).__name__}")
    if not isinstance(folder, (str, os.PathLike)):
        raise InvalidInput(f"folder must be a path; got {folder!r}")
    for name in (audit.paper, *(finding.id for finding in audit.findings)):
        if not is_plain_name(name):
            raise InvalidInput(f"{name!r} cannot name a file; use letters, digits, '.', '_', '-'")
    destination = Path(folder) / audit.paper
    check_folder(destination)
    files: dict[str, bytes] = {}
    for name, content in _files(audit):
        if name in files:
            raise InvalidInput(f"two claims would both write {name}; change the id of one")
        files[name] = content.encode() if isinstance(content, str) else content
    replace_files(destination, files)
    return destination


def _files(audit: Audit) -> Iterator[tuple[str, str | bytes]]:
    from burrx_sym.report.html.page import report_html

    pictures = {}
    for finding in audit.findings:
        yield from fragments(finding)
        yield from csv_files(finding)
        if finding.draw:
            drawn = figure_files(finding.draw, "pdf", "svg")
            pictures[finding.id] = drawn["svg"]
            yield from ((f"figures/{finding.id}.{kind}", file) for kind, file in drawn.items())
    yield "report.html", report_html(audit, pictures)
    yield "report.tex", report_latex(audit)
    yield (
        "summary.md",
        f"{markdown_text(audit.citation or audit.title)}\n\n{opening_markdown(audit)}\n",
    )
    yield "report.json", report_json(audit)
