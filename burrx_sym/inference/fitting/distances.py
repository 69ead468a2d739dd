"""How far a fitted distribution lies from the product-limit estimate Fₙ of the data."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData
from burrx_sym.inference.nonparametric.empirical import empirical_cdf, has_cutoff, has_intervals

LogSf = Callable[[Floats], Floats]


class Distances(NamedTuple):
    """NaN where the data give none. The last three need a complete sample."""

    ks: float = math.nan
    cramer_von_mises: float = math.nan
    anderson_darling: float = math.nan
    ks_pvalue: float = math.nan
    w_star: float = math.nan
    a_star: float = math.nan


def plain_distances(data: LifeData, logsf: LogSf) -> Distances:
    """sup|Fₙ - F|, n∫(Fₙ - F)² dF and n∫(Fₙ - F)²/(F·R) dF, up to the last time seen.

    Where Fₙ is c, the last integrand is c²/F + (1 - c)²/R - 1. If Fₙ reaches 1, the range is all
    time, and these are the usual D, W² and A².
    """
    start, times, steps = empirical_cdf(data)
    logs = logsf(np.append(times, data.lower[data.counts > 0].max()))
    logs -= logsf(np.array([start])) if start > 0 else 0
    cdf, whole = -np.expm1(logs), 1 in steps
    levels = np.append(0, steps)
    first, last = np.append(0, cdf[:-1]) - levels, np.append(cdf[:-1], whole or cdf[-1]) - levels
    inner = steps**2 * np.diff(np.log(cdf)) - (1 - steps) ** 2 * np.diff(logs)
    end = 1 + np.log(cdf[-1]) if whole else cdf[-1]
    return Distances(
        float(np.abs([first, last]).max()),
        float(data.units * np.sum(last**3 - first**3) / 3),
        float(data.units * (inner.sum() - logs[0] - end)),
    )


@np.errstate(all="ignore")
def distances(data: LifeData, logsf: LogSf) -> Distances:
    """With Chen and Balakrishnan's (1995) W* and A*: the normal scores, tested for normality."""
    from scipy import stats

    if has_intervals(data) or has_cutoff(data):
        return Distances()
    plain, n = plain_distances(data, logsf), data.units
    if data.censored or data.entry.any() or n < 2:
        return plain

    def scores(times: Floats) -> Floats:
        return -special.ndtri_exp(logsf(times))

    own, counts = scores(data.lower[data.counts > 0]), data.counts[data.counts > 0]
    mean = counts @ own / n
    deviation = np.sqrt(counts @ (own - mean) ** 2 / (n - 1))
    normal = plain_distances(data, lambda x: special.log_ndtr((mean - scores(x)) / deviation))
    return plain._replace(
        ks_pvalue=float(stats.kstwo.sf(plain.ks, n)),
        w_star=normal.cramer_von_mises * (1 + 0.5 / n),
        a_star=normal.anderson_darling * (1 + 0.75 / n + 2.25 / n**2),
    )
