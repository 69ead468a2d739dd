"""The equation that an equivalence factor solves, and its numerical solution."""

from __future__ import annotations

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import sympy as sp

from burrx_sym.analysis.equivalence.monotonicity import trend
from burrx_sym.calculus.algebra.bounded import THOROUGH, bounded
from burrx_sym.calculus.algebra.exact import as_typed, bits_for, exact, substitute
from burrx_sym.calculus.numerics.arithmetic import (
    Index,
    Precise,
    precise,
    published,
)
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.roots import polish
from burrx_sym.calculus.numerics.scanning import NOISE, Interval, Residuals, Scan, scans
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.checking.proof import is_zero
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError, SeveralSolutions
from burrx_sym.models.arguments import Result
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.standby.perfect_switch import holds_convolution
from burrx_sym.models.transforms import _Transform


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

    @classmethod
    @abstractmethod
    def _rough(cls, matches: Sequence[Self]) -> Residuals:
        """The residuals in doubles: log ratios, positive where `reduced` does better."""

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

    def _check_target(self) -> None:  # noqa: B027
        """Raise NoSolution if there is nothing to match."""

    @property
    def _trend(self) -> int | None:
        """The sign of the residual's slope, if the structure proves it."""
        return trend(self.reduced, self.factor) if self._interval.lower >= 0 else None

    def solve(self, digits: int | None) -> Result:
        return raised(*solved([self], digits))

    def _answer(self, found: Scan, digits: int | None) -> Result:
        if math.isnan(found.nearest) and abs(found.residual) < NOISE:
            raise NoSolution(
                f"{self.factor.name} has no effect: the designs match at every value of it"
            )
        ends, bits = self._roots_at_ends(found), bits_for(digits or 15)
        roots = [published(precise(bits).constant(x)[0], bits) for x in ends]
        for root, slope in found.roots:
            if any(abs(root - x) < 1e-9 for x in ends) or self._refuses(root):
                continue
            if digits is None and (value := self._as_double(root, slope)) is not None:
                roots.append(value)
            else:
                roots.append(published(polish(self._fine, root, bits, slope, guard=20), bits))
        roots = sorted(map(float, roots) if digits is None else roots)
        if len(roots) > 1:
            values = ", ".join(f"{float(root):.10g}" for root in roots)
            raise SeveralSolutions(
                f"{len(roots)} values of {self.factor.name} match the target: {values}; choose one "
                "by giving a narrower within=",
                roots,
            )
        if not roots and found.unfinished:
            raise PrecisionError(
                f"the designs are still drawing closer at {self.factor.name} = "
                f"{found.nearest:.3g}, where the search ends; give a within= that lies beyond it"
            )
        if not roots:
            raise self._failure(found)
        return roots[0]

    def _as_double(self, root: float, slope: float) -> float | None:
        """Where a flat residual costs the root a few of its 12 digits, one step gives them back."""
        if abs(slope) > 0.004 * self._noise:
            return root
        if abs(slope) > 1e-5 * self._noise:
            arithmetic = precise(64)
            step = float(self._fine(arithmetic.of(root)[0], arithmetic)) / slope
            if abs(step) < 1e-9:
                return root * (1 - step)
        return None

    @property
    def _interval(self) -> Interval:
        return _interval(self.reduced, self.factor, self.within)

    def _refuses(self, factor: float) -> bool:
        return not _takes_any(self.reduced, self.factor) and self._model_at(factor) is None

    def _model_at(self, factor: Mpf) -> Lifetime | None:
        try:
            return self.reduced._substituted({self.factor: exact(factor, "factor")})
        except (InvalidInput, PrecisionError):
            return None

    def _roots_at_ends(self, found: Scan) -> list[sp.Expr]:
        """No change of sign shows a root at an end of the range, or polishes one at 0."""
        near = [root for root, _ in found.roots] + [found.nearest] * bool(
            abs(found.residual) < 1e-9
        )
        arithmetic = precise(128)
        return [
            x
            for x, rounded in self._interval.rational_marks.items()
            if any(abs(value - rounded) < 1e-9 for value in near)
            and self._model_at(x) is not None
            and abs(self._fine(arithmetic.constant(x)[0], arithmetic)) < 2.0**-110
        ]

    def _failure(self, found: Scan) -> NoSolution:
        lower, upper = (_text(x) for x in (self._interval.lower, self._interval.upper))
        opening = f"no {self.factor.name} in ({lower}, {upper}) matches the target"
        if found.roots:
            return NoSolution(
                f"{opening}: it would take {found.roots[0][0]:.10g}, which the model refuses"
            )
        goal, best = self._shortfall(found.residual)
        side = "at best" if found.residual < 0 else self._at_worst
        where = f"at {self.factor.name} = {found.nearest:.6g}"
        if math.isnan(found.nearest):
            where = f"whatever {self.factor.name} is"
        elif found.at_end:
            where = f"as {self.factor.name} tends to {lower if found.at_end < 0 else upper}"
        return NoSolution(
            f"{opening}: {goal}, and the reduced design reaches {side} {best:.6g}, {where}; let "
            "the factor act on other units, or change within=",
            best,
        )


