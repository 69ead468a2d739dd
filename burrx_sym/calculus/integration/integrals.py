"""Exact integrals that always return: a closed form, else a series, else the integral itself."""

from __future__ import annotations

import functools

import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, THOROUGH, bounded, shortest, size
from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.exact import Held, power, substitute, taking_positive
from burrx_sym.calculus.algebra.terms import monomial
from burrx_sym.calculus.evaluation.sampling import agree_roughly
from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.calculus.integration.classical_integrals import by_kernels


@functools.lru_cache(maxsize=256)
def integral(expr: sp.Expr, x: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    """∫ expr dx over (lower, upper), with lower ≥ 0."""
    if upper is sp.oo and (known := by_kernels(expr, x, lower)) is not None:
        return known
    return taking_positive(_searched, expr, x, lower, upper)


def _searched(expr: sp.Expr, x: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    whole = unevaluated(expr, x, lower, upper)
    (y, _, _), integrand = whole.limits[0], whole.function
    if size(expr) > 150 or expr.has(sp.Integral, sp.Sum):
        return whole
    for method in (_by_power_rule, _by_square, _by_chain_rule, _by_complement, _by_sympy):
        found = method(integrand, y, lower, upper)
        if found is None or found.has(sp.Integral, sp.meijerg, sp.hyper, sp.I, sp.exp_polar, y):
            continue
        if agree_roughly(found, whole):
            return found
    return whole


def _by_power_rule(expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr | None:
    """A sum of terms c·y^k from 0, term by term, as a hazard usually is."""
    terms = [(term, monomial(term, y)) for term in sp.Add.make_args(expr)]
    if lower != 0 or upper is sp.oo or len(terms) < 2:
        return None
    if any(term.has(y) and not (found and (found[1] + 1).is_positive) for term, found in terms):
        return None
    area = sp.Add(*(y * term / (found[1] + 1 if found else 1) for term, found in terms))
    return substitute(merged(area), {y: upper})


def _by_square(expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr | None:
    """The tail of y^k·e^(-a·y² - b·y), by completing the square and then by parts."""
    factor, rest = merged(expr).as_independent(y, as_Add=False)
    weight, decay = rest.as_independent(sp.exp, as_Add=False)
    k = next((k for k in range(9) if weight == y**k), None)
    if upper is not sp.oo or k is None or not isinstance(decay, sp.exp):
        return None
    square = (-decay.exp).as_poly(y) if decay.exp.is_polynomial(y) else None
    if square is None or square.degree() != 2 or not square.LC().is_positive:
        return None
    a, b, c = square.all_coeffs()
    share = sp.erfc(sp.sqrt(a) * (lower + b / (2 * a)))
    before, tail = sp.S.Zero, sp.sqrt(sp.pi / a) / 2 * sp.exp(b**2 / (4 * a) - c) * share
    for j in range(k):
        before, tail = tail, (lower**j * decay.subs(y, lower) + j * before - b * tail) / (2 * a)
    return factor * tail


def _by_chain_rule(expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr | None:
    """Where the integrand is a constant times the derivative of one of its own powers."""
    for factor in sp.Mul.make_args(sp.powsimp(expr, combine="exp")) + sp.Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        if not factor.has(y) or (exponent.has(y) and base is not sp.E):
            continue
        guess = (
            factor
            if base is sp.E
            else power(base, exponent + 1)
            if exponent != -1
            else sp.log(base)
        )
        ratio = bounded(lambda guess=guess: sp.simplify(expr / guess.diff(y)), QUICK)  # type: ignore[misc]
        if ratio is not None and not ratio.has(y, sp.zoo, sp.nan):
            ends = [_at(guess, y, end) for end in (upper, lower)]
            if None not in ends:
                return sp.expand_mul(ratio * (ends[0] - ends[1]), deep=False)  # type: ignore[operator]
    return None


def _at(expr: sp.Expr, y: sp.Symbol, end: sp.Expr) -> sp.Expr | None:
    value = substitute(expr, {y: end})
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        return bounded(lambda: sp.limit(expr, y, end), QUICK)
    return value


def _by_complement(expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr | None:
    if upper is sp.oo:
        return None
    tails = [by_kernels(expr, y, end) for end in (lower, upper)]
    if any(tail is None or tail.has(sp.Sum, sp.Piecewise) for tail in tails):
        return None
    return shortest(tails[0] - tails[1], sp.expand_func)  # type: ignore[operator]


def _by_sympy(expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr | None:
    """Not tried on a fractional power of a sum of exponentials, where it only spends its budget."""
    stubborn = any(
        node.base.is_Add and node.base.has(sp.exp) and not node.exp.is_Integer
        for node in expr.atoms(sp.Pow)
    )
    if stubborn or expr.has(Held) or (upper is sp.oo and _beyond_sympy(expr, y)):
        return None
    found = bounded(lambda: sp.integrate(expr, (y, lower, upper)), THOROUGH)
    return None if found is None else shortest(found, sp.simplify, sp.expand_mul)


def _beyond_sympy(expr: sp.Expr, y: sp.Symbol) -> bool:
    """Tails that the kernels lack and on which SymPy spends seconds in vain.

    They hold a fractional power, or `y` both bare and in an exponential inside another function.
    """
    powers = [node for node in expr.atoms(sp.Pow) if node.base.has(y)]
    if any(not node.exp.is_Integer for node in powers):
        return True
    growths = [node for node in expr.atoms(sp.exp) if node.has(y)]
    inner = [x for x in growths if any(other != x and other.has(x) for other in growths + powers)]
    innermost = [x for x in growths if not x.exp.has(sp.exp)]
    return bool(inner) and expr.xreplace({x: sp.Dummy() for x in innermost}).has(y)
