"""Sentences that hold formulas."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Mapping
from typing import Any, Self

import sympy as sp

from burrx_sym.calculus.algebra.exact import as_typed
from burrx_sym.notation.printing.latex import decimal_latex, formula_latex
from burrx_sym.notation.printing.text import typed


class Prose(str):
    """A string whose formulas read as people type them, and which keeps them for typesetting.

    >>> said = Prose("It lacks ", sp.Symbol("x") ** 2, ".") + " That is all."
    >>> said, said.parts
    ('It lacks x^2. That is all.', ('It lacks ', x**2, '.', ' That is all.'))
    """

    parts: tuple[str | sp.Basic, ...]

    def __new__(cls, *parts: str | sp.Basic) -> Self:
        flat = tuple(x for part in parts for x in parts_of(part))
        self = super().__new__(cls, "".join(x if isinstance(x, str) else _plain(x) for x in flat))
        self.parts = flat
        return self

    def __add__(self, other: str) -> Prose:
        return Prose(self, other)

    def __radd__(self, other: str) -> Prose:
        return Prose(other, self)

    def __reduce__(self) -> tuple[Any, ...]:
        return Prose, self.parts


def _plain(formula: sp.Basic) -> str:
    return re.sub(r"\[([^][]*)\]", lambda x: f"_{{{x[1].replace(' ', '')}}}", typed(formula))


def parts_of(text: str | sp.Basic) -> tuple[str | sp.Basic, ...]:
    """The words and formulas in turn. Any other string is words alone."""
    return text.parts if isinstance(text, Prose) else (text,)


def joined(separator: str, items: Iterable[str | sp.Basic]) -> Prose:
    return Prose(*[part for item in items for part in (separator, item)][1:])


def described(point: Mapping[Any, sp.Expr]) -> Prose:
    """Values of symbols as a user would type them: `a = 2, t = 0.5`."""
    pairs = ((x, as_typed(value) if value.is_number else value) for x, value in point.items())
    return joined(", ", (Prose(x, " = ", value) for x, value in pairs))


_NUMBER = r"-?\d+(?:\.\d+)?(?:/\d+|e[-+]\d+)?(?![\w^*]|\.\d)"
_RELATED = re.compile(rf" (=|<|>|≤|≥|in) ({_NUMBER}|\{{{_NUMBER}(?:, {_NUMBER})*\}}|$)")
_RELATIONS = {"≤": r"\le", "≥": r"\ge", "in": r"\in"}


def runs_of(prose: Prose) -> list[tuple[bool, str]]:
    """Words, and with True the LaTeX of formulas, which take in a `= 2` or `< b` after them."""
    runs: list[tuple[bool, str]] = []
    open_ = False
    for is_text, group in itertools.groupby(prose.parts, lambda part: isinstance(part, str)):
        text = "".join(x if is_text else formula_latex(x) for x in group)
        found = _RELATED.match(text) if is_text and runs else None
        if found and (found[2] or found[1] != "in"):
            value = re.sub("[{}]", r"\\\g<0>", found[2])
            value = re.sub(r"[\d.]+e[-+]\d+", lambda x: decimal_latex(x[0]), value)
            runs[-1] = True, f"{runs[-1][1]} {_RELATIONS.get(found[1], found[1])} {value}"
            text, open_ = text[found.end() :], not value
        elif open_:
            runs[-1], text, open_ = (True, runs[-1][1] + text), "", False
        runs += [(not is_text, text)] * bool(text)
    return runs
