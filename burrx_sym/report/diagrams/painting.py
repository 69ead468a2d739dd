"""Painting a sketch with Matplotlib."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.patches import Circle, FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.text import Text

from burrx_sym.report.diagrams.shapes import BLOCK_HEIGHT, FONT, POINTS_PER_EM, Shape, Sketch
from burrx_sym.report.plots.figures import Axes


class _Label(Text):
    """Plain text that keeps its size beside the blocks, however large the axes turn out."""

    ems = 1.0

    def draw(self, renderer: Any) -> None:
        left, right = self.get_transform().transform([(0, 0), (self.ems, 0)])[:, 0]
        self.set_fontsize(max(1, (right - left) / renderer.points_to_pixels(1)))
        super().draw(renderer)


def paint(sketch: Sketch, ax: Axes) -> None:
    """Fill the axes with the sketch, but enlarge it no further than its natural size."""
    room = ax.get_position(original=True).size * ax.figure.bbox.size / ax.figure.dpi * 72
    needed = np.array([sketch.width, sketch.above + sketch.below]) + 1
    width, height = np.maximum(needed, room / (1.1 * POINTS_PER_EM))
    x, y = sketch.width / 2, (sketch.above - sketch.below) / 2
    ax.set(xlim=(x - width / 2, x + width / 2), ylim=(y - height / 2, y + height / 2), aspect=1)
    ax.set_axis_off()
    stroke = float(np.clip(min(room / needed) / 8, 0.4, 1.1))
    for shape in sketch.shapes:
        edge, fill = shape.colours
        if shape.kind not in ("text", "caption"):
            patch = _patch(shape)
            patch.set(edgecolor=edge, facecolor=fill, linewidth=stroke, zorder=2, joinstyle="round")
            patch.set_snap(False)
            if shape.kind in ("wire", "curve"):
                patch.set(fill=False, zorder=1, capstyle="round")
            ax.add_artist(patch).set_linestyle((0, (3, 2)) if shape.dashed else "-")
        if shape.text:
            label = _Label(*shape.points[0], shape.text, parse_math=False, usetex=False, zorder=3)
            label.set(family=FONT, va="center_baseline", in_layout=False, color=edge)
            label.set(ha="left" if shape.kind == "caption" else "center")
            if shape.kind == "block":
                label.set_color("#16191c")
            else:
                label.ems = shape.size
            ax.add_artist(label)


def _patch(shape: Shape) -> Any:
    (x, y), points = shape.points[0], np.array(shape.points)
    if shape.kind in ("block", "swatch"):
        width, height = shape.size, BLOCK_HEIGHT if shape.kind == "block" else shape.size
        style = f"round,pad=0,rounding_size={height / 8}"
        return FancyBboxPatch((x - width / 2, y - height / 2), width, height, boxstyle=style)
    if shape.kind == "dot":
        return Circle((x, y), shape.size)
    if shape.kind == "arrow":  # Its tip is at the first point, and it comes from the second.
        back = (points[1] - points[0]) / np.hypot(*(points[1] - points[0]))
        side = 0.22 * back[::-1] * (1, -1)
        return Polygon(points[0] + np.array([0 * back, 0.6 * back + side, 0.6 * back - side]))
    code = Path.CURVE4 if shape.kind == "curve" else Path.LINETO
    return PathPatch(Path(points, [Path.MOVETO, *[code] * (len(points) - 1)]))
