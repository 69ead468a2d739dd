"""Tables 1 and 2, and studies of how they are wrong."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import numpy as np

from burrx_sym import Evidence, Statement, Table, Verification, survival_equivalence, t, verify

from .factors import LAST_DIGIT, NUMBER, cells, computed, off_diagonal, place, printed
from .models import LEVELS, SHAPE, SIZES, UNIT, Method, cold, example, hot, label, reduction, rho

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_SHAPES = (0.1, 0.25, 0.5, 1, SHAPE, 2, 3)


def _table(method: Method, correction: str, note: str) -> Table:
    return Table(
        NUMBER[method],
        f"Shape factors equivalent to {method.__name__} duplication",
        printed=lambda: printed(method),
        computed=lambda: computed(method),
        impact="results",
        correction=correction,
        affects=f"Any design that is chosen by a {method.__name__} factor.",
        note=note,
    )


def _hot_doubles_shape() -> Verification:
    return verify(reduction(UNIT).subs({rho: 2}).sf(t), hot(UNIT).sf(t))


def _hot_is_far_off() -> Evidence:
    numbers = off_diagonal(hot)
    error = (numbers.printed - numbers.factor).abs().fillna(np.inf)
    worst = numbers.loc[error.idxmax()]
    return Evidence(
        bool((error > 0.01).mean() > 0.5),
        f"Of the {len(numbers)} numbers off the diagonal, {(error <= LAST_DIGIT).sum()} are within "
        f"{LAST_DIGIT} of the factor, and {(error > 0.01).sum()} are off by more than 0.01.",
        place(worst) | {"printed": worst.printed, "correct": worst.factor},
    )


@functools.cache
def _diagonal_by_shape() -> pd.DataFrame:
    """The cold factor when both methods improve every unit."""
    import pandas as pd

    rows = [
        survival_equivalence(example(reduction, SIZES, shape), example(cold, SIZES, shape), LEVELS)
        for shape in _SHAPES
    ]
    index = pd.Index([f"{shape:g}" for shape in _SHAPES], name="θ")
    return pd.DataFrame(rows, index=index, columns=[f"α = {level}" for level in LEVELS])


def _draw_diagonal(axes: Axes) -> None:
    for name, factors in _diagonal_by_shape().items():
        axes.plot(_SHAPES, factors, marker="o", markersize=3, label=name)
    axes.axhline(2, color="black", linestyle="--", linewidth=1, label="printed")
    axes.set(xlabel="shape θ", ylabel=f"cold factor for {label(SIZES)}", yscale="log")
    axes.legend()


def _some_shape_fits() -> Evidence:
    """A cold factor is above the hot one, and that is the same for every shape."""
    numbers = cells(cold).assign(least=cells(hot).factor).dropna(subset="printed")
    impossible = numbers[numbers.printed < numbers.least - LAST_DIGIT]
    if impossible.empty:
        return Evidence(None, "No printed number is below the hot factor, so no θ is ruled out.")
    worst = impossible.loc[(impossible.least - impossible.printed).idxmax()]
    return Evidence(
        False,
        f"{len(impossible)} of its {len(numbers)} numbers are impossible for every θ, because "
        "they are below the hot factor of the same cell.",
        place(worst) | {"printed": worst.printed, "hot factor, a lower bound": worst.least},
        _diagonal_by_shape(),
    )


def _cold_repeats_hot() -> Evidence:
    numbers = off_diagonal(cold).assign(in_table_1=cells(hot).printed, hot=cells(hot).factor)
    repeats = numbers[numbers.printed == numbers.in_table_1]
    reason = (
        f"{len(repeats)} of its {len(numbers)} numbers off the diagonal repeat Table 1 digit for "
        f"digit, and {(numbers.printed < numbers.in_table_1).sum()} are below Table 1's."
    )
    listing = repeats.pivot(index=["duplicated", "reduced"], columns="α", values="printed")
    listing = listing.map(lambda x: "" if np.isnan(x) else f"{x:.3f}")
    listing.columns = [f"α = {level}" for level in listing.columns]
    return Evidence(not repeats.empty, reason, {"repeats": len(repeats)}, listing)


def _blanks_have_no_factor() -> Evidence:
    import pandas as pd

    blanks = cells(hot, cold).loc[lambda cell: cell.printed.isna()]
    kinds = {
        "no factor": blanks.factor.isna(),
        "factor above 2": blanks.factor > 2,
        "factor of 2 or less": blanks.factor <= 2,
    }
    solvable = blanks.dropna(subset="factor")
    reason = f"A factor exists for {len(solvable)} of the {len(blanks)} blank cells."
    if solvable.empty:
        return Evidence(True, reason)
    least = solvable.loc[solvable.factor.idxmin()]
    counts = pd.DataFrame(kinds).groupby(blanks.table).sum()
    return Evidence(False, reason, place(least) | {"factor": least.factor}, counts)


TABLES = [
    _table(
        hot,
        "Keep the diagonal, and take the other factors from the recomputed table.",
        "Rows give the units duplicated in each branch, and columns the units whose shape is "
        "multiplied. Every design here depends on time only through X^θ, so the factors depend on "
        "neither θ nor λ, and the missing θ does not explain the errors.",
    ),
    Statement(
        "table-1-diagonal",
        "A hot spare is worth a factor of exactly 2, as the diagonal of Table 1 has it",
        check=_hot_doubles_shape,
        note="Both units of a hot pair have failed with probability F², which doubles the shape.",
    ),
    Statement(
        "table-1-roughly",
        "The errors of Table 1 are too large to come from a coarse solver",
        check=_hot_is_far_off,
        origin="ours",
    ),
    _table(
        cold,
        f"No shape θ gives this table. It is recomputed for θ = {SHAPE}.",
        f"These factors depend on θ, though not on λ. The paper gives no θ, and we use {SHAPE}; "
        "the next claim shows that no other choice would do. The rows are headed (h₁, h₂) where "
        "(w₁, w₂) is meant. The factors are computed from (16), not from the printed Q.",
    ),
    Statement(
        "table-2-any-shape",
        "Table 2 is right for some θ",
        check=_some_shape_fits,
        draw=_draw_diagonal,
        follows_from="table-2",
        note="A cold pair lasts the sum of two lives, and a hot pair only the longer. So a cold "
        "factor exceeds the hot one, whatever θ is, and the diagonal must exceed its printed 2. "
        f"The table and the plot follow the diagonal cells of {label(SIZES)} as θ varies.",
    ),
    Statement(
        "table-2-repeats",
        "Some cells of Table 2 are the same as those of Table 1",
        check=_cold_repeats_hot,
        origin="ours",
        note="Each cold factor should be the larger. The repeated cells are listed; the whole "
        "diagonal repeats too.",
    ),
    Statement(
        "blank-cells",
        "A blank cell means that no factor makes the designs equivalent",
        check=_blanks_have_no_factor,
        follows_from="table-1",
        note="A factor fails to exist only if perfect units in the reduced places would still fall "
        "short. In Table 1, most blanks stand for a factor above 2.",
    ),
]
