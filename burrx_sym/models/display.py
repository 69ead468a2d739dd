"""How a lifetime is shown: as the call that builds it, in text and in LaTeX."""

from __future__ import annotations

import contextlib
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.printing.printer import Printer

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.exact import as_typed
from burrx_sym.errors import NoSolution

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime


def as_call(model: Lifetime) -> str:
    name, arguments = model._call()
    texts = [f"{key}={_text(value)}" if key else _text(value) for key, value in arguments]
    return f"{texts[0]}{name}({texts[1]})" if name[0] == "." else f"{name}({', '.join(texts)})"


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return as_typed(value) if isinstance(value, sp.Expr) else repr(value)


def as_latex(model: Lifetime, printer: Printer) -> str:
    name, arguments = model._call()
    texts = [
        (rf"\text{{{key.replace('_', ' ')}}} = " if key else "") + typeset(value, printer)
        for key, value in arguments
    ]
    name = name.rpartition(".")[2].replace("_", r"\_")
    return rf"\operatorname{{{name}}}\left(" + r",\ ".join(texts) + r"\right)"


def typeset(value: Any, printer: Printer) -> str:
    if isinstance(value, list):
        return r"\left[" + r",\ ".join(typeset(item, printer) for item in value) + r"\right]"
    decimal = isinstance(value, sp.Rational) and "." in as_typed(value)
    return str(printer._print(float(value) if decimal else value))


def in_notebook(model: Lifetime) -> str:
    """The call, and under it the reliability if that is short."""
    from burrx_sym.notation.printing.latex import formula_latex

    lines = [formula_latex(model)]
    with contextlib.suppress(NoSolution):  # Its formula may be too large to be derived.
        if max(len(model._parts), len(model._units)) <= 12 and size(model._formulas.sf) < 250:
            lines.append(f"R(t) = {formula_latex(model._formulas.sf)}")
    body = r" \\[1ex] ".join(f"&{line}" for line in lines)
    return rf"$\displaystyle \begin{{aligned}} {body} \end{{aligned}}$"
