"""The smallest sample that tells two chances of failure apart, and why it is the smallest."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from burrx_sym.analysis.plans.binomial import BELOW, DOUBT, FROM, is_within, tails
from burrx_sym.errors import NoSolution

MOST_UNITS = 10**12
#: The most failures, or survivors if they are fewer, that a plan may have to count. Up to here the
#: tails of SciPy 1.15 are good to 2e-9, which is inside `DOUBT`.
MOST_COUNTED = 10**7


def smallest_plan(p0: Fraction, p1: Fraction, alpha: Fraction, beta: Fraction) -> tuple[int, int]:
    """The least n, with its c, for which P(X ≥ c | p0) ≤ alpha and P(X < c | p1) ≤ beta.

    `design_plan` gives the argument. Where most units fail, survivors are counted instead, which
    exchanges the two lots and keeps the steps long.
    """
    if p0 + p1 > 1:
        n, survivors = smallest_plan(1 - p1, 1 - p0, beta, alpha)
        return n, n - survivors + 1
    most = min(MOST_UNITS, int(2 * MOST_COUNTED / (p0 + p1)))

    def least_c(n: int, start: int) -> int:
        return first_true(lambda c: is_within(n, c, p0, FROM, alpha), start, n)

    def least_n(c: int, start: int) -> int:
        return first_true(lambda n: is_within(n, c, p1, BELOW, beta), max(start, c), most)

    n, c = first_true(lambda n: _may_suffice(n, p0, p1, float(alpha), float(beta)), 1, most), 1
    while n <= most:
        c = least_c(n, c)
        n, before = least_n(c, n), n
        if n == before:
            return n, c
    raise NoSolution(
        f"no plan of up to {most:,} units meets both risks: the two lots are too much alike on "
        "this test; allow larger risks, or set the lots further apart"
    )


def first_true(holds: Callable[[int], bool], start: int, last: int) -> int:
    """Where `holds` turns true, from `start` on; last + 1 if it does not.

    The result is `start`, or else the number before it has been tried and found false.
    """
    low, high, step = start - 1, start, 1
    while high <= last and not holds(high):
        low, high, step = high, min(high + step, max(last, high + 1)), 2 * step
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _may_suffice(n: int, p0: Fraction, p1: Fraction, alpha: float, beta: float) -> bool:
    """False only if the best randomised test on n units fails, with room left for rounding."""
    good, bad = ((float(p), float(1 - p)) for p in (p0, p1))
    alpha, beta = alpha * (1 + 4 * DOUBT), beta * (1 + 4 * DOUBT)

    def risks(c: int, chances: tuple[float, float], side: int) -> float:
        if not 1 <= c <= n:
            return float((c < 1) == (side == FROM))
        return float(tails(n, c, *chances)[side][0])

    if alpha >= 1:
        return True
    start = max(1, int(n * p0)) if alpha < 0.5 else 1  # The median is no less than ⌊np⌋.
    c = first_true(lambda c: risks(c, good, FROM) <= alpha, start, n)
    safe, unsafe = risks(c, good, FROM), risks(c - 1, good, FROM)
    # The test rejects at c failures, and at c - 1 with the chance that uses up the rest of alpha.
    kept = (unsafe - alpha) / (unsafe - safe)
    return kept * risks(c, bad, BELOW) + (1 - kept) * risks(c - 1, bad, BELOW) <= beta
