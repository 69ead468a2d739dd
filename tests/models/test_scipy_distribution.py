"""A frozen lifetime against the SciPy distribution that it equals."""

import pickle

import numpy as np
import pytest
import sympy as sp
from scipy import stats

from burrx_sym import BurrX, Exponential, InvalidInput, Lifetime, LogLogistic, Parallel, t

UNIFORM = sp.Piecewise((0, t < 1), ((t - 1) / 2, t < 3), (1, True))


@pytest.fixture(scope="module", params=["system", "bounded"])
def pair(request):
    if request.param == "bounded":
        return Lifetime.from_cdf(UNIFORM).to_scipy(), stats.uniform(1, 2)
    return Parallel(BurrX(0.75, scale=2), copies=2).to_scipy(), stats.exponweib(1.5, 2, scale=2)


@pytest.mark.parametrize("name", ["pdf", "cdf", "sf", "logpdf", "logcdf", "logsf"])
def test_functions_of_time(pair, name):
    ours, theirs = (getattr(x, name) for x in pair)
    times = [[-1, 0.01, 1.5], [2.9, 4, np.nan]]
    np.testing.assert_allclose(ours(times), theirs(times), rtol=1e-11)
    assert isinstance(ours(2), float)
    assert ours([]).shape == (0,)


def test_quantiles_and_moments(pair):
    levels = [-0.1, 0, 1e-3, 0.5, 1, 1.1, np.nan]

    def summary(x):
        moments = [x.mean(), x.var(), x.std(), x.median(), *map(x.moment, (0, 2, 3))]
        return [*x.ppf(levels), *x.isf(levels), *x.support(), *x.interval(0.9), *moments]

    np.testing.assert_allclose(*map(summary, pair), rtol=1e-7)


@pytest.mark.parametrize("state", [int, np.random.default_rng, np.random.RandomState])
def test_samples_follow_the_random_state(pair, state):
    ours, theirs = pair
    first, again, other = (ours.rvs((20, 3), random_state=state(seed)) for seed in (1, 1, 2))
    assert first.shape == (20, 3)
    assert (first == again).all()
    assert (first != other).all()
    assert stats.kstest(first.ravel(), theirs.cdf).pvalue > 0.01
    assert isinstance(ours.rvs(random_state=state(1)), float)


def test_scipy_takes_it_after_pickling(pair):
    ours, theirs = pickle.loads(pickle.dumps(pair))
    lives = theirs.rvs(40, random_state=3)
    assert isinstance(ours.dist, stats.rv_continuous)
    assert stats.kstest(lives, ours.cdf).pvalue == pytest.approx(
        stats.kstest(lives, theirs.cdf).pvalue
    )
    np.testing.assert_allclose(*(stats.probplot(lives, dist=x)[1] for x in (ours, theirs)))


def test_tails_and_infinite_moments():
    frozen = Parallel(Exponential(), copies=2).to_scipy()
    assert frozen.logsf(2000) == pytest.approx(np.log(2) - 2000, rel=1e-12)
    assert frozen.logcdf(1e-300) == pytest.approx(2 * np.log(1e-300), rel=1e-12)
    assert frozen.logcdf(100) == pytest.approx(-2 * np.exp(-100), rel=1e-12, abs=0)
    assert (frozen.pdf(np.inf), frozen.logcdf(np.inf), frozen.logcdf(0)) == (0, 0, -np.inf)
    assert LogLogistic(1.5).to_scipy().var() == np.inf


def test_symbols_are_refused():
    with pytest.raises(InvalidInput, match="theta has no value"):
        BurrX(sp.Symbol("theta")).to_scipy()
