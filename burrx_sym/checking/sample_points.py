"""Where two formulas are compared.

That is at plain points, where the model has its mass, at the scales that the formulas' constants
set, either side of each kink, and in the tails.
"""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from typing import Literal, TypeVar

import sympy as sp

from burrx_sym.calculus.algebra.domain import Domain, Trial
from burrx_sym.calculus.algebra.exact import in_order
from burrx_sym.calculus.algebra.piecewise import breakpoints
from burrx_sym.calculus.algebra.solving import peeled
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.checking.formula_pair import Sides

T = TypeVar("T")
#: A symbol, a place where the formulas change, and the multiple of that place at which to put it.
Move = tuple[sp.Symbol, sp.Expr, float]
#: Short numbers that may coincide; moderate ones that do not; and ones far from 1.
Kind = Literal["plain", "general", "far"]
_PLAIN = [sp.Rational(x) for x in ("2", "1/2", "3", "3/2", "4/5", "5/2", "1/4", "7/5", "4", "3/10")]
_EXTREME = [sp.Rational(x) for x in ("7.3", "0.037", "41", "0.00083", "870", "1.9e-9", "2.3e5")]
_CORNERS = [(sp.Rational(a), sp.Rational(b)) for a, b in (("0.043", "23"), ("0.0017", "610"))]
_LEVELS = (0.35, 0.9, 0.02, 1 - 1e-6, 1e-7)
_MODERATE = (sp.Rational(1, 10), 10)
_MOST_PAIRS, _MOST_JOINT, _MOST_SCALES = 10, 48, 8


def probes(sides: Sides) -> Iterator[tuple[Trial, Kind]]:
    """The same points on every run, the most readable first. Fewer are given for costly sides."""
    if not sides.domain:
        yield {}, "general"
        return
    draw, costly, exprs = _Draws(sides.domain), sides.costly, (sides.claim, sides.derived)
    yield from ordinary_points(sides.domain, 5 if costly else 12, draw)
    far = (draw.in_the_mass(sides), draw.at_scales(exprs, costly), draw.beside_kinks(exprs, costly))
    for trial in itertools.chain(*far, draw.far_points(costly)):
        if trial is not None:
            yield trial, "far"


def ordinary_points(
    domain: Domain, count: int, draw: _Draws | None = None
) -> Iterator[tuple[Trial, Kind]]:
    """The plain points, and then `count` general ones."""
    draw = draw or _Draws(domain)
    yield from ((trial, "plain") for trial in _plain_points(domain))
    general = (draw.point(3) for _ in range(4 * count))
    yield from itertools.islice(((x, "general") for x in general if x is not None), count)


def _plain_points(domain: Domain) -> Iterator[Trial]:
    """Short numbers, for a counterexample that a reader can check by hand."""
    for shift in range(3):
        sizes = {x: (-1) ** shift * _PLAIN[(i + shift) % len(_PLAIN)] for i, x in enumerate(domain)}
        if (trial := domain.point(sizes)) is not None:
            yield trial


def shortened(trial: Trial, domain: Domain, from_plain: bool) -> Iterator[Trial]:
    """Points that are easier to read than `trial`: the plain ones, or its own with fewer digits."""
    plain = list(_plain_points(domain))
    if trial in plain:
        return
    yield from plain if from_plain else ()
    for digits in (1, 2, 3):
        short = {symbol: sp.Rational(f"{float(x):.{digits}g}") for symbol, x in trial.items()}
        if short != trial and domain.point(short, short) is not None:
            yield short


