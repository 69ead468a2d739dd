"""A study's formulas. A design's reliability is a polynomial in its units', each written once."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import sympy as sp

from burrx_sym.analysis.equivalence.matches import mean_of
from burrx_sym.analysis.structure.paths_and_cuts import diagram_of_units
from burrx_sym.analysis.structure.units import replaced
from burrx_sym.calculus.algebra.bounded import QUICK, THOROUGH, bounded, size
from burrx_sym.calculus.algebra.exact import substitute
from burrx_sym.calculus.algebra.piecewise import refined
from burrx_sym.calculus.algebra.terms import is_exponential, terms_of
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.calculus.integration.exponential_polynomials import integral_of_polynomial
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.moments import exact_moment, from_kernels
from burrx_sym.study.designs import Design, Designs
from burrx_sym.study.methods import subscript

#: No reader is served by more terms than this in a polynomial, or by a longer formula.
_MOST_TERMS, _LONGEST = 200, 700


class _TooLong(Exception):
    pass


class Formulas:
    """Each kind of unit has a symbol for its reliability, and so has each improvement of it."""

    def __init__(self, designs: Designs, *improved: Mapping[tuple[str, str], Design]) -> None:
        self._designs, self._diagram = designs, diagram_of_units(designs.system)
        firsts = {unit: designs.labels[name] for name, unit in reversed(designs.units.items())}
        kinds = dict.fromkeys(designs.units.values())
        marks = {
            x: [subscript(firsts[x]) or f"kind{k}"] * (len(kinds) > 1)
            for k, x in enumerate(kinds, 1)
        }
        self.symbols = {unit: _symbol(mark) for unit, mark in marks.items()}
        #: For each improved unit, the method and the unit that it was.
        self.origins: dict[Lifetime, tuple[str, Lifetime]] = {}
        for (method, _), design in (pair for each in improved for pair in each.items()):
            for before, unit in zip(designs.units.values(), design.units.values(), strict=True):
                if unit not in self.symbols:
                    word = subscript(method) or "improved"
                    self.symbols[unit] = _symbol([*marks[before], word], self.symbols.values())
                    self.origins[unit] = method, before
        self._hopeless: set[frozenset[Lifetime]] = set()

    def definitions(self) -> dict[sp.Symbol, sp.Expr | None]:
        """What each symbol stands for, at the times at which the unit may fail."""
        return {symbol: self._defined(unit) for unit, symbol in self.symbols.items()}

    def _defined(self, unit: Lifetime) -> sp.Expr | None:
        before = self.origins[unit][1] if unit in self.origins else unit
        if unit._any_clock and unit._distinct == (before,):
            stand_in = Lifetime.from_sf(sp.Function("R")(t))
            alike = unit._rebuilt([stand_in] * len(unit._units), unit._numbers)
            return alike.sf(t).xreplace({stand_in.sf(t): self.symbols[before]})
        found = bounded(lambda: refined(unit._formulas.sf, unit.domain.between(t, *unit.support)))
        if found is None or size(found) > _LONGEST:
            return None
        return bounded(lambda: textbook(found, unit.domain, t), QUICK) or found

    def _polynomial(self, design: Design) -> tuple[Any, list[Lifetime]] | None:
        units = list(design.units.values())
        kinds = sorted(dict.fromkeys(units), key=lambda unit: unit not in self.origins)
        ring, *chances = sp.ring([self.symbols[x] for x in kinds], sp.ZZ)

        def combined(place: int, failed: Any, works: Any) -> Any:
            if len(failed) + len(works) > 4 * _MOST_TERMS:
                raise _TooLong
            return failed + (works - failed) * chances[kinds.index(units[place])]

        try:
            polynomial = self._diagram.folded(ring.zero, ring.one, combined)
        except _TooLong:
            return None
        return (polynomial, kinds) if len(polynomial) <= _MOST_TERMS else None

    def reliability(self, design: Design) -> sp.Expr | None:
        """By powers of the improved units' reliabilities."""
        if (found := self._polynomial(design)) is None:
            return None
        polynomial, kinds = found
        count, groups = sum(x in self.origins for x in kinds), defaultdict(list)
        for powers, coefficient in polynomial.terms():
            factors = [self.symbols[x] ** k for x, k in zip(kinds, powers, strict=True)]
            groups[sp.Mul(*factors[:count])].append(int(coefficient) * sp.Mul(*factors[count:]))
        if len(groups) == 1:
            return polynomial.as_expr()
        return sp.Add(*(lead * sp.factor_terms(sp.Add(*rest)) for lead, rest in groups.items()))

    def mttf(self, design: Design) -> sp.Expr | None:
        """A closed form, if one comes quickly and has the value that quadrature gives."""
        kinds = frozenset(design.units.values())
        if any(x <= kinds for x in self._hopeless):
            return None
        found = bounded(lambda: self._closed(design), 2 * THOROUGH)
        if found is None:
            self._hopeless.add(kinds)
        if found is None or size(found) > _LONGEST:
            return None
        trial = dict.fromkeys(design.model.free_symbols, sp.Rational(7, 9))

        def agrees() -> bool:
            value = value_at(substitute(found, self._designs.values), trial)
            return math.isclose(value, mean_of(design.model._substituted(trial)), rel_tol=1e-10)

        return found if bounded(agrees, 10 * THOROUGH) else None

    def _closed(self, design: Design) -> sp.Expr | None:
        if len(design.units) == 1:
            found = exact_moment(*design.units.values(), sp.S.One)
            return None if found.has(sp.Integral, sp.Sum) else found
        if any(unit._formulas.sf.has(sp.Integral) for unit in design.units.values()):
            return None
        if (polynomial := self._polynomial(design)) is None:
            return None
        reliabilities = [unit._formulas.sf for unit in polynomial[1]]
        if all(is_exponential(terms_of(x, t), t) for x in reliabilities):
            return integral_of_polynomial(polynomial[0], reliabilities, t)
        system = replaced(self._designs.system, design.units)
        found = from_kernels(system, sp.S.One)
        return None if found is None or found.has(sp.Sum) else exact_moment(system, sp.S.One)


def _symbol(marks: Sequence[str], taken: Collection[sp.Symbol] = ()) -> sp.Symbol:
    stem = "_".join(["R", ",".join(marks)][: 1 + bool(marks)])
    names = (stem + f",{k}" * (k > 1) for k in itertools.count(1))
    return sp.Symbol(next(x for x in names if x not in map(str, taken)), positive=True)
