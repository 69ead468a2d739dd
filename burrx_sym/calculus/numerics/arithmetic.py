"""Three kinds of number behind one interface, so that each algorithm is written once.

`FLOAT` is NumPy's doubles. `WIDE` adds an unlimited exponent. `precise(bits)` is mpmath in a
private context, so the global precision is neither read nor changed. Values are arrays, and
`+ - *`, indexing and `sum` work on them directly.
"""

from __future__ import annotations

import functools
import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import gmpy2
import mpmath
import numpy as np
import sympy as sp
from mpmath import libmp
from numpy.typing import NDArray

from burrx_sym.calculus.numerics import special_functions
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.wide_floats import LN2, SATURATED, Floats, Wide

T = TypeVar("T")
Values = Any  # an array in one of the arithmetics
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]
Selection = Index | Mask | slice | int


class Arithmetic(ABC):
    """`bits` is the relative accuracy that results must have."""

    bits: int
    is_precise = False

    @abstractmethod
    def of(self, values: Any) -> Values:
        """Numbers from any arithmetic, or plain ones, as an array in this one."""

    @abstractmethod
    def function(self, name: str) -> Callable[..., Values]:
        """The named function from `special_functions`. Outside its domain it gives NaN."""

    @abstractmethod
    def to_float(self, values: Values) -> Floats: ...

    @abstractmethod
    def log_abs(self, values: Values) -> Floats:
        """ln|x| as doubles: how large each number is, whatever its range."""

    @abstractmethod
    def sum_by(self, values: Values, group: Index, count: int) -> Values:
        """The sum of the values in each of `count` groups."""

    def arranged(self, arrange: Callable[..., Any], *values: Values) -> Values:
        return arrange(*values)

    def constant(self, number: sp.Expr) -> Values:
        """A rational number or a constant such as π, as an array of one element."""
        return self.of(precise(self.bits).constant(number))

    def call(self, name: str, *arguments: Values) -> Values:
        return self.function(name)(*arguments)

    def divide(self, top: Values, bottom: Values) -> Values:
        return self.call("divide", top, bottom)

    def full(self, count: int, value: float) -> Values:
        return self.of(np.full(count, value))

    def spread(self, values: Values, count: int) -> Values:
        """A new array of `count` elements, from as many or from one."""
        return self.arranged(lambda x: x.copy() if len(x) == count else x.repeat(count), values)

    def where(self, mask: Mask, chosen: Values, other: Values) -> Values:
        return self.arranged(functools.partial(np.where, mask), chosen, other)

    def join(self, parts: Sequence[Values]) -> Values:
        return self.arranged(lambda *arrays: np.concatenate(arrays), *parts)


class _Float(Arithmetic):
    """Use through `in_floats`, which notices when a number leaves the range of a double."""

    bits = 53

    def of(self, values: Any) -> Floats:
        if not isinstance(values, Wide) and np.asarray(values).dtype != object:
            return np.atleast_1d(np.asarray(values, dtype=float))
        wide = WIDE.of(values)
        if np.any((np.abs(wide.exponent) > 1020) & (wide.mantissa != 0)):
            raise FloatingPointError("beyond the range of a double")
        return wide.to_float()

    def constant(self, number: sp.Expr) -> Floats:
        if number.is_Rational and abs(number.p).bit_length() + number.q.bit_length() < 900:
            return np.array([number.p / number.q])
        return self.of(super().constant(number))

    def function(self, name: str) -> Callable[..., Floats]:
        return special_functions.for_floats(name)

    def to_float(self, values: Floats) -> Floats:
        return values

    def log_abs(self, values: Floats) -> Floats:
        return np.log(np.abs(values))

    def sum_by(self, values: Floats, group: Index, count: int) -> Floats:
        return np.bincount(group, values, count).astype(float)


class _Wide(Arithmetic):
    bits = 53

    def of(self, values: Any) -> Wide:
        if isinstance(values, Wide):
            return values
        array = np.atleast_1d(values)
        if array.dtype != object:
            return Wide.of(array)
        parts = np.array([_split(number) for number in array], dtype=float).reshape(-1, 2)
        return Wide(parts[:, 0], parts[:, 1])

    def function(self, name: str) -> Callable[..., Wide]:
        return special_functions.for_wide(name)

    def to_float(self, values: Wide) -> Floats:
        return values.to_float()

    def log_abs(self, values: Wide) -> Floats:
        return values.log_abs()

    def sum_by(self, values: Wide, group: Index, count: int) -> Wide:
        return values.sum_by(group, count)

    def arranged(self, arrange: Callable[..., Any], *values: Values) -> Wide:
        return Wide.arranged(arrange, *values)


