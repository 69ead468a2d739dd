"""The search from many starts for every peak and edge of a likelihood that may be its highest."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.inference.fitting.boundary import at_ends, climb_to_ends, restricted
from burrx_sym.inference.fitting.effort import spent
from burrx_sym.inference.fitting.newton import Climb, confirmed, is_near_peak
from burrx_sym.inference.fitting.objective import Surface
from burrx_sym.inference.fitting.quasi_newton import ascended
from burrx_sym.inference.fitting.starting_values import (
    best_guesses,
    guesses,
    is_costly,
    is_quick,
    structural_order,
)

#: Rough searches for each unknown, the guesses that each is the best of, its steps and its rows.
_STARTS_EACH, _DRAWS_A_START, _STEPS, _ROWS = 32, 6, 90, 80
#: Of their ends, those always finished, the peaks that are enough, and the most that are tried.
_HIGHEST, _MOST_PEAKS, _MOST_PROBES = 2, 5, 24
#: The effort allowed to those tries. Far out along a ridge each is slow, and finds no peak.
_PROBING_STEPS = 1_000_000


def climbs_of(objective: Surface, start: Floats | None) -> list[Climb]:
    """Where each search ended. A `start` that leads to a maximum is trusted."""
    climbs = [] if start is None else [climb_to_ends(objective, start, 600)]
    if climbs and climbs[0].ending == "maximum":
        return climbs
    if len(objective.unknowns) > 2 and is_quick(objective):
        climbs += _surveyed(objective)
    else:
        climbs += _one_by_one(objective, bool(climbs))
    return [x for x in climbs if x.ending != "undefined"]


def _climbed(objective: Surface, x: Floats, steps: int, origin: Floats) -> Climb:
    """A climb from `x`, which an earlier search may have reached from `origin`."""
    found = confirmed(objective, climb_to_ends(objective, x, steps), origin)
    stalled = found.ending != "maximum" and np.abs(found.x - x).max() < 4 < np.abs(x - origin).max()
    return found._replace(heading=found.x - origin) if stalled else found


def _one_by_one(objective: Surface, tried: bool) -> list[Climb]:
    """By Newton's method from the best guesses, for few unknowns or slow values."""
    least = 1 if is_costly(objective) else 4 if tried else 3 * len(objective.unknowns)
    climbs: list[Climb] = []
    # The best guesses lie near any spikes, which may hide a true maximum from them all.
    for x in best_guesses(objective, least if tried else 4 * least):
        if len(climbs) >= least and _is_settled(climbs):
            break
        climbs.append(_climbed(objective, x, 70, x))
    return _finished(objective, climbs, 600)


def _finished(objective: Surface, climbs: list[Climb], steps: int) -> list[Climb]:
    """With the highest taken further if it was cut short, since it may yet reach a peak."""
    best = max(climbs, key=lambda x: x.jet.value, default=None)
    if best is None or best.ending != "unfinished":
        return climbs
    further = _climbed(objective, best.x, steps, best.x)
    further = further._replace(heading=further.x - best.x + best.heading)
    return [further if x is best else x for x in climbs]


def _is_settled(climbs: list[Climb]) -> bool:
    endings = {found.ending for found in climbs}
    return "maximum" in endings or (endings != {"undefined"} and "rising" not in endings)


def _surveyed(objective: Surface) -> list[Climb]:
    """By many rough searches, the highest of which Newton's method then finishes."""
    order, thin = structural_order(objective), objective.thinned(_ROWS)
    back, count = np.argsort(order), _STARTS_EACH * len(order)

    def heights(points: Floats) -> Floats:
        return thin.heights(points[:, back], order)

    drawn = guesses(objective, order, count * _DRAWS_A_START, widely=True)[:, order]
    best = heights(drawn).reshape(count, -1).argmax(axis=1)
    starts = drawn.reshape(count, _DRAWS_A_START, -1)[np.arange(count), best]
    ends, values, origins = ascended(heights, starts, _STEPS)
    # Searches that end at one height have found the same thing, such as a mixture's mirror image.
    levels, distinct = np.unique(-values.round(3), return_index=True)
    found = [(ends[i, back], origins[i, back]) for i in distinct[np.isfinite(levels)]]
    climbs = [_climbed(objective, x, 40, origin) for x, origin in found[:_HIGHEST]]
    climbs = _finished(objective, climbs, 100)
    # Of the others only a peak matters. A thinned copy may rank its peaks wrongly.
    wanted = (1 if thin is objective else _MOST_PEAKS) - sum(x.ending == "maximum" for x in climbs)
    near = (pair for pair in found[_HIGHEST:] if _is_near_peak(thin, pair[0]))
    peaks = _probed(objective, islice(near, _MOST_PROBES), 6 if thin is objective else 15)
    return [*climbs, *islice(peaks, max(wanted, 0))]


def _probed(
    objective: Surface, starts: Iterable[tuple[Floats, Floats]], steps: int
) -> Iterator[Climb]:
    """The peaks that a few steps reach, until too much has been spent on climbs that reach none."""
    wasted = 0.0
    for x, origin in starts:
        before = spent()
        if (found := _climbed(objective, x, steps, origin)).ending == "maximum":
            yield found
        elif (wasted := wasted + spent() - before) > _PROBING_STEPS:
            return


def _is_near_peak(objective: Surface, x: Floats) -> bool:
    x = at_ends(objective, x)
    free = np.isfinite(x)
    return not free.any() or is_near_peak(restricted(objective, x, free)(x[free]))
