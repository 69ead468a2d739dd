"""Whether a stated formula is a distribution: it is, it has a fault, or we could not tell.

A fault is reported only from the formula itself, never from what is derived from it, and only from
values whose error is bounded, and a failure to compute raises PrecisionError.
"""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable, Mapping

import mpmath
import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import THOROUGH, bounded
from burrx_sym.calculus.algebra.exact import as_typed, substitute
from burrx_sym.calculus.algebra.piecewise import breakpoints, steps
from burrx_sym.calculus.evaluation.formula import Formula
from burrx_sym.calculus.evaluation.integral_values import beyond_tail
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.calculus.evaluation.unevaluated import Root, unevaluated
from burrx_sym.calculus.numerics.arithmetic import WIDE, Mask
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.errors import PrecisionError
from burrx_sym.models.arguments import as_floats
from burrx_sym.models.families.typed_form import Form
from burrx_sym.models.families.typed_formulas import by_density, closed_area
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.halves import Half
from burrx_sym.models.parameters import t

_OUTWARDS = 0.9 * 2.0 ** np.array([3, 6, 8, 9, 10, 12, 14])
_NONE_LEFT = 1e-60
_MOST_CAREFUL = 8
_CASES = " (if that is outside its support, state the support)"


@functools.lru_cache(maxsize=512)
@np.errstate(all="ignore")
def fault_of(form: Form, numbers: tuple[sp.Expr, ...]) -> str | None:
    """What is wrong with `form` at these values of its symbols, if anything is."""
    values = dict(zip(form.symbols, numbers, strict=True))
    form = by_density(form)
    views = [_View(form, values, side) for side in (1, -1)]
    if form.quantity in ("cdf", "sf"):
        return _first(
            *(view.wrong_limit for view in views),
            *(view.stray for view in views),
            lambda: jump(form, values),
        )
    return _first(*(view.stray for view in views), lambda: _wrong_area(form, values, views))


def _first(*checks: Callable[[], str | None]) -> str | None:
    """A fault that one check finds stands, though another could not tell."""
    doubt = None
    for check in checks:
        try:
            if fault := check():
                return fault
        except PrecisionError as error:
            doubt = error
    if doubt is not None:
        raise doubt
    return None


@functools.lru_cache(maxsize=128)
def _looked_at(form: Form) -> tuple[sp.Expr, ...]:
    """The density or hazard, and any CDF and reliability."""
    if form.quantity not in ("cdf", "sf"):
        return (form.expr,)
    formulas = Formulas(**{form.quantity: form.expr})
    return formulas.pdf, formulas.cdf, formulas.sf


