"""The paper's notation, and its system with any number of branches and units."""

from __future__ import annotations

import sympy as sp

from burrx_sym import Lifetime, Parallel, Series, t

from .models import UNIT, Method, lam, theta

X, y, alpha = sp.symbols("X y alpha", positive=True)
i, j, m = sp.symbols("i j m", integer=True, positive=True)
n = sp.IndexedBase("n", integer=True, positive=True)
k, h, w = (sp.IndexedBase(name, integer=True, nonnegative=True) for name in "khw")
#: r(i, j, t) is the reliability of a unit, and R(i, t) that of its branch.
r, R = sp.Function("r_"), sp.Function("R_")


def of_t(name: str, time: sp.Expr = t) -> sp.Expr:
    return sp.Function(name)(time)


def x_at(time: sp.Expr) -> sp.Expr:
    """X of equation (10)."""
    return 1 - sp.exp(-lam * time**2)


def r_at(time: sp.Expr) -> sp.Expr:
    """A unit's reliability as equation (2) prints it."""
    return 1 - x_at(time) ** theta


def improved(better: sp.Expr, count: sp.IndexedBase) -> sp.Expr:
    """The form that the paper prints for every improved system."""
    branch = better ** count[i] * (1 - X**theta) ** (n[i] - count[i])
    return 1 - sp.Product(1 - branch, (i, 1, m))


def branch_of(unit: Lifetime) -> Lifetime:
    return Series(unit, over=(j, 1, n[i]))


def system_of(unit: Lifetime) -> Lifetime:
    return Parallel(branch_of(unit), over=(i, 1, m))


def design(method: Method, count: sp.IndexedBase) -> Lifetime:
    """The system with `count[i]` units of branch i improved."""
    branch = Series(method(UNIT), UNIT, over=[(j, 1, count[i]), (j, count[i] + 1, n[i])])
    return Parallel(branch, over=(i, 1, m))
