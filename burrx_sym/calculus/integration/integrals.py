"""Exact integrals that always return: a closed form, else a series, else the integral itself."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, THOROUGH, bounded, shortest, size
from burrx_sym.calculus.algebra.derivatives import derivative, merged, signs_cancelled
from burrx_sym.calculus.algebra.domain import Domain, Range
from burrx_sym.calculus.algebra.exact import (
    Held,
    in_order,
    outermost_limits,
    substitute,
    taking_positive,
)
from burrx_sym.calculus.algebra.piecewise import breakpoints, finite_part, pieces, with_outer_cases
from burrx_sym.calculus.algebra.solving import peeled
from burrx_sym.calculus.algebra.sums import (
    Summand,
    is_finite_sum,
    is_over_list,
    runs_over_lists,
    spread,
)
from burrx_sym.calculus.algebra.terms import monomial
from burrx_sym.calculus.evaluation.end_values import end_value
from burrx_sym.calculus.evaluation.sampling import agree_roughly, trials, value_at
from burrx_sym.calculus.evaluation.unevaluated import Sum, unevaluated
from burrx_sym.calculus.integration.classical_integrals import by_kernels
from burrx_sym.calculus.integration.partial_fractions import by_partial_fractions
from burrx_sym.calculus.integration.substitution import by_substitution

_END = sp.Dummy("t", positive=True)


@functools.lru_cache(maxsize=256)
def integral(
    expr: sp.Expr,
    x: sp.Symbol,
    lower: sp.Expr,
    upper: sp.Expr,
    domain: Domain | None = None,
    search: bool = True,
) -> sp.Expr:
    """∫ expr dx over (lower, upper), with lower ≥ 0. It holds throughout `domain`."""
    found = closed_integral(expr, x, lower, upper, domain, search)
    return unevaluated(expr, x, lower, upper) if found is None else found


@functools.lru_cache(maxsize=512)
def closed_integral(
    expr: sp.Expr,
    x: sp.Symbol,
    lower: sp.Expr,
    upper: sp.Expr,
    domain: Domain | None = None,
    search: bool = True,
) -> sp.Expr | None:
    """The same in closed form, or None. With `search`, SymPy is given a try after our own rules."""
    if expr == 0:
        return expr
    if runs_over_lists(expr) or any(is_finite_sum(y) and y.has(x) for y in expr.atoms(sp.Sum)):
        return _term_by_term(expr, x, lower, upper, domain)
    if upper is sp.oo and (known := by_kernels(expr, x, lower)) is not None:
        return known
    if size(expr) > 200 or expr.has(sp.Integral, sp.Sum):
        return None
    conditions = sp.Tuple(*(domain.conditions if domain is not None else ()))
    searched = functools.partial(_searched, search=search)
    return taking_positive(searched, expr, x, lower, upper, conditions)


@functools.lru_cache(maxsize=128)
def running_integral(
    expr: sp.Expr, x: sp.Symbol, ends: Range, domain: Domain, search: bool
) -> sp.Expr | None:
    """∫ expr from the first of `ends` to an `x` between them, case by case. It must be finite."""
    before, cases = sp.S.Zero, []
    for formula, lower, upper in pieces(expr, x, *ends, domain) or ():
        found = closed_integral(formula, x, lower, _END, domain.between(_END, lower, upper), search)
        if found is None:
            return None
        area = with_outer_cases(before + finite_part(found)[0])
        cases.append((substitute(area, {_END: x}), upper == ends[1] or x < upper))
        if upper != ends[1]:
            before = substitute(area, {_END: upper})
    return with_outer_cases(sp.Piecewise(*cases)) if cases else None


def _term_by_term(
    expr: sp.Expr, x: sp.Symbol, lower: sp.Expr, upper: sp.Expr, domain: Domain | None
) -> sp.Expr | None:
    """Under the signs of the sums that hold `x`. Other sums and products are constants."""
    plain = [c for c in (domain.conditions if domain is not None else ()) if not c.has(sp.Sum)]

    def of(term: sp.Expr) -> sp.Expr | None:
        if isinstance(term := with_outer_cases(term), sp.Piecewise) and not breakpoints(term, x):
            cases = [(of(case), when) for case, when in term.args]
            return None if any(case is None for case, _ in cases) else sp.Piecewise(*cases)
        lists = [node for node in term.atoms(sp.Sum, sp.Product) if is_over_list(node)]
        if any(node.has(x) for node in term.atoms(sp.Sum, sp.Product)):
            return None
        names = {node: sp.Dummy(real=True, positive=_has_positive_terms(node)) for node in lists}
        term = substitute(term, names)
        if runs_over_lists(expr):
            found = closed_integral(term, x, lower, upper, Domain((), plain), False)
        else:  # The terms of a sum over a count are powers, which only the kernels can take.
            found = by_kernels(term, x, lower) if upper is sp.oo else None
            found = None if found is None or found.has(sp.Sum, sp.Piecewise) else found
        if found is None or found is sp.oo:  # An infinite term may cancel against another.
            return None
        return substitute(found, {name: node for node, name in names.items()})

    parts = []
    for body, limits in spread(expr, lambda node: node.has(x)):
        if (area := of(body)) is None:
            return None
        parts.append(Summand(area, limits).written())
    return sp.Add(*parts)


def _has_positive_terms(node: sp.Sum | sp.Product) -> bool | None:
    return (
        taking_positive(lambda term: sp.S(int(bool(term.is_positive))), node.function) == 1 or None
    )


def _searched(
    expr: sp.Expr, x: sp.Symbol, lower: sp.Expr, upper: sp.Expr, conditions: sp.Tuple, search: bool
) -> sp.Expr | None:
    whole, domain = unevaluated(expr, x, lower, upper), Domain((), conditions)
    (y, _, _), integrand = whole.limits[0], whole.function
    if integrand.has(sp.floor):
        return _by_steps(integrand, y, lower, upper, domain)
    if breakpoints(integrand, y):
        stretches = pieces(integrand, y, lower, upper, domain) or []
        parts = [closed_integral(f, y, a, b, domain, search) for f, a, b in stretches]
        if parts and all(part is not None for part in parts):
            return sp.Add(*parts)
    methods: list[Callable[..., sp.Expr | None]] = [
        _by_power_rule,
        _by_square,
        functools.partial(by_substitution, domain=domain),
        by_partial_fractions,
    ]
    for method in (*methods, _by_complement, *[_by_sympy] * search):
        found = method(integrand, y, lower, upper)
        if found is None or found.has(sp.Integral, sp.meijerg, sp.hyper, sp.I, sp.exp_polar, y):
            continue
        if agree_roughly(found, whole, domain) or _grows_alike(found, whole, domain):
            return _with_removable_cases(found, whole, domain)
    return None


def _with_removable_cases(found: sp.Expr, whole: sp.Integral, domain: Domain) -> sp.Expr:
    """Where `found` divides by something that the integrand lets be 0: cancelled, or as a case."""
    (y, lower, upper), finite_where = whole.limits[0], finite_part(found)[1]
    inside = domain.given(*sp.And.make_args(finite_where), symbols=found.free_symbols)
    apart = (x.lhs - x.rhs for x in found.atoms(sp.Eq))
    allowed = {sign * x for x in _divisors(whole.function) | set(apart) for sign in (1, -1)}

    def poles(form: sp.Expr) -> list[sp.Expr]:
        own = (x for x in _divisors(form) - allowed if x.free_symbols and x.is_polynomial())
        fixed = (x for x in own if x.free_symbols <= whole.function.free_symbols - {y})
        return [x for x in in_order(fixed) if inside.sign(x) is None]

    if not poles(found):
        return found
    joined = None if found.has(sp.Piecewise) else bounded(lambda: sp.factor(found), QUICK)
    if joined is not None and not poles(joined):
        return signs_cancelled(joined)
    cases = []
    for pole in poles(found):
        roots = ((x, peeled(pole, x, sp.S.Zero)) for x in in_order(pole.free_symbols))
        for x, value in itertools.islice(((x, v) for x, v in roots if v is not None), 1):
            if inside.broken({x: value}) is None:
                ends = (substitute(part, {x: value}) for part in (whole.function, y, lower, upper))
                cases.append((integral(*ends, search=False), sp.Eq(x, value)))
    return sp.Piecewise(*cases, (found, True))


def _divisors(expr: sp.Expr) -> set[sp.Expr]:
    return {x.base for x in expr.atoms(sp.Pow) if x.exp.could_extract_minus_sign()}


def _grows_alike(found: sp.Expr, whole: sp.Integral, domain: Domain) -> bool:
    """Where quadrature fails: whether `found` starts from 0 and has the integrand as its slope."""
    y, lower, upper = whole.limits[0]
    if not upper.is_Symbol or whole.function.has(upper) or lower.has(upper):
        return False
    if not all(np.isnan(value_at(whole, x)) for x in trials(whole.free_symbols, 1, domain)):
        return False
    slope = substitute(whole.function, {y: upper})
    start = bounded(lambda: end_value(found, upper, lower, 1, domain))
    return start == 0 and agree_roughly(derivative(found, upper), slope, domain)


def _by_steps(
    expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr, domain: Domain
) -> sp.Expr | None:
    """From 0, where the integrand holds ⌊y/c⌋: the sum over the whole steps, and the rest."""
    step, *others = (node for node in expr.atoms(sp.floor) if node.has(y))
    width = y / step.args[0]
    if others or lower != 0 or upper is sp.oo or width.has(y) or not width.is_positive:
        return None
    k, end = sp.Dummy("k", integer=True, nonnegative=True), sp.Dummy(positive=True)
    area = closed_integral(expr.xreplace({step: k}), y, sp.S.Zero, end, domain)
    if area is None:
        return None
    start, last = substitute(area, {end: k * width}), sp.Dummy(integer=True, nonnegative=True)
    steps = Sum(sp.expand(substitute(area, {end: (k + 1) * width}) - start), (k, 0, last - 1))
    rest = substitute(area - start, {end: upper, k: last})
    return substitute((bounded(steps.doit, QUICK) or steps) + rest, {last: sp.floor(upper / width)})


def _by_power_rule(expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr | None:
    """A sum of terms c·y^k term by term, as a hazard usually is."""
    terms = [(term, monomial(term, y)) for term in sp.Add.make_args(expr)]
    if upper is sp.oo or (len(terms) < 2 and expr.has(y)):
        return None
    if any(term.has(y) and not (found and (found[1] + 1).is_positive) for term, found in terms):
        return None
    area = sp.Add(*(y * term / (found[1] + 1 if found else 1) for term, found in terms))
    return substitute(merged(area), {y: upper}) - substitute(merged(area), {y: lower})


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


def _by_complement(expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr | None:
    if upper is sp.oo:
        return None
    tails = [by_kernels(expr, y, end) for end in (lower, upper)]
    if any(tail is None or tail.has(sp.Sum, sp.Piecewise) for tail in tails):
        return None
    return shortest(tails[0] - tails[1], sp.expand_func)  # type: ignore[operator]


_ELEMENTARY = (sp.exp, sp.log, sp.sin, sp.cos, sp.Piecewise)


def _by_sympy(expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr | None:
    """Not tried where it only spends its budget, or would give a hypergeometric function."""
    powers = [x for x in expr.atoms(sp.Pow) if x.base.has(y) and not x.exp.is_Integer]
    bases = {x.base for x in powers if not x.exp.is_Rational}
    stubborn = (
        any(x.base.is_Add and x.base.has(sp.exp) for x in powers)
        or any(base.count(y) > 1 for base in bases)
        or len(bases) > 1
    )
    special = any(f.has(y) and f.func not in _ELEMENTARY for f in expr.atoms(sp.Function))
    if (
        stubborn
        or special
        or size(expr) > 60
        or expr.has(Held)
        or (upper is sp.oo and _beyond_sympy(expr, y))
    ):
        return None
    found = bounded(lambda: sp.integrate(expr, (y, lower, upper)), THOROUGH // 2, afresh=True)
    return None if found is None else shortest(found, sp.simplify, sp.expand_mul)


def _beyond_sympy(expr: sp.Expr, y: sp.Symbol) -> bool:
    """Tails that the kernels lack and on which SymPy spends seconds in vain.

    They hold a fractional power, an exponential inside a logarithm, or one inside another function
    with more than `y` in it or beside it.
    """
    powers = [node for node in expr.atoms(sp.Pow) if node.base.has(y)]
    if any(not node.exp.is_Integer for node in powers):
        return True
    growths = [node for node in expr.atoms(sp.exp) if node.has(y)]
    inner = [x for x in growths if any(other != x and other.has(x) for other in growths + powers)]
    innermost = [x for x in growths if not x.exp.has(sp.exp)]
    if any(x.has(*growths) for x in expr.atoms(sp.log)):
        return True
    if any(not x.exp.is_polynomial(y) for x in innermost if x in inner):
        return True
    return bool(inner) and expr.xreplace({x: sp.Dummy() for x in innermost}).has(y)


def with_integrals_done(expr: sp.Expr) -> sp.Expr:
    """With each integral over positive values in closed form, where our own rules give one."""

    def done(node: sp.Integral) -> sp.Expr:
        if len(node.limits[-1]) != 3 or not node.limits[-1][1].is_nonnegative:
            return node
        body, x, lower, upper = outermost_limits(node)
        y = sp.Dummy("y", positive=True)
        body = with_integrals_done(substitute(body, {x: y}))
        found = bounded(lambda: closed_integral(body, y, lower, upper, None, False), 2 * THOROUGH)
        return node if found is None or found.has(sp.oo) else found

    return expr.xreplace({node: done(node) for node in expr.atoms(sp.Integral)})
