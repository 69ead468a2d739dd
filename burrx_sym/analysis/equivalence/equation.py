"""The equation that an equivalence factor solves, and its numerical solution."""

from __future__ import annotations

import contextlib
import functools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import THOROUGH, bounded
from burrx_sym.calculus.algebra.exact import as_typed, bits_for, exact, substitute
from burrx_sym.calculus.numerics.arithmetic import (
    Arithmetic,
    Precise,
    in_floats,
    precise,
    published,
)
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.roots import Interval, Scan, polish, scan
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.checking.proof import is_zero
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError, SeveralSolutions
from burrx_sym.models.arguments import Result
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.moments import moment_in
from burrx_sym.models.quantities.quantiles import fractile_to, odds_gap
from burrx_sym.models.standby.perfect_switch import holds_convolution
from burrx_sym.models.state import At


@dataclass(frozen=True)
class Match(ABC):
    """Find `factor`, in the range `within`, such that `reduced` does as well as `target`."""

    reduced: Lifetime
    target: Lifetime
    factor: sp.Symbol
    within: tuple[sp.Expr, sp.Expr]
    _at_worst = "no less than"

    @property
    def other_symbols(self) -> set[sp.Symbol]:
        return set(self.reduced.free_symbols | self.target.free_symbols) - {self.factor}

    def given(self, values: dict[sp.Symbol, sp.Expr]) -> Self:
        reduced, target = (x._substituted(values) for x in (self.reduced, self.target))
        return replace(self, reduced=reduced, target=target)

    def is_proved_by(self, value: sp.Expr) -> bool:
        """Whether the designs are provably alike in what is compared when the factor is `value`."""
        try:
            ours, theirs = map(self._compared, (self.reduced, self.target))
        except NoSolution:
            return False
        return bool(is_zero(substitute(ours, {self.factor: value}) - theirs))

    def _compared(self, model: Lifetime) -> sp.Expr:
        return model._formulas.sf

    @abstractmethod
    def equations(self) -> tuple[list[tuple[sp.Expr, sp.Expr]], dict[sp.Symbol, sp.Expr]]:
        """Forms of the equation as (left, right), and what to put into their solution."""

    @abstractmethod
    def _rough(self, factors: Floats) -> Floats:
        """The residual in doubles: a log ratio, positive where `reduced` does better."""

    @abstractmethod
    def _fine(self, factor: Mpf, arithmetic: Precise) -> Mpf:
        """The same in mpmath."""

    @abstractmethod
    def _shortfall(self, residual: float) -> tuple[str, float]:
        """What the target achieves, in words, and what `reduced` does at this residual."""

    @property
    def _cheap(self) -> bool:
        return False

    @property
    def _noise(self) -> float:
        """The error of the residual in doubles, as a multiple of the least that it can be."""
        return 1

    @np.errstate(all="ignore")
    def solve(self, digits: int | None) -> Result:
        interval = self._interval()
        found = scan(self._rough, self._fine, interval.grid(self._cheap))
        if math.isnan(found.nearest) and abs(found.residual) < 1e-11:
            raise NoSolution(f"{self.factor} has no effect: the designs match at every value of it")
        ends = [x for x in {interval.lower, interval.upper, sp.S.Zero} if self._holds_at(x, found)]
        bits = bits_for(digits or 15)
        roots = [published(precise(bits).constant(x)[0], bits) for x in ends]
        for root, slope in found.roots:
            if any(abs(root - x) < 1e-9 for x in ends) or self._model_at(root) is None:
                continue
            if digits is None and abs(slope) > 0.004 * self._noise:
                roots.append(root)
            else:
                roots.append(published(polish(self._fine, root, bits, slope, guard=20), bits))
        roots = sorted(map(float, roots) if digits is None else roots)
        if len(roots) > 1:
            values = ", ".join(f"{float(root):.10g}" for root in roots)
            raise SeveralSolutions(
                f"{len(roots)} values of {self.factor} match the target: {values}; choose one by "
                "giving a narrower within=",
                roots,
            )
        if not roots and found.unfinished:
            raise PrecisionError(
                f"the designs are still drawing closer at {self.factor} = {found.nearest:.3g}, "
                "where the search ends; give a within= that lies beyond it"
            )
        if not roots:
            raise self._failure(found, interval)
        return roots[0]

    def _interval(self) -> Interval:
        """`within`, less the values that would make a parameter or a probability negative."""
        lower, upper = self.within
        for constraint in self.reduced._constraints():
            slope = constraint.diff(self.factor)
            if slope.is_number and slope != 0:
                edge = -constraint.subs(self.factor, 0) / slope
                lower, upper = (max(lower, edge), upper) if slope > 0 else (lower, min(upper, edge))
        if not lower < upper:
            raise InvalidInput(f"within holds no value that {self.factor} can take in this model")
        return Interval(lower, upper)

    def _model_at(self, factor: Mpf) -> Lifetime | None:
        try:
            return self.reduced._substituted({self.factor: exact(factor, "factor")})
        except (InvalidInput, PrecisionError):
            return None

    def _holds_at(self, x: sp.Expr, found: Scan) -> bool:
        """Whether `x` is a root. No change of sign shows one at an end, or polishes one at 0."""
        near = [
            *(root for root, _ in found.roots),
            *[found.nearest] * bool(abs(found.residual) < 1e-9),
        ]
        if not (x.is_finite and x.is_Rational and any(abs(value - x) < 1e-9 for value in near)):
            return False
        arithmetic = precise(128)
        if self._model_at(x) is None:
            return False
        return bool(abs(self._fine(arithmetic.constant(x)[0], arithmetic)) < 2.0**-110)

    def _failure(self, found: Scan, interval: Interval) -> NoSolution:
        lower, upper = (as_typed(x).replace("oo", "∞") for x in (interval.lower, interval.upper))
        opening = f"no {self.factor} in ({lower}, {upper}) matches the target"
        if found.roots:
            return NoSolution(
                f"{opening}: it would take {found.roots[0][0]:.10g}, which the model refuses"
            )
        goal, best = self._shortfall(found.residual)
        side = "at best" if found.residual < 0 else self._at_worst
        where = f"at {self.factor} = {found.nearest:.6g}"
        if math.isnan(found.nearest):
            where = f"whatever {self.factor} is"
        elif found.at_end:
            where = f"as {self.factor} tends to {lower if found.at_end < 0 else upper}"
        return NoSolution(
            f"{opening}: {goal}, and the reduced design reaches {side} {best:.6g}, {where}; let "
            "the factor act on other units, or change within=",
            best,
        )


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
        """The whole grid is evaluated in one call, unless the factor is inside a convolution."""
        if holds_convolution(self.reduced):
            return False
        return not any(part._costly for part in self.reduced._parts if part.free_symbols)

    @property
    def _noise(self) -> float:
        return 1 + abs(float(sp.log(self.level * (1 - self.level)))) / 4

    def _gap(self, time: Mpf, factors: Any, arithmetic: Arithmetic) -> Any:
        state = _at(time, arithmetic).varying(self.reduced, {self.factor: arithmetic.of(factors)})
        return -odds_gap(state, self.level, arithmetic)

    def _rough(self, factors: Floats) -> Floats:
        time = _fractile(self.target, self.level)
        try:
            return in_floats(
                lambda arithmetic: arithmetic.to_float(self._gap(time, factors, arithmetic))
            )
        except (PrecisionError, InvalidInput):
            if len(factors) == 1:
                return np.full(1, np.nan)
            return np.concatenate([self._rough(part) for part in np.array_split(factors, 2)])

    def _fine(self, factor: Mpf, arithmetic: Precise) -> Mpf:
        time = fractile_to(self.target, self.level, arithmetic.bits)
        return self._gap(time, factor, arithmetic)[0]

    def _shortfall(self, residual: float) -> tuple[str, float]:
        time, odds = _fractile(self.target, self.level), (1 - self.level) / self.level
        best = 1 / (1 + float(odds) * np.exp(-residual))
        return f"at t = {time:.6g} the target's reliability is {as_typed(self.level)}", float(best)


