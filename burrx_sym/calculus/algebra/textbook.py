"""The last step of every formula that is handed out: the form in which a textbook prints it.

Each rewriting is an identity on the domain, so a poor choice among them costs only looks.
"""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Iterator

import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, THOROUGH, bounded, size
from burrx_sym.calculus.algebra.derivatives import merged, signs_cancelled
from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.exact import Held, power
from burrx_sym.calculus.algebra.gamma_ratios import in_fewest_gammas, with_factors_absorbed
from burrx_sym.calculus.algebra.piecewise import BINDERS
from burrx_sym.calculus.algebra.rational_form import factored, parts_of, skeleton, with_parts
from burrx_sym.calculus.algebra.terms import is_exponential, terms_of, written

_LONGEST, _LONGEST_TO_FACTOR = 6000, 400
#: A sum of fractions stays a sum if it is this much shorter than the one fraction.
_AS_A_SUM = 0.72
#: Anything else is rewritten only if that makes it this much shorter.
_WORTH_IT = 0.85


@functools.lru_cache(maxsize=512)
def textbook(expr: sp.Expr, domain: Domain | None = None, time: sp.Symbol | None = None) -> sp.Expr:
    """One factored fraction with its gamma functions reduced, unless a sum is far shorter.

    A sum of exponentials in `time` stays one, and each of its terms is tidied.

    >>> a, b = sp.symbols("a b", positive=True)
    >>> textbook((1 + 1 / (a + 1)) / a), textbook(1 / a - a / (b * (a + b)) + 1 / b)
    ((a + 2)/(a*(a + 1)), 1/(a + b) + 1/a)
    """
    domain = Domain() if domain is None else domain
    if isinstance(expr, sp.Piecewise):
        cases = ((textbook(x, _within(domain, when), time), when) for x, when in expr.args)
        return sp.Piecewise(*cases)
    if not isinstance(expr, sp.Expr) or expr.has(sp.nan, sp.zoo):
        return expr
    if size(expr) > _LONGEST and (size(expr) > 20 * _LONGEST or len(parts_of(expr)) > 1):
        return expr
    return _under_one_root(_Tidier(domain, time).whole(expr), domain)


def _within(domain: Domain, condition: sp.Basic) -> Domain:
    plain = (x for x in sp.And.make_args(condition) if x.is_Relational and not x.has(*BINDERS))
    return domain.given(*(x for x in plain if x.rel_op not in ("==", "!=")))


