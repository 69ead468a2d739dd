"""Where a survival factor exists: the NA cells of Table 3, and the one that should be NA."""

import pandas as pd
import sympy as sp

from burrx_sym import Evidence, t

from .tables import FACTOR, LEVELS, REDUCED, SPARES, mean_factors, printed_table, survival_factors


def _cells(*, marked_na: bool) -> pd.DataFrame:
    """For cells of Table 3, the reliability that the reduced design nears as its factor goes to 0.

    Reliability falls as the factor grows, so a factor exists just where that bound exceeds α.
    """
    times = {name: spare.fractile(LEVELS) for name, spare in SPARES.items()}
    rows = []
    for (types, spare), column in printed_table(3).items():
        bound = sp.lambdify(t, REDUCED[types].sf(t).subs(FACTOR, 0), "math")
        rows += [
            (types, spare, level, text, float(bound(time)))
            for level, time, text in zip(LEVELS, times[spare], column, strict=True)
            if (text == "NA") == marked_na
        ]
    return pd.DataFrame(rows, columns=["A", "design", "α", "printed", "best reliability"])


def na_cells_have_no_factor() -> Evidence:
    cells = _cells(marked_na=True)
    wrong = cells[cells["best reliability"] > cells["α"]]
    return Evidence(
        wrong.empty,
        f"In {len(cells) - len(wrong)} of the {len(cells)} cells marked NA, the reliability stays "
        "below α even if the types in A never fail.",
        {} if wrong.empty else wrong.iloc[0].to_dict(),
        cells.drop(columns="printed").set_index(["A", "design", "α"]),
    )


def printed_factors_exist() -> Evidence:
    cells = _cells(marked_na=False)
    wrong = cells[cells["best reliability"] <= cells["α"]]
    reason = (
        f"A factor exists in {len(cells) - len(wrong)} of the {len(cells)} cells with a number."
    )
    if wrong.empty:
        return Evidence(True, reason)
    cell = wrong.iloc[0].to_dict()
    types, spare, level, _, best = cell.values()
    gap = REDUCED[types].sf(SPARES[spare].fractile(level)) - level
    root = float(sp.nsolve(gap, FACTOR, (-1, 0), solver="anderson"))
    reason += (
        f" For A = {types} against the {spare} design at α = {level}, the reliability cannot "
        f"exceed {best:.4f}, and the root of (5.2) is {root:.5f}."
    )
    return Evidence(False, reason, {**cell, "root": root})


def factors_are_reductions() -> Evidence:
    tables = survival_factors(), mean_factors()
    factors = pd.Series([float(x) for table in tables for x in table.to_numpy().flat]).dropna()
    low, high = float(factors.min()), float(factors.max())
    return Evidence(
        low > 0 and high < 1,
        f"The {len(factors)} factors that exist in Tables 3 and 4 run from {low:.4f} to "
        f"{high:.4f}.",
        {"smallest": low, "largest": high},
    )
