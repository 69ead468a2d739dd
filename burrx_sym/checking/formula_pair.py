"""A claim and the right formula, put in the same symbols, and their values at a point."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.algebra.bounded import THOROUGH, bounded
from burrx_sym.calculus.algebra.domain import Domain, Range, Trial, natural_range
from burrx_sym.calculus.algebra.exact import (
    Bindings,
    counts_in,
    exact,
    in_order,
    substitute,
    without_labels,
)
from burrx_sym.calculus.algebra.piecewise import finite_part, general_part, refined
from burrx_sym.calculus.algebra.sums import runs_over_lists
from burrx_sym.calculus.evaluation.formula import Formula, formula_of
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.calculus.evaluation.unevaluated import Root
from burrx_sym.calculus.numerics.arithmetic import WIDE, precise
from burrx_sym.checking.printed_numbers import allowance
from burrx_sym.errors import InvalidInput, PrecisionError
from burrx_sym.notation.parsing.conditions import declared
from burrx_sym.notation.parsing.domains import plain_symbol, spelling
from burrx_sym.notation.parsing.scope import TIMES

_LARGEST_EXPONENT = 1e13


class Model(Protocol):
    """A distribution, whose `subs` raises InvalidInput for values that it does not take."""

    @property
    def free_symbols(self) -> frozenset[sp.Symbol]: ...

    @property
    def support(self) -> Range: ...

    @property
    def domain(self) -> Domain: ...

    @property
    def quantile(self) -> Callable[..., Any]: ...

    def subs(self, values: Bindings) -> Model: ...

    def _counts(self) -> set[sp.Symbol]: ...


class Setting(NamedTuple):
    """Where a claim is meant to hold. `conditions` name symbols without regard to assumptions.

    `times` are the names that stand for lives of the `model`, and so lie in its support. Where only
    the verdict is used, `explains` is false, and no time goes into the cause of a refutation.
    """

    conditions: tuple[sp.Basic, ...] = ()
    model: Model | None = None
    times: tuple[str, ...] | None = None
    explains: bool = True


class Pair(NamedTuple):
    """The two sides at a point, and the difference between them that rounding explains."""

    claimed: Any
    correct: Any
    slack: Any


class Sides:
    """`claim` and `derived` as exact expressions, with one symbol for each name and its range."""

    def __init__(self, claim: Any, derived: Any, setting: Setting) -> None:
        self.allowance = max(allowance(claim, printed=True), allowance(derived, printed=False))
        self.rounded: dict[sp.Symbol, sp.Rational] = {}
        sides = [self._exact(derived, "derived"), self._exact(claim, "claim")]
        self._model, self._given, self._symbols = (
            setting.model,
            dict[sp.Basic, sp.Basic](),
            dict[str, sp.Symbol](),
        )
        sides = self._unified(sides, setting)
        self.domain, self.times = self._domain(sides, setting)
        self._derived, self._claim = (refined(side, self.domain) for side in sides)
        self.derived, self.claim = (
            substitute(x, self.rounded) for x in (self._derived, self._claim)
        )
        #: Whether the claim takes a stand on where the value is infinite.
        self.states_infinity = self.claim is sp.oo or any(
            case is sp.oo for node in self.claim.atoms(sp.Piecewise) for case, _ in node.args
        )
        #: The right formula where it is finite, and the condition for that.
        self.finite, self.finite_where = (
            (self.derived, sp.true) if self.states_infinity else finite_part(self.derived)
        )
        #: The same without its cases for single values, and the condition for that.
        self.general, self.general_where = general_part(self.finite)
        #: Whether the user has said where the formulas are meant to hold.
        self.confined = setting.model is not None or bool(setting.conditions)
        self._instances: dict[frozenset[Any], Model | None] = {}
        self.has_series = _is_series(self.claim)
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

    def _unified(self, sides: list[sp.Expr], setting: Setting) -> list[sp.Expr]:
        """With one symbol for each name, whose assumptions allow all that the setting does."""
        stated = {spelling(name): x for name, x in declared(setting.conditions).items()}
        for x, (lower, _) in _signs_in(setting.model):
            if x.is_extended_real is None and lower < 0:
                stated.setdefault(spelling(x), sp.Symbol(str(x), real=True))
        counts = counts_in(*sides) | (set() if setting.model is None else setting.model._counts())
        whole, same = {spelling(x) for x in counts}, {}
        general = any(map(runs_over_lists, sides))  # Then each list stays a list.
        for side in sides:
            entries = set() if general else side.atoms(sp.Indexed)
            symbols = side.free_symbols & _outside_entries(side) if entries else side.free_symbols
            plain = {x for x in symbols if not isinstance(x, sp.Indexed)}
            for x in in_order(entries | plain - self.rounded.keys()):
                key = spelling(x)
                if key not in self._symbols:
                    self._symbols[key] = _widened(x, stated.get(key), key in whole)
                    self._given[self._symbols[key]] = x
                same[x] = self._symbols[key]
        return [substitute(side, same) for side in sides]

    def _domain(self, sides: list[sp.Expr], setting: Setting) -> tuple[Domain, list[sp.Symbol]]:
        """The values to try, and the symbols among them that stand for lives."""
        own, model = list(self._symbols.values()), setting.model
        others = {spelling(name): x for name, x in declared(setting.conditions).items()}
        others |= {spelling(x): x for x in (model.free_symbols if model is not None else ())}

        def ours(part: sp.Basic) -> sp.Basic:
            names = {x: spelling(x) for x in without_labels(part.free_symbols)}
            return substitute(
                part, {x: (others | self._symbols).get(key, x) for x, key in names.items()}
            )

        plain = (x for x in setting.conditions if not x.has(sp.Sum))
        domain, times = Domain(own, map(ours, plain)), []
        if model is not None:
            parameters = set(map(spelling, model.free_symbols))
            names = [
                key
                for key in map(spelling, setting.times or TIMES)
                if key in self._symbols.keys() - parameters
            ]
            times = [self._symbols[key] for key in names[: None if setting.times else 1]]
            stated = (x for x in model.domain.conditions if not runs_over_lists(x))
            domain = domain.given(*map(ours, stated))
            for time in times:
                domain = domain.between(time, *map(ours, model.support))
        domain = domain.about(own)
        if domain.conditions and next(domain.trials(1), None) is None:
            listing = ", ".join(map(str, domain.conditions))
            raise InvalidInput(f"no values were found that meet all of {listing}; check these")
        return domain, times

    def of(self, claim: sp.Expr, derived: sp.Expr) -> Sides:
        """Two other formulas in the same symbols and setting."""
        other = copy.copy(self)
        other.claim = other._claim = claim
        other.derived = other._derived = derived
        other.costly = claim.has(sp.Integral, Root) or _is_series(claim)
        other.digits = 20 if other.costly else 40
        return other

    def as_given(self, trial: Trial) -> dict[sp.Basic, sp.Expr]:
        """The point in the user's own symbols."""
        return {self._given.get(symbol, symbol): x for symbol, x in trial.items()}

    def signs_for(self, expr: sp.Expr) -> Domain:
        """The signs that may be assumed of the user's own symbols in `expr`."""
        own = (x for x in expr.free_symbols if not self._symbols.get(spelling(x), x).is_positive)
        return Domain(
            expr.free_symbols,
            signed=[x for x in own if x.is_extended_real is None and self.confined],
        )

    def admits(self, trial: Trial) -> bool:
        """Whether the model, if there is one, takes the values that the point gives its symbols."""
        return self._model is None or self._instance(trial) is not None

    def _instance(self, trial: Trial) -> Model | None:
        assert self._model is not None
        named = {spelling(symbol): x for symbol, x in trial.items()}
        names = {symbol: spelling(symbol) for symbol in self._model.free_symbols}
        values = {symbol: named[name] for symbol, name in names.items() if name in named}
        key = frozenset(values.items())
        if key not in self._instances:
            try:
                self._instances[key] = self._model.subs(values)
            except (InvalidInput, PrecisionError):
                self._instances[key] = None
        return self._instances[key]

    def quantiles(self, trial: Trial, levels: Sequence[float]) -> list[float]:
        """The model's, at the point's parameters; none if they cannot be had quickly."""
        instance = self._instance(trial) if self.times else None
        if instance is None or instance.free_symbols:
            return []
        return bounded(lambda: instance.quantile(levels).tolist(), 2 * THOROUGH) or []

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
            formula = formula_of(side) if is_moderate(trial) else Formula([side], wary=True)
            return formula(point, arithmetic, True)[0][0]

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


