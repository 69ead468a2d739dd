"""A program's elementary steps run in MPFR, several times faster than mpmath runs them.

MPFR's exponents are limited, so a run that leaves their range is left to mpmath.
"""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable
from typing import Any

import gmpy2
import numpy as np
from mpmath import libmp

from burrx_sym.calculus.evaluation.program import Program
from burrx_sym.calculus.numerics.arithmetic import Precise, Values


def _log_near_one(x: Any, gap: Any) -> Any:
    return gmpy2.log1p(gap) if abs(gap) < 0.5 else gmpy2.log(x)


_FUNCTIONS: dict[str, Callable] = {
    "add": lambda *terms: functools.reduce(operator.add, terms),
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negative": operator.neg,
    "power": operator.pow,
    "log_near_one": np.frompyfunc(_log_near_one, 2, 1),
    **{
        name: np.frompyfunc(getattr(gmpy2, name), 1, 1)
        for name in ("exp", "expm1", "log", "sqrt", "erf", "erfc")
    },
}


def run(program: Program, inputs: list[Values], arithmetic: Precise) -> list[Values] | None:
    """The program's outputs, or None if it needs a function or a range that MPFR lacks."""
    if not _FUNCTIONS.keys() >= set(program.names):
        return None
    parts = [[x._mpf_ for x in values] for values in inputs]
    if any(abs(e) > 10**8 or (e and not m) for each in parts for _, m, e, _ in each):
        return None
    make, convert = arithmetic.context.make_mpf, libmp.from_man_exp
    with gmpy2.context(precision=arithmetic.context.prec):
        given = [
            np.fromiter((gmpy2.mpfr(-m if s else m) * _TWO**e for s, m, e, _ in each), object)
            for each in parts
        ]
        steps = program.run(given, _FUNCTIONS.__getitem__)
        context = gmpy2.get_context()
        if context.underflow or context.overflow or context.invalid or context.divzero:
            return None
    pairs = ([x.as_mantissa_exp() for x in steps[index]] for index in program.outputs)
    return [np.fromiter((make(convert(m, int(e))) for m, e in each), object) for each in pairs]


_TWO = gmpy2.mpfr(2)
