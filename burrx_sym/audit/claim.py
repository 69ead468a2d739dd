"""What all kinds of claim share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias, TypedDict, TypeVar, get_args

import sympy as sp

from burrx_sym.audit.findings import Finding, Impact, Kind, Origin, Source, Verdict
from burrx_sym.errors import InvalidInput

T = TypeVar("T")

#: A value, or a function without arguments that computes it when its claim is checked.
Lazy: TypeAlias = T | Callable[[], T]


def force(value: Any) -> Any:
    """The value behind a `Lazy`."""
    return value() if callable(value) and not isinstance(value, sp.Basic) else value


class Grading(TypedDict, total=False):
    """What every kind of claim may be told, for its place in a report."""

    #: "ours" for a remark that the authors never made. It is never counted against them.
    origin: Origin
    #: Whether an error here changes the paper's "results", or is a "misprint".
    impact: Impact
    #: The id of the claim whose error explains this one.
    follows_from: str
    #: What is right, in words, and what depends on it.
    correction: str
    affects: str
    #: Whether our copy of the paper may be at fault. The claim is then illegible, not refuted.
    garbled: bool
    #: The method of `Lifetime` that it is about, such as "pdf".
    quantity: str
    #: The file, and the first and last lines.
    source: tuple[str, int, int]


_CHOICES = {"origin": get_args(Origin), "impact": get_args(Impact), "garbled": (True, False)}
_GARBLED = " The fault may be our copy's, so it is not laid to the authors."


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

    def __init__(self, number: str | int, title: str, note: str, grading: Grading) -> None:
        number = str(number)
        numbered = number[:1].isdigit()
        self.id = f"{self._prefix}-{number}" if numbered else number
        self.label = (
            self._label.format(number.split("-")[0])
            if numbered
            else self._unnumbered.format(self.kind)
        )
        self.title, self.note, self._grading = title, note, _checked(self.id, grading)
        if self._is_ours:
            self.label = "Our remark"

    @property
    def _is_ours(self) -> bool:
        return self._grading.get("origin") == "ours"

    @abstractmethod
    def judge(self) -> Finding:
        """Compute the verdict."""

    def _finding(self, verdict: Verdict, reason: str, **evidence: Any) -> Finding:
        told = self._grading
        if verdict == "refuted" and told.get("garbled"):
            verdict, reason = "illegible", reason + _GARBLED
            evidence.pop("counterexample", None)
        if verdict == "refuted":
            evidence["impact"] = told.get("impact", "results")
            evidence |= {name: told.get(name, "") for name in ("correction", "affects")}
        return Finding(
            self.id,
            self.kind,
            self.label,
            self.title,
            verdict,
            reason,
            note=self.note,
            origin=told.get("origin", "paper"),
            quantity=told.get("quantity"),
            source=Source(*told["source"]) if "source" in told else None,
            **evidence,
        )


def _checked(id: str, grading: Grading) -> Grading:
    for name, value in grading.items():
        if name not in Grading.__annotations__:
            raise TypeError(f"{id}: a claim takes no argument {name!r}")
        if name in _CHOICES:
            valid, wanted = value in _CHOICES[name], " or ".join(map(repr, _CHOICES[name]))
        elif name == "source":
            kinds = tuple(map(type, value)) if isinstance(value, tuple | list) else ()
            valid, wanted = kinds == (str, int, int), "(file, line, end_line)"
        else:
            valid, wanted = isinstance(value, str), "a text"
        if not valid:
            raise InvalidInput(f"{id}: {name} must be {wanted}; got {value!r:.60}")
    return grading
