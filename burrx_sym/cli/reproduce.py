"""`burrx reproduce`."""

from pathlib import Path
from typing import Annotated

import typer

from burrx_sym.cli.progress import stage
from burrx_sym.cli.summary import print_summary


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
    from burrx_sym.report import write_report
    from burrx_sym.report.folder import check_folder

    chosen = [loading.load_paper(name) for name in dict.fromkeys(papers or loading.paper_names())]
    for paper in chosen:
        check_folder(out / paper.key)
    reports = []
    for paper in chosen:
        with stage(f"{paper.key}: checking the claims", len(paper.ids)) as begin:
            audit = paper.audit(begin)
        with stage(f"{paper.key}: writing the report"):
            reports.append((audit, write_report(audit, out)))
    for number, (audit, folder) in enumerate(reports):
        if number:
            print()
        print_summary(audit, folder)
