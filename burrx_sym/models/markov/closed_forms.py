"""A chain's formulas: elimination in rational functions, and Laplace transforms inverted."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.bounded import THOROUGH, bounded, size
from burrx_sym.calculus.algebra.exact import taking_positive
from burrx_sym.errors import NoSolution
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.markov.chain import Chain, Rows
from burrx_sym.models.markov.elimination import Elimination
from burrx_sym.models.markov.rational_functions import exactly
from burrx_sym.models.parameters import t

_LONGEST = 2000
#: Beyond this many states, no formula in symbols is tried.
_MOST_STATES = 40
_S = sp.Dummy("s")


def _too_large(what: str, why: str = "is too large to be of use") -> NoSolution:
    return NoSolution(
        f"the formula for {what} {why}; with numbers for every symbol, its values can still be "
        "had, to any digits"
    )


def _within_bounds(work: Callable[[], Any], what: str) -> Any:
    found = bounded(work, THOROUGH // 2)
    if found is None:
        raise _too_large(what)
    return found


def _in_field(chain: Chain, solve: Callable[..., Any], *extra: sp.Symbol) -> sp.Expr:
    """`solve(rows, *extra)` in exact arithmetic."""
    count = len(chain.rates)
    if len(chain.rows) > _MOST_STATES and (extra or any(x.free_symbols for x in chain.rates)):
        raise OverflowError("there are too many states")
    return exactly(
        lambda *x: solve(chain.in_numbers(x[:count]), *x[count:]), [*chain.rates, *extra]
    )


def rational(chain: Chain, solve: Callable[[Rows], Any], what: str) -> sp.Expr:
    """What `solve` finds from the rates, as a ratio of factored polynomials."""
    found = _within_bounds(lambda: _in_field(chain, solve), what)
    if size(found) > _LONGEST:
        raise _too_large(what)
    return _unsigned(bounded(lambda: sp.factor(found), THOROUGH // 2) or found)


def _unsigned(ratio: sp.Expr) -> sp.Expr:
    """With a leading minus sign moved into the factor that has the largest share of them."""

    def minus_signs(factor: sp.Expr) -> float:
        base, power = factor.as_base_exp()
        signs = [x.could_extract_minus_sign() for x in base.args if base.is_Add and power.is_odd]
        return sum(signs) / len(signs) if signs else 0

    factor = max(sp.Mul.make_args(ratio), key=minus_signs)
    if not (ratio.is_Mul and ratio.could_extract_minus_sign() and minus_signs(factor)):
        return ratio
    base, power = factor.as_base_exp()
    return -(ratio / factor) * (-base) ** power


def _transform(chain: Chain, what: str) -> tuple[sp.Expr, list[tuple[sp.Poly, int]]]:
    """The transform of the probability of working: its numerator, and its denominator's factors."""

    def solve(rows: Rows, s: Any) -> Any:
        stays = Elimination(rows, range(len(rows)), s).stays({0: 1})
        return sum(stays[i] for i in chain.working)

    def work() -> tuple[sp.Expr, list[tuple[sp.Poly, int]]]:
        top, bottom = sp.fraction(_in_field(chain, solve, _S))
        factors = []
        for factor in sp.Mul.make_args(sp.factor(bottom)):
            base, power = factor.as_base_exp()
            if base.has(_S):
                factors.append((sp.Poly(base, _S), int(power)))
            else:
                top /= factor
        return top, factors

    top, factors = _within_bounds(work, what)
    degree = max(factor.degree() for factor, _ in factors)
    if degree > 2:
        raise _too_large(what, f"needs the roots of a polynomial of degree {degree}")
    return top, factors


def _square_root(square: sp.Expr) -> sp.Expr:
    """With what is a square taken out, and the rest under one sign."""
    root = taking_positive(sp.sqrt, sp.factor(square))
    halves = [x for x in sp.Mul.make_args(root) if x.is_Pow and x.exp == sp.S.Half]
    return root / sp.Mul(*halves) * sp.sqrt(sp.expand(sp.Mul(*(x.base for x in halves))))


