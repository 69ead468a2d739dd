"""Integrals from a point to infinity, term by term, from five classical results.

Euler's two integrals, the Gaussian and Bessel's, and the binomial series between them cover the
moments of most lifetime distributions, and of systems built from them.
"""

from __future__ import annotations

from collections import defaultdict

import sympy as sp

from burrx_sym.calculus.algebra.exact import fresh, power, substitute, taking_positive
from burrx_sym.calculus.algebra.piecewise import if_finite, positive_condition
from burrx_sym.calculus.algebra.terms import Shape, Terms, monomial, neat, terms_of
from burrx_sym.calculus.evaluation.unevaluated import Sum


def by_kernels(expr: sp.Expr, t: sp.Symbol, start: sp.Expr = sp.S.Zero) -> sp.Expr | None:
    """∫ expr dt over (start, ∞) in closed form or as a series, or None."""
    return taking_positive(_by_kind, expr, t, start)


def _by_kind(expr: sp.Expr, t: sp.Symbol, start: sp.Expr) -> sp.Expr | None:
    terms = terms_of(expr, t)
    if terms is None:
        return None
    families: dict[str, Terms] = defaultdict(dict)
    for shape, coefficient in terms.items():
        families[_kind(shape, t)][shape] = coefficient
    if "series" in families:  # The terms that do not decay cancel against the series' first terms.
        families["series"].update(families.pop("power", {}))
    if families.keys() - _KERNELS.keys():
        return None
    parts = [_KERNELS[kind](group, t, start) for kind, group in families.items()]
    return None if any(part is None for part in parts) else sp.Add(*parts)


def _kind(shape: Shape, t: sp.Symbol) -> str:
    if not shape.powers:
        if shape.decay == 0:
            return "power"
        if monomial(shape.decay, t):
            return "gamma"
        return "gauss" if shape.decay.has(sp.log) else "bessel"
    if len(shape.powers) > 1:
        return "unknown"
    ((base, _),) = shape.powers
    if isinstance(1 - base, sp.exp):
        return "series"
    return "beta" if shape.decay == 0 else "unknown"


