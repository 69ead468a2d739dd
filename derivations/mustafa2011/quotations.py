"""The numbers that the paper carries over from its tables."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from burrx_sym import Evidence

from .tables import (
    REDUCED,
    mean_factors,
    mean_factors_from_rounded,
    printed_table,
    scaled_fractiles,
    survival_factors,
)

_LEVEL = 0.1


def survival(spare: str, before: str, after: str, *factors: str) -> Evidence:
    fractiles, computed = scaled_fractiles().loc[_LEVEL], survival_factors().loc[_LEVEL]
    quoted = {
        "L, original": (before, fractiles["original"]),
        f"L, {spare}": (after, fractiles[spare]),
    }
    for types, text in zip(REDUCED, factors, strict=True):
        quoted[f"ρ, A = {types}"] = text, computed[types, spare]
    return _compared(quoted)


def mean(spare: str, *factors: str) -> Evidence:
    pairs = zip(REDUCED, factors, strict=True)
    return _compared({f"ξ, A = {A}": (text, mean_factors().loc[A, spare]) for A, text in pairs})


def mean_factors_from_table_1() -> Evidence:
    """Table 4 against (5.5) with the rounded MTTFs of Table 1 in place of the exact ones."""
    texts, values = printed_table(4).stack(), mean_factors_from_rounded().stack()
    return _compared(
        {f"A = {A}, {spare}": (x, values[A, spare]) for (A, spare), x in texts.items()}
    )


def _compared(quoted: Mapping[str, tuple[str, Any]]) -> Evidence:
    table = pd.DataFrame(
        [(text, f"{float(value):.{_places(text) + 2}f}") for text, value in quoted.values()],
        index=pd.Index(list(quoted), name="quantity"),
        columns=["printed", "computed"],
    )
    wrong = [name for name, pair in quoted.items() if not _rounds_to(*pair)]
    return Evidence(
        not wrong,
        f"{len(quoted) - len(wrong)} of the {len(quoted)} printed numbers are the computed ones, "
        "rounded.",
        {"quantity": wrong[0], **table.loc[wrong[0]]} if wrong else {},
        table,
    )


def _places(text: str) -> int:
    return len(text.partition(".")[2])


def _rounds_to(text: str, value: Any) -> bool:
    return f"{float(value):.{_places(text)}f}" == text
