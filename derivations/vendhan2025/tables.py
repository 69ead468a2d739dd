"""Tables 4.1 and 4.2, as printed and as they should be."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from burrx_sym import Evidence, Statement, Table

from .plans import FAILS, MEETS, UNKNOWN, chance, correct, judged, meets, pair
from .printed import BAD, GOOD, RISK, entries

if TYPE_CHECKING:
    import pandas as pd


def _grid(plans: Mapping[tuple[int, int], tuple[Any, Any]], blank: str | None) -> pd.DataFrame:
    import pandas as pd

    rows = [[x for q0 in GOOD for x in plans.get((q0, q1), (blank, blank))] for q1 in BAD]
    columns = pd.MultiIndex.from_product([GOOD, ("n", "c")], names=["q₀ (%)", "plan"])
    return pd.DataFrame(rows, pd.Index(BAD, name="q₁ (%)"), columns, dtype=object)


def _printed(table: str) -> pd.DataFrame:
    known = (x for x in entries(table) if len(x.columns) == 1)
    placed = {(x.columns[0], x.q1): (x.n, x.c) if x.is_legible else ("?", "?") for x in known}
    return _grid(placed, "-" if len(placed) == len(entries(table)) else "?")


def _computed(table: str) -> pd.DataFrame:
    plans = correct(table).items()
    return _grid({cell: (plan.sample_size, plan.rejection_number) for cell, plan in plans}, None)


def _span(least: str, most: str) -> str:
    return least if least == most else f"{least} to {most}"


def _risks(table: str) -> pd.DataFrame:
    import pandas as pd

    rows = [
        {
            "q₁ (%)": row.q1,
            "q₀ (%)": row.q0,
            "printed (n, c)": row.plan,
            "producer's risk": _span(chance(row.least), chance(row.most)),
            "consumer's risk": chance(row.consumer),
            "meets both": row.meets,
            "smallest (n, c)": _span(pair(row.candidates[0]), pair(row.candidates[-1])),
        }
        for row in judged(table).itertuples()
    ]
    return pd.DataFrame(rows).set_index(["q₁ (%)", "q₀ (%)"])


def _all_meet_risks(table: str) -> Evidence:
    plans = judged(table)
    meet, fail, unknown = ((plans.meets == x).sum() for x in (MEETS, FAILS, UNKNOWN))
    placed = "" if all(len(x.columns) == 1 for x in entries(table)) else ", whatever their column"
    reason = f"Of {len(plans)} plans, {fail} miss a risk and {meet or 'none'} meet both{placed}."
    reason += f" The other {unknown} cannot be read well enough to tell." * bool(unknown)
    as_acceptance = [meets(x._replace(c=x.c + 1), table) for x in entries(table)].count(FAILS)
    reason += f" Were c the acceptance number, {as_acceptance} would still miss a risk."
    if not fail:
        return Evidence(None if unknown else True, reason)
    possible = plans[[entry.is_legible for entry in entries(table)]]
    worst = plans.loc[possible[["least", "consumer"]].max(axis=1).idxmax()]
    found: dict[str, Any] = {"q₁ (%)": worst.q1, "(n, c)": worst.plan}
    if worst.q0 != "?":
        found = {"q₀ (%)": worst.q0, **found, "producer's risk": chance(worst.least)}
    return Evidence(False, reason, found | {"consumer's risk": chance(worst.consumer)})


def _claims(table: str, note: str, note_on_risks: str) -> list[Table | Statement]:
    return [
        Table(
            table,
            f"The smallest plans for α = β = {RISK[table]}",
            printed=lambda: _printed(table),
            computed=lambda: _computed(table),
            evidence=lambda: _risks(table),
            follows_from=f"table-{table}-risks",
            note=note,
        ),
        Statement(
            f"table-{table}-risks",
            f"The plans of Table {table} meet both risks",
            check=lambda: _all_meet_risks(table),
            impact="results",
            correction="Use the recomputed table, which has the smallest plan that meets both.",
            affects="Any test that is planned from the table.",
            note=note_on_risks,
        ),
    ]


TABLES = [
    *_claims(
        "4.1",
        "The text we hold has this table as one run of entries, with the columns shuffled. The "
        "rows survive: the run divides into groups of one to ten entries, as the triangle needs, "
        "and every row label that is left falls in its own group. Only the first row, which has "
        "one cell, can be placed. Two entries have a full stop between their numbers.\n\n"
        "The second table lists every entry. Its consumer's risk depends on the row alone, and so "
        "is known. Its producer's risk and the smallest plan are ranges over the row's columns.",
        "A plan fails whatever its column if the consumer's risk is too high, or if the producer's "
        "is too high even for q₀ = 0.99. The paper has a footnote for n above 1,000, but no entry "
        "is that large or bears its mark.",
    ),
    *_claims(
        "4.2",
        "Each plan counts as two cells, n and c, and so does each dash. Three entries have a space "
        "between their numbers. The second table gives each printed plan's true risks beside the "
        "smallest plan that meets both.",
        "A plan that meets both risks and is not the smallest is safe, but wastes units. The "
        "counterexample is the worst of the plans that can be carried out.",
    ),
]
