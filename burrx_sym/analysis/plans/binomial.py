"""The two tails of a count X of failures among n units: P(X < c) and P(X ≥ c), for 1 ≤ c ≤ n.

A unit fails with chance p and survives with chance q. Both are passed, since either may be too
close to 1 for the other to be found by subtraction.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from scipy import special

from burrx_sym.calculus.numerics.arithmetic import precise
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError

BELOW, FROM = 0, 1  # the places of P(X < c) and P(X ≥ c) in a pair of tails

#: A tail in doubles that is within this relative distance of a limit does not decide the matter.
DOUBT = 1e-8
#: The digits carried for a chance that is not given as a rational number.
DIGITS = 40
_FEW_TERMS = 50
_MOST_EXACT_WORK = 2e10


def tails(n: int, c: int, p: Any, q: Any) -> tuple[Floats, Floats]:
    """Both tails in doubles."""
    p, q = np.atleast_1d(p, q)
    below, above, rare = np.empty(p.shape), np.empty(p.shape), p <= q
    if rare.any():
        below[rare], above[rare] = _rare_tails(n, c, p[rare])
    if not rare.all():
        above[~rare], below[~rare] = _rare_tails(n, n - c + 1, q[~rare])
    return below, above


def _rare_tails(n: int, c: int, p: Floats) -> tuple[Floats, Floats]:
    """For a small c beneath the mean SciPy raises 1 - p to the nth power, and loses n roundings."""
    below, above = special.betaincc(c, n - c + 1, p), special.betainc(c, n - c + 1, p)
    if c <= _FEW_TERMS and (low := below < 0.9).any():
        ways = itertools.accumulate(range(c - 1), lambda x, k: x * (n - k) // (k + 1), initial=1)
        # A search asks for one chance at a time, which is far quicker as a scalar.
        log_p, log_q = np.log(p[low]).squeeze()[()], np.log1p(-p[low]).squeeze()[()]
        logs = (math.log(x) + k * log_p + (n - k) * log_q for k, x in enumerate(ways))
        below[low] = sum(map(np.exp, logs))
        above[low] = 1 - below[low]
    return below, above


def precise_tails(n: int, c: int, p: Any, q: Any, bits: int) -> tuple[Any, Any]:
    """Both tails to `bits` bits. The one that does not hold the mode is summed, outwards."""
    context = precise(bits + 2 * n.bit_length()).context
    p, q = context.convert(p), context.convert(q)
    if not (p and q):
        return (context.zero, context.one) if p else (context.one, context.zero)
    mirrored = c - 1 > (n + 1) * p - 0.5
    k, p, q = (n - c, q, p) if mirrored else (c - 1, p, q)
    first = context.binomial(n, k) * p**k * q ** (n - k)
    shift = context.prec  # The ratios to the first term are summed in fixed point.
    odds_shift = shift + 2 * n.bit_length()
    odds = int(context.ldexp(q / p, odds_shift)) if k else 0
    total, term = 0, 1 << shift
    while term:
        total += term
        term = (term * odds * k >> odds_shift) // (n - k + 1)
        k -= 1
    tail = first * context.ldexp(total, -shift)
    return (1 - tail, tail) if mirrored else (tail, 1 - tail)


def exact_below(n: int, c: int, p: Fraction) -> Fraction:
    """P(X < c), exactly."""
    if 2 * c > n + 1:
        return 1 - exact_below(n, n - c + 1, 1 - p)
    fails, survives = p.numerator, p.denominator - p.numerator
    total, term = 0, 1
    for k in range(c):
        total, term = total * survives + term, term * (n - k) * fails // (k + 1)
    return Fraction(total * survives ** (n - c + 1), p.denominator**n)


def exact_size(n: int, p: Fraction) -> int:
    """About how many bits the denominator of an exact tail has."""
    return n * (p.denominator - 1).bit_length()


def is_within(n: int, c: int, p: Fraction, side: int, limit: Fraction) -> bool:
    """Whether a tail is at most `limit`: in doubles if that is clear, else in mpmath or exactly."""
    if 2 * p == 1 and 2 * c == n + 1:  # By symmetry; the one tie that large samples meet.
        return 2 * limit >= 1
    rough = tails(n, c, float(p), float(1 - p))[side][0]
    if abs(rough - float(limit)) > DOUBT * float(limit):
        return bool(rough < float(limit))
    size = exact_size(n, p)
    for bits in (128, 4096):
        tail = precise_tails(n, c, p, 1 - p, bits)[side]
        gap = tail / tail.context.convert(limit) - 1
        if abs(gap) * 2**bits > 1:
            return bool(gap < 0)
        if size < 2e6 and size * min(c, n - c + 1) < _MOST_EXACT_WORK:
            below = exact_below(n, c, p)
            return (below, 1 - below)[side] <= limit
    raise PrecisionError(
        f"a risk of the plan with {n} units equals its limit to over 1000 digits; move the limit"
    )


def rational_chance(fails: Callable[[int], Any], survives: Callable[[int], Any]) -> Fraction:
    """p as a fraction, from whichever is smaller of p and q, each computed to `DIGITS` digits.

    A value that is a short fraction to nearly all its digits is taken to be that fraction, so
    that a tie stays a tie. One below 2^-2000 is 0.
    """
    p = fails(DIGITS)
    smaller = p if p <= 0.5 else survives(DIGITS)
    _, mantissa, exponent, length = smaller._mpf_
    found = int(mantissa) * Fraction(2) ** exponent if exponent + length > -2000 else Fraction(0)
    short = found.limit_denominator(10**15)
    if abs(short - found) * 10 ** (DIGITS - 3) <= found:
        found = short
    return found if p <= 0.5 else 1 - found
