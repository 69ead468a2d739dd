import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from burrx_sym import Exponential, LifeTest, SamplingPlan, plot_plan


@pytest.mark.parametrize(
    ("lots", "survival", "marks"),
    [
        (None, lambda q: q, []),
        ((0.95, 0.85), lambda q: q, [0.95, 0.85]),
        (LifeTest.from_scales(Exponential(), 20, 6, duration=1), lambda s: np.exp(-1 / s), [20, 6]),
        (
            LifeTest.from_reliabilities(Exponential(), 0.98, 0.9, mission=1, duration=2),
            np.square,
            [0.98, 0.9],
        ),
    ],
)
def test_the_curve_and_the_marks_are_the_operating_characteristic(lots, survival, marks):
    ax = plot_plan(SamplingPlan(80, 8), lots, ax=Figure().add_subplot())
    assert [line.get_xdata()[0] for line in ax.lines[1:]] == marks
    for x, y in (line.get_xydata().T for line in ax.lines):
        np.testing.assert_allclose(y, stats.binom.cdf(7, 80, 1 - survival(x)), rtol=1e-9)
