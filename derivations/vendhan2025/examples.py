"""Examples 4.1 and 4.2, worked from their own inputs."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING

from burrx_sym import BurrX, Evidence, LifeTest, SamplingPlan, Statement, plot_plan

from .plans import chance, correct, pair
from .printed import RISK, entries

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GOOD_SCALE = 1_000_000
#: The (q0, q1) at which both examples enter their table, in per cent.
_CELL = (95, 90)


@dataclass(frozen=True)
class Example:
    """An example's inputs, the table that it uses, and the plan that it prints."""

    table: str
    shape: float
    bad_scale: int
    duration: int
    factor: float
    printed: SamplingPlan

    @functools.cached_property
    def test(self) -> LifeTest:
        scales = _GOOD_SCALE, self.bad_scale
        return LifeTest.from_scales(
            BurrX(self.shape), *scales, duration=self.duration, factor=self.factor
        )

    @property
    def limits(self) -> dict[str, float]:
        return dict.fromkeys(("producer_risk", "consumer_risk"), RISK[self.table])

    @functools.cached_property
    def plan(self) -> SamplingPlan:
        return self.test.design(**self.limits)


FIRST = Example("4.2", 0.2, 250_084, 900, 5.287, SamplingPlan(234, 17))
SECOND = Example("4.1", 0.05, 180_655, 500, 18.28, SamplingPlan(299, 7))


def _worked(example: Example) -> Evidence:
    import pandas as pd

    test, stated = example.test, tuple(q / 100 for q in _CELL)
    true = test.q0, test.q1
    cases = {
        ("by (4.10)", "printed"): (true, example.printed),
        ("by (4.10)", "smallest"): (true, example.plan),
        ("as stated", "printed"): (stated, example.printed),
        ("as stated", "smallest"): (stated, correct(example.table)[_CELL]),
    }
    rows = [
        (*labels, *map(chance, q), pair(plan), *map(chance, plan.risks(*q)))
        for labels, (q, plan) in cases.items()
    ]
    columns = ["q", "plan", "q₀", "q₁", "(n, c)", "producer's risk", "consumer's risk"]
    risks = test.risks(example.printed)
    return Evidence(
        max(risks) <= RISK[example.table],
        f"Its inputs give q₀ = {test.q0:.4f} and q₁ = {test.q1:.4f}, where it uses "
        f"{stated[0]:.2f} and {stated[1]:.2f}. The smallest plan is then {pair(example.plan)}. "
        f"The printed plan accepts a good lot with chance "
        f"{chance(example.printed.accept_probability(test.q0))}.",
        {"printed (n, c)": pair(example.printed), "correct (n, c)": pair(example.plan)},
        pd.DataFrame(rows, columns=columns).set_index(["q", "plan"]),
    )


def _draw(example: Example, axes: Axes) -> None:
    plot_plan(example.plan, (example.test.q0, example.test.q1), ax=axes)
    low = axes.get_xlim()[0]
    q = [low + (1 - low) * step / 400 for step in range(401)]
    label = f"printed plan {pair(example.printed)}"
    axes.plot(q, example.printed.accept_probability(q), "--", label=label)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    axes.set_title("")
    axes.set_ylabel(f"chance of acceptance; solid for {pair(example.plan)}")


def _looked_up(example: Example) -> Evidence:
    rows = [x.q1 for x in entries(example.table) if x.pair == pair(example.printed)]
    offered = [x.pair for x in entries(example.table) if x.q1 == _CELL[1] and _CELL[0] in x.columns]
    return Evidence(
        pair(example.printed) in offered,
        f"For that cell the table has {' or '.join(offered)}. The example's plan stands in the row "
        f"q₁ = {', '.join(f'{q1 / 100:.2f}' for q1 in rows)}.",
        {"example": pair(example.printed), "table": " or ".join(offered)},
    )


def _claims(number: str, example: Example, note: str) -> list[Statement]:
    return [
        Statement(
            number,
            f"A test of {example.duration} hours needs the plan {pair(example.printed)}",
            check=lambda: _worked(example),
            draw=functools.partial(_draw, example) if example is FIRST else None,
            impact="results",
            correction=f"Test {example.plan.sample_size} units, and reject the lot at failure "
            f"number {example.plan.rejection_number}.",
            affects="The example's plan, which would reject nearly every good lot.",
            note=f"It has AF = {example.factor}, θ = {example.shape}, scales of {_GOOD_SCALE:,} "
            f"and {example.bad_scale:,} hours, and both risks {RISK[example.table]}. {note}",
        ),
        Statement(
            f"example-{number}-lookup",
            f"The plan of Example {number} is the entry of Table {example.table} for q₀ = "
            f"{_CELL[0] / 100:.2f} and q₁ = {_CELL[1] / 100:.2f}",
            check=lambda: _looked_up(example),
            follows_from=f"example-{number}",
        ),
    ]


EXAMPLES = [
    *_claims(
        "4.1",
        FIRST,
        "The example's formulas have the sign of (4.2), and “900+5.287” where (4.10) has a "
        "product. We use (4.10). The good scale is written “100,0000”, and is 1000000 in the "
        "formula. The last two rows take the stated q₀ and q₁ on trust.",
    ),
    *_claims(
        "4.2",
        SECOND,
        "The formulas again have the sign of (4.2), and we use (4.10). With so small a shape, "
        "most units fail early, even in a good lot.",
    ),
]