class _Draws:
    """Seeded points with no coincidences among their values. One outside the domain is None."""

    def __init__(self, domain: Domain) -> None:
        self._domain, self._generator = domain, random.Random(2014)

    def point(self, spread: float, sizes: Trial | None = None) -> Trial | None:
        """Each value within a factor `spread` of 1, or of its size in `sizes`."""
        for _ in range(8):
            drawn = {}
            for symbol in self._domain:
                x = spread ** self._generator.uniform(-1, 1)
                size = (sizes or {}).get(symbol, sp.Rational(f"{x:.5g}"))
                drawn[symbol] = size * self._generator.choice([-1, 1])
            if (trial := self._domain.point(drawn)) is not None:
                return trial
        return None

    def far_points(self, costly: bool) -> Iterator[Trial | None]:
        """One symbol far from 1, then two at once, then all."""
        symbols = list(self._domain)
        for x in _EXTREME[: 3 if costly else None]:
            for symbol in symbols[-6:] if costly else symbols[-16:]:
                yield self.point(2, {symbol: x})
        pairs = self._some(list(itertools.combinations(symbols, 2)), 1 if costly else _MOST_PAIRS)
        for ends in _CORNERS[: 1 if costly else None]:
            for (a, b), (x, y) in itertools.product(pairs, itertools.product(ends, repeat=2)):
                yield self.point(2, {a: x, b: y * sp.Rational(13, 11)})
        yield from (self.point(20) for _ in range(0 if costly else 12))

    def in_the_mass(self, sides: Sides) -> Iterator[Trial | None]:
        """With the lives at quantiles of the model."""
        for spread in (2, 10)[: 1 if sides.costly else 2] if sides.times else ():
            trial = self.point(spread)
            lives = (
                []
                if trial is None
                else sides.quantiles(trial, _LEVELS[: 3 if sides.costly else None])
            )
            lives = [sp.Rational(f"{x:.10g}") for x in lives if 0 < x < math.inf]
            for shift in range(len(lives)):
                moved = {
                    **(trial or {}),
                    **dict(zip(sides.times, itertools.cycle(lives[shift:]), strict=False)),
                }
                yield self._domain.point(moved, moved)

    def at_scales(self, exprs: Sequence[sp.Expr], costly: bool) -> Iterator[Trial | None]:
        """Where constants far from 1 make an exponent about 1, or two terms about equal."""
        for symbol in self._domain:
            trial, seen = self.point(2), set[int]()
            for place in (x for expr in exprs for x in _scales(expr, symbol)) if trial else ():
                size = value_at(place, trial or {})
                if not 0 < size < math.inf or len(seen) >= (3 if costly else _MOST_SCALES):
                    continue
                if (key := round(4 * math.log(size))) not in seen and abs(key) > 8:
                    seen.add(key)
                    yield from (self._moved(trial, [(symbol, place, x)]) for x in (1.5, 1, 0.7))

    def beside_kinks(self, exprs: Sequence[sp.Expr], costly: bool) -> Iterator[Trial | None]:
        """Either side of each kink, and then of the kinks of several symbols at once."""
        kinks = {x: [k for expr in exprs for k in breakpoints(expr, x)] for x in self._domain}
        moves = [
            [(symbol, kink, factor) for kink in found for factor in (1.0001, 0.9999, 1.3, 0.7)]
            for symbol, found in kinks.items()
            if found
        ]
        groups: list[tuple[Move, ...]] = [(move,) for own in moves for move in own]
        if len(moves) > 1:
            close = ([move for move in own if abs(move[2] - 1) < 0.01] for own in moves)
            joint = list(itertools.islice(itertools.product(*close), 4096))
            groups += self._some(joint, 4 if costly else _MOST_JOINT)
        return (self._moved(self.point(3), group) for group in groups)

    def _moved(self, start: Trial | None, moves: Sequence[Move]) -> Trial | None:
        """With as many of the moves made as the domain allows; None if it allows none."""
        trial = start
        for symbol, place, factor in moves:
            if trial is not None and math.isfinite(at := value_at(place, trial) * factor):
                rounding = (math.ceil if factor > 1 else math.floor)(at)
                moved = {
                    **trial,
                    symbol: sp.Rational(rounding if symbol.is_integer else f"{at:.7g}"),
                }
                trial = self._domain.point(moved, moved) or trial
        return None if trial is start else trial

    def _some(self, items: list[T], most: int) -> list[T]:
        return items if len(items) <= most else self._generator.sample(items, most)


def _scales(expr: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """Values of `x` at which a part of `expr` that holds a number far from 1 turns."""
    ranging = {
        y: x
        for node in expr.atoms(sp.Integral)
        for y, *ends in node.limits
        if sp.Tuple(*ends).has(x)
    }
    arguments = {a for node in expr.atoms(sp.Function) for a in node.args if isinstance(a, sp.Expr)}
    balances = [(term, sp.S.One) for a in in_order(arguments) for term in (a, *a.args * a.is_Add)]
    for node in in_order(expr.atoms(sp.Add)):
        balances += itertools.permutations(node.args[:4], 2)
    for pair in balances:
        sizes = (abs(n) for part in pair for n in part.atoms(sp.Rational) if n)
        if all(_MODERATE[0] < n < _MODERATE[1] for n in sizes):
            continue
        ratio = (pair[0] / pair[1]).xreplace(ranging)
        for sign in (1, -1) if ratio.has(x) and ratio.count(x) == 1 else ():
            place = peeled(ratio, x, sp.Integer(sign))
            if place is not None and not place.has(sp.I, sp.zoo, sp.nan, sp.Dummy):
                yield place