def _roots(factor: sp.Poly) -> list[sp.Expr]:
    """The slower first, in the form that does not cancel when repair is fast."""
    if factor.degree() == 1:
        return [sp.factor(-factor.nth(0) / factor.nth(1))]
    b, c = (sp.factor(factor.nth(k) / factor.LC()) for k in (1, 0))
    larger = b + _square_root(b * b - 4 * c)
    return [sp.Mul(-2, c, 1 / larger), -larger / 2]


def decay_rates(chain: Chain) -> list[sp.Expr]:
    """The rates of the exponential terms in the probability of working."""
    return [-root for factor, _ in _transform(chain, "the hazard")[1] for root in _roots(factor)]


def probability_of_working(chain: Chain, what: str) -> Formulas:
    """As the reliability in `t`: the sum of the residues of e^(st) times its transform."""
    top, factors = _transform(chain, what)

    def work() -> sp.Expr:
        terms = []
        for factor, power in factors:
            others = sp.Mul(*(f.as_expr() ** n for f, n in factors if f is not factor))
            terms.append(_residues(top / others, factor, power))
        return sp.Add(*terms)

    found = _within_bounds(work, what)
    if size(found) > _LONGEST:
        raise _too_large(what)
    limit, passing = found.as_independent(t, as_Add=True)
    return Formulas(sp.factor(1 - limit) - passing, found)


def _residues(rest: sp.Expr, factor: sp.Poly, power: int) -> sp.Expr:
    """The sum of those of e^(st)·rest/factor^power at the roots of `factor`."""
    roots, gap = _roots(factor), sp.Dummy("gap")
    # With two roots, the one in hand is (total + gap)/2 and the other is (total - gap)/2.
    total = sp.factor(-factor.nth(factor.degree() - 1) / factor.LC())
    here = total if len(roots) == 1 else (total + gap) / 2
    regular = rest / (factor.LC() * (_S - (total - gap) / 2) ** (len(roots) - 1)) ** power
    weights = []
    for k in reversed(range(power)):
        weight = regular.subs(_S, here) / (sp.factorial(k) * sp.factorial(power - 1 - k))
        weights.append((weight, t**k))
        regular = regular.diff(_S)
    if len(roots) == 1:
        return sp.Add(*(sp.factor(weight) * x for weight, x in weights)) * sp.exp(total * t)
    square = sp.factor(total**2 - 4 * factor.nth(0) / factor.LC())
    parts = [(_even_and_odd(weight, gap, square), x) for weight, x in weights]
    even, odd = (sp.Add(*(pair[side] * x for pair, x in parts)) for side in (0, 1))
    if taking_positive(lambda x: sp.S(bool(x.is_negative)), square):
        width = _square_root(-square)
        waves = even * sp.cos(width * t / 2) + odd / width * sp.sin(width * t / 2)
        return 2 * waves * sp.exp(total * t / 2)
    width = _square_root(square)
    slow, fast = sp.exp(roots[0] * t), sp.exp(-t * (width - total) / 2)
    return (even + odd / width) * slow + (even - odd / width) * fast


def _even_and_odd(weight: sp.Expr, gap: sp.Symbol, square: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(a, b) such that `weight` is a + b/gap, where gap² is `square`."""

    def reduced(polynomial: sp.Expr) -> list[sp.Expr]:
        terms = sp.Poly(polynomial, gap).terms()
        return [
            sp.Add(*(c * square ** (n // 2) for (n,), c in terms if n % 2 == k)) for k in (0, 1)
        ]

    (a, b), (c, d) = map(reduced, sp.fraction(sp.together(weight)))
    norm = c * c - d * d * square
    return sp.factor((a * c - b * d * square) / norm), sp.factor((b * c - a * d) * square / norm)
