"""Pairing brackets, bars, and integrals with their differentials, within the limit on nesting."""

from __future__ import annotations

from itertools import pairwise

from burrx_sym.notation.parsing.limits import MAX_NESTING, TOO_DEEP
from burrx_sym.notation.parsing.tokens import CLOSERS, OPENERS, Token, Unreadable

_PARTNERS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}", "⌊": "⌋", "⌈": "⌉", "|": "|"}
_OPERANDS = ("NAME", "NUMBER", "CLOSE", "BANG", "PRIME", "INFINITY", "END")
_PUNCTUATION = ("COMMA", "STOP", "WHEN")


def matched(tokens: list[Token]) -> list[Token]:
    """The tokens with every bracket paired, and the rows of cases in one form."""
    differentials = _differentials(tokens)
    opened: list[Token] = []
    intervals: set[Token] = set()
    result: list[Token] = []
    for token in tokens:
        inner, previous = opened[-1] if opened else None, result[-1].type if result else ""
        if token.type == "BAR":
            closes = inner and inner.value == "|" and previous in _OPERANDS
            token.type = "CLOSE" if closes else "OPEN"
        if token in differentials and inner and inner.type == "INTEGRAL":
            token.type = "DIFFERENTIAL"
            if previous == "TIMES":
                result.pop()
        if token.type in OPENERS:
            opened.append(token)
            if previous in ("IN", "SUB") or [x.value for x in result[-2:]] == ["_", "{"]:
                intervals.add(token)
            if len(opened) > MAX_NESTING:
                raise Unreadable(TOO_DEEP, token)
        elif token.type in CLOSERS:
            _close(opened, token, intervals)
        if token.type == previous == "ROW":  # An empty row only makes room.
            continue
        if token.type == "END" or (inner and inner.type == "CASES"):
            _punctuate(result, token)
        result.append(token)
    if opened:
        raise _never_closed(opened[-1])
    return result


def _differentials(tokens: list[Token]) -> set[Token]:
    """Each d that may end an integral. Where some are written `dx`, a `d x` is a product."""
    pairs = [
        (d, name)
        for d, name in pairwise(tokens)
        if d.matches("NAME", "d") and name.type in ("NAME", "ACCENT")
    ]
    return {d for d, name in pairs if d.upright or not name.spaced} or {d for d, _ in pairs}


def _close(opened: list[Token], token: Token, intervals: set[Token]) -> None:
    if opened and opened[-1].value == "|" and token.value != "|":  # as in f(t | θ)
        bar = opened.pop()
        bar.type, bar.problem = "UNKNOWN", "this bar has no partner; write |x| or abs(x)"
    if not opened:
        raise Unreadable("this closes a bracket that was never opened; remove it or add one", token)
    inner = opened.pop()
    if OPENERS.index(inner.type) != CLOSERS.index(token.type):
        raise _never_closed(inner)
    half_open = inner in intervals and {inner.value, token.value} <= set("()[]")
    if inner.type == "OPEN" and _PARTNERS[inner.value] != token.value and not half_open:
        raise Unreadable(
            f"this {inner.value} is closed by the {token.value} at character {token.start + 1}; "
            f"it needs {_PARTNERS[inner.value]}",
            inner,
        )


def _never_closed(token: Token) -> Unreadable:
    if token.type == "INTEGRAL":
        return Unreadable(r"this integral has no differential; end it as in \int f \,dt", token)
    partner = _PARTNERS.get(token.value, r"\end{cases}")
    return Unreadable(f"this bracket is never closed; add {partner}", token)


def _punctuate(before: list[Token], token: Token) -> None:
    """Leave one separator between a case and its condition, and none at the end of a row."""
    if token.type in ("WHEN", "OTHERWISE", "ROW", "END"):
        while before[-1].type in _PUNCTUATION or (token.type, before[-1].type) == ("END", "ROW"):
            before.pop()
    if token.type == "OTHERWISE":
        before.append(Token("WHEN", "&", token.start, token.start))
