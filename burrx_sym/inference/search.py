"""The maximum of a likelihood, from no starting values and at any scale of time."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np

from burrx_sym.calculus.arithmetic import precise
from burrx_sym.calculus.wide import Floats
from burrx_sym.errors import NoSolution, PrecisionError
from burrx_sym.inference.climbing import Climb, climb
from burrx_sym.inference.objective import Surface
from burrx_sym.inference.space import precise_values

S = TypeVar("S", bound=Surface)
_ROUGH_ROWS = 300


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


@np.errstate(all="ignore")
def maximise(objective: S, start: Floats | None = None) -> tuple[S, Climb, list[str]]:
    """The objective as it was in the end evaluated, its maximum, and what a user should know of it.

    A `start` that leads to a maximum is trusted; otherwise many are tried. The search runs on a
    thinned copy of large data, which keeps their extremes, and only its last steps on all of them.
    """
    rough = objective.thinned(_ROUGH_ROWS)
    climbs = _climbs(rough, start)
    if not climbs:
        if objective.careful:
            raise NoSolution("the model gives these data a likelihood of 0 wherever it was tried")
        return maximise(objective.carefully(), start)
    peak, above = _best(climbs)
    if peak.ending == "maximum" and not _is_sound(rough, peak):
        if objective.careful:
            raise PrecisionError("the likelihood cannot be evaluated reliably at its maximum")
        return maximise(objective.carefully(), peak.x)
    if rough is not objective and peak.ending != "rising":
        final = climb(objective, peak.x, 60)
        peak = final if "maximum" in (final.ending, peak.ending) else peak
    if peak.ending != "maximum":
        raise NoSolution(f"no maximum exists: {_why(objective, peak)}")
    notes = [f"This is a local maximum: elsewhere {_why(objective, x)}." for x in above[:1]]
    return objective, peak, notes


def _climbs(objective: Surface, start: Floats | None) -> list[Climb]:
    """Where each search ended, the highest first."""
    climbs = [] if start is None else [climb(objective, start)]
    if not climbs or climbs[0].ending != "maximum":
        count = 4 if climbs else 3 * len(objective.unknowns)
        climbs += [climb(objective, x) for x in _starts(objective, count)]
    return sorted((x for x in climbs if x.ending != "undefined"), key=lambda x: -x.jet.value)


def _best(climbs: list[Climb]) -> tuple[Climb, list[Climb]]:
    """The best ending, and those above it.

    A spike of unbounded height, such as every mixture has, does not displace a true maximum.
    """
    peak = next((x for x in climbs if x.ending == "maximum"), climbs[0])
    above = [x for x in climbs if x.jet.value > peak.jet.value + 1e-6]
    return next((x for x in above if x.ending == "level"), peak), above


def _is_sound(objective: Surface, peak: Climb) -> bool:
    """Whether the quick formulas agree there with numbers that carry a bound on their error."""
    truth, units = objective.checked(peak.x), sum(abs(x.weights.sum()) for x in objective.groups)
    return bool(abs(peak.jet.value - truth) <= 1e-10 * (abs(truth) + units))


def _why(objective: Surface, found: Climb) -> str:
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


def _starts(objective: Surface, count: int) -> list[Floats]:
    """The best of many guesses that each unknown is a pure number, a time, a rate or the like."""
    generator, scale = np.random.default_rng(0), typical_time(objective)
    unknowns, tiny = objective.unknowns, objective.thinned(24)
    guesses = np.transpose([x.guesses(scale, 30 * len(unknowns), generator) for x in unknowns])
    return sorted(guesses, key=lambda x: -tiny(x).value)[:count]


def polished(objective: Surface, found: Climb, bits: int) -> tuple[dict[Any, Any], Any]:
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
            return precise_values(objective.unknowns, x, arithmetic), objective.precisely(
                x, arithmetic
            )
    raise PrecisionError("the maximum does not settle to the digits asked")
