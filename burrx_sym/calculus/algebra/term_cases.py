"""Cases that differ from one term of a sum to the next."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import sympy as sp
from sympy.printing.printer import Printer


class TermCases(sp.Expr):
    """A Piecewise that holds indices. It becomes a plain one once those have values.

    SymPy moves a Piecewise out of any sum that stands in an integral or in another sum, though its
    conditions then lose their indices. It leaves this class where it is.
    """

    is_commutative = True

    def __new__(cls, indices: Collection[sp.Expr], *cases: Any) -> Any:
        whole = sp.Piecewise(*cases)
        if not isinstance(whole, sp.Piecewise):
            return whole
        symbols = {x for index in indices for x in index.free_symbols if whole.has(x)}
        if not symbols:
            return whole
        named = sp.Tuple(*sorted(symbols, key=sp.default_sort_key))
        return super().__new__(cls, named, *(sp.Tuple(*case) for case in whole.args))

    @property
    def plain(self) -> sp.Expr:
        return sp.Piecewise(*self.args[1:])

    def _eval_derivative(self, x: sp.Symbol) -> sp.Expr:
        return TermCases(self.args[0], *((case.diff(x), when) for case, when in self.args[1:]))

    def _latex(self, printer: Printer) -> str:
        return str(printer._print(self.plain))

    _sympystr = _latex


def held_in_place(term: sp.Expr, index: sp.Symbol) -> sp.Expr:
    """`term`, ready to be summed or multiplied over `index`."""

    def held(node: sp.Expr) -> sp.Expr:
        if isinstance(node, TermCases):
            return TermCases([index, *node.args[0]], *node.args[1:])
        return TermCases([index], *node.args)

    if not term.has(sp.Piecewise, TermCases):
        return term
    return term.replace(lambda node: isinstance(node, sp.Piecewise | TermCases), held)


def released(term: sp.Expr, indices: Collection[sp.Symbol]) -> sp.Expr:
    """`term`, once it is taken out of the sums over `indices`."""
    if not term.has(TermCases):
        return term
    return term.replace(
        lambda node: isinstance(node, TermCases) and set(node.args[0]) <= set(indices),
        lambda node: node.plain,
    )