class _Tidier:
    def __init__(self, domain: Domain, time: sp.Symbol | None) -> None:
        self._domain, self._time = domain, time
        self._part = functools.cache(self._inside)

    def whole(self, expr: sp.Expr) -> sp.Expr:
        expr = with_parts(expr, self._part)
        expr = min(expr, merged(expr), key=size) if expr.is_Mul else expr
        expr = with_factors_absorbed(expr) if expr.has(sp.gamma) else expr
        if any(x.is_infinite or x.is_Float for x in parts_of(expr)):
            return expr
        one = None if self._stays_a_sum(expr) else self._one_fraction(expr)
        forms = []
        if one is None or not (
            4 * size(one) < size(expr) or _has_false_pole(expr, one, self._domain)
        ):
            forms += [(1.0, expr), *self._small_changes(expr)]
        if one is not None:
            forms += [(_weight(expr), one), *((1.0, x) for x in _positive_sums(expr, one))]
        return min(forms, key=lambda pair: pair[0] * _length(pair[1]))[1]

    def _small_changes(self, expr: sp.Expr) -> Iterator[tuple[float, sp.Expr]]:
        """Forms that keep the shape of `expr`, each with what its length counts for."""
        if not expr.is_Add:
            yield from [(1.0, self._oriented(_unnested(expr)))] if _is_nested(expr) else []
            yield 1.0, sp.Mul(*map(self._by_exponentials, sp.Mul.make_args(expr)))
            return
        yield 1.0, (terms := sp.Add(*map(self._term, expr.args)))
        yield 1 / _WORTH_IT, self._by_exponentials(expr)
        if not self._stays_a_sum(expr) and terms.has(sp.gamma):
            yield 1.0, _with_common_factor(terms)

    def _term(self, term: sp.Expr) -> sp.Expr:
        tidy = self.whole(term)
        return term if tidy.is_Add else tidy

    def _by_exponentials(self, total: sp.Expr) -> sp.Expr:
        """A sum with each exponential in the time once, if some now stand twice."""
        varying = [
            x for x in skeleton(total) if isinstance(x, sp.exp) and self._time in x.free_symbols
        ]
        if (
            not total.is_Add
            or len(set(varying)) == len(varying)
            or size(total) > _LONGEST_TO_FACTOR
        ):
            return total
        if not (terms := terms_of(total, self._time, 64)) or not is_exponential(terms, self._time):
            return total
        return sp.Add(*map(self._term, sp.Add.make_args(written(terms, self._time))))

    def _inside(self, part: sp.Expr) -> sp.Expr:
        """A root is taken factor by factor. Other parts only lose their fractions in fractions."""
        if part.is_Pow and part.exp.is_Rational and not part.base.is_Atom:
            return self._root(part)
        if isinstance(part, sp.Sum) and part.limits[0][2] is sp.oo:
            factor, rest = part.function.as_independent(*part.variables, as_Add=False)
            return part if factor == 1 else factor * part.func(rest, *part.limits)
        if isinstance(part, sp.Piecewise):
            return textbook(part, self._domain, self._time)
        plain = part.is_Pow or str(type(part).__module__).startswith("sympy.functions")
        if not plain or not all(isinstance(x, sp.Expr) for x in part.args):
            return part
        args = [with_parts(x, self._part) for x in part.args]
        args = [self.whole(x) if _is_nested(x) else x for x in args]
        if (part.is_Pow or isinstance(part, sp.log)) and self._time not in args[0].free_symbols:
            args[0] = self.whole(args[0])
        if isinstance(part, sp.gamma | sp.beta | sp.polygamma):
            args = [_opened(x, 2) for x in args]
        elif isinstance(part, sp.lowergamma | sp.uppergamma | sp.betainc_regularized):
            shapes = len(args) // 2
            args[:shapes] = [_opened(x, 2) for x in args[:shapes]]
        elif part.is_Pow:
            args[1] = _opened(args[1], -1)
            if args[0].is_Rational and args[0].p == 1 and args[1].could_extract_minus_sign():
                args = [1 / args[0], -args[1]]
        elif isinstance(part, sp.exp):
            args[0] = _opened(args[0], -1)
            if args[0].is_Add and size(common := _with_common_factor(args[0])) < size(args[0]):
                args[0] = common
            for node in (x for x in args[0].atoms(sp.log) if not (args[0] / x).has(sp.log)):
                return power(node.args[0], args[0] / node)
        return part if tuple(args) == part.args else (power if part.is_Pow else part.func)(*args)

    def _root(self, part: sp.Pow) -> sp.Expr:
        base = self.whole(part.base)
        if base.is_Add and part.exp.p != 1 and _denominators(base):
            one = self._one_fraction(base)
            base = base if one is None or size(one) > 2 * size(base) else one
        known, rest = [], []
        for factor in sp.Mul.make_args(base):
            inner, k = factor.as_base_exp()
            if not factor.has(*BINDERS) and self._domain.sign(inner) == 1:
                known.append(power(inner, k * part.exp))
            else:
                rest.append(factor)
        return sp.Mul(*known, power(sp.Mul(*rest), part.exp))

    def _stays_a_sum(self, expr: sp.Expr) -> bool:
        if not expr.is_Add:
            return False
        parts = parts_of(expr)
        varying = self._time is not None and any(x.has(self._time) for x in parts - {self._time})
        return varying or any(isinstance(x, (*BINDERS, sp.Piecewise)) for x in parts)

    def _one_fraction(self, expr: sp.Expr) -> sp.Expr | None:
        reduced = in_fewest_gammas(expr)
        sums = {x for x in skeleton(reduced) if x.is_Add}
        if not sums:
            return with_factors_absorbed(reduced)
        parts = parts_of(reduced)
        if all(x.is_Symbol for x in parts):
            doubtful = any(self._domain.sign(x) is None for x in _denominators(expr) & sums)
            if len(parts) > 1 and len(_denominators(expr)) > 12 and not doubtful:
                return None
            budget = 2 * THOROUGH if len(parts) == 1 or doubtful else QUICK
        elif size(reduced) > _LONGEST_TO_FACTOR or any(x.has(Held) for x in parts):
            return None
        else:
            budget = 2 * QUICK
        found = bounded(lambda: with_factors_absorbed(factored(reduced)), budget)
        return None if found is None else self._oriented(found)

    def _oriented(self, product: sp.Expr) -> sp.Expr:
        """With each bracket positive where that can be told, and else with no minus in front."""
        if not product.is_Mul:
            return product
        powers = [list(x.as_base_exp()) for x in product.args]
        sign, open_ = -1 if product.could_extract_minus_sign() else 1, []
        flips = []
        for pair in (x for x in powers if x[0].is_Add and x[1].is_Integer):
            own = self._sign(pair[0])
            if own == -1:
                flips.append(pair)
                sign *= (-1) ** int(pair[1] % 2)
            elif own is None and pair[1].is_odd:
                open_.append(pair)
        flips += open_[-1:] if sign < 0 else []
        for pair in flips:
            pair[0] = -pair[0]
        turned = sp.Mul(*(power(*x) for x in powers))
        return signs_cancelled(-turned if sum(k for _, k in flips) % 2 else turned)

    def _sign(self, total: sp.Expr) -> int | None:
        """Proved for a polynomial, and guessed for anything else."""
        if total.has(*BINDERS, sp.Indexed):
            return -1 if len(total.args) == 2 and -1 in total.args and total.has(sp.Pow) else None
        if all(x.is_Symbol for x in parts_of(total)):
            return self._domain.sign(total)
        trial = next(self._domain.about(total.free_symbols).trials(1), {})
        point = {x: sp.Float(value) for x, value in trial.items()}
        value = bounded(lambda: total.xreplace(point).evalf(), QUICK)
        return None if value is None or not value.is_Float else -1 if value < 0 else 1


