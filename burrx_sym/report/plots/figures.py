"""Axes to draw on, and figures as files. Those need no pyplot, window or backend."""

from __future__ import annotations

from collections.abc import Callable
from io import BytesIO
from typing import Any, TypeAlias

Axes: TypeAlias = Any  # Matplotlib's, which is loaded only to draw

_COLOURS = ["#1f4e79", "#c2502d", "#2f8562", "#d19a1e", "#7b559c", "#4ba3c7", "#8a5a3c", "#666666"]
_STYLE = {
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.size": 9.5,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "axes.axisbelow": True,
    "legend.frameon": False,
    "svg.hashsalt": "burrx",
}
# No date, so that the same figure gives the same bytes.
_METADATA = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def figure_files(draw: Callable[[Any], Any], *formats: str) -> dict[str, bytes]:
    """Draw once, in the reports' style whatever the user's is, and save in each format."""
    from matplotlib import rcsetup, style
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    files = {}
    with style.context(["default", _STYLE, {"axes.prop_cycle": rcsetup.cycler(color=_COLOURS)}]):
        figure = Figure(figsize=(6.2, 3.8), layout=(layout := ConstrainedLayoutEngine()))
        draw(figure.add_subplot())
        # One layout serves every format. While a figure has an engine, each save draws it twice.
        layout.execute(figure)
        figure.set_layout_engine(None)
        for format in formats:
            file = BytesIO()
            figure.savefig(file, format=format, dpi=110, metadata=_METADATA[format])
            files[format] = file.getvalue()
    return files


def axes_or_new(ax: Axes) -> Axes:
    """The axes that the user gave, or those of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]
