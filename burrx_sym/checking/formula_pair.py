"""A claim and the right formula, put in the same symbols, and their values at a point."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.algebra.bounded import THOROUGH, bounded
from burrx_sym.calculus.algebra.exact import Bindings, exact, in_order, substitute
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.sampling import Trial, value_at
from burrx_sym.calculus.evaluation.unevaluated import Root
from burrx_sym.calculus.numerics.arithmetic import WIDE, precise
from burrx_sym.checking.printed_numbers import allowance
from burrx_sym.checking.sample_points import Range, natural_range
from burrx_sym.errors import InvalidInput
from burrx_sym.notation.printing.latex_names import name_latex

_LARGEST_EXPONENT = 1e13


class Model(Protocol):
    """Something with symbols, whose `subs` raises InvalidInput for values that it does not take."""

    @property
    def free_symbols(self) -> frozenset[sp.Symbol]: ...

    def subs(self, values: Bindings) -> Any: ...


class Pair(NamedTuple):
    """The two sides at a point, and the difference between them that rounding explains."""

    claimed: Any
    correct: Any
    slack: Any


class Sides:
    """`claim` and `derived` as exact expressions, with one symbol for each name and its range."""

    def __init__(
        self, claim: Any, derived: Any, domain: Mapping[Any, Any] | None, model: Model | None
    ) -> None:
        self.allowance = max(allowance(claim, printed=True), allowance(derived, printed=False))
        self.rounded: dict[sp.Symbol, sp.Rational] = {}
        sides = [self._exact(derived, "derived"), self._exact(claim, "claim")]
        entries = {
            x: sp.Symbol(_entry_name(x), positive=True)
            for side in sides
            for x in side.atoms(sp.Indexed)
            if all(index.is_Integer for index in x.indices)
        }
        self._entries = {symbol: entry for entry, symbol in entries.items()}
        sides = [substitute(side, entries) for side in sides]
        by_name: dict[str, sp.Symbol] = {}
        same = {
            symbol: by_name.setdefault(_key(symbol), symbol)
            for side in sides
            for symbol in in_order(side.free_symbols - self.rounded.keys())
        }
        self._derived, self._claim = (substitute(side, same) for side in sides)
        self.derived, self.claim = (
            substitute(x, self.rounded) for x in (self._derived, self._claim)
        )
        #: Whether the claim takes a stand on where the value is infinite.
        self.states_infinity = self.claim is sp.oo or any(
            case is sp.oo for node in self.claim.atoms(sp.Piecewise) for case, _ in node.args
        )
        #: The right formula where it is finite, and the condition for that if it has one.
        self.finite, self.finite_where = (
            (self.derived, None) if self.states_infinity else _finite_part(self.derived)
        )
        self.ranges = _ranges(by_name, domain or {})
        #: Whether the user has said where the formulas are meant to hold.
        self.confined = model is not None or bool(domain)
        self._model = model
        self._refusals: dict[frozenset[Any], bool] = {}
        self.has_integrals = any(side.has(sp.Integral) for side in sides)
        self.costly = any(side.has(sp.Integral, Root) or _is_series(side) for side in sides)
        self.digits = 20 if self.costly else 40
        valueless = (AppliedUndef, sp.Indexed, sp.Derivative, sp.Limit)
        self.have_values = not any(side.has(*valueless) for side in sides)

    def _exact(self, side: Any, name: str) -> sp.Expr:
        """A double with all its digits in use, such as 1/3, was rounded and not typed."""
        if name == "claim" and isinstance(side, sp.Expr) and side.has(sp.nan, sp.zoo):
            return sp.nan  # A formula that comes to 0/0 is a wrong claim, not bad input.
        if isinstance(side, sp.Expr) and side.free_symbols:
            long = [
                x
                for x in side.atoms(sp.Float)
                if x._prec <= 53 and len(f"{abs(float(x))!r}".split("e")[0].strip("0.")) > 14
            ]
            stand_ins = {number: sp.Dummy(real=True) for number in long}
            self.rounded.update({dummy: exact(x, name) for x, dummy in stand_ins.items()})
            side = substitute(side, stand_ins)
        return exact(side, name)

    def as_given(self, trial: Trial) -> dict[sp.Basic, sp.Expr]:
        """The point in the user's own symbols."""
        return {self._entries.get(symbol, symbol): x for symbol, x in trial.items()}

    def admits(self, trial: Trial) -> bool:
        """Whether the model, if there is one, takes the values that the point gives its symbols."""
        if self._model is None:
            return True
        named = {_key(symbol): x for symbol, x in self.as_given(trial).items()}
        names = {symbol: _key(symbol) for symbol in self._model.free_symbols}
        values = {symbol: named[name] for symbol, name in names.items() if name in named}
        key = frozenset(values.items())
        if key not in self._refusals:
            try:
                self._model.subs(values)
                self._refusals[key] = False
            except InvalidInput:
                self._refusals[key] = True
        return not self._refusals[key]

    @np.errstate(all="ignore")
    def overflows(self, trial: Trial) -> bool:
        """Whether some e^x has so vast an x there that a value would take seconds."""
        growths = self.claim.atoms(sp.exp) | self.derived.atoms(sp.exp)
        powers = in_order(x.exp for x in growths if x.free_symbols <= trial.keys())
        if not powers:
            return False
        point = {symbol: WIDE.of(float(x)) for symbol, x in trial.items()}
        values = bounded(lambda: formula_of(*powers).unchecked(point, WIDE)) or ()
        return any(abs(x.to_float()[0]) > _LARGEST_EXPONENT for x in values)

    def in_doubles(self, trial: Trial) -> tuple[float, float]:
        """The claim and the right value; NaN where they cannot be had."""
        values = bounded(
            lambda: (value_at(self.claim, trial), value_at(self.derived, trial)), 4 * THOROUGH
        )
        return values or (np.nan, np.nan)

    def at(self, trial: Trial) -> Pair | None:
        """Both sides to confirmed digits, or None where that is out of reach."""
        return bounded(lambda: self._precisely(trial), (8 if self.costly else 2) * THOROUGH)

    @np.errstate(all="ignore")
    def _precisely(self, trial: Trial) -> Pair:
        arithmetic = precise(int(self.digits * 3.33) + 6)
        context = arithmetic.context

        def value(side: sp.Expr, values: Trial) -> Any:
            point = {symbol: arithmetic.constant(x) for symbol, x in values.items()}
            return formula_of(side)(point, arithmetic, True)[0][0]

        def both(nudged: sp.Symbol | None = None) -> tuple[Any, Any]:
            values = {**trial, **self.rounded}
            if nudged is not None:
                values[nudged] *= 1 + sp.Rational(1, 10**14)
            return value(self._claim, values), value(self._derived, values)

        claimed, correct = both()
        if not (context.isfinite(claimed) and context.isfinite(correct)):
            return Pair(claimed, correct, 0)
        slack = abs(correct) / 10**self.digits + arithmetic.constant(self.allowance)[0]
        for a, b in map(both, self.rounded):
            slack += abs(a - claimed) + abs(b - correct)
        if not (claimed and correct):  # A zero may stand for any value below this.
            slack += context.ldexp(1, -3900)
        return Pair(claimed, correct, slack)


