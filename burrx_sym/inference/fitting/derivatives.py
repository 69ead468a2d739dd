"""ln f, ln R and ln F with their first two derivatives by a model's unknowns."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.evaluation.formula import Formula, formula_of
from burrx_sym.calculus.evaluation.points import Point, select
from burrx_sym.calculus.evaluation.powers import logarithm
from burrx_sym.calculus.numerics.arithmetic import FLOAT, WIDE, Arithmetic, Values, in_floats
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError
from burrx_sym.inference.fitting.effort import spend
from burrx_sym.inference.fitting.parameter_space import Unknown, values_at
from burrx_sym.models.formulas import ALL_TIMES
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.state import At

#: In steps of a formula in doubles: a step in wide doubles, a checked value, and one by quadrature.
_WIDE_COST, _CHECKED_COST, _INTEGRAL_COST = 12, 20, 120


class Jet(NamedTuple):
    """Values with their gradients and Hessians. For rows of data, the last axis is the row."""

    value: Values
    gradient: Floats
    hessian: Floats

    def plus(self, other: Jet, weight: float = 1) -> Jet:
        return Jet(*(a + weight * b for a, b in zip(self, other, strict=True)))

    def summed(self, weights: Floats) -> Jet:
        return Jet(*(np.einsum("...i,i", part, weights) for part in self))

    def or_undefined(self) -> Jet:
        """With the value -inf, unless every part is finite."""
        finite = np.isfinite(self.value + self.gradient.sum() + self.hessian.sum())
        return self if finite else self._replace(value=-np.inf)

    def through(self, value: Values, slope: Values, curvature: Values) -> Jet:
        """The jet of g(this), given g and its two derivatives here."""
        square = self.gradient[:, None] * self.gradient[None, :]
        return Jet(value, slope * self.gradient, slope * self.hessian + curvature * square)


def log_of(model: Lifetime, quantity: str, at: At) -> Values:
    """ln of "pdf", "sf" or "cdf", with every check that numbers get."""
    state = at.state(model)
    if quantity == "pdf":
        return at.arithmetic.call("log", state.pdf)
    return at.log(*(state if quantity == "cdf" else state.mirrored)[:2])


class Jets:
    """Derivatives from the symbolic score and Hessian, or by differences where those are integrals.

    With `careful`, always by differences of values that carry a bound on their error.
    """

    def __init__(
        self, model: Lifetime, unknowns: tuple[Unknown, ...], careful: bool = False
    ) -> None:
        self.model, self.unknowns, self.careful = model, unknowns, careful

    def __call__(
        self, quantity: str, times: Floats, x: Floats, known: Mapping[sp.Symbol, Floats]
    ) -> Jet:
        formula = None if self.careful else _symbolic(self.model, self.unknowns, quantity)
        if formula is None:
            return self._by_differences(quantity, times, x, known)
        point = {t: times, **known, **values_at(self.unknowns, x)}
        rows = _on_support(self.model, quantity, point, _unchecked(formula, point))
        return Jet(rows[0], rows[1 : 1 + len(x)], rows[1 + len(x) :][_triangle(len(x))])

    def logs(
        self, quantity: str, times: Floats, x: Floats, known: Mapping[sp.Symbol, Floats]
    ) -> Floats:
        """The values alone, checked. NaN where the unknowns make no model."""
        point = {**known, **values_at(self.unknowns, x)}

        def work(arithmetic: Arithmetic) -> Floats:
            values = {symbol: arithmetic.of(value) for symbol, value in point.items()}
            at = At(arithmetic.of(times), arithmetic, quantity == "pdf", values=values)
            return arithmetic.to_float(log_of(self.model, quantity, at))

        try:
            return in_floats(work)
        except (PrecisionError, InvalidInput):
            return np.full(len(times), np.nan)

    def has_formula(self, quantity: str) -> bool:
        return not self.careful and _closed_form(self.model, quantity) is not None

    def rough_logs(
        self,
        quantity: str,
        times: Floats,
        x: Floats,
        known: Mapping[sp.Symbol, Floats],
        order: Sequence[int],
    ) -> Floats:
        """The values from the formula, unchecked. `x` has a column for each time.

        The unknowns are renamed by their `order`, so that not even rounding depends on names.
        """
        point = {t: times, **known, **values_at(self.unknowns, x)}
        symbols = tuple(self.unknowns[index].symbol for index in order if index < len(x))
        formula, names = _logarithm(self.model, symbols, quantity)
        rows = _unchecked(formula, {names.get(key, key): value for key, value in point.items()})
        return np.asarray(_on_support(self.model, quantity, point, rows)[0])

    def formula_logs(
        self, quantity: str, times: Floats, x: Floats, known: Mapping[sp.Symbol, Floats]
    ) -> Floats:
        """As `logs`, but to three decimals and with no help from mpmath, which is slow far out."""
        if not self.has_formula(quantity):
            return self.logs(quantity, times, x, known)
        point = {t: times, **known, **values_at(self.unknowns, x)}
        formula, _ = _logarithm(self.model, (), quantity)
        given = {symbol: WIDE.of(values) for symbol, values in point.items()}
        (logs,), (errors,) = formula.with_errors(given, WIDE, True)
        rows = np.broadcast_to(logs.to_float(), (1, len(times))).copy()
        rows[np.abs(rows) * errors > 1e-3] = np.nan
        return np.asarray(_on_support(self.model, quantity, point, rows)[0])

    def _quick_logs(
        self, quantity: str, times: Floats, x: Floats, known: Mapping[sp.Symbol, Floats]
    ) -> Floats:
        """The values from the formula, where there is one and it gives any. `x` has columns."""
        if not self.has_formula(quantity):
            spend(len(times) * (_INTEGRAL_COST if self.model._costly else _CHECKED_COST))
            return self.logs(quantity, times, x, known)
        values = self.rough_logs(quantity, times, x, known, range(len(x)))
        if (lost := np.isnan(values)).any():
            values[lost] = self.logs(quantity, times[lost], x[:, lost], select(known, lost))
        return values

    def _by_differences(
        self, quantity: str, times: Floats, x: Floats, known: Mapping[sp.Symbol, Floats]
    ) -> Jet:
        """Differences of the fourth order, with each step suited to how steep the values are."""

        def at(steps: Floats) -> Floats:
            points = np.repeat((x + steps).T, len(times), axis=1)
            columns = {symbol: np.tile(column, len(steps)) for symbol, column in known.items()}
            logs = self._quick_logs(quantity, np.tile(times, len(steps)), points, columns)
            return logs.reshape(len(steps), len(times))

        count = len(x)
        value, *nudged = at(np.vstack([0 * x, 1e-7 * np.eye(count)]))
        if not np.isfinite(value).all():
            hessian = np.full((count, count, len(times)), np.nan)
            return Jet(value, hessian[0], hessian)
        steepness = np.max(np.abs(nudged - value) / (1 + np.abs(value)), axis=1) / 1e-7
        sizes = 2e-3 / np.fmax(1, steepness)
        first, second = np.triu_indices(count)
        ways = np.maximum(np.eye(count)[first], np.eye(count)[second]) * sizes
        moved = at(np.vstack([k * ways for k in (1, -1, 2, -2)])) - value
        up, down, far_up, far_down = moved.reshape(4, len(ways), len(times))
        slopes = (8 * (up - down) - (far_up - far_down))[first == second] / 12
        bends = ((16 * (up + down) - (far_up + far_down)) / 12)[_triangle(count)]
        own = np.diagonal(bends).T
        hessian = np.where(np.eye(count)[..., None], bends, (bends - own - own[:, None]) / 2)
        return Jet(value, slopes / sizes[:, None], hessian / np.outer(sizes, sizes)[..., None])


def _unchecked(formula: Formula, point: Point) -> Floats:
    """A row for each output, the first of which is a logarithm."""

    def work(point: Point, arithmetic: Arithmetic) -> Floats:
        given = {symbol: arithmetic.of(values) for symbol, values in point.items()}
        spend(len(formula._program.steps) * (_WIDE_COST if arithmetic is WIDE else 1))
        parts = formula.unchecked(given, arithmetic)
        rows = np.empty((len(parts), len(point[t])))
        for row, part in zip(rows, parts, strict=True):
            row[:] = arithmetic.to_float(part)
        return rows

    try:
        rows = work(point, FLOAT)
    except FloatingPointError:
        return work(point, WIDE)
    if not (np.isfinite(rows.sum()) and rows[0].min() > -700):  # An underflow may have done harm.
        lost = ~(np.isfinite(rows.sum(axis=0)) & (rows[0] > -700))
        arrays = {symbol: np.atleast_1d(values) for symbol, values in point.items()}
        rows[:, lost] = work(select(arrays, lost), WIDE)
    return rows


def _on_support(model: Lifetime, quantity: str, point: Point, rows: Floats) -> Floats:
    """`rows`, put right at the times that lie outside the support, where no formula holds."""
    if model.support != ALL_TIMES:
        given = {symbol: np.atleast_1d(values) for symbol, values in point.items()}
        for end, side, certain in zip(model.support, (-1, 1), ("sf", "cdf"), strict=True):
            if end is not sp.oo:
                beyond = side * (point[t] - formula_of(end).unchecked(given, FLOAT)[0])
                outside = beyond > 0 if quantity == "pdf" else beyond >= 0
                rows[:, outside] = 0 if quantity == certain else -np.inf
    return rows


@functools.cache
def _triangle(count: int) -> np.ndarray:
    """For each entry of a symmetric matrix, its place in a list of the upper triangle."""
    places = np.zeros((count, count), dtype=int)
    places[np.triu_indices(count)] = np.arange(count * (count + 1) // 2)
    return np.maximum(places, places.T)


@functools.lru_cache(maxsize=128)
def _closed_form(model: Lifetime, quantity: str) -> sp.Expr | None:
    try:
        formula = getattr(model._inner, quantity)
    except NoSolution:
        return None
    return (
        None if size(formula) > 600 or formula.has(sp.Integral, sp.Sum, sp.Piecewise) else formula
    )


@functools.lru_cache(maxsize=128)
def _logarithm(
    model: Lifetime, symbols: tuple[sp.Symbol, ...], quantity: str
) -> tuple[Formula, dict[sp.Symbol, sp.Symbol]]:
    """The formula with `symbols` named by their places, and those names."""
    names = {x: sp.Symbol(f"#{place}", **x.assumptions0) for place, x in enumerate(symbols)}
    formula = sp.S(_closed_form(model, quantity))
    # An incomplete gamma function is evaluated together with the Γ that divides it.
    logs = sp.log(formula) if formula.has(sp.uppergamma, sp.lowergamma) else _expanded_log(formula)
    return Formula([logs.xreplace(names)]), names


def _expanded_log(formula: sp.Expr) -> sp.Expr:
    """With no Γ left on its own, since that overflows unnoticed below the line of a fraction."""

    def logs(expr: sp.Expr) -> sp.Expr:
        whole = logarithm(expr)
        return whole.xreplace({sp.log(x): sp.loggamma(x.args[0]) for x in whole.atoms(sp.gamma)})

    def as_one_power(product: sp.Expr) -> sp.Expr:
        large, rest = sp.sift(product.args, _may_overflow, binary=True)
        return sp.Mul(*rest) * sp.exp(logs(sp.Mul(*large)))

    return logs(formula).replace(
        lambda x: x.is_Mul and any(isinstance(y.as_base_exp()[0], sp.gamma) for y in x.args),
        as_one_power,
    )


def _may_overflow(factor: sp.Expr) -> bool:
    base, exponent = factor.as_base_exp()
    return isinstance(base, sp.gamma) or not exponent.is_number


@functools.lru_cache(maxsize=128)
def _symbolic(model: Lifetime, unknowns: tuple[Unknown, ...], quantity: str) -> Formula | None:
    formula = _closed_form(model, quantity)
    if formula is None:
        return None
    logs = _expanded_log(formula)

    def along(expr: sp.Expr, unknown: Unknown) -> sp.Expr:
        terms = sp.Add.make_args(derivative(expr, unknown.symbol, merge=False))
        return sp.Add(*(unknown.slope * term for term in terms))

    score = [along(logs, unknown) for unknown in unknowns]
    if any(x.has(sp.meijerg, sp.Derivative, sp.Subs, sp.hyper) for x in score):
        return None
    hessian = [
        along(score[i], unknowns[j]) for i, j in zip(*np.triu_indices(len(score)), strict=True)
    ]
    return Formula([logs, *score, *hessian])
