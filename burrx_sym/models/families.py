"""The named families. Each states one formula; everything else is derived from it."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy import Expr

from burrx_sym.models.distribution import Family
from burrx_sym.models.parameters import one_of, t


def _scaled(scale: Expr | None = None, rate: Expr | None = None) -> Expr:
    return t / scale if rate is None else rate * t


class BurrX(Family):
    """F = (1 - e^-z)^shape, with z = (t/scale)², rate·t² or (inverse_scale·t)² (Burr, 1942).

    >>> BurrX(sp.Symbol("theta"), rate=3).cdf(t)
    (1 - exp(-3*t**2))**theta
    """

    def __init__(
        self, shape: Any, *, scale: Any = None, rate: Any = None, inverse_scale: Any = None
    ) -> None:
        super().__init__(shape=shape, **one_of(scale=scale, rate=rate, inverse_scale=inverse_scale))

    @staticmethod
    def _cdf(
        shape: Expr, rate: Expr = None, scale: Expr = None, inverse_scale: Expr = None
    ) -> Expr:
        z = _scaled(scale, inverse_scale) ** 2 if rate is None else rate * t**2
        return (1 - sp.exp(-z)) ** shape


class Exponential(Family):
    """R = e^(-rate·t), where rate = 1/scale.

    >>> Exponential(rate=0.01).mttf()
    100.0
    """

    def __init__(self, *, rate: Any = None, scale: Any = None) -> None:
        super().__init__(**one_of(scale=scale, rate=rate))

    @staticmethod
    def _sf(**scale: Expr) -> Expr:
        return sp.exp(-_scaled(**scale))


class Weibull(Family):
    """R = exp(-(t/scale)^shape) (Weibull, 1951).

    >>> Weibull(sp.Symbol("k")).mttf()
    gamma(1 + 1/k)
    """

    def __init__(self, shape: Any, *, scale: Any = 1) -> None:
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

    def __init__(self, *, scale: Any = None, sigma: Any = None) -> None:
        super().__init__(**one_of(scale=scale, sigma=sigma))

    @staticmethod
    def _sf(scale: Expr = None, sigma: Expr = None) -> Expr:
        return sp.exp(-((t / scale) ** 2) if sigma is None else -((t / sigma) ** 2) / 2)


class Gamma(Family):
    """F = γ(shape, rate·t)/Γ(shape), where rate = 1/scale.

    >>> Gamma(2.5, scale=2).variance()
    10.0
    """

    def __init__(self, shape: Any, *, scale: Any = None, rate: Any = None) -> None:
        super().__init__(shape=shape, **one_of(scale=scale, rate=rate))

    @staticmethod
    def _cdf(shape: Expr, **scale: Expr) -> Expr:
        return sp.lowergamma(shape, _scaled(**scale)) / sp.gamma(shape)


class Lognormal(Family):
    """ln T is normal, with mean `mu` and standard deviation `sigma`.

    >>> Lognormal(*sp.symbols("mu sigma")).mttf()
    exp(mu + sigma**2/2)
    """

    _any_sign = ("mu",)

    def __init__(self, mu: Any, sigma: Any) -> None:
        super().__init__(mu=mu, sigma=sigma)

    @staticmethod
    def _cdf(mu: Expr, sigma: Expr) -> Expr:
        return (1 + sp.erf((sp.log(t) - mu) / (sigma * sp.sqrt(2)))) / 2


class LogLogistic(Family):
    """R = 1/(1 + (t/scale)^shape). Its moments of order `shape` and above are infinite.

    >>> LogLogistic(0.9, scale=20).mttf()
    inf
    """

    def __init__(self, shape: Any, *, scale: Any = 1) -> None:
        super().__init__(shape=shape, scale=scale)

    @staticmethod
    def _sf(shape: Expr, scale: Expr) -> Expr:
        return 1 / (1 + (t / scale) ** shape)


class BurrXII(Family):
    """R = (1 + (t/scale)^c)^-k (Burr, 1942).

    >>> BurrXII(2, 3).mttf(exact=True)
    3*pi/16
    """

    def __init__(self, c: Any, k: Any, *, scale: Any = 1) -> None:
        super().__init__(c=c, k=k, scale=scale)

    @staticmethod
    def _sf(c: Expr, k: Expr, scale: Expr) -> Expr:
        return (1 + (t / scale) ** c) ** -k


class ExponentiatedExponential(Family):
    """F = (1 - e^(-rate·t))^shape, where rate = 1/scale (Gupta and Kundu, 1999).

    >>> ExponentiatedExponential(sp.Symbol("a")).mttf()
    harmonic(a)
    """

    def __init__(self, shape: Any, *, scale: Any = None, rate: Any = None) -> None:
        super().__init__(shape=shape, **one_of(scale=scale, rate=rate))

    @staticmethod
    def _cdf(shape: Expr, **scale: Expr) -> Expr:
        return (1 - sp.exp(-_scaled(**scale))) ** shape


class ExponentiatedWeibull(Family):
    """F = (1 - exp(-(t/scale)^shape))^exponent (Mudholkar and Srivastava, 1993).

    >>> ExponentiatedWeibull(shape=2, exponent=3).cdf(t)
    (1 - exp(-t**2))**3
    """

    def __init__(self, shape: Any, exponent: Any, *, scale: Any = 1) -> None:
        super().__init__(shape=shape, exponent=exponent, scale=scale)

    @staticmethod
    def _cdf(shape: Expr, exponent: Expr, scale: Expr) -> Expr:
        return (1 - sp.exp(-((t / scale) ** shape))) ** exponent
