"""Users' numbers as exact SymPy numbers, and substitution that keeps them exact without hanging."""

from __future__ import annotations

import datetime
import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, SupportsFloat, TypeAlias

import numpy as np
import sympy as sp
from sympy.printing.printer import Printer

from burrx_sym.errors import InvalidInput, PrecisionError

#: A number as a user may give it, such as 0.09, "1/3" or an mpmath number; or an expression.
Scalar: TypeAlias = SupportsFloat | str | sp.Expr
#: One of those, or an array, list or Series of them.
Scalars: TypeAlias = Scalar | Iterable[Scalar]
#: Values for symbols. A key is a symbol or its name.
Bindings: TypeAlias = Mapping[Any, Scalar]

MAX_DIGITS = 10_000
_MAX_DECIMAL_EXPONENT = 100_000


def exact(value: Any, name: str) -> sp.Expr:
    """`value` as an exact expression. A float means the decimal that was typed.

    >>> exact(0.09, "rate"), exact("1/3", "rate")
    (9/100, 1/3)
    """
    result = _convert(value, name)
    if result.has(sp.nan, sp.zoo):
        raise InvalidInput(f"{name} is NaN or undefined; give a number")
    if result.has(sp.I) or (result.is_number and result.is_extended_real is False):
        raise InvalidInput(f"{name} must be real; got {result}")
    return result


def _convert(value: Any, name: str) -> sp.Expr:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, sp.IndexedBase):
        raise InvalidInput(f"{name} needs an entry of the list {value}, such as {value}[i]")
    if isinstance(value, sp.Expr):
        return without_floats(value)
    if isinstance(value, np.timedelta64 | np.datetime64 | datetime.timedelta):
        raise InvalidInput(
            f"{name} must be a plain number, not {value!r}; divide it by the model's unit of time"
        )
    if isinstance(value, bool | np.bool_):
        raise InvalidInput(f"{name} must be a number, not {value}")
    if isinstance(value, numbers.Rational):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, float | np.floating | Decimal | str):
        return _from_text(str(value), name)
    if hasattr(value, "_mpf_"):
        return _from_binary(value._mpf_)
    raise InvalidInput(f"{name} must be a number or a SymPy expression; got {value!r:.60}")


def _from_text(text: str, name: str) -> sp.Expr:
    text = text.strip().replace("−", "-")
    try:
        if "/" in text:
            return sp.Rational(Fraction(text.replace(" ", "")))
        number = Decimal(text)
    except (InvalidOperation, ValueError, ZeroDivisionError):
        raise InvalidInput(
            f"{name} must be a number such as '0.09' or '1/3'; got {text!r:.60}"
        ) from None
    if not number.is_finite():
        return sp.nan if number.is_nan() else sp.oo if number > 0 else -sp.oo
    if abs(number.adjusted()) > _MAX_DECIMAL_EXPONENT:
        raise InvalidInput(f"{name} has an exponent beyond ±{_MAX_DECIMAL_EXPONENT}: {text:.60}")
    return sp.Rational(*number.as_integer_ratio())


def _from_binary(parts: tuple[int, int, int, int]) -> sp.Expr:
    sign, mantissa, exponent, _ = parts
    if not mantissa:
        return sp.Float._new(parts, 53)  # zero, an infinity or NaN
    if abs(exponent) > 10**7:
        raise PrecisionError("a number beyond 10^±3,000,000 cannot be held exactly")
    return (-1) ** sign * sp.Integer(int(mantissa)) * sp.Integer(2) ** int(exponent)


def without_floats(expr: Any) -> Any:
    """`expr` with each double read as the decimal typed, and each longer Float at full value."""
    values = {}
    for number in expr.atoms(sp.Float):
        typed = number._prec <= 53 and 1e-300 < abs(number) < 1e300
        text = repr(float(number)) if number._prec == 53 else str(number)
        values[number] = _from_text(text, "number") if typed else _from_binary(number._mpf_)
    return substitute(expr, values)


def bits_for(digits: Any) -> int:
    """The binary precision that gives `digits` decimal digits with room for rounding."""
    whole = isinstance(digits, numbers.Integral) and not isinstance(digits, bool)
    if not whole or not 1 <= digits <= MAX_DIGITS:
        raise InvalidInput(f"digits must be a whole number from 1 to {MAX_DIGITS}; got {digits!r}")
    return max(53, math.ceil(int(digits) * math.log2(10)) + 7)


class Held(sp.UnevaluatedExpr):
    """An exact number that SymPy must not expand a power by.

    SymPy evaluates 27718.72^3.16047 by building integers with 316047 factors, which never ends.
    """

    is_commutative = True

    def doit(self, **hints: Any) -> Held:
        return self

    def _sympystr(self, printer: Printer) -> str:
        return as_typed(self.args[0])

    def _latex(self, printer: Printer) -> str:
        text = as_typed(self.args[0])
        return str(printer._print(float(text) if "." in text else self.args[0]))

    def _eval_evalf(self, prec: int) -> sp.Expr:
        return self.args[0]._eval_evalf(prec)

    def _eval_is_extended_positive(self) -> bool | None:
        return self.args[0].is_extended_positive

    def _eval_is_real(self) -> bool:
        return True


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """`base**exponent`, left as it stands where evaluating it exactly would take too long."""
    if exponent.is_Rational and (held := _held_if_long(exponent)) is not exponent:
        factors = [factor for factor in sp.Mul.make_args(base) if factor.is_number]
        if any(factor not in (0, 1, -1) and not isinstance(factor, sp.exp) for factor in factors):
            exponent = held
    return base**exponent


