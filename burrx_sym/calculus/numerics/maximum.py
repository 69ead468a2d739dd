"""The place at which a function of a positive variable is highest."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import WIDE, Arithmetic, Precise, Values, precise
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.roots import bisect, polish
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.errors import PrecisionError, SeveralSolutions

#: Gives a function's values, which are not negative; NaN where they cannot be had.
Height = Callable[[Values, Arithmetic], Values]

_MOST_PEAKS = 8
_NOISE = 1e-9  # in the logarithm of a height in doubles
_CLOSE = 160  # the bits with which close heights are compared


class _Top(NamedTuple):
    place: Mpf
    height: Mpf  # its logarithm


def highest(height: Height, logs: Floats, corners: Sequence[Mpf], bits: int) -> Mpf:
    """Where `height` is greatest. `logs` are those of places that show each of its peaks.

    `corners` are the start of its range, any kinks, and the end if there is one. Beside a corner
    the height counts as its limit there, which may be infinite.
    """
    search = _Search(height, corners, bits)
    tops = list(map(search.at_corner, range(len(corners))))
    tops += [] if any(top.height == np.inf for top in tops) else search.peaks(logs)
    tops = [top for top in tops if top.height == top.height]
    if not tops:
        raise PrecisionError("the function has no value anywhere in its range")
    best = max(top.height for top in tops)
    level = sorted({top.place for top in tops if top.height >= best - 2.0 ** (40 - _CLOSE)})
    if len(level) > 1:
        places = [float(x) for x in level]
        listing = " and at ".join(f"{x:.6g}" for x in (places[0], places[-1]))
        raise SeveralSolutions(f"it is as high at {listing}", places)
    return level[0]


class _Search:
    def __init__(self, height: Height, corners: Sequence[Mpf], bits: int) -> None:
        self._height, self._corners, self._bits = height, corners, bits
        self._close = precise(_CLOSE)

    def _rough(self, logs: Floats) -> Floats:
        found = WIDE.log_abs(self._height(Wide(logs).exp(), WIDE))
        return np.nan_to_num(found, nan=-np.inf, neginf=-np.inf, posinf=np.inf)

    def _fine(self, places: Sequence[Mpf], arithmetic: Precise) -> Values:
        return arithmetic.call("log", self._height(arithmetic.of(np.array(places)), arithmetic))

    def at_corner(self, index: int) -> _Top:
        """A height that still rises so near the corner is taken to rise for ever."""
        corner, context = self._close.context.convert(self._corners[index]), self._close.context
        arithmetic, best = precise(3 * _CLOSE if corner else _CLOSE), -context.inf
        for side in (1, -1) if corner else (1,):
            steps = [
                arithmetic.context.ldexp(side, -k * _CLOSE) for k in ((1, 2) if corner else (8, 16))
            ]
            exact = arithmetic.context.convert(self._corners[index])
            near, nearer = self._fine(
                [exact + exact * x if corner else x for x in steps], arithmetic
            )
            if nearer == nearer:
                best = max(best, context.inf if nearer > near + 2.0**-50 else nearer)
        return _Top(self._corners[index], best)

    def peaks(self, logs: Floats) -> list[_Top]:
        """The local maxima that may be the highest, each to full accuracy."""
        logs = np.unique(logs)
        for corner in (float(self._close.context.ln(x)) for x in self._corners if x):
            logs = logs[np.abs(logs - corner) > 1e-13]
        heights = self._rough(logs)
        logs, heights = (x[np.isfinite(heights)] for x in (logs, heights))
        if len(logs) < 3:
            return []
        flat = np.flatnonzero(heights >= heights.max() - _NOISE)
        if len(flat) > 2:
            return self._on_flat(logs, flat)
        rising = heights[1:] > heights[:-1]
        tops = np.flatnonzero(rising[:-1] & ~rising[1:]) + 1
        tops = tops[np.argsort(-heights[tops])][:_MOST_PEAKS]
        found = [self._zoomed(logs[i - 1], logs[i + 1]) for i in tops]
        best = max((height for _, height in found), default=0)
        return [top for x, height in found if height > best - 1e-6 for top in self._polished(x)]

    def _on_flat(self, logs: Floats, flat: np.ndarray) -> list[_Top]:
        """Doubles cannot tell these places apart: a plateau, a level start or a very low hill."""
        chosen = np.unique(flat[np.linspace(0, len(flat) - 1, 12).astype(int)])
        places = self._close.of(Wide(logs[chosen]).exp())
        heights = self._fine(places, self._close)
        best = int(np.argmax(heights))
        level = [i for i, x in enumerate(heights) if x >= heights[best] - 2.0 ** (40 - _CLOSE)]
        outer = level[0] == 0 == flat[0] or level[-1] + len(logs) == len(chosen) + flat[-1]
        if len(level) > 1 and len(level) == len(chosen) and logs[flat[-1]] > logs[flat[0]] + 1e-6:
            return [_Top(places[i], heights[i]) for i in (level[0], level[-1])]
        return [] if outer else self._polished(float(logs[chosen[best]]))

    def _zoomed(self, low: float, high: float) -> tuple[float, float]:
        for _ in range(16):
            logs = np.linspace(low, high, 17)
            heights = self._rough(logs)
            best = int(np.clip(heights.argmax(), 1, 15))
            low, high = logs[best - 1], logs[best + 1]
            if heights[best] - min(heights[best - 1], heights[best + 1]) < _NOISE:
                break
        return float(logs[best]), float(heights[best])

    def _polished(self, log: float) -> list[_Top]:
        """Nothing if the peak is a corner's, which is counted already."""
        guess = self._close.of(Wide(np.array([log])).exp())[0]
        if any(abs(guess - corner) < 1e-7 * guess for corner in self._corners):
            return []

        def fall(x: Mpf, arithmetic: Precise) -> Mpf:
            """Minus the slope of the height's logarithm against ln x."""
            working = precise(3 * arithmetic.bits // 2 + 48)
            x, step = (
                working.context.convert(x),
                working.context.ldexp(1, -arithmetic.bits // 2 - 40),
            )
            before, after = self._fine([x * (1 - step), x * (1 + step)], working)
            return arithmetic.context.convert((before - after) / (2 * step))

        place = None
        with contextlib.suppress(PrecisionError):
            place = polish(fall, guess, max(self._bits, 64))
        if place is None:
            place = bisect(fall, guess, max(self._bits, 64), self._corners)
        return [_Top(place, self._fine([place], self._close)[0])]