def _split(number: Mpf) -> tuple[float, float]:
    """A number of mpmath's or MPFR's as a mantissa and a power of two."""
    if type(number) is gmpy2.mpfr:
        twos, fraction = gmpy2.frexp(number)
        return float(fraction), twos
    sign, mantissa, exponent, length = number._mpf_
    if not mantissa:
        return float(number), 0.0
    fraction = libmp.to_float((sign, mantissa, -length, length), rnd=libmp.round_nearest)
    return fraction, float(max(-SATURATED, min(SATURATED, exponent + length)))


class Precise(Arithmetic):
    """mpmath numbers in object arrays, carried with guard bits beyond `bits`."""

    is_precise = True

    def __init__(self, bits: int) -> None:
        self.bits = bits
        self.context = mpmath.MPContext()
        self.context.prec = bits + 24
        self._functions: dict[str, Callable[..., Values]] = {}

    def of(self, values: Any) -> Values:
        if isinstance(values, Wide):
            exponents = np.where(np.isfinite(values.exponent), values.exponent, 0)
            pairs = zip(values.mantissa.tolist(), exponents.tolist(), strict=True)
            numbers = [self.context.ldexp(mantissa, int(twos)) for mantissa, twos in pairs]
        else:
            own, given = self.context.mpf, np.atleast_1d(values).tolist()
            numbers = [x if type(x) is own else self._converted(x) for x in given]
        return np.fromiter(numbers, object, len(numbers))

    def _converted(self, number: Any) -> Mpf:
        if type(number) is not gmpy2.mpfr:
            return self.context.convert(number)
        if not gmpy2.is_regular(number):
            return self.context.convert(float(number))
        mantissa, exponent = number.as_mantissa_exp()
        return self.context.make_mpf(libmp.from_man_exp(mantissa, int(exponent)))

    def constant(self, number: sp.Expr) -> Values:
        prec = self.context.prec
        if number.is_Rational:
            parts = libmp.from_rational(number.p, number.q, prec, libmp.round_nearest)
        else:
            parts = number._as_mpf_val(prec)
        return np.array([self.context.make_mpf(parts)], dtype=object)

    def function(self, name: str) -> Callable[..., Values]:
        if name not in self._functions:
            self._functions[name] = special_functions.for_mpmath(name, self.context)
        return self._functions[name]

    def to_float(self, values: Values) -> Floats:
        return values.astype(float)

    def log_abs(self, values: Values) -> Floats:
        sizes = [
            math.log(abs(mantissa)) + LN2 * twos if mantissa else -math.inf
            for mantissa, twos in map(_split, values.ravel())
        ]
        return np.array(sizes, dtype=float).reshape(values.shape)

    def sum_by(self, values: Values, group: Index, count: int) -> Values:
        sums = self.full(count, 0)
        np.add.at(sums, group, values)
        return sums


FLOAT: Arithmetic = _Float()
WIDE: Arithmetic = _Wide()
_THREAD = threading.local()


def precise(bits: int) -> Precise:
    """The arithmetic that is accurate to at least `bits`. Each thread has its own contexts."""
    step = max(8, 1 << max(0, bits.bit_length() - 5))
    bits = -(-bits // step) * step
    made: dict[int, Precise] = _THREAD.__dict__.setdefault("made", {})
    if bits not in made:
        made[bits] = Precise(bits)
    return made[bits]


def in_floats(work: Callable[[Arithmetic], T]) -> T:
    """`work(FLOAT)`, or `work(WIDE)` if anything in it overflows or underflows."""
    try:
        with np.errstate(all="ignore", under="raise", over="raise"):
            return work(FLOAT)
    except FloatingPointError:
        with np.errstate(all="ignore"):
            return work(WIDE)


def published(number: Mpf, bits: int) -> mpmath.mpf:
    """A number from a private context as an ordinary `mpmath.mpf` of `bits` bits.

    An mpf drops trailing zeros and keeps no precision, so a long one is rounded to end in a 1.
    Its length then says how many digits it has. A short one, such as 3/4, stays exact.
    """
    sign, mantissa, exponent, length = parts = libmp.mpf_pos(
        number._mpf_, bits, libmp.round_nearest
    )
    if bits - 24 < length < bits and number._mpf_[3] > length:
        parts = sign, (mantissa << (bits - length)) | 1, exponent - (bits - length), bits
    return mpmath.mp.make_mpf(parts)
