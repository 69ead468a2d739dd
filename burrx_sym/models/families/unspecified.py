"""A lifetime that is known only by the name of one of its functions, such as R(t)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.errors import InvalidInput
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.state import At, State


def is_unspecified(expr: object, time: sp.Symbol | str) -> bool:
    """Whether `expr` is an undefined function with the time as its last argument."""
    return isinstance(expr, AppliedUndef) and str(expr.args[-1]) == str(time)


class Unspecified(Lifetime):
    """It serves for formulas that hold for any lifetime. Further arguments tell units apart."""

    _exponential = False

    def __init__(self, quantity: str, function: type[sp.Function], *labels: sp.Expr) -> None:
        self._define(numbers=labels, form=(quantity, function))

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return Unspecified(*self._form, *numbers)

    @property
    def _stated(self) -> sp.Expr:
        return self._form[1](*self._numbers, t)

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return f"Lifetime.from_{self._form[0]}", [("", self._stated)]

    def _derive(self) -> Formulas:
        quantity, expr = self._form[0], self._stated
        if quantity in ("cdf", "sf"):
            return Formulas(**{quantity: expr})
        so_far = unevaluated(expr, t, sp.S.Zero, t)
        if quantity == "pdf":
            return Formulas(so_far, unevaluated(expr, t, t, sp.oo), lambda: expr)
        return Formulas(sf=sp.exp(-so_far), pdf=lambda: expr * sp.exp(-so_far), hazard=lambda: expr)

    def _refusal(self) -> InvalidInput:
        return InvalidInput(f"{self._stated} is only a name, so it gives formulas and no numbers")

    def _state(self, at: At) -> State:
        raise self._refusal()

    def _final_hazard(self) -> sp.Expr:
        raise self._refusal()
