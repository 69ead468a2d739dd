"""The names of the rows of a derivation sheet. The command line reads them, so no SymPy is here."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable

from burrx_sym.errors import InvalidInput
from burrx_sym.models.quantities.catalogue import QUANTITIES

_AFTER = {"pdf": "expansion", "hazard": "hazard_shape", "excess_kurtosis": "moments_table"}
#: In the order of the sheet.
ROWS = (
    *(row for key in QUANTITIES for row in (key, _AFTER.get(key)) if row),
    *("stress_strength", "log_likelihood", "score", "observed_information", "expected_information"),
)
#: The rows that are quick enough to be given unasked.
QUICK_ROWS = (
    *("cdf", "sf", "pdf", "hazard", "hazard_shape", "cumulative_hazard", "reversed_hazard"),
    *("quantile", "median", "moment", "mttf", "variance", "mean_residual_life", "order_statistic"),
    *("log_likelihood", "score"),
)
ALL_ROWS = tuple(row for row in ROWS if row != "excess_kurtosis")
_OTHER_NAMES = {
    "all": ALL_ROWS,
    "default": QUICK_ROWS,
    "mean": ("mttf",),
    "table": ("moments_table",),
    "information": ("observed_information", "expected_information"),
}


def rows_named(texts: Iterable[str]) -> set[str]:
    """The rows in lists with commas, whatever the case, hyphens and spaces of their names."""
    rows: set[str] = set()
    for name in (name.strip() for text in texts for name in text.split(",")):
        key = re.sub(r"[\s-]+", "_", name.lower())
        if key not in ROWS and key not in _OTHER_NAMES:
            near = difflib.get_close_matches(key, [*ROWS, *_OTHER_NAMES], 1)
            advice = f"did you mean {near[0]}?" if near else f"choose from all, {', '.join(ROWS)}"
            raise InvalidInput(f"--only: there is no row {name!r}; {advice}")
        rows.update(_OTHER_NAMES.get(key, [key]))
    return rows
