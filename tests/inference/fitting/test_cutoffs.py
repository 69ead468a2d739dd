"""Right truncation, in everything that takes life data."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import optimize, stats

import burrx_sym as bx
from burrx_sym import LifeData, NoSolution, fit
from burrx_sym.inference.nonparametric.empirical import empirical_cdf

DATA = LifeData([0.5, 2, 9, 21, 47, 66], counts=[3, 3, 2, 1, 2, 1], cutoff=100)


def truncated(size, seed=0):
    lives, cutoffs = np.random.default_rng(seed).exponential(1, (2, size))
    return LifeData(lives[lives < cutoffs + 0.5], cutoff=cutoffs[lives < cutoffs + 0.5] + 0.5)


def test_a_common_cutoff():
    expected = {"shape": 0.568569, "scale": 15.9931}
    assert fit(bx.Weibull, DATA).params == pytest.approx(expected, rel=3e-6)
    assert float(fit(bx.Weibull, DATA, digits=20).params["scale"]) == pytest.approx(15.9931, 3e-6)


def test_truncation_on_both_sides_across_stresses():
    times, entry = np.array([1, 2, 5, 3, 0.5, 1, 2]), np.array([0, 1, 2, 0, 0, 0.5, 0])
    cutoff, stress = np.array([9, 9, 12, np.inf, 4, 6, np.inf]), np.repeat([1, 2], [4, 3])

    def cost(x):
        life = stats.expon(scale=x[0] / stress ** x[1])
        return -np.sum(np.log(life.pdf(times) / (life.cdf(cutoff) - life.cdf(entry))))

    data = LifeData(times, entry=entry, cutoff=cutoff, stress=stress)
    found = bx.fit_accelerated(bx.Exponential, data, "inverse_power")
    assert [*found.params.values()] == pytest.approx(optimize.minimize(cost, [2, 1]).x, rel=1e-4)


def test_the_bootstrap_keeps_the_cutoffs():
    found = fit(bx.Exponential, truncated(300))
    limits = bx.mttf_interval(lambda unit: unit, found, method="bootstrap", runs=20)
    assert found.data.lower.mean() < limits.lower < found.params["scale"] < limits.upper


def test_the_reversed_product_limit():
    estimate = empirical_cdf(LifeData([1, 2, 3, 4], cutoff=[2.5, 5, 5, 5]))
    assert estimate.cdf == pytest.approx([1 / 6, 1 / 3, 2 / 3, 1])


def test_the_plots_allow_for_the_units_that_were_not_seen():
    found = fit(bx.Exponential, truncated(4000))
    times, fractions = bx.plot_probability(found, Figure().subplots()).lines[0].get_data()
    assert fractions == pytest.approx(stats.expon.cdf(times), abs=0.04)
    rates = bx.plot_hazard(found, Figure().subplots()).patches[0].get_data()[0]
    assert rates.mean() == pytest.approx(1, abs=0.1)


def test_what_cannot_allow_for_a_cutoff_refuses():
    with pytest.raises(NoSolution, match="cutoff"):
        fit(bx.Weibull, DATA).goodness_of_fit()
    found = fit(bx.Exponential, LifeData.intervals([0, 1, 1], [1, 2, 3], cutoff=[8, 9, 20]))
    with pytest.raises(NoSolution, match="unequal cutoffs"):
        bx.plot_probability(found, Figure().subplots())
