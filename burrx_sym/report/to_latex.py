"""`latex`, the one call that turns anything into LaTeX."""

from __future__ import annotations

import re
import sys
from collections.abc import Mapping
from math import isfinite
from numbers import Integral, Number, Rational, Real
from typing import Any

import sympy as sp

from burrx_sym.audit.findings import Audit, Finding
from burrx_sym.calculus.algebra.exact import MAX_DIGITS
from burrx_sym.errors import InvalidInput
from burrx_sym.notation.printing.latex import decimal_latex
from burrx_sym.notation.printing.letters import for_pdflatex
from burrx_sym.notation.printing.line_breaking import break_lines
from burrx_sym.report import marked_text
from burrx_sym.report.escaping import text_latex
from burrx_sym.report.formulas import aligned
from burrx_sym.report.notebook import table_html
from burrx_sym.report.steps.named_parts import with_named_parts
from burrx_sym.report.steps.renaming import Notation
from burrx_sym.report.steps.steps import Steps
from burrx_sym.report.steps.typesetting import Derivation
from burrx_sym.report.tables.layout import Entry, frame_table
from burrx_sym.report.tables.values import is_number, value_text
from burrx_sym.report.tex.document import finding_latex, opening_latex
from burrx_sym.report.tex.equations import ARTICLE_WIDTH
from burrx_sym.report.tex.tables import table_latex

_LEAST_WIDTH = 10
_KEY = re.compile(r"[A-Za-z0-9:._/+-]+")
_WHERE = r"\text{where } "


class Typeset(str):
    """LaTeX source that a notebook displays typeset."""

    display: dict[str, str]

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        return self.display


def latex(
    anything: Any,
    *,
    digits: int | None = None,
    width: float | None = None,
    symbols: Mapping[Any, Any] | None = None,
    where: Mapping[Any, Any] | bool | None = None,
    caption: str | None = None,
    label: str | None = None,
    decimals: int | None = None,
    math: bool = False,
) -> str:
    r"""The LaTeX of a formula, a model, a number, `Steps`, a DataFrame, a `Finding` or a text.

    For what `paper.audit()` returns, it is the opening of the report.

    Formulas, models and numbers are for mathematics mode; the rest are for the body of a document.
    `digits` rounds a number, or those of a table, to that many significant digits; `decimals` gives
    them that many places. `width` is the room in ems: a formula is broken over lines to fit it, and
    stays on one line without it.
    `symbols` maps symbols, or their names, to the names to print. `where` maps names to parts of a
    formula, or is True to name the parts that recur. A table may have a `caption`, and a table or
    `Steps` a `label` for `\ref`. With `math`, what stands between dollar signs in a text, a caption
    or a table is set as mathematics.

    >>> print(latex(1 - sp.exp(-sp.Symbol("a") * sp.Symbol("t") ** 2), symbols={"a": "lambda"}))
    1 - e^{-\lambda t^{2}}
    >>> print(latex("R&D, 5%"), latex(2 / 3, digits=3))
    R\&D, 5\% 0.667
    """
    _check(digits, width, caption, label)
    if decimals is not None and (
        digits
        or isinstance(decimals, bool)
        or not _is(decimals, Integral, 0)
        or decimals > MAX_DIGITS
    ):
        raise InvalidInput(
            f"decimals must be a whole number from 0 to {MAX_DIGITS}, without digits; got "
            f"{decimals!r}"
        )
    words = marked_text.as_latex if math else text_latex
    if hasattr(anything, "stderr") and callable(getattr(anything, "table", None)):
        anything = anything.table()  # A fit is its table of estimates.
    options: dict[str, Any] = {
        "symbols": symbols,
        "where": where,
        "caption": caption,
        "label": label,
    }
    options |= {"decimals": decimals, "math": math or None}
    pandas, notation = sys.modules.get("pandas"), Notation(symbols)
    key, room = rf"\label{{{label}}}" * bool(label), width or ARTICLE_WIDTH
    if isinstance(anything, str):
        _only(options, "a text", "math")
        return for_pdflatex(words(anything))
    if isinstance(anything, Audit):
        _only(options, "an audit")
        return opening_latex(anything, room)
    if isinstance(anything, Finding):
        _only(options, "a Finding")
        return finding_latex(anything, room, digits)
    if pandas and isinstance(anything, (pandas.DataFrame, pandas.Series)):
        _only(options, "a table", "symbols", "caption", "label", "decimals", "math")
        if label and not caption:
            raise InvalidInput("label needs a caption, which gives the table its number")
        marked = marked_text.as_formula if math else lambda _: ""
        table = frame_table(pandas.DataFrame(anything), digits, notation.doprint, decimals, marked)
        heading = rf"\caption{{{words(caption)}}}{key}" if caption else ""
        result = Typeset(for_pdflatex(table_latex(table, room, heading)))
        html = table_html(table=table, caption=Entry(caption or "", marked(caption or "")))
        result.display = {"text/html": html, "text/latex": str(result)}
    elif isinstance(anything, Steps):
        _only(options, "Steps", "symbols", "where", "label")
        derivation = Derivation(anything._shown, notation, where, room)
        result = Typeset(for_pdflatex(derivation.latex(key)))
        result.display = {"text/markdown": derivation.markdown(), "text/latex": str(result)}
    else:
        rounds = isinstance(anything, Real) and not isinstance(anything, bool)
        _only(options, "a formula or a model", "symbols", "where", *["decimals"] * rounds)
        if decimals is None:
            tex = _mathematics(anything, digits, width, notation, where)
        else:
            number = sp.N(anything, decimals + 30) if isinstance(anything, Rational) else anything
            tex = decimal_latex(value_text(number, None, decimals))
        result = Typeset(for_pdflatex(tex))
        result.display = {"text/latex": rf"$\displaystyle {tex}$"}
    notation.check()
    return result


