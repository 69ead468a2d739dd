"""Products of matrices without negative entries, with every entry to full relative accuracy.

A matrix holds doubles, wide doubles or decimals.
"""

from __future__ import annotations

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Index, Values
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide

#: Products of two numbers above 2^-this are ordinary doubles.
_RANGE = 500
_TERMS_AT_ONCE = 1 << 18


def product(a: Values, b: Values) -> Values:
    """a·b. Doubles raise FloatingPointError where a term might underflow."""
    if isinstance(a, Wide):
        return _wide_product(a, b)
    if a.dtype != object:
        least = [np.min(x, where=x > 0, initial=1) for x in (a, b)]
        if least[0] * least[1] < 2.0 ** (-2 * _RANGE):
            raise FloatingPointError("beyond the range of a double")
    return a @ b


def sums_from(terms: Values, starts: Index) -> Values:
    """In each row, the sums of the runs of columns that begin at `starts`."""
    if not isinstance(terms, Wide):
        return np.add.reduceat(terms, starts, axis=1)
    top = np.maximum.reduceat(terms.exponent, starts, axis=1)
    spread = np.repeat(top, np.diff(starts, append=terms.shape[1]), axis=1)
    return Wide(np.add.reduceat(_scaled(terms, spread), starts, axis=1), top)


def _scaled(x: Wide, top: Floats) -> Floats:
    """x/2^top, and 0 where that is negligible."""
    shift = x.exponent - top
    kept = shift > -_RANGE
    return np.ldexp(x.mantissa * kept, np.where(kept, shift, 0).astype(np.int32))


def _wide_product(a: Wide, b: Wide) -> Wide:
    """In doubles, with rows and columns scaled. Entries too small for that are done again."""
    left, right = a.exponent.max(axis=1, keepdims=True), b.exponent.max(axis=0, keepdims=True)
    scaled = _scaled(a, left) @ _scaled(b, right)
    result = Wide(scaled, left + right)
    small = scaled < 2.0 ** (80 - _RANGE)
    if small.any():
        small &= np.sign(a.mantissa) @ np.sign(b.mantissa) > 0
    if not small.any():
        return result
    rows, columns = np.flatnonzero(small.any(axis=1)), np.flatnonzero(small.any(axis=0))
    inner = np.flatnonzero(a.mantissa[rows].any(axis=0) & b.mantissa[:, columns].any(axis=1))
    if len(inner) < len(b):  # As when the failed state has nearly all the probability.
        block = _wide_product(a[np.ix_(rows, inner)], b[np.ix_(inner, columns)])
        result[np.ix_(rows, columns)] = block
        return result
    entries, turned = np.argwhere(small), Wide.arranged(np.transpose, b)
    for part in np.array_split(entries, 1 + len(entries) * len(b) // _TERMS_AT_ONCE):
        i, j = part.T
        result[i, j] = (a[i] * turned[j]).sum(1)
    return result
