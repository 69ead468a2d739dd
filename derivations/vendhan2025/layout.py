"""How the tables of plans are to be read: their labels, and the order within a cell."""

from __future__ import annotations

from burrx_sym import Evidence, Statement

from .printed import BAD, GOOD, RISK, Entry, entries

#: The values that the text says the tables cover, in per cent.
_LISTED_GOOD = (99, 97, 95, 90, 85, 80, 75, 70, 60, 50)
_LISTED_BAD = (97, 95, 90, 85, 80, 75, 70, 60, 50, 40)


def _every_entry() -> list[Entry]:
    return [entry for table in RISK for entry in entries(table)]


def _lists_match() -> Evidence:
    differences = {
        f"{name} {where}": ", ".join(f"{q / 100:.2f}" for q in sorted(values))
        for name, listed, shown in (("q₀", _LISTED_GOOD, GOOD), ("q₁", _LISTED_BAD, BAD))
        for where, values in (
            ("listed only", {*listed} - {*shown}),
            ("tabulated only", {*shown} - {*listed}),
        )
        if values
    }
    reason = f"The lists and the tables' labels differ in {len(differences)} places."
    return Evidence(not differences, reason, differences)


def _rejection_number_first() -> Evidence:
    cells = _every_entry()
    c_first, n_first = sum(x.c <= x.n for x in cells), sum(x.n <= x.c for x in cells)
    return Evidence(
        c_first > n_first,
        f"A plan needs c ≤ n. Of the {len(cells)} entries, {c_first} have that when read as "
        f"(c, n), and {n_first} when read in the footnotes' order, (n, c).",
        {"possible as (c, n)": c_first, "possible as (n, c)": n_first},
    )


def _all_possible() -> Evidence:
    impossible = [x for x in _every_entry() if not x.is_legible]
    return Evidence(
        not impossible,
        f"{len(impossible)} entries wait for more failures than there are units: "
        f"{', '.join(x.pair for x in impossible)}.",
        {f"(n, c) in row {x.q1}": x.pair for x in impossible},
    )


LAYOUT = [
    Statement(
        "listed-values",
        "The tables cover the values of q₀ and q₁ that are listed after (4.10)",
        check=_lists_match,
        impact="misprint",
        correction="The tables have q₀ from 0.99 to 0.40 and q₁ from 0.95 to 0.30, without 0.97.",
        affects="No result.",
        note="We follow the tables' own labels.",
    ),
    Statement(
        "footnote-order",
        "A cell gives c and then n, the reverse of the order of the footnotes",
        check=_rejection_number_first,
        origin="ours",
        note="Footnote a is n and footnote b is c, and the prose writes (n, c). The only sign of "
        "the reversal is the mark “(b,a)” on the first entry of Table 4.1; Table 4.2 has none. "
        "Both examples read the cells as (c, n). We do too, and write every plan as (n, c).",
    ),
    Statement(
        "possible-plans",
        "Every entry is a plan that can reject a lot",
        check=_all_possible,
        garbled=True,
        note="They stand together in the column q₀ = 0.90 of Table 4.2, and each n has probably "
        "lost a digit. We leave them out of the table's verdict.",
    ),
]
