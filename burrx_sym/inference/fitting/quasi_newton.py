"""Many rough searches for a maximum at once, from values alone.

NumPy takes little longer over a hundred points than over one, so the searches go in step. They only
show where to look: Newton's method decides what is a maximum.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats

#: Takes a row for each point, and gives its value or -inf.
Heights = Callable[[Floats], Floats]
_NUDGE, _LONGEST_STEP, _CUTS = 1e-7, 2, 8


def ascended(heights: Heights, starts: Floats, steps: int) -> tuple[Floats, Floats, Floats]:
    """Where each start leads, the height there, and a point some way back along its path.

    The method is that of Broyden, Fletcher, Goldfarb and Shanno.
    """
    marks, behind = starts.copy(), starts.copy()
    x, values, identity = starts.copy(), heights(starts), np.eye(starts.shape[1])

    def slopes_at(rows: np.ndarray) -> Floats:
        nudged = heights((x[rows, None] + _NUDGE * identity).reshape(-1, len(identity)))
        return np.asarray((nudged.reshape(len(rows), -1) - values[rows, None]) / _NUDGE)

    moving = np.arange(len(x))
    slopes = slopes_at(moving)
    inverses = identity / np.fmax(1, np.abs(slopes).max(axis=1))[:, None, None] ** 0.5
    for _ in range(steps):
        ways = np.einsum("kij,kj->ki", inverses, slopes)
        ways /= np.fmax(1, np.abs(ways).max(axis=1, keepdims=True) / _LONGEST_STEP)
        gains = np.sum(ways * slopes, axis=1)
        waiting = np.flatnonzero(hopeful := (gains > 1e-8) & (gains < np.inf))
        for _ in range(_CUTS):
            if len(waiting):
                trials = heights(x[moving[waiting]] + ways[waiting])
                better = trials > values[moving[waiting]]
                values[moving[waiting[better]]] = trials[better]
                waiting = waiting[~better]
                ways[waiting] /= 5
        hopeful[waiting] = False
        moving, ways, before, inverses = (a[hopeful] for a in (moving, ways, slopes, inverses))
        if not len(moving):
            break
        x[moving] += ways
        far = np.abs(x - marks).max(axis=1) > 4
        behind[far], marks[far] = marks[far], x[far]
        slopes = slopes_at(moving)
        inverses = _updated(inverses, ways, before - slopes)
    return x, values, behind


def _updated(inverses: Floats, steps: Floats, changes: Floats) -> Floats:
    """Each inverse Hessian after its step. Where the surface curved upwards, the steps lengthen."""
    bends = np.sum(steps * changes, axis=1)[:, None, None]
    turns = np.eye(steps.shape[1]) - steps[:, :, None] * changes[:, None] / bends
    better = turns @ inverses @ turns.swapaxes(1, 2) + steps[:, :, None] * steps[:, None] / bends
    return np.where(bends > 0, better, 2 * inverses)
