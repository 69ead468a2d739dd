"""Systems of independent units: series, parallel and k out of n."""

from __future__ import annotations

import functools
import itertools
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.derivatives import derivative, merged
from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import Scalar, fresh, substitute
from burrx_sym.calculus.algebra.sums import Limits
from burrx_sym.calculus.algebra.terms import MOST_TERMS
from burrx_sym.calculus.evaluation.powers import raised
from burrx_sym.calculus.evaluation.unevaluated import Sum
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.models.formulas import ALL_TIMES, Formulas
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import t, whole
from burrx_sym.models.quantities import moments, quantiles
from burrx_sym.models.ranges import (
    Over,
    are_open,
    as_argument,
    each_index,
    enclosing,
    ends_of,
    indices_of,
    ranges_from,
    ranges_in,
)
from burrx_sym.models.state import At, State
from burrx_sym.models.systems import counting
from burrx_sym.models.systems.large_systems import Crowd
from burrx_sym.models.systems.products import formulas_over

#: Up to this many units are written out and simulated one by one.
_FEW = 24
#: Beyond this many kinds of unit, their states are computed as one array.
_CROWD = 40


class _System(Lifetime):
    """Works while at least `_needed` of its units work. Its first number is the copies of each."""

    def _assemble(
        self, units: Sequence[Lifetime], copies: Scalar, *numbers: sp.Expr, over: Over = None
    ) -> None:
        if not units:
            raise InvalidInput(f"units: {type(self).__name__} needs at least one unit")
        units = [lifetime(unit, "each of units") for unit in units]
        if over is not None:
            if copies is not None:
                raise InvalidInput("copies and over both give the number of units; give only one")
            if are_open(ranges := ranges_from(over, len(units))):
                self._define(units, [sp.S.One, *ends_of(ranges)], indices_of(ranges))
                return
            units = [units[place]._substituted(at) for place, at in each_index(ranges)]
        if copies is not None and len(units) > 1:
            raise InvalidInput(f"copies goes with a single unit; got {len(units)} units")
        count = whole(1 if copies is None else copies, "copies")
        self._define(units, [count, *numbers])

    @property
    def _ranges(self) -> list[Limits]:
        return ranges_in(self._form, self._numbers)

    @property
    def _any_clock(self) -> bool:  # type: ignore[override]
        return not self._ranges

    def _counts(self) -> set[sp.Symbol]:
        return super()._counts().union(*(x.free_symbols for x in self._numbers))

    @property
    def _needed(self) -> sp.Expr:
        raise NotImplementedError

    @functools.cached_property
    def _total(self) -> sp.Expr:
        if self._ranges:
            return sp.Add(*(limits.length for limits in self._ranges))
        return self._numbers[0] * len(self._units)

    @functools.cached_property
    def _groups(self) -> dict[Lifetime, sp.Expr]:
        """How many there are of each kind of unit."""
        return {unit: count * self._numbers[0] for unit, count in Counter(self._units).items()}

    @property
    def _is_few(self) -> bool:
        return bool(self._total.is_Integer and self._needed.is_Integer and self._total <= _FEW)

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        if self._ranges:
            return type(self)(*units, over=ranges_in(self._form, numbers))  # type: ignore[call-arg]
        copies = numbers[0] if len(units) == 1 else None
        return type(self)(*numbers[1:], *units, copies=copies)  # type: ignore[call-arg]

    def _substituted(self, values: Mapping[sp.Symbol, sp.Expr]) -> Lifetime:
        """A series inside a series may come to have no unit, and so may a parallel group."""
        if not self._ranges and not isinstance(self, KOutOfN) and self.free_symbols & values.keys():
            groups = (x for x in self._distinct if isinstance(x, type(self)))
            empty = {x for x in groups if substitute(x._total, values) == 0}
            if empty and (kept := [x for x in self._units if x not in empty]):
                return self._rebuilt([x._substituted(values) for x in kept], self._numbers)
        return super()._substituted(values)

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        if self._ranges:
            over = "over", as_argument(self._ranges)
            return type(self).__name__, [*(("", x) for x in self._units), over]
        copies = [("copies", self._numbers[0])] if self._numbers[0] != 1 else []
        return type(self).__name__, [
            *(("", x) for x in (*self._numbers[1:], *self._units)),
            *copies,
        ]

    def _derive(self) -> Formulas:
        if self._ranges:
            kinds = [(x._formulas, y) for x, y in zip(self._units, self._ranges, strict=True)]
            bounded = any(unit.support != ALL_TIMES for unit in self._units)
            return formulas_over(kinds, "sf" if isinstance(self, Series) else "cdf", bounded)
        units = [(unit._formulas, count) for unit, count in self._groups.items()]
        if self._needed == self._total:
            sf = merged(sp.Mul(*(raised(unit.sf, count) for unit, count in units)))

            def hazard() -> sp.Expr:
                return sp.Add(*(count * unit.hazard for unit, count in units))

            formulas = Formulas(sf=sf, pdf=lambda: _product_rule(units, "sf")).tidied()
            formulas._hazard = hazard
            return formulas
        if self._needed == 1:
            cdf = merged(sp.Mul(*(raised(unit.cdf, count) for unit, count in units)))
            return Formulas(cdf, pdf=lambda: _product_rule(units, "cdf")).tidied()
        if len(units) == 1 and not self._is_few:
            return _binomial_formulas(units[0][0], self._needed, self._total)
        return _polynomial_formulas(units, self._needed).tidied()

    def _state(self, at: At) -> State:
        if len(self._groups) > _CROWD and not at.arithmetic.is_precise:
            return self._crowd.state(int(self._needed), at)
        states = [(at.state(unit), count) for unit, count in self._groups.items()]
        if self._needed == self._total:
            return counting.all_failed([(x.mirrored, n) for x, n in states], at).mirrored
        if self._needed == 1:
            return counting.all_failed(states, at)
        if len(states) == 1 and not self._is_few:
            return counting.enough_alike(states[0][0], self._needed, self._total, at)
        return counting.enough([at.state(unit) for unit in self._each], int(self._needed), at)

    @functools.cached_property
    def _crowd(self) -> Crowd:
        return Crowd(self._units)

    @property
    def _each(self) -> tuple[Lifetime, ...]:
        return self._units * int(self._numbers[0])

    @functools.cached_property
    def _costly(self) -> bool:  # type: ignore[override]
        counted = self._needed not in (1, self._total) and not self._is_few
        return counted or len(self._groups) > _CROWD

    def _final_hazard(self) -> sp.Expr:
        """In the end the units that age most slowly are the ones left."""
        total, wanted = sp.S.Zero, self._needed
        hazards = [(unit._final_hazard(), count) for unit, count in self._groups.items()]
        for hazard, count in sorted(hazards, key=lambda pair: pair[0]):
            if wanted > 0:
                total, wanted = total + min(count, wanted) * hazard, wanted - count
        return total

    def _support(self) -> Range:
        """Each end is that of the unit whose failure would be the fatal one."""

        if self._ranges:  # A range may be empty, so any of its units may be the only one.
            return enclosing(super()._support(), self._ranges)

        def fatal(ends: list[sp.Expr]) -> sp.Expr:
            if len(set(ends)) == 1:
                return ends[0]
            if all(end.is_number for end in ends):
                return sorted(ends)[-self._needed]
            if self._needed == 1:
                return sp.Max(*ends)
            return sp.Max(*(sp.Min(*some) for some in itertools.combinations(ends, self._needed)))

        lowers, uppers = zip(*(unit.support for unit in self._units), strict=True)
        return fatal(list(lowers)), fatal(list(uppers))

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        if len(self._groups) > 1 or self._is_few or self._ranges:
            return moments.derived(self, r)
        unit, k, n = self._units[0], self._needed, self._total
        j = fresh("ikjlm", k, n, r, unit._formulas.sf, integer=True, positive=True)
        if r == 1 and not unit._formulas.hazard.has(t):  # Each gap between failures is exponential.
            return (1 / n if k == n else sp.Sum(1 / j, (j, k, n))) / unit._formulas.hazard
        direct = moments.from_kernels(self, r)
        if direct is not None:
            return direct
        # An order statistic is a signed mixture of the longest of j lives, or of the shortest.
        for extreme, first in ((unit.exponentiated(j), n - k + 1), (unit.reduced(j), k)):
            each = moments.from_kernels(extreme, r)
            if each is not None and not each.has(sp.Piecewise):
                weight = (-1) ** (j - first) * sp.binomial(j - 1, first - 1) * sp.binomial(n, j)
                return Sum(weight * each, (j, first, n))
        return moments.derived(self, r)

    def _simulate(self, generator: np.random.Generator, count: int) -> Floats:
        failures = int(self._total - self._needed) + 1
        if len(self._groups) == 1 and not self._is_few:
            odds = [generator.standard_gamma(int(x), count) for x in (failures, self._needed)]
            return quantiles.drawn(self._units[0], *odds)
        lives = np.array([unit._simulate(generator, count) for unit in self._each])
        return np.partition(lives, failures - 1, axis=0)[failures - 1]


