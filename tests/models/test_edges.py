"""Plateaus, false poles, odd number types and sizes beyond the limits."""

import math

import numpy as np
import pytest
import sympy as sp

from burrx_sym import (
    BurrxError,
    Exponential,
    Gamma,
    InvalidInput,
    KOutOfN,
    Lifetime,
    Likelihood,
    Mixture,
    Network,
    Parallel,
    Series,
    Standby,
    Weibull,
    stress_strength,
)

a, b, c = sp.symbols("a b c", positive=True)


@pytest.mark.parametrize(
    ("units", "weights", "time"),
    [
        ([Weibull(3, scale=100), Weibull(10, scale=10000)], [0.1, 0.9], 318.38259781738725),
        ([Weibull(3, scale=10), Weibull(5, scale=1e5)], [0.5, 0.5], 34.173116748030938),
    ],
)
def test_a_quantile_on_a_plateau(units, weights, time):
    assert Mixture(units, weights=weights).quantile(weights[0]) == pytest.approx(time, rel=1e-13)


def test_a_warm_pair_has_no_false_pole():
    mean = Standby(Exponential(rate=a), Exponential(rate=b), dormant=Exponential(rate=c)).mttf()
    assert mean.subs({a: 0.1, b: 0.3, c: 0.2}) == pytest.approx(100 / 9)
    assert mean.subs({a: 1, b: 3, c: 2}) == sp.Rational(10, 9)


def test_a_short_float_is_the_decimal_that_it_shows():
    unit, level = Weibull(2, scale=100), np.float32(0.999999)
    expected = pytest.approx(100 * math.sqrt(6 * math.log(10)), rel=1e-12)
    assert unit.quantile(level) == expected
    assert float(unit.quantile(level, digits=20)) == expected


@pytest.mark.parametrize("time", [np.timedelta64(50, "ns"), np.array([50], "timedelta64[ns]")])
def test_a_duration_with_a_unit_is_refused(time):
    with pytest.raises(InvalidInput):
        Weibull(2).sf(time)


def test_the_information_of_a_gamma_sample():
    likelihood = Likelihood(Gamma(a, rate=b))
    n = likelihood.size
    expected = sp.Matrix([[n * sp.polygamma(1, a), -n / b], [-n / b, n * a / b**2]])
    assert sp.simplify(sp.Matrix(likelihood.observed_information) - expected).is_zero_matrix


def test_a_stress_whose_density_has_a_pole_at_its_threshold():
    stress = Lifetime.from_sf("exp(-((t - 100)/50)^0.5), t > 100")
    chance = stress_strength(Exponential(rate=0.01), stress)
    assert chance == pytest.approx(0.24121102365257459, rel=1e-11)


def test_half_of_a_billion_units():
    share, count = math.exp(-0.693), 10**9
    z = (count * share - count / 2 + 0.5) / math.sqrt(count * share * (1 - share))
    system = KOutOfN(count // 2, Exponential(rate=1), copies=count)
    assert system.cdf(0.693) == pytest.approx(math.erfc(z / math.sqrt(2)) / 2, rel=1e-4)


def nested(depth):
    system = Exponential(rate=1)
    for level in range(depth):
        system = (Series if level % 2 else Parallel)(system, Exponential(rate=1))
    return system


def test_nesting_works_up_to_its_limit():
    expected = alone = math.exp(-0.5)
    for level in range(190):
        expected = expected * alone if level % 2 else 1 - (1 - expected) * (1 - alone)
    assert nested(190).sf(0.5) == pytest.approx(expected, rel=1e-12)
    with pytest.raises(InvalidInput, match="deep"):
        nested(300)


def test_too_many_draws_are_refused():
    with pytest.raises(InvalidInput, match="size"):
        Weibull(2).rvs(10**10)


def test_too_wide_a_mesh_is_refused():
    steps = [(i, j, i + x, j + 1 - x) for i in range(20) for j in range(20) for x in (0, 1)]
    links = [(f"{i},{j}", f"{k},{m}") for i, j, k, m in steps if max(k, m) < 20]
    edges = [(*link, number) for number, link in enumerate(links)]
    units = dict.fromkeys(range(len(edges)), Exponential(rate=1))
    with pytest.raises(BurrxError, match="steps to build"):
        Network(units, edges=edges, terminals=("0,0", "19,19")).sf(1)
