"""Integrals that a change of variable turns into a power, an arctangent, or a known area.

An integrand is taken apart into a constant and powers of irreducible factors. For each part u that
might serve as the new variable, what is left after dividing by du/dy must then be a product of
powers of u and 1 - u, which is a linear problem in the exponents. The caller checks the result.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, bounded, size
from burrx_sym.calculus.algebra.derivatives import (
    complement,
    derivative,
    gathered,
    merged,
)
from burrx_sym.calculus.algebra.domain import Domain, Range, Trial
from burrx_sym.calculus.algebra.exact import in_order, power, substitute
from burrx_sym.calculus.algebra.piecewise import if_finite, positive_condition
from burrx_sym.calculus.algebra.rational_form import factored
from burrx_sym.calculus.evaluation.end_values import end_value


class _Factors(NamedTuple):
    """constant·Π base^exponent, with every base positive."""

    constant: sp.Expr
    powers: dict[sp.Expr, sp.Expr]

    def times(self, other: _Factors, exponent: sp.Expr = sp.S.One) -> _Factors:
        powers = dict(self.powers)
        for base, own in other.powers.items():
            powers[base] = sp.expand(powers.get(base, 0) + own * exponent)
        constants = (x.as_base_exp() for x in sp.Mul.make_args(other.constant))
        constant = self.constant * sp.Mul(*(power(b, e * exponent) for b, e in constants))
        return _Factors(constant, {base: own for base, own in powers.items() if own != 0})


_ONE = _Factors(sp.S.One, {})
_MOST_CANDIDATES = 14


def by_substitution(
    expr: sp.Expr, y: sp.Symbol, lower: sp.Expr, upper: sp.Expr, domain: Domain
) -> sp.Expr | None:
    """∫ expr dy over (lower, upper), which is `expr`'s own range or a part of it."""
    expr = expr.replace(sp.erf, lambda u: sp.erf(sp.signsimp(u)))  # So that Φ(−u) meets Φ(u).
    inside = domain.between(y, lower, upper).given(symbols=expr.free_symbols)
    sample = next(inside.trials(1), None)
    if sample is None:
        return None

    def of(term: sp.Expr) -> sp.Expr | None:
        return bounded(lambda: _Substitution(term, y, (lower, upper), domain, sample).result())

    if (whole := of(expr)) is not None or len(terms := _terms(expr, y)) < 2:
        return whole
    parts = list(itertools.takewhile(lambda x: x is not None and not x.has(sp.oo), map(of, terms)))
    return sp.Add(*parts) if len(parts) == len(terms) else None


def _terms(expr: sp.Expr, y: sp.Symbol) -> tuple[sp.Expr, ...]:
    """Those of a sum, or of a product whose rational factor is put in partial fractions."""
    own = [x for x in sp.Mul.make_args(expr) if x.has(y) and x.is_rational_function(y)]
    if expr.is_Add or not any(x.is_Add for x in own) or size(ratio := sp.Mul(*own)) > 30:
        return sp.Add.make_args(expr)
    parts = sp.Add.make_args(bounded(lambda: sp.apart(ratio, y), QUICK) or ratio)
    return tuple(merged(x * (expr / ratio)) for x in parts)


