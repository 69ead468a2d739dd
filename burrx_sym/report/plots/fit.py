"""A fitted lifetime drawn against its data."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import special

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import InvalidInput
from burrx_sym.inference.fitting.accelerated_life import AcceleratedFit
from burrx_sym.inference.fitting.results import Fit
from burrx_sym.inference.nonparametric.empirical import binned_hazard, horizon, plotting_positions
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.report.plots.figures import Axes, axes_or_new

_POINTS = 200
_MOST_MARKS = 1000
_MARGINS = np.array([-0.4, 0.4])
_TICKS = (0.5, 0.1, 0.9, 0.01, 0.99, *(10.0**-k for k in range(3, 13)), 0.999, 0.9999, 0.999999)
_FINER_TICKS = (0.3, 0.7, 0.2, 0.05, 0.02, 0.8, 0.95, 0.4, 0.6, 0.005, 0.002, 0.0005, 0.0002)


class _Group(NamedTuple):
    model: Lifetime
    data: LifeData
    stress: str | None


def plot_probability(fit: Fit | AcceleratedFit, ax: Axes | None = None) -> Axes:
    """Draw the data on axes that make the fitted model a straight line, and return the axes.

    The points are the nonparametric estimate: the middle of each step of the product-limit
    estimate, or Turnbull's estimate at each inspection. With truncated data, the fractions that
    fail before the estimate starts and after it ends are taken from the model. A fit across
    stresses has a line for each.
    """
    groups = _groups(fit)
    ax = axes_or_new(ax)
    shown = []
    for index, (model, data, stress) in enumerate(groups):
        start, times, fractions = plotting_positions(data)
        fractions = model.cdf(start) + fractions * (model.cdf(horizon(data)) - model.cdf(start))
        times, fractions = _thinned(times, fractions)
        label = "data" if stress is None else None
        ax.plot(times, fractions, "o", color=f"C{index}", markersize=4, label=label)
        shown += [*fractions] if len(times) > 1 else [*fractions, *model.cdf(_span(data))]
    low, high = np.clip(special.logit([min(shown), max(shown)]), -27, 27) + _MARGINS
    line = special.expit(np.linspace(low, high, _POINTS))
    for index, (model, _, stress) in enumerate(groups):
        colour = "C1" if stress is None else f"C{index}"
        ax.plot(model.quantile(line), line, color=colour, label=stress or "fitted model")
    _paper(ax, line, np.log(groups[0].model.quantile(line)))
    _time_axis(ax)
    ax.set(ylabel="fraction failed", title="Probability plot")
    ax.grid(alpha=0.3)
    ax.legend(loc="best")
    return ax


def plot_hazard(fit: Fit | AcceleratedFit, ax: Axes | None = None) -> Axes:
    """Draw the fitted hazard over the times observed, and return the axes.

    The steps are the data's own mean hazard, over spans that hold about equally many failures.
    A fit across stresses has a curve for each, on logarithmic axes.
    """
    groups = _groups(fit)
    ax = axes_or_new(ax)
    for index, (model, data, stress) in enumerate(groups):
        edges, rates = binned_hazard(data, model.sf)
        first, last = _span(data)
        if stress is None:
            times = np.linspace(data.entry.min(), last, _POINTS + 1)[1:]
        else:
            times, edges = np.geomspace(first / 2, last, _POINTS), np.maximum(edges, first / 2)
        if len(rates):
            label = "data" if stress is None else None
            ax.stairs(rates, edges, baseline=None, color=f"C{index}", alpha=0.7, label=label)
        colour = "C1" if stress is None else f"C{index}"
        ax.plot(times, model.hazard(times), color=colour, label=stress or "fitted model")
    if isinstance(fit, AcceleratedFit):
        ax.set_yscale("log")
        _time_axis(ax)
    else:
        ax.set_ylim(bottom=0)
    ax.set(xlabel="time", ylabel="hazard rate", title="Hazard plot")
    ax.legend(loc="best")
    return ax


def _groups(fit: Any) -> list[_Group]:
    if isinstance(fit, AcceleratedFit):
        return [
            _Group(fit.at(stress), data, f"stress {stress:g}")
            for stress, data in fit.data.by_stress().items()
        ]
    if not isinstance(fit, Fit):
        raise InvalidInput(f"fit must be the result of fit or fit_accelerated; got {fit!r:.60}")
    return [_Group(fit.model, fit.data, None)]


def _span(data: LifeData) -> Floats:
    """The first and the last time at which any unit was seen."""
    times = np.concatenate([ends[data.counts > 0] for ends in (data.lower, data.upper)])
    times = times[(times > 0) & (times < np.inf)]
    return np.array([times.min(), times.max()] if len(times) else [1.0, 1.0])


def _thinned(times: Floats, fractions: Floats) -> tuple[Floats, Floats]:
    """Of very many points, all of those in the tails and an even spread between them."""
    if len(times) <= _MOST_MARKS:
        return times, fractions
    ranks = len(times) * special.expit(np.linspace(-1, 1, _MOST_MARKS) * np.log(2 * len(times)))
    kept = np.unique(ranks.astype(int))
    return times[kept], fractions[kept]


def _paper(ax: Axes, fractions: Floats, heights: Floats) -> None:
    """Put each fraction at its height, which is the logarithm of the model's quantile."""
    from scipy.interpolate import make_interp_spline

    heights, distinct = np.unique(heights, return_index=True)
    logits = special.logit(fractions[distinct])
    up, down = make_interp_spline(logits, heights, 1), make_interp_spline(heights, logits, 1)

    def forward(p: Floats) -> Floats:
        return up(special.logit(np.clip(p, 1e-300, 1 - 1e-16)))

    ax.set_yscale("function", functions=(forward, lambda y: special.expit(down(y))))
    ticks: list[float] = []
    room = (heights[-1] - heights[0]) / 16
    for p in (*_TICKS, *_FINER_TICKS):
        if fractions[0] <= p <= fractions[-1] and np.all(
            abs(forward(np.array(ticks)) - forward(np.array(p))) > room
        ):
            ticks.append(p)
    ax.set_yticks(sorted(ticks), [f"{100 * p:.6g}%" for p in sorted(ticks)])
    ax.set_ylim(fractions[0], fractions[-1])


def _time_axis(ax: Axes) -> None:
    """Logarithmic, with plain numbers for labels however few decades it spans."""
    from matplotlib import ticker

    ax.set(xscale="log", xlabel="time")
    first, last = ax.get_xlim()
    if last < 1000 * first:
        narrow = last < 8 * first
        locator = ticker.MaxNLocator(6) if narrow else ticker.LogLocator(subs=(1, 2, 5))
        ax.xaxis.set(major_locator=locator, minor_formatter=ticker.NullFormatter())
        ax.xaxis.set_major_formatter("{x:g}")
