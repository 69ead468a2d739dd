"""Arrays of doubles with an exponent of their own, for numbers such as e^(-900).

With these, the formula that serves the body of a distribution serves its far tails too, and no
second formula in logarithms is needed.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

LN2 = float(np.log(2))
_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10
#: Exponents stop here. A number this small stands for any smaller one, and its logarithm is -inf.
SATURATED = 1e305


def _scale(mantissa: Floats, exponent: Floats) -> Floats:
    return np.ldexp(mantissa, np.fmin(np.fmax(exponent, -2200), 2200).astype(np.int32))


class Wide:
    """The numbers `mantissa * 2**exponent`. Use them with NumPy's floating-point errors ignored."""

    __slots__ = ("exponent", "mantissa")
    __array_ufunc__ = None

    def __init__(self, mantissa: Any, exponent: Any = 0.0) -> None:
        self.mantissa, shift = np.frexp(mantissa)
        self.exponent = np.add(shift, exponent, dtype=float)
        if np.count_nonzero(self.mantissa) < self.mantissa.size:
            self.exponent = np.where(self.mantissa == 0, -np.inf, self.exponent)

    @classmethod
    def of(cls, value: Any) -> Wide:
        return value if isinstance(value, Wide) else cls(np.asarray(value, dtype=float))

    @classmethod
    def arranged(cls, arrange: Callable[..., Any], *values: Any) -> Wide:
        """Apply a function that only moves elements about, such as `np.where`."""
        parts = [cls.of(value) for value in values]
        result = object.__new__(cls)
        result.mantissa = arrange(*(part.mantissa for part in parts))
        result.exponent = arrange(*(part.exponent for part in parts))
        return result

    def to_float(self) -> Floats:
        return _scale(self.mantissa, self.exponent)

    @property
    def shape(self) -> tuple[int, ...]:
        return np.shape(self.mantissa)

    def __len__(self) -> int:
        return len(self.mantissa)

    def __getitem__(self, index: Any) -> Wide:
        return Wide.arranged(lambda part: part[index], self)

    def __setitem__(self, index: Any, value: Any) -> None:
        value = Wide.of(value)
        self.mantissa[index], self.exponent[index] = value.mantissa, value.exponent

    def reshape(self, *shape: int) -> Wide:
        return Wide.arranged(lambda part: part.reshape(*shape), self)

    def distinct(self) -> tuple[Wide, NDArray[np.intp]]:
        """Each number once, and where among those each of these is."""
        pairs = self.mantissa + 1j * _finite(self.exponent)
        _, firsts, places = np.unique(pairs, return_index=True, return_inverse=True)
        return self[firsts], places

    def sum(self, axis: int) -> Wide:
        top = self.exponent.max(axis=axis, keepdims=True)
        return Wide(_scale(self.mantissa, self.exponent - top).sum(axis), top.squeeze(axis))

    def sum_by(self, group: NDArray[np.intp], count: int) -> Wide:
        top = np.full(count, -np.inf)
        np.maximum.at(top, group, self.exponent)
        terms = _scale(self.mantissa, self.exponent - top[group])
        return Wide(np.bincount(group, terms, count).astype(float), top)

    def __add__(self, other: Any) -> Wide:
        other = Wide.of(other)
        top = np.maximum(self.exponent, other.exponent)
        first = _scale(self.mantissa, self.exponent - top)
        return Wide(first + _scale(other.mantissa, other.exponent - top), top)

    def __mul__(self, other: Any) -> Wide:
        other = Wide.of(other)
        return Wide(self.mantissa * other.mantissa, _finite(self.exponent + other.exponent))

    def __truediv__(self, other: Any) -> Wide:
        other = Wide.of(other)
        return Wide(self.mantissa / other.mantissa, _finite(self.exponent - other.exponent))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Wide:
        return Wide(-self.mantissa, self.exponent)

    def __abs__(self) -> Wide:
        return Wide(np.abs(self.mantissa), self.exponent)

    def __sub__(self, other: Any) -> Wide:
        return self + -Wide.of(other)

    def __rsub__(self, other: Any) -> Wide:
        return -self + other

    def __rtruediv__(self, other: Any) -> Wide:
        return Wide.of(other) / self

    def __lt__(self, other: Any) -> NDArray[np.bool_]:
        return (self - other).mantissa < 0

    def __gt__(self, other: Any) -> NDArray[np.bool_]:
        return (self - other).mantissa > 0

    def log_abs(self) -> Floats:
        """ln|x| as doubles."""
        ordinary = np.abs(self.exponent) < 1000
        if ordinary.all():
            return np.log(np.abs(self.to_float()))
        beyond = np.abs(self.exponent) >= SATURATED / 2
        far = np.log(np.abs(self.mantissa)) + LN2 * np.where(beyond, np.inf, 1) * self.exponent
        return np.where(ordinary, np.log(np.abs(self.to_float())), far)

    def log(self) -> Wide:
        return Wide(np.where(self.mantissa < 0, np.nan, self.log_abs()))

    def exp(self) -> Wide:
        x = self.to_float()
        twos = np.clip(np.rint(x / LN2), -SATURATED, SATURATED)
        rest = np.where(np.abs(twos) > 2.0**52, 0, (x - twos * _LN2_HIGH) - twos * _LN2_LOW)
        endless = np.isinf(self.mantissa)  # That is no overflow, and may come from cancelling.
        return Wide(np.exp(np.where(endless, self.mantissa, rest)), twos)

    def near_zero(self, function: Callable[[Floats], Floats], slope: float = 1.0) -> Wide:
        """A function with f(x) ≈ slope·x, also where x is too small for a double."""
        tiny = self.exponent < -100
        value = np.where(tiny, slope * self.mantissa, function(self.to_float()))
        return Wide(value, np.where(tiny, self.exponent, 0))


def _finite(exponent: Floats) -> Floats:
    return np.fmin(np.fmax(exponent, -SATURATED), SATURATED)
