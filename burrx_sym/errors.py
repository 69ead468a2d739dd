"""The errors that the workbench raises. Each message names the cause and the way out."""

from collections.abc import Sequence
from typing import Any


class BurrxError(Exception):
    """The base of every error raised on purpose."""


class InvalidInput(BurrxError, ValueError):
    """An argument, file or formula cannot be used as given."""


class NoSolution(BurrxError):
    """What was asked for does not exist. `best` is the nearest that can be reached, if known."""

    def __init__(self, message: str, best: float | None = None) -> None:
        super().__init__(message)
        self.best = best


class SeveralSolutions(InvalidInput):
    """The range searched holds more than one solution. `roots` lists them all."""

    def __init__(self, message: str, roots: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.roots = tuple(roots)


class PrecisionError(BurrxError):
    """A number could not be confirmed to the digits asked, so none is given."""
