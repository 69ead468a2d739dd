"""The calls that turn text into an expression."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

import sympy as sp

from burrx_sym.calculus.algebra.bounded import THOROUGH, bounded
from burrx_sym.calculus.algebra.exact import counts_in, in_order, substitute
from burrx_sym.errors import InvalidInput
from burrx_sym.notation.parsing.brackets import matched
from burrx_sym.notation.parsing.conditions import declared
from burrx_sym.notation.parsing.grammar import parser
from burrx_sym.notation.parsing.latex_tokens import latex_tokens
from burrx_sym.notation.parsing.limits import MAX_LENGTH
from burrx_sym.notation.parsing.names import GREEK_NAMES
from burrx_sym.notation.parsing.scope import TIMES
from burrx_sym.notation.parsing.scripts import with_scripts
from burrx_sym.notation.parsing.statement import Parsed, conditions_alone, statement_in
from burrx_sym.notation.parsing.text_tokens import text_tokens
from burrx_sym.notation.parsing.tokens import Token, Unreadable
from burrx_sym.notation.printing.letters import from_pdflatex

T = TypeVar("T")
_CALLS_PER_TOKEN = 1000


def parse_formula(text: str) -> sp.Expr:
    """The expression for a formula as people type it. Names are positive symbols.

    >>> parse_formula("(1 - e^(-λt^2))^theta")
    (1 - exp(-lambda*t**2))**theta
    >>> parse_formula("0.5 gamma(1 + 1/k) / gamma")
    gamma(1 + 1/k)/(2*gamma)

    What cannot be read, or could be read two ways, raises `InvalidInput` with the place marked.
    """
    return _alone(_statement(text, False))


def parse_latex(text: str) -> sp.Expr:
    r"""The expression for a formula pasted from a paper. Names are positive symbols.

    A left-hand side and an equation number are dropped. Conditions after the formula may let a name
    be negative. One that limits `t` or `x` makes the result a Piecewise of one case.

    >>> parse_latex(r"$$F(t) = 1 - \theta(1-t)^{2}, \quad \theta > 0 \tag{3}$$")
    -theta*(1 - t)**2 + 1

    What cannot be read, or could be read two ways, raises `InvalidInput` with the place marked.
    """
    return _alone(_statement(text, True))


def parse_either(text: str) -> sp.Expr:
    r"""`parse_latex` for text with a backslash, a dollar or a script in braces; else as typed.

    Braces alone do not make LaTeX of text that spells out words, such as `e^{-lambda t}`.

    >>> parse_either(r"\frac{t}{2}"), parse_either("e^{-at}"), parse_either("e^{-rate*t}")
    (t/2, exp(-a*t), exp(-rate*t))
    """
    return _alone(parse_statement(text))


def parse_statement(
    text: str, assumed: Sequence[sp.Basic] = (), symbols: Iterable[sp.Symbol] = ()
) -> Parsed:
    """The formula with its conditions, and those `assumed`. A name in `symbols` is that symbol."""
    return _statement(
        text, _is_latex(text), assumed, {x.name: x for x in in_order(symbols) if x.is_Symbol}
    )


def parse_conditions(text: str) -> list[sp.Basic]:
    r"""Conditions such as `0 < x < 1, |\lambda| \le 1`, in symbols without assumptions."""
    latex = _is_latex(text)
    return _parse(text, latex, lambda tokens: conditions_alone(tokens, latex))


def _statement(
    text: str,
    latex: bool,
    assumed: Sequence[sp.Basic] = (),
    known: Mapping[str, sp.Symbol] | None = None,
) -> Parsed:
    return _parse(text, latex, lambda tokens: statement_in(tokens, latex, assumed, known or {}))


def _alone(parsed: Parsed) -> sp.Expr:
    """With positive names wherever they are not negative. A limit on the time is kept as a case."""
    times = {*TIMES, parsed.variable}
    limits = [x for x in parsed.conditions if times & set(map(str, x.free_symbols))]
    indices = {i for entry in parsed.formula.atoms(sp.Indexed) for i in entry.indices}
    stated = set(declared(parsed.stated).values()) - counts_in(parsed.formula) - indices
    plain = {x: sp.Symbol(x.name, positive=True) for x in stated if x.is_nonnegative}
    return substitute(sp.Piecewise((parsed.formula, sp.And(*limits))), plain)


def _is_latex(text: str) -> bool:
    _check(text)
    words = re.findall("[A-Za-z]+", re.sub(r"_\{\w*\}", "", text))
    spelled = "**" in text or any(word in GREEK_NAMES or len(word) > 3 for word in words)
    marked = re.search(r"[\\$]", text) or (re.search(r"[_^]\s?\{", text) and not spelled)
    return bool(marked)


def _check(text: str) -> None:
    if not isinstance(text, str):
        raise InvalidInput(f"a formula to parse must be text; got {type(text).__name__}")
    if len(text) > MAX_LENGTH:
        raise InvalidInput(
            f"a formula may have {MAX_LENGTH:,} characters, and this has {len(text):,}; "
            "parse it in parts"
        )


def _parse(text: str, latex: bool, meaning: Callable[[list[Token]], T]) -> T:
    _check(text)
    text = from_pdflatex(text)
    parser()  # Built here, or the first formula would pay for it out of its budget.

    def read() -> T | Unreadable:
        try:
            return meaning(tokens)
        except Unreadable as fault:
            return fault

    try:
        tokens = with_scripts(matched((latex_tokens if latex else text_tokens)(text)), latex)
    except Unreadable as fault:
        raise fault.shown_in(text) from None
    result = bounded(read, THOROUGH + _CALLS_PER_TOKEN * len(tokens))
    if result is None:
        advice = "SymPy cannot build this formula in reasonable time; parse it in smaller parts"
        result = Unreadable(advice, tokens[0])
    if isinstance(result, Unreadable):
        raise result.shown_in(text)
    return result
