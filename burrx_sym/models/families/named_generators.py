"""Generators: each makes a new family from any `base` lifetime, of CDF G and reliability S."""

from __future__ import annotations

from typing import Any

import sympy as sp
from sympy import Expr

from burrx_sym.calculus.algebra.exact import Scalar, as_typed
from burrx_sym.errors import InvalidInput
from burrx_sym.models.families.generator import G, Generated, S
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import real


class BetaG(Generated):
    """F = I_G(a, b), the regularised incomplete beta function (Eugene, Lee and Famoye, 2002).

    >>> from burrx_sym import Exponential, t
    >>> BetaG(Exponential(), 2, 3).pdf(t)
    12*(1 - exp(-t))*exp(-3*t)
    """

    def __init__(self, base: Lifetime, a: Scalar, b: Scalar) -> None:
        super().__init__(base, a=a, b=b)

    @staticmethod
    def _map(a: Expr, b: Expr) -> tuple[Expr, Expr]:
        return sp.betainc_regularized(a, b, 0, G), sp.betainc_regularized(b, a, 0, S)

    @property
    def _tail_power(self) -> Expr:
        return self._numbers[1]

    def _derive(self) -> Formulas:
        """With a or b equal to 1 it is elementary, and a Kumaraswamy-G."""
        if 1 in self._numbers:
            return KumaraswamyG(self._units[0], *self._numbers)._formulas
        return super()._derive()


class KumaraswamyG(Generated):
    """F = 1 - (1 - G^a)^b (Cordeiro and de Castro, 2011).

    >>> from burrx_sym import Exponential, t
    >>> KumaraswamyG(Exponential(), *sp.symbols("a b")).sf(t)
    (1 - (1 - exp(-t))**a)**b
    """

    def __init__(self, base: Lifetime, a: Scalar, b: Scalar) -> None:
        super().__init__(base, a=a, b=b)

    @staticmethod
    def _map(a: Expr, b: Expr) -> tuple[Expr, Expr]:
        return 1 - (1 - G**a) ** b, (1 - G**a) ** b

    @property
    def _tail_power(self) -> Expr:
        return self._numbers[1]


class MarshallOlkin(Generated):
    """R = alpha·S/(1 - (1 - alpha)·S) (Marshall and Olkin, 1997).

    >>> from burrx_sym import Exponential, t
    >>> MarshallOlkin(Exponential(), 3).hazard(t)
    1/(1 + 2*exp(-t))
    """

    def __init__(self, base: Lifetime, alpha: Scalar) -> None:
        super().__init__(base, alpha=alpha)

    @staticmethod
    def _map(alpha: Expr) -> tuple[Expr, Expr]:
        return G / (1 - (1 - alpha) * S), alpha * S / (1 - (1 - alpha) * S)


class Transmuted(Generated):
    """F = (1 + lam)·G - lam·G², with `lam` from -1 to 1 (Shaw and Buckley, 2007).

    A symbol for `lam` must be declared `real=True` for `fit` to try negative values.

    >>> from burrx_sym import Exponential
    >>> Transmuted(Exponential(), sp.Symbol("a", real=True)).mttf()
    1 - a/2
    """

    def __init__(self, base: Lifetime, lam: Scalar) -> None:
        super().__init__(base, lam=lam)

    @staticmethod
    def _map(lam: Expr) -> tuple[Expr, Expr]:
        return G * (1 + lam * S), S * (1 - lam * G)

    @property
    def _tail_power(self) -> Expr:
        return sp.Integer(2 if self._numbers[0] == 1 else 1)

    @staticmethod
    def _checked(value: Any, name: str) -> Expr:
        number = real(value, name)
        if (1 + number).is_negative or (1 - number).is_negative:
            raise InvalidInput(f"{name} must be from -1 to 1; got {as_typed(number)}")
        return number

    def _constraints(self) -> list[Expr]:
        return [1 + self._numbers[0], 1 - self._numbers[0], *self._units[0]._constraints()]


class BurrXG(Generated):
    """F = (1 - exp(-(G/S)²))^theta: a Burr X at the odds of the base (Yousof et al., 2017).

    >>> from burrx_sym import Exponential, t
    >>> BurrXG(Exponential(), sp.Symbol("theta")).cdf(t)
    (1 - exp(-(exp(t) - 1)**2))**theta
    """

    def __init__(self, base: Lifetime, theta: Scalar) -> None:
        super().__init__(base, theta=theta)

    @staticmethod
    def _map(theta: Expr) -> tuple[Expr, Expr]:
        cdf = (1 - sp.exp(-((G / S) ** 2))) ** theta
        return cdf, 1 - cdf

    @property
    def _tail_power(self) -> Expr:
        return sp.oo
