"""A user's choice of symbols. Only the print changes, so no symbols merge and no terms move."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from burrx_sym.errors import InvalidInput
from burrx_sym.notation.printing.latex import TextbookPrinter
from burrx_sym.notation.printing.latex_names import name_latex


def name_of(value: Any, argument: str) -> str:
    """The name that a symbol, an undefined function or a text stands for."""
    name = value.name if isinstance(value, sp.Symbol | UndefinedFunction) else value
    if not isinstance(name, str) or not name.strip():
        raise InvalidInput(f"{argument} takes symbols and names; got {value!r:.60}")
    return name.strip()


class Notation(TextbookPrinter):
    """Prints with `symbols` renamed, and notes what it met. `check` says whether that was sound."""

    def __init__(self, symbols: Mapping[Any, Any] | None = None) -> None:
        super().__init__()
        if not isinstance(symbols, Mapping | None):
            raise InvalidInput(f"symbols must be a dict from old names to new; got {symbols!r:.60}")
        pairs = [[name_of(x, "symbols") for x in pair] for pair in (symbols or {}).items()]
        self._renamed = {name_latex(old): (old, new) for old, new in pairs}
        self._met: dict[str, str] = {}
        #: The names of the stand-ins for named sub-expressions.
        self.parts: dict[sp.Symbol, str] = {}

    def shown(self, name: str) -> str:
        """The name by which the symbol called `name` is printed."""
        self._met[name_latex(name)] = name
        return self._renamed.get(name_latex(name), (name, name))[1]

    def check(self) -> None:
        if unused := [old for tex, (old, _) in self._renamed.items() if tex not in self._met]:
            known = ", ".join(sorted(self._met.values())) or "none"
            raise InvalidInput(f"symbols: there is no symbol {unused[0]}; there are: {known}")
        owners: dict[str, str] = {}
        for name in list(self._met.values()):
            owner = owners.setdefault(name_latex(self.shown(name)), name)
            if owner != name:
                raise InvalidInput(
                    f"symbols: {owner} and {name} would both print as {self.shown(name)}; "
                    "give one of them another name"
                )

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return name_latex(self.shown(expr.name), marked=True)

    def _print_Dummy(self, expr: sp.Symbol, style: str = "plain") -> str:
        """A bound variable gives way to a name that the user chose."""
        if expr in self.parts:
            return name_latex(self.parts[expr], marked=True)
        chosen = [*(new for _, new in self._renamed.values()), *self.parts.values()]
        name = expr.name
        while name_latex(name) in map(name_latex, chosen):
            name += "'"
        return name_latex(name, marked=True)

    def _print_AppliedUndef(self, expr: sp.Function, exp: str | None = None) -> str:
        renamed = sp.Function(self.shown(expr.func.__name__))(*expr.args)
        return super()._print_AppliedUndef(renamed, exp)

    def _print_Derivative(self, expr: sp.Derivative) -> str:
        """Parameters do not make a derivative by time a partial one."""
        tex = str(super()._print_Derivative(expr))
        by_time = list(map(str, expr.variables)) == ["t"]
        return tex.replace(r"\frac{\partial}{\partial ", r"\frac{d}{d ", int(by_time))
