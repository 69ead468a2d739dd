"""The range of one variable over which a program needs no check, found once on a fine grid."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from burrx_sym.calculus.evaluation.program import Program
from burrx_sym.calculus.numerics.arithmetic import WIDE
from burrx_sym.calculus.numerics.wide_floats import Wide

GRID = 2.0 ** np.arange(-160, 100, 1 / 6)


@np.errstate(all="ignore")
def sound_range(
    program: Program, steps: list[Wide], input_errors: Sequence[float], tolerance: float
) -> tuple[float, float]:
    """The longest stretch of GRID with errors within `tolerance`, given the steps there.

    Between two grid points the error can peak only where a step passes through or near 0. So a
    stretch also ends where a step changes sign, or a sum loses two digits.
    """
    good = np.ones(len(GRID), dtype=bool)
    for error in program.relative_errors(steps, input_errors, WIDE):
        good &= error <= tolerance
    for step, values in zip(program.steps, steps, strict=True):
        if len(values) > 1:
            good &= np.isfinite(values.mantissa) & (values.exponent < 960)
            good[1:] &= np.sign(values.mantissa[1:]) == np.sign(values.mantissa[:-1])
            for index in step.arguments if step.name == "add" else ():
                good &= steps[index].exponent < values.exponent + 7
    edges = np.flatnonzero(np.diff(good, prepend=False, append=False)).reshape(-1, 2)
    if not len(edges):
        return np.inf, 0
    first, last = edges[np.diff(edges).argmax()]
    return GRID[first], GRID[last - 1]
