"""`burrx check`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from burrx_sym.cli.progress import stage
from burrx_sym.cli.summary import Summary


def check(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A derivation: a Python file, or a package.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also write the report, in DIR/PAPER/.")
    ] = None,
) -> None:
    """Check your own paper claim by claim.

    FILE is run as Python, and must define `paper`; `burrx new` writes one to start from. The exit
    status is 1 if a claim of the paper is refuted or undecided.
    """
    from burrx_sym.audit.loading import users_paper
    from burrx_sym.report import write_report
    from burrx_sym.report.folder import check_folder
    from burrx_sym.report.plain_text import finding_text
    from burrx_sym.report.wording import faults

    # What the file prints is no result.
    with redirect_stdout(sys.stderr), users_paper(file) as paper:
        if out is not None:
            check_folder(out / paper.key)
        with stage(f"{paper.key}: checking the claims", len(paper.ids)) as begin:
            audit = paper.audit(begin)
        folder = None if out is None else write_report(audit, out)
    Summary.of(audit, None).print()
    for finding in faults(audit):
        print("\n" + finding_text(finding).replace("\n", "\n  "))
    if folder is not None:
        print(f"\nreport: {folder / 'report.html'}")
    raise typer.Exit(1 if faults(audit) else 0)
