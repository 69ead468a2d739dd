"""`burrx notebooks`."""

from pathlib import Path
from typing import Annotated

import typer

from burrx_sym.errors import InvalidInput
from burrx_sym.shipped import shipped


def notebooks(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder to copy them into.")
    ] = Path("notebooks"),
) -> None:
    """Copy out the notebooks, to read and run. A file that is already there is kept."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for source in sorted(shipped("notebooks").glob("*.ipynb")):
            target = folder / source.name
            if target.exists():
                print(f"{target} is already there, and is kept")
            else:
                target.write_bytes(source.read_bytes())
                print(target)
    except OSError as error:
        raise InvalidInput(f"cannot write to {folder}: {error.strerror}") from None
