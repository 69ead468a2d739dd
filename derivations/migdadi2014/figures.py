"""Figures 1 to 3, drawn from their captions."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from burrx_sym import Figure, Parallel, Series, plot_diagram

from .models import ORIGINAL, RATE, SHAPE, UNIT, Method, cold, described, example, hot
from .readings import LEVEL, QUOTED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DRAWN = (ORIGINAL, (0, 1), (1, 0), (1, 1), (2, 3))


def _draw_blocks(axes: Axes) -> None:
    m, n = sp.symbols("m n", integer=True, positive=True)
    labels = {
        f"{branch}.{unit}": f"{branch}, {text}"
        for branch, last in (("1", "n₁"), ("2", "n₂"), ("m", "nₘ"))
        for unit, text in (("1", "1"), ("2", "2"), ("n", last))
    }
    plot_diagram(Parallel(Series(UNIT, copies=n), copies=m), axes, labels=labels)


def _draw_curves(method: Method, axes: Axes) -> None:
    times = np.linspace(0, example(method, _DRAWN[-1]).fractile(0.002), 120)
    for setting in _DRAWN:
        curve = example(method, setting).sf(times)
        [line] = axes.plot(times, curve, label=described(method, setting))
        if setting in QUOTED[method]:
            axes.plot(float(QUOTED[method][setting]), LEVEL, "o", color=line.get_color(), zorder=3)
    axes.plot([], [], "o", color="grey", label="times the paper quotes")
    axes.set(xlabel="time t", ylabel=f"reliability, for θ = {SHAPE} and λ = {RATE}")
    axes.legend()


def _curves(number: int, method: Method) -> Figure:
    return Figure(
        number,
        f"Reliability with {method.__name__} spares",
        draw=functools.partial(_draw_curves, method),
        note="The dots are the times that the paper reads from it, which are judged below.",
    )


DIAGRAM = Figure(
    1,
    "The system: m branches in parallel, each of units in series",
    draw=_draw_blocks,
    schematic=True,
    note="The text we hold lacks the picture, so it is drawn from the description in section 2.",
)
CURVES = [_curves(2, hot), _curves(3, cold)]
