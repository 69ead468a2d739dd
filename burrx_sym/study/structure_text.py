"""A system written as text, such as `parallel(series(a, b), k_out_of_n(2, c, d, e))`.

Python's parser gives its tree. Nothing is evaluated.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any

from burrx_sym.errors import InvalidInput
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.systems.k_out_of_n import KOutOfN, Parallel, Series

_KINDS = {"series": Series, "parallel": Parallel, "koutofn": KOutOfN}
_EXAMPLE = '"parallel(series(a, b), k_out_of_n(2, c, d, e))"'


def built(text: Any, unit: Callable[[str], Lifetime]) -> Lifetime:
    """The system, with `unit` called for each name from left to right."""
    try:
        tree = ast.parse(" ".join(text.split()), mode="eval").body
    except (AttributeError, SyntaxError, ValueError, RecursionError, MemoryError):
        raise InvalidInput(
            f"system must be a text such as {_EXAMPLE}, with each bracket closed, and with single "
            f"quotes round a name that has a space or a hyphen; got {text!r:.60}"
        ) from None
    return _built(tree, unit)


def _built(node: ast.expr, unit: Callable[[str], Lifetime]) -> Lifetime:
    match node:
        case ast.Name(name) | ast.Constant(str(name) | int(name)):
            return unit(str(name))
        case ast.Call(ast.Name(name), [first, *others], []):
            kind = _KINDS.get(name.lower().replace("_", ""))
            if kind is KOutOfN and isinstance(first, ast.Constant) and type(first.value) is int:
                return KOutOfN(first.value, *_parts(others, unit))
            if kind in (Series, Parallel):
                return kind(*_parts([first, *others], unit))
    raise InvalidInput(
        f"system: {ast.unparse(node)!r:.60} is not a unit's name, series(...), parallel(...) or "
        f"k_out_of_n(k, ...), as in {_EXAMPLE}"
    )


def _parts(nodes: list[ast.expr], unit: Callable[[str], Lifetime]) -> list[Lifetime]:
    """Units may be numbered, but the 3 of series(3) or parallel(a, 3) was meant to count them."""
    numbers = [x.value for x in nodes if isinstance(x, ast.Constant) and type(x.value) is int]
    if numbers and (len(nodes) == 1 or any(isinstance(x, ast.Name) for x in nodes)):
        raise InvalidInput(
            f"system: {numbers[0]} could be a number of units or the name of one; list each unit "
            f"by name, as in {_EXAMPLE}, or write '{numbers[0]}' if it is a name"
        )
    return [_built(x, unit) for x in nodes]