def _entry_name(entry: sp.Indexed) -> str:
    return f"{entry.base}_{','.join(map(str, entry.indices))}"


def _key(symbol: Any) -> str:
    """The same for every spelling of one symbol, such as x[1], x_1 and x1."""
    return name_latex(_entry_name(symbol) if isinstance(symbol, sp.Indexed) else str(symbol))


def _ranges(by_name: Mapping[str, sp.Symbol], domain: Mapping[Any, Any]) -> dict[sp.Symbol, Range]:
    ranges = {symbol: natural_range(symbol) for symbol in in_order(by_name.values())}
    for key, ends in domain.items():
        pair = [exact(end, "domain") for end in ends] if np.iterable(ends) else []
        if len(pair) != 2 or not all(x.is_number for x in pair) or not pair[0] < pair[1]:
            raise InvalidInput(f"domain must map {key} to (lower, upper)")
        if _key(key) in by_name:
            ranges[by_name[_key(key)]] = pair[0], pair[1]
    return ranges


def _finite_part(expr: sp.Expr) -> tuple[sp.Expr, sp.Basic | None]:
    provisos = {
        node: node.args[0]
        for node in expr.atoms(sp.Piecewise)
        if len(node.args) == 2 and node.args[1] == (sp.oo, True)
    }
    if not provisos:
        return expr, None
    finite = substitute(expr, {node: case for node, (case, _) in provisos.items()})
    return finite, sp.And(*(condition for _, condition in provisos.values()))


def _is_series(expr: sp.Expr) -> bool:
    return any(limit[2] is sp.oo for node in expr.atoms(sp.Sum) for limit in node.limits)
