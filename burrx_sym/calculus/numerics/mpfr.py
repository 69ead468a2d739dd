"""MPFR's numbers as an arithmetic, several times faster than mpmath's for long arrays.

Their exponent is limited, so use them through `in_mpfr`, as doubles are through `in_floats`.
"""

from __future__ import annotations

import contextlib
import functools
import operator
from collections.abc import Callable
from typing import Any

import gmpy2
import numpy as np
from mpmath import libmp

from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Index, Values, precise
from burrx_sym.calculus.numerics.wide_floats import LN2, Floats


def _log_near_one(x: Values, gap: Values) -> Values:
    x, gap = np.broadcast_arrays(x, gap)
    logs, near = np.empty(x.shape, dtype=object), np.abs(gap.astype(float)) < 0.5
    logs[near], logs[~near] = FUNCTIONS["log1p"](gap[near]), FUNCTIONS["log"](x[~near])
    return logs


FUNCTIONS: dict[str, Callable] = {
    "add": lambda *terms: functools.reduce(operator.add, terms),
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negative": operator.neg,
    "power": operator.pow,
    "log_near_one": _log_near_one,
    **{
        name: np.frompyfunc(getattr(gmpy2, name), 1, 1)
        for name in ("exp", "expm1", "log", "log1p", "sqrt", "erf", "erfc")
    },
}


class Mpfr(Arithmetic):
    """With the same guard bits as `precise(bits)`, which supplies the functions that MPFR lacks."""

    is_precise = True

    def __init__(self, bits: int) -> None:
        self.bits = bits

    @property
    def context(self) -> Any:
        raise FloatingPointError("this needs mpmath")

    def of(self, values: Any) -> Values:
        if not (isinstance(values, np.ndarray) and values.ndim == 1):
            values = precise(self.bits).of(values)
        return np.fromiter(map(_number, values.tolist()), object, len(values))

    def function(self, name: str) -> Callable[..., Values]:
        exact = precise(self.bits)
        return FUNCTIONS.get(name) or (lambda *x: self.of(exact.call(name, *map(exact.of, x))))

    def to_float(self, values: Values) -> Floats:
        return values.astype(float)

    @np.errstate(divide="ignore")
    def log_abs(self, values: Values) -> Floats:
        twos, mantissas = np.frompyfunc(gmpy2.frexp, 1, 2)(values)
        return np.log(np.abs(mantissas.astype(float))) + LN2 * twos.astype(float)

    def sum_by(self, values: Values, group: Index, count: int) -> Values:
        sums = self.full(count, 0)
        np.add.at(sums, group, values)
        return sums


def _number(x: Any) -> Any:
    if type(x) is gmpy2.mpfr:
        return x
    if not hasattr(x, "_mpf_"):
        return gmpy2.mpfr(x)
    sign, mantissa, exponent, _ = x._mpf_
    if not mantissa:
        return gmpy2.mpfr(libmp.to_float(x._mpf_))
    if abs(exponent) > 10**8:
        raise FloatingPointError("beyond the range of MPFR")
    return gmpy2.mpfr(-mantissa if sign else mantissa) * _TWO**exponent


_TWO = gmpy2.mpfr(2)
_mpfr = functools.cache(Mpfr)


def in_mpfr(work: Callable[[Arithmetic], list[Values]], arithmetic: Arithmetic) -> list[Values]:
    """`work(arithmetic)`, which for mpmath is first tried in MPFR."""
    if arithmetic.is_precise and not isinstance(arithmetic, Mpfr):
        precision = precise(arithmetic.bits).context.prec
        traps = {"trap_underflow": True, "trap_overflow": True}
        with contextlib.suppress(ArithmeticError), gmpy2.context(precision=precision, **traps):
            return list(map(arithmetic.of, work(_mpfr(arithmetic.bits))))
    return work(arithmetic)
