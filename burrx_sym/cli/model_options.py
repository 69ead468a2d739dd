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
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def assignment(text: str, option: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name.strip() and value.strip()):
        raise InvalidInput(f"{option} needs NAME=VALUE, as in theta=2; got {text!r}")
    return name.strip(), value


def stated_model(
    source: str, text: str, variable: str | None, values: Texts, real: Texts
) -> Stated:
    from burrx_sym.cli.families import family_named
    from burrx_sym.sheet.stated_model import from_family, from_text

    pairs = [assignment(item, "--set") for item in values or ()]
    if len(dict(pairs)) < len(pairs):
        raise InvalidInput("--set gives one name two values; give it one")
    names = [name for item in real or () for name in item.split(",")]
    settings: dict[str, Any] = {"variable": variable, "values": dict(pairs), "real": names}
    if source == "family":
        return from_family(family_named(text), **settings)
    return from_text(source, text, **settings)
