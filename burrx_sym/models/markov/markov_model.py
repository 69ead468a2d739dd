"""What all repairable systems share: a time to first failure, and an availability."""

from __future__ import annotations

import functools
import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import Scalars, as_typed
from burrx_sym.calculus.numerics.arithmetic import WIDE, Arithmetic, Values
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.models.arguments import Argument, Result, wants_formula
from burrx_sym.models.formulas import ALL_TIMES, Formulas
from burrx_sym.models.lifetime import Digits, Lifetime
from burrx_sym.models.markov import closed_forms, decay_rate, transient
from burrx_sym.models.markov.chain import Chain
from burrx_sym.models.markov.decimals import solved
from burrx_sym.models.markov.elimination import long_run, whole_moment
from burrx_sym.models.parameters import real
from burrx_sym.models.quantities import moments, time_functions
from burrx_sym.models.state import At, State

#: Each order of a moment costs one more pass through the chain.
_HIGHEST_ORDER = 1000


class _OnChain(Lifetime):
    """Its numbers come from a chain's matrices, and never from its formulas."""

    _costly = True
    _exponential = False
    _kinks = ()

    @abstractmethod
    def _from_chain(self, at: At) -> State:
        """Its state, when it has no symbols."""

    def _support(self) -> Range:
        return ALL_TIMES

    def _state(self, at: At) -> State:
        return at.by_instances(self) if self.free_symbols else self._from_chain(at)


class MarkovModel(_OnChain):
    """The time until a chain first enters a failed state."""

    @property
    @abstractmethod
    def _life(self) -> Chain:
        """The chain up to the first failure of the system."""

    @property
    @abstractmethod
    def _whole(self) -> Chain:
        """The chain that goes on after it."""

    def availability(
        self, t: Scalars = math.inf, *, digits: Digits = None, exact: bool = False
    ) -> Result:
        """A(t), the probability that the system works at time `t`; by default, in the long run."""
        return self._at_times("sf", t, digits, exact)

    def unavailability(
        self, t: Scalars = math.inf, *, digits: Digits = None, exact: bool = False
    ) -> Result:
        """1 - A(t), with all its digits however small it is."""
        return self._at_times("cdf", t, digits, exact)

    def _at_times(self, side: str, t: Scalars, digits: Digits, exact: bool) -> Result:
        argument = Argument(t, "t")
        exact = wants_formula(self.free_symbols | argument.symbols, digits, exact)
        given = np.array(argument.exact()) if argument.floats is None else argument.floats
        late = given == (sp.oo if argument.floats is None else math.inf)
        results = np.empty(len(given), dtype=object if exact or digits else float)
        for steady, chosen, when in ((True, late, [1]), (False, ~late, given[~late])):
            if chosen.any():
                results[chosen] = time_functions.evaluate(
                    self._outage(steady), side, when, digits, exact
                )
        return argument.shaped(results)

    def _outage(self, steady: bool) -> Lifetime:
        """A stand-in whose CDF is the unavailability: in the long run, or else at each time."""
        return _outage(self, steady)

    def _derive(self) -> Formulas:
        return closed_forms.probability_of_working(self._life, "the reliability")

    def _from_chain(self, at: At) -> State:
        return transient.state_at(self._life, at)

    def _final_hazard(self) -> sp.Expr:
        return decay_rate.final_rate(self._life)

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        if not (r.is_Integer and r <= _HIGHEST_ORDER):
            return moments.derived(self, r)
        what = "the MTTF" if r == 1 else f"moment {r}"
        return closed_forms.rational(
            self._life, lambda x: whole_moment(self._life, x, int(r)), what
        )

    def _moment(self, r: sp.Expr, arithmetic: Arithmetic) -> Values:
        if not (r.is_Integer and r <= _HIGHEST_ORDER):
            return moments.by_quadrature(self, r, arithmetic)
        return solved(self._life, lambda x: [whole_moment(self._life, x, int(r))], arithmetic)

    @functools.cached_property
    @np.errstate(all="ignore")
    def _log_scale(self) -> float:
        return float(WIDE.log_abs(moments.moment_in(self, sp.S.One, WIDE))[0])

    @functools.cached_property
    def _landmarks(self) -> tuple[tuple[float, bool], ...]:
        """A quick failure may be possible, besides the usual slow one."""
        quickest = -float(sp.log(max(self._life.rates)))
        return tuple((mark, False) for mark in sorted({quickest, self._log_scale}))


class _Outage(_OnChain):
    """Being down in the place of having failed, so that the rules for lifetimes apply to it.

    Only its CDF and its reliability mean anything. If `steady`, they do not depend on the time.
    """

    def __init__(self, model: Lifetime, steady: bool) -> None:
        self._define([model], form=steady)

    @property
    def _chain(self) -> Chain:
        return markov_model(self._units[0], "model")._whole

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return _outage(units[0], self._form)

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return self._units[0]._call()

    def _derive(self) -> Formulas:
        chain, what = self._chain, "the availability"
        if not self._form:
            return closed_forms.probability_of_working(chain, f"{what} at a time")
        down = closed_forms.rational(chain, lambda rows: long_run(chain, rows)[0], what)
        return Formulas(
            down, closed_forms.rational(chain, lambda rows: long_run(chain, rows)[1], what)
        )

    def _from_chain(self, at: At) -> State:
        arithmetic, count = at.arithmetic, len(at.times)
        if self._form:
            both = solved(self._chain, functools.partial(long_run, self._chain), arithmetic)
            down, up = (arithmetic.spread(both[i : i + 1], count) for i in (0, 1))
        else:
            down, up, _ = transient.state_at(self._chain, at)
        return State(down, up, arithmetic.full(count, 0) if at.density else None)

    def _final_hazard(self) -> sp.Expr:
        raise NoSolution("an availability has no hazard")


_outage = functools.lru_cache(maxsize=256)(_Outage)


def markov_model(value: Any, name: str) -> MarkovModel:
    """`value`, which must be a repairable system."""
    if not isinstance(value, MarkovModel):
        raise InvalidInput(
            f"{name} must be a Repairable or a MarkovChain, such as Repairable(system, repair=2); "
            f"got {value!r:.60}"
        )
    return value


def rate(value: Any, name: str) -> sp.Expr:
    number = real(value, name)
    if number.is_negative:
        raise InvalidInput(f"{name} must not be negative; got {as_typed(number)}")
    return number
