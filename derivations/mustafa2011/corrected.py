"""The standby reliability with the limit that the paper leaves out."""

import sympy as sp
from sympy import exp

from .symbols import i, j, lam, over_pairs, p


def standby(time: sp.Expr, switch_rate: sp.Expr = sp.S.Zero) -> sp.Expr:
    """The reliability of a unit of type i followed by a spare of type j, averaged over both."""
    a, b = lam[i], lam[j] + switch_rate
    pair = sp.Piecewise(
        ((1 + a * time) * exp(-a * time), sp.Eq(a, b)),
        ((a * exp(-b * time) - b * exp(-a * time)) / (a - b), True),
    )
    return over_pairs(p[i] * p[j] * pair)