class _Substitution:
    """Signs are read at `sample`, a point inside the range."""

    def __init__(
        self, expr: sp.Expr, y: sp.Symbol, limits: Range, domain: Domain, sample: Trial
    ) -> None:
        self._y, self._limits, self._domain = y, limits, domain
        self._sample = {x: sp.Float(value, 20) for x, value in sample.items()}
        self._sign = functools.cache(self._sign_at_sample)
        self._factors = functools.cache(self._factorised)
        self._expr, self._whole = expr, self._factors(expr)

    def _sign_at_sample(self, expr: sp.Expr) -> int:
        return -1 if expr.xreplace(self._sample).evalf().is_negative else 1

    def _factorised(self, expr: sp.Expr) -> _Factors:
        """The factors of the absolute value of `expr`."""
        y, (base, exponent) = self._y, expr.as_base_exp()
        if expr.is_Mul:
            return functools.reduce(_Factors.times, map(self._factors, expr.args))
        if not expr.has(y):
            return _Factors(expr * self._sign(expr), {})
        if exponent.has(y):
            found = _ONE
            for term in sp.Add.make_args(sp.expand_mul(sp.signsimp(exponent) * sp.log(base))):
                factor, rest = sp.expand_power_base(term).as_independent(y, as_Add=False)
                if isinstance(rest, sp.log):
                    found = found.times(self._factors(rest.args[0]), factor)
                else:
                    own = _Factors(sp.S.One, {sp.exp(rest): factor})
                    found = found.times(own if rest != 1 else _Factors(sp.exp(term), {}))
            return found
        if exponent != 1:
            return _ONE.times(self._factors(base), exponent)
        if expr.is_Add and not (factored := _factored(expr)).is_Add:
            parts = (x.as_base_exp() for x in sp.Mul.make_args(factored))
            pairs = (
                (self._atom(b) if b.is_Add else self._factors(b**e), e if b.is_Add else 1)
                for b, e in parts
            )
            return functools.reduce(lambda a, pair: a.times(*pair), pairs, _ONE)
        return self._atom(_factored(expr) if expr.is_Add else expr)

    def _atom(self, expr: sp.Expr) -> _Factors:
        positive = expr * self._sign(expr)
        return (
            _Factors(sp.S.One, {positive: sp.S.One})
            if expr.has(self._y)
            else _Factors(positive, {})
        )

    def _matched(self, u: sp.Expr, known: sp.Expr, *bases: sp.Expr) -> list[sp.Expr] | None:
        """c and the exponents for which the integrand is c·known·Π base^exponent·du/dy."""
        slope = derivative(u, self._y)
        rest = self._whole.times(self._factors(slope), -1).times(self._factors(known), -1)
        columns = [self._factors(base) for base in bases] if rest.powers else []
        exponents = _exponents(rest.powers, [x.powers for x in columns])
        if exponents is None or slope == 0:
            return None
        for column, exponent in zip(columns, exponents, strict=True):
            rest = rest.times(column, -exponent)
        factors = (x.as_base_exp() for x in sp.Mul.make_args(merged(rest.constant)))
        constant = sp.Mul(*(power(b, min(e, sp.expand(e), key=size)) for b, e in factors))
        constant *= self._sign(slope) * self._sign(self._expr)
        return [constant, *(exponents or [sp.S.Zero] * len(bases))]

    def result(self) -> sp.Expr | None:
        y = self._y
        nodes = [x for x in sp.preorder_traversal(self._expr) if x.has(y)]
        sums = [x for x in dict.fromkeys(x.base for x in nodes if x.is_Pow) if x.is_Add]
        sums += [x for x in sp.Mul.make_args(self._expr) if x.is_Add and x not in sums]
        products = [x.base for x in nodes if x.is_Pow and x.base.is_Mul and x.base.count(y) > 1]
        sums += [x for whole in products for x in whole.args if x.is_Add and x not in sums]
        sums = sorted((x for x in sums if x.has(y)), key=size, reverse=True)[:_MOST_CANDIDATES]
        functions = [x for x in dict.fromkeys(nodes) if x.is_Function and not isinstance(x, sp.exp)]
        growths = [x for x in sp.Mul.make_args(merged(self._expr)) if isinstance(x, sp.exp)]
        opened = (sp.expand_mul(x.exp) if x.exp.has(sp.exp) else x.exp for x in growths if x.has(y))
        decays = [-x.as_independent(y, as_Add=True)[1] for x in opened]
        decays += [term for x in decays if x.is_Add for term in x.args]
        lines = [x for x in sums if x.is_polynomial(y) and not x.diff(y).has(y)]
        decays += [u.diff(y) * x / x.diff(y) for u in decays for x in lines if not (u / y).has(y)]
        decays += [self._decay_of(x) for x in functions if isinstance(x, sp.log)]
        attempts = [
            *((self._power, u) for u in (y, *sums, *products, *functions)),
            *((self._normal, u) for u in decays),
            *((self._gamma, u) for u in decays),
            *((self._exponential_integral, whole) for whole in sums),
            *((self._arctangent, whole) for whole in sums),
            *((self._beta, u) for u in self._shares(sums)),
        ]
        return next((x for method, u in attempts if (x := method(u)) is not None), None)

    def _decay_of(self, logarithm: sp.log) -> sp.Expr:
        """The u for which a power of the logarithm's argument, with its differential, is e^-u."""
        order = self._whole.powers.get(logarithm.args[0], sp.S.Zero) + 1
        return -order * logarithm

    def _shares(self, sums: list[sp.Expr]) -> Iterator[sp.Expr]:
        """Parts that may run from 0 to 1."""
        for whole in sums:
            constant, rest = whole.as_independent(self._y, as_Add=True)
            if constant != 0:
                yield rest / whole if self._sign(rest / constant) > 0 else -rest / constant
        for a, b in itertools.combinations(sums, 2):
            a, b = a * self._sign(a), b * self._sign(b)
            if not (total := sp.expand(a + b)).has(self._y):
                yield a / total

    def _ends(self, u: sp.Expr) -> list[sp.Expr] | None:
        ends = [
            end_value(u, self._y, end, side, self._domain)
            for end, side in zip(self._limits, (1, -1), strict=True)
        ]
        return None if None in ends or ends[0] == ends[1] else ends

    def _proviso(self, value: sp.Expr, margins: list[sp.Expr]) -> sp.Expr:
        """`value`, if each of `margins` is positive."""
        open_ = [x for x in margins if self._domain.sign(x) != 1]
        return if_finite(value, sp.And(*map(positive_condition, open_)))

    def _power(self, u: sp.Expr) -> sp.Expr | None:
        u = u * self._sign(u)
        if not (found := self._matched(u, sp.S.One, u)) or not (ends := self._ends(u)):
            return None
        constant, order = found[0], sp.cancel(found[1] + 1)
        margins = [order if end == 0 else -order for end in ends if end in (0, sp.oo)]
        logs = sp.oo if margins else constant * (sp.log(ends[1]) - sp.log(ends[0]))
        if order == 0:
            return logs
        first, last = (0 if end in (0, sp.oo) else power(end, order) for end in ends)
        scale = -constant / -order if self._sign(order) < 0 or sp.oo in ends else constant / order
        value = sp.Add(*(merged(scale * x) for x in (last, -first)))
        if margins or self._domain.sign(order) is not None:
            return self._proviso(value, margins)
        value = constant * (last - first) / order
        return sp.Piecewise((logs, sp.Eq(*positive_condition(order).args)), (value, True))

    def _gamma(self, u: sp.Expr) -> sp.Expr | None:
        if not (found := self._matched(u, sp.exp(-u), u)) or not (ends := self._ends(u)):
            return None
        constant, order = found[0], sp.cancel(found[1] + 1)
        if order == 1:
            return constant * sp.exp(-ends[0]) - constant * sp.exp(-ends[1])
        if self._sign(u) < 0:
            return None
        if constant.could_extract_minus_sign() and self._sign(self._expr) > 0:
            constant, ends = -constant, ends[::-1]
        a = sp.Dummy(positive=True)
        if ends[0] == 0:
            area = sp.gamma(a) if ends[1] is sp.oo else sp.lowergamma(a, ends[1])
        else:
            area = sp.uppergamma(a, ends[0]) - (
                0 if ends[1] is sp.oo else sp.uppergamma(a, ends[1])
            )
        if 0 in ends and order.is_nonpositive:
            return sp.oo
        area = substitute(area, {a: order})
        area = area.replace(sp.expint, lambda n, x: -sp.Ei(-x) if n == 1 else sp.expint(n, x))
        return self._proviso(constant * area, [order] * (0 in ends))

    def _exponential_integral(self, whole: sp.Expr) -> sp.Expr | None:
        """∫ (e^u - 1)/u du is Ei(u) - ln|u| - γ from 0."""
        constant, rest = whole.as_independent(self._y, as_Add=True)
        if constant == 0 or rest.is_Add or not rest.has(sp.exp):
            return None
        if not isinstance(growth := factored(-rest / constant), sp.exp) or not growth.exp.has(
            sp.exp
        ):
            return None
        u, sign = growth.exp, self._sign(growth.exp)
        found = self._matched(u, (growth - 1) / u)
        if not found or not (ends := self._ends(u)) or any(end.is_infinite for end in ends):
            return None
        first, last = (0 if x == 0 else sp.Ei(x) - sp.log(sign * x) - sp.EulerGamma for x in ends)
        return found[0] * (last - first)

    def _root(self, square: sp.Expr) -> sp.Expr | None:
        """A root of what is written as a square. It may change sign."""
        factor, rest = sp.factor_terms(square).as_independent(self._y, as_Add=False)
        parts = [x.as_base_exp() for x in sp.Mul.make_args(rest)]
        if self._sign(square) < 0 or not any(e == 2 for _, e in parts):
            return None
        return sp.sqrt(factor) * sp.Mul(*(power(base, e / 2) for base, e in parts))

    def _normal(self, square: sp.Expr) -> sp.Expr | None:
        if (u := self._root(square)) is None:
            return None
        if not (found := self._matched(u, sp.exp(-square))) or not (ends := self._ends(u)):
            return None
        area = sp.erfc(ends[0]) if ends[1] is sp.oo else sp.erf(ends[1]) - sp.erf(ends[0])
        return found[0] * sp.sqrt(sp.pi) / 2 * area

    def _arctangent(self, whole: sp.Expr) -> sp.Expr | None:
        constant, square = whole.as_independent(self._y, as_Add=True)
        if not constant.is_positive or (u := self._root(square / constant)) is None:
            return None
        if not (found := self._matched(u, constant / whole)) or not (ends := self._ends(u)):
            return None
        return sp.expand_mul(found[0] * (sp.atan(ends[1]) - sp.atan(ends[0])), deep=False)

    def _beta(self, u: sp.Expr) -> sp.Expr | None:
        if self._sign(u) < 0 or self._sign(1 - u) < 0:
            return None
        if not (found := self._matched(u, sp.S.One, u, 1 - u)) or not (ends := self._ends(u)):
            return None
        constant, a, b = found[0], sp.cancel(found[1] + 1), sp.cancel(found[2] + 1)
        if ends[1] == 0 or ends[0] == 1:
            constant, ends = -constant, ends[::-1]
        if ends[0] != 0:
            a, b, ends = b, a, [complement(end) for end in ends[::-1]]
        if ends[0] != 0:
            return None
        if a.is_nonpositive or (ends[1] == 1 and b.is_nonpositive):
            return sp.oo
        is_polynomial = a.is_Integer and b.is_Integer and a + b <= 12
        if ends[1] != 1 and (is_polynomial or self._domain.sign(b) != 1):
            return None
        share = 1 if ends[1] == 1 else sp.betainc_regularized(a, b, 0, ends[1])
        symbols = sp.symbols("a b c", cls=sp.Dummy)
        whole = sp.gamma(symbols[0]) * sp.gamma(symbols[1]) / sp.gamma(symbols[2])
        whole = substitute(whole, dict(zip(symbols, (a, b, sp.cancel(a + b)), strict=True)))
        constant = constant.replace(sp.beta, lambda *x: sp.beta(*x).rewrite(sp.gamma))
        return self._proviso(constant * whole * share, [a, b])


