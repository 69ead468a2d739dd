"""The two ways in which designs are matched: at a level of reliability, or by one number."""

from __future__ import annotations

import contextlib
import functools
import itertools
import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import sympy as sp

from burrx_sym.analysis.equivalence.equation import Match
from burrx_sym.analysis.equivalence.shared_grid import Grid
from burrx_sym.analysis.structure.units import is_system
from burrx_sym.calculus.algebra.exact import as_typed, substitute
from burrx_sym.calculus.numerics.arithmetic import (
    WIDE,
    Arithmetic,
    Index,
    Precise,
    in_floats,
)
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.scanning import Residuals
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.moments import moment_in
from burrx_sym.models.quantities.quantiles import _both, fractile_to, odds_gap
from burrx_sym.models.standby.perfect_switch import holds_convolution
from burrx_sym.models.state import At


@dataclass(frozen=True)
class SurvivalMatch(Match):
    level: sp.Expr

    @property
    def other_symbols(self) -> set[sp.Symbol]:
        return super().other_symbols | self.level.free_symbols

    def given(self, values: dict[sp.Symbol, sp.Expr]) -> Self:
        level = substitute(self.level, values)
        if not 0 < level < 1:
            raise InvalidInput("level must be strictly between 0 and 1")
        return replace(super().given(values), level=level)

    def equations(self) -> tuple[list[tuple[sp.Expr, sp.Expr]], dict[sp.Symbol, sp.Expr]]:
        forms = [(sf, self.level) for _, sf in self.reduced._formulas.forms]
        return forms, {t: self.target.fractile(self.level, exact=True)}

    @property
    def _cheap(self) -> bool:
        return _runs_as_one(self.reduced)

    @property
    def _noise(self) -> float:
        return 1 + float(np.abs(WIDE.log_abs(math.prod(_both(self.level))))[0]) / 4

    @classmethod
    def _rough(cls, matches: Sequence[Self]) -> Residuals:
        model, factor = matches[0].reduced, matches[0].factor
        goals = tuple((x.target, x.level) for x in matches)
        times, odds = _times_and_odds(goals)

        def gaps(factors: Floats, rows: Index, arithmetic: Arithmetic) -> Floats:
            state = _at(times, arithmetic).varying(model, {factor: arithmetic.of(factors)}, rows)
            ratio = arithmetic.divide(state.sf * arithmetic.of(odds[rows]), state.cdf)
            return arithmetic.to_float(arithmetic.call("log", ratio))

        def residuals(factors: Floats, rows: Index) -> Floats:
            try:
                return in_floats(functools.partial(gaps, factors, rows))
            except (PrecisionError, InvalidInput):
                if len(factors) == 1:
                    return np.full(1, np.nan)
                halves = (np.array_split(x, 2) for x in (factors, rows))
                return np.concatenate(list(map(residuals, *halves)))

        return residuals

    def _fine(self, factor: Mpf, arithmetic: Precise) -> Mpf:
        time = fractile_to(self.target, self.level, arithmetic.bits)
        values, rows = {self.factor: arithmetic.of(factor)}, np.zeros(1, dtype=int)
        state = _at((time,), arithmetic).varying(self.reduced, values, rows)
        return -odds_gap(state, self.level, arithmetic)[0]

    def _shortfall(self, residual: float) -> tuple[str, float]:
        time, (surviving, failed) = _fractile(self.target, self.level), _both(self.level)
        best = 1 / (1 + (failed / surviving).to_float()[0] * np.exp(-residual))
        return f"at t = {time:.6g} the target's reliability is {as_typed(self.level)}", float(best)


@functools.lru_cache(maxsize=64)
def _runs_as_one(model: Lifetime) -> bool:
    """Whether many values of its symbols take one call, as they do outside a convolution."""
    return not (holds_convolution(model) or any(x._costly for x in model._parts if x.free_symbols))


@functools.lru_cache(maxsize=256)
def _at(times: tuple[Any, ...], arithmetic: Arithmetic) -> At:
    return At(arithmetic.of(np.array(times)), arithmetic)


_fractile = functools.lru_cache(maxsize=4096)(Lifetime.fractile)


