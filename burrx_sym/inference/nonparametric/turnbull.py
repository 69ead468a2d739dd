"""Turnbull's (1976) nonparametric maximum-likelihood estimate, for lives known only by intervals.

The unknowns are the steps of the cumulative hazard, in which the log-likelihood is concave even
for truncated data. Steps of EM alternate with those of the iterative convex minorant algorithm;
EM alone would need many thousands.
"""

from __future__ import annotations

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Index
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import PrecisionError


def turnbull(data: LifeData) -> tuple[Floats, Floats]:
    """Times, and the chance that a unit which reaches each fails at it.

    Where the data leave a failure anywhere in an interval, it is put at the upper end.
    """
    seen = data.counts > 0
    upper, entry, counts = data.upper[seen], data.entry[seen], data.counts[seen]
    lower, failed = np.maximum(data.lower[seen], entry), upper < np.inf
    lower = np.where(lower == upper, np.nextafter(lower, 0), lower)
    times = np.unique(np.append(upper[failed], entry))
    # Only the first such time after some unit was last seen working can hold any mass.
    firsts = np.searchsorted(times, np.sort(lower), "right")
    times = times[np.unique(firsts[firsts < len(times)])]
    watched, first, last = (np.searchsorted(times, x, "right") for x in (entry, lower, upper))
    outlived = _covering(watched, first, counts, len(times))
    first, last, counts = first[failed], last[failed], counts[failed]
    certain = (outlived == 0) & (_covering(first, last, counts, len(times)) > 0)
    before = np.append(0, np.cumsum(certain))
    unsure = before[first] == before[last]
    steps = _Steps(first[unsure], last[unsure], counts[unsure], outlived).best()
    chances = np.where(certain, 1, -np.expm1(-steps))
    return times[chances > 1e-12], chances[chances > 1e-12]


def _covering(first: Index, last: Index, weights: Floats, count: int) -> Floats:
    """For each of `count` places j, the weight of the rows with first ≤ j < last."""
    changes = np.bincount(first, weights, count + 1) - np.bincount(last, weights, count + 1)
    return np.cumsum(changes, dtype=float)[:-1]


class _Steps:
    """Maximises Σ counts·ln(1 - exp(-Σ steps[first:last])) - Σ outlived·steps."""

    def __init__(self, first: Index, last: Index, counts: Floats, outlived: Floats) -> None:
        self.size, self.outlived = len(outlived), outlived
        ranges, place = np.unique(first * (self.size + 1) + last, return_inverse=True)
        self.first, self.last = np.divmod(ranges, self.size + 1)
        self.counts: Floats = np.bincount(place, counts).astype(float)
        self.at_risk = np.maximum(outlived + self._over_rows(self.counts), 1)

    def _over_rows(self, weights: Floats) -> Floats:
        return _covering(self.first, self.last, weights, self.size)

    def _odds(self, steps: Floats) -> tuple[Floats, float]:
        """Each row's odds of outliving its interval; and the log-likelihood."""
        total = np.append(0, np.cumsum(steps))
        odds = 1 / np.expm1(total[self.last] - total[self.first])
        return odds, -float(np.sum(self.counts * np.log1p(odds)) + np.sum(self.outlived * steps))

    @np.errstate(all="ignore")
    def best(self) -> Floats:
        if not len(self.counts):
            return np.zeros(self.size)
        steps = self._over_rows(self.counts / (self.last - self.first)).clip(0) / self.at_risk
        odds, height = self._odds(steps)
        for _ in range(20_000):
            before = height
            steps = steps * self._over_rows(self.counts * (1 + odds)).clip(0) / self.at_risk
            odds, height = self._odds(steps)
            way = self._towards_minorant(steps, odds)
            for share in 0.5 ** np.arange(8):
                trial = self._odds(steps + share * way)
                if trial[1] > height:
                    steps, (odds, height) = steps + share * way, trial
                    break
            if height - before <= 1e-15 * self.counts.sum() ** 1.75:
                return steps
        raise PrecisionError("the nonparametric estimate does not settle")

    def _towards_minorant(self, steps: Floats, odds: Floats) -> Floats:
        """Newton's step with a diagonal Hessian, for a cumulative hazard that may not fall."""
        from scipy.optimize import isotonic_regression

        slopes = -np.diff(self._over_rows(self.counts * odds) - self.outlived, append=0)
        bends = self.counts * odds * (1 + odds)
        below, above = (np.bincount(x, bends, self.size + 1)[1:] for x in (self.first, self.last))
        weights = 1e-9 + below + above
        target = isotonic_regression(np.cumsum(steps) + slopes / weights, weights=weights).x
        return np.asarray(np.diff(target.clip(0), prepend=0) - steps)
