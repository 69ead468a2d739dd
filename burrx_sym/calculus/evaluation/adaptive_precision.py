"""Values in mpmath where nothing bounds the error: the precision rises until two runs agree.

Agreement alone can deceive. 1 - (1 - 1e-900) is 0 at two precisions, and a ratio of two such sums
is the same at both. So a sum that cancels is given noise of its own, and a run in which one has
lost all its digits is not believed until the precision is very high.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from burrx_sym.calculus.evaluation.program import Program
from burrx_sym.calculus.numerics.arithmetic import Index, Mask, Precise, Values, precise
from burrx_sym.calculus.numerics.wide_floats import LN2
from burrx_sym.errors import PrecisionError

_NEGLIGIBLE_BITS = 4_000
#: These are 0 or infinite only where an operand is.
_SOUND = ("multiply", "divide", "Abs", "power", "sqrt", "exp", "expm1", "log_near_one")


class Noise:
    """Makes one run of a program, and notes the points at which a sum was `lost`."""

    def __init__(self, arithmetic: Precise) -> None:
        self._arithmetic, self._draws = arithmetic, arithmetic.bits**2
        self.lost: Mask = np.zeros(1, dtype=bool)
        self._exact: list[Values] = []
        self._has_exact_zero = False

    def steps(self, program: Program, inputs: list[Values], exact: list[Values]) -> list[Values]:
        """A run in which a sum of two `exact` inputs, as n - k, gets no noise.

        If such a sum is 0 and a later step is not finite, the point may be a pole or a removable
        0/0, and the run is done again with noise.
        """
        self._exact = list(exact)
        steps = program.run(inputs, self._function)
        finite = map(self._arithmetic.context.isfinite, itertools.chain(*steps))
        if self._has_exact_zero and not all(finite):
            self._exact = []
            return program.run(inputs, self._function)
        return steps

    def _are_exact(self, *operands: Values) -> bool:
        return all(any(x is known for known in self._exact) for x in operands)

    def _function(self, name: str) -> Callable[..., Values]:
        function, context = self._arithmetic.function(name), self._arithmetic.context

        def with_noise(*operands: Values) -> Values:
            values = function(*operands)
            self._draws += 1
            if len(operands) == 2 and self._are_exact(*operands):
                self._has_exact_zero |= not all(values)
                return values
            share, lost = 0.5 + self._draws**1.5 * 0.618034 % 1, np.zeros(len(values), dtype=bool)
            for index, (value, *terms) in enumerate(
                zip(*np.broadcast_arrays(values, *operands), strict=True)
            ):
                size = max(map(context.mag, terms)) if name == "add" else 0
                if context.isfinite(value) and context.mag(value) < size - 8:
                    lost[index] = context.mag(value) < size - context.prec + 12
                    values[index] = value + context.ldexp(share, size - context.prec)
            self.lost = self.lost | lost
            return values

        def watched(*operands: Values) -> Values:
            """acos(1 - 1e-900) is 0 and atanh of it infinite, at any ordinary precision."""
            values = function(*operands)
            self.lost = self.lost | [not x or context.isinf(x) for x in values]
            return values

        def negative(operand: Values) -> Values:
            values = function(operand)
            if self._are_exact(operand) and not np.any(values + operand):
                self._exact.append(values)
            return values

        if name == "negative":
            return negative
        return with_noise if name in ("add", "log") else function if name in _SOUND else watched


@np.errstate(all="ignore")
def by_agreement(
    run: Callable[[Index, Precise, Noise], list[Values]],
    exactly: Callable[[int, Index], Any],
    count: int,
    arithmetic: Precise,
    most: int,
    lenient: bool,
    wary: bool,
) -> list[Values]:
    """Outputs at `count` points, with up to `most` extra bits.

    `run` gives every output at some of the points. `exactly` is asked for one output at one point
    that is in doubt, since no precision shows a sum to be exactly 0; it may give None.
    """
    waiting = np.arange(count)
    coarse, extra = run(waiting, arithmetic, Noise(arithmetic)), 32
    results = [arithmetic.full(count, np.nan) for _ in coarse]
    while len(waiting):
        working = precise(arithmetic.bits * 17 // 16 + extra)
        noise = Noise(working)
        fine = run(waiting, working, noise)
        agreed = np.array(
            [_agree(*pair, arithmetic, working) for pair in zip(coarse, fine, strict=True)]
        )
        suspect = agreed.all(axis=0) & noise.lost & (wary or extra < min(most, _NEGLIGIBLE_BITS))
        agreed &= ~suspect
        for output, (result, new) in enumerate(zip(results, fine, strict=True)):
            result[waiting] = arithmetic.of(new)
            for at in np.flatnonzero(~agreed[output] & (suspect | (extra >= min(most, 512)))):
                known = exactly(output, waiting[at : at + 1])
                size = working.log_abs(new[at : at + 1])[0]
                if known is None and lenient and not suspect[at] and size < -LN2 * _NEGLIGIBLE_BITS:
                    known = 0
                if known is not None or (np.isnan(size) and extra >= min(most, 2048)):
                    result[waiting[at]] = arithmetic.of(np.nan if known is None else known)[0]
                    agreed[output, at] = True
        unsettled = ~agreed.all(axis=0)
        waiting, coarse, extra = waiting[unsettled], [new[unsettled] for new in fine], 2 * extra
        if len(waiting) and extra > most:
            raise PrecisionError(
                f"a formula loses more than {int(most * 0.15)} digits to cancellation at this "
                "point; state it in a form that does not subtract nearly equal terms"
            )
    return results


def _agree(old: Values, new: Values, arithmetic: Precise, working: Precise) -> Mask:
    apart = working.log_abs(working.divide(new - old, new))
    return (apart <= -LN2 * arithmetic.bits) | (new == old)
