"""The CDF or the density as a series in powers of a base CDF, as papers on new families give it."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, bounded, size
from burrx_sym.calculus.algebra.derivatives import derivative, merged
from burrx_sym.calculus.algebra.exact import Scalar, exact, in_order, substitute
from burrx_sym.calculus.algebra.piecewise import BINDERS
from burrx_sym.calculus.algebra.power_series import power_series
from burrx_sym.calculus.evaluation.end_values import end_value
from burrx_sym.calculus.evaluation.unevaluated import Sum
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.expectations import on_support

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

#: Stands for the base.
BASE = sp.Dummy("G", positive=True)


class Expansion(NamedTuple):
    """The CDF as a `series` in `BASE`, which is the formula `base` and lies between 0 and 1."""

    series: sp.Expr
    converges: sp.Basic
    base: sp.Expr


def formula(model: Lifetime, time: Scalar, quantity: str) -> sp.Expr:
    if not isinstance(quantity, str) or quantity not in ("cdf", "pdf"):
        raise InvalidInput(f"quantity must be 'cdf' or 'pdf'; got {quantity!r:.60}")
    if (found := expansion(model)) is None:
        raise NoSolution("no series in powers of a base CDF or reliability was found")
    series, converges, base = found
    if quantity == "pdf":
        series = merged(_slope(series) * derivative(base, t))
    lower, upper = model.support
    inside = sp.And(t > lower, upper is sp.oo or t < upper, substitute(converges, {BASE: base}))
    whole = sp.Piecewise((substitute(series, {BASE: base}), inside))
    return substitute(whole, {t: exact(time, "t")})


def _slope(series: sp.Expr) -> sp.Expr:
    if series.is_Add:
        return sp.Add(*map(_slope, series.args))
    constant, rest = series.as_independent(BASE, as_Add=False)
    if isinstance(rest, sp.Sum):
        return constant * Sum(_slope(rest.function), *rest.limits)
    return derivative(series, BASE)


@functools.lru_cache(maxsize=64)
def expansion(model: Lifetime) -> Expansion | None:
    """Of those that say more than the formula itself, the first that always converges."""
    found = []
    for cdf, base in model._in_bases():
        series, converges = bounded(functools.partial(power_series, cdf, BASE, model.domain)) or (
            cdf,
            None,
        )
        if converges is not None and (series.has(sp.Sum) or series.count(BASE) > 1):
            series = series.replace(sp.Sum, Sum) if series.has(sp.Sum) else sp.collect(series, BASE)
            found.append(Expansion(series, converges, base))
    return min(found, key=lambda x: x.converges is not sp.true, default=None)


def found_bases(model: Lifetime) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The CDF in terms of the least part that holds all its times and runs between 0 and 1."""
    cdf = on_support(model, "cdf")
    if cdf.has(sp.Piecewise, *BINDERS) or size(cdf) > 200:
        return
    for part in sorted(in_order({x for x in sp.preorder_traversal(cdf) if x.has(t)}), key=size):
        outer = cdf.subs(part, BASE)
        if outer.has(t) or not isinstance(part, sp.Expr):
            continue
        first, last = (
            bounded(functools.partial(end_value, part, t, end, side, model.domain), QUICK)
            for end, side in zip(model.support, (1, -1), strict=True)
        )
        if first is None or last is None or first.is_infinite or last.is_infinite or first == last:
            continue
        for a, b in ((first, last), (last, first)):  # As a CDF, and then as a reliability.
            yield substitute(outer, {BASE: a + (b - a) * BASE}), (part - a) / (b - a)
        return
