"""`--plot FILE`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from burrx_sym.errors import InvalidInput


def check_picture(path: Path) -> None:
    """Refuse a name that cannot be used, before any slow work."""
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InvalidInput(f"--plot needs a file ending in .png, .svg or .pdf; got {path}")


def save_picture(path: Path, draw: Callable[[Any], Any]) -> None:
    """Write what `draw` puts on the axes that it is given."""
    from burrx_sym.report.plots.figures import figure_files

    (picture,) = figure_files(draw, path.suffix[1:].lower()).values()
    try:
        path.write_bytes(picture)
    except OSError as error:
        raise InvalidInput(f"cannot write {path}: {error.strerror}") from None
