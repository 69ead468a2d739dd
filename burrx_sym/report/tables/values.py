"""The values of a DataFrame as text."""

from __future__ import annotations

import math
import re
from decimal import ROUND_HALF_UP, Decimal, localcontext
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import sympy as sp
from mpmath import libmp

from burrx_sym.notation.printing.latex import mpf_text
from burrx_sym.notation.printing.text import formula_text

if TYPE_CHECKING:
    import pandas as pd

NO_VALUE = "none"
_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|inf)", re.ASCII)


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def is_formula(value: Any) -> bool:
    """Whether a value is to be typeset as mathematics, and not shown as a decimal or as text."""
    return isinstance(value, sp.Basic) and not (value.is_Float or value.is_Integer)


def value_text(value: Any, digits: int | None = None, decimals: int | None = None) -> str:
    """A value with all its digits, or rounded to `digits` significant ones or to `decimals`."""
    import pandas as pd

    if isinstance(value, (str, bool, Integral)):
        return str(value)
    if is_formula(value):
        return formula_text(value)
    if pd.isna(value) is True:
        return NO_VALUE
    if isinstance(value, sp.Float):
        text = libmp.to_str(value._mpf_, libmp.prec_to_dps(value._prec))
    elif hasattr(value, "_mpf_"):
        text = mpf_text(value)
    else:
        text = str(value)
    rounds = isinstance(value, (Real, Decimal, sp.Float)) and is_number(text)
    if rounds and decimals is not None:
        return fixed_text(text, decimals)
    return _rounded(text, digits) if digits and rounds and "inf" not in text else text


def _rounded(text: str, digits: int) -> str:
    """Round a decimal without padding it: 0.5 stays 0.5."""
    if len(Decimal(text).as_tuple().digits) <= digits:
        return text
    rounded = Decimal(f"{Decimal(text):.{digits - 1}e}")
    return f"{rounded:f}" if -5 < rounded.adjusted() < digits else f"{rounded:e}"


def fixed_text(text: str, decimals: int) -> str:
    """A finite decimal with that many places: 0.5 becomes 0.500, and a half is rounded up."""
    if "inf" in text:
        return text
    with localcontext(rounding=ROUND_HALF_UP):
        return f"{Decimal(text):z.{decimals}f}"


def row_labels(frame: pd.DataFrame) -> list[Any]:
    """The levels of a DataFrame's index that say something: none if it only numbers the rows."""
    import pandas as pd

    counts = frame.index.name is None and pd.api.types.is_integer_dtype(frame.index)
    plain = counts and list(frame.index) == list(range(len(frame)))
    return [] if plain else [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]


def frame_rows(frame: pd.DataFrame) -> list[list[Any]]:
    """Each row's labels and then its values, every column keeping its own type."""
    columns = [*row_labels(frame), *(frame.iloc[:, k].array for k in range(frame.shape[1]))]
    return [list(row) for row in zip(*columns, strict=True)]


def short_number(number: float, decimals: int = 4) -> str:
    """To that many places, or with an exponent where they would show too little or too much."""
    if math.isnan(number):
        return NO_VALUE
    plain = number in (0, math.inf) or 10.0 ** min(0, 1 - decimals) <= abs(number) < 1e7
    return fixed_text(repr(number), decimals) if plain else f"{number:.3e}"
