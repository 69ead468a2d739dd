"""A spare that takes over at a time y, after waiting cold or warm.

A warm spare ages by cumulative exposure (Nelson, 1980). It fails while waiting as its dormant
lifetime says. If it has not, it starts work at the age ω at which a working unit would have the
same reliability: R(ω) = R_dormant(y). So it lasts until t with probability R(ω + t - y).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import shortest
from burrx_sym.calculus.algebra.exact import fresh, substitute
from burrx_sym.calculus.algebra.terms import convolve, is_exponential, terms_of, written
from burrx_sym.calculus.evaluation.unevaluated import Integral
from burrx_sym.calculus.numerics.arithmetic import Values
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.quantiles import times_of
from burrx_sym.models.standby import mixed_units
from burrx_sym.models.state import At, State


class Spare(NamedTuple):
    """`dormant` is None for a cold spare."""

    unit: Lifetime
    dormant: Lifetime | None = None

    @property
    def models(self) -> list[Lifetime]:
        return [model for model in self if model is not None]

    @property
    def is_ageless(self) -> bool:
        """Whether it starts work as new, given that it starts."""
        return self.dormant is None or not self.unit._formulas.hazard.has(t)

    def after(self, change: sp.Expr, quantity: str) -> sp.Expr:
        """∫ change(y)·q(t | y) dy over (0, t), where q is its "sf", "cdf" or "pdf" from y on.

        The density includes the spare's being dead at a change that comes at t itself.
        """
        own = getattr(self.unit._formulas, quantity)
        if self.dormant is None:
            return _convolved(change, own)
        waiting = self.dormant._formulas
        dead = change * waiting.cdf if quantity == "pdf" else 0
        if self.is_ageless and quantity != "cdf":
            return dead + _convolved(change * waiting.sf, own)
        level = sp.Dummy(positive=True)
        age = substitute(self.unit.fractile(level), {level: waiting.sf})
        return dead + _convolved(change, own, shortest(age, lambda x: sp.expand_log(x, force=True)))

    def state(self, changes: At, elapsed: Values) -> State:
        """Its state `elapsed` after each of the `changes`."""
        assert self.dormant is not None
        waited, arithmetic = changes.state(self.dormant), changes.arithmetic
        state = State(*(arithmetic.full(len(elapsed), x) for x in (1, 0, 0)))
        alive, worn = waited.sf > 0, (waited.sf > 0) & (waited.cdf > 0)
        ages = arithmetic.spread(elapsed, len(elapsed))
        if worn.any():
            ages[worn] = ages[worn] + times_of(self.unit, waited.take(worn), arithmetic)
        if alive.any():
            working = replace(changes, times=ages[alive]).state(self.unit)
            for part, values in zip(state, working, strict=True):
                part[alive] = values
        return state

    def simulate(self, changes: Floats, generator: np.random.Generator) -> Floats:
        """The time at which it fails, or the time of the change if it failed while waiting."""
        lives = self.unit._simulate(generator, len(changes))
        if self.dormant is None:
            return changes + lives
        waited = self.dormant.sf(changes)
        ages = np.where(waited > 0, 0, np.inf)
        worn = (waited > 0) & (waited < 1)
        ages[worn] = self.unit.fractile(waited[worn])
        return changes + np.maximum(lives - ages, 0)


def spares_of(models: Sequence[Lifetime], count: int) -> list[Spare]:
    """`count` spares from their `models`, listed one spare after another."""
    each = len(models) // count
    return [Spare(*models[start : start + each]) for start in range(0, len(models), each)]


def _convolved(before: sp.Expr, after: sp.Expr, age: sp.Expr = sp.S.Zero) -> sp.Expr:
    """∫ before(y)·after(age(y) + t - y) dy over (0, t), in closed form for exponential terms."""
    if age == 0 and (found := mixed_units.convolved(before, after)) is not None:
        return found
    first, second = terms_of(before, t), terms_of(after, t)
    if first and second and age == 0 and all(is_exponential(x, t) for x in (first, second)):
        terms = convolve(first, second, t)
        if terms is not None:
            return written(terms, t)
    y = fresh("yzuvw", before, after, age, positive=True)
    since = substitute(age, {t: y}) + t - y
    return Integral(substitute(before, {t: y}) * substitute(after, {t: since}), (y, 0, t))
