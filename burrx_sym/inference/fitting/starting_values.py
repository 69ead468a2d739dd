"""Where a search begins, at any scale of time."""

from __future__ import annotations

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.inference.fitting.objective import STRESS, Surface
from burrx_sym.models.standby.perfect_switch import holds_convolution

_TIMES, _STEP = np.geomspace(0.3, 2, 12), 1e-5


def typical_time(objective: Surface) -> float:
    """The log of a time around which units were seen."""
    seen = [rows for rows in objective.groups if rows.weights.sum() > 0]
    total = sum(np.sum(rows.weights * np.log(rows.ends)) for rows in seen)
    return float(total / sum(rows.weights.sum() for rows in seen))


def start_for(objective: Surface, order: tuple[str, ...]) -> Floats | None:
    """A family of one shape has one maximum, reached from shape 1 at the scale of the data."""
    if not 0 < len(order) <= 2:
        return None
    scale = typical_time(objective)
    return np.array([scale * (str(x.symbol) in ("scale", "mu")) for x in objective.unknowns])


def is_costly(objective: Surface) -> bool:
    """Whether each value takes integrals, so that derivatives come from many values."""
    return any(holds_convolution(part.model) for part in objective.parts)


def best_guesses(objective: Surface, count: int) -> list[Floats]:
    """The best of many. Most give each unknown its own dimension; the rest guess at that too."""
    generator, scale = np.random.default_rng(0), typical_time(objective)
    size = len(objective.unknowns)
    powers = generator.choice([0.0, 0, 0, 1, 1, -1, -1, -2], (24 * size, size))
    powers[: 16 * size] = _dimensions(objective, generator.normal(0, 0.3, size))
    pairs = zip(objective.unknowns, powers.T, strict=True)
    guesses = np.transpose([unknown.guesses(own * scale, generator) for unknown, own in pairs])
    tiny = objective.thinned(24)
    height = tiny.checked if is_costly(objective) else lambda x: tiny(x).value
    return sorted(guesses, key=lambda x: -np.nan_to_num(height(x), nan=-np.inf))[:count]


def _dimensions(objective: Surface, x: Floats) -> Floats:
    """The power of time in each unknown's unit: 1 for a scale, -1 for a rate, 0 for a shape.

    A change of unit leaves R as it is, so Σ power·∂R/∂ln(unknown) = -∂R/∂ln t at every time.
    """
    x = np.where([unknown.stretched for unknown in objective.unknowns], 0.5, x)
    equations = []
    for part in objective.parts:
        known = {STRESS: np.full(len(_TIMES), part.groups[0].stress[0])} if part.groups else {}
        here, later = (
            part.jets("sf", times, x[: len(part.unknowns)], known)
            for times in (_TIMES, _TIMES * np.exp(_STEP))
        )
        slopes = np.pad(here.gradient, ((0, len(x) - len(part.unknowns)), (0, 0)))
        equations.append(np.vstack([slopes, (here.value - later.value) / _STEP]) / here.value)
    system = np.nan_to_num(np.hstack(equations).T, posinf=0, neginf=0)
    powers = np.linalg.lstsq(system[:, :-1], system[:, -1], rcond=1e-5)[0]
    powers *= [np.tanh(0.5) ** -unknown.stretched for unknown in objective.unknowns]
    return np.asarray(np.clip(np.round(powers), -4, 4))
