"""The integral over (0, ∞) of a polynomial in sums of terms c·tⁿ·e^(-a·t).

In a ring of polynomials, with a letter for each exponential, nothing is simplified on the way.
That is many times faster than multiplying the expressions out.
"""

from __future__ import annotations

import functools
import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.terms import rate_of, terms_of


def integral_of_polynomial(polynomial: Any, sums: Sequence[sp.Expr], t: sp.Symbol) -> sp.Expr:
    """`polynomial` is of a ring with a variable for each of `sums`, and has no constant term.

    The result has one fraction for each rate, and its multiples, that the products have.
    """
    ring, fractions, rates = _lettered(tuple(sums), t)
    whole, degrees = ring.zero, polynomial.degrees()
    for powers, coefficient in polynomial.terms():
        factors = zip(fractions, powers, degrees, strict=True)
        whole += math.prod((a**k * b ** (n - k) for (a, b), k, n in factors), start=coefficient)

    @functools.cache
    def rate_for(counts: tuple[int, ...]) -> tuple[sp.Expr, sp.Expr]:
        return sp.Add(*(k * x for k, x in zip(counts, rates, strict=True))).as_content_primitive()

    groups: dict[sp.Expr, Any] = defaultdict(lambda: defaultdict(lambda: defaultdict(sp.QQ)))
    for (n, *powers), coefficient in whole.items():
        times, rate = rate_for(tuple(powers[: len(rates)]))
        rest = (0,) * (1 + len(rates)) + tuple(powers[len(rates) :])
        groups[rate][n][rest] += (
            coefficient * math.factorial(n) / sp.QQ(times.p, times.q) ** (n + 1)
        )
    below = math.prod(b**n for (_, b), n in zip(fractions, degrees, strict=True))
    return sp.Add(*(_fraction(ring, rate, group, below) for rate, group in groups.items()))


def _fraction(ring: Any, rate: sp.Expr, group: dict[int, Any], below: Any) -> sp.Expr:
    """Σ group[n]/rate^(n + 1), over `below`, in lowest terms."""
    (a, b), order = map(ring, sp.fraction(sp.together(rate))), max(group) + 1
    top = ring.add(*(ring(x) * b ** (n + 1) * a ** (order - n - 1) for n, x in group.items()))
    factors = []
    for base, power in below.factor_list()[1] + [(x, k * order) for x, k in a.factor_list()[1]]:
        left = power
        while left and top and not (parts := divmod(top, base))[1]:
            top, left = parts[0], left - 1
        factors.append((base, power, left))
    constant = below.LC * a.LC**order / math.prod((x.LC**k for x, k, _ in factors), start=sp.QQ(1))
    content, top = top.primitive()
    bottom = sp.Mul(*(base.as_expr() ** left for base, _, left in factors))
    return sp.Mul(sp.QQ.to_sympy(content / constant), 1 / bottom, top.as_expr())


@functools.lru_cache(maxsize=16)
def _lettered(sums: tuple[sp.Expr, ...], t: sp.Symbol) -> tuple[Any, list[Any], list[sp.Expr]]:
    """A ring in t, the letters and the parameters; each sum as a fraction in it; and the rates."""
    letters: dict[sp.Expr, sp.Dummy] = defaultdict(sp.Dummy)

    def term(shape: Any) -> sp.Expr:
        times, rate = sp.S(rate_of(shape, t)).as_coeff_Mul()
        times, rate = (times, rate) if times.is_Integer and times > 0 else (1, times * rate)
        return t**shape.degree * letters[rate] ** times

    lettered = [sp.Add(*(c * term(x) for x, c in (terms_of(y, t) or {}).items())) for y in sums]
    parts = [part for x in (*lettered, *letters) for part in sp.fraction(sp.together(x))]
    own = [t, *letters.values()]
    others = [x for x in sp.sring(parts)[0].symbols if x not in own]
    ring = sp.ring([*own, *others], sp.QQ)[0]
    elements = [ring(x) for x in parts[: 2 * len(sums)]]
    return ring, list(zip(elements[::2], elements[1::2], strict=True)), list(letters)
