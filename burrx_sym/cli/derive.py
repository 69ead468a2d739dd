"""`burrx derive`."""

from pathlib import Path
from typing import Annotated

import typer

from burrx_sym.cli import model_options as options
from burrx_sym.errors import InvalidInput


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
    """
    offered = zip(options.SOURCES, (cdf, sf, pdf, hazard, family), strict=True)
    given = [(source, text) for source, texts in offered for text in texts or ()]
    if len(given) != 1:
        raise InvalidInput("give exactly one of --cdf, --sf, --pdf, --hazard and --family")
    if latex and json:
        raise InvalidInput("--latex and --json cannot be used together; --out writes both")

    from burrx_sym.report.folder import check_folder
    from burrx_sym.report.sheet import text
    from burrx_sym.sheet import derivation as sheets

    if out is not None:
        check_folder(out)
    sheet = sheets.derive(options.stated_model(*given[0], variable, values, real, support, assume))
    if latex or json:
        print((text.latex_body if latex else text.sheet_json)(sheet), end="")
    else:
        print(text.sheet_text(sheet))
    if out is not None:
        from burrx_sym.report.sheet.files import write_sheet

        typer.echo(f"report: {write_sheet(sheet, out)}", err=True)
