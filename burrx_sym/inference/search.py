"""The maximum of a likelihood, from no starting values and at any scale of time."""

from __future__ import annotations

from typing import Any

import numpy as np

from burrx_sym.calculus.arithmetic import precise
from burrx_sym.calculus.wide import Floats
from burrx_sym.errors import NoSolution, PrecisionError
from burrx_sym.inference.climbing import Climb, climb
from burrx_sym.inference.jets import Jets
from burrx_sym.inference.objective import Objective


def typical_time(objective: Objective) -> float:
    """The log of a time around which units were seen."""
    seen = [rows for rows in objective.groups if rows.weights[0] > 0]
    weights = np.concatenate([rows.weights for rows in seen])
    return float(np.average(np.log(np.concatenate([rows.ends for rows in seen])), weights=weights))


def maximise(
    objective: Objective, start: Floats | None = None
) -> tuple[Objective, Climb, list[str]]:
    """The objective as it was in the end evaluated, its maximum, and what a user should know of it.

    A `start` that leads to a maximum is trusted; otherwise many are tried.
    """
    found, notes = _search(objective, start)
    truth, units = objective.checked(found.x), sum(abs(x.weights.sum()) for x in objective.groups)
    if abs(found.jet.value - truth) <= 1e-10 * (abs(truth) + units):
        return objective, found, notes
    if objective.jets.careful:
        raise PrecisionError("the likelihood cannot be evaluated reliably at its maximum")
    return maximise(_careful(objective), found.x)


def _careful(objective: Objective) -> Objective:
    return objective.changed(jets=Jets(objective.jets.model, objective.jets.unknowns, careful=True))


def _search(objective: Objective, start: Floats | None) -> tuple[Climb, list[str]]:
    rough = objective.thinned(300)
    climbs = [] if start is None else [climb(rough, start)]
    if not climbs or climbs[0].ending != "maximum":
        climbs += [
            climb(rough, x) for x in _starts(rough, 4 if climbs else 3 * len(objective.unknowns))
        ]
    climbs = sorted((x for x in climbs if x.ending != "undefined"), key=lambda x: -x.jet.value)
    if not climbs and not objective.jets.careful:
        return _search(_careful(objective), start)
    if not climbs:
        raise NoSolution("the model gives these data a likelihood of 0 wherever it was tried")
    top = climbs[0]
    peak = next((x for x in climbs if x.ending == "maximum"), top)
    above = [x for x in climbs if x.jet.value > peak.jet.value + 1e-6]
    peak = next((x for x in above if x.ending == "level"), peak)
    if rough is not objective and peak.ending != "rising":
        peak = climb(objective, peak.x, 60)
    if peak.ending != "maximum":
        raise NoSolution(f"no maximum exists: {_why(objective, peak)}")
    return peak, [f"This is a local maximum: elsewhere {_why(objective, x)}." for x in above[:1]]


def _why(objective: Objective, found: Climb) -> str:
    moving = np.flatnonzero(np.abs(found.heading) >= 0.1 * np.abs(found.heading).max())
    unknowns = [objective.unknowns[index] for index in moving]
    if found.ending == "level" and np.abs(found.heading).max() <= 1e-3:
        names = " and ".join(str(unknown.symbol) for unknown in unknowns)
        return f"the likelihood is level along {names}; the data cannot tell such values apart"
    ends = " and ".join(
        f"{unknown.symbol} tends to {unknown.end(direction)}"
        for unknown, direction in zip(unknowns, found.heading[moving], strict=True)
    )
    if found.ending == "level":
        return f"the likelihood keeps rising as {ends}; a simpler family may suit the data"
    return f"the likelihood is unbounded as {ends}, as when the failures it fits fall at one time"


def _starts(objective: Objective, count: int) -> list[Floats]:
    """The best of many guesses that each unknown is a pure number, a time, a rate or the like."""
    generator, scale = np.random.default_rng(0), typical_time(objective)
    unknowns, tiny = objective.unknowns, objective.thinned(24)
    shape = (30 * len(unknowns), len(unknowns))
    powers = generator.choice([0, 0, 0, 1, 1, -1, -1, -2], shape) * [
        x.upper.is_infinite or False for x in unknowns
    ]
    guesses = powers * scale + generator.normal(0, 1, shape)
    return sorted(guesses, key=lambda x: -tiny(x).value)[:count]


def polished(objective: Objective, found: Climb, bits: int) -> tuple[dict[Any, Any], Any]:
    """The unknowns and the log-likelihood to `bits` bits, by Newton's steps with one Hessian."""
    arithmetic = precise(bits * 3 // 2 + 96)
    context, inverse = arithmetic.context, np.linalg.inv(-found.jet.hessian).astype(object)
    x, h = arithmetic.of(found.x), context.ldexp(1, -bits // 2 - 32)
    for _ in range(bits // 8 + 10):
        sides = [
            [objective.precisely(x + s * step, arithmetic) for s in (1, -1)]
            for step in np.eye(len(x)) * h
        ]
        step = inverse.dot([(up - down) / (2 * h) for up, down in sides])
        x = x + step
        sizes = [max(min(1, abs(own)), 2.0**-40) for own in x]
        if max(abs(step / sizes)) < context.ldexp(1, -bits - 4):
            return objective.precise_values(x, arithmetic), objective.precisely(x, arithmetic)
    raise PrecisionError("the maximum does not settle to the digits asked")
