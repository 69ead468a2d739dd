"""Chains in the standard library's decimals, which multiply many times faster than mpmath."""

from __future__ import annotations

import decimal
import functools
import math
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from decimal import Decimal
from typing import Any

import numpy as np

from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values, precise
from burrx_sym.models.markov.chain import Chain, Rows

_WORD = 19  # Digits cost by the machine word, so nearby precisions may as well share their work.


def digits_for(bits: int) -> int:
    """Enough digits for results of `bits` bits, with twelve or more to lose."""
    return _WORD * math.ceil((bits * math.log10(2) + 12) / _WORD)


def working_to(digits: int) -> AbstractContextManager[decimal.Context]:
    """A private context, with the widest range of exponents."""
    traps = [decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow]
    return decimal.localcontext(
        decimal.Context(
            digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=traps
        )
    )


def to_decimal(number: Any) -> Decimal:
    """A positive mpmath number, in the current context."""
    _, mantissa, exponent, _ = number._mpf_
    return Decimal(int(mantissa)) * Decimal(2) ** int(exponent)


def from_decimals(numbers: Iterable[Decimal | int], arithmetic: Arithmetic) -> Values:
    """Decimals that are not negative, as an array in `arithmetic`."""
    context = precise(arithmetic.bits + 8).context

    def converted(number: Decimal) -> Any:
        _, digits, exponent = number.as_tuple()
        return int(Decimal((0, digits, 0))) * context.mpf(10) ** exponent

    return arithmetic.of(np.array([converted(Decimal(x)) for x in numbers], dtype=object))


@functools.lru_cache(maxsize=32)
@np.errstate(all="ignore")
def decimal_rows(chain: Chain, digits: int) -> Rows:
    """The rates of a chain without symbols."""
    with working_to(digits):
        return chain.in_numbers(
            Decimal(rate.p) / rate.q
            if rate.is_Rational
            else to_decimal(formula_of(rate)({}, precise(4 * digits))[0][0])
            for rate in chain.rates
        )


def solved(chain: Chain, solve: Callable[[Rows], Iterable[Any]], arithmetic: Arithmetic) -> Values:
    """What `solve` finds from the rates, as an array in `arithmetic`."""
    digits = digits_for(arithmetic.bits)
    with working_to(digits):
        return from_decimals(solve(decimal_rows(chain, digits)), arithmetic)