@functools.lru_cache(maxsize=1024)
def _factored(total: sp.Expr) -> sp.Expr:
    """A sum as a product of irreducible sums, with each power and function in it left whole."""
    exponents = (x.exp for x in total.atoms(sp.Pow, sp.exp))
    if any(abs(k.p) > 24 for x in exponents for k in x.atoms(sp.Rational)):
        return gathered(total)  # SymPy would take e^900 for a polynomial of that degree.
    return sp.factor(gathered(total))


def _exponents(
    wanted: dict[sp.Expr, sp.Expr], columns: list[dict[sp.Expr, sp.Expr]]
) -> list[sp.Expr] | None:
    """The weights with which one or two `columns` sum to `wanted`."""
    bases = in_order({base for column in (wanted, *columns) for base in column})
    if not wanted.keys() <= {base for column in columns for base in column}:
        return None
    rows = [[sp.S(x.get(base, 0)) for x in (*columns, wanted)] for base in bases]
    for chosen in itertools.combinations(rows, len(columns)):
        if len(columns) == 2:
            (a, b, e), (c, d, f) = chosen
            tops, bottom = [e * d - b * f, a * f - e * c], sp.expand(a * d - b * c)
        else:
            tops, bottom = [row[1] for row in chosen], chosen[0][0] if chosen else 1
        if bottom != 0:
            weights = [sp.cancel(top / bottom) for top in tops]
            gaps = (
                sum(w * x for w, x in zip(weights, row, strict=False)) - row[-1] for row in rows
            )
            return weights if all(sp.cancel(gap) == 0 for gap in gaps) else None
    return None
