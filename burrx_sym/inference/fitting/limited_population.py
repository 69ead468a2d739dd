"""A population of which only a share can fail, such as the defective parts in a burn-in."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import Scalar, Scalars
from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import InvalidInput
from burrx_sym.inference.fitting.derivatives import Jets
from burrx_sym.inference.fitting.estimate import Estimate
from burrx_sym.inference.fitting.fits import announced, life_data, with_symbols
from burrx_sym.inference.fitting.objective import Objective
from burrx_sym.inference.fitting.results import pooling_notes
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import probability
from burrx_sym.models.state import At, State

_SHARE = sp.Symbol("share", positive=True)


class _Limited(Lifetime):
    """The CDF share·F(t). It never reaches 1, so it serves a likelihood and is not handed out."""

    def __init__(self, unit: Lifetime, share: Scalar) -> None:
        self._define([unit], [probability(share, "share")])

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return _Limited(units[0], numbers[0])

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return "Limited", [("", self._units[0]), ("share", self._numbers[0])]

    def _derive(self) -> Formulas:
        unit, (share,) = self._units[0]._formulas, self._numbers
        return Formulas(share * unit.cdf, 1 - share + share * unit.sf, lambda: share * unit.pdf)

    def _state(self, at: At) -> State:
        share, immune = at.number(self._numbers[0]), at.number(1 - self._numbers[0])
        state = State(*(share * part for part in at.state(self._units[0]).parts))
        return state._replace(sf=state.sf + immune)

    def _final_hazard(self) -> sp.Expr:
        return self._units[0]._final_hazard() if self._numbers[0] == 1 else sp.S.Zero

    def _support(self) -> Range:
        return self._units[0].support[0], sp.oo

    def _constraints(self) -> list[sp.Expr]:
        return [*super()._constraints(), 1 - self._numbers[0]]


class LimitedFit(Estimate):
    """`params["share"]` is the share that can fail, and `model` is the life of those units.

    >>> from burrx_sym import Exponential
    >>> found = fit_limited(Exponential, LifeData([1, 3, 900], [1, 1, 0], counts=[1, 1, 8]))
    >>> round(found.model.mttf(), 6), round(found.sf(900), 6)
    (2.0, 0.8)
    >>> [round(x, 2) for x in found.reliability_interval(900)]
    [0.5, 0.96]
    >>> [round(x, 2) for x in found.fractile_interval(0.5)]
    [0.45, 8.34]
    """

    def __init__(
        self, model: Lifetime, data: LifeData, order: tuple[str, ...], digits: int | None
    ) -> None:
        objective, order = Objective(_Limited(model, _SHARE), data), ("share", *order)
        super().__init__(objective, None, digits, data.units, order, pooling_notes(data))
        self.data, self.model = data, self._filled(model)

    def sf(self, t: Scalars) -> Any:
        """The reliability of the whole population, 1 - share·F(t)."""
        share = float(self.params["share"])
        return 1 - share + share * self.model.sf(t)

    def reliability_interval(
        self, t: Scalar, confidence: Scalar = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """An interval for the reliability of the whole population at time `t`."""
        return self._reliability_interval({}, t, confidence, method)

    def fractile_interval(
        self, level: Scalars, confidence: Scalar = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """An interval for the time that the fraction `level` of those that can fail survives."""
        jets = Jets(self._objective.model._units[0], self._objective.unknowns)
        return self._fractile_interval(self.model, jets, {}, level, confidence, method)


def fit_limited(
    model: Lifetime | type[Lifetime], data: Any, *, digits: int | None = None
) -> LimitedFit:
    """Fit the CDF share·F(t), where F is that of `model` and the other units never fail.

    This is Meeker's (1987) limited failure population, also called a cure model or a defective
    subpopulation. The data must run on until the failures slow down, or the best share is 1.

    >>> from burrx_sym import Exponential
    >>> fit_limited(Exponential, LifeData([1, 3, 900], [1, 1, 0], counts=[1, 1, 8]))
    LimitedFit(share = 0.2 ± 0.126, scale = 2 ± 1.41; log-likelihood -8.3903)
    """
    general, order = with_symbols(model)
    if "share" in map(str, general.free_symbols):
        raise InvalidInput("model has a symbol named share, which this fit adds; rename it")
    return announced(LimitedFit(general, life_data(data), order, digits))
