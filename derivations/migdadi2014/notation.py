"""The paper's notation for a general system, and the systems in which its formulas are checked."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from burrx_sym import Exponential, Lifetime, Parallel, Series, t

from .models import SIZES, Method, Setting, lam, system, theta

X, y, alpha = sp.symbols("X y alpha", positive=True)
i, j, m = sp.symbols("i j m", integer=True, positive=True)
n, k, h, w, r = map(sp.IndexedBase, "nkhwr")

Cases = list[tuple[dict[Any, Any], Any]]

#: The sizes of the branches and the units improved: the paper's example, and two other systems.
SYSTEMS = ((SIZES, (1, 2)), ((1,), (1,)), ((2, 1, 2), (2, 0, 1)))


def of_t(name: str) -> sp.Expr:
    return sp.Function(name)(t)


def x_at(time: sp.Expr) -> sp.Expr:
    """X of equation (10)."""
    return 1 - sp.exp(-lam * time**2)


def r_at(time: sp.Expr) -> sp.Expr:
    """A unit's reliability as equation (2) prints it."""
    return 1 - x_at(time) ** theta


def improved(better: sp.Expr, count: sp.IndexedBase, x: sp.Expr = X) -> sp.Expr:
    """The form that the paper prints for every improved system."""
    branch = better ** count[i] * (1 - x**theta) ** (n[i] - count[i])
    return 1 - sp.Product(1 - branch, (i, 1, m))


def in_t(model: Lifetime) -> sp.Expr:
    return model.sf(t)


def in_x(model: Lifetime) -> sp.Expr:
    return model.sf(t).subs(x_at(t), X)


def cases(
    method: Method,
    count: sp.IndexedBase | None,
    derive: Callable[[Lifetime], Any],
    systems: Sequence[tuple[Setting, Setting]] = SYSTEMS,
) -> Callable[[], Cases]:
    """What `derive` gives for each system. Without a `count`, no unit is improved."""

    def case(sizes: Setting, setting: Setting) -> tuple[dict[Any, Any], Any]:
        if count is None:
            return _layout(sizes), derive(system(method, (0,) * len(sizes), sizes=sizes))
        given = _layout(sizes) | _entries(count, setting)
        return given, derive(system(method, setting, sizes=sizes))

    return lambda: [case(*pair) for pair in systems]


def unlike_branch_cases() -> Cases:
    """Single branches, whose units each have a reliability of their own."""
    return [({i: 1, n[i]: size}, _unlike((size,))) for size in (1, 2, 3)]


def unlike_system_cases() -> Cases:
    return [(_layout(sizes), _unlike(sizes)) for sizes, _ in SYSTEMS]


def _unlike(sizes: Setting) -> sp.Expr:
    """The system's reliability at a time when unit j of branch i has reliability r[i, j]."""
    rates = [{sp.Dummy(positive=True): r[a, b + 1] for b in range(size)} for a, size in _at(sizes)]
    model = Parallel(*(Series(*(Exponential(rate=x) for x in branch)) for branch in rates))
    logs = {rate: -sp.log(entry) for branch in rates for rate, entry in branch.items()}
    return sp.expand(model.sf(1, exact=True).subs(logs))


def _layout(sizes: Setting) -> dict[Any, int]:
    return {m: len(sizes)} | _entries(n, sizes)


def _entries(base: sp.IndexedBase, values: Setting) -> dict[Any, int]:
    return {base[index]: value for index, value in _at(values)}


def _at(values: Setting) -> enumerate[int]:
    return enumerate(values, start=1)
