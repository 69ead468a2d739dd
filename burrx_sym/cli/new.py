"""`burrx new`."""

import re
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from burrx_sym.errors import InvalidInput


def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The paper's name, as in smith2026.")],
) -> None:
    """Start a derivation for your own paper, as NAME.py.

    The file works as it is, and no file is ever overwritten.
    """
    path = Path(name.removesuffix(".py") + ".py")
    if not re.fullmatch(r"[A-Za-z0-9]([\w.-]*\w)?", path.stem, re.ASCII):
        raise InvalidInput(
            f"NAME must be letters, digits, '.', '_' and '-', as in smith2026; got {name!r}"
        )
    template = files("burrx_sym.report").joinpath("templates/derivation.py.txt")
    text = template.read_text(encoding="utf-8").replace("NAME", path.stem)
    try:
        with path.open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
    except FileExistsError:
        raise InvalidInput(f"{path} exists, and is left as it is; choose another name") from None
    except OSError as error:
        raise InvalidInput(f"cannot write {path}: {error.strerror}") from None
    print(f"Wrote {path}. Put your paper's claims in it, and run: burrx check {path}")
