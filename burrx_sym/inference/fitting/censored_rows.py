"""Life data sorted into the kinds of term that a likelihood has."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Index, Selection
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData

#: Below this relative width, a difference of two CDFs loses too many digits.
_NARROW = 1e-4
INTERVALS = ("between", "narrow")


class Rows(NamedTuple):
    """Rows that each add `weights` times ln of a `quantity`.

    That is "pdf", "sf" or "cdf" at `times`, or for one of `INTERVALS` the chance of failing between
    `times` and `ends`.
    """

    quantity: str
    times: Floats
    ends: Floats
    stress: Floats
    weights: Floats

    def take(self, index: Selection) -> Rows:
        return Rows(self.quantity, *(part[index] for part in self[1:]))


def grouped(data: LifeData, by_stress: bool) -> Iterator[Rows]:
    """Each row's chance, over the chance of a life between its `entry` and its `cutoff`."""
    stress = data.stress if by_stress and data.stress is not None else np.zeros(len(data.lower))
    yield from _kinds(np.maximum(data.lower, data.entry), data.upper, stress, data.counts)
    if data.entry.any() or data.cutoff.min() < np.inf:
        for rows in _kinds(data.entry, data.cutoff, stress, data.counts):
            yield rows._replace(weights=-rows.weights)


def _kinds(lower: Floats, upper: Floats, stress: Floats, counts: Floats) -> Iterator[Rows]:
    closed = (lower < upper) & (upper < np.inf)
    narrow = upper < lower * (1 + _NARROW)
    for quantity, chosen, times in (
        ("pdf", lower == upper, lower),
        ("sf", (upper == np.inf) & (lower > 0), lower),
        ("cdf", closed & (lower == 0), upper),
        ("between", closed & (lower > 0) & ~narrow, lower),
        ("narrow", closed & narrow, lower),
    ):
        if len(index := np.flatnonzero(chosen & (counts > 0))):
            ends = upper if quantity in INTERVALS else times
            yield _merged(Rows(quantity, times, ends, stress, counts).take(index))


def _merged(rows: Rows) -> Rows:
    """In order, with equal rows as one, so that how the data are listed does not matter."""
    if rows.quantity in INTERVALS or rows.stress.any():
        rows = rows.take(np.lexsort(rows[1:4]))
    elif rows.weights.min() == rows.weights.max():
        times = np.sort(rows.times)
        rows = rows._replace(times=times, ends=times)
    else:
        rows = rows.take(np.argsort(rows.times))
    changes = functools.reduce(np.logical_or, (key[1:] != key[:-1] for key in rows[1:4]))
    if changes.all():
        return rows
    starts = np.flatnonzero(np.append(True, changes))
    return rows.take(starts)._replace(weights=np.add.reduceat(rows.weights, starts))


def thinned(rows: Rows, most: int) -> Rows:
    """About `most` rows that give nearly the same sum, each standing for a run of neighbours."""
    count = len(rows.times)
    if count <= most:
        return rows
    starts, levels = _runs(count, most // 2), np.flatnonzero(rows.stress[1:] != rows.stress[:-1])
    if len(levels) < most:
        starts = np.union1d(starts, levels + 1)
        if rows.quantity not in INTERVALS:
            return _two_for_each(rows, starts)
    middles = (starts + np.append(starts[1:], count)) // 2
    return rows.take(middles)._replace(weights=np.add.reduceat(rows.weights, starts))


@functools.lru_cache(maxsize=64)
def _runs(count: int, runs: int) -> Index:
    """Where each run starts. They shorten towards both tails, down to single rows."""
    places = count / (1 + count ** np.linspace(1, -1, runs))
    return np.unique(np.append(places, [0, 1, count - 1]).astype(np.intp))


def _two_for_each(rows: Rows, starts: Index) -> Rows:
    """Gauss's rule for each run: two times that keep the first three moments of ln t."""
    logs, lengths = np.log(rows.times), np.diff(starts, append=len(rows.times))
    totals = np.add.reduceat(rows.weights, starts)

    def mean(values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(rows.weights * values, starts) / totals)

    centres = mean(logs)
    gaps = logs - np.repeat(centres, lengths)
    variances = mean(gaps * gaps) + 1e-300
    lean = mean(gaps * gaps * gaps) / (2 * variances)
    reach = np.sqrt(variances + lean**2)
    times = np.exp(centres + lean + [-reach, reach])
    times = np.clip(times, rows.times[starts], rows.times[starts + lengths - 1]).ravel()
    shares = np.clip(0.5 + np.array([lean, -lean]) / (2 * reach), 0, 1)
    weights = (totals * shares).ravel()
    return Rows(rows.quantity, times, times, np.tile(rows.stress[starts], 2), weights)
