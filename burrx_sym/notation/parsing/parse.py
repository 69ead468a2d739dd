"""The calls that turn text into an expression."""

from __future__ import annotations

import re
from collections.abc import Callable

import sympy as sp

from burrx_sym.calculus.algebra.bounded import THOROUGH, bounded
from burrx_sym.errors import InvalidInput
from burrx_sym.notation.parsing.brackets import matched
from burrx_sym.notation.parsing.grammar import parser
from burrx_sym.notation.parsing.latex_tokens import latex_tokens
from burrx_sym.notation.parsing.limits import MAX_LENGTH
from burrx_sym.notation.parsing.names import GREEK_NAMES
from burrx_sym.notation.parsing.scripts import with_scripts
from burrx_sym.notation.parsing.statement import formula_in
from burrx_sym.notation.parsing.text_tokens import text_tokens
from burrx_sym.notation.parsing.tokens import Token, Unreadable

_CALLS_PER_TOKEN = 1000


def parse_formula(text: str) -> sp.Expr:
    """The expression for a formula as people type it. Names are positive symbols.

    >>> parse_formula("(1 - e^(-λt^2))^theta")
    (1 - exp(-lambda*t**2))**theta
    >>> parse_formula("0.5 gamma(1 + 1/k) / gamma")
    gamma(1 + 1/k)/(2*gamma)

    What cannot be read, or could be read two ways, raises `InvalidInput` with the place marked.
    """
    return _parse(text, text_tokens, latex=False)


def parse_latex(text: str) -> sp.Expr:
    r"""The expression for a formula pasted from a paper. Names are positive symbols.

    A left-hand side, trailing conditions and an equation number are dropped.

    >>> parse_latex(r"$$F(t) = 1 - \theta(1-t)^{2}, \quad \theta > 0 \tag{3}$$")
    -theta*(1 - t)**2 + 1

    What cannot be read, or could be read two ways, raises `InvalidInput` with the place marked.
    """
    return _parse(text, latex_tokens, latex=True)


def parse_either(text: str) -> sp.Expr:
    r"""`parse_latex` for text with a backslash, a dollar or a script in braces; else as typed.

    Braces alone do not make LaTeX of text that spells out words, such as `e^{-lambda t}`.

    >>> parse_either(r"\frac{t}{2}"), parse_either("e^{-at}"), parse_either("e^{-rate*t}")
    (t/2, exp(-a*t), exp(-rate*t))
    """
    _check(text)
    words = re.findall("[A-Za-z]+", re.sub(r"_\{\w*\}", "", text))
    spelled = "**" in text or any(word in GREEK_NAMES or len(word) > 3 for word in words)
    marked = re.search(r"[\\$]", text) or (re.search(r"[_^]\s?\{", text) and not spelled)
    return parse_latex(text) if marked else parse_formula(text)


def _check(text: str) -> None:
    if not isinstance(text, str):
        raise InvalidInput(f"a formula to parse must be text; got {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise InvalidInput(
            f"a formula may have {MAX_LENGTH:,} characters, and this has {len(text):,}; "
            "parse it in parts"
        )


def _parse(text: str, scan: Callable[[str], list[Token]], latex: bool) -> sp.Expr:
    _check(text)
    parser()  # Built here, or the first formula would pay for it out of its budget.

    def read() -> sp.Expr | Unreadable:
        try:
            return formula_in(tokens, latex)
        except Unreadable as fault:
            return fault

    try:
        tokens = with_scripts(matched(scan(text)), latex)
    except Unreadable as fault:
        raise fault.shown_in(text) from None
    result = bounded(read, THOROUGH + _CALLS_PER_TOKEN * len(tokens))
    if result is None:
        advice = "SymPy cannot build this formula in reasonable time; parse it in smaller parts"
        result = Unreadable(advice, tokens[0])
    if isinstance(result, Unreadable):
        raise result.shown_in(text)
    return result
