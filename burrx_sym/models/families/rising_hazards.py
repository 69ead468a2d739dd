"""Families that are known by their hazards: Gompertz's and the linear failure rate."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.models.distribution import Family
from burrx_sym.models.parameters import t


class Gompertz(Family):
    """The hazard is a·e^(b·t) (Gompertz, 1825).

    >>> Gompertz(2, 3).hazard(t)
    2*exp(3*t)
    """

    def __init__(self, a: Scalar, b: Scalar) -> None:
        super().__init__(a=a, b=b)

    @staticmethod
    def _sf(a: Expr, b: Expr) -> Expr:
        return sp.exp(-a * (sp.exp(b * t) - 1) / b)


class LinearFailureRate(Family):
    """The hazard is a + b·t (Kodlin, 1967).

    >>> LinearFailureRate(1, 2).sf(t)
    exp(-t**2 - t)
    """

    def __init__(self, a: Scalar, b: Scalar) -> None:
        super().__init__(a=a, b=b)

    @staticmethod
    def _sf(a: Expr, b: Expr) -> Expr:
        return sp.exp(-a * t - b * t**2 / 2)
