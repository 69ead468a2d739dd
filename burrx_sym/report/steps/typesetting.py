"""A derivation aligned at its equals signs, for a document and for a notebook."""

from __future__ import annotations

import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from burrx_sym.notation.printing.latex_names import literal_latex
from burrx_sym.notation.printing.line_breaking import break_lines, formula_width
from burrx_sym.report.escaping import text_latex
from burrx_sym.report.formulas import aligned
from burrx_sym.report.markdown import markdown_text
from burrx_sym.report.steps.lines import Shown
from burrx_sym.report.steps.named_parts import with_named_parts
from burrx_sym.report.steps.renaming import Notation
from burrx_sym.report.tex.equations import display

_RELATIONS = {"=": "=", "≈": r"\approx", "≠": r"\neq", "≟": r"\overset{?}{=}"}
_CHARACTER, _NUMBER = 0.5, 3.0  # ems taken by a character of text, and by an equation's number


class Derivation:
    """`steps` typeset in `width` ems."""

    def __init__(self, steps: Shown, notation: Notation, where: Any, width: float) -> None:
        lines, self._width, self._faults = steps.lines, width, steps.faults
        formulas = [*(line.formula for line in lines), *(x for _, x in steps.listed)]
        formulas, named = with_named_parts(formulas, where, notation)
        listed = zip((key for key, _ in steps.listed), formulas[len(lines) :], strict=True)
        self._where = [" = ".join(map(notation.doprint, pair)) for pair in (*named, *listed)]
        self._first, *later = map(notation.doprint, formulas[: len(lines)])
        self._opening = lines[0].reason
        self._steps = [
            (_RELATIONS[line.relation], tex, line.reason)
            for line, tex in zip(lines[1:], later, strict=True)
        ]

    def latex(self, label: str) -> str:
        """With a label, the last line is numbered."""
        width = self._width - _NUMBER * bool(label)
        rows = self._rows(width, lambda text: rf"\text{{{text_latex(text)}}}", _shrunk)
        end = " \\\\\n" if len(rows) < 8 else " \\displaybreak[1]\\\\\n"
        number = rf" \stepcounter{{equation}}\tag{{\theequation}}{label}" * bool(label)
        blocks = [f"\\begin{{align*}}\n{end.join(rows)}{number}\n\\end{{align*}}"]
        if self._where and self._is_short:
            blocks.append(f"where {_in_prose(self._where)}.")
        elif self._where:
            blocks += ["where", display(self._where_lines(), self._width)]
        warnings = (rf"\par\noindent\textbf{{Warning.}} {text_latex(x)}" for x in self._faults)
        return "\n".join([*blocks, *warnings])

    def markdown(self) -> str:
        rows = r" \\ ".join(self._rows(self._width, literal_latex, lambda line, _: line))
        blocks = [rf"$$\begin{{aligned}} {rows} \end{{aligned}}$$"]
        if self._where and self._is_short:
            blocks.append(f"where {_in_prose(self._where)}.")
        elif self._where:
            blocks += ["where", f"$${aligned(self._where_lines())}$$"]
        return "\n\n".join([*blocks, *(f"**Warning.** {markdown_text(x)}" for x in self._faults)])

    @property
    def _is_short(self) -> bool:
        """Whether the definitions can run on in a sentence."""
        return all(formula_width(x) < self._width / 3 and r"\begin" not in x for x in self._where)

    def _where_lines(self) -> list[str]:
        return [line for x in self._where for line in break_lines(x, self._width)]

    def _rows(
        self, width: float, text: Callable[[str], str], fitted: Callable[[str, float], str]
    ) -> list[str]:
        """Reasons stand in a column on the right, or if there is no room each below its step."""
        beside = formula_width(self._first) < width / 4 and not self._opening
        room = width - (formula_width(self._first) if beside else 0) - 2
        blocks = [] if beside else [(break_lines(self._first, room), self._opening)]
        for relation, tex, reason in self._steps:
            first, *rest = break_lines(f"= {tex}", room)
            blocks.append(([relation + first[1:], *rest], reason))
        widest = max(formula_width(line) for lines, _ in blocks for line in lines)
        in_column = widest + 2 + _CHARACTER * max(len(reason) for _, reason in blocks) < room
        rows = []
        for lines, reason in blocks:
            rows += [f"&{fitted(line, room)}" for line in lines]
            if reason and in_column:
                rows[-1] += f" && {text(reason)}"
            elif reason:
                aside = reason if reason.startswith("(") else f"({reason})"
                wrapped = textwrap.wrap(aside, max(8, int((room - 3) / _CHARACTER)))
                rows += [rf"&\qquad {text(part)}" for part in wrapped]
        return [f"{self._first} {rows[0]}", *rows[1:]] if beside else rows


def _shrunk(line: str, room: float) -> str:
    """A line that could not be broken is scaled down."""
    if formula_width(line) <= room + 1:
        return line
    return rf"\resizebox{{{room:.1f}em}}{{!}}{{$\displaystyle {{}}{line}$}}"


def _in_prose(equations: Sequence[str]) -> str:
    *others, last = (f"${equation}$" for equation in equations)
    return f"{', '.join(others)} and {last}" if others else last
