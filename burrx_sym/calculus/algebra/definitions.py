"""Names that stand for formulas, as in "where X = ...", written out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.algebra.exact import power, substitute
from burrx_sym.errors import InvalidInput

#: Each name, such as X or R(t), with its formula.
Definitions = Sequence[tuple[sp.Expr, sp.Expr]]


def worked_out(node: sp.Basic, given: Definitions, inside: tuple[sp.Expr, ...] = ()) -> sp.Basic:
    """`node` with definitions put in and derivatives taken. Integrals stay."""
    for key, value in given:
        called = isinstance(key, AppliedUndef) and node.func == key.func
        if node == key or (called and len(node.args) == len(key.args)):
            if key in inside:
                raise InvalidInput(f"{key} is defined in terms of itself")
            arguments = [worked_out(x, given, inside) for x in node.args] if called else key.args
            body = worked_out(value, given, (*inside, key))
            return substitute(body, dict(zip(key.args, arguments, strict=True)))
    if isinstance(node, sp.Indexed):
        return node
    args: list[Any] = [worked_out(x, given, inside) for x in node.args]
    if isinstance(node, sp.Derivative) and all(
        x.is_Symbol and order.is_Integer for x, order in args[1:]
    ):
        for variable in node.variables:
            args[0] = derivative(args[0], variable)
        return args[0]
    if isinstance(node, sp.Eq):
        return sp.Eq(*args, evaluate=False)
    return power(*args) if node.is_Pow else node.func(*args) if args else node