def _length(expr: sp.Expr) -> int:
    """A gamma function that could go counts for much, and a fraction inside a fraction for more."""
    gammas = sum(isinstance(x, sp.gamma) for x in parts_of(expr))
    return (size(expr) + 12 * gammas) * (3 if _is_nested(expr) else 1)


def _opened(expr: sp.Expr, slack: int) -> sp.Expr:
    """With its brackets multiplied out, unless that makes it longer by more than `slack`."""
    opened = sp.expand_mul(expr) if expr.has(sp.Add) and size(expr) < 40 else expr
    return opened if size(opened) <= size(expr) + slack else expr


def _denominators(expr: sp.Expr) -> set[sp.Expr]:
    return {x.base for x in skeleton(expr) if x.is_Pow and x.exp.is_Rational and x.exp < 0}


def _is_fraction(term: sp.Expr) -> bool:
    return any(
        x.q > 1 if x.is_Rational else x.is_Pow and x.exp.is_Rational and x.exp < 0
        for x in sp.Mul.make_args(term)
    )


def _holds_fractions(node: sp.Expr) -> bool:
    base = node.base if node.is_Pow and node.exp.is_Integer else node
    return bool(base.is_Add) and any(map(_is_fraction, skeleton(base)))


def _is_nested(expr: sp.Expr) -> bool:
    """Whether it prints with a fraction inside a fraction."""
    return any(
        _is_fraction(x) and any(map(_holds_fractions, sp.Mul.make_args(x))) for x in skeleton(expr)
    )


