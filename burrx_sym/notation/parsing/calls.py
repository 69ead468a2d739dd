"""Whether a name before a bracket is a function or a factor, and what its subscript means."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from burrx_sym.notation.parsing import bound_variables
from burrx_sym.notation.parsing.functions import call
from burrx_sym.notation.parsing.grammar import items_of, sole, tree_of, unbraced
from burrx_sym.notation.parsing.names import GREEK_NAMES
from burrx_sym.notation.parsing.scope import TIMES, Reading
from burrx_sym.notation.parsing.scripts import full_name, label_of
from burrx_sym.notation.parsing.tokens import Node, Token, Tree, Unreadable, leaves, outermost

_FUNCTION_LETTERS = frozenset("fghrFGHLMPQRS")  # f(t) is a function, where a(t) is in doubt
_DOUBTFUL = frozenset([*"fghFGHQRSW", "phi", "varphi", "psi", "Psi", "zeta"])  # so is F(1 - t)
_BY_ORDER = {"I": "besseli", "J": "besselj", "K": "besselk", "E": "expint"}
_NORMAL, _DIGAMMA = ("phi", "varphi"), ("psi", "Psi")
_INCOMPLETE = {"B": "betainc", "Beta": "betainc", "beta": "betainc", "I": "betainc_regularized"}


def _stem(token: Token) -> str:
    return token.value.replace("^", "_").replace("'", "_").partition("_")[0]


def unknown_functions(tokens: Sequence[Token]) -> set[str]:
    """Names that are applied to a lone name or number somewhere, as r is in r(t) + r(t - y)."""
    return {
        full_name(name)
        for name, opening, inside, closing in zip(*(tokens[k:] for k in range(4)), strict=False)
        if name.type == "NAME"
        and _stem(name) in _FUNCTION_LETTERS
        and (opening.value, closing.value) == ("(", ")")
        and inside.type in ("NAME", "NUMBER")
    }


def plain_names(tokens: Sequence[Token]) -> set[str]:
    """Names that stand somewhere without a bracket after them, and so are symbols."""
    found = set()
    for place, token in enumerate(tokens):
        after = tokens[place + 1 :][:40]
        if after and after[0].type == "POWER":  # Look past the exponent.
            after = [x for _, x in outermost(after)][2:]
        if token.type == "NAME" and not (after and after[0].matches("OPEN", "(", "[", "{")):
            found.add(full_name(token))
    return found


def holds_arguments(atom: Tree) -> bool:
    return atom.type == "group" and unbraced(atom).children[0].value not in ("|", "⌊", "⌈")


def function_named(reader: Reading, factor: Node, following: Node) -> str | None:
    """The function that a name before a bracket calls: "" if unknown, None if it is a factor."""
    name, bracket = factor.children[0], following.children[0]
    if not holds_arguments(bracket) or full_name(name) in reader.bound:
        return None
    items, opening = items_of(bracket), unbraced(bracket).children[0]
    tight, raised = not bracket.children[0].spaced, len(factor.children) > 1
    if known := _known(reader, name, len(items), tight):
        return known
    printed = reader.latex and tight and unbraced(bracket) is not bracket and opening.value == "("
    marked = name.called or printed or (name.literal and name.value != "Phi_bar")
    if not marked and (special := _by_letter(reader, name, items, opening)):
        return special
    if name.called or (printed and not raised and len(following.children) == 1):
        return ""
    if opening.value == "[" and tight and not (raised or reader.latex):
        if sole(items[0]).type in ("NAME", "NUMBER"):
            raise Unreadable(f"write a subscript as {name.value}_i, or put * for a product", name)
        return None
    stem = _stem(name)
    word = len(stem) > 1 and stem not in GREEK_NAMES and tight and not raised
    if word and opening.value != "{":
        raise Unreadable(
            f"{name.value} is not a known function; check its spelling, or put * before the "
            "bracket for a product",
            name,
        )
    if len(items) > 1:
        return "" if opening.value == "(" and stem not in ("e", "pi") else None
    lone = sole(items[0]).type == "NAME" and opening.value == "("
    if full_name(name) in reader.functions and opening.value == "(" and (tight or lone):
        return ""
    if raised:
        return "" if lone and tight and stem in _FUNCTION_LETTERS else None
    # In LaTeX a space shows nothing, unless the name is elsewhere a symbol.
    unsure = reader.latex and full_name(name) not in reader.plain and opening.value == "("
    unsure = unsure and (lone or (stem in _DOUBTFUL and stem.isupper()))
    if unsure or (tight and opening.value != "{" and stem != "e" and (lone or stem in _DOUBTFUL)):
        raise _either(name)
    return None


def _either(name: Token) -> Unreadable:
    return Unreadable(
        f"{name.value} could be a function or a factor here; put * before the bracket for a "
        "product, or write the function out",
        name,
    )


def _by_letter(reader: Reading, name: Token, items: Sequence[Tree], opening: Token) -> str | None:
    """Letters that are special functions where they are not symbols of the formula."""
    stem, inside = name.value.rstrip("'"), sole(items[0])
    if name.value == "I" and opening.value != "{" and _is_indicator(name, items):
        return "indicator"
    if full_name(name) in reader.plain or opening.value == "{":
        return None
    if name.value == "E" and not name.below:
        raise Unreadable(
            "an expectation cannot be read; write it out, or put * before the bracket for a "
            "product",
            name,
        )
    if opening.value != "(":
        return None
    if name.value in ("P", "Q") and len(items) == 2 and not name.below:
        return "gammainc" if name.value == "P" else "gammaincc"
    if name.value == "zeta" and not name.below and len(items) == 2:
        return "riemann_zeta"
    if len(items) > 1 or (name.below and bound_variables.indices_of(reader, name)):
        return None
    # φ(1 - t) and K_1(1 - t) are as likely to be products.
    timed = any(token.matches("NAME", *TIMES) for token in leaves(inside))
    bracketed = inside.type == "sum" and len(inside.children) > 2
    if name.value == "Phi_bar":
        return name.value
    if name.value in _NORMAL and not name.below:
        found, doubtful = "phi", bracketed and not reader.has_normal
    elif stem in _DIGAMMA or (name.value == "zeta" and not name.below):
        found, doubtful = "polygamma" if stem in _DIGAMMA else "riemann_zeta", bracketed and timed
    elif name.value in _BY_ORDER and name.below:
        found, doubtful = _BY_ORDER[name.value], bracketed
    else:
        return None
    if doubtful:
        raise _either(name)
    return found


def _is_indicator(name: Token, items: Sequence[Tree]) -> bool:
    """I(t > 1), or I_{(0, 1)}(t)."""
    if not name.below:
        return any(sole(item).type in ("relation", "both", "either") for item in items)
    return len(items) == 1 and name.below[0].matches("OPEN", "(", "[")


def indicator(reader: Reading, name: Token, bracket: Tree | None) -> sp.Expr:
    """1 where the condition in the bracket or in the subscript holds, and 0 elsewhere."""
    if name.below and bracket is not None:
        tree, (x,) = sole(tree_of(name.below)), items_of(bracket)
        if tree.type != "group" or len(items_of(tree)) != 2:
            raise Unreadable("write an indicator as I(0 < t < 1) or I_{(0, 1)}(t)", name)
        lower, upper = map(reader.value, items_of(tree))
        holds = sp.And(reader.value(x) > lower, reader.value(x) < upper)
    else:
        holds = reader.condition(tree_of(name.below) if bracket is None else bracket)
    return sp.Piecewise((1, holds), (0, True))


def _known(reader: Reading, name: Token, count: int, tight: bool) -> str | None:
    """Letters that are special functions before the right number of arguments."""
    below = label_of(name.below)
    if name.value in _INCOMPLETE and count == (2 if below else 3):
        return _INCOMPLETE[name.value]
    if name.value == "W" and below == "-1":
        return "LambertW"
    if below or name.literal:
        return None
    if name.value == "Gamma" and count == 2:
        return "uppergamma"
    if name.value in ("Gamma", "Phi"):
        return name.value
    if name.value in ("B", "beta") and count == 2:
        return "Beta"
    spelled = not reader.latex and name.end - name.start > 1
    if name.value != "gamma":
        return None
    if not spelled:
        return "lowergamma" if count == 2 else None
    if count == 2:
        raise Unreadable("say which is meant: lowergamma(a, x) or uppergamma(a, x)", name)
    if not tight:
        raise Unreadable("write gamma(x) for the function, or gamma*(x) for a product", name)
    return "Gamma"


def applied(reader: Reading, head: Token, name: str, arguments: list[sp.Expr]) -> sp.Expr:
    """A call, with the subscript of the function as one more argument where it is one."""
    if not name:
        stem, indices = bound_variables.indices_of(reader, head) or (full_name(head), ())
        return sp.Function(stem)(*indices, *arguments)
    if name == "Beta" and head.below:
        name = "betainc"
    if name == "polygamma" and head.type == "NAME" and len(arguments) == 1:
        order = reader.script(head.below) if head.below else sp.Integer(head.value.count("'"))
        return call(name, [order, *arguments])
    if name == "betaincinv" and (head.below or head.type == "NAME"):
        level = reader.script(head.below) if head.below else arguments.pop(0)
        return call(name, [*arguments, level])
    if name.startswith("betainc") and name != "betaincinv" and (head.below or head.type == "NAME"):
        ends = _ends(reader, head.below) if head.below else [arguments.pop(0)]
        return call(name, [*arguments, *[sp.S.Zero, *ends][-2:]])
    if not head.below:
        return call(name, arguments)
    if name in ("log", "LambertW"):
        return call(name, [*arguments, reader.script(head.below)])
    if name in ("polylog", *_BY_ORDER.values()):
        return call(name, [reader.script(head.below), *arguments])
    raise Unreadable(f"{head.value} takes no subscript; remove it", head)


def _ends(reader: Reading, below: Sequence[Token]) -> list[sp.Expr]:
    """The x of I_x(a, b), or both ends as in I_{(0, x)}(a, b)."""
    tree = tree_of(below)
    pair = holds_arguments(sole(tree)) and len(items_of(sole(tree))) == 2
    return [reader.value(end) for end in (items_of(sole(tree)) if pair else [tree])]