def _decaying(expr: sp.Expr, t: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """(a, p) with expr = a·t^p, if both are positive."""
    found = monomial(expr, t)
    if found is None or not all(x.is_positive or sp.factor_terms(x).is_positive for x in found):
        return None
    return sp.factor_terms(found[0]), found[1]


def _root(rate: sp.Expr, order: sp.Expr) -> sp.Expr:
    """rate^-order, with (σ^-k)^(-1/k) written as σ."""
    parts = (factor.as_base_exp() for factor in sp.Mul.make_args(rate))
    return sp.Mul(*(power(base, sp.cancel(-_plain(e) * order)) for base, e in parts))


def _plain(expr: sp.Expr) -> sp.Expr:
    return expr.replace(lambda node: isinstance(node, sp.UnevaluatedExpr), lambda n: n.args[0])


def _euler(degree: sp.Expr, rate: sp.Expr, p: sp.Expr, start: sp.Expr) -> sp.Expr:
    """∫ t^degree·e^(-rate·t^p) dt over (start, ∞)."""
    order = _plain((degree + 1) / p)
    s = sp.Dummy("s", positive=True)
    if start != 0:
        whole = sp.uppergamma(s, rate * power(start, p)) / p
    elif p == 1 or order.is_Integer:
        whole = sp.gamma(s) / _plain(p)
    else:  # Γ(1 + 1/k), not Γ(1/k)/k
        whole = sp.gamma(1 + s) / (degree + 1)
    return substitute(whole, {s: order}) * _root(rate, order)


def _gamma(terms: Terms, t: sp.Symbol, start: sp.Expr) -> sp.Expr | None:
    parts = []
    for shape, coefficient in terms.items():
        found = _decaying(shape.decay, t)
        if found is None or (start == 0 and (shape.degree + 1).is_nonpositive):
            return None
        parts.append(neat(coefficient) * _euler(shape.degree, *found, start))
    return _provided(sp.Add(*parts), [x.degree + 1 for x in terms if start == 0], terms)


def _provided(total: sp.Expr, margins: list[sp.Expr], terms: Terms) -> sp.Expr | None:
    """`total` if every margin is positive; None where terms that diverge may cancel."""
    open_ = [x for x in margins if positive_condition(x) is not sp.true]
    may_cancel = len(set(map(sp.cancel, open_))) < len(open_) and not all(
        c.is_positive for c in terms.values()
    )
    return None if may_cancel else if_finite(total, sp.And(*map(positive_condition, open_)))


def _gauss(terms: Terms, t: sp.Symbol, start: sp.Expr) -> sp.Expr | None:
    """Terms whose decay is a quadratic in ln t."""
    s, parts = sp.Dummy("s", real=True), []
    for shape, coefficient in terms.items():
        exponent = sp.expand_log(shape.decay).xreplace({sp.log(t): s}) - (shape.degree + 1) * s
        polynomial = None if exponent.has(t) else exponent.as_poly(s)
        if polynomial is None or polynomial.degree() != 2:
            return None
        a, b, c = polynomial.all_coeffs()
        if not a.is_positive:
            return None
        share = (
            1 if start == 0 else sp.erfc(sp.sqrt(a) * sp.expand(sp.log(start) + b / (2 * a))) / 2
        )
        whole = sp.sqrt(sp.pi / a) * sp.exp(sp.expand(b**2 / (4 * a) - c))
        parts.append(coefficient * whole * share)
    return sp.Add(*parts)


def _bessel(terms: Terms, t: sp.Symbol, start: sp.Expr) -> sp.Expr | None:
    """Terms t^k·e^(-a·t - b/t)."""
    parts = []
    for shape, coefficient in terms.items():
        own = terms_of(shape.decay, t, 8) or {}
        a, b, c = (sp.factor(own.get(Shape(sp.S(k)), 0)) for k in (1, -1, 0))
        if len(own) != 2 + (c != 0) or not (a.is_positive and b.is_positive):
            return None
        k, width = shape.degree, 2 * sp.sqrt(a) * sp.sqrt(b)
        if start == 0 and (k + 2).is_negative:  # With 1/t for t.
            k, a, b = -k - 2, b, a
        if k.is_Rational and k.q == 2 and -2 < k < 9:
            parts.append(coefficient * _half_order(k, a, b, c, start))
        elif start == 0:
            whole = 2 * _root(a / b, (k + 1) / 2) * sp.besselk(k + 1, width)
            parts.append(coefficient * sp.exp(-c) * whole)
        else:
            return None
    return sp.Add(*parts)


def _half_order(degree: sp.Expr, a: sp.Expr, b: sp.Expr, c: sp.Expr, x: sp.Expr) -> sp.Expr:
    """∫ t^degree·e^(-a·t - b/t - c) dt over (x, ∞), by parts from the degrees -3/2 and -1/2."""
    width = 2 * sp.sqrt(a) * sp.sqrt(b)
    near, far, edge = sp.exp(sp.expand(-width - c)), sp.S.Zero, sp.S.Zero
    if x != 0:
        u, v = sp.sqrt(a) * sp.sqrt(x), sp.sqrt(b) / sp.sqrt(x)
        near *= sp.erfc(sp.factor(u - v)) / 2
        far = sp.exp(sp.expand(width - c)) * sp.erfc(sp.factor(u + v)) / 2
        edge = sp.exp(-sp.factor(a * x + b / x + c))
    tails = [sp.sqrt(sp.pi / b) * (near - far), sp.sqrt(sp.pi / a) * (near + far)]
    for k in (sp.S.Half + j for j in range(degree + sp.S.Half)):
        tails.append((power(x, k) * edge + k * tails[-1] + b * tails[-2]) / a)
    return sp.expand_mul(tails[degree + sp.Rational(3, 2)], deep=False)


def _beta(terms: Terms, t: sp.Symbol, start: sp.Expr) -> sp.Expr | None:
    """Terms t^k·(c + a·t^p)^-b. The integral is infinite unless every one decays fast enough."""
    parts, margins = [], []
    for shape, coefficient in terms.items():
        ((base, exponent),) = shape.powers
        constant, rest = base.as_independent(t, as_Add=True)
        found = _decaying(rest / constant, t) if constant.is_positive else None
        if found is None:
            return None
        rate, p = found
        order = _plain((shape.degree + 1) / p)
        margins.append(-_plain(exponent) - order)
        if start != 0 and order != 1:
            return None
        if start != 0:
            whole = power(1 + rate * power(start, p), exponent + 1) / (p * margins[-1])
        else:
            a, b = sp.Dummy(positive=True), sp.Dummy(positive=True)
            whole = sp.gamma(1 + a) * sp.gamma(b) / (sp.gamma(a + b) * (shape.degree + 1))
            whole = substitute(whole, {a: order, b: margins[-1]})
        parts.append(coefficient * power(constant, exponent) * whole * _root(rate, order))
    return _provided(sp.Add(*parts), margins + [x.degree + 1 for x in terms if start == 0], terms)


def _series(terms: Terms, t: sp.Symbol, start: sp.Expr) -> sp.Expr | None:
    """Terms t^k·e^(-m·g)·(1 - e^-g)^b with g = a·t^p, by the binomial series."""
    bases = {base for shape in terms for base, _ in shape.powers}
    decay = -(1 - next(iter(bases))).args[0]
    found = _decaying(decay, t)
    if len(bases) > 1 or found is None:
        return None
    groups: dict[tuple[sp.Expr, sp.Expr], dict[sp.Expr, sp.Expr]] = defaultdict(dict)
    for shape, coefficient in terms.items():
        shift = sp.cancel(shape.decay / decay)
        if shift.has(t) or not (shape.degree + 1).is_positive:
            return None
        exponent = next((b for _, b in shape.powers), sp.S.Zero)
        groups[shape.degree, shift][exponent] = coefficient
    parts, margins = [], []
    for (degree, shift), weights in groups.items():
        if shift == 0 and sp.expand(sp.Add(*weights.values())) != 0:
            return None
        weights.pop(sp.S.Zero, None)
        parts.append(_binomial_sum(degree, shift, weights, *found, start))
        margins += [sp.expand(_plain(degree + 1 + found[1] * b)) for b in weights if start == 0]
    return _provided(sp.Add(*parts), margins, terms)


def _binomial_sum(
    degree: sp.Expr,
    shift: sp.Expr,
    weights: dict[sp.Expr, sp.Expr],
    rate: sp.Expr,
    p: sp.Expr,
    start: sp.Expr,
) -> sp.Expr:
    order, unit = (degree + 1) / p, _euler(degree, rate, p, sp.S.Zero)
    if start == 0 and order == 1:  # The series is then a harmonic number or a beta function.
        b = sp.Dummy("b")
        each = -sp.harmonic(b) if shift == 0 else sp.beta(shift, b + 1)
        return unit * sp.Add(*(c * substitute(each, {b: e}) for e, c in weights.items()))
    if start == 0 and order in (2, 3, 4) and all((e + 1).is_positive for e in weights):
        return unit * sp.Add(*(c * _by_digammas(order, shift, e) for e, c in weights.items()))
    j = fresh(
        "jilm", rate, p, degree, start, *weights, *weights.values(), integer=True, nonnegative=True
    )
    last = next(iter(weights)) if len(weights) == 1 and next(iter(weights)).is_integer else sp.oo
    last = sp.oo if last.is_negative else last
    sign = -1 if shift == 0 else 1
    binomials = sp.Add(*(sign * c * sp.binomial(b, j) for b, c in weights.items()))
    common, binomials = sp.factor_terms(binomials).as_independent(j, as_Add=False)
    term = (-1) ** (j + (1 - sign) // 2) * binomials
    limits = (j, 1 if shift == 0 else 0, last)
    if start == 0:
        return common * unit * Sum(term / (j + shift) ** order, limits)
    return common * Sum(term * _euler(degree, rate * (j + shift), p, start), limits)


def _by_digammas(order: sp.Integer, shift: sp.Expr, b: sp.Expr) -> sp.Expr:
    """Σ (-1)^j·C(b, j)/(j + shift)^order, which is a derivative of B(shift, b + 1).

    With no shift the sum starts at j = 1, and is one of s·B(s, b + 1) at s = 0.
    """
    n, s, e = order - bool(shift), shift or sp.S.One, sp.Dummy(positive=True)
    slopes = [sp.polygamma(m, s) - sp.polygamma(m, e + shift) for m in range(n)]
    slopes[0] = slopes[0] if shift else -sp.harmonic(e - 1)
    bell = sp.Add(*(sp.bell(n, k, slopes) for k in range(1, n + 1)))
    whole = (-1) ** (order - 1) * (sp.beta(s, e) if shift else 1) * bell / sp.factorial(n)
    return substitute(whole, {e: b + 1})


_KERNELS = {"gamma": _gamma, "gauss": _gauss, "bessel": _bessel, "beta": _beta, "series": _series}
