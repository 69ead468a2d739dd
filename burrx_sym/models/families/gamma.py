"""The gamma family, and its generalisation."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.models.distribution import Family
from burrx_sym.models.parameters import one_of, scaled_time


class Gamma(Family):
    """F = γ(shape, rate·t)/Γ(shape), where rate = 1/scale.

    >>> Gamma(2.5, scale=2).variance()
    10.0
    """

    def __init__(
        self, shape: Scalar, *, scale: Scalar | None = None, rate: Scalar | None = None
    ) -> None:
        super().__init__(shape=shape, **one_of(scale=scale, rate=rate))

    @staticmethod
    def _cdf(shape: Expr, **scale: Expr) -> Expr:
        return sp.lowergamma(shape, scaled_time(**scale)) / sp.gamma(shape)


class GeneralisedGamma(Family):
    """F = γ(shape, (t/scale)^power)/Γ(shape) (Stacy, 1962).

    It is a gamma for power = 1, and a Weibull for shape = 1.

    >>> GeneralisedGamma(*sp.symbols("a c")).mttf()
    gamma(a + 1/c)/gamma(a)
    """

    def __init__(self, shape: Scalar, power: Scalar, *, scale: Scalar = 1) -> None:
        super().__init__(shape=shape, power=power, scale=scale)

    @staticmethod
    def _cdf(shape: Expr, power: Expr, scale: Expr) -> Expr:
        return sp.lowergamma(shape, scaled_time(scale) ** power) / sp.gamma(shape)
