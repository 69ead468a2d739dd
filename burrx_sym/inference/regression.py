"""Accelerated-life regression: one family whose time scale follows a life-stress law."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.analysis.acceleration import arrhenius_life, eyring_life, inverse_power_life, kelvin
from burrx_sym.calculus.exact import exact, substitute
from burrx_sym.calculus.sampling import value_at
from burrx_sym.errors import InvalidInput
from burrx_sym.inference.data import LifeData
from burrx_sym.inference.fitting import life_data, start_for, with_symbols
from burrx_sym.inference.objective import STRESS, Objective
from burrx_sym.inference.results import Estimate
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

    data: LifeData
    reference: float
    _model: Lifetime
    _factor: sp.Expr
    _unit: str | None

    def _level(self, stress: Any, name: str = "stress") -> sp.Expr:
        return _absolute(stress, self._unit, name)

    def at(self, stress: Any) -> Lifetime:
        """The fitted lifetime at a stress, in the unit of the data."""
        return self._model.accelerated(self.acceleration_factor(self.reference, stress))

    def acceleration_factor(self, use: Any, test: Any) -> Any:
        """The life at the stress `use` over that at `test`."""
        slow, fast = (
            substitute(self._factor, {**self._values, STRESS: self._level(*pair)})
            for pair in ((use, "use"), (test, "test"))
        )
        return fast / slow if (fast / slow).free_symbols else value_at(fast / slow, {})

    def fractile_interval(
        self, level: Any, stress: Any, confidence: Any = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """An interval for the time at which reliability falls to `level` at a stress."""
        known = {STRESS: np.array([float(self._level(stress))])}
        return self._fractile_interval(self.at(stress), known, level, confidence, method)


def _absolute(stress: Any, unit: str | None, name: str) -> sp.Expr:
    return positive(stress, name) if unit is None else kelvin(stress, unit, name)


def fit_accelerated(
    model: Lifetime | type[Lifetime],
    data: LifeData,
    law: str,
    *,
    unit: str | None = None,
    reference: Any = None,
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
    life, constant = _LAWS[law]
    taken = {str(symbol) for symbol in general.free_symbols}
    if str(STRESS) in taken:
        raise InvalidInput("model has a symbol named stress; rename it")
    constant = sp.Symbol(f"stress_{constant}", real=True) if str(constant) in taken else constant
    levels, place = np.unique(data.stress, return_inverse=True)
    if len(levels) < 2:
        raise InvalidInput(f"data has the one stress {levels[0]:g}; a law needs at least two")
    lowest = _absolute(levels[0], unit, "stress")
    step = float(_absolute(exact(levels[0], "stress") + 1, unit, "stress") - lowest)
    absolute = np.round(float(lowest) + step * (levels - levels[0]), 10) if unit else levels
    reference = levels[0] if reference is None else reference
    factor = sp.powsimp(
        life(_absolute(reference, unit, "reference"), constant) / life(STRESS, constant)
    )
    rows = LifeData.intervals(
        data.lower, data.upper, data.counts, entry=data.entry, stress=absolute[place]
    )
    objective = Objective(general.accelerated(factor), rows, by_stress=True)
    result = AcceleratedFit(
        objective, start_for(objective, order), digits, data.failures + data.censored, order
    )
    result.data, result.reference, result._unit = data, float(reference), unit
    result._model, result._factor = result._filled(general), factor
    return result
