"""The value of an integral inside a formula, of whose integrand nothing is known.

The range is cut at the integrand's kinks. Each end of each piece is approached by a variable that
is 0 there, so that a singular end keeps its digits, and the integrand's peak is then looked for at
every scale.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.exact import outermost_limits, power, substitute
from burrx_sym.calculus.algebra.piecewise import breakpoints
from burrx_sym.calculus.evaluation.points import Scope
from burrx_sym.calculus.numerics.arithmetic import WIDE, Index, Mask, Values
from burrx_sym.calculus.numerics.quadrature import cut, integrate, integrate_to_infinity
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide

#: Logarithms of the distances at which a peak is first looked for.
_FAR = 40 * 1.5 ** np.arange(1, 16)
_SCAN = np.concatenate([-_FAR[::-1], np.arange(-40, 41, 2.0), _FAR])
_ZOOM = np.linspace(-1, 1, 17)


def integral_value(node: sp.Integral, scope: Scope) -> Values:
    integrand, y, lower, upper = outermost_limits(node)
    arithmetic, count = scope.arithmetic, scope.count
    anchors = [x for x in (lower, upper) if not x.is_infinite] or [sp.S.Zero]
    anchors += [x for x in breakpoints(integrand, y) if x not in anchors]
    places = [arithmetic.spread(scope.value(x), count) for x in anchors]
    total = arithmetic.full(count, 0)
    for index, sign in itertools.product(range(len(anchors)), (1, -1)):
        if anchors[index] == (upper if sign > 0 else lower):
            continue
        for chosen, length in _reaches(places, index, sign, (lower, upper), scope):
            if chosen.any():
                expr, z = near(integrand, y, anchors[index], sign)
                total[chosen] = total[chosen] + _from_zero(expr, z, length, scope.take(chosen))
    return total


def _reaches(
    places: list[Values], index: int, sign: int, limits: tuple[sp.Expr, sp.Expr], scope: Scope
) -> list[tuple[Mask, Values | None]]:
    """The points at which an anchor is in use in one direction, and how far: None for no end."""
    arithmetic, here = scope.arithmetic, places[index]
    if len(places) == 2 and not any(x.is_infinite for x in limits):  # They may be in either order.
        half = arithmetic.spread(scope.value((limits[1] - limits[0]) / 2), scope.count)
        used = (half > 0) | (half < 0) | np.isnan(arithmetic.to_float(half))
        return [(used, half[used])]
    used, met = np.ones(scope.count, dtype=bool), np.zeros(scope.count, dtype=bool)
    for end, side in zip(limits, (1, -1), strict=True):
        if not end.is_infinite:
            inward = (here - scope.value(end)) * side
            used &= ~(inward < 0) if side == sign else inward > 0
    length = arithmetic.full(scope.count, 0)
    for other, place in enumerate(places):
        gap = (place - here) * sign
        used &= (gap > 0) | (gap < 0) | (other >= index)  # Of equal anchors, the first serves.
        nearer = (gap > 0) & (~met | (gap < length * 2))
        length, met = arithmetic.where(nearer, gap * 0.5, length), met | nearer
    return [(used & met, length[used & met]), (used & ~met, None)]


@functools.lru_cache(maxsize=512)
def near(expr: sp.Expr, y: sp.Symbol, anchor: sp.Expr, sign: int) -> tuple[sp.Expr, sp.Symbol]:
    """`expr` at y = anchor + sign·z, written so that what vanishes there cancels exactly."""
    z = sp.Dummy("z", positive=True)
    values = {y: anchor + sign * z}
    for node in expr.atoms(sp.Pow, sp.log) if anchor != 0 else ():
        base, exponent = (node.args[0], None) if isinstance(node, sp.log) else node.args
        slope = base.diff(y)
        if slope == 0 or slope.has(y) or (exponent is not None and exponent.has(y)):
            continue
        start = sp.expand_mul(substitute(base, {y: anchor}))
        if start.is_positive and exponent is None:
            values[node] = sp.log(start) + sp.log(1 + sign * slope * z / start)
        elif start.is_positive and exponent is not None and not exponent.is_Integer:
            factors = (x.as_base_exp() for x in sp.Mul.make_args(start))
            whole = sp.Mul(*(power(b, e * exponent) for b, e in factors))
            values[node] = whole * power(1 + sign * slope * z / start, exponent)
    moved = substitute(expr, values)
    sums = (x for x in moved.atoms(sp.Add) if x.has(z) and x.is_polynomial(z) and anchor != 0)
    expanded = {x: sp.collect(sp.expand_mul(x), z) for x in sums}
    return substitute(moved, {x: y for x, y in expanded.items() if size(y) < size(x)}), z


def _from_zero(expr: sp.Expr, z: sp.Symbol, length: Values | None, scope: Scope) -> Values:
    """∫ expr dz from 0 to `length`, or to infinity."""
    count, arithmetic = scope.count, scope.arithmetic
    if expr == 0:
        return arithmetic.full(count, 0)
    if _is_mixture(expr, z):  # Each part has a peak of its own, and they may lie far apart.
        parts = [_from_zero(term, z, length, scope) for term in expr.args]
        if all(np.all(~(x < 0) & (arithmetic.log_abs(x) < np.inf)) for x in parts):
            return sum(parts[1:], parts[0])
    with np.errstate(all="ignore"):
        rough = scope.converted(WIDE)
        reach = WIDE.full(count, 1) if length is None else WIDE.of(length)

    def integrand(x: Values, owner: Index) -> Values:
        """Far below the peak, a value needs few digits of its own."""
        allowed = top[owner] + np.log(1e-16 * np.minimum(1, width[owner])) - arithmetic.log_abs(x)
        return scope.compile(expr).within(scope.take(owner).bind(z, x).point, arithmetic, allowed)

    @np.errstate(all="ignore")
    def size(logs: Floats, owner: Index, careful: Mask | bool = False) -> Floats:
        """ln|x·integrand| at x = reach·e^logs. What has cancelled counts as 0, unless `careful`."""
        x, formula = reach[owner] * Wide(logs).exp(), scope.compile(expr)
        at = rough.take(owner).bind(z, x)
        (values,), (errors,) = formula.with_errors(at.point, WIDE, True)
        sizes = WIDE.log_abs(values * x)
        lost = ~(errors < 0.1) & ~np.isnan(sizes) & ~((sizes < -1e4) & (sizes > -np.inf))
        sizes[lost] = -np.inf
        if (lost := lost & careful).any():
            sizes[lost] = WIDE.log_abs(at.take(lost).value(expr) * x[lost])
        return np.nan_to_num(sizes, nan=-np.inf, neginf=-np.inf, posinf=-np.inf)

    with np.errstate(all="ignore"):
        logs, width, top = _peaks(size, None if length is None else reach.log_abs(), count)
        endless = top == np.inf
        logs[endless] = 0
        marks = [reach * Wide(logs + k * np.where(width < 0.2, width, 0)).exp() for k in (0, -8, 8)]
    if endless.any():
        result = arithmetic.full(count, np.inf)
        if not endless.all():
            rest = None if length is None else length[~endless]
            result[~endless] = _from_zero(expr, z, rest, scope.take(~endless))
        return result
    peak, *cuts = map(arithmetic.of, marks)
    # Far beyond the peak, the logarithm is the better variable.
    far = np.ones(count, dtype=bool) if length is None else logs < -12
    upper = peak if length is None else arithmetic.where(far, peak, length)
    cuts = [arithmetic.where(logs < 0, peak, upper), *cuts] if length is not None else cuts
    panels = cut(arithmetic.full(1, 0), upper, cuts, arithmetic)
    total = integrate(lambda x, owner: [integrand(x, owner)], panels, count, arithmetic, [top - 8])[
        0
    ]
    if far.any():
        rows = np.flatnonzero(far)
        total[far] = total[far] + integrate_to_infinity(
            lambda x, owner: integrand(x, rows[owner]),
            peak[far],
            arithmetic,
            [x[far] for x in cuts],
            # What cancels this near the peak has fallen fast, and leaves nothing for doubles.
            lambda s, owner: size(
                logs[rows[owner]] + s, rows[owner], (s > 4) | arithmetic.is_precise
            ),
            None if length is None else length[far],
        )
    return total


def _is_mixture(expr: sp.Expr, z: sp.Symbol) -> bool:
    def is_peaked(term: sp.Expr) -> bool:
        factors = sp.Mul.make_args(term)
        return term.as_coeff_Mul()[0] > 0 and any(x.func is sp.exp and x.has(z) for x in factors)

    return bool(expr.is_Add and len(expr.args) <= 8 and all(map(is_peaked, expr.args)))


def _peaks(
    size: Callable[[Floats, Index], Floats], log_lengths: Floats | None, count: int
) -> tuple[Floats, Floats, Floats]:
    """Where each `size` is greatest, how wide its peak is, and its height: infinite at an end."""
    rows = np.arange(count)
    grid = np.tile(_SCAN, (count, 1))
    if log_lengths is not None:  # Both beside the length, and beside 1.
        grid = np.sort(np.minimum(0, np.hstack([grid[:, _SCAN <= 0], grid - log_lengths[:, None]])))

    def heights(logs: Floats, chosen: Index) -> Floats:
        return size(logs.ravel(), np.repeat(chosen, logs.shape[1])).reshape(logs.shape)

    sizes = heights(grid, rows)
    sizes[beyond_tail(np.where(sizes == -np.inf, np.nan, sizes))] = -np.inf
    best = np.where(
        np.isfinite(sizes).any(axis=1), sizes.argmax(axis=1), np.abs(grid).argmin(axis=1)
    )
    # Below e^-1e13 a double is too coarse to show that a size falls.
    pole = (sizes[:, 0] > -1e13) & (sizes[:, 0] >= sizes[:, 1:6].max(axis=1) - 1e-6)
    if log_lengths is None:
        pole |= np.isfinite(sizes[:, -2:]).all(axis=1) & (sizes[:, -1] >= sizes[:, -2] - 1e-6)
    logs, top = grid[rows, best], sizes[rows, best]
    width = np.maximum(2, np.abs(logs + (0 if log_lengths is None else log_lengths)) / 2 - 18)
    waiting = rows[np.isfinite(top) & ~pole & (logs < 0 if log_lengths is not None else True)]
    for _ in range(14):
        if not len(waiting):
            break
        grid = logs[waiting, None] + width[waiting, None] * _ZOOM
        grid = grid if log_lengths is None else np.minimum(grid, 0)
        sizes = heights(grid, waiting)
        logs[waiting], top[waiting] = (
            grid[np.arange(len(grid)), sizes.argmax(axis=1)],
            sizes.max(axis=1),
        )
        width[waiting] /= 8
        waiting = waiting[(sizes > top[waiting, None] - 4).sum(axis=1) < 3]
    return logs, width * 2, np.where(pole, np.inf, top)


def beyond_tail(logs: Floats, depth: float = 1e4) -> Mask:
    """Which values follow a tail that is gone. Those of e^-e^t are then beyond any arithmetic."""
    risen = np.logical_or.accumulate(logs > -depth / 10, axis=-1)
    return np.logical_or.accumulate(risen & (logs < -depth), axis=-1)
