"""The formulas that the paper prints in more than one place, as it prints them."""

from typing import Any

import sympy as sp
from sympy import exp

from burrx_sym import t

from .symbols import (
    MTTF,
    MTTF_D,
    beta,
    i,
    j,
    lam,
    m,
    over_others,
    over_pairs,
    over_reduced,
    over_types,
    p,
    r,
    rho,
)

a, b = lam[i], lam[j]

MEAN = over_types(p[i] / a)
REDUCED = over_reduced(p[i] * exp(-rho[i] * a * t)) + over_others(p[i] * exp(-a * t))

_SHARE = over_reduced(p[i] / a)
COMMON_FACTOR = _SHARE / (MTTF_D - MTTF + _SHARE)

#: The summand of (3.9) without its weights.
SWITCHED_MEAN = (a + b + beta) * (a / (b * (a + beta) ** 2) + beta / (a * (b + beta) ** 2))


def reduction_gain(factor: sp.IndexedBase) -> sp.Expr:
    return over_reduced((1 - factor[i]) * p[i] / (factor[i] * a))


def original(time: sp.Expr) -> sp.Expr:
    return over_types(p[i] * exp(-a * time))


def hot(time: sp.Expr) -> sp.Expr:
    return (2 - original(time)) * original(time)


def cold(time: sp.Expr) -> sp.Expr:
    return over_pairs(p[i] * p[j] / (a - b) * (a * exp(-b * time) - b * exp(-a * time)))


def imperfect(time: sp.Expr) -> sp.Expr:
    first = b / (a - b + beta) * (exp(-b * time) / b - exp(-(a + beta) * time) / (a + beta))
    second = beta / (a - b - beta) * (exp(-(b + beta) * time) / (b + beta) - exp(-a * time) / a)
    return over_pairs(p[i] * p[j] * a * (first + second))


def _terms(term: sp.Expr, *limits: tuple[sp.Symbol, int, int]) -> sp.Expr:
    for index, first, last in limits:
        term = sp.Add(*(term.xreplace({index: sp.Integer(k)}) for k in range(first, last + 1)))
    return term


def evaluated(formula: sp.Expr, values: dict[Any, Any]) -> float:
    """A printed formula as a number. Its sums are written out before the entries are filled in."""
    sized = formula.subs({size: values[size] for size in (m, r) if size in values})
    return float(sized.replace(sp.Sum, _terms).xreplace(values))
