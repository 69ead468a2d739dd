"""Burr's types X and XII, and Lomax's case of type XII."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.models.distribution import Family
from burrx_sym.models.parameters import one_of, scaled_time, t


class BurrX(Family):
    """F = (1 - e^-z)^shape, with z = (t/scale)², rate·t² or (inverse_scale·t)² (Burr, 1942).

    >>> BurrX(sp.Symbol("theta"), rate=3).cdf(t)
    (1 - exp(-3*t**2))**theta
    """

    def __init__(
        self,
        shape: Scalar,
        *,
        scale: Scalar | None = None,
        rate: Scalar | None = None,
        inverse_scale: Scalar | None = None,
    ) -> None:
        super().__init__(shape=shape, **one_of(scale=scale, rate=rate, inverse_scale=inverse_scale))

    @staticmethod
    def _cdf(
        shape: Expr, rate: Expr = None, scale: Expr = None, inverse_scale: Expr = None
    ) -> Expr:
        z = scaled_time(scale, inverse_scale) ** 2 if rate is None else rate * t**2
        return (1 - sp.exp(-z)) ** shape


class BurrXII(Family):
    """R = (1 + (t/scale)^c)^-k (Burr, 1942).

    >>> BurrXII(2, 3).mttf(exact=True)
    3*pi/16
    """

    def __init__(self, c: Scalar, k: Scalar, *, scale: Scalar = 1) -> None:
        super().__init__(c=c, k=k, scale=scale)

    @staticmethod
    def _sf(c: Expr, k: Expr, scale: Expr) -> Expr:
        return (1 + (t / scale) ** c) ** -k


class Lomax(Family):
    """R = (1 + t/scale)^-shape: a Burr XII with c = 1, or Pareto's second kind (Lomax, 1954).

    >>> Lomax(sp.Symbol("a"), scale=sp.Symbol("s")).mttf()
    Piecewise((s/(a - 1), a > 1), (oo, True))
    """

    def __init__(self, shape: Scalar, *, scale: Scalar = 1) -> None:
        super().__init__(shape=shape, scale=scale)

    @staticmethod
    def _sf(shape: Expr, scale: Expr) -> Expr:
        return (1 + t / scale) ** -shape
