"""The one grammar, for plain text and LaTeX alike.

It is LALR, so parsing takes linear time. It leaves a run of factors flat: which of them a function
or a sum governs, and whether that is in doubt, is for `products` to say.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any

from burrx_sym.notation.parsing.limits import MAX_NESTING, TOO_DEEP
from burrx_sym.notation.parsing.tokens import Node, Token, Tree, Unreadable

_GRAMMAR = """
    items: _item (COMMA _item)*
    _item: either | OTHERWISE
    ?either: both (OR both)*
    ?both: relation (AND relation)*
    ?relation: infix (RELATION infix)*
    ?infix: sum (INFIX sum)?
    sum: SIGN? run (SIGN SIGN? run)*
    run: factor (((TIMES | OVER) SIGN?)? factor)*
    factor: _atom (power | BANG)*
    power: POWER SIGN? _atom
    _atom: NUMBER | NAME | INFINITY | FUNCTION | BIG
         | group | fraction | root | integral | cases | solution
    group: OPEN items CLOSE
    fraction: FRACTION _atom _atom
    root: ROOT _atom
    integral: INTEGRAL sum? DIFFERENTIAL NAME
    cases: CASES sum WHEN items (ROW sum WHEN items)* END
    solution: OPEN NAME (IN group)? COLON relation CLOSE

    %declare NUMBER NAME INFINITY FUNCTION BIG FRACTION ROOT INTEGRAL DIFFERENTIAL
    %declare SIGN TIMES OVER POWER BANG INFIX RELATION AND OR IN OTHERWISE
    %declare OPEN CLOSE COMMA COLON CASES WHEN ROW END
"""
_ADVICE = {
    "$END": "the formula ends too soon; add what should follow",
    "CLOSE": "something is missing before this bracket",
    "STOP": "a full stop is no operator; write * for a product, and a decimal as 0.5",
    "DOTS": "dots cannot be read; write a sum or a product with its limits",
    "SUB": "only a name may have a subscript",
    "PRIME": "only a name may have a prime",
    "IN": "a set cannot be read here; write inequalities, or a sum with both its limits",
    "ROW": "each case needs a value, then &, then its condition",
    "END": "each case needs a value, then &, then its condition",
}


@functools.cache
def parser() -> Any:
    import lark

    class Fed(lark.lexer.Lexer):
        """Stands in for a lexer, since the tokens are fed to the parser one by one."""

        def __init__(self, configuration: Any) -> None:
            pass

        def lex(self, *state: Any) -> Any:
            return iter(())

    options: dict[str, Any] = {"lexer": Fed, "tree_class": Node, "maybe_placeholders": False}
    return lark.Lark(_GRAMMAR, start="items", parser="lalr", **options)


def tree_of(tokens: Sequence[Token]) -> Node:
    """The tree of one or more tokens, as items between commas."""
    from lark import UnexpectedToken

    state = parser().parse_interactive()
    prefixes = 0  # \sqrt\sqrt... nests without brackets
    for token in [*tokens, Token("$END", "", tokens[-1].end)]:
        prefixes = prefixes + 1 if token.type in ("ROOT", "FRACTION") else 0
        if token.problem or prefixes > MAX_NESTING:
            raise Unreadable(token.problem or TOO_DEEP, token)
        try:
            tree: Node = state.feed_token(token)
        except UnexpectedToken:
            advice = f"{token.value} cannot stand here; look for something missing or doubled"
            raise Unreadable(_ADVICE.get(token.type, advice), token) from None
    return tree


def sole(node: Tree) -> Tree:
    """What a node comes to if it holds one thing only, without a sign, a power or an operator."""
    while node.type in ("items", "sum", "run", "factor") and len(node.children) == 1:
        node = node.children[0]
    return node


def unbraced(node: Tree) -> Tree:
    """The bracket in `{(...)}`; anything else as it is."""
    while node.type == "group" and node.children[0].value == "{":
        inner = sole(node.children[1])
        if inner.type != "group":
            break
        node = inner
    return node


def items_of(group: Node) -> list[Any]:
    """What stands between the commas of a bracket."""
    return list(unbraced(group).children[1].children[::2])