def _unnested(expr: sp.Expr) -> sp.Expr:
    """Over common denominators, with nothing multiplied out."""
    names = {x: sp.Dummy() for x in parts_of(expr) if not (x.is_Atom or _is_fraction(x))}
    joined = sp.together(with_parts(expr, lambda x: names.get(x, x)))
    return merged(joined.xreplace({name: x for x, name in names.items()}))


def _with_common_factor(total: sp.Expr) -> sp.Expr:
    common = sp.Mul(*set.intersection(*(set(sp.Mul.make_args(x)) for x in total.args)))
    return common * sp.Add(*(x / common for x in total.args))


def _weight(expr: sp.Expr) -> float:
    """What the length of the one fraction counts for, against the form that it came from."""
    parts = parts_of(expr)
    if not all(x.is_Symbol or x.is_number for x in parts) or not _denominators(expr):
        untidy = expr.has(sp.gamma) or any(map(_holds_fractions, expr.args))
        return 0.96 if untidy and not expr.is_Add else 1 / _WORTH_IT
    return 0.5 if len(parts) == 1 else _AS_A_SUM


def _positive_sums(expr: sp.Expr, one: sp.Expr) -> Iterator[sp.Expr]:
    """Partial fractions that are all positive, as the mean times in successive stages are."""
    parts, bottoms = parts_of(one), _denominators(one)
    if not (expr.is_Add and 1 < len(bottoms) <= 6 and all(x.is_Symbol for x in parts)):
        return
    for x in sorted(parts, key=str)[:3] if size(one) < 120 else ():
        terms = sp.Add.make_args(bounded(functools.partial(sp.apart, one, x), QUICK) or one)
        if len(terms) > 1 and all(_is_positive_fraction(term) for term in terms):
            total = sp.Add(*terms)
            if size(total) < _AS_A_SUM * size(one):
                yield total


def _is_positive_fraction(term: sp.Expr) -> bool:
    return bool(_denominators(term)) and not any(x.is_negative for x in _coefficients(term))


def _coefficients(expr: sp.Expr) -> Iterator[sp.Expr]:
    return (x for x in skeleton(expr) if x.is_Rational)


def _has_false_pole(expr: sp.Expr, one: sp.Expr, domain: Domain) -> bool:
    """Whether `expr` divides by a sum that can be 0, and the one fraction does not."""
    kept = _denominators(one)
    lost = (x for x in _denominators(expr) - kept if x.is_Add and -x not in kept)
    return any(
        all(part.is_Symbol for part in parts_of(x))
        and domain.sign(x) is None
        and not any(sp.gcd(x, y).free_symbols for y in kept if y.is_polynomial())
        for x in lost
    )


def _under_one_root(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """√(a/b) for √a/√b, and likewise other powers. SymPy itself would part roots again."""
    if expr.is_Add and len(expr.args) == 2:
        terms = [_under_one_root(x, domain) for x in expr.args]
        return expr if tuple(terms) == expr.args else sp.Add(*terms, evaluate=False)
    groups, rest = defaultdict(list), []
    for factor in expr.args if expr.is_Mul else ():
        if factor.is_Pow and not factor.exp.is_Integer and not factor.base.is_number:
            flipped = factor.exp.could_extract_minus_sign()
            groups[-factor.exp if flipped else factor.exp].append((factor.base, flipped))
        else:
            rest.append(factor)
    if len(groups) != 1:
        return expr
    ((exponent, bases),) = groups.items()
    if len(bases) < 2 or all(flipped for _, flipped in bases) or all(x.is_Atom for x, _ in bases):
        return expr
    if sum(x.has(*BINDERS) or domain.sign(x) != 1 for x, _ in bases) > 1:
        return expr
    inside = textbook(sp.Mul(*(1 / x if flipped else x for x, flipped in bases)), domain)
    if _is_nested(inside) or not (sp.numer(exponent) == 1 or any(x for _, x in bases)):
        return expr
    joined = sp.Pow(inside, exponent, evaluate=False)
    return sp.Mul(*rest, joined, evaluate=False) if rest else joined
