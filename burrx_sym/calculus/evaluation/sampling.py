"""Seeded trial values for symbols, at which to test a formula."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import in_order, without_labels
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import WIDE
from burrx_sym.errors import BurrxError

Trial = dict[sp.Symbol, sp.Rational]


def trials(symbols: Iterable[sp.Symbol], count: int) -> Iterator[Trial]:
    """Positive values, unless assumptions say otherwise: in turn below 1, above 1, and both."""
    symbols, generator = in_order(without_labels(symbols)), random.Random(2011)
    for index in range(count):
        low, high = ((11, 95), (105, 290), (11, 290), (11, 290))[index % 4]
        trial = {}
        for symbol in symbols:
            value = sp.Rational(generator.randint(low, high), 100)
            if symbol.is_integer:
                value = sp.Integer(generator.randint(1, 5))
            trial[symbol] = -value if symbol.is_nonpositive else value
        yield trial


@np.errstate(all="ignore")
def value_at(expr: sp.Expr, trial: Trial) -> float:
    """The value as a double; NaN if it is undefined or cannot be had."""
    try:
        point = {symbol: WIDE.of(float(value)) for symbol, value in trial.items()}
        return float(formula_of(expr)(point, WIDE, True)[0].to_float()[0])
    except BurrxError:
        return np.nan


def agree_roughly(candidate: sp.Expr, reference: sp.Expr) -> bool:
    """Whether `candidate` has nine digits of `reference` wherever both are tried."""
    compared = 0
    for trial in trials(candidate.free_symbols | reference.free_symbols, 4):
        expected = value_at(reference, trial)
        if not np.isnan(expected):
            if not np.isclose(value_at(candidate, trial), expected, rtol=1e-9, atol=0):
                return False
            compared += 1
    return compared > 0
