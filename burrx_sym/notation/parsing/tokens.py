"""Tokens and trees, and the error that points at one of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from burrx_sym.errors import InvalidInput

_CONTEXT = 45  # characters shown on each side of a fault
OPENERS, CLOSERS = ("OPEN", "CASES", "INTEGRAL"), ("CLOSE", "END", "DIFFERENTIAL")


@dataclass(eq=False)
class Token:
    """A piece of a formula, with `type` as the grammar names it and its place in the text.

    `problem` is raised only if the token is parsed, so a label or a left-hand side may hold it.
    """

    type: str
    value: str
    start: int = 0
    end: int = 0
    spaced: bool = False  # white space comes before it
    gap: bool = False  # a wide space comes before it, as before a condition
    upright: bool = False  # set in \mathrm or the like
    literal: bool = False  # a symbol, even if it is named e or pi
    called: bool = False  # a function, by the mark that `latex` gives one with a long argument
    problem: str = ""
    below: list[Token] = field(default_factory=list)
    above: list[Token] = field(default_factory=list)

    def matches(self, kind: str, *values: str) -> bool:
        return self.type == kind and self.value in values


@dataclass(eq=False)
class Node:
    """A rule of the grammar, with the nodes and tokens that it holds."""

    data: str
    children: list[Any]

    @property
    def type(self) -> str:
        return str(self.data)


Tree: TypeAlias = Any  # a Node or a Token, as its `type` tells


def leaves(*parts: Node | Token) -> Iterator[Token]:
    """The tokens of trees from left to right, those in their scripts included."""
    waiting = list(reversed(parts))
    while waiting:
        part = waiting.pop()
        if isinstance(part, Token):
            yield part
        waiting += reversed(part.children if isinstance(part, Node) else part.below + part.above)


def outermost(tokens: Sequence[Token]) -> Iterator[tuple[int, Token]]:
    """The tokens that no bracket encloses, with their places. Of a bracket, only its opening."""
    depth = 0
    for place, token in enumerate(tokens):
        if not depth:
            yield place, token
        depth += (token.type in OPENERS) - (token.type in CLOSERS)


class Unreadable(Exception):
    """A fault in a formula. One raised without a place gets it from whoever was reading."""

    def __init__(self, advice: str, where: Node | Token | None = None) -> None:
        super().__init__(advice)
        self.where = where

    def shown_in(self, text: str) -> InvalidInput:
        """The error for the user: the advice, then the text with a caret under the place."""
        place = next(leaves(self.where)).start if self.where else 0
        first, last = max(0, place - _CONTEXT), place + _CONTEXT
        line = "".join(c if c.isprintable() else " " for c in text[first:last])
        lead, tail = "..." * (first > 0), "..." * (last < len(text))
        caret = " " * (len(lead) + place - first) + "^"
        return InvalidInput(
            f"cannot read the formula at character {place + 1}: {self}\n"
            f"    {lead}{line}{tail}\n    {caret}"
        )
