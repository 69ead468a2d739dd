"""The times at which wear or a crack first reaches a limit: inverse Gaussian, Birnbaum-Saunders."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.models.distribution import Family
from burrx_sym.models.parameters import t


class InverseGaussian(Family):
    """f = √(shape/(2πt³))·exp(-shape·(t - mean)²/(2·mean²·t)) (Tweedie, 1957).

    >>> InverseGaussian(*sp.symbols("mu lambda")).variance()
    mu**3/lambda
    """

    def __init__(self, mean: Scalar, shape: Scalar) -> None:
        super().__init__(mean=mean, shape=shape)

    @staticmethod
    def _cdf(mean: Expr, shape: Expr) -> Expr:
        early, late = (sp.erfc(sp.sqrt(shape / (2 * t)) * (mean + x) / mean) for x in (-t, t))
        return (early + sp.exp(2 * shape / mean) * late) / 2

    @staticmethod
    def _pdf(mean: Expr, shape: Expr) -> Expr:
        decay = shape * (t - mean) ** 2 / (2 * mean**2 * t)
        return sp.sqrt(shape / (2 * sp.pi * t**3)) * sp.exp(-decay)


class BirnbaumSaunders(Family):
    """F = Φ((√(t/scale) - √(scale/t))/shape), the fatigue life (Birnbaum and Saunders, 1969).

    >>> BirnbaumSaunders(2, scale=10).mttf()
    30.0
    """

    def __init__(self, shape: Scalar, *, scale: Scalar = 1) -> None:
        super().__init__(shape=shape, scale=scale)

    @staticmethod
    def _cdf(shape: Expr, scale: Expr) -> Expr:
        return (1 + sp.erf((t - scale) / (shape * sp.sqrt(2 * scale * t)))) / 2
