"""Integrals over the time at which one unit fails and the next takes over."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from burrx_sym.calculus.arithmetic import WIDE, Index, Values
from burrx_sym.calculus.quadrature import cut, integrate
from burrx_sym.calculus.wide import Floats
from burrx_sym.errors import PrecisionError
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.moments import kinks_of
from burrx_sym.models.spares import Spare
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

    def folded(y: Values, owner: Index) -> list[Values]:
        times = arithmetic.join([y, at.times[owner] - y])
        both = replace(at, times=times, density=True, repeated=True)
        early = both.state(first)
        rest = np.roll(np.arange(len(times)), len(y))
        cold = spare.dormant is None
        late = both.state(spare.unit).take(rest) if cold else spare.state(both, times[rest])
        handover = Handover(early, late, both.state(switch or first), np.tile(owner, 2))
        return [x[: len(y)] + x[len(y) :] for x in (*integrands(handover), early.pdf)]

    models = [first, *spare.models, *([switch] if switch else [])]
    cuts = _cuts(at, models)
    panels = cut(arithmetic.full(1, 0), at.times * 0.5, cuts, arithmetic)
    noise = _noise(at, models)
    limits = [*floors, np.full(len(at.times), -np.inf)] if floors else None
    *results, mass = integrate(folded, panels, len(at.times), arithmetic, limits, noise)
    expected = at.repeatedly.state(first).cdf
    size = arithmetic.log_abs(expected)
    allowed = np.log(1e3 + 10 * np.abs(size)) - 0.69 * (arithmetic.bits - 5)
    if np.any(arithmetic.log_abs(mass - expected) > size + allowed + noise):
        raise PrecisionError("a unit's density has a spike too narrow for the convolution to find")
    return results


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
    marks = {
        (mark if narrow else round(mark), narrow) for x in models for mark, narrow in x._landmarks
    }
    for mark, narrow in sorted(marks):
        if logs.max() > mark + (0 if narrow else 18):
            with np.errstate(all="ignore"):
                wide = WIDE.of(np.array([mark])).exp()
            time = arithmetic.of(wide)
            if narrow:
                sharp.append(time)
            else:
                cuts.append(arithmetic.where(logs > mark + 18, time, time * 0))
    return [*cuts, *sharp, *(at.times - time for time in sharp)]
