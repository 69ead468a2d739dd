"""The values that symbols may take: a range for each, and conditions that join them."""

from __future__ import annotations

import functools
import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, bounded
from burrx_sym.calculus.algebra.exact import in_order, substitute, without_labels
from burrx_sym.calculus.algebra.rational_form import factored, parts_of

Range = tuple[sp.Expr, sp.Expr]
Trial = dict[sp.Symbol, sp.Rational]
Condition: TypeAlias = sp.Basic


def natural_range(symbol: sp.Symbol) -> Range:
    """A symbol is positive unless its assumptions say otherwise."""
    if symbol.is_extended_real is None or symbol.is_nonnegative or symbol.is_integer:
        return sp.S.Zero, sp.oo
    return -sp.oo, sp.S.Zero if symbol.is_nonpositive else sp.oo


def gaps_of(condition: Condition) -> list[sp.Expr]:
    """What an inequality says is positive, or at least not negative."""
    if not isinstance(condition, sp.Lt | sp.Le | sp.Gt | sp.Ge):
        return []
    low, high = condition.lts, condition.gts
    if low.is_infinite or high.is_infinite:
        return []
    return [high - low.args[0], high + low.args[0]] if isinstance(low, sp.Abs) else [high - low]


class Domain(Mapping[sp.Symbol, Range]):
    """A mapping from each symbol to its `(lower, upper)`, within which `conditions` must hold too.

    >>> a, b = sp.symbols("a b", positive=True)
    >>> domain = Domain([a, b], [a < b, b < 3])
    >>> domain["a"], domain.sign(3 - a)
    ((0, 3), 1)
    """

    def __init__(
        self,
        symbols: Iterable[sp.Symbol] = (),
        conditions: Iterable[Condition] = (),
        signed: Iterable[sp.Symbol] = (),
    ) -> None:
        """The `signed` symbols may be negative though they were declared without assumptions."""
        parts = (part for whole in conditions for part in sp.And.make_args(sp.S(whole)))
        self.conditions = tuple(dict.fromkeys(part for part in parts if part is not sp.true))
        named = {x for condition in self.conditions for x in condition.free_symbols}
        self._symbols = in_order(without_labels({*symbols, *named}))
        self._signed = frozenset(signed)

    def __iter__(self) -> Iterator[sp.Symbol]:
        return iter(self._symbols)

    def __len__(self) -> int:
        return len(self._symbols)

    def __contains__(self, key: object) -> bool:
        return key in self._symbols or str(key) in map(str, self._symbols)

    def __getitem__(self, key: sp.Symbol | str) -> Range:
        if key not in self:
            raise KeyError(key)
        symbol = key if key in self._symbols else next(x for x in self if str(x) == str(key))
        linked = self.about([symbol])
        lows, highs = linked._eliminated([symbol, *(x for x in linked if x != symbol)])[symbol]
        return max(lows), min(highs)

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Domain) else super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        joint = "".join(f", {x}" for x in self.conditions if len(x.free_symbols) > 1)
        return f"Domain({dict(self)}{joint})"

    @property
    def _key(self) -> tuple[object, ...]:
        return self._symbols, self.conditions, self._signed

    def given(self, *conditions: Condition, symbols: Iterable[sp.Symbol] = ()) -> Domain:
        """With more conditions, or more symbols."""
        return Domain([*self, *symbols], [*self.conditions, *conditions], self._signed)

    def between(self, x: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> Domain:
        """With `x` strictly between the ends."""
        return self.given(x > lower, *([] if upper is sp.oo else [x < upper]), symbols=[x])

    def about(self, symbols: Iterable[sp.Symbol]) -> Domain:
        """The part that bears on `symbols`, with the others that its conditions tie to them."""
        linked, kept = without_labels(symbols), list[Condition]()
        for _ in self.conditions:
            kept = [x for x in self.conditions if x.free_symbols & linked or x is sp.false]
            linked = linked.union(*(x.free_symbols for x in kept))
        return Domain(linked, kept, self._signed & linked)

    def broken(self, values: Mapping[sp.Symbol, sp.Expr]) -> Condition | None:
        """A condition that `values` violate, if there is one. They need not be for every symbol."""
        return next((x for x in self.conditions if _fails(x, values)), None)

    # Each symbol's bounds in terms of those before it serve both to draw points and to find signs.

    @functools.cached_property
    def _bounds(self) -> dict[sp.Symbol, tuple[list[sp.Expr], list[sp.Expr]]]:
        """A time comes last, since its range is the one that other symbols set."""
        return self._eliminated(sorted(self, key=lambda x: str(x).lstrip("_")[0] in "tx"))

    def _eliminated(
        self, order: Sequence[sp.Symbol]
    ) -> dict[sp.Symbol, tuple[list[sp.Expr], list[sp.Expr]]]:
        """By Fourier and Motzkin's elimination. A condition that is not linear bounds nothing."""
        gaps = [_essential(gap) for condition in self.conditions for gap in gaps_of(condition)]
        bounds = {}
        for x in reversed(order):
            lower, upper = (-sp.oo, sp.oo) if x in self._signed else natural_range(x)
            edges = [_edges(gap, x) for gap in gaps if gap.has(x)]
            lows, highs = (
                [end, *(pair[i] for pair in edges)] for i, end in enumerate((lower, upper))
            )
            lows, highs = _tightest(lows, 1), _tightest(highs, -1)
            widths = (b - a for a in lows for b in highs if not (a.is_infinite or b.is_infinite))
            gaps = [*(gap for gap in gaps if not gap.has(x)), *map(_essential, widths)]
            bounds[x] = lows, highs
        return dict(reversed(bounds.items()))

    @functools.cached_property
    def _free_form(self) -> dict[sp.Symbol, sp.Expr]:
        """Each symbol in terms of unconstrained ones, which between them reach every point."""
        forms: dict[sp.Symbol, sp.Expr] = {}
        for x, (lows, highs) in self._bounds.items():
            lower, upper = (substitute(ends[-1], forms) for ends in (lows, highs))
            free = sp.Dummy(positive=True)
            if lower is -sp.oo:
                forms[x] = sp.Dummy(real=True) if upper is sp.oo else upper - free
            else:
                forms[x] = lower + free if upper is sp.oo else (lower + upper * free) / (1 + free)
        return forms

    def sign(self, expr: sp.Expr) -> int | None:
        """1, -1 or 0 if `expr` provably has that sign throughout the interior; else None."""
        return _sign(self.about(expr.free_symbols), expr)

    def point(self, sizes: Trial, fixed: Trial | None = None) -> Trial | None:
        """Each size, carried into its symbol's range; None if the conditions then fail.

        Only a symbol that may have either sign keeps that of its size.
        """
        trial: Trial = {}
        for x, (lows, highs) in self._bounds.items():
            ends: list[list[Any]] = [
                [_number(end, trial) for end in side] for side in (lows, highs)
            ]
            if any(end is None for side in ends for end in side):
                return None
            lower, upper = max(ends[0]), min(ends[1])
            value = (fixed or {}).get(x, _placed(sizes[x], x, lower, upper))
            if not (lower < value < upper or (x.is_integer and lower <= value <= upper)):
                return None
            trial[x] = value
        return {x: trial[x] for x in self} if self.broken(trial) is None else None

    def trials(self, count: int) -> Iterator[Trial]:
        """Seeded points of moderate size: in turn below 1, above 1, and both; some negative."""
        generator, signs = random.Random(2011), random.Random(1942)
        for index in range(count):
            for attempt in range(40):
                low, high = ((11, 95), (105, 290), (11, 290), (11, 290))[(index + attempt) % 4]
                sizes = {}
                for x in self:
                    size = sp.Rational(generator.randint(low, high), 100)
                    size = sp.Integer(generator.randint(1, 5)) if x.is_integer else size
                    negative = signs.random() < 0.5 if attempt or index % 4 == 3 else index % 4 == 2
                    sizes[x] = -size if negative and not x.is_integer else size
                if (trial := self.point(sizes)) is not None:
                    yield trial
                    break


def _fails(condition: Condition, values: Mapping[sp.Symbol, sp.Expr]) -> bool:
    try:
        return substitute(condition, values) is sp.false
    except TypeError:  # One side is not real.
        return True


def _essential(gap: sp.Expr) -> sp.Expr:
    """Something of the same sign, without positive factors or a denominator."""
    top, bottom = sp.fraction(sp.together(gap)) if not gap.is_polynomial() else (gap, sp.S.One)
    factors = sp.Mul.make_args(sp.factor_terms(top) * bottom)
    return sp.Mul(*(factor for factor in factors if not factor.is_positive))


def _edges(gap: sp.Expr, x: sp.Symbol) -> Range:
    """The range that gap > 0 leaves to `x`, as far as that is plain."""
    slope = gap.diff(x)
    if not slope.has(x) and (slope.is_positive or slope.is_negative):
        edge = -substitute(gap, {x: 0}) / slope
        return (edge, sp.oo) if slope.is_positive else (-sp.oo, edge)
    if gap.free_symbols == {x}:
        within = sp.Interval.open(*natural_range(x))
        found = bounded(lambda: sp.solve_univariate_inequality(gap > 0, x, False, within), QUICK)
        if isinstance(found, sp.Interval | sp.Union):
            return found.inf, found.sup
    return -sp.oo, sp.oo


def _tightest(ends: list[sp.Expr], sign: int) -> list[sp.Expr]:
    """The best of the numbers, and then the bounds that hold symbols."""
    best = (max if sign > 0 else min)(end for end in ends if end.is_number)
    return [best, *dict.fromkeys(end for end in ends if not end.is_number)]


@functools.lru_cache(maxsize=1024)
def _sign(domain: Domain, expr: sp.Expr) -> int | None:
    if expr.is_infinite:
        return 1 if expr is sp.oo else -1 if expr is -sp.oo else None
    free = substitute(expr, domain._free_form)
    rational = free.has(sp.Add) and all(x.is_Symbol and x.is_positive for x in parts_of(free))
    if rational and (sign := bounded(lambda: _by_coefficients(free), QUICK)):
        return sign
    for gap in (gap for condition in domain.conditions for gap in gaps_of(condition)):
        ratio = sp.factor_terms(_essential(expr)) / sp.factor_terms(_essential(gap))
        if ratio.is_number and ratio != 0:
            return 1 if ratio > 0 else -1
    forms: tuple[Callable[[sp.Expr], sp.Expr], ...] = (sp.S, sp.together, sp.factor)
    for rewrite in forms[: 3 if domain.conditions or expr.has(sp.Add) else 1]:
        form = bounded(functools.partial(rewrite, free), QUICK)
        if form is not None and (form == 0 or form.is_positive or form.is_negative):
            return 0 if form == 0 else 1 if form.is_positive else -1
    return None


def _by_coefficients(expr: sp.Expr) -> int | None:
    """The sign of a fraction in positive symbols, if no factor has terms of both signs.

    SymPy would first isolate the roots of each sum and of its derivatives, which is slow.
    """
    sign = 1
    for base, k in (x.as_base_exp() for x in sp.Mul.make_args(factored(expr))):
        own, *others = {int(sp.sign(x.as_coeff_Mul()[0])) for x in sp.Add.make_args(base)}
        if others:
            return None
        sign *= own ** abs(int(k))
    return sign


def _number(end: sp.Expr, trial: Trial) -> sp.Expr | None:
    """A bound at the point: exact if it is rational, and otherwise to 30 digits."""
    value = substitute(end, trial)
    if value.is_Rational or value in (sp.oo, -sp.oo):
        return value
    value = value.evalf(30)
    return sp.Rational(value) if value.is_Float and 1e-200 < abs(value) < 1e200 else None


def _placed(size: sp.Rational, symbol: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Rational:
    x = abs(size)
    if symbol.is_integer:
        from_zero = symbol.is_nonnegative and not symbol.is_positive and size < 0
        first = sp.floor(lower) if lower.is_finite else 0
        step = min(math.ceil(x), 24) - bool(from_zero)
        return first + (min(step, sp.ceiling(upper) - first - 1) if upper.is_finite else step)
    if lower.is_finite and upper.is_finite:
        value = lower + (upper - lower) * (x if x < 1 else 1 - 1 / (2 * x))
    else:
        value = lower + x if lower.is_finite else upper - x if upper.is_finite else size
    room = min(value - lower, upper - value)
    if value.q < 10**12 or not room > 0:
        return value
    unit = sp.Integer(10) ** (math.floor(math.log10(room.p) - math.log10(room.q)) - 4)
    return sp.floor(value / unit) * unit
