"""`burrx verify`."""

from typing import Annotated

import typer

from burrx_sym.cli import model_options as options
from burrx_sym.cli.model_options import Texts, formula
from burrx_sym.cli.options import flag
from burrx_sym.errors import InvalidInput

_SETTINGS = ("variable", "values", "real", "support", "assume", "json")


def verify(
    context: typer.Context,
    cdf: options.Cdf = None,
    sf: options.Sf = None,
    pdf: options.Pdf = None,
    hazard: options.Hazard = None,
    family: options.FamilyName = None,
    cumulative_hazard: Annotated[Texts, formula("Minus the logarithm of the reliability.")] = None,
    quantile: Annotated[Texts, formula("The time by which a fraction has failed.")] = None,
    median: Annotated[Texts, formula("The median life.")] = None,
    moment: Annotated[Texts, formula("E[T^r]; with --set r=2, the second.")] = None,
    mttf: Annotated[Texts, formula("The mean time to failure.")] = None,
    variance: Annotated[Texts, formula("The variance.")] = None,
    mean_residual_life: Annotated[Texts, formula("The mean life left at time t.")] = None,
    order_statistic: Annotated[Texts, formula("The density of failure k among n units.")] = None,
    log_likelihood: Annotated[Texts, formula("Of a complete sample x_1, ..., x_n.")] = None,
    score: Annotated[
        Texts, typer.Option(metavar="NAME=FORMULA", help="Its derivative by a parameter.")
    ] = None,
    variable: options.Variable = None,
    values: options.Values = None,
    real: options.Real = None,
    support: options.Support = None,
    assume: options.Assumed = None,
    json: options.Json = False,
) -> None:
    """Check formulas that are claimed for a lifetime.

    The model is --family, or else whichever of --cdf, --sf, --pdf and --hazard is typed first.
    Every other formula is a claim. The exit status is 1 if a claim is refuted or undecided.

    \b
    burrx verify --cdf "1 - exp(-a*t^2)" --pdf "2*a*exp(-a*t^2)"
    """
    # The parameters of a context are in the order in which they were typed.
    typed = {key: texts for key, texts in context.params.items() if key not in _SETTINGS}
    claims = [(key, text) for key, texts in typed.items() for text in texts or ()]
    models = [x for x in claims if x[0] in (("family",) if family else options.SOURCES)]
    if not models or len(family or ()) > 1:
        raise InvalidInput("give one model, by --cdf, --sf, --pdf, --hazard or --family")
    claims.remove(models[0])
    if not claims:
        raise InvalidInput("give a claim after the model, such as --pdf or --mttf")

    from burrx_sym.report.sheet.verdicts import verdicts_json, verdicts_text
    from burrx_sym.sheet.claims import check_claim, check_likelihood

    stated = options.stated_model(*models[0], variable, values, real, support, assume)
    outcomes = []
    for key, text in claims:
        name, claim = options.assignment(text, "--score") if key == "score" else (None, text)
        try:
            if key in ("log_likelihood", "score"):
                outcome = check_likelihood(stated, claim, name)
            else:
                outcome = check_claim(stated, key, claim)
        except InvalidInput as error:
            raise InvalidInput(f"{flag(key)}: {error}") from None
        outcomes.append((key if name is None else f"{key}_{name}", outcome))
    print((verdicts_json if json else verdicts_text)(stated, outcomes))
    raise typer.Exit(0 if all(outcome for _, outcome in outcomes) else 1)
