"""The distribution that the data show without any model."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Mask
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import NoSolution
from burrx_sym.inference.nonparametric.turnbull import turnbull


class Empirical(NamedTuple):
    """The `times` at which an estimate rises, and its `cdf` from each on, given life at `start`."""

    start: float
    times: Floats
    cdf: Floats


def has_cutoff(data: LifeData) -> bool:
    return bool(data.cutoff[data.counts > 0].min() < np.inf)


def horizon(data: LifeData) -> float:
    """The age by which an estimate assumes failure: the last cutoff that √n of n units reach."""
    order = np.argsort(-data.cutoff)
    return float(
        data.cutoff[order[np.searchsorted(np.cumsum(data.counts[order]), np.sqrt(data.units))]]
    )


def has_intervals(data: LifeData) -> bool:
    return bool(np.any((data.lower < data.upper) & (data.upper < np.inf) & (data.counts > 0)))


def empirical_cdf(data: LifeData) -> Empirical:
    """The product-limit estimate, or Turnbull's where failures are known only by intervals.

    For truncated data it starts when √n of the n units have entered. A failure among the very
    first few would otherwise throw off all that follows.
    """
    cutoffs = data.cutoff[data.counts > 0]
    if cutoffs.min() < cutoffs.max():
        return _backwards(data)
    if has_intervals(data):
        times, chances = turnbull(data)
    else:
        times, chances = product_limit(data, data.lower == data.upper)
    start = 0.0
    if data.entry.any():
        order = np.argsort(data.entry)
        enough = np.searchsorted(np.cumsum(data.counts[order]), np.sqrt(data.units))
        start = float(data.entry[order[enough]])
    cdf = 1 - np.cumprod(1 - chances[times > start])
    return Empirical(start, times[times > start], cdf)


def _backwards(data: LifeData) -> Empirical:
    """Lynden-Bell's (1971) product limit in reversed time."""
    seen = data.counts > 0
    if np.any((data.lower < data.upper)[seen]) or data.entry[seen].any():
        raise NoSolution(
            "the data cannot be drawn: with unequal cutoffs, that needs exact times of failure "
            "and no ages of entry"
        )
    times, place = np.unique(data.lower[seen], return_inverse=True)
    failed, order = np.bincount(place, data.counts[seen]), np.argsort(data.cutoff)
    cutoffs, gone = data.cutoff[order], np.append(0, np.cumsum(data.counts[order]))
    end = horizon(data)
    at_risk = np.cumsum(failed) - gone[np.searchsorted(cutoffs, times)]
    earlier = np.cumprod((1 - failed / at_risk)[times <= end][::-1])[::-1]
    return Empirical(0.0, times[times <= end], np.append(earlier[1:], 1))


def product_limit(data: LifeData, ended: Mask) -> tuple[Floats, Floats]:
    """Kaplan and Meier's (1958) factors: when the `ended` rows end, and what share they are."""
    ended = ended & (data.counts > 0)
    times, place = np.unique(data.lower[ended], return_inverse=True)

    def before(moments: Floats) -> Floats:
        order = np.argsort(moments)
        return np.append(0, np.cumsum(data.counts[order]))[np.searchsorted(moments[order], times)]

    at_risk = before(data.entry) - before(data.lower)
    return times, np.bincount(place, data.counts[ended], len(times)) / at_risk


def plotting_positions(data: LifeData) -> Empirical:
    """Points for a probability plot: the middle of each step, or the value at each inspection."""
    start, times, cdf = empirical_cdf(data)
    if not has_intervals(data):
        cdf = (cdf + np.append(0, cdf)[:-1]) / 2
    return Empirical(start, times[cdf < 1], cdf[cdf < 1])


def binned_hazard(data: LifeData, sf: Callable[[float], float]) -> tuple[Floats, Floats]:
    """Edges of spans with about equally many failures, and the estimate's mean hazard in each.

    The reliability `sf` says what share outlives a cutoff, which the data cannot.
    """
    (start, times, cdf), end = empirical_cdf(data), horizon(data)
    cdf = cdf * (1 - sf(end) / sf(start) if end < np.inf else 1)
    times, cdf = times[cdf < 1], cdf[cdf < 1]
    if not len(times):
        return times, cdf
    spans = min(30, round(1.5 * data.failures ** (1 / 3)))
    failed = np.cumsum(np.bincount(np.searchsorted(times, data.upper), data.counts))[: len(times)]
    ends = np.unique(np.searchsorted(failed, failed[-1] * (np.arange(1, spans + 1) / spans)))
    edges = np.append(start, times[ends])
    return edges, np.diff(-np.log1p(-cdf[ends]), prepend=0) / np.diff(edges)
