"""Many integrals at once, to a relative accuracy, in any arithmetic.

The rule is tanh-sinh, which is at ease with singular ends. Its step is halved until two sums agree,
and a panel on which they will not is split. It can miss only a spike that no node comes near, so
callers cut their panels at the features they know of.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Index, Values
from burrx_sym.calculus.numerics.wide_floats import LN2, Floats
from burrx_sym.errors import PrecisionError

#: Takes points and the number of the integral that each belongs to; gives one or more integrands.
Integrand = Callable[[Values, Index], Sequence[Values]]

_FIRST_STEP = 0.25
_MOST_SPLITS = 45
_POINTS_AT_ONCE = 1 << 13


class Panels(NamedTuple):
    """Finite intervals. `owner` says which integral each is a part of."""

    lower: Values
    upper: Values
    owner: Index

    def take(self, index: Index) -> Panels:
        return Panels(*(part[index] for part in self))


def cut(lower: Values, upper: Values, cuts: Sequence[Values], arithmetic: Arithmetic) -> Panels:
    """One interval for each integral, cut at those of `cuts` that fall inside it."""
    count = max(len(lower), len(upper))
    panels = Panels(
        arithmetic.spread(lower, count), arithmetic.spread(upper, count), np.arange(count)
    )
    for points in cuts:
        at = arithmetic.spread(points, count)[panels.owner]
        inside = np.flatnonzero((at > panels.lower) & (at < panels.upper))
        above = Panels(at[inside], panels.upper[inside], panels.owner[inside])
        panels.upper[inside] = at[inside]
        panels = _joined(panels, above, arithmetic)
    return panels


def _joined(first: Panels, second: Panels, arithmetic: Arithmetic) -> Panels:
    return Panels(
        arithmetic.join([first.lower, second.lower]),
        arithmetic.join([first.upper, second.upper]),
        np.concatenate([first.owner, second.owner]),
    )


@functools.lru_cache(maxsize=256)
def _nodes(arithmetic: Arithmetic, level: int, first: int, last: int) -> tuple[Values, Values]:
    """The nodes on (0, 1) new at `level`, from step `first` to `last`, and their weights."""
    steps = np.arange(first << level, (last << level) + 1)
    u = arithmetic.of((steps[steps % 2 == 1] if level else steps) * _FIRST_STEP / 2**level)
    grown = arithmetic.call("exp", u)
    shrunk = 1 / grown
    odds = arithmetic.call("exp", (grown - shrunk) * 1.5)
    node = odds / (1 + odds)
    return node, (grown + shrunk) * 1.5 * node / (1 + odds)


def _terms(
    integrand: Integrand, panels: Panels, nodes: tuple[Values, Values], arithmetic: Arithmetic
) -> list[Values]:
    """Weight times integrand, with a row for each panel and a column for each node."""
    node, weight = nodes
    rows = max(1, _POINTS_AT_ONCE // len(node))
    blocks = []
    for start in range(0, len(panels.owner), rows):
        part = panels.take(np.arange(start, min(start + rows, len(panels.owner))))
        width = (part.upper - part.lower)[:, None]
        points = (part.lower[:, None] + width * node[None, :]).reshape(-1)
        values = integrand(points, np.repeat(part.owner, len(node)))
        blocks.append([x.reshape(-1, len(node)) * (width * weight[None, :]) for x in values])
    return [arithmetic.join(parts) for parts in zip(*blocks, strict=True)]


def _log_tolerance(size: Floats, arithmetic: Arithmetic) -> Floats:
    """The log of the error allowed in a number whose log is `size`.

    A number as small as e^-1000 carries a thousand rounding errors from its own exponent.
    """
    noise = np.clip(np.abs(size), 1, 1e300)
    if arithmetic.is_precise:
        return size - LN2 * arithmetic.bits + np.log(np.maximum(1, noise / 2**16))
    return size + np.log(2e-13 * np.maximum(1, noise / 200))


@functools.lru_cache(maxsize=256)
def _levels(
    arithmetic: Arithmetic, count: int, first: int, last: int, closed: bool
) -> tuple[Values, Values, Index]:
    """The nodes and weights of `count` levels side by side, and where each level ends."""
    levels = [_nodes(arithmetic, k, first, last - (not (k or closed))) for k in range(count)]
    node, weight = map(arithmetic.join, zip(*levels, strict=True))
    return node, weight, np.cumsum([0, *(len(node) for node, _ in levels)])


def _first_terms(
    integrand: Integrand, panels: Panels, arithmetic: Arithmetic
) -> tuple[list[list[Values]], int, int]:
    """The first levels, carried towards the lower ends until a singularity there is used up.

    They come from one call, since calls cost more than points. Three levels are always needed.
    """
    few = len(panels.owner) <= (4 if arithmetic.bits <= 53 else arithmetic.bits > 100)

    def levels(first: int, last: int, closed: bool) -> list[list[Values]]:
        node, weight, edges = _levels(arithmetic, 3 + few, first, last, closed)
        terms = _terms(integrand, panels, (node, weight), arithmetic)
        return [[x[:, a:b] for x in terms] for a, b in itertools.pairwise(edges)]

    last = math.ceil(math.asinh(LN2 * (arithmetic.bits + 6) / 3) / _FIRST_STEP)
    first, found = -last, levels(-last, last, True)
    side_by_side = functools.partial(arithmetic.arranged, lambda *parts: np.hstack(parts))
    while True:
        sizes = [arithmetic.log_abs(x) for x in found[0]]
        if not any(np.any(x[:, 0] > x.max(axis=1) - LN2 * arithmetic.bits) for x in sizes):
            return found, first, last
        if first < -80:
            raise PrecisionError("an integral diverges at its lower limit, or nearly so")
        pairs = zip(levels(first - 2, first, False), found, strict=True)
        found, first = [list(map(side_by_side, *pair)) for pair in pairs], first - 2


def integrate(
    integrand: Integrand,
    panels: Panels,
    count: int,
    arithmetic: Arithmetic,
    floors: Sequence[Floats] | None = None,
    noise: Floats | float = 0,
) -> list[Values]:
    """The `count` integrals of each integrand, which may be singular at the panels' lower ends.

    Each is accurate relative to itself, or to e^floor where that is larger. Its integrand may carry
    e^noise times the usual rounding error.
    """
    totals: list[Values] = []
    finest = max(4, math.ceil(math.log2(arithmetic.bits / 3)))
    most_panels = 64 * len(panels.owner) + 256
    for _ in range(_MOST_SPLITS):
        (terms, *ready), first, last = _first_terms(integrand, panels, arithmetic)
        sums = [x.sum(axis=1) * _FIRST_STEP for x in terms]
        totals = totals or [arithmetic.full(count, 0) for _ in sums]
        for level in range(1, finest + 1):
            nodes = _nodes(arithmetic, level, first, last)
            terms = ready.pop(0) if ready else _terms(integrand, panels, nodes, arithmetic)
            coarse, step = sums, _FIRST_STEP / 2**level
            sums = [
                old * 0.5 + new.sum(axis=1) * step for old, new in zip(coarse, terms, strict=True)
            ]
            if level == 1:
                continue
            unsettled = np.zeros(len(panels.owner), dtype=bool)
            for index, old in enumerate(coarse):
                total = totals[index] + arithmetic.sum_by(sums[index], panels.owner, count)
                if not np.all(np.isfinite(arithmetic.to_float(total * 0))):
                    raise PrecisionError("an integrand is infinite or undefined inside its range")
                size = arithmetic.log_abs(total)
                size = np.maximum(size, floors[index]) if floors else size
                change = arithmetic.log_abs(sums[index] - old)
                unsettled |= change > (_log_tolerance(size, arithmetic) + noise)[panels.owner]
            done, rest = np.flatnonzero(~unsettled), np.flatnonzero(unsettled)
            for index, part in enumerate(sums):
                finished = arithmetic.sum_by(part[done], panels.owner[done], count)
                totals[index], sums[index] = totals[index] + finished, part[rest]
            if not len(rest):
                return totals
            panels, ready = panels.take(rest), [[x[rest] for x in terms] for terms in ready]
        if len(panels.owner) > most_panels:
            break
        middle = (panels.lower + panels.upper) * 0.5
        panels = _joined(panels._replace(upper=middle), panels._replace(lower=middle), arithmetic)
    raise PrecisionError(
        "an integral does not settle to the digits asked; its integrand may have a jump, or a "
        "singularity away from its limits"
    )


def integrate_to_infinity(
    integrand: Callable[[Values, Index], Values],
    start: Values,
    arithmetic: Arithmetic,
    cuts: Sequence[Values] = (),
    rough: Callable[[Floats, Index], Floats] | None = None,
    stop: Values | None = None,
    floor: float = -np.inf,
    from_zero: bool = False,
) -> Values:
    """The integrals from each positive `start` to infinity, or to `stop`; infinite if they diverge.

    They are taken over s = ln(y/start), in which a heavy tail is no harder than a light one.
    `rough(s, owner)` may give ln|y·integrand| cheaply; it serves to find where the tail ends.
    `floor` is as for `integrate`. `from_zero` adds the integrals up to `start`, over y itself.
    """
    count = len(start)

    def over_logs(s: Values, owner: Index) -> list[Values]:
        """The integrals from 0 are numbered after the others."""
        late, y, slope = owner < count, arithmetic.spread(s, len(s)), s * 0 + 1
        if late.any():
            y[late] = slope[late] = start[owner[late]] * arithmetic.call("exp", s[late])
        return [integrand(y, owner % count) * slope]

    def size(s: Floats, owner: Index) -> Floats:
        return arithmetic.log_abs(over_logs(arithmetic.of(s), owner)[0])

    def before_stop(s: Floats, owner: Index) -> Floats:
        sizes = (rough or size)(np.minimum(s, spans[owner]), owner)
        return np.where(s > 2 * spans[owner], -1e300, sizes)

    spans = np.full(len(start), np.inf) if stop is None else arithmetic.log_abs(stop / start)
    log_cuts = [arithmetic.call("log", points / start) for points in cuts]
    last_cut = functools.reduce(np.fmax, map(arithmetic.to_float, log_cuts), np.zeros(len(start)))
    ends = _tail_ends(before_stop, last_cut, LN2 * (arithmetic.bits + 12))
    finite = np.isfinite(ends)
    upper = arithmetic.of(np.where(finite, ends, 0))
    if stop is not None:
        upper = arithmetic.where(ends < spans, upper, arithmetic.call("log", stop / start))
    panels = cut(arithmetic.full(1, 0), upper, log_cuts, arithmetic)
    if from_zero:
        early = cut(arithmetic.full(1, 0), start, cuts, arithmetic)
        panels = _joined(panels, early._replace(owner=early.owner + count), arithmetic)
    parts = integrate(over_logs, panels, 2 * count, arithmetic, [np.full(2 * count, floor)])[0]
    return arithmetic.where(finite, parts[:count] + parts[count:], arithmetic.full(1, np.inf))


def _tail_ends(size: Callable[[Floats, Index], Floats], last_cut: Floats, depth: float) -> Floats:
    """Where each integrand has fallen for good to e^-depth of its peak; inf if it does not fall.

    The search goes on for another factor of e^-700, in case a rare, long-lived part comes up. It
    does not stop at a first 0, which may be a root, nor at one before the last cut, which may be a
    gap.
    """
    waiting = np.arange(count := len(last_cut))
    near = [0, 0.125, 0.25, 0.5, 1, 2, 4]  # One call serves the first steps.
    first = size(np.repeat(near, count), np.tile(waiting, len(near))).reshape(-1, count)
    peak, ends = first[0].copy(), np.full(count, 0.125)
    previous, s = peak.copy(), 0.125
    while len(waiting):
        here = (
            first[near.index(s), waiting] if s in near else size(np.full(len(waiting), s), waiting)
        )
        here = np.where(np.isnan(here) & (previous[waiting] == -np.inf), -np.inf, here)
        if np.isnan(here).any():
            raise PrecisionError("an integrand is undefined in its tail")
        if s > 1000 and np.any((here == -np.inf) & (previous[waiting] > peak[waiting] - depth)):
            raise PrecisionError("an integrand cancels to nothing in a tail that still counts")
        peak[waiting] = np.maximum(peak[waiting], here)
        ends[waiting[here > peak[waiting] - depth]] = 2 * s
        doubted = (previous[waiting] > peak[waiting] - depth) | (s < 2 * last_cut[waiting])
        going = (here > peak[waiting] - depth - 700) | ((here == -np.inf) & doubted & (s < 1000))
        if s > 2**26:
            level = here[going] >= previous[waiting[going]] - 1e-6
            if not level.all() and np.any(ends[waiting[going][~level]] > s):
                raise PrecisionError("an integral is too close to divergence to be evaluated")
            ends[waiting[going][level]] = np.inf
            break
        previous[waiting] = here
        waiting, s = waiting[going], 2 * s
    return ends
