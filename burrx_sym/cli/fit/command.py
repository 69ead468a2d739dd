"""`burrx fit`: its options."""

from pathlib import Path
from types import SimpleNamespace
from typing import Annotated

import typer

from burrx_sym.cli import model_options as model
from burrx_sym.cli.options import Text, valued


def fit(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV, text or a workbook.")],
    family: Annotated[str, valued("NAME", "The lifetime family.")] = "burrx",
    cdf: model.Cdf = None,
    sf: model.Sf = None,
    pdf: model.Pdf = None,
    hazard: model.Hazard = None,
    variable: model.Variable = None,
    values: model.Values = None,
    real: model.Real = None,
    support: model.Support = None,
    assume: model.Assumed = None,
    law: Annotated[Text, valued("NAME", "Of stress: inverse-power, arrhenius, eyring.")] = None,
    unit: Annotated[Text, valued("C|K|F", "The unit of the temperatures.")] = None,
    use: Annotated[Text, valued("STRESS", "Report the life at this stress.")] = None,
    confidence: Annotated[str, valued("P", "Of the intervals.")] = "0.95",
    at: Annotated[model.Texts, valued("TIME", "Give the reliability then. Repeatable.")] = None,
    limited: Annotated[bool, typer.Option("--limited", help="Only a share can fail.")] = False,
    compare: Annotated[model.Texts, valued("NAME", "A family to compare. Repeatable.")] = None,
    rank: Annotated[bool, typer.Option("--rank", help="Compare the usual families.")] = False,
    goodness: Annotated[bool, typer.Option("--goodness", help="Test the goodness of fit.")] = False,
    digits: Annotated[int | None, valued("N", "Polish the estimates to N digits.")] = None,
    plot: Annotated[Path | None, valued("FILE", "Draw it, as .png, .svg or .pdf.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX.")] = False,
    survivors: Annotated[Path | None, valued("FILE", "A second file, of survivors.")] = None,
    time: Annotated[Text, valued("COLUMN", "The times; 'all' for every cell.")] = None,
    status: Annotated[Text, valued("COLUMN", "Whether each unit failed.")] = None,
    failure: Annotated[model.Texts, valued("VALUE", "A status of failure. Repeatable.")] = None,
    count: Annotated[Text, valued("COLUMN", "The number of units in each row.")] = None,
    lower: Annotated[Text, valued("COLUMN", "When each unit was last seen working.")] = None,
    upper: Annotated[Text, valued("COLUMN", "When each unit was found failed.")] = None,
    entry: Annotated[Text, valued("COLUMN", "The age from which each was watched.")] = None,
    cutoff: Annotated[Text, valued("COLUMN", "The age by which each had to fail.")] = None,
    withdrawn: Annotated[Text, valued("COLUMN", "Working units removed at each time.")] = None,
    start: Annotated[Text, valued("COLUMN", "The date on which each life began.")] = None,
    end: Annotated[Text, valued("COLUMN", "The date on which each life ended.")] = None,
    dates: Annotated[Text, valued("dmy|mdy|ymd", "The order of the parts of a date.")] = None,
    stress: Annotated[Text, valued("COLUMN", "The stress on each unit.")] = None,
    ignore: Annotated[model.Texts, valued("COLUMN", "A column to leave out. Repeatable.")] = None,
    sheet: Annotated[Text, valued("SHEET", "A workbook's sheet, by name or number.")] = None,
    header: Annotated[int | None, valued("ROW", "The row of names; 0 for none.")] = None,
    delimiter: Annotated[Text, valued("MARK", "Between cells; or 'tab', 'space'.")] = None,
    decimal: Annotated[Text, valued("MARK", "The decimal mark: '.' or ','.")] = None,
    encoding: Annotated[Text, valued("NAME", "The encoding of the text.")] = None,
) -> None:
    """Fit a lifetime to a file of life data.

    Columns are found by their names. Where that is not enough, give a COLUMN by name, by number,
    or as 'none'. A formula, given as for `derive`, takes the place of --family. Data
    without failures give a bound, once --set has fixed the shape.

    \b
    burrx fit bearings.csv --family weibull --rank --goodness --plot bearings.png
    burrx fit lives.csv --cdf "(1 - exp(-a*t))^b" --compare weibull --compare gamma --latex
    burrx fit oven.xlsx --family lognormal --law arrhenius --unit C --use 55
    """
    options = SimpleNamespace(**locals())
    from burrx_sym.cli.fit.answer import answer
    from burrx_sym.cli.fit.text import print_json, print_latex, print_text

    (print_json if json else print_latex if latex else print_text)(answer(options))
