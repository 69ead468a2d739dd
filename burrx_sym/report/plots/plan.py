"""The operating characteristic of a sampling plan, drawn."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import special

from burrx_sym.analysis.plans.life_test import LifeTest
from burrx_sym.analysis.plans.sampling_plan import SamplingPlan, counts_of
from burrx_sym.calculus.algebra.exact import exact
from burrx_sym.errors import InvalidInput
from burrx_sym.report.plots.figures import Axes, axes_or_new

_POINTS = 121
_SURVIVAL = "q, the chance that a unit survives the test"


def plot_plan(plan: SamplingPlan, lots: Any = None, *, ax: Axes | None = None) -> Axes:
    """Draw the chance of accepting a lot, on `ax` or on a new figure, and return the axes.

    `lots` marks the good and the bad lot with their risks. It is a pair (q0, q1), or a `LifeTest`,
    whose scale or mission reliability is then the horizontal axis.
    """
    n, c = counts_of(plan)
    risks: Any
    if isinstance(lots, LifeTest):
        risks, (marks, x, y, label) = lots.risks(plan), _for_test(plan, lots)
    elif lots is None or (isinstance(lots, tuple | list) and len(lots) == 2):
        risks = lots and plan.risks(*lots)
        marks, x, y, label = _by_survival(plan, [float(exact(q, "lots")) for q in lots or ()])
    else:
        raise InvalidInput(f"lots must be a LifeTest or a pair (q0, q1); got {lots!r:.60}")
    ax = axes_or_new(ax)
    ax.plot(x, y)
    if marks:
        good, bad = f"{risks.producer:.3g}", f"{risks.consumer:.3g}"
        ax.plot(marks[0], 1 - risks.producer, "o", label=f"good lot: producer's risk {good}")
        ax.plot(marks[1], risks.consumer, "s", label=f"bad lot: consumer's risk {bad}")
        ax.legend(loc="best")
    if x[-1] > 30 * x[0] and label.startswith("scale"):
        ax.set_xscale("log")
    else:
        ax.locator_params(axis="x", nbins=6 if x[-1] - x[0] > 1e-5 * x[-1] else 4)
        ax.ticklabel_format(axis="x", useOffset=False)
    ax.set(xlabel=label, ylabel="chance of accepting the lot", ylim=(-0.03, 1.03))
    ax.set_title(f"Sample size {n:,}, rejection number {c:,}")
    return ax


def _by_survival(plan: SamplingPlan, marks: list[float]) -> tuple[list[float], Any, Any, str]:
    n, c = counts_of(plan)
    rise = special.betaincinv(n - c + 1, c, np.linspace(0.002, 0.998, _POINTS))
    low, high = min([rise[0], *marks]), max([rise[-1], *marks])
    margin = (high - low) / 12
    q = np.union1d(rise, np.linspace(max(low - margin, 0), min(high + margin, 1), _POINTS))
    return marks, q, plan.accept_probability(q), _SURVIVAL


def _for_test(plan: SamplingPlan, test: LifeTest) -> tuple[list[float], Any, Any, str]:
    setup = test._setup
    if setup.lots.model is None:
        return _by_survival(plan, [test.q0, test.q1])
    marks = [float(setup.good), float(setup.bad)]
    forth, back, label = np.log, np.exp, "scale in use"
    if setup.lots.mission is not None:
        forth, back = special.logit, special.expit
        label = f"reliability in use at time {float(setup.lots.mission):g}"
    high, low = forth(marks)
    margin = min((high - low) / 2, 1)
    x = back(np.linspace(low - margin, high + margin, _POINTS))
    x = x[x < 1] if setup.lots.mission is not None else x
    return marks, x, test.accept_probability(plan, x), label
