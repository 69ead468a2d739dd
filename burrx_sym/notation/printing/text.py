"""Formulas as plain text: as people type them, and in SymPy's notation."""

from __future__ import annotations

import re
from typing import Any

import sympy as sp

from burrx_sym.calculus.evaluation.unevaluated import Peak, Root
from burrx_sym.notation.printing.latex import formula_latex


class _TypedPrinter(sp.StrPrinter):
    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return str(symbol.name)

    def _as_ordered_terms(self, expr: sp.Expr, order: str | None = None) -> list[sp.Expr]:
        """1 - x and not -x + 1."""
        terms = expr.as_ordered_terms()
        first = next((i for i, x in enumerate(terms) if not x.could_extract_minus_sign()), 0)
        return [terms.pop(first), *terms]

    def _print_Relational(self, relation: sp.Rel) -> str:
        sign = {"==": "=", "!=": "≠"}.get(relation.rel_op, relation.rel_op)
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _print_hyper(self, node: sp.hyper) -> str:
        arguments = ", ".join(map(self._print, (*node.ap, *node.bq, node.argument)))
        return f"hyp{len(node.ap)}f{len(node.bq)}({arguments})"

    def _print_BooleanTrue(self, _: Any) -> str:
        return "otherwise"

    def _print_Root(self, root: Root) -> str:
        left, right, variable = map(self._print, root.args[:3])
        return f"{{{variable} : {left} = {right}}}"

    def _print_Peak(self, peak: Peak) -> str:
        height, _, variable, lower, upper = map(self._print, peak.args)
        return f"argmax({height}, ({variable}, {lower}, {upper}))"


def typed(formula: sp.Basic) -> str:
    """Text that `parse_formula` reads back, unless it holds a root with no closed form.

    >>> typed(sp.Sum(sp.IndexedBase("x")[sp.Symbol("i")] ** 2, (sp.Symbol("i"), 1, 3)))
    'Sum(x_i^2, (i, 1, 3))'
    """
    text = str(_TypedPrinter({"full_prec": False}).doprint(formula))
    return re.sub(r"\[(\w+)\]", r"_\1", text).replace("**", "^")


def both_notations(formula: sp.Basic) -> dict[str, str]:
    """A formula as it stands in JSON."""
    return {"text": typed(formula), "latex": formula_latex(formula)}


class _SympyPrinter(sp.StrPrinter):
    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return f"{symbol.name}_"

    def _print_Contains(self, node: sp.Contains) -> str:
        return f"{self._print(node.args[0])} whole"

    def _print_Relational(self, relation: sp.Rel) -> str:
        sign = "=" if relation.rel_op == "==" else relation.rel_op
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"


def formula_text(formula: sp.Basic) -> str:
    """A formula in SymPy's notation, with `=` for an equation."""
    return str(_SympyPrinter({"full_prec": False}).doprint(formula))
