"""The probabilities of working and of being failed at given times, in any arithmetic."""

from __future__ import annotations

import decimal
from collections.abc import Callable

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import WIDE, Arithmetic, Values, in_floats
from burrx_sym.calculus.numerics.wide_floats import Wide
from burrx_sym.errors import PrecisionError
from burrx_sym.models.markov.chain import Chain
from burrx_sym.models.markov.decimals import digits_for, from_decimals, working_to
from burrx_sym.models.markov.matrix_exponential import DOUBLE, Ladder, decimal_ladder, double_ladder
from burrx_sym.models.state import At, State

_ENTRIES_AT_ONCE = 1 << 20


def state_at(chain: Chain, at: At) -> State:
    """The probabilities of being failed and of working, and the rate of passing to failure."""
    arithmetic = at.arithmetic
    if arithmetic.is_precise:
        parts = _in_decimals(chain, at)
    else:
        size = max(1, _ENTRIES_AT_ONCE // sum(len(row) + 1 for row in chain.rows))
        times = WIDE.of(at.times)
        chunks = [_in_doubles(chain, times[i : i + size]) for i in range(0, len(times), size)]
        parts = [WIDE.join(column) for column in zip(*chunks, strict=True)]
    return State(*map(arithmetic.of, parts[: 2 + at.density]))


def _continued(
    ladder: Ladder, times: Values, arithmetic: Arithmetic, state: Callable[[Values], State]
) -> list[Values]:
    """`state(times)`, with a plain exponential from where the hazard is constant."""
    twos = ladder.ageless_from(arithmetic.log_abs(times).max())
    if twos is None:
        return state(times).parts
    end = arithmetic.of(Wide(np.ones(1), float(twos)))
    early = ~(times > end)
    index = np.where(early, np.cumsum(early), 0)
    cdf, sf, pdf = state(arithmetic.join([end, times[early]])).take(index)
    decay = arithmetic.where(early, arithmetic.full(1, 0), (end - times) * pdf / sf)
    kept, lost = arithmetic.call("exp", decay), -arithmetic.call("expm1", decay)
    return [cdf + sf * lost, sf * kept, pdf * kept]


def _in_decimals(chain: Chain, at: At) -> list[Values]:
    digits = digits_for(at.arithmetic.bits)

    def state(times: Values) -> State:
        parts = decimal_ladder(chain, digits).state(times).parts
        lost = any(not x or x.adjusted() < decimal.MIN_EMIN // 2 for part in parts for x in part)
        if lost and not at.lenient:
            raise PrecisionError("a probability at this time is too small for its digits")
        return State(*(from_decimals(part, at.arithmetic) for part in parts))

    with working_to(digits):
        return _continued(
            decimal_ladder(chain, digits), at.arithmetic.of(at.times), at.arithmetic, state
        )


@np.errstate(all="ignore")
def _in_doubles(chain: Chain, times: Wide) -> list[Wide]:
    """The slow rate may be off by a rounding for each move, and R by |ln R| times as much."""

    def run(times: Wide, sharp: bool) -> list[Wide]:
        def work(arithmetic: Arithmetic) -> list[Wide]:
            ladder = double_ladder(chain, arithmetic, sharp)
            return _continued(ladder, times, WIDE, lambda x: State(*map(WIDE.of, ladder.state(x))))

        with working_to(DOUBLE):
            return in_floats(work)

    parts = run(times, False)
    decay = -parts[1].log_abs()
    seen = decay < 1000  # Further out, only the logarithm can be seen.
    if np.any(decay[seen] * (chain.depth + 22) > 7000):
        for part, better in zip(parts, run(times[seen], True), strict=True):
            part[seen] = better
    return parts
