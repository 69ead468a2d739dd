"""Systems of hundreds of unlike units in doubles: their states as one array, a unit to a row."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from burrx_sym.calculus.evaluation.formula import Formula
from burrx_sym.calculus.numerics.arithmetic import WIDE, Arithmetic
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.models.distribution import Family
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.state import At, State
from burrx_sym.models.systems.counting import both_failed

_CELLS_AT_ONCE = 1 << 16


class Crowd:
    """Units of one family are evaluated in one call, with their parameters as arrays."""

    def __init__(self, units: Sequence[Lifetime]) -> None:
        self._count = len(units)
        self._kinds: dict[Any, list[Family]] = defaultdict(list)
        self._others = []
        for unit in units:
            if isinstance(unit, Family) and all(map(_is_double, unit._numbers)):
                self._kinds[unit._template].append(unit)
            else:
                self._others.append(unit)
        self._values = {
            template: np.array([[float(x) for x in unit._numbers] for unit in members])
            for template, members in self._kinds.items()
        }

    def state(self, needed: int, at: At) -> State:
        """At least `needed` of the units work."""
        step, states = max(1, _CELLS_AT_ONCE // self._count), []
        for start in range(0, len(at.times), step):
            rows = self._rows(at.take(slice(start, start + step)))
            if needed == 1:
                states.append(_all_failed(rows, at.arithmetic))
            elif needed == self._count:
                states.append(_all_failed(rows.mirrored, at.arithmetic).mirrored)
            else:
                with np.errstate(all="ignore"):
                    state = _enough(State(*map(WIDE.of, rows.parts)), needed)
                states.append(State(*map(at.arithmetic.of, state.parts)))
        return _stacked(states, at.arithmetic)

    def _rows(self, at: At) -> State:
        arithmetic, width = at.arithmetic, len(at.times)
        states = [at.state(unit) for unit in self._others]
        for (formulas, symbols), values in self._values.items():
            point = {
                s: arithmetic.of(np.repeat(x, width))
                for s, x in zip(symbols, values.T, strict=True)
            }
            point[t] = at.times[np.tile(np.arange(width), len(values))]
            parts, doubtful = _formula(formulas, symbols, at.density).attempt(
                point, arithmetic, True
            )
            for row in np.unique(np.flatnonzero(doubtful) // width):
                better = at.state(self._kinds[formulas, symbols][row])
                for part, correction in zip(parts, better.parts, strict=True):
                    part[row * width : (row + 1) * width] = correction
            states.append(State(*parts))
        return State(*(part.reshape(-1, width) for part in _stacked(states, arithmetic).parts))


def _is_double(number: Any) -> bool:
    return bool(number.is_Rational and (number == 0 or 1e-300 < abs(float(number)) < 1e300))


@functools.lru_cache(maxsize=64)
def _formula(formulas: Formulas, symbols: tuple, density: bool) -> Formula:
    return Formula(
        [getattr(formulas, name) for name in State._fields[: 2 + density]], rounded=symbols
    )


def _stacked(states: Sequence[State], arithmetic: Arithmetic) -> State:
    return State(*map(arithmetic.join, zip(*(state.parts for state in states), strict=True)))


def _all_failed(rows: State, arithmetic: Arithmetic) -> State:
    while (count := len(rows.sf)) > 1:
        half = count // 2
        paired = both_failed(rows.take(slice(half)), rows.take(slice(half, 2 * half)))
        rows = _stacked([paired, rows.take(slice(2 * half, None))], arithmetic)
    return rows.take(0)


def _product(rows: Wide) -> Wide:
    """Of all the rows. Hundreds of mantissas can be multiplied without underflow."""
    blocks = [rows[start : start + 512] for start in range(0, len(rows), 512)]
    products = (Wide(x.mantissa.prod(axis=0), x.exponent.sum(axis=0)) for x in blocks)
    return functools.reduce(Wide.__mul__, products)


def _enough(rows: State, needed: int) -> State:
    """At least `needed` units work, by exponential tilting.

    Every unit's odds of working are multiplied by one factor, chosen so that `needed` is the
    likeliest count. Only counts near it then matter, and those the Fourier transform gets right.
    """
    odds = np.clip(rows.sf.log_abs() - rows.cdf.log_abs(), -1e15, 1e15)
    log_tilt = _centring(odds, needed - 0.5)
    tilt = Wide(log_tilt).exp()
    totals = rows.cdf + rows.sf * tilt[None, :]
    failed, working = (rows.cdf / totals).to_float(), (rows.sf * tilt[None, :] / totals).to_float()
    pairs, slopes = np.stack([failed, working], axis=-1), None
    if rows.pdf is not None:
        shares = rows.pdf / totals
        whole = shares.sum(axis=0)
        slopes = np.nan_to_num((shares / whole[None, :]).to_float())[..., None] * [1, 0]
    counts, critical = _multiplied_out(pairs, slopes)
    totals[:needed] = totals[:needed] / tilt[None, :]
    scale, beyond = _product(totals), np.arange(counts.shape[1]) - needed
    rare = np.where(log_tilt[:, None] > 0, beyond >= 0, beyond < 0)
    steps = np.where(
        rare, np.exp(-np.abs(log_tilt[:, None]) * np.where(beyond < 0, -1 - beyond, beyond)), 0
    )
    small = WIDE.where(log_tilt > 0, scale, scale * tilt) * np.maximum(
        (counts * steps).sum(axis=1), 0
    )
    cdf, sf = (WIDE.where(log_tilt > 0, a, b) for a, b in ((1 - small, small), (small, 1 - small)))
    if critical is None:
        return State(cdf, sf)
    return State(cdf, sf, scale * tilt * whole * critical[:, needed - 1])


def _centring(odds: Floats, count: float) -> Floats:
    """The shift of the log odds at which the mean number working is `count`, by bisection."""
    low, high = -odds.max(axis=0) - 30, -odds.min(axis=0) + 30
    while np.any(high - low > 1e-3 + 1e-14 * np.abs(low)):
        middle = (low + high) / 2
        enough = (1 + np.tanh((odds + middle) / 2)).sum(axis=0) > 2 * count
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return np.asarray((low + high) / 2)


def _multiplied_out(rows: Floats, slopes: Floats | None) -> tuple[Floats, Floats | None]:
    """The product of polynomials, one in each row, and its derivative by the product rule."""
    while len(rows) > 1:
        size = 2 * rows.shape[-1] - 1
        if len(rows) % 2:
            one = np.zeros_like(rows[:1])
            one[..., 0] = 1
            rows = np.concatenate([rows, one])
            slopes = None if slopes is None else np.concatenate([slopes, 0 * one])
        length = 1 << (size - 1).bit_length()
        waves = np.fft.rfft(rows, length)
        if slopes is not None:
            others = np.fft.rfft(slopes, length)
            slopes = np.fft.irfft(others[::2] * waves[1::2] + waves[::2] * others[1::2], length)[
                ..., :size
            ]
        rows = np.fft.irfft(waves[::2] * waves[1::2], length)[..., :size]
    return rows[0], None if slopes is None else slopes[0]
