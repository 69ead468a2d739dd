"""The block diagram of any lifetime."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy as sp

from burrx_sym.analysis.structure.units import is_system, joined
from burrx_sym.calculus.algebra.exact import as_typed
from burrx_sym.calculus.algebra.sums import Limits
from burrx_sym.errors import InvalidInput
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.network.network import Network
from burrx_sym.models.network.topology import Name, quoted
from burrx_sym.models.standby.standby import Standby
from burrx_sym.models.systems.k_out_of_n import KOutOfN, Series
from burrx_sym.notation.printing.text import typed
from burrx_sym.report.diagrams.graph_layout import network_sketch
from burrx_sym.report.diagrams.nested_layout import in_parallel, in_series, omitted, switched
from burrx_sym.report.diagrams.shapes import FAINT, POINTS_PER_EM, Sketch, text_width
from burrx_sym.report.plots.figures import Axes

#: The outline and the fill for each kind of unit.
_COLOURS = [
    ("#1f4e79", "#e3edf7"),
    ("#c2502d", "#fbe8e1"),
    ("#2f8562", "#e1f3ea"),
    ("#b3800c", "#fcf2d6"),
    ("#7b559c", "#eee6f6"),
    ("#666666", "#efefef"),
]
_MOST_IN_A_ROW, _MOST_BLOCKS, _KEY_TEXT, _LARGEST_INCHES = 12, 1000, 0.8, 30


def plot_diagram(
    model: Lifetime, ax: Axes | None = None, *, labels: Mapping[Any, str] | None = None
) -> Axes:
    """Draw the block diagram of `model`, on `ax` or on a new figure, and return the axes.

    Blocks bear the names that `named_units` gives, or the plain text that `labels` has for them.
    Like units share a colour. Dots stand for a symbolic number of units, or for more than 12.
    """
    from burrx_sym.report.diagrams.painting import paint

    if labels is not None and not isinstance(labels, Mapping):
        raise InvalidInput(f"labels must be a dict from units' names to texts; got {labels!r:.60}")
    drawing = _Drawing(labels or {})
    sketch = drawing.whole(lifetime(model, "model"))
    if unknown := [name for name in labels or () if name not in drawing.names]:
        raise InvalidInput(
            f"labels: no block is named {quoted(unknown)}; the diagram has {quoted(drawing.names)}"
        )
    if ax is None:
        from matplotlib import pyplot

        inches = [(x + 2) * POINTS_PER_EM / 72 for x in (sketch.width, sketch.above + sketch.below)]
        shrinking = min(1, _LARGEST_INCHES / max(inches))
        ax = pyplot.figure(figsize=[x * shrinking for x in inches]).add_axes((0, 0, 1, 1))
    paint(sketch, ax)
    return ax


def draw_without_key(model: Lifetime, labels: Mapping[Any, str], ax: Axes) -> None:
    """For a page whose text says what the units are."""
    from burrx_sym.report.diagrams.painting import paint

    sketch = _Drawing(labels, keyed=False).whole(model)
    inches = (sketch.above + sketch.below + 2) * POINTS_PER_EM / 72
    ax.figure.set_figheight(min(inches, 1.2 * ax.figure.get_figwidth()))
    paint(sketch, ax)


class _Drawing:
    def __init__(self, labels: Mapping[Any, str], keyed: bool = True) -> None:
        self._labels, self._keyed = labels, keyed
        self.names: dict[Name, None] = {}
        self._kinds: dict[Lifetime, int] = {}
        self._coloured, self._blocks = True, 0

    def whole(self, model: Lifetime) -> Sketch:
        name = None if is_system(model) else "1"
        body = self._sketch(model, name)
        if len(self._kinds) > len(_COLOURS):
            self._coloured, self._blocks = False, 0
            body = self._sketch(model, name)
        sketch, end = Sketch(0), Sketch(0)
        end.add("dot", (0, 0), size=0.28)
        line = in_series([end, body, end])
        keys = [
            _short(_rounded(repr(kind)), 64)
            for kind in self._kinds
            if self._coloured and self._keyed
        ]
        key_width = 1.5 + _KEY_TEXT * max(map(text_width, keys), default=0)
        sketch.width = max(line.width, key_width)
        sketch.place(line, (sketch.width - line.width) / 2, 0)
        for row, (text, colours) in enumerate(zip(keys, _COLOURS, strict=False)):
            x, y = (sketch.width - key_width) / 2, -line.below - 1.7 - 1.35 * row
            sketch.add("swatch", (x + 0.45, y), size=0.9, colours=colours)
            sketch.add("caption", (x + 1.5, y), text=text, size=_KEY_TEXT, colours=(FAINT, FAINT))
            sketch.below = 0.6 - y
        return sketch

    def _sketch(self, model: Any, name: Name | None, spare: bool = False) -> Sketch:
        if isinstance(model, Network):
            return self._network(model, name, spare)
        if isinstance(model, Standby):
            return self._standby(model, name, spare)
        if not is_system(model):
            return self._block(model, name, spare)

        def part(place: Any) -> Sketch:
            unit = model._units[place - 1] if len(model._units) > 1 else model._units[0]
            return self._sketch(unit, joined(name, str(place)), spare)

        def of_range(unit: Lifetime, limits: Limits) -> list[Sketch]:
            def each(place: Any) -> Sketch:
                index = limits.first + place - 1
                own = unit._substituted({limits.variable: index})
                return self._sketch(own, joined(name, typed(index)), spare)

            return _some(each, limits.length, isinstance(model, Series))

        kinds = zip(model._units, model._ranges, strict=False)
        parts = [x for kind in kinds for x in of_range(*kind)]
        parts = parts or _some(part, model._total, isinstance(model, Series))
        if isinstance(model, Series):
            return in_series(parts)
        return in_parallel(parts, f"{model._needed}/{model._total}" * isinstance(model, KOutOfN))

    def _network(self, model: Network, prefix: Name | None, spare: bool) -> Sketch:
        wiring = model._form
        units = dict(zip(wiring.names, model._units, strict=True))

        def block(name: Name) -> Sketch:
            return self._block(units[name], joined(prefix, name), spare)

        def path(place: int) -> Sketch:
            names: Sequence[Name] = wiring.paths[place - 1]
            return in_series(_some(lambda i: block(names[i - 1]), len(names), True))

        if wiring.paths:
            return in_parallel(_some(path, len(wiring.paths), False))
        return network_sketch(wiring, block)

    def _standby(self, model: Standby, name: Any, spare: bool) -> Sketch:
        arguments = model._call()[1]
        units, options = [x for key, x in arguments if not key], dict(arguments)

        count = options.get("copies", len(units))

        def part(place: Any) -> Sketch:
            suffix = " spare" + f" {place - 1}" * (count != 2)
            unit = units[place - 1] if len(units) > 1 else units[0]
            return self._sketch(
                unit, name if place == 1 else f"{name}{suffix}", spare or place != 1
            )

        note = "warm" if "dormant" in options else "cold"
        if isinstance(switch := options.get("switch"), Lifetime):
            note += ", ageing switch"
        elif switch is not None:
            note += f", switch {_short(as_typed(switch), 12)}"
        return switched(_some(part, count, False), note)

    def _block(self, unit: Lifetime, name: Any, spare: bool) -> Sketch:
        self._blocks += 1
        if self._blocks > _MOST_BLOCKS:
            raise InvalidInput(
                f"model has more than {_MOST_BLOCKS:,} blocks, too many to read; draw a part"
            )
        self.names[name] = None
        kind = self._kinds.setdefault(unit, len(self._kinds))
        text = _short(str(self._labels.get(name, name)), 40)
        sketch = Sketch(max(3.4, text_width(text) + 1.4))
        colours = _COLOURS[kind % len(_COLOURS) if self._coloured else 0]
        centre = (sketch.width / 2, 0)
        sketch.add("block", centre, text=text, size=sketch.width, colours=colours, dashed=spare)
        return sketch


def _rounded(text: str) -> str:
    """With long decimals, such as fitted parameters, to four digits."""
    return re.sub(r"\d+\.\d{5,}(e[-+]?\d+)?", lambda number: f"{float(number[0]):.4g}", text)


def _some(part: Callable[[Any], Sketch], count: Any, across: bool) -> list[Sketch]:
    """The parts numbered from 1 to `count`; or the first two, dots and the last."""
    if sp.S(count).is_Integer and count <= _MOST_IN_A_ROW:
        return [part(place) for place in range(1, int(count) + 1)]
    return [part(1), part(2), omitted(across), part(count)]


def _short(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"
