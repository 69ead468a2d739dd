"""P(X > Y) where every unit's CDF is a power of one CDF, or every reliability of one reliability.

The probability does not change when time is replaced by an increasing function of it. With that
common function as the clock, each unit is a power of a uniform life, whatever its family, and the
integral is a sum of beta functions.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, bounded, size
from burrx_sym.calculus.algebra.exact import substitute, taking_positive
from burrx_sym.calculus.algebra.terms import monomial, terms_of
from burrx_sym.calculus.evaluation.powers import logarithm
from burrx_sym.models.distribution import Distribution
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t


def by_common_base(longer: Lifetime, shorter: Lifetime) -> sp.Expr | None:
    """P(longer > shorter) in closed form, or None if the two have no common base."""
    leaves = list(dict.fromkeys([*_leaves(longer), *_leaves(shorter)]))
    for side in ("cdf", "sf"):
        exponents = _exponents(leaves, side)
        if exponents is None:
            continue
        uniforms = {x: _PowerOfUniform(side, e) for x, e in zip(leaves, exponents, strict=True)}
        sf, pdf = _with(longer, uniforms)._formulas.sf, _with(shorter, uniforms)._formulas.pdf
        clock = {t: t if side == "cdf" else 1 - t}
        found = _over_unit_interval(substitute(sf, clock), substitute(pdf, clock))
        if found is not None:
            return found if found.has(sp.Sum) else _neat(found)
    return None


def _neat(expr: sp.Expr) -> sp.Expr:
    return bounded(lambda: _without_gammas(expr), QUICK) or expr


def _without_gammas(expr: sp.Expr) -> sp.Expr:
    """One fraction, if the gamma functions cancel, with no negative powers such as σ^-k."""
    inverses = {
        x: sp.Dummy()
        for x in expr.atoms(sp.Pow)
        if not x.exp.is_Number and x.exp.could_extract_minus_sign()
    }
    plain = sp.factor(sp.expand_func(expr.xreplace({x: 1 / name for x, name in inverses.items()})))
    plain = plain.xreplace({name: 1 / x for x, name in inverses.items()})
    return expr if plain.has(sp.gamma) or size(plain) > size(expr) + 2 else plain


def _leaves(model: Lifetime) -> list[Lifetime]:
    if not model._any_clock:
        return [model]
    return [leaf for unit in model._distinct for leaf in _leaves(unit)]


def _with(model: Lifetime, leaves: dict[Lifetime, Any]) -> Lifetime:
    if model in leaves:
        return leaves[model]
    return model._rebuilt([_with(unit, leaves) for unit in model._units], model._numbers)


def _exponents(leaves: list[Lifetime], side: str) -> list[sp.Expr] | None:
    """The power of the common function that each leaf is."""
    if len(leaves) == 1:
        return [sp.S.One]
    exponents, common = [], None
    for leaf in leaves:
        formula = getattr(leaf._formulas, side)
        if isinstance(formula, sp.Piecewise):
            cases = [case for case, _ in formula.args if case.has(t)]
            if len(cases) > 1 or leaf._kinks != leaves[0]._kinks:
                return None
            formula = cases[0]
        if formula.has(sp.Integral, sp.Sum):
            return None
        logs = taking_positive(
            lambda x: sp.factor_terms(sp.expand_power_base(logarithm(x))), formula
        )
        exponent, rest = logs.as_independent(t, as_Add=False)
        if common is None:
            common = -rest if exponent.could_extract_minus_sign() else rest
        ratio = rest / common
        if ratio.has(t):
            ratio = bounded(lambda x=ratio: sp.cancel(sp.expand_log(x)), QUICK)  # type: ignore[misc]
        if ratio is None or ratio.has(t):
            return None
        exponents.append(exponent * ratio)
    return exponents


class _PowerOfUniform(Distribution):
    """The life on (0, 1) with CDF t^e, or with reliability (1 - t)^e. It serves for formulas."""

    def __init__(self, side: str, exponent: sp.Expr) -> None:
        self._define(form=(side, exponent))

    @property
    def _template(self) -> tuple[Formulas, tuple[sp.Symbol, ...]]:
        side, exponent = self._form
        return Formulas(**{side: (t if side == "cdf" else 1 - t) ** exponent}), ()

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return self

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return "PowerOfUniform", [self._form]


def _over_unit_interval(factor: sp.Expr, density: sp.Expr) -> sp.Expr | None:
    """∫ factor·density over (0, 1), for terms t^d·(1 - t^c)^b."""
    if isinstance(factor, sp.Sum):
        each = _over_unit_interval(factor.function, density)
        return None if each is None else factor.func(each, *factor.limits)
    terms = terms_of(factor * density, t)
    parts = []
    for (degree, decay, powers), coefficient in (terms or {}).items():
        if decay != 0 or len(powers) > 1:
            return None
        if not powers:
            parts.append(coefficient / (degree + 1))
            continue
        ((base, b),) = powers
        found = monomial(1 - base, t)
        if found is None or found[0] != 1:
            return None
        a, g = (degree + 1) / found[1], sp.Dummy()
        gammas = [substitute(sp.gamma(g), {g: sp.cancel(x)}) for x in (a + 1, b + 1, a + b + 1)]
        term = coefficient * gammas[0] * gammas[1] / (gammas[2] * (degree + 1))
        plain = sp.expand_func(term)
        parts.append(term if plain.has(sp.gamma) or size(plain) > size(term) else plain)
    return sp.Add(*parts) if terms else None
