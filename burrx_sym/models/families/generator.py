"""A lifetime whose CDF is a function of another lifetime's CDF, G, and reliability, S = 1 - G.

The function is stated once. Its slope gives the density. For numbers it is written in whichever of
G and S is the smaller, so that neither tail is found by subtracting from 1.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, NamedTuple

import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.derivatives import derivative, merged
from burrx_sym.calculus.algebra.exact import power, substitute
from burrx_sym.calculus.algebra.piecewise import with_outer_cases
from burrx_sym.calculus.evaluation.formula import Formula
from burrx_sym.calculus.evaluation.powers import raised
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import positive
from burrx_sym.models.quantities import limits
from burrx_sym.models.quantities.expansions import BASE
from burrx_sym.models.quantities.expectations import on_support
from burrx_sym.models.state import At, State

G, S, _DENSITY = sp.symbols("G S g", positive=True, cls=sp.Dummy)
_TOGETHER = sp.Function("together")  # Carries several formulas through `piecewise_fold`.


class _Map(NamedTuple):
    """The new CDF, reliability and density, in G, S and the base's density."""

    cdf: sp.Expr
    sf: sp.Expr
    pdf: sp.Expr


class Generated(Lifetime):
    """A subclass passes its parameters by name, and states one static method.

    That is `_map`, which takes the same names as symbols and returns the new CDF and reliability
    in terms of `G` and `S`. Parameters are positive, unless `_checked` says otherwise.
    """

    _any_clock = True
    _map: ClassVar[Callable[..., tuple[sp.Expr, sp.Expr]]]
    _checked = staticmethod(positive)

    def __init__(self, base: Lifetime, **parameters: Any) -> None:
        numbers = [self._checked(value, name) for name, value in parameters.items()]
        self._define([lifetime(base, "base")], numbers, tuple(parameters))

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return type(self)(units[0], **dict(zip(self._form, numbers, strict=True)))

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        named = zip(self._form, self._numbers, strict=True)
        return type(self).__name__, [("", self._units[0]), *named]

    @property
    def _values(self) -> dict[sp.Symbol, sp.Expr]:
        return dict(zip(map(_parameter, self._form), self._numbers, strict=True))

    @functools.cached_property
    def _own(self) -> _Map:
        """The map with this lifetime's parameters."""
        return _Map(*(substitute(x, self._values) for x in _template(type(self), self._form)))

    def _derive(self) -> Formulas:
        base, own = self._units[0]._formulas, self._own

        def pdf() -> sp.Expr:
            return _composed(own.pdf, 0, base.cdf, base.sf, base.pdf)

        def both(cdf: sp.Expr, sf: sp.Expr, odds: sp.Expr = None) -> tuple[sp.Expr, sp.Expr]:
            maps = own if odds is None else [x.subs(G / S, odds) for x in own]
            return _composed(maps[0], G, cdf, sf), _composed(maps[1], S, cdf, sf)

        formulas = Formulas(*both(base.cdf, base.sf), pdf)
        # Where the odds name the base only once, the result is easier to invert.
        forms = (both(*form, odds) for form in base.forms for odds in (1 / S - 1, 1 / (1 / G - 1)))
        formulas.forms = list(dict.fromkeys([*formulas.forms, *forms]))
        return formulas

    def _in_bases(self) -> Iterable[tuple[sp.Expr, sp.Expr]]:
        for name, share in (("cdf", BASE), ("sf", 1 - BASE)):
            cdf = substitute(self._own.cdf, {G: share, S: 1 - share})
            yield cdf, on_support(self._units[0], name)

    @functools.cached_property
    def _programs(self) -> dict[tuple[sp.Symbol, bool], Formula]:
        return {}

    def _compiled(self, side: sp.Symbol, density: bool) -> Formula:
        if (side, density) not in self._programs:
            outputs = _in_one(side, _template(type(self), self._form))[: 2 + density]
            given = [side, _DENSITY]
            self._programs[side, density] = Formula(outputs, given, self._values, rounded=given)
        return self._programs[side, density]

    def _state(self, at: At) -> State:
        base, arithmetic = at.state(self._units[0]), at.arithmetic
        inside, early = (base.cdf > 0) & (base.sf > 0), arithmetic.to_float(base.cdf) < 0.5
        state = State(*(arithmetic.spread(part, len(inside)) for part in base.parts))
        doubtful = inside & False
        for side, chosen in ((G, inside & early), (S, inside & ~early)):
            if not chosen.any():
                continue
            known = zip((G, S, _DENSITY), base.take(chosen).parts, strict=False)
            point = {**dict(known), **at.take(chosen).values}
            formula = self._compiled(side, at.density)
            if arithmetic.is_precise:
                values = formula(point, arithmetic, at.lenient)
            else:
                values, doubtful[chosen] = formula.attempt(point, arithmetic, at.lenient)
            for part, value in zip(state.parts, values, strict=True):
                part[chosen] = value
        # A steep map magnifies the rounding of the base, so the base is done again as well.
        return at.repaired(state, self, doubtful)

    @property
    def _tail_power(self) -> sp.Expr:
        """The k for which the reliability ends like S^k, which multiplies the hazard by k."""
        return sp.S.One

    def _final_hazard(self) -> sp.Expr:
        hazard = self._tail_power * self._units[0]._final_hazard()
        return limits.final_hazard(self) if hazard is sp.nan else hazard

    @functools.cached_property
    def _exponential(self) -> bool:
        return self._units[0]._exponential and bool(self._own.sf.is_polynomial(G, S))


