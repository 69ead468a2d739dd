import numpy as np
import pytest
import sympy as sp
from scipy import integrate, stats

from burrx_sym import (
    BurrX,
    Exponential,
    InvalidInput,
    LifeData,
    NoSolution,
    Parallel,
    Series,
    Weibull,
    equivalence_interval,
    fit,
    mttf_interval,
    reliability_interval,
)

rho, z = sp.Symbol("rho", positive=True), stats.norm.ppf(0.975)
rng = np.random.default_rng(8)
LIVES = rng.exponential(10, 40), rng.exponential(30, 25), 5 * rng.weibull(2, 60)
first, second = (fit(Exponential, lives) for lives in LIVES[:2])
SYMBOLIC = "delta method, symbolic derivatives"


def test_delta_method_on_exponential_units_against_the_formulas():
    a, b = (1 / lives.mean() for lives in LIVES[:2])
    error = np.sqrt(a**2 / 40 + b**2 / 25)  # of the system's rate
    mean = mttf_interval(Series, [first, second])
    assert mean[:3] == pytest.approx(np.exp(np.array([0, -z, z]) * error / (a + b)) / (a + b))
    chance, r = reliability_interval(Series, [first, second], 2), np.exp(-2 * (a + b))
    logits = np.log(r / (1 - r)) + np.array([0, -z, z]) * 2 * error / (1 - r)
    assert chance[:3] == pytest.approx(1 / (1 + np.exp(-logits)))
    assert chance.stderr == pytest.approx(2 * r * error, rel=1e-5)
    assert mean.method == chance.method == SYMBOLIC


def test_one_fit_in_two_places_is_not_two_independent_fits():
    twice = mttf_interval(Series, [first, first])
    assert twice.stderr / twice.estimate == pytest.approx(40**-0.5, rel=1e-5)


def test_a_series_in_the_mttf_is_differentiated_too():
    fitted = fit(BurrX, LIVES[2])

    def mttf(shape, scale):
        return integrate.quad(stats.exponweib(2 * shape, 2, scale=scale).sf, 0, 60, epsabs=1e-12)[0]

    at = np.array(list(fitted.params.values()))
    slopes = np.array([mttf(*(at + x)) - mttf(*(at - x)) for x in 1e-4 * np.eye(2)]) / 2e-4
    found = mttf_interval(lambda unit: Parallel(unit, unit), fitted)
    assert found.stderr == pytest.approx(
        np.sqrt(slopes @ fitted.covariance.values @ slopes), rel=1e-5
    )
    assert found.method == SYMBOLIC


def test_an_equivalence_factor_by_both_methods():
    def designs(a, b):
        return Series(a.reduced(rho), b), Series(Parallel(a, a), b)

    fits = [fit(Weibull, LIVES[2]), second]
    delta = equivalence_interval(designs, fits, 0.5)
    resampled = equivalence_interval(designs, fits, 0.5, method="bootstrap", runs=150)
    assert delta.method == SYMBOLIC
    assert resampled.stderr == pytest.approx(delta.stderr, rel=0.3)
    assert resampled.lower < delta.estimate < resampled.upper


def test_factors_between_exponential_units_have_the_spread_of_a_ratio_of_means():
    for level in (None, 0.98):
        found = equivalence_interval(lambda a, b: (a.reduced(rho), b), [first, second], level)
        assert found.stderr / found.estimate == pytest.approx(np.sqrt(1 / 40 + 1 / 25), rel=1e-5)
        assert found.method == SYMBOLIC


def test_the_bootstrap_is_seeded_and_has_the_spread_of_a_mean():
    found, again = (mttf_interval(Series, first, method="bootstrap", runs=300) for _ in range(2))
    assert found == again
    assert found.stderr == pytest.approx(LIVES[0].std() / np.sqrt(40), rel=0.15)


def test_too_few_failures_for_a_bootstrap():
    scarce = fit(Exponential, LifeData([3, 10], failed=[1, 0], counts=[1, 50]))
    with pytest.raises(NoSolution, match="too few"):
        mttf_interval(Series, scarce, method="bootstrap", runs=40)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: mttf_interval(Series, Exponential()), "fits"),
        (lambda: mttf_interval(lambda unit: 3, first), "build"),
        (lambda: mttf_interval(Series, first, method="jackknife"), "method"),
        (lambda: reliability_interval(Series, first, -1), "t must"),
        (lambda: equivalence_interval(Series, first), "pair"),
    ],
)
def test_bad_input(call, named):
    with pytest.raises(InvalidInput, match=named):
        call()
