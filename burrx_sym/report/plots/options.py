"""Equivalence factors against the level of reliability, drawn."""

from __future__ import annotations

from typing import Any

import numpy as np

from burrx_sym.analysis.equivalence.improvements import Goal, Improvements, label, numeric
from burrx_sym.calculus.algebra.exact import Scalars
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.models.arguments import Argument
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import level_of
from burrx_sym.report.plots.figures import Axes, axes_or_new

_LEVELS = (0.01, 0.03, 0.06, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.94, 0.97, 0.99)
_MOST_GROUPS = 8
_LINES = {
    "target": {"linestyle": "-", "linewidth": 2.4},
    "hot": {"linestyle": "--", "linewidth": 1.3},
    "warm": {"linestyle": "-.", "linewidth": 1.3},
    "cold": {"linestyle": ":", "linewidth": 1.7},
}


def plot_options(
    system: Lifetime,
    target: Lifetime | None = None,
    *,
    units: Any = None,
    dormant: Any = None,
    switch: Any = None,
    levels: Scalars | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw against the level the factor on the hazard that equals each spare; return the axes.

    With a `target` design, a heavy line shows the factor that matches it, and a spare does too
    where its own line lies below. A line stops where no factor exists. The other arguments are as
    for `rank_options`.
    """
    ways = Improvements(system, units, dormant, switch)
    wanted = {} if target is None else {"target": numeric(lifetime(target, "target"), "target")}
    given = Argument(_LEVELS if levels is None else levels, "levels").exact()
    points = sorted(numeric(level_of(x, "levels"), "levels") for x in given)
    if len(points) < 2:
        raise InvalidInput(f"levels needs two values or more for a line; got {len(points)}")
    if len(ways.groups) > _MOST_GROUPS:
        raise InvalidInput(
            f"units: a plot has room for {_MOST_GROUPS} units or groups, not {len(ways.groups)}; "
            "choose some with units="
        )
    ax = axes_or_new(ax)
    drawn = set()
    for index, group in enumerate(ways.groups):
        for kind, design in {**wanted, **ways.spared(group)}.items():
            factors = [_factor(ways.reduced(group), Goal(design, level)) for level in points]
            name = f"{label(group)}: {kind}"
            ax.plot(np.array(points, float), factors, color=f"C{index}", label=name, **_LINES[kind])
            drawn.add(kind)
    _add_legend(ax, [label(group) for group in ways.groups], [x for x in _LINES if x in drawn])
    ax.set(xlabel="level of reliability", ylabel="equivalent factor ρ on the hazard", ylim=(0, 1))
    return ax


def _factor(reduced: Lifetime, goal: Goal) -> float:
    try:
        return goal.factor(reduced, goal.design)
    except NoSolution:
        return np.nan


def _add_legend(ax: Axes, groups: list[str], kinds: list[str]) -> None:
    """A colour for each group of units, and a style of line for each kind of option."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    styles: Any = _LINES
    handles = [
        *(Patch(color=f"C{index}") for index in range(len(groups))),
        *(Line2D([], [], color="#444444", **styles[kind]) for kind in kinds),
    ]
    texts = [*groups, *("target" if kind == "target" else f"{kind} spare" for kind in kinds)]
    legend = ax.legend(handles, texts, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    for text in legend.get_texts():
        text.set(parse_math=False, usetex=False)
