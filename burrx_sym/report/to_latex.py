"""`latex`, the one call that turns anything into LaTeX."""

from __future__ import annotations

import sys
from math import isfinite
from numbers import Integral, Number, Real
from typing import Any

import sympy as sp

from burrx_sym.audit.findings import Finding
from burrx_sym.calculus.line_breaking import break_lines
from burrx_sym.calculus.printing import decimal_latex, formula_latex
from burrx_sym.errors import InvalidInput
from burrx_sym.report.escaping import text_latex
from burrx_sym.report.formulas import aligned
from burrx_sym.report.latex_equations import ARTICLE_WIDTH
from burrx_sym.report.latex_report import finding_latex
from burrx_sym.report.latex_tables import table_latex
from burrx_sym.report.layout import frame_table
from burrx_sym.report.values import is_number, value_text

_LEAST_WIDTH = 10


def latex(anything: Any, *, digits: int | None = None, width: float | None = None) -> str:
    r"""The LaTeX of a formula, a model, a number, a DataFrame, a `Finding` or a text.

    Formulas, models and numbers are for mathematics mode; the rest are for the body of a document.
    `digits` rounds a number, or those of a table, to that many significant digits. `width` is the
    room in ems: a formula is broken over lines to fit it, and stays on one line without it.

    >>> print(latex(1 - sp.exp(-sp.Symbol("lambda") * sp.Symbol("t") ** 2)))
    1 - e^{-\lambda t^{2}}
    >>> print(latex("R&D, 5%"), latex(2 / 3, digits=3))
    R\&D, 5\% 0.667
    """
    if digits is not None and (isinstance(digits, bool) or not _is(digits, Integral, 1)):
        raise InvalidInput(f"digits must be a whole number, 1 or more; got {digits!r}")
    if width is not None and not _is(width, Real, _LEAST_WIDTH):
        raise InvalidInput(f"width must be a number of ems, {_LEAST_WIDTH} or more; got {width!r}")
    pandas = sys.modules.get("pandas")
    if isinstance(anything, str):
        return text_latex(anything)
    if isinstance(anything, Finding):
        return finding_latex(anything, width or ARTICLE_WIDTH, digits)
    if pandas and isinstance(anything, (pandas.DataFrame, pandas.Series)):
        return table_latex(frame_table(pandas.DataFrame(anything), digits), width or ARTICLE_WIDTH)
    if isinstance(anything, Number) and digits and is_number(text := value_text(anything, digits)):
        return decimal_latex(text)
    if isinstance(anything, complex):
        return formula_latex(sp.sympify(anything))
    printable = isinstance(anything, (sp.Basic, sp.MatrixBase, Number))
    if isinstance(anything, (type, bool)) or not (printable or hasattr(anything, "_latex")):
        raise InvalidInput(
            "latex takes a formula, a model, a number, a DataFrame, a Finding or a text; "
            f"got {type(anything).__name__}"
        )
    tex = formula_latex(anything)
    return aligned(break_lines(tex, width)) if width else tex


def _is(value: Any, kind: type, least: int) -> bool:
    number: Any = value
    return isinstance(value, kind) and isfinite(number) and number >= least
