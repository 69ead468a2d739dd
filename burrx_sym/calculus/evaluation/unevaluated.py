"""Sums, integrals and roots whose `evalf` can be trusted.

SymPy's own does not end on a series that converges like a power, and misses the mass of an integral
at scales far from 1. In all else these are SymPy's `Sum` and `Integral`.
"""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import bounded
from burrx_sym.calculus.algebra.exact import fresh, substitute, without_floats
from burrx_sym.calculus.algebra.solving import Maximiser, Solution
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import precise
from burrx_sym.errors import PrecisionError


@functools.lru_cache(maxsize=256)
@np.errstate(all="ignore")
def confirmed_float(expr: sp.Expr, prec: int) -> sp.Float | None:
    """`expr` to `prec` bits; None, which leaves it as it is, if it has symbols or no such value."""
    if expr.free_symbols:
        return None
    try:
        value = formula_of(without_floats(expr))({}, precise(max(prec, 53)))[0][0]
    except PrecisionError:
        return None
    return sp.Float(value, precision=prec)


class Sum(sp.Sum):
    def _eval_evalf(self, prec: int) -> sp.Float | None:
        return confirmed_float(self, prec)


class Integral(sp.Integral):
    def __new__(cls, function: Any, *limits: Any, **assumptions: Any) -> Any:
        """SymPy would move cases out of an inner integral, though they hold its variable."""
        inner = [x for x in sp.S(function).atoms(sp.Integral) if x.has(sp.Piecewise)]
        if not inner or function in inner:
            return super().__new__(cls, function, *limits, **assumptions)
        masks = {x: sp.Dummy() for x in inner}
        masked = super().__new__(cls, function.xreplace(masks), *limits, **assumptions)
        whole = sp.Expr.__new__(
            cls, masked.function.xreplace({y: x for x, y in masks.items()}), *masked.limits
        )
        whole.is_commutative = masked.is_commutative
        return whole

    def doit(self, **hints: Any) -> sp.Expr:
        """As SymPy's, but it gives up rather than hang, and so does `simplify`."""
        found = bounded(lambda: sp.Integral(*self.args).doit(**hints))
        return self if found is None or found.has(sp.Integral) else found

    def _eval_evalf(self, prec: int) -> sp.Float | None:
        return confirmed_float(self, prec)


class Root(Solution):
    """The one value of `variable` between `lower` and `upper` at which `left` equals `right`."""

    def _eval_evalf(self, prec: int) -> sp.Float | None:
        return confirmed_float(self, prec)


class Peak(Maximiser):
    """The one value of `variable` from `lower` to `upper` at which `left` is greatest."""

    def _eval_evalf(self, prec: int) -> sp.Float | None:
        return confirmed_float(self, prec)


def unevaluated(expr: sp.Expr, x: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> Integral:
    """The integral over a variable of its own, so that its limits may hold `x`."""
    y = fresh("yzuvw", expr, lower, upper, positive=True)
    return Integral(substitute(expr, {x: y}), (y, lower, upper))
