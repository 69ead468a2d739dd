"""What a check of one formula against another found."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import sympy as sp
from mpmath import nstr

from burrx_sym.notation.printing.prose import Prose, described, joined

Status = Literal["proved", "agrees", "refuted", "undecided"]
_ORDER = ("refuted", "undecided", "agrees", "proved")


@dataclass(frozen=True)
class Verification:
    """The outcome of `verify`. It is true if the claim is proved or agrees.

    A refutation has a `counterexample`, which gives each symbol a value, and the values there of
    the claim and of the `correct` formula. A value that is undefined is NaN.
    """

    status: Status
    reason: str
    correct: sp.Basic | None = None
    counterexample: dict[sp.Basic, sp.Expr] | None = None
    claimed_value: Any = None
    correct_value: Any = None

    def __bool__(self) -> bool:
        return self.status in ("proved", "agrees")

    def __repr__(self) -> str:
        if self.status != "refuted":
            return f"{self.status}: {self.reason}"
        at = described(self.counterexample or {})
        claimed, correct = self.values_as_text()
        return (
            f"refuted: {self.reason} {f'At {at} it' if at else 'It'} gives {claimed}, "
            f"where the right value is {correct}."
        )

    def values_as_text(self) -> tuple[str, str]:
        """The two values of a refutation, to enough digits to show that they differ."""
        for digits in range(6, 43):
            a, b = (nstr(x, digits) for x in (self.claimed_value, self.correct_value))
            if nstr(self.claimed_value, digits - 2) != nstr(self.correct_value, digits - 2):
                break
        return "no value" if a == "nan" else a, b


def weakest(outcomes: Iterable[Verification]) -> Verification:
    """The first of the outcomes that show least. None is computed after a refutation."""
    seen = []
    for outcome in outcomes:
        if outcome.status == "refuted":
            return outcome
        seen.append(outcome)
    return min(seen, key=lambda outcome: _ORDER.index(outcome.status))


def limited_to(outcome: Verification, conditions: Sequence[sp.Basic]) -> Verification:
    """A claim that holds, with the conditions under which it was checked."""
    conditions = [x for x in conditions if x is not sp.true]
    if not (outcome and conditions):
        return outcome
    return adding(outcome, "That is for ", joined(" and ", conditions), ".")


def adding(outcome: Verification, *sentence: str | sp.Basic) -> Verification:
    """With a further sentence, in words and formulas, at the end of its reason."""
    return replace(outcome, reason=Prose(outcome.reason, " ", *sentence))


def in_cases(outcomes: Iterable[tuple[Mapping[Any, sp.Expr], Verification]]) -> Verification:
    """The verdict on a general formula from those on some of its cases. At best it agrees."""
    seen = []
    for case, outcome in outcomes:
        if outcome.status == "refuted" and case:
            point = {**case, **(outcome.counterexample or {})}
            reason = Prose("For ", described(case), ": ", outcome.reason)
            return replace(outcome, reason=reason, counterexample=point)
        seen.append((case, outcome))
    outcome = weakest(outcome for _, outcome in seen)
    cases = list(dict.fromkeys(described(case) for case, _ in seen if case))
    if not (outcome and cases):
        return outcome
    listing = "It was checked only for ", joined("; for ", cases), "."
    return adding(replace(outcome, status="agrees"), *listing)
