"""A study's figures."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from burrx_sym.analysis.equivalence.factors import column_of
from burrx_sym.report.diagrams.block_diagram import draw_without_key
from burrx_sym.report.plots.figures import Axes, figure_files
from burrx_sym.study.columns import solved_column
from burrx_sym.study.designs import UnitSet
from burrx_sym.study.tables import Study

_LEVELS = (0.02, 0.06, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.94, 0.98)
_DASHES, _MARKERS = ("--", "-", "-.", ":"), "osD^v"
MOST_BARS = 20


def drawn(study: Study) -> dict[str, dict[str, bytes]]:
    """Each figure by its name, as PDF and as SVG."""
    designs = study._designs
    plots: dict[str, Callable[[Axes], Any]] = {
        "diagram": functools.partial(draw_without_key, designs.original.model, designs.labels),
        "reliability": functools.partial(_reliability, study),
    }
    if len(study._sets) > 1 and np.isfinite(study.mttf.astype(float)).all():
        plots["mttf"] = functools.partial(_means, study)
    if _shown_sets(study, study._reduced_sets):
        plots["factors"] = functools.partial(_factors, study)
    return {name: figure_files(draw, "pdf", "svg") for name, draw in plots.items()}


def _best_first(study: Study) -> list[UnitSet]:
    means = study.mttf.astype(float).to_dict()
    return sorted(study._sets, key=lambda x: -max(means[y, x.label] for y in study._spares))


def _shown_sets(study: Study, among: Sequence[UnitSet]) -> list[str]:
    """The best sets of the two least sizes, and of the greatest."""
    allowed = {x.label for x in among}
    best = {len(x.names): x.label for x in reversed(_best_first(study)) if x.label in allowed}
    labels = [best[size] for size in sorted(best)]
    return labels[:2] + labels[2:][-1:]


def _reliability(study: Study, ax: Axes) -> None:
    original, designs, sets = (
        study._designs.original.model,
        study.designs,
        _shown_sets(study, study._sets),
    )
    end = max(designs[spare, sets[-1]].fractile(0.02) for spare in study._spares)
    times = np.linspace(0, end, 121)
    (first,) = ax.plot(times, original.sf(times), color="black", linewidth=2)
    _curves(
        study, ax, sets, lambda *label: (times, designs[label].sf(times)), [(first, "original")]
    )
    ax.set(xlabel="time t", ylabel="reliability", xlim=(0, end), ylim=(0, 1.02))


def _factors(study: Study, ax: Axes) -> None:
    def curve(spare: str, units: str) -> tuple[Any, Any]:
        reduced = study._reduced[study._reductions[0].name, units].model
        matches = column_of(reduced, [study._spared[spare, units].model], _LEVELS, study._within)
        return _LEVELS, [
            np.nan if isinstance(x, Exception) else x for x in solved_column(matches, None)
        ]

    _curves(study, ax, _shown_sets(study, study._reduced_sets), curve, [])
    ax.set(xlabel="level of reliability α", ylabel="survival factor", xlim=(0, 1))


def _curves(
    study: Study,
    ax: Axes,
    sets: Sequence[str],
    curve: Callable[..., Any],
    keys: list[Any],
) -> None:
    """A colour for each set, and a style of line for each kind of spare."""
    for colour, units in enumerate(sets):
        for kind, spare in enumerate(study._spares):
            style = {
                "color": f"C{colour if len(sets) > 1 else kind}",
                "linestyle": _DASHES[kind % 4],
            }
            (line,) = ax.plot(*curve(spare, units), linewidth=1.3, **style)
            keys.append((line, f"{spare} on {_short(units)}"))
    _legend(ax, keys)


def _means(study: Study, ax: Axes) -> None:
    sets = [x.label for x in _best_first(study)[:MOST_BARS]][::-1]
    means = study.mttf.astype(float).to_dict()
    keys = [(ax.axvline(study.mttf.astype(float).iloc[0], color="black", linewidth=1), "original")]
    for kind, spare in enumerate(study._spares):
        values = [means[spare, units] for units in sets]
        keys.append((ax.plot(values, range(len(sets)), _MARKERS[kind % 5], markersize=5)[0], spare))
    ax.set_yticks(range(len(sets)), list(map(_short, sets)), parse_math=False)
    ax.set(xlabel="MTTF", ylabel="units with a spare")
    _legend(ax, keys)


def _legend(ax: Axes, keys: Sequence[Any]) -> None:
    lines, texts = zip(*keys, strict=True)
    legend = ax.legend(lines, ["-"] * len(lines), loc="center left", bbox_to_anchor=(1, 0.5))
    for entry, text in zip(legend.get_texts(), texts, strict=True):
        entry.set(text=text, parse_math=False)


def _short(text: str) -> str:
    return text if len(text) <= 24 else text[:23] + "…"
