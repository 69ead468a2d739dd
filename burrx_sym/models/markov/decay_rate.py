"""The rate at which a chain's reliability decays in the end: the limit of its hazard."""

from __future__ import annotations

import contextlib
import functools
from decimal import Decimal
from typing import Any

import sympy as sp
from mpmath import libmp
from sympy.printing.printer import Printer

from burrx_sym.calculus.numerics.arithmetic import precise
from burrx_sym.errors import NoSolution
from burrx_sym.models.markov import closed_forms
from burrx_sym.models.markov.chain import Chain
from burrx_sym.models.markov.decimals import decimal_rows, digits_for, from_decimals, working_to
from burrx_sym.models.markov.elimination import Elimination


class SlowestRate(sp.AtomicExpr):
    """The least eigenvalue of minus the generator on the working states, to any precision."""

    is_number = is_positive = is_commutative = True
    chain: Chain

    def __new__(cls, chain: Chain) -> SlowestRate:
        number = super().__new__(cls)
        number.chain = chain
        return number

    def _hashable_content(self) -> tuple[str]:
        return (str(self.chain.rows),)

    def __getnewargs__(self) -> tuple[Chain]:
        return (self.chain,)

    def _as_mpf_val(self, prec: int) -> Any:
        value = from_decimals([_bisected(self.chain, digits_for(prec))], precise(prec))[0]
        return libmp.mpf_pos(value._mpf_, prec, libmp.round_nearest)

    def _eval_evalf(self, prec: int) -> sp.Float:
        return sp.Float._new(self._as_mpf_val(prec), prec)

    def _sympystr(self, printer: Printer) -> str:
        return f"SlowestRate({self.evalf(6)}...)"

    def _latex(self, printer: Printer) -> str:
        return rf"\operatorname{{SlowestRate}}\left({printer._print(self.evalf(6))}\right)"


def final_rate(chain: Chain) -> sp.Expr:
    """In radicals where square roots will do."""
    with contextlib.suppress(NoSolution):
        return min(rate for rate in closed_forms.decay_rates(chain) if not rate.has(sp.I))
    return SlowestRate(chain)


@functools.lru_cache(maxsize=32)
def _bisected(chain: Chain, digits: int) -> Decimal:
    """A rate is below it just if every pivot stays positive when it is taken from each exit."""
    rows = decimal_rows(chain, digits)

    def is_below(rate: Decimal) -> bool:
        try:
            return min(Elimination(rows, chain.working, -rate).pivots.values()) > 0
        except ArithmeticError:  # A pivot is 0.
            return False

    with working_to(digits):
        low = high = sum(rows[0].values(), Decimal(0))
        while not is_below(low):
            low, high = low * min(low / high, Decimal("0.5")) ** 2, low
        while high / low - 1 > Decimal(10) ** (8 - digits):
            middle = (low * high).sqrt()
            low, high = (middle, high) if is_below(middle) else (low, middle)
        return high
