"""Values in mpmath where nothing bounds the error: the precision rises until two runs agree."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from burrx_sym.calculus.arithmetic import Index, Precise, Values, precise
from burrx_sym.calculus.wide import LN2
from burrx_sym.errors import PrecisionError

_NEGLIGIBLE_BITS = 4_000


@np.errstate(all="ignore")
def by_agreement(
    run: Callable[[Index, Precise], list[Values]],
    exactly: Callable[[int, Index], Any],
    count: int,
    arithmetic: Precise,
    most: int,
    lenient: bool,
) -> list[Values]:
    """Outputs at `count` points, with up to `most` extra bits.

    `run` gives every output at some of the points. `exactly` is asked for one output at one point
    that will not settle, since no precision shows a value to be exactly 0; it may give None.
    """
    waiting = np.arange(count)
    coarse, extra = run(waiting, arithmetic), 32
    results = [arithmetic.full(count, np.nan) for _ in coarse]
    while len(waiting):
        working = precise(arithmetic.bits * 17 // 16 + extra)
        fine, settled = run(waiting, working), np.ones(len(waiting), dtype=bool)
        for output, (result, old, new) in enumerate(zip(results, coarse, fine, strict=True)):
            apart = working.log_abs(working.divide(new - old, new))
            agreed = (apart <= -LN2 * arithmetic.bits) | (new == old)
            result[waiting] = arithmetic.of(new)
            for at in np.flatnonzero(~agreed) if extra >= min(most, 512) else ():
                known, size = (
                    exactly(output, waiting[at : at + 1]),
                    working.log_abs(new[at : at + 1]),
                )
                if known is None and lenient and size < -LN2 * _NEGLIGIBLE_BITS:
                    known = 0
                if known is not None or (np.isnan(size) and extra >= min(most, 2048)):
                    result[waiting[at]] = arithmetic.of(np.nan if known is None else known)[0]
                    agreed[at] = True
            settled &= agreed
        waiting, coarse = waiting[~settled], [new[~settled] for new in fine]
        extra *= 2
        if len(waiting) and extra > most:
            raise PrecisionError(
                f"a formula loses more than {int(most * 0.15)} digits to cancellation at this "
                "point; state it in a form that does not subtract nearly equal terms"
            )
    return results


def noisy(arithmetic: Precise, name: str) -> Callable[..., Values]:
    """A sum or logarithm that cancels is given the rounding error that it may be hiding.

    Otherwise 1 - (1 - 1e-900) would be 0 at two precisions, which would then seem to agree.
    """
    function, context = arithmetic.function(name), arithmetic.context
    if name not in ("add", "log"):
        return function

    def blurred(value: Any, *operands: Any) -> Any:
        size = max(map(context.mag, operands)) if name == "add" else 0
        cancelled = context.isfinite(value) and context.mag(value) < size - 8
        return value + context.ldexp(1, size - context.prec) if cancelled else value

    def with_noise(*operands: Values) -> Values:
        return np.frompyfunc(blurred, len(operands) + 1, 1)(function(*operands), *operands)

    return with_noise
