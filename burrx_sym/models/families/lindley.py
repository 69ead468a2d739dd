"""The Lindley family."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.models.distribution import Family
from burrx_sym.models.parameters import t


class Lindley(Family):
    """R = (1 + theta·t/(1 + theta))·e^(-theta·t) (Lindley, 1958).

    >>> Lindley(sp.Symbol("a")).mttf()
    (a + 2)/(a*(a + 1))
    """

    def __init__(self, theta: Scalar) -> None:
        super().__init__(theta=theta)

    @staticmethod
    def _sf(theta: Expr) -> Expr:
        return (1 + theta * t / (1 + theta)) * sp.exp(-theta * t)
