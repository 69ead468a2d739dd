"""The words and marks that every form of a report shares."""

import re

from burrx_sym.audit.findings import Audit, Finding, Verdict
from burrx_sym.notation.printing.latex_names import GREEK

AS_PRINTED = "As printed in the text we hold"

MEANINGS: dict[Verdict, str] = {
    "refuted": "shown to be wrong",
    "undecided": "the check ran out before it reached an answer",
    "illegible": "cannot be read in the text we hold",
    "agrees": "equal at high precision, or within the last printed digit",
    "proved": "the difference reduces to zero symbolically",
    "definition": "taken as given",
}

#: What marks a cell of a table, so that its verdict does not rest on colour.
MARKS: dict[Verdict, str] = {"refuted": "×", "undecided": "?", "illegible": "§"}


_LETTERS = {tex[1:]: letter for letter, tex in reversed(GREEK.items()) if tex.startswith("\\")}


def counterexample(finding: Finding) -> list[str]:
    """Each value of the counterexample as `name = value`, with θ for a symbol named theta."""
    return [f"{in_greek(name)} = {value}" for name, value in finding.counterexample.items()]


def legend(verdict: Verdict, count: int) -> str:
    mark = MARKS.get(verdict)
    return f"{mark} {verdict}: {count}" if mark else f"{verdict} (no mark): {count}"


def in_greek(text: str) -> str:
    """Text about symbols, with θ for theta. A function such as gamma(k) keeps its name."""
    return re.sub("[A-Za-z]+(?![A-Za-z(])", lambda word: _LETTERS.get(word[0], word[0]), text)


def reason(finding: Finding) -> str:
    """An equation's reason quotes formulas as Python spells them; here they read as mathematics."""
    plain = finding.kind != "equation"
    return finding.reason if plain else in_greek(finding.reason).replace("**", "^")


def gist(finding: Finding) -> str:
    """What a summary says. Where the computation names no slip, the derivation's note does."""
    unexplained = finding.reason.startswith(("The values differ", "The claim has no real value"))
    return f"{reason(finding)} {finding.note if unexplained else ''}".strip()


def faults(audit: Audit) -> list[Finding]:
    """The refuted claims and then the undecided ones, each in the paper's order."""
    return [f for v in ("refuted", "undecided") for f in audit.findings if f.verdict == v]


def tally(audit: Audit) -> str:
    """The number of claims, and how many have each verdict."""
    total = f"{len(audit.findings)} claim{'s' * (len(audit.findings) != 1)}"
    counts = ", ".join(f"{count} {verdict}" for verdict, count in audit.counts.items())
    return f"{total}: {counts}" if counts else total


def heading(finding: Finding) -> str:
    return f"{finding.label}: {finding.title}" if finding.title else finding.label


def paragraphs(text: str) -> list[str]:
    """Text split at its blank lines."""
    return [" ".join(part.split()) for part in text.split("\n\n") if part.strip()]
