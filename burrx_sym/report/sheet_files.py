"""A derivation sheet as a folder: HTML, a LaTeX document, JSON and plots."""

from __future__ import annotations

from base64 import b64encode
from importlib.resources import files
from pathlib import Path

from burrx_sym.inference.sheet import Sheet
from burrx_sym.inference.stated import SOURCES
from burrx_sym.report.figures import figure_files
from burrx_sym.report.folder import replace_files
from burrx_sym.report.latex_equations import REPORT_WIDTH
from burrx_sym.report.mathml import mathml
from burrx_sym.report.sheet_plots import sheet_plots
from burrx_sym.report.sheet_text import assumptions, entry_lines, latex_body, sheet_json
from burrx_sym.report.templating import render
from burrx_sym.report.wording import in_greek

_HTML_WIDTH = 43


def write_sheet(sheet: Sheet, folder: Path) -> Path:
    """Write the sheet in `folder`, as `write_report` would, and return the path of its HTML."""
    drawn = {key: figure_files(draw, "pdf", "svg") for key, draw in sheet_plots(sheet).items()}
    source = sheet.stated.source
    title = f"A lifetime from its {SOURCES[source]}" if source in SOURCES else f"{source} lifetimes"
    font = files("burrx_sym.report").joinpath("fonts/stix-two-math.woff").read_bytes()
    html = render(
        "sheet.html",
        sheet=sheet,
        greek=in_greek,
        title=title,
        assumptions=assumptions(sheet.stated),
        lines=lambda entry: map(mathml, entry_lines(entry, _HTML_WIDTH)),
        font=b64encode(font).decode(),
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
