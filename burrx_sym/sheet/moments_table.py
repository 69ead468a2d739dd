"""The mean, variance, skewness and kurtosis over a grid of a model's parameters."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.domain import Trial
from burrx_sym.calculus.algebra.exact import in_order, substitute
from burrx_sym.calculus.algebra.piecewise import BINDERS, finite_part
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError
from burrx_sym.models.bindings import symbols_named
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.quantities.defined_numbers import in_doubles
from burrx_sym.sheet.parameter_grid import scale_of

COLUMNS = ("mean", "variance", "skewness", "kurtosis")
#: The sizes given to each parameter, by how many of them vary.
_SIZES = {1: "0.5 1 1.5 2 3 5", 2: "0.5 1 2", 3: "0.5 2"}
_MOST_ROWS, _MOST_ASKED = 16, 500
#: Seven digits are more than a table shows.
_GAIN = 1e6


class Row(NamedTuple):
    """A number for each of `COLUMNS`: NaN where there is none, None where it was not confirmed."""

    values: Trial
    numbers: tuple[float | None, ...]


def moments_table(model: Lifetime, asked: Mapping[str, Sequence[sp.Expr]]) -> list[Row]:
    """Over the values `asked` for some parameters, and over values of our own for the others."""
    given = {symbols_named(x, model.free_symbols, "--grid")[0]: own for x, own in asked.items()}
    if math.prod(map(len, given.values())) > _MOST_ASKED:
        raise InvalidInput(f"--grid may have {_MOST_ASKED} points at most; give fewer values")
    rows = []
    for chosen in itertools.product(*given.values()) if model.free_symbols else ():
        fixed = dict(zip(given, chosen, strict=True))
        try:
            rest = model.subs(fixed)
        except InvalidInput as error:
            raise InvalidInput(f"--grid: {error}") from None
        for point in _points(rest, bool(given)):
            with contextlib.suppress(InvalidInput, PrecisionError):
                instance, values = rest.subs(point), {**fixed, **point}
                rows.append(Row(values, _by_formulas(model, values) or _numbers(instance)))
    return rows


def _points(model: Lifetime, few: bool) -> list[Trial]:
    """Where the kurtosis is finite, if that is known. A pure scale is held at 1."""
    symbols, scale = in_order(model.free_symbols), scale_of(model, alone=few)
    if not symbols:
        return [{}]
    finite = finite_part(model.moment(4))[1]
    domain = model.domain.given(finite)
    varying = len(symbols) - (scale is not None) + few + model._costly
    sizes = [sp.Rational(x) for x in _SIZES.get(varying, "0.5 2").split()]
    grid = list(itertools.product(*([sp.S.One] if x == scale else sizes for x in symbols)))
    chosen = grid[:: 1 if len(grid) <= _MOST_ROWS else len(grid) // _MOST_ROWS + 1]
    points = (domain.point(dict(zip(symbols, own, strict=True))) for own in chosen)
    return list({tuple(x.items()): x for x in points if x is not None}.values())


def _by_formulas(model: Lifetime, values: Trial) -> tuple[float, ...]:
    """Nothing unless the moments have closed forms, which are finite there."""
    exact = [model.moment(order, exact=True) for order in (4, 3, 2, 1)]
    if any(x.has(*BINDERS) or x is sp.oo for x in exact):
        return ()
    formulas = (model.mttf(), model.variance(), model.skewness(), model.kurtosis())
    found = tuple(value_at(substitute(x, values), {}) for x in formulas)
    return found if all(map(math.isfinite, found)) else ()


@np.errstate(all="ignore")
def _numbers(model: Lifetime) -> tuple[float | None, ...]:
    def number(key: str) -> float | None:
        try:
            if key == "mean":
                return model.mttf()
            rough = float(in_doubles(model, key, [], _GAIN)[0])
            return getattr(model, key)() if math.isnan(rough) else rough
        except NoSolution:
            return math.nan
        except PrecisionError:
            return None

    return tuple(map(number, COLUMNS))
