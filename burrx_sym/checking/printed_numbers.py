"""How exact a number is, judged by the way it was written."""

from __future__ import annotations

from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import exact


def as_decimal(text: str) -> Decimal | None:
    """The finite decimal that `text` spells, with its trailing zeros, or None."""
    try:
        number = Decimal(text.strip().replace("−", "-"))
    except InvalidOperation:
        return None
    return number if number.is_finite() else None


def last_place(number: Decimal) -> sp.Rational:
    """One unit in the last digit written."""
    return sp.Integer(10) ** int(number.as_tuple().exponent)


def allowance(value: Any, printed: bool) -> sp.Expr:
    """How far a bare number may be from the truth. Formulas, fractions and whole numbers are exact.

    A printed decimal may have had its last digit cut, or rounded if it has under three digits. A
    computed double has twelve good digits, and an mpmath number those of its precision.
    """
    if isinstance(value, sp.Float) and value._prec <= 53:
        value = float(value)
    if isinstance(value, float | np.floating | str | Decimal):
        number = as_decimal(str(value))
        if number is None:
            return sp.S.Zero
        computed = abs(exact(number, "number")) / 10**12 if isinstance(value, float) else sp.S.Zero
        if not printed or number == number.to_integral_value():
            return computed
        return max(computed, last_place(number) / (1 if len(number.as_tuple().digits) > 2 else 2))
    if hasattr(value, "_mpf_") and value._mpf_[1] and not isinstance(value, sp.Rational):
        return abs(exact(value, "number")) / 2 ** (max(53, value._mpf_[3]) - 8)
    return sp.S.Zero
