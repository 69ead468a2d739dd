"""The conditions that follow a formula, and what they say of the signs of its symbols.

A name is positive unless a condition lets it be otherwise.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.exact import in_named, in_order
from burrx_sym.notation.parsing.grammar import items_of, sole, tree_of
from burrx_sym.notation.parsing.reader import Reader
from burrx_sym.notation.parsing.scope import TIMES
from burrx_sym.notation.parsing.scripts import label_of
from burrx_sym.notation.parsing.tokens import Token, Unreadable, outermost

_SETS = {
    r"R|Re": lambda x: [x > -sp.oo],
    r"R(\^|_)\+|R_>0": lambda x: [x > 0],
    r"N(\^|_)?[+*]?|Z(\^|_)\+": lambda x: [is_whole(x), x >= 1],
    r"N_0": lambda x: [is_whole(x), x >= 0],
    r"Z": lambda x: [is_whole(x), x > -sp.oo],
}


def is_whole(x: sp.Expr) -> sp.Basic:
    return sp.Contains(x, sp.S.Integers)


def names_a_quantity(side: Sequence[Token]) -> bool:
    """F(t; λ), MTTF^C, ln L and ∂L/∂λ do; 1 - F(t), e^{-t} and a sum do not."""
    outer = [token for _, token in outermost(side)]
    if any(token.type in ("SIGN", "TIMES", "BIG", "INTEGRAL") for token in outer):
        return False
    if outer[0].type == "FRACTION" or any(token.type == "OVER" for token in outer):
        return any(re.fullmatch("d.?|∂", token.value) for token in side)
    return outer[0].type in ("NAME", "FUNCTION", "UNKNOWN") and outer[0].value not in ("e", "exp")


def conditions_in(clauses: Sequence[list[Token]], latex: bool) -> list[sp.Basic]:
    """The conditions, in symbols without assumptions. Anything else there is refused."""
    found: list[sp.Basic] = []
    sharing: list[Token] = []  # the a of "a, b > 0"
    listing = False  # within i = 1, 2, ..., n
    for place, clause in enumerate(clauses):
        sign = _relation(clause)
        if sign is None and not listing:
            later = any(map(_relation, clauses[place:]))
            if not later or [token.type for token in clause] != ["NAME"]:
                raise Unreadable(
                    "only conditions such as t > 0 may follow the formula; "
                    "write numbers as 1000 and 0.5",
                    clause[0],
                )
            sharing += clause
        elif sign is not None:
            left, right = clause[: clause.index(sign)], clause[clause.index(sign) + 1 :]
            following = clauses[place + 1 : place + 2]
            listing = sign.value == "=" and (
                clause[-1].type == "DOTS" or any(_relation(x) is None for x in following)
            )
            if listing:
                found += _listed(left, right, latex)
            elif sign.value == "=" and (not left or names_a_quantity(left)):
                advice = "this is a second formula; put it into the first, or parse each alone"
                raise Unreadable(advice, clause[0])
            elif sign.value != "=":
                for own in [left, *([name] for name in sharing)]:
                    found += _stated(own, sign, right, latex)
            sharing = []
    return found


def _relation(clause: list[Token]) -> Token | None:
    return next((x for _, x in outermost(clause) if x.type in ("RELATION", "IN")), None)


def _listed(left: list[Token], right: list[Token], latex: bool) -> list[sp.Basic]:
    """r = 1, 2, ... makes r whole."""
    if [x.type for x in left] != ["NAME"] or not (right and right[0].value.isdigit()):
        return []
    name = Reader(left, latex).script(left)
    return [is_whole(name), name >= int(right[0].value)]


def _stated(left: list[Token], sign: Token, right: list[Token], latex: bool) -> list[sp.Basic]:
    clause = [*left, sign, *right]
    reader = Reader(clause, latex)
    if sign.type != "IN":
        return list(sp.And.make_args(reader.condition(tree_of(clause))))
    if not left or not right:
        raise Unreadable("something is missing beside this", sign)
    x, name = reader.script(left), label_of(right).replace("ℝ", "R")
    for spellings, meaning in _SETS.items():
        if re.fullmatch(spellings, name):
            return meaning(x)
    interval = sole(tree_of(right)) if right[0].matches("OPEN", "(", "[") else None
    if interval is not None and interval.type == "group" and len(items_of(interval)) == 2:
        lower, upper = map(reader.value, items_of(interval))
        closed = [end.value in "[]" for end in interval.children[::2]]
        return [x >= lower if closed[0] else x > lower, x <= upper if closed[1] else x < upper]
    if x.has(*map(sp.Symbol, TIMES)):
        raise Unreadable("this set cannot be read; write an interval, such as (0, 1)", right[0])
    return []


def declared(conditions: Sequence[sp.Basic]) -> dict[str, sp.Symbol]:
    """A symbol for each name in `conditions`, with the assumptions that they give it.

    >>> a, b, c = sp.symbols("a b c")
    >>> [x.is_positive for x in declared([a < 1, abs(b) <= 1, c < 0]).values()]
    [True, None, False]
    """
    names = in_order({x for condition in conditions for x in condition.free_symbols if x.is_Symbol})
    signs = {x: _sign_of(x, [c for c in conditions if c.free_symbols == {x}]) for x in names}
    positive = {x: sp.Dummy(positive=True) for x in names}
    joint = [c for c in conditions if len(c.free_symbols) > 1]
    for condition in (c for c in joint for _ in range(2) if not c.has(*map(sp.Symbol, TIMES))):
        # σν > 0 would say nothing of positive symbols, and a < b lets b be as low as a.
        telling = condition.xreplace(positive) in (sp.true, sp.false)
        below = getattr(condition, "lts", sp.S.One)
        if telling or signs.get(below) == "real":
            signs |= {x: "real" for x in condition.free_symbols if signs.get(x, "") is None}
    whole = {c.args[0] for c in conditions if isinstance(c, sp.Contains)}
    return {
        x.name: sp.Symbol(
            x.name, **{sign or "positive": True}, **({"integer": True} if x in whole else {})
        )
        for x, sign in signs.items()
    }


def _sign_of(x: sp.Symbol, conditions: list[sp.Basic]) -> str | None:
    """The assumption that its own conditions give a symbol; None if they leave it open."""
    real = sp.Symbol(x.name, real=True)
    own = [condition.xreplace({x: real}) for condition in conditions]
    domain = Domain([real], own)
    lower, upper = domain[real]
    has_zero = domain.broken({real: sp.S.Zero}) is None
    if x.name in TIMES and lower >= 0:
        return "positive"
    if lower >= 0:
        return "nonnegative" if has_zero else "positive"
    if upper <= 0:
        return "nonpositive" if has_zero else "negative"
    unbounded = any(c.has(-sp.oo) or c == sp.Ne(x, 0) for c in conditions)
    return "real" if lower.is_finite or unbounded else None


def in_symbols(
    conditions: Iterable[sp.Basic], symbols: Mapping[str, sp.Symbol]
) -> tuple[sp.Basic, ...]:
    """The conditions in `symbols`, without those that their assumptions make true."""
    found = (in_named(condition, symbols) for condition in conditions)
    return tuple(dict.fromkeys(x for x in found if x is not sp.true))
