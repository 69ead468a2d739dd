"""The time symbol, and the checks on what users pass as parameters."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.domain import Domain, gaps_of
from burrx_sym.calculus.algebra.exact import Scalar, as_typed, exact
from burrx_sym.calculus.evaluation.unevaluated import Root
from burrx_sym.errors import InvalidInput

#: The time symbol.
t = sp.Symbol("t", positive=True)


def real(value: Scalar, name: str) -> sp.Expr:
    number = exact(value, name)
    if number.has(sp.oo, -sp.oo) and not number.has(sp.Integral, sp.Sum, sp.Piecewise, Root):
        raise InvalidInput(f"{name} must be finite; got {number}")
    if t in number.free_symbols:
        raise InvalidInput(f"{name} must not depend on the time t; got {number}")
    return number


def positive(value: Scalar, name: str) -> sp.Expr:
    number = real(value, name)
    if number.is_positive is False:
        raise InvalidInput(f"{name} must be positive; got {as_typed(number)}")
    return number


def not_negative(value: Scalar, name: str) -> sp.Expr:
    number = real(value, name)
    if number.is_negative:
        raise InvalidInput(f"{name} must not be negative; got {as_typed(number)}")
    return number


def probability(value: Scalar, name: str) -> sp.Expr:
    number = real(value, name)
    if number.is_negative or (number - 1).is_positive:
        raise InvalidInput(f"{name} must be a probability, from 0 to 1; got {as_typed(number)}")
    return number


def level_of(value: Scalar, name: str) -> sp.Expr:
    number = exact(value, name)
    if number.is_positive is False or (1 - number).is_positive is False:
        raise InvalidInput(f"{name} must be strictly between 0 and 1; got {as_typed(number)}")
    return number


def whole(value: Scalar, name: str) -> sp.Expr:
    number = real(value, name)
    if number.is_positive is False or number.is_integer is False:
        raise InvalidInput(f"{name} must be a whole number, 1 or more; got {as_typed(number)}")
    return number


def one_of(**choices: Any) -> dict[str, Any]:
    """The one scale-like argument that was given; the first is 1 if none was."""
    given = {name: value for name, value in choices.items() if value is not None}
    if len(given) > 1:
        raise InvalidInput(f"{' and '.join(given)} set the same thing; give only one of them")
    return given or {next(iter(choices)): 1}


def scaled_time(scale: sp.Expr | None = None, rate: sp.Expr | None = None) -> sp.Expr:
    """The time in units of a scale, given as itself or as a rate."""
    return t / scale if rate is None else rate * t


def domain_from(
    symbols: Collection[sp.Symbol],
    constraints: Sequence[sp.Expr],
    stated: Sequence[sp.Basic],
    signed: set[sp.Symbol],
) -> Domain:
    """Where no constraint is negative and the `stated` conditions hold.

    A symbol without assumptions is positive, unless it is `signed` or stands only where a negative
    value will do.
    """
    constraints = [x for x in dict.fromkeys(constraints) if x.free_symbols]
    real = {x: sp.Dummy(real=True) for x in symbols if x.is_extended_real is None}
    gaps = {gap for condition in stated for gap in gaps_of(condition)}
    conditions = [*stated, *(x > 0 for x in constraints if x not in gaps)]

    def may_be_negative(symbol: sp.Symbol) -> bool:
        own = [x for x in constraints if x.has(symbol)]
        floor = Domain([symbol], [x > 0 for x in own if len(x.free_symbols) == 1], [symbol])[symbol]
        return bool(all(x.xreplace(real).is_positive for x in own) or -sp.oo < floor[0] < 0)

    return Domain(symbols, conditions, [x for x in real if x in signed or may_be_negative(x)])
