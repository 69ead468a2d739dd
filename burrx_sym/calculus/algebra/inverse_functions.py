"""The inverses of the regularised incomplete gamma and beta functions, under SciPy's names."""

from __future__ import annotations

from typing import ClassVar

import numpy as np
import sympy as sp
from sympy.core.function import ArgumentIndexError

from burrx_sym.calculus.numerics.arithmetic import precise


class _Inverse(sp.Function):
    """Its last argument is a probability, and the others are shapes."""

    is_real = True
    _ends: ClassVar[tuple[sp.Expr, sp.Expr]]

    @classmethod
    def eval(cls, *arguments: sp.Expr) -> sp.Expr | None:
        return cls._ends[int(arguments[-1])] if arguments[-1] in (0, 1) else None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        if argindex < len(self.args):
            raise ArgumentIndexError(self, argindex)
        return self._slope()

    def _slope(self) -> sp.Expr:
        a = self.args[0]
        return sp.gamma(a) * sp.exp(self) * self ** (1 - a)

    def _eval_is_extended_positive(self) -> bool | None:
        return True

    @np.errstate(all="ignore")
    def _eval_evalf(self, prec: int) -> sp.Float | None:
        arguments, arithmetic = [x._eval_evalf(prec + 64) for x in self.args], precise(prec + 40)
        if not all(x is not None and x.is_Float for x in arguments):
            return None
        numbers = (arithmetic.of(arithmetic.context.make_mpf(x._mpf_)) for x in arguments)
        return sp.Float(arithmetic.call(type(self).__name__, *numbers)[0], precision=prec)


class gammaincinv(_Inverse):
    """`gammaincinv(a, p)` is the x at which γ(a, x)/Γ(a) = p."""

    nargs, _ends = 2, (sp.S.Zero, sp.oo)


class gammainccinv(_Inverse):
    """`gammainccinv(a, q)` is the x at which Γ(a, x)/Γ(a) = q."""

    nargs, _ends = 2, (sp.oo, sp.S.Zero)

    def _slope(self) -> sp.Expr:
        return -super()._slope()


class betaincinv(_Inverse):
    """`betaincinv(a, b, p)` is the x at which I_x(a, b) = p."""

    nargs, _ends = 3, (sp.S.Zero, sp.S.One)

    def _slope(self) -> sp.Expr:
        a, b, _ = self.args
        return sp.beta(a, b) * self ** (1 - a) * (1 - self) ** (1 - b)
