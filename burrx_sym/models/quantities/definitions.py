"""The quantities' definitions as formulas in F, R, f, Q and the moments, for any lifetime."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.algebra.exact import in_order, substitute
from burrx_sym.calculus.evaluation.unevaluated import Peak, Root
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.catalogue import QUANTITIES

F, R, DENSITY, Q, PARTIAL_MEAN = map(sp.Function, ("F", "R", "f", "Q", "m_1"))
#: The variable of each integral, and the lower end of the support.
Y, START = sp.Dummy("y", positive=True), sp.Dummy("start", nonnegative=True)
MOMENTS = {sp.Symbol(f"mu'_{k}", positive=True): k for k in range(1, 5)}
LETTERS = {
    "time": t,
    "probability": sp.Dummy("p", positive=True),
    "order": sp.Dummy("r", positive=True),
    "rank": sp.Dummy("k", positive=True, integer=True),
    "size": sp.Dummy("n", positive=True, integer=True),
    "argument": sp.Dummy("s", real=True),
    "index": sp.Dummy("rho", positive=True),
    "age": sp.Dummy("t_0", positive=True),
}

_Function = Callable[[sp.Expr], sp.Expr]


class Notation:
    """What a definition is written with."""

    F, R, f, Q, partial_mean = F, R, DENSITY, Q, PARTIAL_MEAN
    exp, log, factorial, slope = sp.exp, sp.log, sp.factorial, sp.Derivative
    half, infinity, start, mean = sp.S.Half, sp.oo, START, next(iter(MOMENTS))

    def moment(self, order: int) -> sp.Symbol:
        return list(MOMENTS)[order - 1]

    def integral(self, body: _Function, lower: sp.Expr = 0, upper: sp.Expr = sp.oo) -> sp.Expr:
        return sp.Integral(body(Y), (Y, lower, upper))

    def root(self, function: _Function, level: sp.Expr) -> sp.Expr:
        return Root(function(Y), level, Y, 0, sp.oo)

    def peak(self, function: _Function) -> sp.Expr:
        return Peak(function(Y), 0, Y, 0, sp.oo)


class Definition(NamedTuple):
    """A `formula` in `letters`, and others for `special` values of the last of them."""

    formula: sp.Expr
    letters: tuple[sp.Symbol, ...]
    special: dict[sp.Expr, sp.Expr]

    @property
    def beyond(self) -> sp.Expr:
        """The formula for a time by which every unit has failed."""
        whole = {x: sp.Integral(x.function, (Y, 0, sp.oo)) for x in self.formula.atoms(sp.Integral)}
        ended = {F(t): 1, R(t): 0, DENSITY(t): 0, PARTIAL_MEAN(t): Notation.mean}
        return substitute(self.formula, whole | ended)


@functools.cache
def definition(key: str) -> Definition:
    quantity, m = QUANTITIES[key], Notation()
    letters = tuple(LETTERS[name] for name in quantity.letters)
    special = {sp.S(x): sp.S(value) for x, value in quantity.special(m).items()}
    return Definition(quantity.definition(m, *letters), letters, special)


def is_part(node: sp.Basic) -> bool:
    """Whether it is something that the lifetime must supply."""
    return isinstance(node, AppliedUndef | sp.Integral) or node in MOMENTS or node == START


@functools.lru_cache(maxsize=256)
def parts_in(formula: sp.Expr) -> tuple[sp.Expr, ...]:
    """The outermost parts."""
    inner = (part for arg in formula.args for part in parts_in(arg))
    return (formula,) if is_part(formula) else in_order(set(inner))


def rate_in(integrand: sp.Expr) -> sp.Expr | None:
    """The s of an integrand e^(s·y)·f(y)."""
    weight = integrand / DENSITY(Y)
    return weight.exp / Y if isinstance(weight, sp.exp) else None
