"""What the paper says about the designs beside one another."""

from math import isclose
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import sympy as sp

from burrx_sym import Evidence, mean_equivalence

from . import printed
from .models import EXAMPLE, THREE_TYPES, Component
from .symbols import i, j, over_pairs, p
from .tables import DESIGNS, mean_lives, scaled_fractiles

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def switch_readings() -> Evidence:
    readings = {
        "ages from switch-over, in series with the spare": EXAMPLE.imperfect(),
        "ages from time 0, needed only at switch-over": EXAMPLE.imperfect_from_start(),
    }
    means = {name: float(design.mttf(exact=True)) for name, design in readings.items()}
    claimed = printed.evaluated(over_pairs(p[i] * p[j] * printed.SWITCHED_MEAN), EXAMPLE.values)
    fitting = [name for name, mean in means.items() if isclose(mean, claimed, rel_tol=1e-10)]
    table = pd.DataFrame(
        [(means[name], design.sf(20)) for name, design in readings.items()],
        index=pd.Index(list(readings), name="the switch"),
        columns=["MTTF", "reliability at t = 20"],
    )
    fit = f"a switch that {' or '.join(fitting)}" if fitting else "neither reading"
    reason = f"For the example (3.9) gives {claimed:.4f}, the MTTF of {fit}."
    return Evidence(bool(fitting), reason, {"printed": claimed, **means}, table)


def gains_are_positive() -> Evidence:
    """Shares and factors are written in positive symbols, so that signs can be read off."""
    u, v, s, *rates = sp.symbols("u v s a b", positive=True)
    c = Component((u / (u + v), v / (u + v)), tuple(rates))
    improved = {
        "reduction": c.reduced([1 / (1 + s)]),
        "hot": c.hot(),
        "imperfect": c.imperfect(),
        "cold": c.cold(),
    }
    gains = {name: sp.factor(x.mttf() - c.original().mttf()) for name, x in improved.items()}
    unsettled = [name for name, gain in gains.items() if not gain.is_positive]
    if unsettled:
        return Evidence(None, f"The gain is not shown to be positive for: {', '.join(unsettled)}.")
    return Evidence(
        True, "For two types with any weights and rates, each gain is a ratio of positive terms."
    )


def _rising(table: pd.DataFrame, reason: str) -> Evidence:
    """Whether every row rises from the original design through hot and imperfect to cold."""
    values = table[list(DESIGNS)].astype(float)
    wrong = values[(np.diff(values) <= 0).any(axis=1)]
    example = {} if wrong.empty else {"row": wrong.index[0], **wrong.iloc[0]}
    return Evidence(wrong.empty, reason.format(len(values) - len(wrong), len(values)), example)


def mean_lives_rise() -> Evidence:
    means = ", ".join(f"{float(mean):.4f}" for mean in mean_lives().iloc[0])
    break_even = mean_equivalence(THREE_TYPES.imperfect(), EXAMPLE.hot())
    return _rising(
        mean_lives(),
        f"The MTTFs are {means}. The imperfect switch beats the hot spare only while "
        f"β < {break_even:.4f}.",
    )


def fractiles_rise() -> Evidence:
    return _rising(scaled_fractiles(), "The order holds at {} of the {} levels of Table 2.")


def draw_reliabilities(axes: "Axes") -> None:
    times = np.linspace(0, 60, 121)
    for (name, design), style in zip(DESIGNS.items(), ("-", "--", "-.", ":"), strict=True):
        axes.plot(times, design.sf(times), style, label=name)
    axes.set(xlabel="time t", ylabel="reliability", xlim=(0, 60), ylim=(0, 1))
    axes.legend()
