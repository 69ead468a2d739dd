"""The times that the paper reads from Figures 2 and 3, and the designs that it ranks by them."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from scipy.optimize import brentq

from burrx_sym import Evidence, Lifetime, Statement

from .models import ORIGINAL, SETTINGS, SHAPE, Method, Setting, cold, described, example, hot

if TYPE_CHECKING:
    import pandas as pd

Measure = Callable[[Lifetime], float]

LEVEL = 0.6
#: The times as printed, each of which is allowed one unit of its last digit.
QUOTED: dict[Method, dict[Setting, str]] = {
    hot: {ORIGINAL: "0.48", (0, 1): "0.59", (1, 1): "0.615", (2, 3): "0.713"},
    cold: {ORIGINAL: "0.48", (0, 1): "0.62", (1, 1): "0.64", (2, 3): "0.78"},
}


def fractile(model: Lifetime) -> float:
    return model.fractile(LEVEL)


def _allowed(text: str) -> tuple[float, float]:
    last_digit = 10.0 ** -len(text.partition(".")[2])
    return float(text) - last_digit, float(text) + last_digit


@functools.cache
def _shape_for(measure: Measure, method: Method, setting: Setting, time: float) -> float:
    """Every design lasts longer as the shape grows, so one shape gives `time`."""
    return brentq(lambda x: measure(example(method, setting, x)) - time, 0.3, 5, xtol=1e-6)


def _misses(
    method: Method, measure: Measure, name: str
) -> tuple[str, list[dict[str, str]], pd.DataFrame]:
    """Which of the other times are missed by every shape that the original system's time allows."""
    import pandas as pd

    quoted = QUOTED[method]
    shapes = [_shape_for(measure, hot, ORIGINAL, time) for time in _allowed(quoted[ORIGINAL])]
    rows, misses = {}, []
    for setting, text in quoted.items():
        least, most = (measure(example(method, setting, x)) for x in shapes)
        lower, upper = _allowed(text)
        design, span = described(method, setting), f"{least:.3f} to {most:.3f}"
        ours = measure(example(method, setting))
        rows[design] = {"printed": text, "for those θ": span, f"θ = {SHAPE}": f"{ours:.3f}"}
        if most < lower or least > upper:
            misses.append({"design": design, "printed": text, name: span})
    reason = (
        f"As {name}s, the first time needs θ between {shapes[0]:.2f} and {shapes[1]:.2f}, which "
        f"misses {len(misses)} of the other {len(quoted) - 1}."
    )
    return reason, misses, pd.DataFrame.from_dict(rows, orient="index")


def _times_fit(method: Method) -> Evidence:
    """The times are wrong only if they fit no shape in either reading."""
    import pandas as pd

    readings = {"fractile": fractile, "MTTF": Lifetime.mttf}
    found = {name: _misses(method, measure, name) for name, measure in readings.items()}
    reasons, misses, tables = zip(*found.values(), strict=True)
    return Evidence(
        False if all(misses) else None,
        " ".join(reasons),
        next(iter(misses[0]), {}),
        pd.concat(tables, keys=list(readings), names=["read as", "design"]),
    )


@functools.cache
def _hot_01_is_weakest() -> Evidence:
    shapes, levels = (0.5, SHAPE, 3), np.linspace(0.05, 0.95, 19)
    rivals = [(method, setting) for method in (hot, cold) for setting in SETTINGS]
    rivals.remove((hot, (0, 1)))
    for shape in shapes:
        times = example(hot, (0, 1), shape).fractile(levels)
        for rival in rivals:
            reliability = example(*rival, shape).sf(times)
            at = np.argmin(reliability - levels)
            if reliability[at] < levels[at]:
                found = {"θ": shape, "t": times[at], "hot (0,1)": levels[at]}
                found[described(*rival)] = reliability[at]
                return Evidence(False, "Another design is less reliable.", found)
    return Evidence(
        True,
        f"Each of the {len(rivals)} other designs is more reliable, at {len(levels)} times across "
        f"the system's life, for θ = {', '.join(map(str, shapes))}.",
    )


def _times(number: int, method: Method, figure: int) -> Statement:
    start, *times = QUOTED[method].values()
    return Statement(
        f"figures-conclusion-{number}",
        f"At reliability {LEVEL}, {method.__name__} spares raise the time from {start} to "
        f"{times[0]}, {times[1]} and {times[2]}",
        check=lambda: _times_fit(method),
        impact="results",
        correction=f"No θ gives these times. They are recomputed for θ = {SHAPE}.",
        affects=f"The gains that are read from Figure {figure}.",
        note="The paper calls these MTTFs, but the time at which a curve crosses a level is a "
        "fractile. We try both readings.",
    )


_WEAKEST = "Of all the hot and cold designs, hot (0,1) is the least reliable"

READINGS = [
    Statement(
        "figures-conclusion-1",
        _WEAKEST,
        check=_hot_01_is_weakest,
        note="One spare does least in the longer branch, which is the less likely to be the one "
        "that keeps the system working.",
    ),
    Statement(
        "figures-conclusion-2",
        f"{_WEAKEST} (repeated)",
        check=_hot_01_is_weakest,
        note="In the text we hold, the second conclusion repeats the first word for word. We do "
        "not guess at what was meant.",
    ),
    _times(3, hot, figure=2),
    _times(4, cold, figure=3),
]
