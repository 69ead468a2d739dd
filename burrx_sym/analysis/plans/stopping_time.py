"""How long a hybrid-censored test runs: on average, and at the least."""

from __future__ import annotations

import math
from collections.abc import Iterator
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction

import numpy as np
import sympy as sp
from scipy import special

from burrx_sym.analysis.plans.binomial import BELOW, precise_tails, tails
from burrx_sym.analysis.plans.sampling_plan import SamplingPlan, counts_of, tail_formula
from burrx_sym.calculus.algebra.exact import bits_for
from burrx_sym.calculus.numerics.arithmetic import FLOAT, Index, Values, precise, published
from burrx_sym.calculus.numerics.quadrature import cut, integrate
from burrx_sym.errors import NoSolution
from burrx_sym.models.arguments import Result, wants_formula
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t

_MOST_SCANNED = 1 << 18
_SLACK = 1e-6


def expected_time(
    plan: SamplingPlan, life: Lifetime, duration: sp.Expr, digits: int | None, exact: bool
) -> Result:
    """E[min(T, duration)] for the time T of the cth failure: the integral of P(T > t)."""
    n, c = counts_of(plan, symbols=True)
    if wants_formula(plan.free_symbols | life.free_symbols, digits, exact):
        return sp.Integral(tail_formula(plan, BELOW, life.cdf(t), life.sf(t)), (t, 0, duration))
    arithmetic = FLOAT if digits is None else precise(bits_for(digits))

    def running(times: Values, owner: Index) -> list[Values]:
        if digits is None:
            return [tails(n, c, life.cdf(times), life.sf(times))[BELOW]]
        more = digits + len(str(n)) + 10
        chances = zip(life.cdf(times, digits=more), life.sf(times, digits=more), strict=True)
        values = [precise_tails(n, c, p, q, arithmetic.bits + 24)[BELOW] for p, q in chances]
        return [arithmetic.of(np.array(values, dtype=object))]

    # In a large sample P(T > t) falls like a step, so the range is cut at quantiles of T.
    levels = special.betaincinv(c, n - c + 1, [1e-15, 1e-4, 0.5, 1 - 1e-4, 1 - 1e-15])
    marks = [*life.quantile(levels[levels < life.cdf(duration)])]
    cuts = [*map(arithmetic.of, marks), *(arithmetic.of(float(x)) for x in life._kinks)]
    with np.errstate(all="ignore"):
        panels = cut(arithmetic.full(1, 0), arithmetic.constant(duration), cuts, arithmetic)
        noise = math.log(c) / 2 if digits is None else 0
        mean = integrate(running, panels, 1, arithmetic, noise=noise)[0][0]
    return (
        min(float(mean), float(duration)) if digits is None else published(mean, bits_for(digits))
    )


def short_tests(
    good: Lifetime, bad: Lifetime, n: int, alpha: Fraction, beta: Fraction
) -> Iterator[tuple[int, float]]:
    """Each c that may meet both risks with n units, with its least duration; shortest first.

    The consumer's risk falls with time and the producer's rises, so each c has one duration worth
    trying: that at which the consumer's risk is just met. It grows with c.
    """
    start, last = 1, min(n, _MOST_SCANNED)
    while start <= last:
        c = np.arange(start, min(4 * start + 12, last) + 1)
        times = bad.quantile(special.betainccinv(c, n - c + 1, float(beta)))
        risks = special.betainc(c, n - c + 1, good.cdf(times))
        for index in np.flatnonzero((risks <= float(alpha) * (1 + _SLACK)) & np.isfinite(times)):
            yield int(c[index]), float(times[index])
        start = int(c[-1]) + 1


def rounded_up(time: float) -> Iterator[Decimal]:
    """Ten-digit durations, from the nearest to `time` upwards in growing steps."""
    yield Context(10).create_decimal(time)
    for excess in 10.0 ** np.arange(-15, -4):
        yield Context(10, ROUND_CEILING).create_decimal(float(time * (1 + excess)))


def too_few(n: int) -> NoSolution:
    reach = "" if n <= _MOST_SCANNED else f" with a rejection number up to {_MOST_SCANNED:,}"
    return NoSolution(
        f"no test of {n:,} units{reach} meets both risks, however long it runs; test more units, "
        "or allow larger risks"
    )
