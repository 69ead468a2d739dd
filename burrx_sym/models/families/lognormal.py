"""The lognormal family."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.models.distribution import Family
from burrx_sym.models.parameters import t


class Lognormal(Family):
    """ln T is normal, with mean `mu` and standard deviation `sigma`.

    >>> Lognormal(*sp.symbols("mu sigma")).mttf()
    exp(mu + sigma**2/2)
    """

    _any_sign = ("mu",)

    def __init__(self, mu: Scalar, sigma: Scalar) -> None:
        super().__init__(mu=mu, sigma=sigma)

    @staticmethod
    def _cdf(mu: Expr, sigma: Expr) -> Expr:
        return (1 + sp.erf((sp.log(t) - mu) / (sigma * sp.sqrt(2)))) / 2