def _held_if_long(number: sp.Rational) -> sp.Expr:
    if number.q <= 100 and abs(number.p) <= 10_000 * number.q:
        return number
    return Held(number) if number > 0 else -Held(-number)


def _exp(argument: sp.Expr) -> sp.Expr:
    """SymPy turns e^(c·ln 50) into the power 50^c, which it then expands."""
    terms = (term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(argument))
    return sp.exp(
        sp.Add(*((_held_if_long(c) if x.is_number and x.has(sp.log) else c) * x for c, x in terms))
    )


def substitute(expr: Any, values: Bindings) -> Any:
    """Replace symbols all at once, without the expansions that make `subs` hang on long numbers."""
    done: dict[sp.Basic, sp.Basic] = {key: sp.S(value) for key, value in values.items()}

    def rebuild(node: sp.Basic) -> sp.Basic:
        if node not in done:
            args = [rebuild(arg) for arg in node.args]
            if all(new is old for new, old in zip(args, node.args, strict=True)):
                done[node] = node
            elif node.is_Pow:
                done[node] = power(*args)
            elif isinstance(node, sp.exp) and args[0].has(sp.log):
                done[node] = _exp(args[0])
            elif node.func in _EXPANDING and args[0].is_Rational and args[0] > 200:
                done[node] = node.func(Held(args[0]), *args[1:])
            else:
                done[node] = node.func(*args)
        return done[node]

    return rebuild(expr) if values else expr


_EXPANDING = (sp.gamma, sp.lowergamma, sp.uppergamma, sp.harmonic)


def fresh(names: str, *taken: sp.Basic, **assumptions: bool) -> sp.Dummy:
    """A bound variable named by the first of the letters `names` that `taken` does not use."""
    used = {symbol.name for expr in taken for symbol in expr.atoms(sp.Symbol)}
    candidates = [*names, *(f"{names[0]}_{index}" for index in range(1, len(used) + 2))]
    return sp.Dummy(next(name for name in candidates if name not in used), **assumptions)


def taking_positive(derive: Callable[..., Any], *exprs: sp.Expr) -> Any:
    """`derive(*exprs)`, with each symbol declared without assumptions taken as positive."""
    # An entry x[i] takes its assumptions from x, and must go on showing its index.
    symbols = {x for expr in exprs for x in expr.free_symbols if not isinstance(x, sp.Indexed)}
    bare = in_order(x for x in symbols if x.is_extended_real is None)
    stand_ins = {symbol: sp.Dummy(symbol.name, positive=True) for symbol in bare}
    result = derive(*(substitute(expr, stand_ins) for expr in exprs))
    return None if result is None else substitute(result, {v: k for k, v in stand_ins.items()})


def as_typed(number: sp.Expr) -> str:
    """A number as a user would type it: 0.09 for 9/100, but 1/3 for 1/3."""
    if number.is_Rational and not number.is_Integer and 1e-300 < abs(number) < 1e300:
        text = repr(float(number))
        return text if _from_text(text, "number") == number else str(number)
    return str(number)


def without_labels(symbols: Iterable[sp.Basic]) -> set[sp.Basic]:
    """SymPy counts x among the symbols of x[1], though only x[1] can take a value."""
    symbols = set(symbols)
    return symbols - {x.base.label for x in symbols if isinstance(x, sp.Indexed)}


def in_order(symbols: Iterable[sp.Basic]) -> tuple[sp.Basic, ...]:
    """Symbols in an order that is the same in every run."""
    return tuple(sorted(symbols, key=sp.default_sort_key))


def outermost_limits(node: sp.Expr) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """The body of a sum or integral, with the variable and the ends of its outermost range.

    A sum inside it that binds the same letter gets another, so the variable can be substituted.
    """
    *inner, outer = node.limits
    if len(outer) != 3:
        raise InvalidInput(f"{node} has no limits, so it has no value; give it both")
    body, x = node.func(node.function, *inner) if inner else node.function, outer[0]
    hiding = [y for y in body.atoms(sp.Sum, sp.Product) if x in y.variables]
    renamed = {y: substitute(y, {x: sp.Dummy(x.name, **x.assumptions0)}) for y in hiding}
    return substitute(body, renamed), *outer


def counts_in(*exprs: sp.Expr) -> set[sp.Symbol]:
    """The symbols that bound a sum or a product, and so are whole numbers."""
    nodes = (node for expr in exprs for node in expr.atoms(sp.Sum, sp.Product))
    ends = (end for node in nodes for limit in node.limits for end in limit[1:])
    terms = (term.as_coeff_Mul() for end in ends for term in sp.Add.make_args(end))
    found = {x for factor, x in terms if x.is_symbol and factor.is_Integer}
    return found & set().union(*(expr.free_symbols for expr in exprs))


def in_named(expr: sp.Basic, values: Mapping[str, sp.Expr]) -> sp.Basic:
    """`expr` with values put in for the symbols of those names, whatever their assumptions."""
    named = (x for x in expr.free_symbols if x.is_Symbol and x.name in values)
    return substitute(expr, {x: values[x.name] for x in named})