def _product_rule(units: list[tuple[Formulas, sp.Expr]], name: str) -> sp.Expr:
    """The density of a system whose CDF, or reliability, is the product of its units'."""
    factors = [raised(getattr(unit, name), count) for unit, count in units]
    terms = [
        sp.Mul(n, unit.pdf, raised(getattr(unit, name), n - 1), *factors[:i], *factors[i + 1 :])
        for i, (unit, n) in enumerate(units)
    ]
    return merged(sp.Add(*terms))


def _binomial_formulas(unit: Formulas, k: sp.Expr, n: sp.Expr) -> Formulas:
    i = fresh("ijlm", k, n, unit.sf, integer=True, nonnegative=True)
    working = sp.binomial(n, i) * raised(unit.sf, i) * raised(unit.cdf, n - i)

    def pdf() -> sp.Expr:
        others = raised(unit.sf, k - 1) * raised(unit.cdf, n - k)
        return merged(k * sp.binomial(n, k) * others * unit.pdf)

    return Formulas(sp.Sum(working, (i, 0, k - 1)), sp.Sum(working, (i, k, n)), pdf)


def _polynomial_formulas(units: list[tuple[Formulas, sp.Expr]], k: sp.Expr) -> Formulas:
    """By inclusion and exclusion, which gives the textbook's 3R² - 2R³."""
    counts = [int(count) for _, count in units]
    if math.prod(count + 1 for count in counts) > 2 * MOST_TERMS:
        raise NoSolution(
            f"the formula for {k} out of {sum(counts)} unlike units has too many terms to be of "
            "use; with numbers for every symbol, its values can still be had"
        )
    rs = [sp.Dummy() for _ in units]

    def at_least(needed: sp.Expr) -> sp.Expr:
        return sp.Add(
            *(
                (-1) ** (sum(picks) - needed)
                * sp.binomial(sum(picks) - 1, needed - 1)
                * sp.Mul(
                    *(math.comb(n, j) * r**j for n, j, r in zip(counts, picks, rs, strict=True))
                )
                for picks in itertools.product(*(range(count + 1) for count in counts))
                if not (sum(picks) - needed).is_negative
            )
        )

    def put(expr: sp.Expr, name: str) -> sp.Expr:
        return substitute(
            expr, {r: getattr(unit, name) for r, (unit, _) in zip(rs, units, strict=True)}
        )

    def pdf() -> sp.Expr:
        slopes = [put(sp.factor_terms(derivative(at_least(k), r)), "sf") for r in rs]
        return sp.Add(*(slope * unit.pdf for slope, (unit, _) in zip(slopes, units, strict=True)))

    return Formulas(put(at_least(sum(counts) - k + 1), "cdf"), put(at_least(k), "sf"), pdf)


