"""What a wrong factor or shape does to the risks, shown on Example 4.1 with its correct plan."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from burrx_sym import Evidence, Statement, design_plan

from .examples import FIRST
from .plans import chance, pair
from .printed import RISK

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_LOW, _HIGH = 4, 7
_RANGES = {"factor": (4, 6), "shape": (0.19, 0.21)}
_LIMIT = RISK[FIRST.table]


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    names = {"factor": "true AF", "shape": "true θ", "q0": "q₀", "q1": "q₁"}
    names |= {f"{side}_risk": f"{side}'s risk" for side in ("producer", "consumer")}
    inputs = [name for name in _RANGES if name in table]
    table = table.assign(**{name: table[name].map("{:g}".format) for name in inputs})
    return (
        table.set_index(inputs)
        .map(chance)
        .rename(columns=names)
        .rename_axis([names[name] for name in inputs])
    )


def _risk_rises(side: str, true_factor: float) -> Evidence:
    table = FIRST.test.sensitivity(FIRST.plan, factor=[FIRST.factor, true_factor])
    assumed, true = table.to_dict("records")
    moves = " and ".join(
        f"the {x}'s risk from {assumed[f'{x}_risk']:.3f} to {true[f'{x}_risk']:.3f}"
        for x in ("producer", "consumer")
    )
    return Evidence(
        true[f"{side}_risk"] > assumed[f"{side}_risk"],
        f"Example 4.1 assumes AF = {FIRST.factor}, and its correct plan is {pair(FIRST.plan)}. A "
        f"true factor of {true_factor} takes {moves}.",
        {"true AF": true_factor, f"{side}'s risk": chance(true[f"{side}_risk"])},
        _shown(table),
    )


def _draw(axes: Axes) -> None:
    factors = np.linspace(3, 8, 101)
    q0, q1 = (lot.sf(FIRST.duration * factors) for lot in (FIRST.test.good, FIRST.test.bad))
    for side, risk in FIRST.plan.risks(q0, q1)._asdict().items():
        axes.plot(factors, risk, label=f"{side}'s risk")
    axes.axvline(FIRST.factor, color="black", linewidth=1, label="assumed factor")
    axes.axhline(_LIMIT, color="black", linestyle="--", linewidth=1, label="stated risks")
    axes.set(xlabel="true acceleration factor", ylabel=f"true risk of {pair(FIRST.plan)}")
    axes.legend(loc="upper right")


def _robust_plan_exists() -> Evidence:
    """A Burr X q falls with the factor and rises with the shape, so the worst is at a corner."""
    plain = FIRST.test.sensitivity(FIRST.plan, **_RANGES)
    robust = design_plan(plain.q0.min(), plain.q1.max(), **FIRST.limits)
    corners = FIRST.test.sensitivity(robust, **_RANGES)
    worst = max(corners.producer_risk.max(), corners.consumer_risk.max())
    factors, shapes = (" to ".join(map(str, ends)) for ends in _RANGES.values())
    return Evidence(
        worst <= _LIMIT,
        f"In Example 4.1, let AF run from {factors} and θ from {shapes}. The risks of "
        f"{pair(FIRST.plan)} then reach {plain.producer_risk.max():.3f} for the producer and "
        f"{plain.consumer_risk.max():.3f} for the consumer. Those of {pair(robust)} reach "
        f"only {worst:.4f}.",
        {"(n, c)": pair(robust), "largest risk": worst},
        _shown(corners),
    )


SENSITIVITY = [
    Statement(
        "sensitivity-overestimated",
        "An overestimated acceleration factor raises the producer's risk",
        check=lambda: _risk_rises("producer", _LOW),
        draw=_draw,
        impact="results",
        correction="It raises the consumer's risk, and an underestimated factor the producer's.",
        affects="The conclusion on sensitivity.",
        note="It is reversed, and for any lifetime. If the true factor is below the assumed one, "
        "the test is milder than planned, fewer units fail, and more lots pass, bad ones too. It "
        "is the consumer who is harmed. The paper shows no calculation for its conclusion.",
    ),
    Statement(
        "sensitivity-underestimated",
        "An underestimated acceleration factor raises the consumer's risk",
        check=lambda: _risk_rises("consumer", _HIGH),
        follows_from="sensitivity-overestimated",
        note="This half is reversed too. A harsher test than planned rejects more good lots.",
    ),
    Statement(
        "robust-plan",
        "A plan can allow for doubt about the factor and the shape",
        check=_robust_plan_exists,
        origin="ours",
        note="The introduction announces such a method, and the paper gives none. Ours designs for "
        "the good lot's worst case and the bad lot's best; the ranges are our choice. The table "
        "has the risks of that plan at their corners, where for Burr X they are largest.",
    ),
]
