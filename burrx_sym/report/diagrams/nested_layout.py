"""Sketches side by side, one above another, and behind a switch."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from burrx_sym.report.diagrams.shapes import FAINT, INK, Sketch, text_width

_GAP, _ROW_GAP, _NOTE = 1.3, 0.8, 0.8
SOLID = (INK, INK)


def omitted(across: bool) -> Sketch:
    """Three dots that stand for more of the same."""
    sketch = Sketch(2.2 if across else 0, 0.6, 0.6)
    for step in (-0.5, 0, 0.5):
        sketch.add("dot", (1.1 + step, 0) if across else (0, step), size=0.06, colours=SOLID)
    return sketch


def in_series(parts: Sequence[Sketch]) -> Sketch:
    sketch = Sketch(-_GAP)
    for part in parts:
        if sketch.shapes:
            sketch.add("wire", (sketch.width, 0), (sketch.width + _GAP, 0))
        sketch.place(part, sketch.width + _GAP, 0)
        sketch.width += _GAP + part.width
    return sketch


def _stacked(parts: Sequence[Sketch], left: float) -> tuple[Sketch, list[float]]:
    """The parts joined on the right, with loose wires at x = `left`; and the wires' heights."""
    steps = (a.below + _ROW_GAP + b.above for a, b in itertools.pairwise(parts))
    depths = list(itertools.accumulate(steps, initial=0.0))
    heights = [depths[-1] / 2 - depth for depth in depths]
    right = left + 2 * _GAP + max(part.width for part in parts)
    sketch = Sketch(right)
    for part, y in zip(parts, heights, strict=True):
        start = (left + right - part.width) / 2
        sketch.place(part, start, y)
        if part.width:
            sketch.add("wire", (left, y), (start, y))
            sketch.add("wire", (start + part.width, y), (right, y))
    sketch.add("wire", (right, heights[0]), (right, heights[-1]))
    return sketch, [y for part, y in zip(parts, heights, strict=True) if part.width]


def in_parallel(parts: Sequence[Sketch], vote: str = "") -> Sketch:
    """`vote`, such as "2/3", is written in a circle where the branches meet."""
    if len(parts) == 1:
        return parts[0]
    sketch, heights = _stacked(parts, 0)
    sketch.add("wire", (0, heights[0]), (0, heights[-1]))
    if vote:
        radius = max(1.1, _NOTE * text_width(vote) / 2 + 0.35)
        centre = sketch.width + 0.7 + radius
        sketch.add("wire", (sketch.width, 0), (centre, 0))
        sketch.add("dot", (centre, 0), size=radius)
        sketch.add("text", (centre, 0), text=vote, size=_NOTE)
        sketch.width = centre + radius
        sketch.above, sketch.below = max(sketch.above, radius), max(sketch.below, radius)
    return sketch


def switched(parts: Sequence[Sketch], note: str) -> Sketch:
    """A switch that rests on the first part, and can move on to each of the others."""
    sketch, heights = _stacked(parts, 2.4)
    sketch.add("wire", (0, 0), (0.4, 0), (2.4, heights[0]))
    sketch.add("dot", (0.4, 0), size=0.18, colours=SOLID)
    for y in heights:
        sketch.add("dot", (2.4, y), size=0.22)
    width = max(sketch.width, _NOTE * text_width(note))
    sketch.add("wire", (sketch.width, 0), (width, 0))
    sketch.add(
        "text", (width / 2, -sketch.below - 0.8), text=note, size=_NOTE, colours=(FAINT, FAINT)
    )
    sketch.width, sketch.below = width, sketch.below + 1.3
    return sketch
