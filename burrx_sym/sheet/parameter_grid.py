"""A model with symbols, tried over a grid of their values."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.domain import Trial
from burrx_sym.calculus.algebra.exact import as_typed, in_order
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.sampling import trials
from burrx_sym.calculus.numerics.arithmetic import WIDE
from burrx_sym.errors import InvalidInput, PrecisionError
from burrx_sym.models.arguments import instances
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.hazard_shape import Shape, observed_shape
from burrx_sym.notation.printing.prose import Prose, joined

_POSITIVE = [sp.Rational(x) for x in ("0.3", "1", "2.5")]
_ANY_SIGN = [sp.Rational(x) for x in ("-0.7", "0.3", "2.5")]
#: The most points for a short formula, a long one, and one that needs quadrature.
_MOST, _MOST_LONG, _MOST_COSTLY = 27, 9, 4


class Case(NamedTuple):
    """Values for the symbols, and a `model` with its `shape`, a `fault`, or neither if unsure."""

    values: Trial
    model: Lifetime | None
    shape: Shape | None = None
    fault: str = ""


def survey(model: Lifetime, shapes: bool = True) -> list[Case]:
    """The model at each point of a small grid. At least one of the cases is a distribution."""
    symbols, scale = in_order(model.free_symbols), scale_of(model)
    levels = [
        [sp.S.One] if x == scale else _POSITIVE if x.is_positive else _ANY_SIGN for x in symbols
    ]
    long = size(model._inner.hazard) > 50
    most = _MOST_COSTLY if model._costly else _MOST_LONG if long else _MOST
    if math.prod(map(len, levels)) > most:
        levels = [own[::2] for own in levels]
    if math.prod(map(len, levels)) <= most:
        grid = list(itertools.product(*levels))
    else:
        generator = random.Random(1942)
        columns = [generator.sample((own * most)[:most], most) for own in levels]
        grid = sorted(set(zip(*columns, strict=True)))
    points = (model.domain.point(dict(zip(symbols, sizes, strict=True))) for sizes in grid)
    distinct = {tuple(point.items()): point for point in points if point is not None}
    cases = [_case(model, point, shapes) for point in distinct.values()]
    if not any(case.model for case in cases):
        cases += [_case(model, x, shapes) for x, _ in itertools.islice(instances(model, 12), 3)]
    return cases


def scale_of(model: Lifetime, alone: bool = False) -> sp.Symbol | None:
    """A symbol that only sets the unit of time. The model's one symbol counts only if `alone`."""
    symbols = in_order(model.free_symbols)
    return next((x for x in symbols if (alone or len(symbols) > 1) and _is_scale(x, model)), None)


def _is_scale(symbol: sp.Symbol, model: Lifetime) -> bool:
    mass = t * model._inner.pdf
    if not symbol.is_positive or mass.has(sp.Integral, sp.Sum):
        return False
    points = list(trials({t, *model.free_symbols}, 2, model._inner.inside))
    moved = [{**x, t: 2 * x[t], symbol: x[symbol] * k} for k in (2, 0.5, 0.25) for x in points]
    point = {
        x: WIDE.of(np.array([float(at[x]) for at in points + moved])) for x in mass.free_symbols
    }
    with np.errstate(all="ignore"):
        values = formula_of(mass).unchecked(point, WIDE)[0].to_float()
    first, *others = np.broadcast_to(values, 4 * len(points)).reshape(4, -1)
    return any(np.allclose(x, first, rtol=1e-9, atol=0) for x in others)


def _case(model: Lifetime, values: Trial, shapes: bool) -> Case:
    try:
        instance = model.subs(values)
    except InvalidInput as error:
        return Case(values, None, fault=str(error).split(": ", 1)[-1])
    except PrecisionError:
        return Case(values, None)
    try:
        return Case(values, instance, observed_shape(instance) if shapes else None)
    except PrecisionError:
        return Case(values, instance, Shape.of({"not determined": sp.true}, False))


def where(chosen: Sequence[Trial], tried: Sequence[Trial]) -> list[str]:
    """The `chosen` points in few words, leaving out each symbol that makes no difference.

    >>> a, b = sp.symbols("a b")
    >>> tried = [{a: sp.S(x), b: sp.S(y)} for x in (1, 2, 3) for y in (1, 2)]
    >>> where(tried[:5], tried)
    ['a in {1, 2}', 'b = 1']
    """
    others = [point for point in tried if point not in chosen]
    rules: list[dict[sp.Symbol, set[sp.Rational]]] = []
    for point in chosen:
        if any(_meets(point, rule) for rule in rules):
            continue
        rule = {symbol: {x} for symbol, x in point.items()}
        for symbol in reversed(point):
            rest = {other: values for other, values in rule.items() if other != symbol}
            barred = {other[symbol] for other in others if _meets(other, rest)}
            seen = {other[symbol] for other in chosen if _meets(other, rest)}
            rule = {**rule, symbol: seen - barred} if barred else rest
        rules.append(rule)
    return [joined(", ", (_either(*item) for item in rule.items())) for rule in rules]


def _meets(point: Trial, rule: Mapping[sp.Symbol, set[sp.Rational]]) -> bool:
    return all(point[symbol] in values for symbol, values in rule.items())


def _either(symbol: sp.Symbol, values: set[sp.Rational]) -> str:
    listing = ", ".join(map(as_typed, sorted(values)))
    return Prose(symbol, f" = {listing}" if len(values) == 1 else f" in {{{listing}}}")


def values_tried(tried: Sequence[Trial]) -> str:
    """Each symbol with the values that it was given."""
    return joined(", ", (_either(x, {point[x] for point in tried}) for x in tried[0]))
