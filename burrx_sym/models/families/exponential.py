"""The exponential family, and its power."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.models.distribution import Family
from burrx_sym.models.parameters import one_of, scaled_time


class Exponential(Family):
    """R = e^(-rate·t), where rate = 1/scale.

    >>> Exponential(rate=0.01).mttf()
    100.0
    """

    def __init__(self, *, rate: Scalar | None = None, scale: Scalar | None = None) -> None:
        super().__init__(**one_of(scale=scale, rate=rate))

    @staticmethod
    def _sf(**scale: Expr) -> Expr:
        return sp.exp(-scaled_time(**scale))


class ExponentiatedExponential(Family):
    """F = (1 - e^(-rate·t))^shape, where rate = 1/scale (Gupta and Kundu, 1999).

    >>> ExponentiatedExponential(sp.Symbol("a")).mttf()
    harmonic(a)
    """

    def __init__(
        self, shape: Scalar, *, scale: Scalar | None = None, rate: Scalar | None = None
    ) -> None:
        super().__init__(shape=shape, **one_of(scale=scale, rate=rate))

    @staticmethod
    def _cdf(shape: Expr, **scale: Expr) -> Expr:
        return (1 - sp.exp(-scaled_time(**scale))) ** shape