@functools.cache
def _parameter(name: str) -> sp.Symbol:
    return sp.Dummy(name, real=True)


@functools.cache
def _template(kind: type[Generated], names: tuple[str, ...]) -> _Map:
    """The chain rule, with dS = -dG."""
    cdf, sf = kind._map(**{name: _parameter(name) for name in names})
    slope = sp.factor_terms(derivative(cdf, G) - derivative(cdf, S))
    factors = map(_cancelled, sp.Mul.make_args(slope.xreplace({1 - G: S})))
    return _Map(cdf, sf, merged(_DENSITY * sp.Mul(*factors)).replace(sp.beta, _beta_by_gammas))


def _beta_by_gammas(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    return sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)


def _cancelled(factor: sp.Expr) -> sp.Expr:
    """A sum of fractions as one, with G + S = 1 used in its numerator."""
    if not (factor.is_Add and factor.is_rational_function(G, S)):
        return factor
    top, bottom = sp.fraction(sp.together(factor))
    return sp.expand(top.xreplace({S: 1 - G})) / bottom


@functools.cache
def _in_one(side: sp.Symbol, general: _Map) -> list[sp.Expr]:
    """The map in G alone or in S alone, with each polynomial's constant terms brought together."""
    return [
        substitute(expr, {G + S - side: 1 - side}).replace(
            lambda node: node.is_Add and node.has(side) and node.is_polynomial(side),
            lambda node: sp.collect(sp.expand(node), side),
        )
        for expr in general
    ]


def _composed(expr: sp.Expr, outside: Any, *base: sp.Expr) -> sp.Expr:
    """`expr` at the base's CDF, reliability and perhaps density; `outside` beyond its support."""
    together = _TOGETHER(*base)
    if together.has(sp.Piecewise):
        together = with_outer_cases(together)
    if isinstance(together, sp.Piecewise):
        cases = ((_composed(expr, outside, *case.args), when) for case, when in together.args)
        return sp.Piecewise(*cases)
    values = dict(zip((G, S, _DENSITY), base, strict=False))
    if 0 in base[:2]:
        return substitute(sp.S(outside), values)
    if not values[S].is_Add:  # The odds of an exponential life are printed as e^t - 1.
        expr = expr.subs(G / S, 1 / S - 1)
    powers = {x: raised(values[x.base], x.exp) for x in expr.atoms(sp.Pow) if x.base in values}
    factors = sp.Mul.make_args(merged(substitute(expr, values | powers)))
    return sp.Mul(*map(_with_short_exponent, factors))


def _with_short_exponent(factor: sp.Expr) -> sp.Expr:
    """u^(a·k - 1) for u^(k·(a - 1) + k - 1)."""
    base, exponent = factor.as_base_exp()
    if not exponent.is_Add:
        return factor
    return power(base, min(exponent, sp.expand_mul(exponent), key=size))
