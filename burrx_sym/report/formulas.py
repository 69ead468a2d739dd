"""Which formulas a finding shows, as equations and as lines of LaTeX."""

from __future__ import annotations

import functools
from dataclasses import dataclass

import sympy as sp

from burrx_sym.audit.findings import Finding
from burrx_sym.notation.printing.latex import formula_latex
from burrx_sym.notation.printing.line_breaking import break_lines, formula_width
from burrx_sym.notation.printing.text import formula_text

#: A report sets each formula several times: for its page, its LaTeX, its fragments and its JSON.
_remembered = functools.lru_cache(maxsize=1024, typed=True)(formula_latex)


def _latex(side: object) -> str:
    return (_remembered if isinstance(side, sp.Basic) else formula_latex)(side)


@dataclass(frozen=True)
class Form:
    """The printed or the derived form of a claim: one equation, or a system of them."""

    heading: str
    formula: sp.Basic
    lhs: sp.Basic | None = None

    def _sides(self) -> list[tuple[sp.Basic, ...]]:
        parts = list(self.formula) if isinstance(self.formula, sp.Tuple) else [self.formula]
        names = list(self.lhs) if isinstance(self.lhs, sp.Tuple) else [self.lhs] * len(parts)
        if len(names) != len(parts):
            return [(self.lhs, self.formula)]
        return [
            (part,) if name is None or isinstance(part, sp.Rel) else (name, part)
            for name, part in zip(names, parts, strict=True)
        ]

    @property
    def equations(self) -> list[str]:
        """The LaTeX of each equation, on one line."""
        return [" = ".join(map(_latex, sides)) for sides in self._sides()]

    @property
    def text(self) -> str:
        """The equations as plain text, one to a line."""
        return "\n".join(" = ".join(map(formula_text, sides)) for sides in self._sides())

    @property
    def width(self) -> float:
        return max(map(formula_width, self.equations), default=0)

    def lines(self, width: float) -> list[str]:
        return [line for equation in self.equations for line in break_lines(equation, width)]


def forms(finding: Finding) -> list[Form]:
    """The printed form and then the derived one, unless that would only repeat it."""
    printed = "As printed" if finding.origin == "paper" else "As we put it"
    derived = "Correct" if finding.verdict == "refuted" else "Derived"
    found = [
        Form(heading, formula, finding.lhs)
        for heading, formula in ((printed, finding.printed), (derived, finding.derived))
        if formula is not None
    ]
    return found[:1] if len(found) == 2 and found[0].equations == found[1].equations else found


def readings(finding: Finding) -> list[Form]:
    """What the names in the printed form were taken to mean, if it has such names."""
    return [Form("Read with", finding.where)] if finding.where else []


def correction(finding: Finding) -> Form | None:
    """The right formula, unless the correction is given in words."""
    known = finding.derived is not None and not finding.correction
    return Form("Correct", finding.derived, finding.lhs) if known else None


def form_to_quote(finding: Finding) -> Form | None:
    """The printed form where it holds, otherwise the derived one, and never a refuted one."""
    holds = finding.verdict in ("proved", "agrees", "definition")
    formula = finding.printed if holds and finding.printed is not None else finding.derived
    return None if formula is None else Form(finding.label, formula, finding.lhs)


def aligned(lines: list[str]) -> str:
    """Lines as one formula for mathematics mode."""
    if len(lines) == 1:
        return lines[0]
    return "\\begin{aligned}\n" + " \\\\\n".join(f"&{line}" for line in lines) + "\n\\end{aligned}"
