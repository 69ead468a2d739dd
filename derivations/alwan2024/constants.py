"""The constants that the paper omits, recovered from its tables.

The fits use the rows with k = 2 and small samples, where the constants weigh most.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from burrx_sym import Evidence, ShapeEstimator, Statement, shape_estimators

from . import study
from .models import BAYESIAN, CLASSICAL, COPIES, OFFSET, PRIOR, SETTINGS, SIZES, a, b

if TYPE_CHECKING:
    import pandas as pd

_SMALL = [setting for setting in SETTINGS if setting[0] == COPIES[0] and setting[3:] in SIZES[:2]]
_LEVEL = 0.05


def _recovered(
    misfit: Callable[[Any], pd.Series], start: Sequence[float], used: dict[str, float]
) -> Evidence:
    """Whether least squares, from a neutral `start`, finds the values that are `used`."""
    import pandas as pd
    from scipy.optimize import least_squares

    fit = least_squares(misfit, start, diff_step=1e-5, xtol=1e-3, ftol=1e-2)
    variance = 2 * fit.cost / (len(fit.fun) - len(start))
    errors = np.sqrt(variance * np.diag(np.linalg.inv(fit.jac.T @ fit.jac)))
    table = pd.DataFrame(
        {"start": start, "fitted": fit.x, "standard error": errors, "used": used.values()},
        pd.Index(used, name="constant"),
    )
    fitted = dict(zip(used, fit.x, strict=True))
    return Evidence(
        all(abs(table["fitted"] - table["used"]) < 3 * errors),
        f"Least squares on {len(fit.fun)} rows gives "
        + " and ".join(f"{name} = {value:.3f}" for name, value in fitted.items())
        + ". The values that we use must be within three standard errors of these.",
        fitted,
        table.round(4),
    )


def _guesses() -> Evidence:
    def misfit(offsets: Sequence[float]) -> pd.Series:
        results = study.study(study.only("SH1"), _SMALL, offsets).exact()
        gap = study.printed(CLASSICAL, "mean").loc[_SMALL] - study.wide(results, "mean")
        return (gap / study.wide(results, "sd"))["SH1"]

    return _recovered(misfit, (0, 0), {"λ − λ₀": OFFSET, "μ − μ₀": OFFSET})


def _prior() -> Evidence:
    # GS and JS were computed on the same samples, so their difference has little noise.
    means = study.printed(BAYESIAN, "mean")
    noise = means["JS"] - study.wide(study.exact(BAYESIAN), "mean")["JS"]
    general = shape_estimators(prior=(a, b))["GS"].formula

    def misfit(prior: Sequence[float]) -> pd.Series:
        estimator = ShapeEstimator(general.subs({a: prior[0], b: prior[1]}))
        results = study.study({"GS": estimator}, _SMALL).exact()
        return (means["GS"] - noise).loc[_SMALL] - study.wide(results, "mean")["GS"]

    return _recovered(misfit, (1, 1), dict(zip("ab", PRIOR, strict=True)))


def _region() -> Evidence:
    import pandas as pd

    printed = study.printed(CLASSICAL, "MSE").loc[_SMALL]
    exact = study.wide(study.exact(CLASSICAL), "mse").loc[_SMALL]
    tested = study.study({"SH3": shape_estimators(pretest=_LEVEL)["SH3"]}, _SMALL).exact()
    rules = {
        "always": exact["SH3"],
        f"if a {_LEVEL:.0%} test accepts the guess": study.wide(tested, "mse")["SH3"],
        "never": exact["MLE"],
    }
    ratios = pd.DataFrame(rules).div(exact["MLE"], axis=0)
    observed = printed["SH3"] / printed["MLE"]
    misfit = (ratios.sub(observed, axis=0) ** 2).mean() ** 0.5
    table = pd.DataFrame({"mean ratio": ratios.mean(), "root mean square misfit": misfit})
    return Evidence(
        misfit.idxmin() == "always",
        f"Over {len(_SMALL)} rows the printed MSE of SH3 is on average {observed.mean():.3f} of "
        f"the MLE's. Of three rules for when to shrink, “{misfit.idxmin()}” fits best.",
        {"best rule": misfit.idxmin()},
        table.round(4).rename_axis("SH3 shrinks"),
    )


CLAIMS = [
    Statement(
        "recovered-guesses",
        f"The shrinkage guesses are the true shapes less {OFFSET}",
        check=_guesses,
        origin="ours",
        note="The exact means of SH1 are fitted to the printed ones, for k = 2 and small samples.",
    ),
    Statement(
        "recovered-prior",
        f"The gamma prior has shape a = {PRIOR[0]} and rate b = {PRIOR[1]}",
        check=_prior,
        origin="ours",
        note="The exact differences between the means of GS and JS are fitted to the "
        "printed ones, for k = 2 and small samples.",
    ),
    Statement("recovered-region", "SH3 always shrinks", check=_region, origin="ours"),
]
