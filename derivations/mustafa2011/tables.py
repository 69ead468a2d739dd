"""Tables 1 to 4, as printed and as computed from the example's models."""

from functools import cache
from pathlib import Path

import pandas as pd
import sympy as sp

from burrx_sym import Table, equivalence_table

from . import printed
from .models import EXAMPLE
from .symbols import MTTF, MTTF_D, r

DIGITS = 25
LEVELS = tuple(k / 10 for k in range(1, 10))
FACTOR = sp.Symbol("rho", positive=True)
SPARES = {"hot": EXAMPLE.hot(), "imperfect": EXAMPLE.imperfect(), "cold": EXAMPLE.cold()}
DESIGNS = {"original": EXAMPLE.original(), **SPARES}
REDUCED = {
    label: EXAMPLE.reduced([FACTOR] * count)
    for count, label in enumerate(("{1}", "{1,2}", "{1,2,3}"), start=1)
}


def printed_table(number: int) -> pd.DataFrame:
    path = Path(__file__).with_name(f"table-{number}.csv")
    header = [0, 1] if number == 3 else 0
    table = pd.read_csv(path, header=header, index_col=0, dtype=str, keep_default_na=False)
    return table if number == 3 else table.rename_axis(columns="design")


@cache
def mean_lives() -> pd.DataFrame:
    means = {name: design.mttf(digits=DIGITS) for name, design in DESIGNS.items()}
    return pd.DataFrame(means, index=["MTTF"])


@cache
def scaled_fractiles() -> pd.DataFrame:
    """L = Λt is the fractile of a life Λ times as long, so no digit is lost in scaling it."""
    columns = {
        name: design.accelerated(1 / EXAMPLE.total_rate).fractile(LEVELS, digits=DIGITS)
        for name, design in DESIGNS.items()
    }
    return pd.DataFrame(columns, index=pd.Index(LEVELS, name="α"))


@cache
def survival_factors() -> pd.DataFrame:
    return equivalence_table(REDUCED, SPARES, LEVELS, digits=DIGITS).unstack("target")


@cache
def mean_factors() -> pd.DataFrame:
    return equivalence_table(REDUCED, SPARES, digits=DIGITS).T


@cache
def mean_factors_from_rounded() -> pd.DataFrame:
    """(5.5) with the rounded MTTFs of Table 1 in place of the exact ones."""
    means = printed_table(1).iloc[0].astype(float)

    def factor(count: int, spare: str) -> float:
        values = EXAMPLE.values | {r: count, MTTF: means["original"], MTTF_D: means[spare]}
        return float(printed.evaluated(printed.COMMON_FACTOR, values))

    rows = [[factor(count, spare) for spare in SPARES] for count in (1, 2, 3)]
    return pd.DataFrame(rows, index=list(REDUCED), columns=list(SPARES))


TABLES = [
    Table(1, "MTTF of each design", printed=lambda: printed_table(1), computed=mean_lives),
    Table(
        2,
        "Scaled fractiles L of each design",
        printed=lambda: printed_table(2),
        computed=scaled_fractiles,
        note="Each entry is Λ times the time at which the reliability falls to α.",
    ),
    Table(
        3,
        "Survival equivalence factors",
        printed=lambda: printed_table(3),
        computed=survival_factors,
        impact="results",
        correction="For α = 0.9, A = {1,2} and a cold spare, read NA for 0.0079. The root of (5.2) "
        "there is negative.",
        affects="That cell alone. The paper draws no conclusion from it.",
    ),
    Table(
        4,
        "Mean equivalence factors",
        printed=lambda: printed_table(4),
        computed=mean_factors,
        from_rounded=mean_factors_from_rounded,
        note="Some last digits are off; the next claim traces that to Table 1's rounding. A cold "
        "spare doubles the MTTF, so its factor for all three types is exactly one half.",
    ),
]