@np.errstate(all="ignore")
def solved(matches: Sequence[Match], digits: int | None) -> list[Result]:
    """The factor of each match, or the error that says why there is not just one.

    The matches differ only in their targets and levels, and are searched together.
    """
    answers = [outcome(match._check_target) for match in matches]
    rows = [row for row, error in enumerate(answers) if error is None]
    if sound := [matches[row] for row in rows]:
        first = sound[0]
        rough = first._rough(sound)
        points = first._interval.grid(first._cheap and not first._trend, first._cheap)
        values = _sampled(first, rough, points, len(sound))
        found = scans(rough, [match._fine for match in sound], points, values)
        for row, own in zip(rows, found, strict=True):
            answers[row] = outcome(matches[row]._answer, own, digits)
    return answers


def outcome(work: Callable[..., Result], *arguments: Any) -> Result:
    """What `work` gives, or else its error that there is no solution, or more than one."""
    try:
        return work(*arguments)
    except (NoSolution, SeveralSolutions) as error:
        return error.with_traceback(None)


def raised(found: Result) -> Result:
    """An outcome, with its error raised."""
    if isinstance(found, Exception):
        raise found
    return found


def _sampled(first: Match, rough: Residuals, points: Floats, count: int) -> Floats:
    """The residuals from the middle of the range outwards, as far as a root may lie.

    A shape of 1e15 can take minutes. The search on each side ends where that begins.
    """
    values, everyone = np.full((count, len(points)), np.nan), np.arange(count)

    def fill(rows: Index, columns: Index) -> bool:
        found = rough(np.tile(points[columns], len(rows)), rows.repeat(len(columns)))
        values[np.ix_(rows, columns)] = found.reshape(len(rows), -1)
        return True

    places, middle, rising = np.arange(len(points)), len(points) // 2, first._trend or 0
    near = len(points) if first._cheap and not rising else 7
    fill(everyone, places[max(0, middle - near) : middle + near])
    budget = 3 * THOROUGH * (20 if holds_convolution(first.reduced) else 1)
    for side, rest in ((1, places[middle + near :]), (-1, places[: max(0, middle - near)][::-1])):
        for columns in np.array_split(rest, 2 if first._cheap else 4):
            rows = everyone[~np.any(values * (side * rising) > NOISE, axis=1)]
            work = functools.partial(fill, rows, columns)
            if not (
                len(rows) and len(columns) and (work() if first._cheap else bounded(work, budget))
            ):
                break
    return values


@functools.lru_cache(maxsize=64)
def _interval(model: Lifetime, factor: sp.Symbol, within: tuple[sp.Expr, sp.Expr]) -> Interval:
    """`within`, less the values that would make a parameter or a probability negative."""
    lower, upper = within
    for constraint in model._constraints():
        slope = constraint.diff(factor)
        if slope.is_number and slope != 0:
            edge = -constraint.subs(factor, 0) / slope
            lower, upper = (max(lower, edge), upper) if slope > 0 else (lower, min(upper, edge))
    if not lower < upper:
        raise InvalidInput(f"within holds no value that {factor} can take in this model")
    return Interval(lower, upper)


@functools.lru_cache(maxsize=64)
def _takes_any(model: Lifetime, factor: sp.Symbol) -> bool:
    """Whether the factor only multiplies hazards, shapes or times, as any positive number may."""
    holders = (x for x in model._parts if any(number.has(factor) for number in x._numbers))
    return all(isinstance(x, _Transform) and x._factor == factor for x in holders)


@functools.lru_cache(maxsize=64)
def _text(end: sp.Expr) -> str:
    return as_typed(end).replace("oo", "∞")
