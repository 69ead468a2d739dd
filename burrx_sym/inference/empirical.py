"""The distribution that the data show without any model."""

from __future__ import annotations

import numpy as np

from burrx_sym.calculus.wide import Floats
from burrx_sym.inference.data import LifeData


def has_intervals(data: LifeData) -> bool:
    return bool(np.any((data.lower < data.upper) & (data.upper < np.inf) & (data.counts > 0)))


def empirical_cdf(data: LifeData) -> tuple[Floats, Floats]:
    """The times at which the nonparametric estimate of the CDF rises, and its value from each on.

    For truncated data it is conditional on surviving to the earliest entry.
    """
    if has_intervals(data):
        return _turnbull(data)
    return product_limit(data.lower, data.lower == data.upper, data.counts, data.entry)


def plotting_positions(data: LifeData) -> tuple[Floats, Floats]:
    """Points for a probability plot: the middle of each step, or the value at each inspection."""
    times, cdf = empirical_cdf(data)
    if not has_intervals(data):
        return times, (cdf + np.append(0, cdf)[:-1]) / 2
    inside = cdf < 1 - 1e-9
    return times[inside], cdf[inside]


def binned_hazard(data: LifeData) -> tuple[Floats, Floats]:
    """Edges of spans with about equally many failures, and the estimate's mean hazard in each."""
    times, cdf = empirical_cdf(data)
    times, cdf = times[cdf < 1 - 1e-9], cdf[cdf < 1 - 1e-9]
    if not len(times):
        return times, cdf
    spans = min(30, round(1.5 * data.failures ** (1 / 3)))
    failed = np.cumsum(np.bincount(np.searchsorted(times, data.upper), data.counts))[: len(times)]
    ends = np.unique(np.searchsorted(failed, failed[-1] * (np.arange(1, spans + 1) / spans)))
    edges = np.append(data.entry.min(), times[ends])
    return edges, np.diff(-np.log1p(-cdf[ends]), prepend=0) / np.diff(edges)


def product_limit(
    times: Floats, ended: np.ndarray, counts: Floats, entry: Floats
) -> tuple[Floats, Floats]:
    """Kaplan and Meier's (1958) estimate."""
    ended = ended & (counts > 0)
    steps, place = np.unique(times[ended], return_inverse=True)

    def before(moments: Floats) -> np.ndarray:
        places = np.searchsorted(steps, moments, side="right")
        return np.cumsum(np.bincount(places, counts, len(steps) + 1))[:-1]

    at_risk = before(entry) - before(times)
    return steps, 1 - np.cumprod(1 - np.bincount(place, counts[ended], len(steps)) / at_risk)


def _turnbull(data: LifeData) -> tuple[Floats, Floats]:
    """Turnbull's (1976) self-consistent estimate. Mass in an interval is put at its upper end."""
    ends = np.unique(np.append(data.upper, np.inf))
    lower = np.maximum(data.lower, data.entry)
    first = np.where(
        lower == data.upper, np.searchsorted(ends, lower), np.searchsorted(ends, lower, "right")
    )
    last, watched = (
        np.searchsorted(ends, data.upper) + 1,
        np.searchsorted(ends, data.entry, "right"),
    )
    mass = np.full(len(ends), 1 / len(ends))

    def spread(start: np.ndarray, weights: Floats) -> np.ndarray:
        return np.cumsum(np.bincount(start, weights, len(ends) + 1))[:-1]

    for _ in range(max(50, min(5000, 10**8 // len(lower)))):
        total = np.append(0, np.cumsum(mass))
        share = data.counts / np.maximum(total[last] - total[first], 1e-300)
        unseen = data.counts / np.maximum(total[-1] - total[watched], 1e-300)
        expected = mass * (
            spread(first, share) - spread(last, share) + unseen.sum() - spread(watched, unseen)
        )
        mass, previous = np.maximum(expected, 0) / expected.sum(), mass
        if np.abs(mass - previous).sum() < 1e-10:
            break
    rises = (mass > 1e-7 / len(ends)) & (ends < np.inf)
    return ends[rises], np.minimum(np.cumsum(mass), 1)[rises]
