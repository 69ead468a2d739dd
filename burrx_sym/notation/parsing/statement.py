"""The formula in a displayed line: without its left-hand side, its conditions and its number."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

import sympy as sp

from burrx_sym.notation.parsing import ambiguities, limits
from burrx_sym.notation.parsing.grammar import tree_of
from burrx_sym.notation.parsing.reader import Reader
from burrx_sym.notation.parsing.scripts import full_name, label_of
from burrx_sym.notation.parsing.tokens import Token, Unreadable, outermost

_SEPARATORS = ("COMMA", "WHEN", "AND")
_OPERATORS = ("SIGN", "TIMES", "OVER", "POWER", "RELATION", "IN", "BIG", "FUNCTION")
_TIMES = ("t", "x")
_ALL_TIMES = re.compile(r"[(\[]0_oo[)\]]|(mathbb)?R.*")


def formula_in(tokens: Sequence[Token], latex: bool) -> sp.Expr:
    """The last side of the equation that `tokens` state, or all of them if they state none."""
    clauses = _clauses(_without_number(list(tokens)))
    if not clauses:
        raise Unreadable("there is no formula; give one such as 1 - exp(-t)")
    formula = _last_side(clauses[0])
    ambiguities.check_letters(formula, latex)
    reader = Reader(formula, latex)
    with reader.at(formula[0]):
        result = limits.checked(reader.script(formula))
    _check_conditions(clauses[1:], latex)
    return result


def _without_number(tokens: list[Token]) -> list[Token]:
    while tokens and tokens[-1].type in ("STOP", "COMMA"):
        tokens.pop()
    place = max((place for place, _ in outermost(tokens)), default=0)
    if place and tokens[place].value == "(":
        before = tokens[place - 1].type
        apart = before in ("STOP", "COMMA") or (tokens[place].gap and before not in _OPERATORS)
        label = "".join(token.value for token in tokens[place + 1 : -1])
        if apart and re.fullmatch(r"([A-Z]\.?)?[1-9][0-9]*(\.[0-9]+)*[a-z]?", label):
            del tokens[place:]
    while tokens and tokens[-1].type in ("STOP", "COMMA"):
        tokens.pop()
    return tokens


def _clauses(tokens: list[Token]) -> list[list[Token]]:
    """Cut at commas, and at the last wide space before a condition."""
    cuts, gap = {0, len(tokens)}, None
    for place, token in outermost(tokens):
        if token.type in _SEPARATORS:
            cuts |= {place, place + 1}
            if gap is not None and place == gap + 1:  # as in `\quad a, b > 0`
                cuts.add(gap)
            gap = None
        elif token.type in ("RELATION", "IN"):
            cuts.add(gap or 0)
            gap = None
        elif token.gap and place and tokens[place - 1].type not in _OPERATORS:
            gap = place if token.type not in ("TIMES", "OVER", "POWER") else gap
    pieces = [tokens[start:end] for start, end in pairwise(sorted(cuts))]
    if pieces and pieces[0][0].type in _SEPARATORS:
        raise Unreadable("the formula must come first; remove this", pieces[0][0])
    return [piece for piece in pieces if piece[0].type not in _SEPARATORS]


def _last_side(tokens: list[Token]) -> list[Token]:
    places = [place for place, token in outermost(tokens) if token.matches("RELATION", "=")]
    sides = [tokens[start + 1 : end] for start, end in pairwise([-1, *places, len(tokens)])]
    if not places:
        return tokens
    if not sides[-1]:
        raise Unreadable("nothing follows this; give the right-hand side", tokens[-1])
    for _, token in outermost(tokens[: places[-1]]):
        if token.type == "UNKNOWN" and re.search("^to$|arrow|implies|[→⇒]", token.value):
            raise Unreadable("this joins several equations; give one of them", token)
        if token.type == "RELATION" and token.value != "=":
            raise Unreadable("put a comma between the formula and its conditions", token)
    if sides[0] and not _names_a_quantity(sides[0]):
        raise Unreadable(
            "the left side is a formula too, not a name such as F(t); give only the side you mean",
            tokens[places[0]],
        )
    *before, last = sides[-1]
    level = last.type == "NAME" and [token.value for token in before] in ([], ["1", "-"])
    if level and len(sides) > 2:
        raise Unreadable(
            "this could be the result, or a level that the formula is set to; "
            "give only the side you mean",
            sides[-1][0],
        )
    return sides[-1]


def _names_a_quantity(side: Sequence[Token]) -> bool:
    """F(t; λ), MTTF^C, ln L and ∂L/∂λ do; 1 - F(t), e^{-t} and a sum do not."""
    outer = [token for _, token in outermost(side)]
    if any(token.type in ("SIGN", "TIMES", "BIG", "INTEGRAL") for token in outer):
        return False
    if outer[0].type == "FRACTION" or any(token.type == "OVER" for token in outer):
        return any(re.fullmatch("d.?|∂", token.value) for token in side)
    return outer[0].type in ("NAME", "FUNCTION", "UNKNOWN") and outer[0].value not in ("e", "exp")


def _check_conditions(clauses: Sequence[list[Token]], latex: bool) -> None:
    """Refuse what follows the formula unless dropping it leaves the meaning as it is."""
    signs = [
        next((token for _, token in outermost(clause) if token.type in ("RELATION", "IN")), None)
        for clause in clauses
    ]
    listing = False  # within i = 1, 2, ..., n
    for place, (clause, sign) in enumerate(zip(clauses, signs, strict=True)):
        if sign is None:
            shared = next(filter(None, signs[place:]), None)
            if not listing and not (shared and [token.type for token in clause] == ["NAME"]):
                raise Unreadable(
                    "only conditions such as t > 0 may follow the formula; "
                    "write numbers as 1000 and 0.5",
                    clause[0],
                )
        elif sign.value == "=":
            listing = signs[place + 1 : place + 2] == [None] or clause[-1].type == "DOTS"
            left = clause[: clause.index(sign)]
            if not listing and (not left or _names_a_quantity(left)):
                advice = "this is a second formula; put it into the first, or parse each alone"
                raise Unreadable(advice, clause[0])
        else:
            listing = False
            _check_range(clause, sign, latex)


def _check_range(clause: list[Token], sign: Token, latex: bool) -> None:
    timed = any(token.type == "NAME" and full_name(token) in _TIMES for token in clause)
    holds: bool | None
    if sign.type == "IN":
        holds = bool(_ALL_TIMES.fullmatch(label_of(clause[clause.index(sign) + 1 :]))) or None
    else:
        test = Reader(clause, latex).condition(tree_of(clause))
        holds = True if test is sp.true else False if test is sp.false else None
    if holds is False:
        raise Unreadable(
            "names are taken as positive, so this cannot hold; write -a for a negative a", clause[0]
        )
    if timed and not holds:
        raise Unreadable(
            "this limits the times at which the formula holds; "
            "write cases that say what holds at other times, or remove it",
            clause[0],
        )
