"""The four properties of section 4.3, tested on the correct plans, and their F identity."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.special import fdtrc

from burrx_sym import Evidence, SamplingPlan, Statement

from .plans import correct, pair, smallest
from .printed import BAD, GOOD, RISK

if TYPE_CHECKING:
    import pandas as pd

_RISKS = sorted(RISK.values())
#: The values of each input, in rising order.
_AXES: dict[str, Sequence[float]] = {
    "q₀": sorted(GOOD),
    "q₁": sorted(BAD),
    "α": _RISKS,
    "β": _RISKS,
}
_NUMBERS: dict[str, Callable[[SamplingPlan], int]] = {
    "n": lambda plan: plan.sample_size,
    "c": lambda plan: plan.rejection_number,
}


class _Step(NamedTuple):
    """Two plans whose inputs differ by one step up in one of them."""

    start: dict[str, float]
    raised: str
    to: float
    before: SamplingPlan
    after: SamplingPlan

    def change(self, number: str) -> int:
        return _NUMBERS[number](self.after) - _NUMBERS[number](self.before)

    def described(self) -> dict[str, str]:
        ends = {name: [x] for name, x in self.start.items()}
        ends[self.raised].append(self.to)
        inputs = {
            name: " to ".join(f"{x / 100 if name[0] == 'q' else x:.2f}" for x in values)
            for name, values in ends.items()
        }
        return inputs | {"(n, c)": f"{pair(self.before)} to {pair(self.after)}"}


def _steps(raised: str) -> list[_Step]:
    plans = {
        (*cell, *risks): plan
        for risks in itertools.product(_RISKS, repeat=2)
        for cell, plan in smallest(*risks).items()
    }
    following = dict(itertools.pairwise(_AXES[raised]))
    steps = []
    for inputs, plan in plans.items():
        start = dict(zip(_AXES, inputs, strict=True))
        to = following.get(start[raised], np.nan)
        if after := plans.get(tuple((start | {raised: to}).values())):
            steps.append(_Step(start, raised, to, plan, after))
    return steps


def _tally(steps: list[_Step], number: str) -> dict[str, int]:
    signs = [np.sign(step.change(number)) for step in steps]
    return {"falls": signs.count(-1), "stays": signs.count(0), "rises": signs.count(1)}


def _tallies(number: str, inputs: tuple[str, ...]) -> pd.DataFrame:
    import pandas as pd

    table = pd.DataFrame({name: _tally(_steps(name), number) for name in inputs}).T
    return table.add_prefix(f"{number} ").rename_axis("raised")


def _falls(number: str, *inputs: str) -> Evidence:
    """Whether n or c never rises when one of `inputs` does."""
    steps = [step for name in inputs for step in _steps(name)]
    counts = _tally(steps, number)
    return Evidence(
        not counts["rises"],
        f"In {len(steps)} steps between neighbouring smallest plans, {number} falls in "
        f"{counts['falls']}, stays in {counts['stays']} and rises in {counts['rises']}.",
        max(steps, key=lambda step: step.change(number)).described(),
        _tallies(number, inputs) if len(inputs) > 1 else None,
    )


def _is_an_f_tail() -> Evidence:
    plans = [plan for table in RISK for plan in correct(table).values()]
    q, tolerance = np.linspace(0.01, 0.99, 99), 1e-10
    for plan in plans:
        nu1, nu2 = 2 * plan.rejection_number, 2 * (plan.sample_size - plan.acceptance_number)
        accepted = plan.accept_probability(q)
        gap = np.abs(accepted - fdtrc(nu1, nu2, nu2 * (1 - q) / (nu1 * q))).max()
        if gap > tolerance or np.diff(accepted).min() < -tolerance:
            return Evidence(False, "It fails for one of the smallest plans.", {"plan": pair(plan)})
    return Evidence(
        True,
        f"For all {len(plans)} smallest plans, at {len(q)} values of q, the two differ by less "
        f"than {tolerance:g}, and the sum never falls as q rises.",
    )


PROPERTIES = [
    Statement(
        "property-1",
        "Property 1: n falls as q₀ rises",
        check=lambda: _falls("n", "q₀"),
        note="The properties are tested on the correct plans, for the tables' q₀ and q₁ and all "
        "four pairs of their risks. A tie does not count against one. This one holds everywhere: "
        "a higher q₀ lowers the producer's risk, so a plan that was valid stays valid.",
    ),
    Statement(
        "property-2",
        "Property 2: n falls as q₁ rises",
        check=lambda: _falls("n", "q₁"),
        impact="results",
        correction="n rises as q₁ rises.",
        affects="The guidance of section 4.3.",
        note="A higher q₁ brings the bad lot closer to the good one, and more "
        "units are needed to tell them apart.",
    ),
    Statement(
        "property-3",
        "Property 3: n falls as α or β rises",
        check=lambda: _falls("n", "α", "β"),
        note="The text we hold has lost the two symbols that rise. We read them as α and β, the "
        "only inputs that the first two properties leave. A looser limit keeps a valid plan valid.",
    ),
    Statement(
        "property-4",
        "Property 4: c behaves as the first three properties say n does",
        check=lambda: _falls("c", *_AXES),
        follows_from="property-2",
        note="It inherits the reversal of property 2. The paper refers to “(4.1) through 4.7”, "
        "which we read as the three properties before it.",
    ),
    Statement(
        "f-distribution",
        "The sum in (4.7) is the chance that an F variable exceeds ν₂(1 − q)/(ν₁q), and so rises "
        "with q",
        check=_is_an_f_tail,
        note="The degrees of freedom are ν₁ = 2c and ν₂ = 2(n − c + 1). The text we hold gives "
        "them and the ratio, but lacks the identity itself, which we supply.",
    ),
]
