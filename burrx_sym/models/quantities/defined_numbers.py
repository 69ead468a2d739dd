"""A quantity's value from its definition, with the digits that its parts lose made up for."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import exact, substitute
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.points import Point, count_of
from burrx_sym.calculus.numerics.arithmetic import WIDE, Arithmetic, Values, precise
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import PrecisionError
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities import areas, defined_formulas, moments, quantiles
from burrx_sym.models.quantities.catalogue import QUANTITIES
from burrx_sym.models.quantities.definitions import (
    DENSITY,
    MOMENTS,
    PARTIAL_MEAN,
    START,
    F,
    Q,
    R,
    Y,
    definition,
    is_part,
    parts_in,
)
from burrx_sym.models.state import At

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

#: How much doubles may magnify the errors of the parts, and the nudge that measures it.
_GAIN, _NUDGE = 50, 2.0**-26
#: These may be 0, which no precision can show. Within 10^-26 of it, a double is taken to be.
_ANY_SIGN = ("skewness", "excess_kurtosis", "entropy", "renyi_entropy")
_STATE = {F: "cdf", R: "sf", DENSITY: "pdf"}


@functools.lru_cache(maxsize=256)
def _outer(formula: sp.Expr) -> tuple[sp.Expr, dict[sp.Expr, sp.Symbol]]:
    names = {part: sp.Dummy(real=True) for part in parts_in(formula)}
    return substitute(formula, names), names


class _Values:
    """Formulas in the parts of one lifetime. One part or letter may be `nudged`."""

    def __init__(self, model: Lifetime, point: Point, arithmetic: Arithmetic) -> None:
        self._model, self._point, self._arithmetic = model, point, arithmetic
        self._part = functools.cache(self._computed)

    def of(self, formula: sp.Expr, nudged: sp.Expr | None = None) -> Values:
        outer, names = _outer(formula)
        parts = {name: self._given(part, nudged) for part, name in names.items()}
        letters = {x: self._given(x, nudged) for x in self._point}
        value = formula_of(outer).unchecked(letters | parts, self._arithmetic)[0]
        value = self._arithmetic.spread(value, count_of(self._point))
        for x in parts.values():  # What has no value beside an infinite part is itself infinite.
            endless = self._arithmetic.log_abs(x) == np.inf
            lost = endless & np.isnan(self._arithmetic.to_float(value))
            value = self._arithmetic.where(lost, self._arithmetic.full(1, np.inf), value)
        return value

    def _given(self, node: sp.Expr, nudged: sp.Expr | None) -> Values:
        within = nudged if nudged is not None and node != nudged and node.has(nudged) else None
        value = self._point[node] if node in self._point else self._part(node, within)
        if node != nudged:
            return value
        if node.has(sp.log):  # The integrand changes sign, so the error is not relative.
            return value + _NUDGE * np.maximum(1, np.abs(value.to_float()))
        depth = np.nan_to_num(np.abs(value.log_abs()), posinf=0) / 300  # Its exponent is rounded.
        return value * (1 - np.minimum(0.5, _NUDGE * np.maximum(1, depth)))

    def _computed(self, part: sp.Expr, nudged: sp.Expr | None) -> Values:
        model, arithmetic = self._model, self._arithmetic
        if part in MOMENTS:
            return moments.moment_in(model, sp.Integer(MOMENTS[part]), arithmetic)
        if part == START:
            return formula_of(model.support[0])({}, arithmetic)[0]
        if isinstance(part, sp.Integral):
            end = None if (upper := part.limits[0][2]) is sp.oo else self.of(upper, nudged)
            letters = {x: self._given(x, nudged) for x in self._point if part.function.has(x)}
            return areas.area(model, part.function, letters, end, arithmetic)
        x = self.of(part.args[0], nudged)
        if part.func == PARTIAL_MEAN:
            return areas.area(model, Y * DENSITY(Y), {}, x, arithmetic)
        if part.func != Q:
            at = At(x, arithmetic, part.func == DENSITY, lenient=False)
            return getattr(at.state(model), _STATE[part.func])
        if not arithmetic.is_precise:
            return model._quantiles(x, 1 - x)
        found = quantiles.fractile_to(model, 1 - exact(x[0], "p"), arithmetic.bits)
        return arithmetic.of(np.array([found]))

    def gains(self, formula: sp.Expr) -> Floats:
        """By how much the formula magnifies the errors of its parts and letters, in doubles."""
        value, own = self.of(formula), _every_part(formula)
        nodes = [*own, *(x for x in self._point if formula.has(x) and not x.is_integer)]
        changes = (np.abs((self.of(formula, x) / value).to_float() - 1) for x in nodes)
        gains = sum(changes, np.zeros(len(value))) / _NUDGE
        return np.where(value.log_abs() == np.inf, 0, gains)


def _every_part(formula: sp.Expr) -> list[sp.Expr]:
    found = (x for x in sp.preorder_traversal(formula) if is_part(x) and Y not in x.free_symbols)
    return list(dict.fromkeys(found))


def _must_exist(model: Lifetime, key: str) -> None:
    order = sp.Integer(QUANTITIES[key].needs)
    try:
        size = moments.moment_in(model, order, WIDE).log_abs()
    except PrecisionError:
        size = precise(53).log_abs(moments.moment_in(model, order, precise(53)))
    if size[0] == np.inf:
        raise defined_formulas.absence(key)


def in_doubles(
    model: Lifetime, key: str, columns: Sequence[Floats], most_gain: float = _GAIN
) -> Floats:
    """The values for a column of each letter; NaN where doubles cannot be trusted."""
    formula, letters, special = definition(key)
    _must_exist(model, key)
    values = np.full(len(columns[0]) if columns else 1, np.nan)
    usual = np.ones(len(values), dtype=bool)
    for x in special:
        usual &= columns[-1] != float(substitute(x, {START: model.support[0]}))
    if t in letters:
        usual &= (columns[-1] > float(model.support[0])) & (columns[-1] < np.inf)
    if usual.any():
        point = {x: WIDE.of(column[usual]) for x, column in zip(letters, columns, strict=True)}
        found, gains = _with_gains(model, formula, point)
        values[usual] = np.where(gains <= most_gain, found, np.nan)
    return values


def _with_gains(model: Lifetime, formula: sp.Expr, point: Point) -> tuple[Floats, Floats]:
    values = _Values(model, point, WIDE)
    try:
        return values.of(formula).to_float(), values.gains(formula)
    except PrecisionError:
        return np.full(1, np.nan), np.full(1, np.nan)


def to_bits(
    model: Lifetime, key: str, given: Sequence[sp.Expr], bits: int, as_double: bool = False
) -> Mpf:
    """One value. Where numbers fail, as on the edge of divergence, a closed form may serve."""
    _must_exist(model, key)
    try:
        return _confirmed(model, key, given, bits, as_double)
    except PrecisionError:
        if (closed := defined_formulas.formula(model, key, tuple(given))).has(sp.Integral, sp.nan):
            raise
    return formula_of(closed)({}, precise(bits))[0][0]


def _confirmed(
    model: Lifetime, key: str, given: Sequence[sp.Expr], bits: int, as_double: bool
) -> Mpf:
    formula, symbols = defined_formulas.case_for(model, key, given), definition(key).letters

    def at(arithmetic: Arithmetic) -> Point:
        return {x: formula_of(y)({}, arithmetic)[0] for x, y in zip(symbols, given, strict=True)}

    def value(extra: int) -> Mpf:
        return _Values(model, at(arithmetic := precise(bits + extra)), arithmetic).of(formula)[0]

    gain = _with_gains(model, formula, at(WIDE))[1][0] if parts_in(formula) else 0
    if gain < 1e-3 / _NUDGE and not math.isnan(found := value(math.ceil(math.log2(1 + gain)))):
        return found
    last = value(32)
    for extra in (64, 128, 256, 512):
        found = value(extra)
        if (found == last != 0) or abs(found - last) * 2**bits < abs(found):
            return found
        vanishes = key in _ANY_SIGN and abs(found) * 2 ** (bits + extra - 30) < 1
        if vanishes and as_double:
            return found * 0
        if vanishes or math.isnan(last := found):
            break
    raise PrecisionError(f"{key} cannot be evaluated to the digits asked: it cancels, or has none")
