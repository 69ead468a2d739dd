"""Where a search begins, at any scale of time."""

from __future__ import annotations

import numpy as np
import sympy as sp

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.inference.fitting.objective import STRESS, Objective, Surface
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


def is_quick(objective: Surface) -> bool:
    """Whether formulas give all of its values."""
    kinds = {"between": ("cdf", "sf"), "narrow": ("pdf",)}
    return all(
        part.jets.has_formula(quantity)
        for part in objective.parts
        for rows in part.groups
        for quantity in kinds.get(rows.quantity, [rows.quantity])
    )


def structural_order(objective: Surface) -> list[int]:
    """The unknowns in an order that their parts in the model decide, and not their names.

    The next is chosen by the reliability that results from moving it. It then stays moved,
    which tells apart those that were alike, such as the scales of two like units.
    """
    x, order = np.full(len(objective.unknowns), -1.1), list[int]()

    def moved(index: int) -> Floats:
        return x + (np.arange(len(x)) == index) / (1.3 + len(order))

    def effect(index: int) -> list[str]:
        logs = (
            part.jets.logs("sf", _TIMES, moved(index)[: len(part.unknowns)], _known(part))
            for part in objective.parts
        )
        return [f"{each.sum():.9e}" for each in logs]

    while len(rest := [index for index in range(len(x)) if index not in order]) > 1:
        x = moved(chosen := min(rest, key=effect))
        order.append(chosen)
    return order + rest


def guesses(objective: Surface, order: list[int], count: int, widely: bool = False) -> Floats:
    """Seeded points, one a row. Most give each unknown its dimension; the rest guess at that too.

    Drawn `widely`, half put the scales on times that were seen and stray far in the shapes, as a
    narrow part of a mixture does.
    """
    generator, back = np.random.default_rng(0), np.argsort(order)
    powers = generator.choice([0.0, 0, 0, 1, 1, -1, -1, -2], (count, len(order)))[:, back]
    powers[: 3 * count // 4] = _dimensions(objective, generator.normal(0, 0.3, len(order))[back])
    seen = np.log(np.concatenate([rows.ends for rows in objective.groups]))
    far, columns = np.arange(count) < widely * count // 2, []
    for index in order:
        own = powers[:, index]
        sizes = own * np.where(far, generator.choice(seen, count), typical_time(objective))
        spreads = np.where(far, np.where(own == 0, 3, 0.01), 1)
        columns.append(objective.unknowns[index].guesses(sizes, spreads, generator))
    points = np.transpose(columns)[:, back]
    # A part's place in time may be its scale times a shape, as a gamma's is.
    shapes = np.where(powers == 0, points, 0)
    for index in order:
        shape = shapes[np.arange(count), generator.choice(order, count)]
        points[:, index] -= far * powers[:, index] * shape
    return points


def best_guesses(objective: Surface, count: int) -> list[Floats]:
    drawn = guesses(objective, structural_order(objective), 24 * len(objective.unknowns))
    tiny = objective.thinned(24)
    height = (lambda x: tiny(x).value) if is_quick(objective) else tiny.checked
    return sorted(drawn, key=lambda x: -np.nan_to_num(height(x), nan=-np.inf))[:count]


def _known(part: Objective) -> dict[sp.Symbol, Floats]:
    return {STRESS: np.full(len(_TIMES), part.groups[0].stress[0])} if part.groups else {}


def _dimensions(objective: Surface, x: Floats) -> Floats:
    """The power of time in each unknown's unit: 1 for a scale, -1 for a rate, 0 for a shape.

    A change of unit leaves R as it is, so Σ power·∂R/∂ln(unknown) = -∂R/∂ln t at every time.
    """
    x = np.where([unknown.stretched for unknown in objective.unknowns], 0.5, x)
    equations = []
    for part in objective.parts:
        here, later = (
            part.jets("sf", times, x[: len(part.unknowns)], _known(part))
            for times in (_TIMES, _TIMES * np.exp(_STEP))
        )
        slopes = np.pad(here.gradient, ((0, len(x) - len(part.unknowns)), (0, 0)))
        equations.append(np.vstack([slopes, (here.value - later.value) / _STEP]) / here.value)
    system = np.nan_to_num(np.hstack(equations).T, posinf=0, neginf=0)
    powers = np.linalg.lstsq(system[:, :-1], system[:, -1], rcond=1e-5)[0]
    powers *= [np.tanh(0.5) ** -unknown.stretched for unknown in objective.unknowns]
    return np.asarray(np.clip(np.round(powers), -4, 4))
