"""A scheme of progressive censoring: the numbers of working units withdrawn at each failure."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp

from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.models.parameters import real


def scheme_of(withdrawn: Any) -> tuple[sp.Expr, ...]:
    counts = [real(x, "withdrawn") for x in withdrawn] if isinstance(withdrawn, Iterable) else []
    if not counts or not all(x.is_Integer and x >= 0 for x in counts):
        raise InvalidInput(
            "withdrawn must be a name, or list a whole number, 0 or more, for each failure; got "
            f"{withdrawn!r:.60}"
        )
    return tuple(counts)


def at_risk(scheme: Sequence[sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    """Powers k and weights w such that the densities of all the failures sum to f·Σ w·R^k.

    With g[j] units on test before failure j, failure i is at the sum of i exponential gaps of the
    rates g[j], on the scale of the cumulative hazard (Kamps and Cramer, 2001).
    """
    if not scheme:
        raise NoSolution(
            "the expected information depends on the numbers withdrawn; list them in withdrawn="
        )
    left = [sum(scheme[j:]) + len(scheme) - j for j in range(len(scheme))]

    def weight(j: int, i: int) -> sp.Expr:
        return left[j] * math.prod(g / (g - left[j]) for g in left[: i + 1] if g != left[j])

    return {g - 1: sum(weight(j, i) for i in range(j, len(left))) for j, g in enumerate(left)}
