"""What the analyses of the three applications share: their criteria and their tables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from burrx_sym import Evidence

if TYPE_CHECKING:
    import pandas as pd

#: The level of the tests of fit, and the difference in AIC that counts as clear.
LEVEL, MARGIN = 0.05, 2


def _stacked(tables: Mapping[str, pd.DataFrame], pattern: str) -> pd.DataFrame:
    import pandas as pd

    return pd.concat(tables, names=["data"]).map(pattern.format)


def intervals(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The estimates from each version of the data, as one table."""
    return _stacked(tables, "{:#.4g}")


def burrx_ranks(rankings: Mapping[str, pd.DataFrame], near_best: bool = True) -> Evidence:
    """Whether Burr X is `near_best`, or else is not, in the ranking of each version of the data."""
    names = {"loglik": "log-likelihood", "aic": "AIC", "delta_aic": "above the best"}
    gaps = {version: float(table.delta_aic["BurrX"]) for version, table in rankings.items()}
    reason = " ".join(
        f"{version.capitalize()} data: {table.index[0]} has the lowest AIC"
        + (f", and that of Burr X is {gaps[version]:.2f} higher." if gaps[version] else ".")
        for version, table in rankings.items()
    )
    tables = {version: table[[*names]].rename(columns=names) for version, table in rankings.items()}
    shown = _stacked(tables, "{:.3f}")
    found = {f"excess AIC, {version}": f"{gap:.2f}" for version, gap in gaps.items()}
    return Evidence(
        all((gap <= MARGIN) == near_best for gap in gaps.values()), reason, found, shown
    )
