"""Application 5.3: the fault counts of Ohba (1984), and a Poisson process fitted to them."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp
from scipy.special import chdtrc, chdtri

from burrx_sym import (
    BurrX,
    Evidence,
    Lifetime,
    LogLogistic,
    ProcessFit,
    Rayleigh,
    Statement,
    Table,
    Weibull,
    fit_process,
)

from .printed import read
from .ranking import LEVEL, MARGIN, burrx_ranks, intervals

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_VERSIONS = ("cumulative", "summed")
_FAMILIES = (BurrX, Weibull, LogLogistic, Rayleigh)
#: Periods to a group in the test of fit, so that each group expects several faults.
_POOLED = 3
_FAR_SCALE = 1_000


@functools.cache
def _counts() -> pd.DataFrame:
    """Table 5.1, and the totals that its row of failures gives."""
    table = read("table-5.1", index_col="time")
    return table.assign(summed=table.failures.cumsum())


@functools.cache
def _fitted(version: str, model: Lifetime | type[Lifetime], every: int = 1) -> ProcessFit:
    totals = _counts()[version].iloc[every - 1 :: every]
    return fit_process(model, totals.index.tolist(), totals.tolist())


def _column(failures: np.ndarray) -> pd.DataFrame:
    table = _counts().assign(failures=failures)
    return table.set_index("cumulative", append=True)[["failures"]]


def _pearson(version: str) -> tuple[float, int]:
    """The statistic of a fit to the pooled counts, and its degrees of freedom."""
    totals, found = (
        _counts()[version].iloc[_POOLED - 1 :: _POOLED],
        _fitted(version, BurrX, _POOLED),
    )
    seen, expected = (np.diff(x, prepend=0) for x in (totals, found.mean(totals.index.tolist())))
    return float(((seen - expected) ** 2 / expected).sum()), len(seen) - len(found.params)


def _burrx_fits() -> Evidence:
    tests = {version: _pearson(version) for version in _VERSIONS}
    p = {version: float(chdtrc(freedom, value)) for version, (value, freedom) in tests.items()}
    reason = " ".join(
        f"On the {version} totals the log-likelihood is {_fitted(version, BurrX).loglik:.4f}, and "
        f"Pearson's χ² is {value:.2f} on {freedom} degrees of freedom, with p = {p[version]:.2f}."
        for version, (value, freedom) in tests.items()
    )
    tables = {version: _fitted(version, BurrX).table(method="wald") for version in _VERSIONS}
    return Evidence(min(p.values()) > LEVEL, reason, p, intervals(tables))


def _draw(axes: Axes) -> None:
    totals = _counts().cumulative
    times = np.linspace(0, 2.5 * totals.index[-1], 120)
    for family in (BurrX, Weibull, Rayleigh):
        axes.plot(times, _fitted("cumulative", family).mean(times), label=family.__name__)
    axes.plot(totals.index, totals, "o", color="black", markersize=3, label="Ohba (1984)")
    axes.set(xlabel="testing time", ylabel="faults found")
    axes.legend()


def _ranking(version: str) -> pd.DataFrame:
    import pandas as pd

    fits = {family.__name__: _fitted(version, family) for family in _FAMILIES}
    table = pd.DataFrame([(x.loglik, x.aic) for x in fits.values()], [*fits], ["loglik", "aic"])
    table["delta_aic"] = table.aic - table.aic.min()
    return table.sort_values("aic").rename_axis("family")


def _total_is_unbounded() -> Evidence:
    best = _fitted("cumulative", BurrX)
    far = _fitted("cumulative", BurrX(sp.Symbol("shape", positive=True), scale=_FAR_SCALE))
    loss, limit = best.loglik - far.loglik, chdtri(1, LEVEL) / 2
    return Evidence(
        True if loss < limit else None,
        f"The estimate is {best.params['a']:.1f} faults. With the scale held at {_FAR_SCALE:,} it "
        f"is {far.params['a']:,.0f}, and the log-likelihood is lower by {loss:.2f}. A 95% interval "
        f"allows {limit:.2f}.",
    )


SOFTWARE = [
    Table(
        "5.1",
        "Faults found in each period, against the rises of the cumulative row",
        printed=lambda: _column(_counts().failures.to_numpy()),
        computed=lambda: _column(np.diff(_counts().cumulative, prepend=0)),
        impact="misprint",
        correction="In period 10, either the failures are 2 or the later totals are one higher.",
        affects="No result. The paper does not analyse these data.",
        note="The data are from Ohba (1984). The two rows contradict each other in one period, and "
        "the table alone does not say which is wrong. We fit both: the cumulative row as printed, "
        "and the totals summed from the row of failures.",
    ),
    Statement(
        "application-5.3",
        "A Poisson process with mean a·F(t), where F is Burr X, describes the faults",
        check=_burrx_fits,
        draw=_draw,
        origin="ours",
        note="These are counts from one program, not lives of units, so the model is ours; a is "
        f"the expected number of faults in all time. The test refits the counts in groups of "
        f"{_POOLED} periods, and its χ² distribution is an approximation. The 95% intervals are "
        "Wald's, which are poor guides to a and the scale: see the last claim of this section.",
    ),
    Statement(
        "application-5.3-families",
        "None of three other families describes the faults clearly better than Burr X",
        check=lambda: burrx_ranks({x: _ranking(x) for x in _VERSIONS}),
        origin="ours",
        note=f"Clearly better means an AIC lower by more than {MARGIN}.",
    ),
    Statement(
        "application-5.3-total",
        "The counts set no useful upper limit on the faults that remain",
        check=_total_is_unbounded,
        origin="ours",
        note="As the scale grows, the mean tends to a power "
        "of t, which never levels off and fits almost as well. So the profile-likelihood interval "
        "for a has no upper end.",
    ),
]
