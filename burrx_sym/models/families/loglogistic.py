"""The log-logistic family."""

from __future__ import annotations

from sympy import Expr

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.models.distribution import Family
from burrx_sym.models.parameters import t


class LogLogistic(Family):
    """R = 1/(1 + (t/scale)^shape). Its moments of order `shape` and above are infinite.

    >>> LogLogistic(0.9, scale=20).mttf()
    inf
    """

    def __init__(self, shape: Scalar, *, scale: Scalar = 1) -> None:
        super().__init__(shape=shape, scale=scale)

    @staticmethod
    def _sf(shape: Expr, scale: Expr) -> Expr:
        return 1 / (1 + (t / scale) ** shape)
