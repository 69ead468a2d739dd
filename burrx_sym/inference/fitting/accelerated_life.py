"""Accelerated-life regression: one family whose time scale follows a life-stress law."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.analysis.acceleration import arrhenius_life, eyring_life, inverse_power_life, kelvin
from burrx_sym.calculus.algebra.exact import Scalar, Scalars, exact, substitute
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import InvalidInput
from burrx_sym.inference.fitting.estimate import Estimate
from burrx_sym.inference.fitting.fits import announced, life_data, with_symbols
from burrx_sym.inference.fitting.objective import STRESS, Objective
from burrx_sym.inference.fitting.starting_values import start_for
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import positive

_ENERGY, _EXPONENT = sp.symbols("activation_energy exponent", real=True)
_LAWS = {
    "arrhenius": (arrhenius_life, _ENERGY),
    "eyring": (eyring_life, _ENERGY),
    "inverse_power": (inverse_power_life, _EXPONENT),
}


class AcceleratedFit(Estimate):
    """A fit across stresses. Its scale, or `mu`, is that at the `reference` stress."""

    def __init__(
        self,
        model: Lifetime,
        data: LifeData,
        order: tuple[str, ...],
        digits: int | None,
        law: str,
        unit: str | None,
        reference: Scalar,
    ) -> None:
        self.data, self._unit = data, unit
        life, constant = _LAWS[law]
        if str(constant) in map(str, model.free_symbols):
            constant = sp.Symbol(f"stress_{constant}", real=True)
        slowest = life(self._level(reference, "reference"), constant)
        self.reference = float(exact(reference, "reference"))
        self._factor = sp.powsimp(slowest / life(STRESS, constant))
        objective = Objective(model.accelerated(self._factor), self._absolute(), by_stress=True)
        super().__init__(objective, start_for(objective, order), digits, data.units, order)
        self._model = self._filled(model)

    def _absolute(self) -> LifeData:
        """The data, with temperatures in kelvins."""
        data, stress = self.data, np.asarray(self.data.stress)
        lowest = exact(stress.min(), "stress")
        base, degree = self._level(lowest), self._level(lowest + 1) - self._level(lowest)
        if self._unit is not None:
            stress = np.round(float(base) + float(degree) * (stress - stress.min()), 10)
        return LifeData.intervals(
            data.lower, data.upper, data.counts, entry=data.entry, cutoff=data.cutoff, stress=stress
        )

    def _level(self, stress: Scalar, name: str = "stress") -> sp.Expr:
        return positive(stress, name) if self._unit is None else kelvin(stress, self._unit, name)

    def at(self, stress: Scalar) -> Lifetime:
        """The fitted lifetime at a stress, in the unit of the data."""
        return self._model.accelerated(self.acceleration_factor(self.reference, stress))

    def acceleration_factor(self, use: Scalars, test: Scalars) -> Any:
        """The life at the stress `use` over that at `test`."""
        slow, fast = (
            substitute(self._factor, {**self._values, STRESS: self._level(*pair)})
            for pair in ((use, "use"), (test, "test"))
        )
        return fast / slow if (fast / slow).free_symbols else value_at(fast / slow, {})

    def fractile_interval(
        self, level: Scalars, stress: Scalar, confidence: Scalar = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """An interval for the time at which reliability falls to `level` at a stress."""
        model, jets = self.at(stress), self._objective.jets
        return self._fractile_interval(model, jets, self._known(stress), level, confidence, method)

    def reliability_interval(
        self, t: Scalar, stress: Scalar, confidence: Scalar = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """An interval for the reliability at time `t` at a stress.

        >>> from burrx_sym import Exponential
        >>> data = LifeData([6, 10, 1, 3], stress=[10, 10, 20, 20])
        >>> test = fit_accelerated(Exponential, data, "inverse_power")
        >>> [round(x, 2) for x in test.reliability_interval(1, 10)]
        [0.68, 0.98]
        """
        return self._reliability_interval(self._known(stress), t, confidence, method)

    def _known(self, stress: Scalar) -> dict[sp.Symbol, Any]:
        return {STRESS: np.array([float(self._level(stress))])}


def fit_accelerated(
    model: Lifetime | type[Lifetime],
    data: LifeData,
    law: str,
    *,
    unit: str | None = None,
    reference: Scalar | None = None,
    digits: int | None = None,
) -> AcceleratedFit:
    """Fit `model` to `data` that have a `stress`, with the time scale following a `law`.

    The laws are "arrhenius" and "eyring", which add the parameter `activation_energy` in eV and
    need the `unit` of the temperatures ("C", "K" or "F"), and "inverse_power", in which life is
    proportional to stress^-`exponent`. The model's own parameters are those at the `reference`
    stress, by default the lowest in the data.
    """
    general, order = with_symbols(model)
    data = life_data(data)
    if law not in _LAWS:
        raise InvalidInput(f"law must be one of {', '.join(_LAWS)}; got {law!r}")
    if (unit is None) != (law == "inverse_power"):
        raise InvalidInput(
            "unit must be 'C', 'K' or 'F' for a law of temperature, and only for one"
        )
    if data.stress is None:
        raise InvalidInput("data has no stress; give LifeData a stress=, or name the file's column")
    if str(STRESS) in map(str, general.free_symbols):
        raise InvalidInput("model has a symbol named stress; rename it")
    levels = data.stress[data.counts > 0]
    if levels.min() == levels.max():
        raise InvalidInput(f"data has the one stress {levels[0]:g}; a law needs at least two")
    reference = levels.min() if reference is None else reference
    return announced(AcceleratedFit(general, data, order, digits, law, unit, reference))
