"""Joining accents, primes, subscripts and limits to the token that they belong to."""

from __future__ import annotations

import re
import unicodedata
from collections import deque
from collections.abc import Sequence

from burrx_sym.notation.parsing.names import COMBINING, MARKS
from burrx_sym.notation.parsing.tokens import Token, Unreadable, leaves, outermost

_SCRIPTED = ("NAME", "FUNCTION", "BIG", "INTEGRAL")


def with_scripts(tokens: Sequence[Token], latex: bool) -> list[Token]:
    """The tokens, where a name holds its subscript and an operator its limits. Powers remain."""
    waiting, result = deque(tokens), []
    while waiting:
        token = waiting.popleft()
        if token.type == "ACCENT":
            token = _accented(token, waiting, latex)
        elif token.matches("OPEN", "{") and latex:
            token = _unbraced(token, waiting)
        result.append(token)
        if token.type in _SCRIPTED:
            result += _take_scripts(token, waiting, latex)
        elif token.type == "ROOT" and waiting and waiting[0].matches("OPEN", "["):
            token.above = with_scripts(_argument(token, waiting, latex)[1:-1], latex)
    return result


def label_of(tokens: Sequence[Token]) -> str:
    r"""A script as part of a name, so that `R_{A,\rho}` is `R_A_rho`."""
    parts = [
        "_" if token.type in ("COMMA", "SUB") else token.value + "_" * bool(token.below)
        for token in leaves(*tokens)
        if not (token.type in ("OPEN", "CLOSE") and token.value in "{}")
    ]
    return "".join(parts)


def full_name(token: Token) -> str:
    """The name of a symbol or an unknown function, with its subscript."""
    stem, raised, label = token.value.partition("^")
    return stem + (f"_{label_of(token.below)}" if token.below else "") + raised + label


def _argument(owner: Token, waiting: deque[Token], latex: bool) -> list[Token]:
    """The next token, or the next bracket with all that it holds."""
    if not waiting or waiting[0].type in ("CLOSE", "END", "DIFFERENTIAL", "INTEGRAL", "CASES"):
        raise Unreadable("something must follow this; put it in braces", owner)
    taken = [waiting.popleft()]
    depth = int(taken[0].type == "OPEN")
    while depth:
        taken.append(waiting.popleft())
        depth += (taken[-1].type == "OPEN") - (taken[-1].type == "CLOSE")
    if taken[0].type == "UNKNOWN" and not latex:
        raise Unreadable(taken[0].problem, taken[0])
    if latex and len(taken) == 1:
        check_single(taken[0])
    return taken


def check_single(token: Token) -> None:
    """Refuse digits of which TeX would take only the first."""
    if token.type == "NUMBER" and len(token.value) > 1:
        raise Unreadable(
            f"LaTeX takes only the first character of {token.value} here; "
            f"write {{{token.value}}} for all of it, or put a space after the first",
            token,
        )


def _inside(tokens: list[Token]) -> list[Token]:
    return tokens[1:-1] if tokens[0].matches("OPEN", "{") else tokens


def _accented(accent: Token, waiting: deque[Token], latex: bool) -> Token:
    inside = with_scripts(_inside(_argument(accent, waiting, latex)), latex)
    if [token.type for token in inside] != ["NAME"]:
        problem = r"an accent may stand only on a name, as in \hat{\theta}"
        return Token("UNKNOWN", label_of(inside), accent.start, accent.end, problem=problem)
    name = inside[0]
    name.start, name.spaced, name.gap, name.literal = accent.start, accent.spaced, accent.gap, True
    if accent.value in MARKS:
        name.value += f"_{accent.value}"
    elif accent.value in COMBINING:
        name.value = unicodedata.normalize("NFC", name.value + COMBINING[accent.value])
    return name


def _unbraced(brace: Token, waiting: deque[Token]) -> Token:
    """In `{x_{A}}_{i}` and `{F}(t)`, the name in the braces; any other brace as it is."""
    ahead = [waiting[k] for k in range(min(len(waiting), 24))]
    shape = "".join(
        {"NAME": "n", "NUMBER": "1", "COMMA": ",", "SUB": "_"}.get(t.type, t.value[:1])
        for t in ahead
    )
    match = re.match(r"n(?:_(?:[n1]|\{[n1,]+\}))?\}(?=_)|n\}(?=[(\[])", shape)
    if not match:
        return brace
    name, *script, _ = [waiting.popleft() for _ in match[0]]
    name.value += f"_{label_of(script[1:])}" if script else ""
    name.spaced, name.gap = brace.spaced, brace.gap
    return name


def _take_scripts(owner: Token, waiting: deque[Token], latex: bool) -> list[Token]:
    """Move scripts into `owner`, and give back the tokens of a power that stood among them."""
    power: list[Token] = []
    while waiting and waiting[0].type in ("SUB", "POWER", "PRIME"):
        braced = len(waiting) > 1 and waiting[1].matches("OPEN", "{")
        if waiting[0].type == "POWER" and (power or owner.above or not (latex or braced)):
            break
        mark = waiting.popleft()
        if mark.type == "PRIME":
            owner.value += "'"
            continue
        argument = _argument(mark, waiting, latex)
        inside = _inside(argument)
        if not inside or argument[0].type == "ACCENT":
            raise Unreadable("put what belongs to this script in braces", mark)
        if mark.type == "SUB":
            if owner.below and latex:
                raise Unreadable("a second subscript; put both in one pair of braces", mark)
            joint = [Token("COMMA", ",", mark.start)] if owner.below else []
            owner.below += joint + with_scripts(inside, latex)
        elif owner.type in ("BIG", "INTEGRAL"):
            owner.above = with_scripts(inside, latex)
        elif not (owner.type == "NAME" and _take_label(owner, inside, braced, waiting)):
            power = [mark, *with_scripts(argument, latex)]
    if waiting and waiting[0].type == "CALL":
        waiting.popleft()
        owner.called = True
    if owner.type == "FUNCTION" and owner.value.endswith("'"):
        raise Unreadable("write out the derivative of this function", owner)
    return power


def _take_label(name: Token, script: list[Token], braced: bool, waiting: deque[Token]) -> bool:
    r"""Take a superscript that is no power: primes, a star, or a label as `latex` prints it."""
    while script and script[0].type == "PRIME":
        name.value += "'"
        script = script[2:] if script[1:] and script[1].type == "COMMA" else script[1:]
    if not script:
        return True
    marked = [token.value for _, token in outermost(script)] == ["mathnormal", "{"]
    marked = marked and label_of(script[1:]) not in ("", "e", "pi")
    sign = len(script) == 1 and (script[0].type == "TIMES" or (braced and script[0].type == "SIGN"))
    called = (
        len(waiting) > 1
        and (waiting[0].value + waiting[1].value in ("{(", "{}{", "{}(") and not waiting[0].spaced)
        and name.value[0].isupper()
        and all(token.type == "NAME" for token in script)
    )
    if marked or sign or called:
        name.value += "^" + label_of(script[1:] if marked else script)
    return marked or sign or called
