"""Several fitted families drawn over their data."""

from __future__ import annotations

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.inference.fitting.comparison import Comparison
from burrx_sym.inference.fitting.estimate import Estimate
from burrx_sym.inference.nonparametric.empirical import empirical_cdf, has_intervals, horizon
from burrx_sym.report.plots.figures import Axes, axes_or_new

_POINTS, _MOST_STEPS = 400, 2000
_LINES = ("-", "--", "-.", ":")


def plot_comparison(comparison: Comparison, quantity: str = "cdf", ax: Axes | None = None) -> Axes:
    """Draw each fitted "cdf" over the data's own, or each "pdf" over a histogram; return the axes.

    The data's are from the nonparametric estimate, so they allow for censoring. With truncated
    data, all curves are those of the lives that could have been seen.

    >>> from matplotlib.figure import Figure
    >>> from burrx_sym import compare_fits
    >>> plot_comparison(compare_fits([2, 3, 5, 8, 13]), "pdf", Figure().subplots()).get_ylabel()
    'density'
    """
    if not isinstance(comparison, Comparison):
        raise InvalidInput(f"comparison must be the result of compare_fits; got {comparison!r:.60}")
    if quantity not in ("cdf", "pdf"):
        raise InvalidInput(f"quantity must be 'cdf' or 'pdf'; got {quantity!r:.60}")
    data, ax = comparison.data, axes_or_new(ax)
    (start, times, cdf), end = empirical_cdf(data), horizon(data)
    latest = min(end, max([*times[-1:], data.lower[data.counts > 0].max()]))
    first = max(start, times[0] - (latest - times[0]) / 4) if len(times) > 1 else start
    grid = np.linspace(first, min(end, latest + 0.05 * (latest - first)), _POINTS + 1)[1:]
    if quantity == "pdf":
        bins = int(np.clip(2 * data.failures ** (1 / 3), 1, 40))
        edges = (
            np.append(start, times) if has_intervals(data) else np.linspace(first, latest, bins + 1)
        )
        heights = np.histogram(times, np.nextafter(edges, np.inf), weights=np.diff(cdf, prepend=0))[
            0
        ] / np.diff(edges)
        drawn = [ax.stairs(heights, edges, fill=True, color="0.87")]
        top = 1.6 * heights.max()
    else:
        kept = np.unique(np.linspace(0, len(times) - 1, _MOST_STEPS).astype(int))
        if has_intervals(data):
            drawn = ax.plot(times[kept], cdf[kept], "o", color="0.45", markersize=4)
        else:
            steps = [first, *times[kept], latest], [0, *cdf[kept], cdf[-1]]
            drawn = ax.step(*steps, where="post", color="0.45", linewidth=1)
        top = min(1.02, 1.3 * cdf[-1])
    for index, found in enumerate(comparison.fits.values()):
        values = _curve(found, quantity, grid, start, end)
        drawn += ax.plot(grid, values, _LINES[index % len(_LINES)], linewidth=1.3)
    label = "density" if quantity == "pdf" else "fraction failed"
    ax.set(xlabel="time", ylabel=label, ylim=(0, top), xlim=(first, grid[-1]))
    for text in ax.legend(drawn, ["data", *map(str, comparison.fits)], loc="best").get_texts():
        text.set_parse_math(False)
    return ax


@np.errstate(all="ignore")
def _curve(found: Estimate, quantity: str, times: Floats, start: float, end: float) -> Floats:
    """Given a life between `start` and `end`."""
    before, within = (
        np.exp(found._logs("cdf", np.array([x]))) if 0 < x < np.inf else float(x > 0)
        for x in (start, end)
    )
    values = np.exp(found._logs(quantity, times)) - before * (quantity == "cdf")
    return np.asarray(values / (within - before))
