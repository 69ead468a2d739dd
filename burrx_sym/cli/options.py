"""What the options of several commands share."""

import re
from typing import Any

import typer

from burrx_sym.errors import InvalidInput

Text = str | None  # Numbers stay text, so that they keep every digit typed.


def valued(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def law_named(text: str) -> str:
    """A life-stress law's name in Python, whatever the case, spaces and hyphens typed."""
    key = re.sub(r"[\s_-]", "", text.lower())
    if key not in ("arrhenius", "eyring", "inversepower", "power"):
        raise InvalidInput(
            f"there is no law {text!r}; choose from inverse-power, arrhenius, eyring"
        )
    return "inverse_power" if key.endswith("power") else key
