import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import burrx_sym as bx
from burrx_sym import LifeData, fit, plot_hazard, plot_probability

LIVES = np.sort(np.random.default_rng(0).weibull(2, 40))


def drawn(plot, found):
    ax = plot(found, Figure().add_subplot())
    ax.figure.draw_without_rendering()
    return ax


@pytest.mark.parametrize("family", [bx.BurrX, bx.Gamma])
def test_the_model_is_a_straight_line_among_the_midpoints_of_the_steps(family):
    ax = drawn(plot_probability, fit(family, LIVES))
    points, line = ax.lines
    assert points.get_xydata() == pytest.approx(np.c_[LIVES, (np.arange(40) + 0.5) / 40])
    assert stats.pearsonr(*ax.transData.transform(line.get_xydata()).T)[0] > 1 - 1e-9


def test_inspections_are_drawn_at_the_fraction_found_failed():
    data = LifeData.intervals([0, 1, 2, 3], [1, 2, 3, np.inf], [1, 3, 4, 2])
    points = drawn(plot_probability, fit(bx.Weibull, data)).lines[0].get_xydata()
    assert points == pytest.approx(np.array([[1, 0.1], [2, 0.4], [3, 0.8]]), abs=1e-6)


def test_many_truncated_lives_are_thinned_and_lie_on_the_true_curve():
    generator = np.random.default_rng(1)
    lives, entry = generator.weibull(2, 50_000), generator.uniform(0.5, 1, 50_000)
    found = fit(bx.Weibull, LifeData(lives[lives > entry], entry=entry[lives > entry]))
    times, fractions = drawn(plot_probability, found).lines[0].get_data()
    assert len(times) <= 1000
    assert times[-1] == lives.max()
    assert fractions == pytest.approx(1 - np.exp(-(times**2)), abs=0.02)


def test_the_hazard_and_its_steps_follow_the_truth():
    ax = drawn(plot_hazard, fit(bx.Weibull, np.random.default_rng(2).weibull(2, 100_000)))
    times, hazard = ax.lines[0].get_data()
    rates, edges, _ = ax.patches[0].get_data()
    assert hazard == pytest.approx(2 * times, rel=0.03)
    assert rates == pytest.approx(edges[:-1] + edges[1:], rel=0.15)


@pytest.mark.parametrize("plot", [plot_probability, plot_hazard])
def test_each_stress_has_a_line_even_with_no_failure(plot):
    data = LifeData([9, 5, 7, 1, 2], [0, 1, 1, 1, 1], stress=[1, 2, 2, 4, 4])
    ax = drawn(plot, bx.fit_accelerated(bx.Weibull, data, "inverse_power"))
    assert ax.get_legend_handles_labels()[1] == ["stress 1", "stress 2", "stress 4"]


@pytest.mark.parametrize("plot", [plot_probability, plot_hazard])
@pytest.mark.parametrize("data", [[5], LifeData.intervals([1], [2])])
def test_the_least_data_can_be_drawn(plot, data):
    assert np.isfinite(drawn(plot, fit(bx.Exponential, data)).get_ylim()).all()


def test_only_a_fit_can_be_drawn():
    with pytest.raises(bx.InvalidInput, match="result of fit"):
        plot_hazard(bx.Weibull(2))
