"""What all kinds of claim share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias, TypeVar

import sympy as sp

from burrx_sym.audit.findings import Finding, Kind, Verdict

T = TypeVar("T")

#: A value, or a function without arguments that computes it when its claim is checked.
Lazy: TypeAlias = T | Callable[[], T]


def force(value: Any) -> Any:
    """The value behind a `Lazy`."""
    return value() if callable(value) and not isinstance(value, sp.Basic) else value


class Claim(ABC):
    """Something that a paper prints.

    A `number` that starts with a digit is the paper's own, and gives an id such as `eq-3.6`.
    A second claim about the same thing adds a word after a hyphen, as in "3.6-limit".
    Any other is the id itself, for what the paper leaves unnumbered.
    """

    kind: ClassVar[Kind]
    _prefix: ClassVar[str]
    _label: ClassVar[str]
    _unnumbered: ClassVar[str] = "Unnumbered {}"

    def __init__(self, number: str | int, title: str, note: str) -> None:
        number = str(number)
        numbered = number[:1].isdigit()
        self.id = f"{self._prefix}-{number}" if numbered else number
        self.label = (
            self._label.format(number.split("-")[0])
            if numbered
            else self._unnumbered.format(self.kind)
        )
        self.title, self.note = title, note

    @abstractmethod
    def judge(self) -> Finding:
        """Compute the verdict."""

    def _finding(self, verdict: Verdict, reason: str, **evidence: Any) -> Finding:
        return Finding(
            self.id, self.kind, self.label, self.title, verdict, reason, note=self.note, **evidence
        )
