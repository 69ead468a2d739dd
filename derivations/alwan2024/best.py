"""The “Best” column: which entries are right, and which a thousand runs cannot decide."""

from __future__ import annotations

import functools
from statistics import NormalDist
from typing import TYPE_CHECKING

from burrx_sym import Evidence, Statement

from . import study
from .models import BAYESIAN, CLASSICAL, KEYS, RUNS

if TYPE_CHECKING:
    import pandas as pd

#: A lead of fewer standard errors than this is noise.
_CLEAR = NormalDist().inv_cdf(0.975)


@functools.cache
def _rows(names: tuple[str, ...]) -> pd.DataFrame:
    """Each row's winners, and the exact lead over its closest rival in standard errors."""
    import pandas as pd

    rows = {}
    for setting, results in study.exact(names).groupby(KEYS):
        results = results.set_index("estimator")
        winner, printed = results["mse"].idxmin(), study.printed(names, "MSE").loc[setting]
        leads = (results["excess"] / results["excess_sd"]).drop(winner) * RUNS**0.5
        least = list(printed.index[printed == printed.min()])
        rows[study.number_of(setting, names), *setting[3:]] = {
            "printed": " = ".join(least),
            "exact": winner,
            "rival": leads.idxmin(),
            "lead": round(leads.min(), 1),
            "entry": "differs" if winner not in least else "same",
            "decided by": "noise" if leads.min() < _CLEAR else "the estimators",
        }
    return pd.DataFrame.from_dict(rows, "index").rename_axis(["table", "n", "m"])


def _best(names: tuple[str, ...]) -> Evidence:
    rows = _rows(names)
    wrong, noise = rows[rows["entry"] == "differs"], rows["decided by"] == "noise"
    clear = wrong[wrong["decided by"] != "noise"]
    example = {}
    if len(clear):
        example = clear.reset_index().iloc[0][[*rows.index.names, "printed", "exact"]].to_dict()
    return Evidence(
        clear.empty,
        f"The least printed MSE is that of the truly best estimator in {len(rows) - len(wrong)} "
        f"of {len(rows)} rows. In {noise.sum()} rows the entry is only noise: the true lead is "
        f"under {_CLEAR:.2f} standard errors of {RUNS:,} runs.",
        example,
        rows,
    )


CLAIMS = [
    Statement(
        f"best-{id}",
        f"In the {kind} tables the least simulated MSE is truly the least, wherever its lead is "
        "clear",
        check=functools.partial(_best, names),
        origin="ours",
        note="The “Best” column names the least simulated MSE. It is garbled in the text we hold, "
        "so we take that from each row. The lead is the exact gap to the closest rival, in "
        "standard errors of that gap on shared samples.",
    )
    for id, kind, names in (("classical", "non-Bayesian", CLASSICAL), ("bayes", "Bayes", BAYESIAN))
]
