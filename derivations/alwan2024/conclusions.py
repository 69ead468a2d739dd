"""What the paper concludes from its tables, judged by the exact values."""

from __future__ import annotations

from typing import TYPE_CHECKING

from burrx_sym import Evidence, ShapeEstimator, Statement, shape_estimators, verify

from . import study
from .models import BAYESIAN, CLASSICAL, SHAPES, a, b, estimators

if TYPE_CHECKING:
    import pandas as pd


def _exact(names: tuple[str, ...], column: str = "mse") -> pd.DataFrame:
    return study.wide(study.exact(names), column)


def _in_every(holds: pd.Series, what: str) -> Evidence:
    example = dict(zip(("k", "λ", "μ", "n", "m"), holds.idxmin(), strict=True))
    return Evidence(holds.all(), f"{what} in {holds.sum()} of {len(holds)} settings.", example)


def _wins(names: tuple[str, ...]) -> pd.Series:
    return _exact(names).idxmin(axis=1).value_counts().reindex(list(names), fill_value=0)


def _listed(wins: pd.Series) -> str:
    return ", ".join(f"{name} in {count}" for name, count in wins.items() if count)


def _shrinkage_wins() -> Evidence:
    mse = _exact(CLASSICAL)
    holds = mse[["SH1", "SH2"]].max(axis=1) < mse[["MLE", "SH3"]].min(axis=1)
    return _in_every(holds, "With the recovered guesses, both have a smaller exact MSE")


def _mle_is_closer() -> Evidence:
    bias = _exact(CLASSICAL, "bias").abs()
    closer = bias["MLE"] < bias[["SH1", "SH2"]].min(axis=1)
    share = (_exact(CLASSICAL, "sd") ** 2 / _exact(CLASSICAL))["MLE"].min()
    return Evidence(
        closer.mean() > 0.5 and share > 0.5,
        f"The MLE has less bias than SH1 and SH2 in {closer.sum()} of {len(closer)} settings, and "
        f"its variance is at least {share:.0%} of its MSE.",
        {"settings": closer.sum(), "share of variance": share},
    )


def _no_bayes_winner() -> Evidence:
    wins = _wins(BAYESIAN)
    return Evidence(
        wins.max() <= wins.sum() / 2,
        f"Of {wins.sum()} settings the best is {_listed(wins)}.",
        {"best in most": wins.idxmax()},
    )


def _gq_wins_first() -> Evidence:
    mse = _exact(BAYESIAN).xs(SHAPES[0], level=[1, 2], drop_level=False)
    return _in_every(mse.idxmin(axis=1) == "GQ", "GQ has the least exact MSE")


def _uses_information() -> Evidence:
    data = {ShapeEstimator.n, ShapeEstimator.S}
    general = shape_estimators(prior=(a, b))
    informed = [name for name, x in general.items() if x.formula.free_symbols - data]
    return Evidence(
        informed == list(CLASSICAL),
        f"The estimators that depend on more than the data are {', '.join(informed)}.",
        {name: general[name].formula for name in ("MLE", "GS")},
    )


def _sh1_mostly() -> Evidence:
    wins = _wins(CLASSICAL)
    return Evidence(
        wins["SH1"] > wins.sum() / 2,
        f"With the recovered guesses, of {wins.sum()} settings the best is {_listed(wins)}.",
        {"best in most": wins.idxmax()},
    )


def _gq_advantage() -> Evidence:
    mse, wins = _exact(BAYESIAN), _wins(BAYESIAN)
    relative = mse.div(mse.min(axis=1), axis=0)
    table = relative.agg(["mean", "max"]).T.round(3).add_suffix(" MSE over the best")
    average = relative.mean()
    return Evidence(
        average.idxmin() == "GQ",
        f"Averaged over the settings, {average.idxmin()} is nearest to the best: its MSE is "
        f"{average.min() - 1:.1%} above the least. GQ is itself the best in {wins['GQ']} of "
        f"{wins.sum()} settings.",
        {"best on average": average.idxmin()},
        table.assign(wins=wins),
    )


DISCUSSION = [
    Statement(
        "shrinkage-wins",
        "In the tables, SH1 and SH2 have a smaller MSE than the MLE and SH3",
        check=_shrinkage_wins,
    ),
    Statement(
        "mle-closer",
        "The MLE's mean is often nearer the truth, and its larger MSE comes from its variance",
        check=_mle_is_closer,
    ),
    Statement("no-bayes-winner", "No Bayes estimator is best in general", check=_no_bayes_winner),
    Statement(
        "gq-first-shapes",
        f"GQ is the best Bayes estimator wherever (λ, μ) = {SHAPES[0]}",
        check=_gq_wins_first,
    ),
    Statement(
        "js-is-mle",
        "JS coincides with the MLE",
        check=lambda: verify(estimators()["JS"].formula, estimators()["MLE"].formula),
    ),
    Statement(
        "prior-information",
        "The non-Bayesian estimators use outside information, and the Bayes ones do not",
        check=_uses_information,
        impact="misprint",
        correction="Shrinkage and a gamma prior use outside information; the MLE and Jeffreys’ "
        "prior do not.",
        affects="Only the reason given for not comparing the two kinds.",
        note="The two kinds may have been named in the wrong order, but each has estimators of "
        "both sorts.",
    ),
]
SH1_MOSTLY = Statement(
    "sh1-mostly", "SH1 is the best non-Bayesian estimator in most settings", check=_sh1_mostly
)
GQ_ADVISED = Statement(
    "gq-advised",
    "GQ has a slight advantage among the Bayes estimators",
    check=_gq_advantage,
    note="This holds for the recovered prior and the paper's shapes, and need not for others.",
)
