"""The Kumaraswamy family, for lives and shares between 0 and 1."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.models.distribution import Family
from burrx_sym.models.parameters import t


class Kumaraswamy(Family):
    """R = (1 - t^a)^b for 0 < t < 1 (Kumaraswamy, 1980).

    >>> Kumaraswamy(2, 3).mttf(exact=True)
    16/35
    """

    _ends = (sp.S.Zero, sp.S.One)

    def __init__(self, a: Scalar, b: Scalar) -> None:
        super().__init__(a=a, b=b)

    @staticmethod
    def _sf(a: Expr, b: Expr) -> Expr:
        return (1 - t**a) ** b
