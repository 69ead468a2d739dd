"""The shapes that a block diagram is made of. Lengths are in ems."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

Point = tuple[float, float]
INK, FAINT = "#33393f", "#5f6870"
BLOCK_HEIGHT, POINTS_PER_EM = 2.2, 11
FONT = "DejaVu Sans"


@dataclass(frozen=True)
class Shape:
    """`kind` names its painter. `size` is a block's width, a text's height or a dot's radius."""

    kind: str
    points: Sequence[Point]
    text: str = ""
    size: float = 1
    colours: tuple[str, str] = (INK, "white")
    dashed: bool = False


@dataclass
class Sketch:
    """Shapes with a way in at (0, 0) and a way out at (`width`, 0)."""

    width: float
    above: float = BLOCK_HEIGHT / 2
    below: float = BLOCK_HEIGHT / 2
    shapes: list[Shape] = field(default_factory=list)

    def add(self, kind: str, *points: Point, **details: Any) -> None:
        self.shapes.append(Shape(kind, points, **details))

    def place(self, other: Sketch, x: float, y: float) -> None:
        for shape in other.shapes:
            self.shapes.append(replace(shape, points=[(a + x, b + y) for a, b in shape.points]))
        self.above, self.below = max(self.above, other.above + y), max(self.below, other.below - y)


@functools.lru_cache(maxsize=1024)
def text_width(text: str) -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(family=FONT, size=100)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 100