@functools.lru_cache(maxsize=4)
def _times_and_odds(goals: tuple[tuple[Lifetime, sp.Expr], ...]) -> tuple[tuple[float, ...], Wide]:
    """When each target falls to its level, and its odds of having failed by then."""
    runs = itertools.groupby(goals, lambda goal: goal[0])
    times = [target.fractile([level for _, level in run]) for target, run in runs]
    odds = [failed / surviving for surviving, failed in (_both(level) for _, level in goals)]
    return tuple(itertools.chain(*times)), WIDE.join(odds)


@dataclass(frozen=True)
class ScalarMatch(Match):
    """The designs are compared by one positive number each, of which more is better."""

    @abstractmethod
    def _measure(self, model: Lifetime, arithmetic: Arithmetic) -> Any:
        """That number, as an array of one element."""

    def _measures(self, factors: Floats, enough: float) -> Wide:
        """That number for `reduced` at each factor, in doubles; NaN where it cannot be had.

        Any number above `enough` may be given as that.
        """

        def measure(factor: float) -> Wide:
            with contextlib.suppress(PrecisionError):
                if (model := self._model_at(factor)) is not None:
                    return WIDE.of(in_floats(functools.partial(self._measure, model)))
            return WIDE.full(1, np.nan)

        return WIDE.join(list(map(measure, factors)))

    def _goal(self) -> Wide:
        return WIDE.of(in_floats(functools.partial(self._measure, self.target)))

    @classmethod
    def _rough(cls, matches: Sequence[Self]) -> Residuals:
        goals = WIDE.join([x._goal() for x in matches])
        enough = (goals * 4).to_float().max()

        def residuals(factors: Floats, rows: Index) -> Floats:
            distinct, places = np.unique(factors, return_inverse=True)
            return (matches[0]._measures(distinct, enough)[places] / goals[rows]).log_abs()

        return residuals

    def _fine(self, factor: Mpf, arithmetic: Precise) -> Mpf:
        if (model := self._model_at(factor)) is None:
            return arithmetic.context.nan
        ours, theirs = (self._measure(x, arithmetic) for x in (model, self.target))
        return arithmetic.call("log", ours / theirs)[0]


@dataclass(frozen=True)
class MeanMatch(ScalarMatch):
    def equations(self) -> tuple[list[tuple[sp.Expr, sp.Expr]], dict[sp.Symbol, sp.Expr]]:
        return [(self.reduced.mttf(exact=True), self.target.mttf(exact=True))], {}

    def _measure(self, model: Lifetime, arithmetic: Arithmetic) -> Any:
        return moment_in(model, sp.S.One, arithmetic)

    def _check_target(self) -> None:
        if mean_of(self.target) == math.inf:
            raise NoSolution(
                "the target's MTTF is infinite, so no factor matches it; compare at a level"
            )

    def _goal(self) -> Wide:
        mean = mean_of(self.target)
        return WIDE.of(mean) if 1e-300 < mean < 1e300 else super()._goal()

    def _measures(self, factors: Floats, enough: float) -> Wide:
        means = np.full(len(factors), np.nan)
        if self._grid is not None:
            with contextlib.suppress(PrecisionError, InvalidInput):
                means = self._grid.means(self.reduced, {self.factor: factors}, enough)
        measures, lost = Wide(means), np.isnan(means)
        if lost.any():
            measures[lost] = super()._measures(factors[lost], enough)
        return measures

    @functools.cached_property
    def _grid(self) -> Grid | None:
        """That of the design at a middling factor, unless the factor moves its kinks."""
        model, typical = self.reduced, self._model_at(self._interval.at(np.zeros(1))[0])
        if typical is None or not _runs_as_one(model) or any(x.free_symbols for x in model._kinks):
            return None
        return Grid.suiting(typical)

    def _shortfall(self, residual: float) -> tuple[str, float]:
        mttf = mean_of(self.target)
        return f"the target's MTTF is {mttf:.6g}", float(mttf * np.exp(residual))


@functools.lru_cache(maxsize=4096)
def mean_of(model: Lifetime) -> float:
    """The MTTF, for a system from the grid that its other designs share."""
    if is_system(model) and (grid := Grid.suiting(model)) is not None:
        with contextlib.suppress(PrecisionError):
            if (mean := grid.means(model, {})[0]) > 0:
                return float(mean)
    return model.mttf()
