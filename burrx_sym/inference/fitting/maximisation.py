"""The maximum of a likelihood, from no starting values and at any scale of time."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import precise
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import NoSolution, PrecisionError
from burrx_sym.inference.fitting.newton import EDGE, Climb, climb, confirmed
from burrx_sym.inference.fitting.objective import STRESS, Surface
from burrx_sym.inference.fitting.parameter_space import precise_values
from burrx_sym.inference.fitting.starting_values import best_guesses, is_costly
from burrx_sym.models.formulas import ALL_TIMES

S = TypeVar("S", bound=Surface)
_ROUGH_ROWS = 300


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
            raise _refusal(objective, None)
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
        raise _refusal(objective, peak)
    notes = [f"This is a local maximum: elsewhere {_why(objective, x)}." for x in above[:1]]
    return objective, peak, notes


def _climbs(objective: Surface, start: Floats | None) -> list[Climb]:
    """Where each search ended, the highest first."""
    climbs = [] if start is None else [climb(objective, start)]
    if not climbs or climbs[0].ending != "maximum":
        least = 1 if is_costly(objective) else 4 if climbs else 3 * len(objective.unknowns)
        # The best guesses lie near any spikes, which may hide a true maximum from them all.
        for count, x in enumerate(best_guesses(objective, least if climbs else 4 * least)):
            if count >= least and _is_settled(climbs):
                break
            climbs.append(confirmed(objective, climb(objective, x, 70), x))
    climbs = sorted((x for x in climbs if x.ending != "undefined"), key=lambda x: -x.jet.value)
    if climbs and climbs[0].ending == "unfinished":
        further = confirmed(objective, climb(objective, climbs[0].x), climbs[0].x)
        climbs[0] = further._replace(heading=further.x - climbs[0].x + climbs[0].heading)
    return climbs


def _is_settled(climbs: list[Climb]) -> bool:
    endings = {found.ending for found in climbs}
    return "maximum" in endings or (endings != {"undefined"} and "rising" not in endings)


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


def _refusal(objective: Surface, found: Climb | None) -> NoSolution:
    moving = {
        x for part in objective.parts for kink in part.model._kinks for x in kink.free_symbols
    }
    if names := " and ".join(sorted(map(str, moving - {STRESS}))):
        return NoSolution(
            f"no smooth maximum was found; the best value of {names} may put a corner or an end "
            "of the distribution on an observation, so give it a value and fit the rest"
        )
    if found is None:
        reason = "the model gives these data a likelihood of 0 wherever it was tried"
        ends = [part.model.support for part in objective.parts if part.model.support != ALL_TIMES]
        return NoSolution(f"{reason}; its support is {ends[0]}" if ends else reason)
    return NoSolution(f"no maximum exists: {_why(objective, found)}")


def _why(objective: Surface, found: Climb) -> str:
    bounded = all(rows.quantity != "pdf" for rows in objective.groups)
    if bounded and abs(found.jet.value) < 1e-6:
        return (
            "the likelihood tends to 1, as when all units failed before they were first inspected, "
            "or within one interval; the data do not say how the lives are spread"
        )
    moving = np.flatnonzero(np.abs(found.heading) >= 0.1 * np.abs(found.heading).max())
    unknowns = [objective.unknowns[index] for index in moving]
    if found.ending == "level" and np.abs(found.heading).max() <= 1e-3:
        names = " and ".join(str(unknown.symbol) for unknown in unknowns)
        return (
            f"the likelihood is level along {names}, so the data cannot tell such values apart; "
            "fix a parameter, or choose a simpler family"
        )
    ends = " and ".join(
        f"{unknown.symbol} tends to {unknown.end(direction)}"
        for unknown, direction in zip(unknowns, found.heading[moving], strict=True)
    )
    if bounded or found.ending != "rising":
        return f"the likelihood keeps rising as {ends}; a simpler family may suit the data"
    beyond = " (or peaks beyond 1e300)" if np.abs(found.x).max() > EDGE else ""
    return f"the likelihood is unbounded{beyond} as {ends}, as when failures fall at one time"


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
