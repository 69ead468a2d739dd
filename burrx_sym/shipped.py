"""Where the folders that ship with the package are, in a wheel and in a checkout."""

from pathlib import Path


def shipped(name: str) -> Path:
    """The folder "derivations" or "notebooks"."""
    package = Path(__file__).resolve().parent
    in_wheel = package / f"_{name}"
    return in_wheel if in_wheel.is_dir() else package.parent / name