class _View(Half):
    """The faults that show on one half of the support."""

    def __init__(self, form: Form, values: Mapping[sp.Symbol, sp.Expr], side: int) -> None:
        super().__init__(_looked_at(form), form.support, values, side)
        self._side, self._costly = side, form.expr.has(sp.Integral, sp.Sum, Root)
        if self._costly:
            near_enough = self.places[np.abs(self.places) < 2**10]
            self.places = near_enough[[0, 1, 2, 3, 5, 8, 16, 32, 64, -2, -1]]
        self._values, self._doubtful = self._quickly(self.places)

    def _quickly(self, twos: Floats) -> tuple[list[Wide], Mask]:
        """The values in doubles, and where they have fewer than the digits that a message shows."""
        values, errors = self.formula.with_errors(self.point(twos), WIDE, True)
        unsure = (
            ~(error < 1e-7) | np.isnan(x.mantissa) for x, error in zip(values, errors, strict=True)
        )
        return values, functools.reduce(np.logical_or, unsure)

    def _time(self, twos: float) -> str:
        return str(self.time(twos).evalf(4))

    @property
    def where(self) -> str:
        endless = self._side < 0 and not self.backwards
        return "as t grows" if endless else f"at t = {as_typed(self._end)}"

    def wrong_limit(self, depth: float = 1e-30) -> str | None:
        """Follow the tail outwards: in doubles while they can be trusted, and then in mpmath."""
        column, goal = (1, 0) if self._side > 0 else (2, 1)
        tail = self._values[column]
        trusted = ~self._doubtful | ((tail.mantissa != 0) & (tail.exponent < -1000))
        steps = np.flatnonzero(trusted & ~np.isnan(tail.mantissa))
        seen = [(self.places[i], tail[i : i + 1].to_float()[0]) for i in steps[-2:]]
        start = abs(seen[-1][0]) if seen else 0
        for size in (x for x in _OUTWARDS if x > start + 1):
            last, before = (seen[i][1] if len(seen) >= -i else np.nan for i in (-1, -2))
            level = abs(last - before) <= 1e-9 * abs(last)
            if 0 < last < min(depth, 0.9 * before) or abs(last) <= _NONE_LEFT or abs(last) > 2:
                break
            if level and abs(seen[-1][0]) > 200:
                break
            point = self.point(np.array([twos := np.copysign(size, self.places[-1])]))
            try:
                found = self.wary.in_mpmath(point, True)
            except PrecisionError:
                if level or last < 1e-3:
                    break
                found = self.formula.in_mpmath(point, True)
            seen.append((twos, float(found[column][0])))
            if np.isnan(seen[-1][1]):
                break
        (_, before), (twos, last) = seen[-2:] if len(seen) > 1 else seen * 2
        if abs(last) <= _NONE_LEFT or 0 < last < min(1e-3, 0.9 * before):
            return None
        if 0 <= last <= 1 and abs(last - before) <= 1e-3 * last:
            return f"its CDF tends to {_shown(abs(goal - last))} {self.where}, not to {goal}"
        if not 0 <= last <= 1 and (fault := self.stray() or self._fault_at(twos)):
            return fault
        raise PrecisionError(f"its limit {self.where} could not be found")

    def stray(self) -> str | None:
        """A value that is not real, a negative density, or a probability outside 0 to 1."""
        twos, values, doubtful = self.places, self._values, self._doubtful
        mass = (values[0] * self.distances(twos)).log_abs()
        body = np.flatnonzero(
            (np.abs(mass) < 25) | (np.diff(mass, append=mass[-1]) < -25) & (mass > -25)
        )
        if len(body) and not self._costly:
            more = np.linspace(
                twos[max(0, body[0] - 1)], twos[min(len(twos) - 1, body[-1] + 1)], 300
            )
            others, unsure = self._quickly(more)
            twos, doubtful = np.append(twos, more), np.append(doubtful, unsure)
            values = [WIDE.join(pair) for pair in zip(values, others, strict=True)]
        order = np.argsort(np.abs(twos), kind="stable")
        wrong = functools.reduce(np.logical_or, (~(x.mantissa >= 0) for x in values))[order]
        tails = [values[0] * self.distances(twos), *([values[self._side]] if values[1:] else [])]
        for tail in tails:
            logs = np.where(tail.mantissa > 0, tail.log_abs(), np.nan)
            wrong &= ~beyond_tail(logs[order], 200)
        certain, suspects = order[wrong & ~doubtful[order]], order[wrong & doubtful[order]]
        suspects = suspects[np.abs(twos[suspects]) < 2**10]
        picks = np.unique(np.geomspace(1, max(1, len(suspects)), _MOST_CAREFUL).astype(int)) - 1
        for index in (*certain[:3], *suspects[picks[: len(suspects)]]):
            with contextlib.suppress(PrecisionError):
                if fault := self._fault_at(twos[index]):
                    return fault
        return None

    def _fault_at(self, twos: float, again: bool = True) -> str | None:
        rate, *chances = (x[0] for x in self.wary.in_mpmath(self.point(np.array([twos])), True))
        if any(x != x for x in (rate, *chances)):
            if again:  # A single point, such as a 0/0 at t = 1, has no bearing.
                return self._fault_at(twos - 1e-3, False)
            return f"it is undefined or not real at t = {self._time(twos)}{_CASES}"
        if rate < 0:
            what = (
                "its CDF falls at t = {}, where the density is {}"
                if chances
                else "at t = {} it is {}, below 0"
            )
            return what.format(self._time(twos), mpmath.nstr(rate, 6))
        if chances and min(chances) < 0:
            side = "below 0" if chances[0] < 0 else "above 1"
            return (
                f"its CDF is {_shown(float(chances[0]))} at t = {self._time(twos)}, {side}{_CASES}"
            )
        return None

    def diverges(self) -> bool:
        """Whether the integral out to the end is infinite, even as slowly as that of 1/(t·ln t)."""
        steps = np.abs(self.places)
        sizes = (self._values[0] * self.distances(self.places)).log_abs() + np.log(steps)
        sure = ~self._doubtful & (steps > 8) & (steps < 2**21)
        if sure.sum() < 2:
            return False
        before, last = sizes[sure][-2:]
        return bool(
            last >= before - 1e-3 and (last > 1e3 or (steps[sure][-1] > 200 and last > -np.inf))
        )


