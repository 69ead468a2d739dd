"""A study as a folder: HTML, LaTeX, figures, and CSV with all the digits."""

from __future__ import annotations

import itertools
from base64 import b64encode
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from burrx_sym.calculus.algebra.exact import as_typed
from burrx_sym.notation.printing.line_breaking import break_lines
from burrx_sym.notation.printing.mathml import mathml
from burrx_sym.report.folder import replace_files
from burrx_sym.report.html.page import PAGE_WIDTH, embedded_font
from burrx_sym.report.tables.csv_files import csv_text
from burrx_sym.report.tables.values import NO_VALUE, value_text
from burrx_sym.report.templating import as_latex, render
from burrx_sym.report.tex.document import SMALL
from burrx_sym.report.tex.equations import REPORT_WIDTH, display
from burrx_sym.report.tex.tables import table_latex
from burrx_sym.study.page import Block, Page
from burrx_sym.study.page_tables import reason
from burrx_sym.study.tables import Study


def write_study(study: Study, drawn: Mapping[str, Mapping[str, bytes]], folder: Path) -> Path:
    blocks = Page(study, drawn).blocks
    texts = {name: csv_text(rows) for name, rows in _tables(study)}
    texts["study.html"] = render(
        "study.html",
        title=study._title,
        blocks=blocks,
        math=mathml,
        lines=lambda tex: map(mathml, break_lines(tex, PAGE_WIDTH)),
        font=embedded_font(),
        pictures={key: b64encode(kinds["svg"]).decode() for key, kinds in drawn.items()},
    )
    texts["results.tex"] = body = render(
        "study_body.tex",
        blocks=blocks,
        equation=lambda tex: display(break_lines(tex, REPORT_WIDTH), REPORT_WIDTH),
        table=_table_latex,
    )
    texts["study.tex"] = render("study.tex", title=study._title, body=body)
    figures = {f"figures/{key}.{kind}": x for key in drawn for kind, x in drawn[key].items()}
    replace_files(folder, {name: text.encode() for name, text in texts.items()} | figures)
    return folder / "study.html"


def _table_latex(block: Block) -> str:
    assert block.table is not None
    caption = rf"\caption{{{as_latex(block.parts[0])}}}\label{{table:{block.key}}}"
    return table_latex(block.table, REPORT_WIDTH / SMALL, caption, "H", SMALL)


def _tables(study: Study) -> Iterator[tuple[str, list[list[str]]]]:
    """Each has a row for one number. Where there is none, its cell is blank."""

    def text(value: Any) -> str:
        if isinstance(value, str | Exception):
            return value if isinstance(value, str) else ""
        return value_text(value, study._digits).replace(NO_VALUE, "")

    labels, levels = ["spare", "units"], list(map(as_typed, study._levels))
    yield "mttf.csv", [[*labels, "mttf"], *([*x, text(y)] for x, y in study.mttf.items())]
    times = zip(
        itertools.product(study._all, levels), study.fractiles.to_numpy().ravel(), strict=True
    )
    yield "fractiles.csv", [[*labels, "level", "time"], *([*x, y, text(z)] for (x, y), z in times)]
    for survival, name in ((True, "survival-factors.csv"), (False, "mean-factors.csv")):
        cases = [
            [*x, *y] for x in study._spared for y in ([[x] for x in levels] if survival else [[]])
        ]
        rows = [
            [*case, *label, text(column[place]), reason(column[place])]
            for place, case in enumerate(cases)
            for label, column in study._solved(survival).items()
        ]
        yield (
            name,
            [[*labels, *["level"] * survival, "reduction", "reduced", "factor", "reason"], *rows],
        )
    ranking = study.ranking.reset_index()
    yield (
        "ranking.csv",
        [list(ranking), *([*map(text, x)] for x in ranking.itertuples(index=False))],
    )
