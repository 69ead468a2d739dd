"""How poor the guess may be before shrinkage loses to the MLE."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any

import numpy as np

from burrx_sym import Evidence, Statement, StressStrengthStudy

from . import study
from .models import CLASSICAL, KEYS, OFFSET, SETTINGS, SIZES

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_COPIES, _STRENGTH, _STRESS = SETTINGS[0][:3]
_FACTORS = np.geomspace(1 / 3, 3, 21)
_CASE = f"λ = {_STRENGTH}, μ = μ₀ = {_STRESS} and k = {_COPIES}"


@functools.cache
def _relative_mse(n: int, m: int) -> pd.DataFrame:
    """Each estimator's MSE over the MLE's, at many values of λ₀/λ."""
    import pandas as pd
    from scipy.interpolate import CubicSpline

    grid: dict[str, Any] = dict(zip(KEYS, (_COPIES, _STRENGTH, _STRESS, n, m), strict=True))
    grid |= {"strength_guess": _FACTORS * _STRENGTH, "stress_guess": _STRESS}
    results = StressStrengthStudy(study.only("MLE", "SH1", "SH2"), grid).exact()
    mse = results.pivot(index="strength_guess", columns="estimator", values="mse")
    spline = CubicSpline(np.log(_FACTORS), mse.div(mse["MLE"], axis=0))
    factors = np.geomspace(_FACTORS[0], _FACTORS[-1], 2001)
    return pd.DataFrame(spline(np.log(factors)), factors, mse.columns)


def _draw(axes: Axes) -> None:
    for colour, (n, m) in enumerate(SIZES):
        curves = _relative_mse(n, m)[::10]
        axes.plot(curves["SH1"], f"C{colour}", label=f"SH1, n = {n}, m = {m}")
        axes.plot(curves["SH2"], f"C{colour}:")
    axes.plot([], [], ":", color="grey", label="SH2")
    axes.axhline(1, color="black", linewidth=0.8, label="the MLE")
    axes.set(xscale="log", xlim=(0.4, 2.5), ylim=(0, 3), title=_CASE)
    axes.set(xlabel="guess over truth, λ₀/λ", ylabel="exact MSE over the MLE's")
    axes.set_xticks(ticks := (0.4, 0.5, 0.67, 0.8, 1, 1.25, 1.5, 2, 2.5), map(str, ticks))
    axes.minorticks_off()
    axes.figure.legend(loc="outside lower center", ncols=3)


def _needs_a_good_guess() -> Evidence:
    import pandas as pd

    rows = {}
    for n, m in SIZES:
        curves = _relative_mse(n, m)
        for name in ("SH1", "SH2"):
            wins = curves.index[curves[name] < 1]
            rows[n, m, name] = {"wins from λ₀/λ": f"{wins[0]:.2f}", "to": f"{wins[-1]:.2f}"}
    n, m = max(SIZES, key=lambda sizes: _relative_mse(*sizes)["SH1"].max())
    ratios = _relative_mse(n, m)["SH1"]
    low, high = rows[n, m, "SH1"].values()
    return Evidence(
        ratios.min() < 1 < ratios.max(),
        f"For {_CASE}, with n = {n} and m = {m}, SH1 beats the MLE when λ₀ is between {low} and "
        f"{high} times λ, and loses beyond.",
        {"n": n, "m": m, "λ₀/λ": ratios.idxmax(), "MSE over the MLE's": round(ratios.max(), 1)},
        pd.DataFrame.from_dict(rows, "index").rename_axis(["n", "m", "estimator"]),
    )


def _direction_matters() -> Evidence:
    results = study.study(study.only("SH1"), offsets=(-OFFSET, OFFSET)).exact()
    ratios = study.wide(results, "mse")["SH1"] / study.wide(study.exact(CLASSICAL), "mse")["MLE"]
    worst = dict(zip(("k", "λ", "μ", "n", "m"), ratios.idxmax(), strict=True))
    return Evidence(
        ratios.max() > 1,
        f"With λ₀ = λ + {OFFSET} and μ₀ = μ − {OFFSET}, the MLE beats SH1 in "
        f"{(ratios > 1).sum()} of the {len(ratios)} settings.",
        worst | {"MSE over the MLE's": round(ratios.max(), 2)},
    )


CLAIMS = [
    Statement(
        "sh1-advised",
        "SH1 beats the MLE only while its guess is near the truth",
        check=_needs_a_good_guess,
        draw=_draw,
        origin="ours",
        note="The paper's advice is for close guesses, and this shows how close they must be. SH1 "
        "is 95% guess. The larger the samples, the better the guess must be.",
    ),
    Statement(
        "close-guess",
        "Close guesses can lose to the MLE if they err in opposite directions",
        check=_direction_matters,
        origin="ours",
        note="The paper's guesses both err downwards, and R "
        "depends on the ratio of the shapes alone, so the two errors partly cancel.",
    ),
]
