import itertools
import math
import random

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch

from burrx_sym import (
    Exponential,
    InvalidInput,
    KOutOfN,
    Network,
    Parallel,
    Series,
    Standby,
    Weibull,
    named_units,
    plot_diagram,
    plot_options,
)

UNIT = Exponential(rate=1)


def drawn(model, **options):
    figure = Figure(layout="constrained")
    ax = plot_diagram(model, figure.add_subplot(), **options)
    figure.draw_without_rendering()
    return ax


def texts(ax):
    return [text.get_text() for text in ax.texts]


def random_network(seed):
    rng = random.Random(seed)
    while True:
        if seed % 2:
            edges = [(*rng.sample(["in", "out", *"vwxyz"], 2), name) for name in "abcdefghij"]
        else:
            edges = [rng.sample(["in", "out", *"abcdefghij"], 2) for _ in range(24)]
        try:
            return Network(dict.fromkeys("abcdefghij", UNIT), edges=edges, directed=seed % 4 < 2)
        except InvalidInput:
            continue


@pytest.mark.parametrize("seed", range(8))
def test_blocks_hold_their_names_and_no_block_or_curve_crosses_another_block(seed):
    ax = drawn(random_network(seed))
    boxes = [x for x in ax.patches if isinstance(x, FancyBboxPatch)][:10]
    frames = [box.get_window_extent() for box in boxes]
    assert sorted(texts(ax)[:10]) == list("abcdefghij")
    for frame, text in zip(frames, ax.texts, strict=False):
        assert all(frame.contains(*corner) for corner in text.get_window_extent().corners())
        assert all(ax.bbox.contains(*corner) for corner in frame.corners())
    assert not any(a.overlaps(b) for a, b in itertools.combinations(frames, 2))
    paths = [x.get_path() for x in ax.patches if isinstance(x, PathPatch)]
    points = np.concatenate([x.to_polygons(closed_only=False)[0] for x in paths if len(x) == 4])
    assert not any(box.get_bbox().padded(-0.01).count_contains(points) for box in boxes)


def test_a_nested_system_shows_its_units_votes_and_spares():
    standby = Standby(UNIT, UNIT, switch=0.9, dormant=UNIT)
    model = Series(Weibull(2), KOutOfN(2, UNIT, copies=3), standby)
    expected = {*named_units(model), "2/3", "3 spare", "warm, switch 0.9"}
    assert set(texts(drawn(model))) == expected | {repr(UNIT), repr(Weibull(2))}


def test_many_units_are_abridged():
    n = sp.Symbol("n", positive=True, integer=True)
    assert texts(drawn(Series(UNIT, copies=n))) == ["1", "2", "n", repr(UNIT)]
    unlike = Parallel(*(Exponential(rate=i) for i in range(1, 1001)))
    assert texts(drawn(unlike))[:3] == ["1", "2", "1000"]


def test_labels_are_plain_text():
    broken = r"$\frac$"
    network = Network({broken: UNIT, "b": UNIT}, paths=[[broken], ["b"]])
    assert texts(drawn(network, labels={"b": "$5 or $6"}))[:2] == [broken, "$5 or $6"]
    ax = plot_options(network, units=[broken], levels=[0.5, 0.9], ax=Figure().add_subplot())
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_texts()[0].get_text() == broken


def test_the_plot_of_options_draws_the_equivalence_factors():
    levels = [0.1, 0.5, 0.9]
    ax = plot_options(UNIT, UNIT.reduced(0.4), levels=levels, ax=Figure().add_subplot())
    lines = {line.get_label(): line.get_ydata() for line in ax.lines}
    assert list(lines) == ["1: target", "1: hot", "1: cold"]
    assert lines["1: target"] == pytest.approx([0.4] * 3)
    assert lines["1: hot"] == pytest.approx(
        [math.log(x) / math.log(1 - math.sqrt(1 - x)) for x in levels]
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: plot_diagram("bridge"), "model must be a Lifetime"),
        (lambda: plot_diagram(UNIT, labels={"z": "pump"}), "no block is named 'z'"),
        (
            lambda: plot_diagram(Series(Series(Series(UNIT, copies=12), copies=12), copies=12)),
            "too many",
        ),
        (lambda: plot_options(Series(UNIT, copies=9)), "choose some with units="),
        (lambda: plot_options(UNIT, levels=[0.5]), "two values or more"),
        (lambda: plot_options(UNIT, levels=[0.5, 2]), "levels must be strictly between"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()