class Series(_System):
    """Fails at the first failure of its units. `Series(unit, copies=n)` has n like units.

    >>> from burrx_sym import Exponential
    >>> Series(Exponential(rate=sp.Symbol("a")), Exponential(rate=sp.Symbol("b"))).mttf()
    1/(a + b)

    With `over=(j, 1, n)` there is a unit for each value of `j`, and `n` may be a symbol. Several
    units may share that range, or have one each in a list.

    >>> j, n = sp.symbols("j n", integer=True, positive=True)
    >>> Series(Exponential(rate=sp.IndexedBase("a")[j]), over=(j, 1, n)).mttf()
    1/Sum(a[j], (j, 1, n))
    """

    def __init__(self, *units: Lifetime, copies: Scalar | None = None, over: Over = None) -> None:
        self._assemble(units, copies, over=over)

    @property
    def _needed(self) -> sp.Expr:
        return self._total


class Parallel(_System):
    """Fails when all its units have failed: hot redundancy. The arguments are as for `Series`.

    >>> from burrx_sym import Exponential
    >>> Parallel(Exponential(rate=0.01), copies=2).mttf()
    150.0
    """

    def __init__(self, *units: Lifetime, copies: Scalar | None = None, over: Over = None) -> None:
        self._assemble(units, copies, over=over)

    @property
    def _needed(self) -> sp.Expr:
        return sp.S.One


class KOutOfN(_System):
    """Works while at least `k` of its units work.

    >>> from burrx_sym import Exponential
    >>> KOutOfN(2, Exponential(rate=1), copies=3).sf(t)
    3*exp(-2*t) - 2*exp(-3*t)
    """

    def __init__(self, k: Scalar, *units: Lifetime, copies: Scalar | None = None) -> None:
        self._assemble(units, copies, whole(k, "k"))
        if (self._needed - self._total).is_positive:
            raise InvalidInput(f"k is {self._needed}, but there are only {self._total} units")
        if len(self._groups) > 1 and not self._needed.is_Integer:
            raise InvalidInput(f"k may be a symbol only for like units; got {self._needed}")

    @property
    def _needed(self) -> sp.Expr:
        return self._numbers[1]
