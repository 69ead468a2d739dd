"""`burrx new`."""

import re
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from burrx_sym.errors import InvalidInput


def new(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="The paper's name, as in smith2026.")
    ] = None,
    study: Annotated[
        bool, typer.Option("--study", help="Start an equivalence study; NAME is design by default.")
    ] = False,
) -> None:
    """Start a derivation for your own paper, as NAME.py, or a study, as NAME.toml.

    The file works as it is, and no file is ever overwritten.
    """
    if name is None and not study:
        raise InvalidInput("Missing argument 'NAME', as in: burrx new smith2026")
    kind, suffix = ("study", ".toml") if study else ("derivation", ".py")
    path = Path(("design" if name is None else name).removesuffix(suffix) + suffix)
    if not re.fullmatch(r"[A-Za-z0-9]([\w.-]*\w)?", path.stem, re.ASCII):
        raise InvalidInput(
            f"NAME must be letters, digits, '.', '_' and '-', as in smith2026; got {name!r}"
        )
    template = files("burrx_sym.report").joinpath(f"templates/{kind}{suffix}.txt")
    text = template.read_text(encoding="utf-8").replace("NAME", path.stem, 2 if study else -1)
    try:
        with path.open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
    except FileExistsError:
        raise InvalidInput(f"{path} exists, and is left as it is; choose another name") from None
    except OSError as error:
        raise InvalidInput(f"cannot write {path}: {error.strerror}") from None
    if study:
        print(f"Wrote {path}. Put your system in it, and run: burrx study {path}")
    else:
        print(f"Wrote {path}. Put your paper's claims in it, and run: burrx check {path}")
