"""A derivation sheet as a folder: HTML, a LaTeX document, JSON and plots."""

from __future__ import annotations

import re
from base64 import b64encode
from pathlib import Path

from burrx_sym.notation.printing.mathml import mathml
from burrx_sym.report.folder import replace_files
from burrx_sym.report.html.page import PAGE_WIDTH, embedded_font
from burrx_sym.report.plots.figures import figure_files
from burrx_sym.report.plots.sheet import sheet_plots
from burrx_sym.report.sheet.page import assumptions, sections
from burrx_sym.report.sheet.text import entry_lines, latex_body, sheet_json
from burrx_sym.report.templating import render
from burrx_sym.report.tex.equations import REPORT_WIDTH
from burrx_sym.sheet.derivation import Sheet
from burrx_sym.sheet.stated_model import SOURCES


def write_sheet(sheet: Sheet, folder: Path) -> Path:
    """Write the sheet in `folder`, as `write_report` would, and return the path of its HTML."""
    drawn = {key: figure_files(draw, "pdf", "svg") for key, draw in sheet_plots(sheet).items()}
    source = sheet.stated.source
    name = re.sub("(?<=[a-z])(?=[A-Z])", " ", source)
    title = f"A lifetime from its {SOURCES[source]}" if source in SOURCES else f"{name} lifetimes"
    html = render(
        "sheet.html",
        sheet=sheet,
        sections=sections(sheet),
        math=mathml,
        title=title,
        assumptions=assumptions(sheet.stated),
        lines=lambda entry: map(mathml, entry_lines(entry, sheet.stated, PAGE_WIDTH)),
        font=embedded_font(),
        pictures={key: b64encode(kinds["svg"]).decode() for key, kinds in drawn.items()},
    )
    tex = render("sheet.tex", title=title, body=latex_body(sheet, REPORT_WIDTH), plots=list(drawn))
    texts = {"sheet.html": html, "sheet.tex": tex, "sheet.json": sheet_json(sheet)}
    figures = {
        f"figures/{key}.{kind}": content
        for key, kinds in drawn.items()
        for kind, content in kinds.items()
    }
    replace_files(folder, {name: text.encode() for name, text in texts.items()} | figures)
    return folder / "sheet.html"