def _wrong_area(form: Form, values: Mapping[sp.Symbol, sp.Expr], views: list[_View]) -> str | None:
    early, late = (view.diverges() for view in views)
    if early or (late and form.quantity == "pdf"):
        return f"its integral is infinite {views[not early].where}"
    if late:
        return None
    if form.quantity == "pdf" and _rises_to_one(form, values):
        return None
    formula = Formula([_area(form)], [], values)

    def by_quadrature() -> float:
        return float(as_floats(lambda arithmetic: formula({}, arithmetic, True)[0])[0])

    nested = form.expr.has(sp.Integral, sp.Sum)
    area = by_quadrature() if nested else bounded(by_quadrature, 3 * THOROUGH)
    if area is None or not (area > 0 or form.expr == 0):
        raise PrecisionError("its integral could not be found")
    if form.quantity == "hazard":
        enough = np.exp(-area) <= _NONE_LEFT
        return (
            None
            if enough
            else f"its CDF tends to {_shown(-np.expm1(-area))} {views[1].where}, not to 1"
        )
    return None if abs(area - 1) <= 1e-11 else f"its integral is {_shown(area)}, not 1"


def _rises_to_one(form: Form, values: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Whether a closed form for the CDF goes from 0 to 1. It is quicker than quadrature."""
    if (cdf := _quick_cdf(form)) is None or cdf.has(sp.Piecewise):
        return False
    views = (_View(form._replace(quantity="cdf", expr=cdf), values, side) for side in (1, -1))
    try:
        return not any(view.wrong_limit(1e-11) for view in views)
    except PrecisionError:
        return False


@functools.lru_cache(maxsize=128)
def _quick_cdf(form: Form) -> sp.Expr | None:
    """Bounded, since the formula may yet have a pole that no quadrature gets past."""
    return bounded(lambda: closed_area(form, False), 3 * THOROUGH)


@functools.lru_cache(maxsize=128)
def _area(form: Form) -> sp.Expr:
    return unevaluated(form.expr, t, *form.support)


@np.errstate(all="ignore")
def jump(form: Form, values: Mapping[sp.Symbol, sp.Expr]) -> str | None:
    lower, upper = (value_at(substitute(end, values), {}) for end in form.support)
    kinks = (*breakpoints(form.expr, t), *steps(form.expr, t)[:8])
    for kink in (value_at(substitute(x, values), {}) for x in kinks):
        if lower * (1 + 1e-5) < kink < upper * (1 - 1e-5):
            times = Wide(kink * (1 + np.array([-1e-6, -1e-13, 1e-13, 1e-6])))
            cdf = Formula([form.expr], [t], values)({t: times}, WIDE, True)[0].to_float()
            if abs(cdf[2] - cdf[1]) > max(1e-12, 0.9 * abs(cdf[3] - cdf[0])):
                return f"its CDF jumps at t = {kink:.6g}, and a lifetime here is continuous"
    return None


def _shown(value: float) -> str:
    return f"{value:.12g}" if abs(value - 1) < 1e-4 else f"{value:.6g}"
