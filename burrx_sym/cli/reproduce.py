"""`burrx reproduce`."""

import importlib
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from burrx_sym.cli.progress import stage
from burrx_sym.cli.second_core import started
from burrx_sym.cli.summary import Summary

#: What every report needs. It is imported once, for all the forks.
_SHARED = (
    *("matplotlib.figure", "matplotlib.backends.backend_pdf", "matplotlib.backends.backend_svg"),
    *("pandas", "scipy.optimize", "burrx_sym.report.html.page"),
    "sympy.physics.units",  # `simplify` imports it.
)


def reproduce(
    papers: Annotated[
        list[str] | None,
        typer.Argument(metavar="PAPER", help="The papers to check; all if none is named."),
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder that gets a report for each paper.")
    ] = Path("reports"),
) -> None:
    """Check papers claim by claim, and write their reports.

    The exit status is 0 even when a paper has errors.
    """
    from burrx_sym.audit import loading
    from burrx_sym.audit.paper import Paper
    from burrx_sym.report import write_report
    from burrx_sym.report.folder import check_folder

    chosen = [loading.load_paper(name) for name in dict.fromkeys(papers or loading.paper_names())]
    for paper in chosen:
        check_folder(out / paper.key)

    def reported(paper: Paper, shown: Callable[..., Any] = stage) -> Summary:
        with shown(f"{paper.key}: checking the claims", len(paper.ids)) as begin:
            audit = paper.audit(begin)
        with shown(f"{paper.key}: writing the report"):
            return Summary.of(audit, write_report(audit, out))

    if chosen[1:]:
        for name in _SHARED:
            importlib.import_module(name)
    others = [started(partial(reported, x, lambda *_: nullcontext())) for x in chosen[1:]]
    summaries = [reported(chosen[0])]
    for paper, result in zip(chosen[1:], others, strict=True):
        with stage(f"{paper.key}: checking the claims and writing the report"):
            summaries.append(result())
    for number, summary in enumerate(summaries):
        if number:
            print()
        summary.print()
