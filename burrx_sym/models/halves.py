"""A support as two halves, each measured from its own end so that no digits are lost near it."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import substitute
from burrx_sym.calculus.evaluation.formula import Formula, formula_of
from burrx_sym.calculus.evaluation.integral_values import near
from burrx_sym.calculus.evaluation.points import Point
from burrx_sym.calculus.numerics.arithmetic import WIDE, precise
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.models.parameters import t

#: Powers of two for the distance from an end: close together near 1, and then ever further apart.
_FAR = 0.9 * 2.0 ** np.array([*range(7, 15), 20, 30, 40])
_TWOS = np.concatenate([-_FAR[::-1], np.arange(-64, 64, 1.0) + 0.3, _FAR])


class Half:
    """Formulas in `t` on the lower half of a support if `side` is 1, and on the upper if it is -1.

    A place is a power of two for the distance from the end, in units of half the support. An
    endless support is parted at 1 beyond its start, and both halves are measured from that start.
    """

    def __init__(
        self,
        outputs: Sequence[sp.Expr],
        support: Range,
        values: Mapping[sp.Symbol, sp.Expr],
        side: int,
    ) -> None:
        endless = support[1] is sp.oo
        #: Whether the distances are counted down from the upper end.
        self.backwards = side < 0 and not endless
        end, sign = (support[1], -1) if self.backwards else (support[0], 1)
        self._outputs, self._z = near(sp.Tuple(*outputs), t, end, sign)
        self._numbers, self._end = values, substitute(end, values)
        self._unit = Wide(np.ones(1))
        if not endless:
            self._unit = formula_of(substitute(support[1] - support[0], values) / 2)({}, WIDE)[0]
        self.formula = Formula(self._outputs, [self._z], values)
        #: From the middle of the support to its end.
        outward = side < 0 and endless
        self.places = _TWOS[_TWOS > -1] if outward else np.minimum(0, _TWOS[_TWOS < 1][::-1])

    def distances(self, places: Floats) -> Wide:
        return self._unit * Wide(2 ** (places % 1), places // 1)

    def point(self, places: Floats) -> Point:
        return {self._z: self.distances(places)}

    @functools.cached_property
    def wary(self) -> Formula:
        return Formula(self._outputs, [self._z], self._numbers, wary=True)

    def time(self, place: float) -> sp.Float:
        distance = sp.Float(precise(53).of(self.distances(np.array([place])))[0], 15)
        return (self._end - distance if self.backwards else self._end + distance).evalf()
