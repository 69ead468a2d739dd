"""The value of a `Peak`: where a formula of which nothing is known is highest."""

from __future__ import annotations

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.piecewise import breakpoints
from burrx_sym.calculus.algebra.solving import Maximiser
from burrx_sym.calculus.evaluation.points import Scope
from burrx_sym.calculus.numerics.arithmetic import WIDE, Arithmetic, Precise, Values, precise
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.maximum import highest
from burrx_sym.errors import SeveralSolutions

_FAR = 40 * 1.2 ** np.arange(1, 16)
#: Logarithms of the distances from an end at which the formula is first looked at.
_DISTANCES = np.concatenate([-_FAR[::-1], np.arange(-40, 40.1, 0.1), _FAR])


def peak_value(node: Maximiser, scope: Scope, arithmetic: Precise) -> Mpf:
    """NaN where there is no one highest point."""
    expr, _, x, lower, upper = node.args
    exactly = scope.converted(precise(arithmetic.bits + 512))
    start, end = (exactly.value(y)[0] for y in (lower, upper))
    kinks = (exactly.value(y)[0] for y in breakpoints(expr, x))
    corners = [start, *(y for y in kinks if start < y < end), *[end] * (upper is not sp.oo)]

    def height(places: Values, working: Arithmetic) -> Values:
        inside = np.asarray((places > working.of([start])) & (places < working.of([end])))
        found, own = working.full(len(inside), 0), scope.converted(working)
        if inside.any() and working.is_precise:
            found[inside] = own.bind(x, places[inside]).value(expr)
        elif inside.any():
            point = own.bind(x, places[inside]).point
            (values,), (errors,) = scope.compile(expr).with_errors(point, WIDE, True)
            sure = errors < 1e-10 * np.maximum(1, np.abs(values.log_abs()))
            found[inside] = WIDE.where(sure, values, WIDE.full(1, np.nan))
        return found

    first, last = float(start), float(end)
    if upper is sp.oo:
        logs = np.logaddexp(np.log(first), _DISTANCES)
    else:
        share = -np.logaddexp(0, -_DISTANCES)
        logs = np.logaddexp(np.log(first), np.log(last - first) + share)
    try:
        return arithmetic.context.convert(highest(height, logs, corners, arithmetic.bits))
    except SeveralSolutions:
        return arithmetic.context.nan
