"""The Weibull family, its case of shape 2, and the families made from it."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.models.distribution import Family
from burrx_sym.models.parameters import one_of, t


class Weibull(Family):
    """R = exp(-(t/scale)^shape) (Weibull, 1951).

    >>> Weibull(sp.Symbol("k")).mttf()
    gamma(1 + 1/k)
    """

    def __init__(self, shape: Scalar, *, scale: Scalar = 1) -> None:
        super().__init__(shape=shape, scale=scale)

    @staticmethod
    def _sf(shape: Expr, scale: Expr) -> Expr:
        return sp.exp(-((t / scale) ** shape))


class Rayleigh(Family):
    """R = exp(-(t/scale)²): a Burr X of shape 1, or a Weibull of shape 2.

    SciPy's `rayleigh` has the scale σ of exp(-t²/(2σ²)); here that is `sigma`.

    >>> Rayleigh(sigma=1).sf(t)
    exp(-t**2/2)
    """

    def __init__(self, *, scale: Scalar | None = None, sigma: Scalar | None = None) -> None:
        super().__init__(**one_of(scale=scale, sigma=sigma))

    @staticmethod
    def _sf(scale: Expr = None, sigma: Expr = None) -> Expr:
        return sp.exp(-((t / scale) ** 2) if sigma is None else -((t / sigma) ** 2) / 2)


class ExponentiatedWeibull(Family):
    """F = (1 - exp(-(t/scale)^shape))^exponent (Mudholkar and Srivastava, 1993).

    >>> ExponentiatedWeibull(shape=2, exponent=3).cdf(t)
    (1 - exp(-t**2))**3
    """

    def __init__(self, shape: Scalar, exponent: Scalar, *, scale: Scalar = 1) -> None:
        super().__init__(shape=shape, exponent=exponent, scale=scale)

    @staticmethod
    def _cdf(shape: Expr, exponent: Expr, scale: Expr) -> Expr:
        return (1 - sp.exp(-((t / scale) ** shape))) ** exponent


class InverseWeibull(Family):
    """F = exp(-(scale/t)^shape), also called Fréchet's (Keller and Kamath, 1982).

    >>> InverseWeibull(2).mttf(exact=True)
    sqrt(pi)
    """

    def __init__(self, shape: Scalar, *, scale: Scalar = 1) -> None:
        super().__init__(shape=shape, scale=scale)

    @staticmethod
    def _cdf(shape: Expr, scale: Expr) -> Expr:
        return sp.exp(-((scale / t) ** shape))


class ModifiedWeibull(Family):
    """R = exp(-a·t^b·e^(lam·t)), with a bathtub hazard if b < 1 (Lai, Xie and Murthy, 2003).

    >>> ModifiedWeibull(1, 2, 3).cumulative_hazard(t)
    t**2*exp(3*t)
    """

    def __init__(self, a: Scalar, b: Scalar, lam: Scalar) -> None:
        super().__init__(a=a, b=b, lam=lam)

    @staticmethod
    def _sf(a: Expr, b: Expr, lam: Expr) -> Expr:
        return sp.exp(-a * t**b * sp.exp(lam * t))
