"""The plots of a derivation sheet."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from burrx_sym.models.quantities.catalogue import QUANTITIES
from burrx_sym.notation.printing.prose import described
from burrx_sym.report.plots.figures import Axes
from burrx_sym.report.wording import in_greek
from burrx_sym.sheet.derivation import Sheet

_MOST_CURVES = 4
_WIDE_SPAN = 300  # the ratio of last time to first median from which time is drawn in logarithms


def sheet_plots(sheet: Sheet) -> dict[str, Callable[[Any], None]]:
    """What draws the reliability, the density and the hazard on Matplotlib axes."""
    curves = _curves(sheet)
    marks = np.array([model.quantile([0.02, 0.5, 0.98]) for _, model in curves])
    first, median, last = marks[:, 0].min(), marks[:, 1].min(), marks[:, 2].max()
    wide = last > _WIDE_SPAN * median
    count = 60 if sheet.stated.model._costly else 300
    times = np.geomspace(first, last, count) if wide else np.linspace(0, last, count + 1)[1:]

    def draw(key: str, ax: Axes) -> None:
        peaks = []
        for (label, model), own in zip(curves, marks, strict=True):
            values = getattr(model, key)(times)
            ax.plot(times, np.where(np.isfinite(values), values, np.nan), label=label)
            start, end = map(float, model.support)
            body = start + (own[1] - start) / 3, min(own[2], start + 0.9 * (end - start))
            peaks.append(getattr(model, key)(np.linspace(*body, 30)).max())
        ax.set(xlabel=in_greek(str(sheet.stated.letters.time)), ylabel=QUANTITIES[key].title)
        ax.set_xscale("log" if wide else "linear")
        ax.margins(x=0)
        top = min(ax.get_ylim()[1], 1.5 * max(peaks))  # A pole must not flatten the rest.
        if wide and key != "sf":
            ax.set_yscale("log")
            ax.set_ylim(min(peaks) / 1e3, top * 3)
        else:
            ax.set_ylim(0, 1.02 if key == "sf" else top)
        if curves[0][0]:
            for text in ax.legend().get_texts():
                text.set_parse_math(False)

    return {key: functools.partial(draw, key) for key in ("sf", "pdf", "hazard")}


def _curves(sheet: Sheet) -> list[tuple[str, Any]]:
    """One case for each shape of hazard and then others, those with a median near 1 first."""
    valid = [case for case in sheet.cases if case.model]
    valid.sort(key=lambda case: abs(np.log(max(case.model.quantile(0.5), 1e-300))))  # type: ignore[union-attr]
    firsts = {case.shape: case for case in reversed(valid)}.values()
    chosen = [*firsts, *(case for case in valid if case not in firsts)][:_MOST_CURVES]
    chosen.sort(key=sheet.cases.index)
    return [(in_greek(described(case.values)), case.model) for case in chosen]
