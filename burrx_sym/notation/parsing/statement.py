"""A displayed line, cut into its left-hand side, its formula, its conditions and its number."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import sympy as sp

from burrx_sym.notation.parsing import ambiguities, limits
from burrx_sym.notation.parsing.conditions import (
    conditions_in,
    declared,
    in_symbols,
    names_a_quantity,
)
from burrx_sym.notation.parsing.reader import Reader
from burrx_sym.notation.parsing.scope import TIMES
from burrx_sym.notation.parsing.scripts import full_name
from burrx_sym.notation.parsing.tokens import Token, Unreadable, outermost

_SEPARATORS = ("COMMA", "WHEN", "AND")
_OPERATORS = ("SIGN", "TIMES", "OVER", "POWER", "RELATION", "IN", "BIG", "FUNCTION")


class Parsed(NamedTuple):
    """A formula, with the `conditions` printed after it in the same symbols.

    `variable` is the first argument of its left-hand side. `stated` has the conditions in symbols
    without assumptions, in which t > 0 is not simply true. `equation` is for "formula = 0".
    """

    formula: sp.Expr
    conditions: tuple[sp.Basic, ...]
    stated: tuple[sp.Basic, ...]
    variable: str | None
    equation: bool


def statement_in(
    tokens: Sequence[Token],
    latex: bool,
    assumed: Sequence[sp.Basic],
    known: Mapping[str, sp.Symbol],
) -> Parsed:
    """The last side of the equation that `tokens` state, or all of them if they state none."""
    clauses = _clauses(_without_number(list(tokens)))
    if not clauses:
        raise Unreadable("there is no formula; give one such as 1 - exp(-t)")
    left, formula, equation = _sides(clauses[0])
    other = _other_case(clauses)
    for part in filter(None, (formula, other)):
        ambiguities.check_letters(part, latex)
    printed = conditions_in(clauses[1:], latex)
    # Before an "otherwise", the conditions on the time choose the case, or else all of them do.
    on_time = [x for x in printed if set(TIMES) & set(map(str, x.free_symbols))]
    case = (on_time or printed) if other else []
    stated = (*(x for x in printed if x not in case), *assumed)
    arguments = (
        [full_name(x) for x in left[1:] if x.type == "NAME"]
        if left[1:2] and left[1].value == "("
        else []
    )
    symbols = {name: sp.Symbol(name, positive=True) for name in arguments}
    symbols |= {**declared(stated), **known}

    def read() -> tuple[Reader, sp.Expr]:
        reader = Reader(formula, latex, symbols)
        with reader.at(formula[0]):
            return reader, limits.checked(reader.script(formula))

    reader, result = read()
    cases = [Reader(formula, latex).condition(x) for x in reader.ruled_out]
    fixed = {*TIMES, *arguments[:1], *known, *declared(stated)}
    if (
        signed := {x.name for case in cases for x in case.atoms(sp.Symbol) if not x.is_Dummy}
        - fixed
    ):
        symbols |= {
            name: sp.Symbol(name, real=True) for name in signed
        }  # as a case for c < 0 shows
        result = read()[1]
    if other:
        value = Reader(other, latex, symbols).script(other)
        own = {x.name: x for x in (result + value).free_symbols if x.is_Symbol}
        when = sp.And(*in_symbols(case, declared(case) | symbols | own))
        result = sp.Piecewise((result, when), (limits.checked(value), True))
    conditions = in_symbols(stated, symbols)
    if sp.false in conditions:
        raise Unreadable("these conditions cannot all hold; check them", clauses[-1][0])
    return Parsed(result, conditions, stated, next(iter(arguments), None), equation)


def conditions_alone(tokens: Sequence[Token], latex: bool) -> list[sp.Basic]:
    return conditions_in(_clauses(_without_number(list(tokens))), latex)


def _other_case(clauses: list[list[Token]]) -> list[Token]:
    """Takes a closing "otherwise 0" or "0 otherwise" off the clauses, and gives its value."""
    last = clauses[-1]
    if len(clauses) < 3 or len(last) < 2 or "OTHERWISE" not in (last[0].type, last[-1].type):
        return []
    return [token for token in clauses.pop() if token.type != "OTHERWISE"]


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
        elif token.type == "OTHERWISE" and 0 < place < len(tokens) - 1:
            cuts.add(place)
        elif token.type in ("RELATION", "IN"):
            cuts.add(gap or 0)
            gap = None
        elif token.gap and place and tokens[place - 1].type not in _OPERATORS:
            gap = place if token.type not in ("TIMES", "OVER", "POWER") else gap
    pieces = [tokens[start:end] for start, end in pairwise(sorted(cuts))]
    if pieces and pieces[0][0].type in _SEPARATORS:
        raise Unreadable("the formula must come first; remove this", pieces[0][0])
    return [piece for piece in pieces if piece[0].type not in _SEPARATORS]


def _sides(tokens: list[Token]) -> tuple[list[Token], list[Token], bool]:
    """What names the quantity, the formula, and whether that is set to 0 without being named."""
    rounded = [place for place, token in outermost(tokens) if token.type == "APPROX"]
    if rounded and [token.type for token in tokens[rounded[0] + 1 :]] == ["NUMBER"]:
        tokens = tokens[: rounded[0]] or tokens
    places = [place for place, token in outermost(tokens) if token.matches("RELATION", "=")]
    sides = [tokens[start + 1 : end] for start, end in pairwise([-1, *places, len(tokens)])]
    if not places:
        return [], tokens, False
    if not sides[-1]:
        raise Unreadable("nothing follows this; give the right-hand side", tokens[-1])
    for _, token in outermost(tokens[: places[-1]]):
        if token.type == "UNKNOWN" and re.search("^to$|arrow|implies|[→⇒]", token.value):
            raise Unreadable("this joins several equations; give one of them", token)
        if token.type == "RELATION" and token.value != "=":
            raise Unreadable("put a comma between the formula and its conditions", token)
    if [token.value for token in sides[-1]] == ["0"] and sides[-2]:  # as a score is set to 0
        if len(sides) > 2:
            sides.pop()
        elif not names_a_quantity(sides[0]):
            return [], sides[0], True
    if sides[0] and not names_a_quantity(sides[0]):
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
    return sides[0], sides[-1], False
