"""The smallest plans on the tables' grid, and the true risks of the printed ones."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any

from burrx_sym import SamplingPlan, design_plan

from .printed import BAD, RISK, Entry, columns_of, entries

if TYPE_CHECKING:
    import pandas as pd

MEETS, FAILS, UNKNOWN = "yes", "no", "illegible"


@functools.cache
def smallest(alpha: float, beta: float) -> dict[tuple[int, int], SamplingPlan]:
    """The smallest plan for each (q0, q1), in per cent."""
    return {
        (q0, q1): design_plan(q0 / 100, q1 / 100, producer_risk=alpha, consumer_risk=beta)
        for q1 in BAD
        for q0 in columns_of(q1)
    }


def correct(table: str) -> dict[tuple[int, int], SamplingPlan]:
    return smallest(RISK[table], RISK[table])


def pair(plan: SamplingPlan) -> str:
    return f"({plan.sample_size}, {plan.rejection_number})"


def chance(value: float) -> str:
    """A probability to four decimals, or to two digits if it is too small for that."""
    return f"{value:.1e}" if 0 < value < 0.0001 else f"{value:.4f}"


def _risks(entry: Entry) -> tuple[Any, float]:
    """The consumer's risk depends on the row alone. The producer's has a value for each column."""
    if not entry.is_legible:
        return [0.0], 1.0  # No lot is ever rejected.
    return SamplingPlan(entry.n, entry.c).risks([q0 / 100 for q0 in entry.columns], entry.q1 / 100)


def meets(entry: Entry, table: str) -> str:
    """Whether a plan meets both risks, if that is the same in every column where it may stand."""
    if not entry.is_legible:
        return UNKNOWN
    producer, consumer = _risks(entry)
    met = [max(risk, consumer) <= RISK[table] for risk in producer]
    return MEETS if all(met) else UNKNOWN if any(met) else FAILS


def _judged(entry: Entry, table: str) -> dict[str, Any]:
    producer, consumer = _risks(entry)
    candidates = [correct(table)[q0, entry.q1] for q0 in entry.columns]
    return {
        "q0": entry.columns[0] if len(entry.columns) == 1 else "?",
        "q1": entry.q1,
        "plan": entry.pair,
        "least": min(producer),
        "most": max(producer),
        "consumer": consumer,
        "meets": meets(entry, table),
        "candidates": candidates,
    }


@functools.cache
def judged(table: str) -> pd.DataFrame:
    """A row for each printed plan, with what holds in every column where it may stand."""
    import pandas as pd

    return pd.DataFrame([_judged(entry, table) for entry in entries(table)])
