"""A function of a probability as a series in its powers, with the range in which that converges.

The outermost function is expanded first, so a double series is to be summed as it is written.
"""

from __future__ import annotations

import sympy as sp

from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.exact import fresh, power
from burrx_sym.calculus.algebra.textbook import textbook


class _NoSeries(Exception):
    pass


def power_series(expr: sp.Expr, x: sp.Symbol, domain: Domain) -> tuple[sp.Expr, sp.Basic] | None:
    """For 0 < x < 1: the series, and what more it needs to converge. None if we have no rule.

    >>> x, a = sp.symbols("x a", positive=True)
    >>> power_series(1 / (1 + a * x), x, Domain())
    (Sum((-1)**_j*a**_j*x**_j, (_j, 0, oo)), a*x < 1)
    """
    expander = _Expander(x, domain.between(x, sp.S.Zero, sp.S.One), expr)
    try:
        return expander.of(expr), sp.And(*expander.conditions)
    except _NoSeries:
        return None


class _Expander:
    def __init__(self, x: sp.Symbol, domain: Domain, whole: sp.Expr) -> None:
        self._x, self._domain, self._taken = x, domain, [whole]
        self.conditions: list[sp.Basic] = []

    def _is_power(self, factor: sp.Expr) -> bool:
        base, exponent = factor.as_base_exp()
        return not factor.has(self._x) or (base == self._x and not exponent.has(self._x))

    def of(self, expr: sp.Expr) -> sp.Expr:
        if expr.is_Add:
            return sp.Add(*map(self.of, expr.args))
        expr = merged(expr)
        factor = next((y for y in sp.Mul.make_args(expr) if not self._is_power(y)), None)
        if factor is None:
            return expr
        others = sp.Mul(*(y for y in sp.Mul.make_args(expr) if y != factor))
        base, exponent = factor.as_base_exp()
        if base.is_Add and exponent.is_Integer and 0 < exponent <= 8:
            terms = sp.Add.make_args(sp.expand_multinomial(factor, deep=False))
            return sp.Add(*(self.of(others * term) for term in terms))
        if len(self._taken) > 4:
            raise _NoSeries
        j = fresh("jklm", *self._taken, integer=True, nonnegative=True)
        self._taken.append(j)
        constant, term = self.of(others * self._term(factor, j)).as_independent(j, as_Add=False)
        self._taken.pop()
        inside, outside = (
            sp.Mul(*own)
            for own in sp.sift(sp.Mul.make_args(constant), lambda y: y.has(self._x), True)
        )
        return outside * sp.Sum(merged(inside * term), (j, 0, sp.oo))

    def _term(self, factor: sp.Expr, j: sp.Symbol) -> sp.Expr:
        """Term number `j` of the series of one function."""
        if isinstance(factor, sp.exp):
            fixed, u = factor.exp.as_independent(self._x, as_Add=True)
            return sp.exp(fixed) * self._raised(u, j) / sp.factorial(j)
        if isinstance(factor, sp.betainc_regularized) and factor.args[2] == 0:
            a, b, _, u = factor.args
            weight = (-1) ** j * sp.binomial(b - 1, j) / ((a + j) * sp.beta(a, b))
            return weight * self._raised(u, a + j)
        if isinstance(factor, sp.lowergamma):
            a, u = factor.args
            return (-1) ** j * self._raised(u, a + j) / (sp.factorial(j) * (a + j))
        if not isinstance(factor, sp.Pow | sp.log):
            raise _NoSeries
        base = factor.args[0]
        if factor.is_Pow and factor.exp.has(self._x):
            return self._term(sp.exp(factor.exp * sp.log(base), evaluate=False), j)
        base = sp.expand_mul(base) if base.is_polynomial(self._x) else base
        fixed, rest = base.as_independent(self._x, as_Add=True)
        if self._domain.sign(fixed) != 1 or (isinstance(factor, sp.log) and fixed != 1):
            raise _NoSeries
        u = sp.factor_terms(rest) / fixed
        self._require_small(u)
        if isinstance(factor, sp.log):
            return (-1) ** j * self._raised(u, j + 1) / (j + 1)
        weight = (-1) ** j if factor.exp == -1 else sp.binomial(factor.exp, j)
        return power(fixed, factor.exp) * weight * self._raised(u, j)

    def _raised(self, u: sp.Expr, k: sp.Expr) -> sp.Expr:
        """Factor by factor, so each that holds x must be positive unless `k` is whole."""
        constant, rest = u.as_independent(self._x, as_Add=False)
        parts = [y.as_base_exp() for y in sp.Mul.make_args(rest)]
        if not all(self._is_share(base) or self._domain.sign(base) == 1 for base, _ in parts):
            raise _NoSeries
        sign = -1 if constant.could_extract_minus_sign() and k.is_integer else 1
        return (
            sign**k * (sign * constant) ** k * sp.Mul(*(base ** (own * k) for base, own in parts))
        )

    def _is_share(self, u: sp.Expr) -> bool:
        """Whether it plainly lies between 0 and 1."""
        if u.is_Mul:
            return all(map(self._is_share, u.args))
        if isinstance(u, sp.exp):
            constant, rest = u.exp.as_independent(self._x, as_Add=False)
            bases = (y.as_base_exp()[0] for y in sp.Mul.make_args(rest))
            return self._domain.sign(constant) == -1 and all(map(self._is_share, bases))
        if u.is_Pow:
            return self._is_share(u.base) and self._domain.sign(u.exp) == 1
        if u.is_Add and 1 in u.args and len(u.args) == 2:
            return self._is_share(1 - u)
        return u == self._x or self._domain.sign(u) == self._domain.sign(1 - u) == 1

    def _require_small(self, u: sp.Expr) -> None:
        constant, rest = u.as_independent(self._x, as_Add=False)
        sign = self._domain.sign(constant)
        size = sp.Abs(textbook(constant)) if sign is None else sign * constant
        if not (self._is_share(rest) and (size == 1 or self._is_share(size))):
            if not (self._is_share(rest) or self._domain.sign(rest) == 1):
                raise _NoSeries
            self.conditions.append(size * rest < 1)
