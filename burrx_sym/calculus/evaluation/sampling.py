"""Seeded trial values for symbols, at which to test a formula."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.domain import Domain, Trial
from burrx_sym.calculus.algebra.sums import runs_over_lists, sizes_for, written_out
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import WIDE
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import BurrxError


def trials(
    symbols: Iterable[sp.Symbol], count: int, domain: Domain | None = None
) -> Iterator[Trial]:
    """Values for `symbols`, within `domain` or else within their assumptions."""
    return (Domain() if domain is None else domain).about(symbols).trials(count)


@np.errstate(all="ignore")
def value_at(expr: sp.Expr, trial: Trial) -> float:
    """The value as a double; NaN if it is undefined or cannot be had."""
    try:
        point = {symbol: WIDE.of(float(value)) for symbol, value in trial.items()}
        return float(formula_of(expr)(point, WIDE, True)[0].to_float()[0])
    except BurrxError:
        return np.nan


@np.errstate(all="ignore")
def values_at(expr: sp.Expr, points: Sequence[Trial]) -> Floats:
    """`value_at` for several points, in one call unless one of them fails."""
    try:
        point = {x: WIDE.of(np.array([float(at[x]) for at in points])) for x in expr.free_symbols}
        return np.broadcast_to(formula_of(expr)(point, WIDE, True)[0].to_float(), len(points))
    except (BurrxError, KeyError):
        return np.array([value_at(expr, trial) for trial in points])


def agree_roughly(candidate: sp.Expr, reference: sp.Expr, domain: Domain | None = None) -> bool:
    """Whether `candidate` has nine digits of `reference` wherever both are tried."""
    if runs_over_lists(both := sp.Tuple(candidate, reference)):
        sizes = next(sizes_for(both, lambda _: True), {})
        candidate, reference = (written_out(x, sizes) for x in both)
    points = list(trials(candidate.free_symbols | reference.free_symbols, 4, domain))
    expected = values_at(reference, points) if points else np.empty(0)
    known = ~np.isnan(expected)
    found = values_at(candidate, list(itertools.compress(points, known))) if known.any() else np.nan
    return bool(known.any() and np.allclose(found, expected[known], rtol=1e-9, atol=0))
