"""The design of the simulation, and Tables 1 to 16 with their captions."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import sympy as sp

from burrx_sym import (
    BurrX,
    Definition,
    Equation,
    Evidence,
    Parallel,
    Statement,
    Table,
    stress_strength,
)

from . import study
from .models import RUNS, SETTINGS, STRENGTH, STRESS, hat, i, lam, mu, x, y

if TYPE_CHECKING:
    import pandas as pd

_U, _N = sp.Symbol("U", positive=True), sp.Symbol("N", positive=True, integer=True)
_DATA_SETS = 32
#: Each stands over two tables.
_CAPTIONS = ("0.52631", "0.33333", "0.80851", "0.86956", "0.625", "0.42857", "0.86363", "0.90909")
_CELLS = sum(2 * len(SETTINGS) * len(study.names_of(number)) for number in (1, 2))
_FORMATS = {"mean": "{:.5f}", "MSE": "{:.2e}"}


def _like_table(number: int, results: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """`columns` of the results stand for the mean and the MSE."""
    import pandas as pd

    model = study.printed_table(number)
    parts = [study.wide(results, column).loc[study.case_of(number)] for column in columns]
    both = pd.concat(parts, keys=list(_FORMATS), names=["quantity"])
    return both.reorder_levels(model.index.names).loc[model.index, model.columns]


@functools.cache
def _exact(number: int) -> pd.DataFrame:
    return _like_table(number, study.exact(study.names_of(number)), "mean", "mse")


@functools.cache
def _errors(number: int) -> pd.DataFrame:
    return _like_table(number, study.exact(study.names_of(number)), "sd", "mse_sd") / RUNS**0.5


def _evidence(number: int) -> pd.DataFrame:
    import pandas as pd

    ours = _like_table(number, study.simulated(), "mean", "mse")
    theirs = study.printed_table(number).apply(pd.to_numeric, errors="coerce")
    off = (theirs - _exact(number)) / _errors(number)
    rows = {}
    for n, m, quantity in ours.index:
        key = n, m, quantity
        rows[n, m, f"{quantity}, simulated"] = ours.loc[key].map(_FORMATS[quantity].format)
        rows[n, m, f"{quantity}, z of printed"] = off.loc[key].map(
            lambda z: "?" if pd.isna(z) else f"{z:z.1f}"
        )
    return pd.DataFrame(rows).T.rename_axis(index=[*"nm", "quantity"], columns=None)


def _table(number: int) -> Table:
    copies, strength, stress = study.case_of(number)
    return Table(
        number,
        f"{'Non-Bayesian' if number % 2 else 'Bayes'} estimators, for λ = {strength}, "
        f"μ = {stress} and k = {copies}",
        printed=lambda: study.printed_table(number),
        computed=lambda: _exact(number),
        errors=lambda: _errors(number),
        comparisons=_CELLS,
        evidence=lambda: _evidence(number),
        note=f"The computed values are exact. The second table has our own {RUNS:,} seeded runs, "
        "and z, the printed value less the exact one in standard errors.",
    )


def _by_caption(values: list[object]) -> pd.DataFrame:
    import pandas as pd

    labels = [(f"{x} and {x + 1}", *study.case_of(x)) for x in study.NUMBERS[::2]]
    names = ["tables", "k", "λ", "μ"]
    return pd.DataFrame({"R": values}, pd.MultiIndex.from_tuples(labels, names=names))


def _true_values() -> pd.DataFrame:
    return _by_caption(
        [
            stress_strength(Parallel(BurrX(strength), copies=copies), BurrX(stress), exact=True)
            for copies, strength, stress in map(study.case_of, study.NUMBERS[::2])
        ]
    )


def _data_sets() -> Evidence:
    count = len(set(SETTINGS))
    reason = f"The values of k, (λ, μ) and (n, m) have {count} combinations."
    return Evidence(count == _DATA_SETS, reason, {"combinations": count})


DESIGN = [
    Equation(
        "sampling",
        "A strength and a stress from a uniform number U",
        printed=[sp.Eq(v, sp.sqrt(-sp.log(1 - _U ** (1 / s)))) for v, s in ((x, lam), (y, mu))],
        derived=lambda: [sp.Eq(x, STRENGTH.quantile(_U)), sp.Eq(y, STRESS.quantile(_U))],
        domain={_U: (0, 1)},
    ),
    Definition(
        "mse",
        "The mean squared error of N runs",
        lhs=sp.Symbol("MSE"),
        printed=sp.Sum((sp.IndexedBase(hat("R"))[i] - sp.Symbol("R")) ** 2, (i, 1, _N)) / _N,
    ),
    Statement("data-sets", f"The design gives {_DATA_SETS} data sets", check=_data_sets),
]
CAPTIONS = Table(
    "captions",
    "The true reliabilities in the captions",
    printed=lambda: _by_caption(list(_CAPTIONS)),
    computed=_true_values,
)
TABLES = [_table(number) for number in study.NUMBERS]
