"""What the paper concludes from its tables, tested on the computed factors."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from burrx_sym import Evidence, Statement

from .factors import cells, place
from .models import SETTINGS, cold, hot, label

if TYPE_CHECKING:
    import pandas as pd

#: Far above the error of the factors as doubles, and far below any true difference.
_TIE = 1e-9


def _pairs(*shared: str) -> pd.DataFrame:
    """All ordered pairs of cells of one row group that have the same `shared` labels."""
    both = cells(hot, cold)
    return both.merge(both, on=["table", "duplicated", *shared], suffixes=("", "_next"))


def _falls_with_level() -> Evidence:
    pairs = _pairs("reduced").query("α < α_next")
    key = ["table", "duplicated", "reduced"]
    rises = pairs[pairs.factor_next > pairs.factor + _TIE]
    if rises.empty:
        return Evidence(True, "No factor rises with α.")
    compared = pairs.dropna(subset=["factor", "factor_next"]).drop_duplicates(key)
    as_printed = pairs[pairs.printed_next > pairs.printed].drop_duplicates(key)
    cell = rises.iloc[0]
    return Evidence(
        False,
        f"The factor rises with α somewhere for {len(rises.drop_duplicates(key))} of the "
        f"{len(compared)} pairs of designs that have a factor at two levels or more. Even the "
        f"printed numbers rise for {len(as_printed)} pairs.",
        place(cell) | {"factor": cell.factor, f"factor at α = {cell.α_next}": cell.factor_next},
    )


def _falls_with_units() -> Evidence:
    pairs = _pairs("α").dropna(subset="factor")
    settings = {label(setting): setting for setting in SETTINGS}
    added = np.array([*pairs.reduced_next.map(settings)]) - np.array([*pairs.reduced.map(settings)])
    more, falls = added.sum(axis=1) > 0, pairs.factor_next < pairs.factor - _TIE
    nested = more & (added >= 0).all(axis=1)
    wrong = pairs[nested & ~falls]
    reason = (
        f"The factor falls in {(nested & falls).sum()} of the {nested.sum()} comparisons in which "
        "units are added and none is taken away. By the total k₁ + k₂ alone it fails to fall in "
        f"{(more & ~falls).sum()} of {more.sum()}."
    )
    if wrong.empty:
        return Evidence(True, reason)
    cell = wrong.iloc[0]
    found = {"factor": cell.factor, f"factor for {cell.reduced_next}": cell.factor_next}
    return Evidence(False, reason, place(cell) | found)


def _within(lower: float, upper: float) -> Evidence:
    found = cells(hot, cold).dropna(subset="factor")
    outside = found[~found.factor.between(lower - _TIE, upper + _TIE)]
    ends = found.groupby("table").factor.agg(["min", "max"])
    spans = " and ".join(f"from {a:.3f} to {b:.3f} in Table {n}" for n, a, b in ends.itertuples())
    reason = f"The {len(found)} factors run {spans}."
    if outside.empty:
        return Evidence(True, reason)
    cell = outside.sort_values(["table", "factor"], ascending=[True, False]).iloc[0]
    reason += f" {len(outside)} of them break the claim."
    return Evidence(False, reason, place(cell) | {"factor": cell.factor})


TRENDS = [
    Statement(
        "tables-conclusion-1",
        "The factors fall as the level α rises",
        check=_falls_with_level,
        impact="results",
        correction="The direction depends on which units are improved.",
        affects="The first conclusion from the tables.",
        note="On the diagonal of Table 1 the factor does not move at all.",
    ),
    Statement(
        "tables-conclusion-2",
        "The factors fall as more units are reduced",
        check=_falls_with_units,
        note="We read “more” as more in one branch and no fewer in the other. The total does not "
        "decide, because a unit counts for more in one branch than in the other.",
    ),
    Statement(
        "tables-conclusion-3",
        "No factor is below 1",
        check=lambda: _within(1, np.inf),
        note="A spare makes the system better, and a factor below 1 makes it worse.",
    ),
    Statement(
        "tables-conclusion-4",
        "No factor exceeds 2",
        check=lambda: _within(0, 2),
        impact="results",
        correction="A factor exceeds 1, and has no upper bound of 2.",
        affects="The paper's main conclusion.",
        note="A factor of 2 matches hot spares on the same units. Fewer units must be improved by "
        "more, and so must the same units to match cold spares.",
    ),
]

CONCLUSION = Statement(
    "conclusion",
    "Every hot and cold factor lies between 1 and 2",
    check=lambda: _within(1, 2),
    follows_from="tables-conclusion-4",
    note="The lower bound holds, and the upper one does not. The counterexample is from Table 1, "
    "so it does not rest on our choice of θ.",
)
