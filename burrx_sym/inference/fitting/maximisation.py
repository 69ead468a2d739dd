"""The maximum of a likelihood, from no starting values and at any scale of time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
import sympy as sp

from burrx_sym.calculus.numerics.arithmetic import precise
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import NoSolution, PrecisionError
from burrx_sym.inference.fitting.boundary import climb_to_ends, just_inside
from burrx_sym.inference.fitting.newton import EDGE, Climb
from burrx_sym.inference.fitting.objective import STRESS, Surface
from burrx_sym.inference.fitting.parameter_space import precise_values, values_at
from burrx_sym.inference.fitting.search import climbs_of
from burrx_sym.models.formulas import ALL_TIMES

S = TypeVar("S", bound=Surface)
_ROUGH_ROWS, _FINE_ROWS = 300, 5000
#: A peak this far below an edge that is no mere spike says nothing about the data.
_OUTCLASSED = 20


@np.errstate(all="ignore")
def maximise(
    objective: S, start: Floats | None = None, edges: Sequence[Climb] = ()
) -> tuple[S, Climb, list[str]]:
    """The objective as it was in the end evaluated, its maximum, and what a user should know of it.

    A `start` that leads to a maximum is trusted; otherwise many are tried. The search runs on a
    thinned copy of large data, which keeps their extremes, and only its last steps on all of them.
    A likelihood that climbs higher towards an edge, as every mixture's does, gives its best proper
    maximum with a note. `edges` are those that an earlier search has met.
    """
    rough = objective.thinned(_ROUGH_ROWS)
    ranked = _ranked(objective, [*climbs_of(rough, start), *edges])
    if not ranked:
        if objective.careful:
            raise _refusal(objective, None)
        return maximise(objective.carefully(), start)
    level, peak = next((x for x in ranked if x[1].ending == "maximum"), ranked[0])
    higher = [(height - level, x) for height, x in ranked if height > level + 1e-4]
    if peak.ending == "maximum" and not _is_sound(rough, peak):
        if objective.careful:
            raise PrecisionError("the likelihood cannot be evaluated reliably at its maximum")
        return maximise(objective.carefully(), just_inside(rough, peak.x), [x for _, x in higher])
    if rough is not objective and peak.ending != "rising":
        final = climb_to_ends(objective, just_inside(rough, peak.x), 60)
        peak = final if "maximum" in (final.ending, peak.ending) else peak
    if peak.ending != "maximum":
        raise _refusal(objective, peak)
    for gain, edge in higher:
        if gain - _spikes(rough, edge.x) > _OUTCLASSED:
            raise _refusal(objective, edge)
    notes = [
        f"This is a local maximum: the log-likelihood climbs past {peak.jet.value + gain:.6g} "
        f"towards an edge, where {_why(objective, edge)}."
        for gain, edge in higher[:1]
    ]
    return objective, peak, [*_end_notes(objective, peak), *notes]


def _ranked(objective: Surface, climbs: list[Climb]) -> list[tuple[float, Climb]]:
    """The highest first, with heights that neither rounding nor thinning has made too high."""
    if len(climbs) < 2:
        return [(x.jet.value, x) for x in climbs]
    fine = objective.thinned(_FINE_ROWS)

    def height(found: Climb) -> float:
        if found.ending != "maximum":
            return fine.checked(found.x, roughly=True)
        jet = fine(found.x)  # On more rows, the top lies a little to one side.
        return float(jet.value + min(1, jet.gradient @ found.spread @ jet.gradient / 2))

    heights = np.nan_to_num([*map(height, climbs)], nan=-np.inf).round(7)
    pairs = zip(heights.tolist(), climbs, strict=True)
    return sorted(pairs, key=lambda pair: -pair[0])


def _end_notes(objective: Surface, peak: Climb) -> list[str]:
    return [
        f"The maximum lies on the boundary, at {unknown.symbol} = {unknown.end(x)}. That estimate "
        "has no standard error, the other errors take it as known, and all limits are approximate."
        for unknown, x in zip(objective.unknowns, peak.x, strict=True)
        if np.isinf(x)
    ]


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
    values = values_at(objective.unknowns, found.x)
    for gap in (gap for part in objective.parts for gap in part._shared_bounds):
        terms = [float(term.xreplace(values)) for term in sp.Add.make_args(gap)]
        if abs(sum(terms)) < 1e-4 * sum(map(abs, terms)):
            return NoSolution(
                f"no maximum was found inside the model's conditions: the likelihood rises up to "
                f"{gap} = 0; write that into the model, and fit the rest"
            )
    return NoSolution(f"no maximum exists: {_why(objective, found)}")


def _why(objective: Surface, found: Climb) -> str:
    bounded = all(rows.quantity != "pdf" for rows in objective.groups)
    if bounded and abs(found.jet.value) < 1e-6:
        return (
            "the likelihood tends to 1, as when all units failed before they were first inspected, "
            "or within one interval; the data do not say how the lives are spread"
        )
    ridge = found.ending == "level" and np.abs(found.heading).max() <= 1e-3
    # A weight that has moved, but is not near an end of its range, tends to none.
    within = np.array([(x.upper - x.lower).is_finite for x in objective.unknowns], dtype=bool)
    paces = np.abs(found.heading) * np.where(within & (np.abs(found.x) < 8), ridge or 1e-3, 1)
    moving = np.flatnonzero(paces >= 0.1 * paces.max())
    unknowns = [objective.unknowns[index] for index in moving]
    if ridge:
        names = " and ".join(str(unknown.symbol) for unknown in unknowns)
        return (
            f"the likelihood is level along {names}, so the data cannot tell such values apart; "
            "fix a parameter, or choose a simpler family"
        )
    ends = " and ".join(
        f"{unknown.symbol} tends to {unknown.end(direction)}"
        for unknown, direction in zip(unknowns, found.heading[moving], strict=True)
    )
    if found.ending != "rising" or not _spikes(objective.thinned(_ROUGH_ROWS), found.x):
        return f"the likelihood keeps rising as {ends}; a simpler family may suit the data"
    beyond = " (or peaks beyond 1e300)" if np.abs(found.x).max() > EDGE else ""
    return f"the likelihood is unbounded{beyond} as {ends}, as when failures fall at one time"


def _spikes(objective: Surface, x: Floats) -> float:
    """What the log-likelihood gains from peaks of the density that are narrower than 1%."""
    total = 0.0
    for part in objective.parts:
        for rows, known in part._chunks():
            if rows.quantity == "pdf":
                logs = part.jets("pdf", rows.times, x[: len(part.unknowns)], known).value
                logs = logs + np.log(rows.times)
                total += float(rows.weights @ np.where(logs > 5, logs, 0))
    return total


def polished(objective: Surface, found: Climb, bits: int) -> tuple[dict[Any, Any], Any]:
    """The unknowns and the log-likelihood to `bits` bits, by Newton's steps with one Hessian."""
    arithmetic = precise(bits * 3 // 2 + 96)
    context, free = arithmetic.context, np.isfinite(found.x)
    x, h = arithmetic.of(found.x), context.ldexp(1, -bits // 2 - 32)
    for _ in range(bits // 8 + 10):
        sides = [
            [objective.precisely(x + s * step, arithmetic) for s in (1, -1)]
            for step in np.eye(len(x))[free] * h
        ]
        step = found.spread[:, free].astype(object).dot([(a - b) / (2 * h) for a, b in sides])
        x = x + step
        sizes = [max(min(1, abs(own)), 2.0**-40) for own in x]
        if max(abs(step / sizes)) < context.ldexp(1, -bits - 4):
            return precise_values(objective.unknowns, x, arithmetic), objective.precisely(
                x, arithmetic
            )
    raise PrecisionError("the maximum does not settle to the digits asked")
