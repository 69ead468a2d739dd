"""The state of a system from its units' states, by sums of positive terms alone."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import Held
from burrx_sym.calculus.evaluation import stabilising
from burrx_sym.calculus.evaluation.formula import Formula
from burrx_sym.calculus.numerics.arithmetic import Values
from burrx_sym.models.state import At, State, powered


def all_failed(groups: Sequence[tuple[State, sp.Expr]], at: At) -> State:
    """The state of units in parallel. Each group is a unit's state and the number of such units."""
    states: list[State] = []
    for state, count in groups:
        few = count.is_Integer and int(count) <= 4
        states += [state] * int(count) if few else [powered(state, at.number(count), at)]
    while len(states) > 1:  # In pairs, so that rounding grows only with the log of their number.
        odd = states[len(states) // 2 * 2 :]
        states = [*map(both_failed, states[0:-1:2], states[1::2]), *odd]
    return states[0]


def both_failed(a: State, b: State) -> State:
    pdf = None if a.pdf is None else a.pdf * b.cdf + a.cdf * b.pdf
    return State(a.cdf * b.cdf, a.sf + a.cdf * b.sf, pdf)


def enough(states: Sequence[State], needed: int, at: At) -> State:
    """At least `needed` of the units work. Takes time n·min(k, n - k) for k of n."""
    fatal = len(states) - needed + 1
    if fatal < needed:
        return enough([state.mirrored for state in states], fatal, at).mirrored
    arithmetic, count = at.arithmetic, len(states[0].sf)

    def one_more(rows: Values, state: State) -> Values:
        """Row j is for exactly j working; rows from `needed` on are not kept."""
        result = rows * state.cdf[None, :]
        result[1:] = result[1:] + rows[:-1] * state.sf[None, :]
        return result

    exactly = arithmetic.of(np.repeat(np.arange(needed) == 0, count) * 1.0).reshape(needed, count)
    critical, reached = exactly * 0, arithmetic.full(count, 0)
    for state in states:
        if state.pdf is not None:  # Row j: one unit fails now, while exactly j others work.
            critical = one_more(critical, state) + exactly * state.pdf[None, :]
        reached = reached + exactly[-1] * state.sf
        exactly = one_more(exactly, state)
    return State(exactly.sum(axis=0), reached, critical[-1] if at.density else None)


_F, _R, _DENSITY, _K, _N = sp.symbols("F R f k n", positive=True, cls=sp.Dummy)
_LOG_F, _LOG_R = stabilising.log_near_one(_F, -_R), stabilising.log_near_one(_R, -_F)


@functools.lru_cache(maxsize=64)
def _beta_formula(k: sp.Expr, n: sp.Expr, density: bool) -> Formula:
    ways, (a, b, c) = (
        sp.Dummy(),
        (sp.loggamma(Held(x) if x.is_Integer else x) for x in (n + 1, k, n - k + 1)),
    )
    outputs = [
        stabilising.beta_tail(_N - _K + 1, _K, _F, _R),
        stabilising.beta_tail(_K, _N - _K + 1, _R, _F),
        _DENSITY * stabilising.exp(ways + (_K - 1) * _LOG_R + (_N - _K) * _LOG_F),
    ]
    parameters = {_K: k, _N: n, ways: a - b - c}
    return Formula(outputs[: 2 + density], [_F, _R, _DENSITY], parameters)


def enough_alike(state: State, k: sp.Expr, n: sp.Expr, at: At) -> State:
    """At least k of n like units work: the binomial tail, as an incomplete beta function."""
    inside = (state.cdf > 0) & (state.sf > 0)
    result = State(*(at.arithmetic.spread(part, len(inside)) for part in state.parts))
    if inside.any():
        point = dict(zip((_F, _R, _DENSITY), state.take(inside).parts, strict=False))
        values = _beta_formula(k, n, at.density)({**point, **at.take(inside).values}, at.arithmetic)
        for part, value in zip(result.parts, values, strict=True):
            part[inside] = value
    return result
