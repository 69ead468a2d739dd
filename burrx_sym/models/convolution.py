"""Integrals over the time at which one unit fails and the next takes over."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import sympy as sp

from burrx_sym.calculus.arithmetic import WIDE, Index, Values
from burrx_sym.calculus.exact import fresh, substitute
from burrx_sym.calculus.quadrature import cut, integrate
from burrx_sym.calculus.terms import convolve, is_exponential, terms_of, written
from burrx_sym.calculus.unevaluated import Integral
from burrx_sym.calculus.wide import Floats
from burrx_sym.errors import PrecisionError
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.moments import kinks_of
from burrx_sym.models.parameters import t
from burrx_sym.models.state import At, State


def convolved(before: sp.Expr, after: sp.Expr) -> sp.Expr:
    """∫ before(y)·after(t - y) dy over (0, t), in closed form for exponential terms."""
    first, second = terms_of(before, t), terms_of(after, t)
    if (
        first is not None
        and second is not None
        and all(is_exponential(x, t) for x in (first, second))
    ):
        terms = convolve(first, second, t)
        if terms is not None:
            return written(terms, t)
    y = fresh("yzuvw", before, after, positive=True)
    return Integral(substitute(before, {t: y}) * substitute(after, {t: t - y}), (y, 0, t))


class Handover(NamedTuple):
    """The first unit and the switch at a time y, and the next unit at t - y."""

    first: State
    second: State
    switch: State
    owner: Index


def over_handover(
    at: At,
    units: tuple[Lifetime, Lifetime],
    integrands: Callable[[Handover], Sequence[Values]],
    switch: Lifetime | None = None,
    floors: Sequence[Floats] = (),
) -> list[Values]:
    """The integrals of `integrands` over 0 < y < t, for each of the times.

    The range is folded at t/2, so that both singular ends lie at 0, where times keep their digits.
    The first unit's density is integrated alongside: if that misses its CDF, a spike was missed.
    """
    arithmetic, (first, second) = at.arithmetic, units

    def folded(y: Values, owner: Index) -> list[Values]:
        times = arithmetic.join([y, at.times[owner] - y])
        both = replace(at, times=times, density=True, repeated=True)
        early = both.state(first)
        late = both.state(second).take(np.roll(np.arange(len(times)), len(y)))
        handover = Handover(early, late, both.state(switch or first), np.tile(owner, 2))
        return [x[: len(y)] + x[len(y) :] for x in (*integrands(handover), early.pdf)]

    models = [*units, *([switch] if switch else [])]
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
