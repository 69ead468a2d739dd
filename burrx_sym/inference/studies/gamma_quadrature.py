"""Expectations over two independent gamma variables, by a product rule refined until it settles."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


class GammaVariable(NamedTuple):
    """`jumps` are the values at which what is averaged is not smooth."""

    shape: float
    rate: float
    jumps: Sequence[float] = ()

    def rule(self, panels: int) -> tuple[Floats, Floats]:
        """Gauss-Legendre nodes in the logarithm, and weights that sum to 1."""
        from scipy import special

        ends = special.gammaincinv(self.shape, 1e-20), special.gammainccinv(self.shape, 1e-20)
        low, high = (math.log(max(end, 1e-300) / self.shape) for end in ends)
        count = panels * math.ceil((high - low) / 8)
        jumps = np.log(np.array(self.jumps) * self.rate / self.shape)
        edges = np.union1d(np.linspace(low, high, count + 1), jumps[(jumps > low) & (jumps < high)])
        radius = np.diff(edges)[:, None] / 2
        logs = (edges[:-1, None] + radius * (_NODES + 1)).ravel()
        density = (radius * _WEIGHTS).ravel() * np.exp(self.shape * (logs - np.expm1(logs)))
        return self.shape / self.rate * np.exp(logs), density / density.sum()


def settled(
    summary: Callable[[Floats, Floats, Floats], Floats], first: GammaVariable, second: GammaVariable
) -> Floats:
    """`summary(x, y, weights)` on finer and finer rules, once two agree to 11 digits.

    `weights[i, j]` goes with `x[i]` and `y[j]`.
    """
    previous = None
    for panels in (6, 8, 12, 24):
        (x, across), (y, down) = first.rule(panels), second.rule(panels)
        values = summary(x, y, np.outer(across, down))
        if previous is not None and np.allclose(values, previous, rtol=1e-11, atol=1e-28):
            return values
        previous = values
    raise PrecisionError("an expectation does not settle; the estimator may be unbounded or jump")
