"""The MTTFs of many designs from one grid of times, on which each kind of unit is evaluated once.

The rule is the trapezoidal one in u, with x = e^(2 sinh u). After the last kink the time is a
multiple of x, and between kinks of x/(1 + x). The range grows until the tail is negligible, and
the step is halved until two sums agree. A reliability only falls, so it hides no spike.
"""

from __future__ import annotations

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from burrx_sym.analysis.structure.units import is_system
from burrx_sym.calculus.evaluation.points import Point, count_of, select
from burrx_sym.calculus.numerics.arithmetic import FLOAT, WIDE
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.models.distribution import Distribution
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.moments import kinks_of
from burrx_sym.models.state import At, State

#: The first rule has this many steps to a unit of u. It starts where x is e^-42.
_STEPS, _START = 16, 60
#: How far beyond the longest-lived unit the range may end, as logarithms of a time.
_REACHES = (4, 8, 16, 32, 64, 128, 256)
_HALVINGS, _TOLERANCE, _NEGLIGIBLE = 4, 2e-13, 1e-17
_UNDERFLOW = -750


class Grid(NamedTuple):
    """`scale` and `longest` are logarithms: of a typical life, and of the longest typical one."""

    kinks: tuple[float, ...]
    scale: int
    longest: int

    @classmethod
    @np.errstate(all="ignore")
    def suiting(cls, model: Lifetime) -> Grid | None:
        """The same for all designs with the same units; None if doubles cannot hold its times."""
        kinks = sorted(float(x.to_float()[0]) for x in kinks_of(model, WIDE))
        marks = [mark for mark, _ in model._landmarks]
        if not (marks and max(map(abs, marks)) < 300 and len(kinks) < 20):
            return None
        return cls(tuple(kinks), round(float(np.median(marks))), math.ceil(max(marks)))

    @np.errstate(all="ignore")
    def means(self, model: Lifetime, values: Point, enough: float = np.inf) -> Floats:
        """The MTTF at each of the `values` of its symbols; NaN where the grid cannot show it.

        A tail is not followed once the MTTF is seen to exceed `enough`, which is then given.
        """
        means = np.full(count_of(values), np.nan)
        waiting = np.arange(len(means))
        for reach in _REACHES:
            last = math.ceil(_STEPS * math.asinh((self.longest - self.scale + reach) / 2))
            terms = _block(self, last, 0).terms(model, select(values, waiting))
            sums, rows = terms.sum(axis=1), waiting
            ended = terms[:, -1] < _NEGLIGIBLE * sums
            ample = ~ended & (sums > 4 * enough)
            means[rows[ample]] = enough
            waiting, rows, sums = rows[~(ended | ample)], rows[ended], sums[ended]
            for level in range(1, _HALVINGS + 1):
                if len(rows):
                    terms = _block(self, last, level).terms(model, select(values, rows))
                    finer = sums / 2 + terms.sum(axis=1)
                    agreed = np.abs(finer - sums) < _TOLERANCE * finer
                    means[rows[agreed]] = finer[agreed]
                    rows, sums = rows[~agreed], finer[~agreed]
            if not len(waiting):
                break
        return means


class _Block:
    """The nodes that are new at one `level` of a rule that ends at step `last`."""

    def __init__(self, grid: Grid, last: int, level: int) -> None:
        def nodes(end: int) -> tuple[Floats, Floats]:
            steps = np.arange(-_START << level, (end << level) + 1)
            u = (steps[steps % 2 == 1] if level else steps) / (_STEPS << level)
            x = np.exp(2 * np.sinh(u))
            return x, x * 2 * np.cosh(u) / (_STEPS << level)

        ends, (x, weight) = (0, *grid.kinks), nodes(_START)
        parts = [
            (a + (b - a) * x / (1 + x), (b - a) * weight / (1 + x) ** 2)
            for a, b in itertools.pairwise(ends)
        ]
        x, weight = (math.exp(grid.scale) * part for part in nodes(last))
        times, self._weights = map(np.concatenate, zip(*parts, (ends[-1] + x, weight), strict=True))
        self._at = At(WIDE.of(times), WIDE)

    def terms(self, model: Lifetime, values: Point) -> Floats:
        """Weight times reliability, with a row for each of `values`.

        Units are evaluated with an unlimited exponent, since a small power can bring any of their
        tail into view. A system only adds and multiplies, so there an underflow does no harm.
        """
        width = len(self._weights)
        rows = np.tile(np.arange(width), count_of(values))
        point = {symbol: WIDE.of(x.repeat(width)) for symbol, x in values.items()}
        whole = At(self._at.times.to_float()[rows], FLOAT)
        for unit in _units_of(model):
            if isinstance(unit, Distribution) and unit.free_symbols and not unit._kinks:
                times, allowed = self._at.times[rows], np.full(len(rows), _UNDERFLOW)
                sf = unit._compiled("sf").within({t: times, **point}, WIDE, allowed).to_float()
                whole._known[unit] = State(1 - sf, sf)  # Only the reliability needs its digits.
            elif unit.free_symbols:
                whole._known[unit] = _in_doubles(self._at.varying(unit, point, rows))
            else:
                whole._known[unit] = _in_doubles(self._at.state(unit)).take(rows)
        return whole.state(model).sf.reshape(-1, width) * self._weights


_block = functools.lru_cache(maxsize=64)(_Block)


def _in_doubles(state: State) -> State:
    return State(*map(WIDE.to_float, state.parts))


def _units_of(model: Lifetime) -> set[Lifetime]:
    if not is_system(model) or model._costly:
        return {model}
    return set().union(*map(_units_of, model._distinct))
