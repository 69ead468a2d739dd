"""A chain's transition matrices for doubling times, each entry to full relative accuracy.

Over a step shorter than any mean stay, the matrix exponential is a Taylor series of nonnegative
terms. Squaring gives the matrices for 2, 4, 8, ... steps, and a time picks from them by its binary
digits. Each row is scaled to sum to 1 after each squaring. Without that, rounding would act as a
false failure rate of 1e-16 times the fastest rate, and swamp the true one in a stiff chain.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections import defaultdict
from decimal import Decimal
from typing import Any

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values
from burrx_sym.calculus.numerics.wide_floats import LN2, SATURATED, Wide
from burrx_sym.models.arguments import Result
from burrx_sym.models.markov.chain import Chain
from burrx_sym.models.markov.decimals import decimal_rows, digits_for, from_decimals, to_decimal
from burrx_sym.models.markov.matrices import product, sums_from
from burrx_sym.models.state import State

DOUBLE = digits_for(53)
#: Below 2^-this, nothing is left of a wide double but its exponent.
_GONE = 2.0**64


class Ladder:
    """The matrices for 2^level steps, in decimals. Use it inside `working_to(digits)`."""

    def __init__(self, chain: Chain, digits: int) -> None:
        self._chain, rows = chain, decimal_rows(chain, digits)
        totals = [sum(row.values(), Decimal(0)) for row in rows]
        #: A step lasts 2^-shift.
        self._shift = math.floor(max(totals).log10() / Decimal(2).log10()) + 2
        step = Decimal(2) ** -self._shift
        moves = [(j, i, rate * step) for i, row in enumerate(rows) for j, rate in row.items()]
        moves += [(i, i, 1 - total * step) for i, total in enumerate(totals)]
        targets, sources, chances = zip(*sorted(moves), strict=True)
        self._sources, self._chances = np.array(sources), self._of(chances)
        self._starts = np.searchsorted(targets, range(len(rows)))
        self._exits = self._of([sum(row.get(j, 0) for j in chain.failed) for row in rows])
        self._tolerance = self._negligible(digits)
        self._levels: dict[int, Values] = {}
        self._last: float = math.inf
        self._checked = 0

    def _of(self, decimals: Any) -> Values:
        return np.array([Decimal(x) for x in decimals], dtype=object)

    def _negligible(self, digits: int) -> Result:
        return Decimal(10) ** (2 - digits)

    def _rows_of_identity(self, index: Any) -> Values:
        return self._of([0, 1])[np.eye(len(self._starts), dtype=int)[index]]

    def _within_step(self, term: Values, fractions: Values) -> Values:
        """Each row of probabilities, that fraction of a step later."""
        total = term
        for k in itertools.count(1):
            moved = sums_from(term[:, self._sources] * self._chances, self._starts)
            term = moved * (fractions / k)[:, None]
            total = total + term
            if k % 4 == 0 and not (term > total * self._tolerance).any():
                break
        return _normalised(total)

    def level(self, level: int) -> Values:
        while (k := len(self._levels)) <= min(level, self._last):
            self._levels[k] = self._next(k)
            if k and self._settled(self._levels[k - 1], self._levels[k]):
                self._last = k
        return self._levels[level] if level <= self._last else self._beyond(level)

    def ageless_from(self, log_time: float) -> int | None:
        """n such that the hazard is constant from time 2^n, if that shows by about e^log_time."""
        while self._checked < min(log_time / LN2 + self._shift + 1, self._last):
            if self._is_multiple(self.level(self._checked), self.level(self._checked + 1)):
                return self._checked + 1 - self._shift
            self._checked += 1
        return None

    def _next(self, k: int) -> Values:
        if k == 0:
            return self._within_step(self._rows_of_identity(slice(None)), self._of([1]))
        return _normalised(product(self._levels[k - 1], self._levels[k - 1]))

    def _is_multiple(self, before: Values, after: Values) -> bool:
        """Whether the chain has forgotten where it began, so that its hazard is now constant."""
        if any(self._chain.rows[i] for i in self._chain.failed) or not (after[:1, :1] > 0).all():
            return False
        before, after = before[:, self._chain.working], after[:, self._chain.working]
        return _are_close(before * (after[:1, :1] / before[:1, :1]), after, self._tolerance)

    def _settled(self, before: Values, after: Values) -> bool:
        return _are_close(before, after, self._tolerance)

    def _beyond(self, level: int) -> Values:
        return self._levels[int(self._last)]

    def _split(self, times: Values) -> tuple[Values, dict[int, Any]]:
        """The fraction of a step in each time, and the times that have each binary digit."""
        fractions, users = [], defaultdict(list)
        for index, time in enumerate(times):
            steps = time.context.ldexp(time, self._shift)
            fractions.append(to_decimal(time.context.frac(steps)))
            _, mantissa, exponent, length = steps._mpf_
            for bit in range(max(0, -exponent), length):
                if mantissa >> bit & 1:
                    users[bit + exponent].append(index)
        return self._of(fractions), users

    def state(self, times: Values) -> State:
        fractions, users = self._split(times)
        rows = self._within_step(self._rows_of_identity([0]), fractions)
        for level, index in sorted(users.items()):
            rows[index] = product(rows[index], self.level(level))
        working = self._chain.working
        failed, surviving = rows[:, sorted(self._chain.failed)].sum(1), rows[:, working].sum(1)
        flow, total = (rows[:, working] * self._exits[working]).sum(1), failed + surviving
        return State(failed / total, surviving / total, flow / total)


class DoubleLadder(Ladder):
    """The same in doubles, plain or wide. If `sharp`, its matrices are rounded from decimals."""

    def __init__(self, chain: Chain, arithmetic: Arithmetic, sharp: bool) -> None:
        self._arithmetic, self._sharp = arithmetic, sharp
        super().__init__(chain, DOUBLE)

    def _of(self, decimals: Any) -> Values:
        if all(not x or 1e-300 < float(x) < 1e300 for x in decimals):
            return self._arithmetic.of(np.array(decimals, dtype=float))
        return from_decimals(decimals, self._arithmetic)

    def _negligible(self, digits: int) -> Result:
        return 2.0**-58

    def _next(self, k: int) -> Values:
        if not self._sharp:
            return super()._next(k)
        matrix = decimal_ladder(self._chain, DOUBLE).level(k)
        return self._of(matrix.ravel()).reshape(*matrix.shape)

    def _is_multiple(self, before: Values, after: Values) -> bool:
        blurred = isinstance(after, Wide) and after.exponent[0, 0] < -(2.0**40)
        return not blurred and super()._is_multiple(before, after)

    def _settled(self, before: Values, after: Values) -> bool:
        if isinstance(after, Wide):
            left = after.exponent > -_GONE
            before, after = before[left], after[left]
        return super()._settled(before, after)

    def _beyond(self, level: int) -> Values:
        """What has not settled is decaying, and its logarithm doubles with the time."""
        last = super()._beyond(level)
        if not isinstance(last, Wide):
            return last
        far = np.maximum(last.exponent * np.exp2(float(level) - self._last), -SATURATED)
        return Wide(last.mantissa, np.where(last.exponent > -_GONE, last.exponent, far))

    def _split(self, times: Wide) -> tuple[Values, dict[int, Any]]:
        exponents = times.exponent + self._shift
        steps = np.ldexp(times.mantissa, np.clip(exponents, 0, 53).astype(np.int32))
        fractions = Wide(steps % 1, np.minimum(exponents, 0))
        index, bits = np.nonzero(steps.astype(np.int64)[:, None] >> np.arange(53) & 1)
        levels = bits + np.clip(exponents[index] - 53, 0, 2.0**40).astype(np.int64)
        users = {int(level): index[levels == level] for level in np.unique(levels)}
        return self._arithmetic.of(fractions), users


def _are_close(first: Values, second: Values, rounding: Any) -> bool:
    return not (abs(second - first) > second * (rounding * 1000)).any()


def _normalised(rows: Values) -> Values:
    return rows / rows.sum(1)[:, None]


decimal_ladder = functools.lru_cache(maxsize=4)(Ladder)
double_ladder = functools.lru_cache(maxsize=12)(DoubleLadder)
