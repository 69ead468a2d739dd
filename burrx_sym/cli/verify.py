"""`burrx verify`."""

import inspect
from typing import Annotated, Any

import typer

from burrx_sym.cli import model_options as options
from burrx_sym.cli.model_options import Texts, formula
from burrx_sym.cli.options import flag, valued
from burrx_sym.errors import InvalidInput
from burrx_sym.models.quantities.catalogue import QUANTITIES

#: The options for claims, beside those that can state the model too.
_CLAIMS = {
    **{key: formula(f"{x.title}.") for key, x in QUANTITIES.items() if key not in options.SOURCES},
    "hazard_shape": valued("WORD", "Such as increasing or bathtub, for all parameters."),
    "stress_strength": formula("P(X > Y), with parameters such as a_1 for X and a_2 for Y."),
    "log_likelihood": formula("Of a complete sample x_1, ..., x_n."),
    "score": valued("NAME=FORMULA", "Its derivative by a parameter."),
    "observed_information": valued("NAME,NAME=FORMULA", "Minus a second derivative of it."),
    "expected_information": valued("NAME,NAME=FORMULA", "The mean of that."),
}
_BY_PARAMETER = ("score", "observed_information", "expected_information")


def verify(
    context: typer.Context,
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
    json: options.Json = False,
    **_: Any,
) -> None:
    """Check formulas that are claimed for a lifetime.

    The model is --family, or else whichever of --cdf, --sf, --pdf and --hazard is typed first.
    Every other formula is a claim. The exit status is 1 if a claim is refuted or undecided.

    \b
    burrx verify --cdf "1 - exp(-a*t^2)" --pdf "2*a*exp(-a*t^2)"
    """
    # The parameters of a context are in the order in which they were typed.
    typed = {key: x for key, x in context.params.items() if key in (*options.SOURCES, *_CLAIMS)}
    claims = [(key, text) for key, texts in typed.items() for text in texts or ()]
    models = [x for x in claims if x[0] in (("family",) if family else options.SOURCES)]
    if not models or len(family or ()) > 1:
        raise InvalidInput("give one model, by --cdf, --sf, --pdf, --hazard or --family")
    claims.remove(models[0])
    if not claims:
        raise InvalidInput("give a claim after the model, such as --pdf or --mttf")

    from burrx_sym.report.sheet.verdicts import verdicts_json, verdicts_text
    from burrx_sym.sheet.claims import check_claim, check_shape, check_stress_strength
    from burrx_sym.sheet.likelihood_claims import check_likelihood

    stated = options.stated_model(*models[0], variable, values, real, support, assume)
    stated.check_letters(key for key, _ in claims if key in QUANTITIES)
    others = {"hazard_shape": check_shape, "stress_strength": check_stress_strength}
    outcomes = []
    for key, text in claims:
        listing, claim = options.assignment(text, flag(key)) if key in _BY_PARAMETER else ("", text)
        names = [name.strip() for name in listing.split(",") if listing]
        try:
            if key in QUANTITIES:
                outcome = check_claim(stated, key, claim)
            elif key in others:
                outcome = others[key](stated, claim)
            else:
                outcome = check_likelihood(stated, key, claim, names)
        except InvalidInput as error:
            raise InvalidInput(f"{flag(key)}: {error}") from None
        outcomes.append(("_".join([key, *names]), outcome))
    print((verdicts_json if json else verdicts_text)(stated, outcomes))
    raise typer.Exit(0 if all(outcome for _, outcome in outcomes) else 1)


def _with_claims(signature: inspect.Signature) -> inspect.Signature:
    """Typer reads its options from a signature."""
    claims = (
        inspect.Parameter(
            key, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[Texts, option]
        )
        for key, option in _CLAIMS.items()
    )
    return signature.replace(parameters=[*list(signature.parameters.values())[:-1], *claims])


verify.__signature__ = _with_claims(inspect.signature(verify))  # type: ignore[attr-defined]
