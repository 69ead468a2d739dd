"""`burrx derive`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from burrx_sym.cli import model_options as options
from burrx_sym.cli.second_core import started
from burrx_sym.errors import InvalidInput
from burrx_sym.sheet.rows import rows_named


def derive(
    cdf: options.Cdf = None,
    sf: options.Sf = None,
    pdf: options.Pdf = None,
    hazard: options.Hazard = None,
    family: options.FamilyName = None,
    variable: options.Variable = None,
    values: options.Values = None,
    real: options.Real = None,
    support: options.Support = None,
    assume: options.Assumed = None,
    only: Annotated[
        options.Texts, typer.Option(metavar="ROWS", help="Rows by name, such as skewness,mgf.")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Every row, as --out gives.")] = False,
    grid: Annotated[
        options.Texts,
        typer.Option(metavar="NAME=VALUES", help="For the table of moments, such as a=0.5,1,2."),
    ] = None,
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX.")] = False,
    json: options.Json = False,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write HTML, LaTeX, JSON and plots there.")
    ] = None,
) -> None:
    """Derive a lifetime's formulas from one of them.

    Give one of --cdf, --sf, --pdf, --hazard and --family. A formula is plain text or LaTeX.

    \b
    burrx derive --cdf "(1 - exp(-lambda*t^2))^theta"
    burrx derive --family weibull --set shape=2 --set scale=100 --set t=50
    burrx derive --family lindley --only skewness,entropy --grid theta=0.5,1,2
    """
    offered = zip(options.SOURCES, (cdf, sf, pdf, hazard, family), strict=True)
    given = [(source, text) for source, texts in offered for text in texts or ()]
    if len(given) != 1:
        raise InvalidInput("give exactly one of --cdf, --sf, --pdf, --hazard and --family")
    if latex and json:
        raise InvalidInput("--latex and --json cannot be used together; --out writes both")
    if only and everything:
        raise InvalidInput("--only and --all cannot be used together")
    rows = rows_named(only or ["all" if everything or out else "default"])
    rows |= {"moments_table"} if grid else set()

    from burrx_sym.report.folder import check_folder
    from burrx_sym.report.sheet import text
    from burrx_sym.sheet import derivation as sheets

    if out is not None:
        check_folder(out)
    stated = options.stated_model(*given[0], variable, values, real, support, assume)
    sheet = sheets.derive(stated, rows, _grid(grid or ()), started)
    if latex or json:
        print((text.latex_body if latex else text.sheet_json)(sheet), end="")
    else:
        print(text.sheet_text(sheet))
    if out is not None:
        from burrx_sym.report.sheet.files import write_sheet

        typer.echo(f"report: {write_sheet(sheet, out)}", err=True)


def _grid(texts: Sequence[str]) -> dict[str, list[Any]]:
    from burrx_sym.calculus.algebra.exact import exact

    pairs = [options.assignment(text, "--grid") for text in texts]
    if len(dict(pairs)) < len(pairs):
        raise InvalidInput("--grid names one parameter twice; list its values once, with commas")
    return {name: [exact(x, f"--grid: {name}") for x in own.split(",")] for name, own in pairs}
