"""The limits on a formula, and arithmetic that keeps within them.

SymPy works out whatever it can as an expression is built, and one operation on long integers
cannot be interrupted. So each is sized first: what is absurd is refused, and what is reasonable
but long, such as 0.999^5000, is held unexpanded.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal

import sympy as sp

from burrx_sym.calculus.algebra import exact
from burrx_sym.notation.parsing.tokens import Unreadable

MAX_LENGTH = 50_000
MAX_NESTING = 60
MAX_NUMBER_DIGITS = 1000
MAX_ARGUMENT = 10**6  # of an exponent, a special function, or the end of a sum
MAX_FACTORS = 10**4  # the end of a product, which SymPy multiplies out to learn its sign
MAX_MAGNITUDE = 10**5  # a power or an exponential of numbers is within 10^±this

TOO_DEEP = f"a formula may nest {MAX_NESTING} deep; remove brackets, or parse it in parts"
_TOO_LONG = f"a number may have {MAX_NUMBER_DIGITS:,} digits; use a symbol in its place"


def number(text: str) -> sp.Rational:
    """A decimal as the exact fraction that it stands for."""
    digits, _, exponent = text.lower().partition("e")
    if len(exponent) > 8 or len(digits) + abs(int(exponent or 0)) > MAX_NUMBER_DIGITS:
        raise Unreadable(_TOO_LONG)
    return sp.Rational(*Decimal(text).as_integer_ratio())


def _digits(*numbers: sp.Rational) -> float:
    return sum(math.log10(max(abs(n.p), n.q)) for n in numbers)


def checked(expr: sp.Expr) -> sp.Expr:
    """`expr`, unless it is undefined or complex, or holds too long a number."""
    if expr.has(sp.nan, sp.zoo, sp.AccumBounds):
        raise Unreadable("this is undefined, as 1/0 is; note that names are taken as positive")
    if expr.has(sp.I) or (expr.is_Pow and expr.is_number and expr.is_extended_real is False):
        raise Unreadable("this is not a real number; note that names are taken as positive")
    if any(_digits(n) > MAX_NUMBER_DIGITS for n in expr.atoms(sp.Rational)):
        raise Unreadable(_TOO_LONG)
    return expr


def _size(expr: sp.Expr) -> sp.Expr:
    """The absolute value of a finite number, roughly; 0 for anything else."""
    value = expr if expr.is_Rational or not expr.is_number else expr.evalf(5)
    return abs(value) if value.is_Number and value.is_finite else sp.S.Zero


def check_argument(expr: sp.Expr, what: str, most: int = MAX_ARGUMENT) -> None:
    """Refuse a number, or the constant term of a sum, that is beyond the limit."""
    if max(_size(expr), _size(expr.as_coeff_Add()[0])) > most:
        raise Unreadable(f"{what} may be up to {most:,} in size; use a symbol in its place")


def held(value: sp.Rational) -> sp.Expr:
    return exact.Held(value) if value > 0 else -exact.Held(-value)


def add(terms: Sequence[sp.Expr]) -> sp.Expr:
    denominators: dict[sp.Expr, int] = {}
    for term in (part for whole in terms for part in sp.Add.make_args(whole)):
        coefficient, rest = term.as_coeff_Mul(rational=True)
        denominators[rest] = math.lcm(denominators.get(rest, 1), coefficient.q)
        if math.log10(denominators[rest]) > MAX_NUMBER_DIGITS:
            raise Unreadable(_TOO_LONG)
    return checked(sp.Add(*terms))


def multiply(factors: Sequence[sp.Expr]) -> sp.Expr:
    parts = [part for factor in factors for part in sp.Mul.make_args(factor)]
    powers = [part for part in parts if part.is_Pow and part.base.is_Rational]
    numbers = [part for part in parts if part.is_Rational] + [part.base for part in powers]
    if _digits(*numbers) > 4 * MAX_NUMBER_DIGITS:
        raise Unreadable(_TOO_LONG)
    roots = {part for part in powers if part.exp.is_Rational}
    order = math.lcm(*(root.exp.q for root in roots))  # SymPy merges them into one root.
    if len(roots) > 1 and order > MAX_NUMBER_DIGITS / max(1, _digits(*(r.base for r in roots))):
        parts = [part.base ** held(part.exp) if part in roots else part for part in parts]
    return checked(sp.Mul(*parts))


def _is_long(base: sp.Expr, exponent: sp.Expr) -> bool:
    """Whether SymPy would build a long integer on the way to this power."""
    if not exponent.is_Rational or abs(exponent) == 1:
        return False
    cores = [factor.as_base_exp()[0] for factor in sp.Mul.make_args(base)]
    digits = _digits(*(core for core in cores if core.is_Rational))
    return digits > 0 and max(abs(exponent.p), exponent.q) > MAX_NUMBER_DIGITS / digits


def exponential(exponent: sp.Expr) -> sp.Expr:
    """e to a power. SymPy turns exp(c·ln b) into b^c, so that is sized as a power."""
    if _size(exponent) > MAX_MAGNITUDE * math.log(10):
        raise Unreadable(f"a power must be within 10^±{MAX_MAGNITUDE:,}; use a symbol in its place")
    return checked(sp.exp(_with_logs_held(exponent)))


def _with_logs_held(exponent: sp.Expr) -> sp.Expr:
    changes = {}
    for product in exponent.atoms(sp.Mul):
        coefficient, rest = product.as_coeff_Mul(rational=True)
        if any(_is_long(log.args[0], coefficient) for log in rest.atoms(sp.log)):
            changes[product] = held(coefficient) * _with_logs_held(rest)
    return exponent.xreplace(changes)


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base is sp.E:
        return exponential(exponent)
    if exponent == -1:
        return checked(1 / base)
    check_argument(exponent, "an exponent")
    for factor in sp.Mul.make_args(base):
        core, inner = factor.as_base_exp()
        merged = inner * exponent
        if core is sp.E:
            exponential(merged)
            if _with_logs_held(merged) != merged:
                raise Unreadable("write this power of an exponential as one exponential")
            continue
        check_argument(merged, "an exponent")
        if merged.is_number and (size := _size(core)):
            exponential(sp.log(size.evalf(15)) * _size(merged))
        if not inner.is_Rational and _is_long(core, merged):
            raise Unreadable("write this power of a power with one exponent")
    if _is_long(base, exponent):
        return checked(base ** held(exponent))
    return checked(exact.power(base, _with_logs_held(exponent)))
