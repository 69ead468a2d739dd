"""A symbolic number of like units, used one after another."""

from __future__ import annotations

import sympy as sp

from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.exact import fresh
from burrx_sym.calculus.algebra.piecewise import finite_part, if_finite
from burrx_sym.calculus.algebra.terms import neat
from burrx_sym.errors import NoSolution
from burrx_sym.models.families.gamma import Gamma
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.moments import exact_moment


class Copies:
    """`count` units. `switch` is a chance or a Lifetime, and `dormant` is None for cold spares."""

    def __init__(
        self, unit: Lifetime, count: sp.Expr, switch: sp.Expr | Lifetime, dormant: Lifetime | None
    ) -> None:
        self._unit, self._count, self._switch, self._dormant = unit, count, switch, dormant
        parts = (x for x in (unit, count, switch, dormant) if x is not None)
        symbols = (x for part in parts for x in part.free_symbols)
        name = fresh("kjilh", *symbols).name
        self._index = sp.Symbol(name, integer=True, nonnegative=True)

    def formulas(self) -> Formulas:
        """For gamma lives; and for constant hazards, by the chance that just k have failed."""
        k, n, switch = self._index, self._count, self._switch
        if isinstance(self._unit, Gamma) and switch == 1 and self._dormant is None:
            given = self._unit.parameters
            return Gamma(**{**given, "shape": n * given["shape"]})._formulas
        rate, waiting = self._rates()
        assert not isinstance(switch, Lifetime)
        if waiting == 0:
            failed = (switch * rate * t) ** k / sp.factorial(k)
        else:
            failed = sp.rf(rate / waiting, k) * (1 - sp.exp(-waiting * t)) ** k / sp.factorial(k)
        sf = sp.exp(-rate * t) * sp.Sum(failed, (k, 0, n - 1))
        last = sp.exp(-rate * t) * failed.subs(k, n - 1)
        pdf = (switch * rate + (n - 1) * waiting) * last + (1 - switch) * rate * sf
        return Formulas(sf=sf, pdf=lambda: merged(pdf))

    def moment(self, r: sp.Expr) -> sp.Expr | None:
        """Where it follows from the units' own, or from the mean time between failures."""
        k, n, switch = self._index, self._count, self._switch
        if isinstance(switch, Lifetime) or (self._dormant and r != 1):
            return None
        if self._dormant:
            rate, waiting = self._rates()
            return sp.Sum(1 / (rate + k * waiting), (k, 0, n - 1))
        if r == 1 and switch != 1:
            return exact_moment(self._unit, r) * sp.Sum(switch**k, (k, 0, n - 1))
        return self._of_sum(int(r)) if r.is_Integer and switch == 1 else None

    def _of_sum(self, r: int) -> sp.Expr:
        """By the recurrence for the n-th power of a series, here the generating function."""
        moments = [exact_moment(self._unit, sp.S(j)) for j in range(r + 1)]
        if sp.oo in moments:
            return sp.oo
        own = [finite_part(x)[0] / sp.factorial(j) for j, x in enumerate(moments)]
        found = [sp.S.One]
        for j in range(1, r + 1):
            terms = ((self._count * i + i - j) * own[i] * found[j - i] for i in range(1, j + 1))
            found.append(sp.Add(*terms) / j)
        return if_finite(neat(sp.factorial(r) * found[r]), finite_part(moments[r])[1])

    def _rates(self) -> tuple[sp.Expr, sp.Expr]:
        rate = self._unit._formulas.hazard
        waiting = self._dormant._formulas.hazard if self._dormant else sp.S.Zero
        plain = not isinstance(self._switch, Lifetime) and (self._switch == 1 or waiting == 0)
        if not plain or rate.has(t) or waiting.has(t):
            raise NoSolution(
                f"no formula is known for {self._count} such units in standby; give the number "
                "with .subs, and it is then a convolution"
            )
        return rate, waiting
