"""The options by which `derive` and `verify` are told a lifetime."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

from burrx_sym.errors import InvalidInput

if TYPE_CHECKING:
    from burrx_sym.sheet.stated_model import Stated

SOURCES = ("cdf", "sf", "pdf", "hazard", "family")


def formula(help: str) -> Any:
    """A list, so that an option given twice is seen and not overwritten."""
    return typer.Option(metavar="FORMULA", help=help)


Texts = list[str] | None
Cdf = Annotated[Texts, formula("The distribution function.")]
Sf = Annotated[Texts, formula("The reliability.")]
Pdf = Annotated[Texts, formula("The density.")]
Hazard = Annotated[Texts, formula("The hazard.")]
FamilyName = Annotated[Texts, typer.Option(metavar="NAME", help="A named family, such as burrx.")]
Variable = Annotated[
    str | None, typer.Option(metavar="NAME", help="What stands for time; t, or else x, by default.")
]
Values = Annotated[
    Texts, typer.Option("--set", metavar="NAME=VALUE", help="Give a symbol a value. Repeatable.")
]
Real = Annotated[
    Texts, typer.Option(metavar="NAME", help="Let a parameter have any sign. Repeatable.")
]
Support = Annotated[
    Texts,
    typer.Option(metavar="LO,HI", help="The times at which the formula holds, as in 0,1 or K,inf."),
]
Assumed = Annotated[
    Texts, typer.Option(metavar="CONDITION", help='Such as "|a| <= 1" or "x > K". Repeatable.')
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def assignment(text: str, option: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name.strip() and value.strip()):
        raise InvalidInput(f"{option} needs NAME=VALUE, as in theta=2; got {text!r}")
    return name.strip(), value


def _ends(texts: Texts) -> list[str] | None:
    """Cut at the comma that no bracket encloses."""
    if not texts:
        return None
    text, depth, commas = texts[0].strip(), 0, []
    for place, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        commas += [(depth, place)] * (character == ",")
    if len(texts) > 1 or not commas:
        raise InvalidInput(f"--support must be given once, as LO,HI, such as 0,1; got {text!r}")
    depth, place = min(commas)
    return [text[depth:place], text[place + 1 : len(text) - depth]]


def stated_model(
    source: str,
    text: str,
    variable: str | None,
    values: Texts,
    real: Texts,
    support: Texts,
    assumed: Texts,
) -> Stated:
    from burrx_sym.models.families.by_name import family_named
    from burrx_sym.sheet.stated_model import Settings, from_family, from_text

    pairs = [assignment(item, "--set") for item in values or ()]
    if len(dict(pairs)) < len(pairs):
        raise InvalidInput("--set gives one name two values; give it one")
    names = [name for item in real or () for name in item.split(",")]
    settings = Settings(variable, dict(pairs), names, _ends(support), assumed or ())
    if source == "family":
        return from_family(family_named(text), settings)
    return from_text(source, text, settings)
