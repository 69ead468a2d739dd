"""A lifetime's formulas in `t`, and the choice of the form in which each is shown."""

from __future__ import annotations

import functools
from collections.abc import Callable

import sympy as sp

from burrx_sym.calculus.algebra.bounded import shortest, size
from burrx_sym.calculus.algebra.derivatives import complement, derivative, gathered, merged
from burrx_sym.calculus.algebra.domain import Domain, Range
from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.calculus.algebra.terms import Terms, is_exponential, terms_of, written
from burrx_sym.calculus.evaluation.powers import logarithm
from burrx_sym.models.parameters import t

ALL_TIMES: Range = (sp.S.Zero, sp.oo)


class Formulas:
    """Give the CDF, the reliability or both. The density is derived unless `pdf` supplies it.

    The formulas hold for times in `support`, and for the values of their symbols in `domain`.
    """

    def __init__(
        self,
        cdf: sp.Expr | None = None,
        sf: sp.Expr | None = None,
        pdf: Callable[[], sp.Expr] | None = None,
        hazard: Callable[[], sp.Expr] | None = None,
        support: Range = ALL_TIMES,
        domain: Domain | None = None,
    ) -> None:
        self.support, self.domain = support, domain
        self.cdf = complement(sf) if cdf is None else cdf
        self.sf = complement(cdf) if sf is None else sf
        self._pdf, self._hazard = pdf, hazard
        #: Every form of (CDF, reliability) that is known; one may be easier to invert.
        self.forms = [(self.cdf, self.sf)]

    @functools.cached_property
    def pdf(self) -> sp.Expr:
        if self._pdf:
            return self._pdf()
        density = min(derivative(self.cdf, t), derivative(-self.sf, t), key=size)
        return (
            shortest(density, _factored, gathered)
            if density.is_Add and size(density) < 300
            else density
        )

    @functools.cached_property
    def hazard(self) -> sp.Expr:
        if self._hazard:
            return self._hazard()
        if isinstance(self.sf, sp.Piecewise):
            cases = (
                (sp.oo if sf == 0 else Formulas(sf=sf).hazard, when) for sf, when in self.sf.args
            )
            return sp.Piecewise(*cases)
        ratio = merged(self.pdf / self.sf)
        if len(ratio.atoms(sp.exp)) != 1 or size(ratio) > 300:
            return ratio
        return shortest(
            ratio, lambda _: merged(sp.factor_terms(self.pdf) / sp.factor_terms(self.sf))
        )

    @functools.cached_property
    def logsf(self) -> sp.Expr:
        return logarithm(self.sf, self.inside)

    @functools.cached_property
    def cumulative_hazard(self) -> sp.Expr:
        return -self.logsf

    @functools.cached_property
    def logpdf(self) -> sp.Expr:
        return logarithm(self.pdf, self.inside)

    @functools.cached_property
    def terms(self) -> Terms | None:
        """The reliability as a sum of terms c·t^k·e^(-a·t), if it is one."""
        terms = terms_of(self.sf, t)
        return terms if is_exponential(terms, t) else None

    @property
    def inside(self) -> Domain:
        """The domain, with `t` in the support."""
        return (Domain() if self.domain is None else self.domain).between(t, *self.support)

    def everywhere(self) -> Formulas:
        """With cases for the times outside the support."""
        if self.support == ALL_TIMES:
            return self
        return Formulas(
            cased(self.cdf, self.support, 0, 1),
            cased(self.sf, self.support, 1, 0),
            lambda: cased(self.pdf, self.support, 0, 0, closed=True),
            lambda: cased(self.hazard, self.support, 0, sp.oo, closed=True),
            domain=self.domain,
        )

    def tidied(self) -> Formulas:
        """With the reliability multiplied out, where a textbook would do so.

        That is where one term is left, and for exponential terms unless the sum is longer than the
        polynomial in the units' reliabilities. A short sum of plain exponentials is always kept.
        """
        terms = terms_of(self.sf, t, 64) if size(self.sf) < 20_000 else None
        if not terms or not (len(terms) == 1 or is_exponential(terms, t)):
            return self
        sf = written(terms, t)
        plain = all(shape.degree == 0 for shape in terms)
        if size(sf) > (1 + plain) * size(self.sf) and len(terms) > (12 if plain else 3):
            return self
        tidy = Formulas(min(1 - sf, self.cdf, key=size), sf, lambda: _density_of(sf, self))
        tidy.forms += self.forms
        return tidy


def cased(
    expr: sp.Expr, support: Range, before: Scalar, after: Scalar, closed: bool = False
) -> sp.Expr:
    """`expr` on the support, which has its ends if `closed`, and other values on either side."""
    lower, upper = support
    cases = [(before, t < lower if closed else t <= lower)]
    within = sp.true if upper is sp.oo else t <= upper if closed and after == 0 else t < upper
    own = expr.args if isinstance(expr, sp.Piecewise) else [(expr, sp.true)]
    if any(when.has(t) for _, when in own):
        cases += [(case, when & within) for case, when in own]
    else:
        cases.append((expr, within))
    return sp.Piecewise(*cases, (after, True))


def _factored(density: sp.Expr) -> sp.Expr:
    terms = terms_of(density, t, 64)
    return sp.factor_terms(written(terms, t) if terms and is_exponential(terms, t) else density)


def _density_of(sf: sp.Expr, untidy: Formulas) -> sp.Expr:
    if sf.has(sp.Integral, sp.Sum):
        return untidy.pdf
    density = derivative(-sf, t)
    terms = terms_of(density, t)
    return written(terms, t) if terms and is_exponential(terms, t) else density
