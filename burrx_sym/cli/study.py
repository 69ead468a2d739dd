"""`burrx study`."""

from pathlib import Path
from typing import Annotated

import typer

from burrx_sym.cli.options import valued
from burrx_sym.cli.progress import stage
from burrx_sym.cli.second_core import started


def study(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A study file, in TOML.")],
    out: Annotated[Path | None, valued("DIR", "Where to write; by default study-FILE.")] = None,
    digits: Annotated[int | None, valued("N", "Give the tables to N digits.")] = None,
    jobs: Annotated[int | None, valued("N", "Workers; by default all cores if it is slow.")] = None,
) -> None:
    """Run an equivalence study, and write it as HTML, LaTeX and CSV.

    `burrx new --study NAME` writes a file to start from. FILE may also be migdadi2014 or
    mustafa2011, for the examples of those papers.
    """
    from burrx_sym.report.folder import check_folder
    from burrx_sym.study.equivalence_study import EquivalenceStudy
    from burrx_sym.study.files import write_study
    from burrx_sym.study.plots import drawn
    from burrx_sym.study.sentences import summary

    found = EquivalenceStudy.from_file(file, digits=digits, jobs=jobs)
    check_folder(folder := out or Path(f"study-{file.stem}"))
    with stage("finding the MTTFs"):
        found.mttf  # noqa: B018 (Both the forks need them.)
    formulas, figures = started(lambda: found.formulas), started(lambda: drawn(found))
    for survival, kind in ((True, "survival"), (False, "mean")):
        with stage(f"finding the {kind} factors", len(found.reduced_designs)) as begin:
            found._solved(survival, begin)
    with stage("deriving the formulas and writing the report"):
        found.formulas = formulas()
        page = write_study(found, figures(), folder)
    print(*summary(found), f"report: {page}", sep="\n")