def _signs_in(model: Model | None) -> Iterable[tuple[sp.Symbol, Range]]:
    bare = (
        x for x in (model.free_symbols if model is not None else ()) if x.is_extended_real is None
    )
    return [(x, model.domain[x]) for x in bare]  # type: ignore[union-attr]


def _outside_entries(node: sp.Basic) -> set[sp.Basic]:
    """The symbols that are more than the name of a list or the index of an entry."""
    if node.is_symbol:
        return {node}
    return set().union(*map(_outside_entries, node.args))


def _widened(symbol: sp.Basic, stated: sp.Symbol | None, whole: bool) -> sp.Symbol:
    """`symbol`, or a namesake that may be negative if `stated` may, and is `whole` if need be."""
    if isinstance(symbol, sp.Indexed):
        facts = symbol.base.label.assumptions0 if symbol.is_real else {"positive": True}
        symbol = sp.Symbol(plain_symbol(symbol).name, **facts)
    signed = (
        stated is not None
        and not stated.is_nonnegative
        and (symbol.is_nonnegative or symbol.is_extended_real is None)
    )
    whole = (whole or bool(stated is not None and stated.is_integer)) and not symbol.is_integer
    if not symbol.is_Symbol or not (signed or whole):
        return symbol
    facts = {"real": True} if signed or natural_range(symbol)[0] < 0 else {"positive": True}
    return sp.Symbol(
        symbol.name, **facts, **({"integer": True} if whole or symbol.is_integer else {})
    )


def _is_series(expr: sp.Expr) -> bool:
    return any(limit[2] is sp.oo for node in expr.atoms(sp.Sum) for limit in node.limits)


def is_moderate(trial: Trial) -> bool:
    return all(not x or 0.01 < abs(float(x)) < 100 for x in trial.values())