def _mathematics(
    anything: Any, digits: int | None, width: float | None, notation: Notation, where: Any
) -> str:
    if isinstance(anything, Number) and digits and is_number(text := value_text(anything, digits)):
        return decimal_latex(text)
    if isinstance(anything, complex):
        anything = sp.sympify(anything)
    printable = isinstance(anything, (sp.Basic, sp.MatrixBase, Number))
    if isinstance(anything, (type, bool)) or not (printable or hasattr(anything, "_latex")):
        raise InvalidInput(
            "latex takes a formula, a model, a number, Steps, a fit, a DataFrame, a Finding or a "
            f"text; got {type(anything).__name__}"
        )
    if where and not isinstance(anything, sp.Basic):
        raise InvalidInput("where goes with a formula, such as model.pdf(t), or with Steps")
    (formula,), definitions = with_named_parts([anything], where, notation)
    tex = str(notation.doprint(formula))
    lines = break_lines(tex, width) if width else [tex]
    for place, pair in enumerate(definitions):
        tex = " = ".join(map(notation.doprint, pair)) + "," * (place + 1 < len(definitions))
        own = break_lines(tex, max(width - 4, 8)) if width else [tex]
        indent = rf"\hphantom{{{_WHERE}}} "
        lines += [(indent if place or k else _WHERE) + line for k, line in enumerate(own)]
    return aligned(lines)


def _check(digits: Any, width: Any, caption: Any, label: Any) -> None:
    if digits is not None and (isinstance(digits, bool) or not _is(digits, Integral, 1)):
        raise InvalidInput(f"digits must be a whole number, 1 or more; got {digits!r}")
    if width is not None and not _is(width, Real, _LEAST_WIDTH):
        raise InvalidInput(f"width must be a number of ems, {_LEAST_WIDTH} or more; got {width!r}")
    if not isinstance(caption, str | None):
        raise InvalidInput(f"caption must be a text; got {caption!r:.60}")
    if label is not None and not (isinstance(label, str) and _KEY.fullmatch(label)):
        raise InvalidInput(
            f"label must be a key of letters, digits and :._/+- such as 'tab:1'; got {label!r:.60}"
        )


def _only(options: Mapping[str, Any], kind: str, *allowed: str) -> None:
    for name, value in options.items():
        if value is not None and name not in allowed:
            raise InvalidInput(f"{name} does not go with {kind}; leave it out")


def _is(value: Any, kind: type, least: int) -> bool:
    number: Any = value
    return isinstance(value, kind) and isfinite(number) and number >= least
