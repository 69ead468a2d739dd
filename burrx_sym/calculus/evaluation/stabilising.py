"""Rewriting a formula so that it keeps its digits in the tails.

A distribution's formula loses digits where it subtracts from 1 something close to 1. Each rule
here gives x - 1 without the subtraction. What no rule covers is caught when it is evaluated.

>>> t, a = sp.symbols("t a", positive=True)
>>> stabilise(1 - (1 - sp.exp(-t)) ** a, {t})
-expm1(a*log_near_one(-expm1(-t), -exp(-t)))
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Set

import sympy as sp

from burrx_sym.calculus.algebra.exact import Held
from burrx_sym.calculus.algebra.inverse_functions import betaincinv

# Inert: SymPy would otherwise undo the rewriting. `special_functions` computes each.
exp, expm1, log, log_near_one, erfc, gamma_below, gamma_above, beta_tail = (
    sp.Function(name)
    for name in (
        *("exp", "expm1", "log", "log_near_one"),
        *("erfc", "gamma_below", "gamma_above", "beta_tail"),
    )
)


_HYPERGEOMETRIC = {(2, 1): sp.Function("hyp2f1"), (1, 1): sp.Function("hyp1f1")}
INERT = {exp, expm1, log, log_near_one, erfc, gamma_below, gamma_above, beta_tail}
INERT |= set(_HYPERGEOMETRIC.values())


def stabilise(expr: sp.Expr, variables: Set[sp.Symbol]) -> sp.Expr:
    """An expression equal to `expr`, in which what depends on `variables` cancels less."""
    return _Rewriter(variables).value(_regularised(expr))


def dependence_on(variables: Set[sp.Symbol]) -> Callable[[sp.Basic], bool]:
    """A test of whether a part depends on `variables`. It goes through each part only once."""

    @functools.cache
    def varies(node: sp.Basic) -> bool:
        if node.is_Add or node.is_Mul or node.is_Pow or node.func in INERT:
            return any(map(varies, node.args))
        return bool(node.free_symbols & variables)

    return varies


def _regularised(node: sp.Expr) -> sp.Expr:
    """Incomplete gamma and beta functions as probabilities, whose complements are known."""
    if not (node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, sp.Function)):
        return node
    if isinstance(node, sp.Piecewise) or not node.has(*_INCOMPLETE):
        return node
    if isinstance(node, sp.hyper):
        plain = _HYPERGEOMETRIC.get((len(node.ap), len(node.bq)))
        return node if plain is None else plain(*node.ap, *node.bq, _regularised(node.argument))
    args = [_regularised(arg) for arg in node.args]
    if isinstance(node, sp.lowergamma | sp.uppergamma) and not args[0].is_nonpositive:
        part = gamma_below if isinstance(node, sp.lowergamma) else gamma_above
        return sp.gamma(args[0]) * part(*args)
    if isinstance(node, sp.betainc_regularized) and args[2] == 0:
        return beta_tail(args[0], args[1], args[3], 1 - args[3])
    if isinstance(node, sp.betainc) and args[2] == 0 and not args[1].is_nonpositive:
        return sp.beta(*args[:2]) * beta_tail(args[0], args[1], args[3], 1 - args[3])
    if node.is_Pow and args[0].is_Mul:  # So that Γ(a)^c cancels.
        return sp.expand_power_base(node.func(*args), deep=False)
    return node.func(*args)


_INCOMPLETE = (sp.lowergamma, sp.uppergamma, sp.betainc_regularized, sp.betainc, sp.hyper)


class _Rewriter:
    def __init__(self, variables: Set[sp.Symbol]) -> None:
        self.variables, self._varies = variables, dependence_on(variables)
        self.value = functools.cache(self._value)

    def _value(self, node: sp.Expr) -> sp.Expr:
        if not self._varies(node) or isinstance(node, sp.Piecewise | Held):
            return node
        if node.is_Add:
            return self._sum(node)
        if isinstance(node, sp.log):
            return self._log(node.args[0])
        if isinstance(node, sp.exp):
            return exp(self.value(node.args[0]))
        if isinstance(node, sp.erfc):
            return erfc(self.value(node.args[0]))
        if node.is_Pow and node.base.is_Add and _through_logs(node):
            return exp(self.value(node.exp) * self._log(node.base))
        if node.is_Mul or node.is_Pow or isinstance(node, sp.Function):
            return node.func(*map(self.value, node.args))
        return node

    def _sum(self, node: sp.Expr) -> sp.Expr:
        constant, rest = node.as_independent(*self.variables, as_Add=True)
        for first, second in itertools.permutations(node.args) if len(node.args) == 2 else ():
            if not (constant or first.has(sp.exp)) and isinstance(
                ratio := -second / first, sp.exp
            ):  # a - a·e^x
                return -self.value(first) * expm1(self.value(ratio.exp))
        terms = [
            term.as_independent(*self.variables, as_Add=False) for term in sp.Add.make_args(rest)
        ]
        everything = list(range(len(terms)))
        for chosen in [everything, *([index] for index in everything)] if constant else []:
            part = self._offset(constant, [terms[index] for index in chosen])
            if part is not None:
                others = [term for index, term in enumerate(terms) if index not in chosen]
                return sp.Add(part, *(weight * self.value(x) for weight, x in others))
        return sp.Add(constant, *(weight * self.value(x) for weight, x in terms))

    def _offset(self, constant: sp.Expr, terms: list[tuple[sp.Expr, sp.Expr]]) -> sp.Expr | None:
        """constant + Σ weight·x without cancellation, if the constant offsets the weights."""
        weight, x = terms[0]
        if len(terms) == 1 and isinstance(x, sp.erf) and constant == weight:
            return weight * erfc(-self.value(x.args[0]))
        if len(terms) == 1 and isinstance(x, sp.erfc) and constant == -2 * weight:
            return -weight * erfc(-self.value(x.args[0]))
        if sp.expand_mul(sp.Add(constant, *(weight for weight, _ in terms))) != 0:
            return None
        spread = sp.Add(*(abs(weight / constant) for weight, _ in terms))
        if spread.is_Number and spread > 16:  # The other tail would lose more than this one gains.
            return None
        gaps = [self._minus_one(x) for _, x in terms]
        if any(gap is None for gap in gaps):
            return None
        return sp.Add(*(weight * gap for (weight, _), gap in zip(terms, gaps, strict=True)))

    def _minus_one(self, x: sp.Expr) -> sp.Expr | None:
        """x - 1, or None where there is no better way than to subtract."""
        if x.is_Add:
            return self.value(x - 1)
        if isinstance(x, sp.exp) or (x.is_Pow and _through_logs(x)):
            return expm1(self._log(x))
        if x.is_Pow and x.exp.is_Integer and x.exp > 0:
            return self.value(x.base - 1) * _geometric(self.value(x.base), int(x.exp))
        if x.is_Mul or x.is_Pow:
            return self._product_minus_one(x)
        arguments = [self.value(argument) for argument in x.args] if x.is_Function else []
        if x.func in _COMPLEMENTS:
            return -_COMPLEMENTS[x.func](*arguments)
        return None

    def _product_minus_one(self, x: sp.Expr) -> sp.Expr | None:
        factors = sp.Mul.make_args(x)
        bottom = 1 / sp.Mul(*(f for f in factors if f.is_Pow and f.exp.is_Integer and f.exp < 0))
        if bottom != 1:
            return self.value(sp.expand_mul(x * bottom - bottom, deep=False)) / self.value(bottom)
        if len(factors) == 1 or any(f.as_base_exp()[0].is_Symbol for f in factors):
            return None
        first, others = factors[0], sp.Mul(*factors[1:])
        return self.value(first) * self.value(others - 1) + self.value(first - 1)

    def _log(self, x: sp.Expr) -> sp.Expr:
        if isinstance(x, sp.exp):
            return self.value(x.args[0])
        if x.is_Pow and _through_logs(x):
            return self.value(x.exp) * self._log(x.base)
        if not self._varies(x) or x.as_coeff_Mul()[1].is_Symbol:
            return log(x)
        return log_near_one(self.value(x), self.value(x - 1))


_COMPLEMENTS = {
    sp.erf: erfc,
    sp.erfc: sp.erf,
    gamma_below: gamma_above,
    gamma_above: gamma_below,
    betaincinv: lambda a, b, p: betaincinv(b, a, 1 - p),
    beta_tail: lambda a, b, x, rest: beta_tail(b, a, rest, x),
}


def _through_logs(power: sp.Pow) -> bool:
    """A whole exponent is left alone, since its base may be negative."""
    return not power.exp.is_integer and not power.base.is_negative


def _geometric(x: sp.Expr, count: int) -> sp.Expr:
    """1 + x + ... + x^(count - 1), in about log2(count) factors."""
    if count == 1:
        return sp.S.One
    half = (1 + x ** (count // 2)) * _geometric(x, count // 2)
    return half + x ** (count - 1) if count % 2 else half