@functools.lru_cache(maxsize=16)
def _at(time: Mpf, arithmetic: Arithmetic) -> At:
    return At(arithmetic.of(time), arithmetic)


_fractile = functools.lru_cache(maxsize=1024)(Lifetime.fractile)


@dataclass(frozen=True)
class ScalarMatch(Match):
    """The designs are compared by one positive number each, of which more is better."""

    @abstractmethod
    def _measure(self, model: Lifetime, arithmetic: Arithmetic) -> Any:
        """That number, as an array of one element."""

    @abstractmethod
    def _check_target(self) -> None:
        """Raise NoSolution if the target's is 0 or infinite."""

    def _gap(self, factor: Mpf, arithmetic: Arithmetic) -> Any:
        model = self._model_at(factor)
        if model is None:
            return arithmetic.full(1, np.nan)
        ours, theirs = (self._measure(x, arithmetic) for x in (model, self.target))
        return arithmetic.call("log", ours / theirs)

    def _rough(self, factors: Floats) -> Floats:
        self._check_target()
        gaps, middle = np.full(len(factors), np.nan), len(factors) // 2
        budget = THOROUGH * (20 if holds_convolution(self.reduced) else 1)

        def gap(factor: float) -> float:
            with contextlib.suppress(PrecisionError):
                return float(in_floats(lambda a: a.to_float(self._gap(factor, a)))[0])
            return np.nan

        # A shape of 1e15 can take minutes. The search on each side ends where that begins.
        for side in (range(middle, len(factors)), range(middle - 1, -1, -1)):
            for steps, index in enumerate(side):
                work = functools.partial(gap, factors[index])
                if (found := work() if steps < 10 else bounded(work, budget)) is None:
                    break
                gaps[index] = found
        return gaps

    def _fine(self, factor: Mpf, arithmetic: Precise) -> Mpf:
        return self._gap(factor, arithmetic)[0]


@dataclass(frozen=True)
class MeanMatch(ScalarMatch):
    def equations(self) -> tuple[list[tuple[sp.Expr, sp.Expr]], dict[sp.Symbol, sp.Expr]]:
        return [(self.reduced.mttf(exact=True), self.target.mttf(exact=True))], {}

    def _measure(self, model: Lifetime, arithmetic: Arithmetic) -> Any:
        return moment_in(model, sp.S.One, arithmetic)

    def _check_target(self) -> None:
        if self.target.mttf() == math.inf:
            raise NoSolution(
                "the target's MTTF is infinite, so no factor matches it; compare at a level"
            )

    def _shortfall(self, residual: float) -> tuple[str, float]:
        mttf = self.target.mttf()
        return f"the target's MTTF is {mttf:.6g}", float(mttf * np.exp(residual))
