"""Integrals over the time at which one unit fails and the next takes over."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import WIDE, Index, Values
from burrx_sym.calculus.numerics.quadrature import cut, integrate
from burrx_sym.calculus.numerics.wide_floats import LN2, Floats
from burrx_sym.errors import PrecisionError
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.quantities.moments import kinks_of
from burrx_sym.models.standby.spares import Spare
from burrx_sym.models.state import At, State


class Handover(NamedTuple):
    """The first unit and the switch at a time y, and the next unit at t - y."""

    first: State
    second: State
    switch: State
    owner: Index


def over_handover(
    at: At,
    first: Lifetime,
    spare: Spare,
    integrands: Callable[[Handover], Sequence[Values]],
    switch: Lifetime | None = None,
    floors: Sequence[Floats] = (),
) -> list[Values]:
    """The integrals of `integrands` over 0 < y < t, for each of the times.

    The range is folded at t/2, so that both singular ends lie at 0, where times keep their digits.
    The first unit's density is integrated alongside: if that misses its CDF, a spike was missed.
    """
    arithmetic = at.arithmetic

    def swapped(x: Values) -> Values:
        return arithmetic.join([x[len(x) // 2 :], x[: len(x) // 2]])

    def folded(y: Values, owner: Index) -> list[Values]:
        times = arithmetic.join([y, at.times[owner] - y])
        both = replace(at, times=times, density=True, repeated=True)
        early = both.state(first)
        if spare.dormant is None:
            late = State(*(swapped(x) for x in both.state(spare.unit)))
        else:
            late = spare.state(both, swapped(times))
        handover = Handover(early, late, both.state(switch or first), np.tile(owner, 2))
        return [x[: len(y)] + x[len(y) :] for x in (*integrands(handover), early.pdf)]

    models = [first, *spare.models, *([switch] if switch else [])]
    cuts = _cuts(at, models)
    panels = cut(arithmetic.full(1, 0), at.times * 0.5, cuts, arithmetic)
    noise = _noise(at, models) + LN2 * bits_lost_to_peaks(models) * arithmetic.is_precise
    limits = [*floors, np.full(len(at.times), -np.inf)] if floors else None
    *results, mass = integrate(folded, panels, len(at.times), arithmetic, limits, noise)
    expected = at.repeatedly.state(first).cdf
    size = arithmetic.log_abs(expected)
    allowed = np.log(1e3 + 10 * np.abs(size)) - 0.69 * (arithmetic.bits - 5)
    if np.any(arithmetic.log_abs(mass - expected) > size + allowed + noise):
        raise PrecisionError("a unit's density has a spike too narrow for the convolution to find")
    return results


def bits_lost_to_peaks(models: Sequence[Lifetime]) -> int:
    """How much a very sharp peak magnifies the rounding of a time; 0 if doubles can bear it."""
    marks = [np.array([mark for mark, narrow in x._landmarks if narrow]) for x in models]
    width = np.concatenate([x[2:] - x[:-2] for x in marks]).min(initial=1)
    return 0 if width > 4e-3 else math.ceil(-math.log2(width))


def _noise(at: At, models: Sequence[Lifetime]) -> Floats:
    """The log of how much the rounding of a time is magnified by its nearness to a kink."""
    arithmetic, noise = at.arithmetic, np.zeros(len(at.times))
    first, second = ([arithmetic.full(1, 0), *kinks_of(x, arithmetic)] for x in models[:2])
    for kink in [a + b for a in first for b in second][1:]:
        nearness = arithmetic.log_abs(arithmetic.divide(at.times, at.times - kink))
        noise = np.maximum(noise, np.where(np.isfinite(nearness), nearness - 4, 0))
    return noise


def _cuts(at: At, models: Sequence[Lifetime]) -> list[Values]:
    """Kinks and narrow peaks, seen from either end, and units far shorter-lived than the time."""
    arithmetic, logs = at.arithmetic, at.arithmetic.log_abs(at.times)
    sharp, cuts = [kink for model in models for kink in kinks_of(model, arithmetic)], []

    def time_at(log: float) -> Values:
        with np.errstate(all="ignore"):
            time = WIDE.of(np.array([log], dtype=float)).exp()
        return arithmetic.of(time)

    marks = {mark for model in models for mark in model._landmarks}
    sharp += [time_at(mark) for mark, narrow in sorted(marks) if narrow and mark < logs.max()]
    for mark in sorted({round(mark) for mark, _ in marks if mark + 14 < logs.max()}):
        # One panel could not see both such a unit and the far longer time that follows it.
        for log in mark + np.array([0, 2, 6, 14, 28, 48, 80, 120]):
            if log < logs.max():
                cuts.append(arithmetic.where(logs > mark + 14, time_at(log), at.times * 0))
    return [*cuts, *sharp, *(at.times - time for time in sharp)]
