"""Inputs on which other tools fail, and published cases, each with its right answer."""

import numpy as np
import pytest
import sympy as sp

from burrx_sym import (
    BurrX,
    Exponential,
    Lifetime,
    LogLogistic,
    Parallel,
    Series,
    Standby,
    Weibull,
    latex,
    t,
)


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize(
    "model", [BurrX(2.5), Lifetime.from_cdf((1 - sp.exp(-(t**2))) ** 2.5, t)], ids=["ours", "typed"]
)
def test_burr_x_far_tail(model):
    assert model.sf(10) == close(9.30018994005208991e-44)
    assert model.logsf(30) == close(-899.083709268125845)
    assert model.hazard(30) == close(60)
    assert model.hazard([1e4, 1e9]) == close([2e4, 2e9])


def test_fractile_in_the_far_tail():
    assert BurrX(2).fractile(1e-30) == close(8.35288572712337038)
    assert str(sp.Float(BurrX(2).fractile(1e-30, digits=18), 18)) == "8.35288572712337038"


@pytest.mark.parametrize("shape", [2, "2.0000000000000001"], ids=["closed form", "quadrature"])
@pytest.mark.parametrize("scale", [1e-6, 1e6, 1e-200, 1e200])
def test_mean_at_any_scale(shape, scale):
    assert BurrX(shape, scale=scale).mttf() / scale == close(1.14579678224776590)


def test_a_tiny_shape_has_a_tiny_mean():
    """R tends to -θ·ln(1 - e^(-t²)), whose integral is θ·ζ(3/2)·√π/2."""
    expected = 1e-15 * float(sp.zeta(1.5) * sp.sqrt(sp.pi) / 2)
    assert BurrX(1e-15).mttf() == close(expected)
    assert BurrX(2).exponentiated(5e-16).mttf() == close(expected)


def test_two_branches():
    theta = sp.Symbol("theta", positive=True)
    system = Parallel(Series(BurrX(theta), copies=2), Series(BurrX(theta), copies=3))
    assert system.subs({theta: 2.5}).mttf() == close(1.10404715592748646)
    series = system.mttf()
    assert series.has(sp.Sum)
    assert not series.has(sp.Integral)
    assert float(series.subs(theta, sp.Rational(5, 2))) == close(1.10404715592748646)


def test_cold_pairs():
    assert Standby(BurrX(0.3), BurrX(0.3)).mttf() == close(0.916180946365046234)
    assert Standby(Weibull(2), Weibull(2)).sf(12) == close(8.09167605089242449e-31)


def test_constant_hazard_has_the_shape_of_its_argument():
    assert np.array_equal(Exponential(rate=2).hazard(np.ones(3)), [2, 2, 2])


def test_heavy_tail_has_no_mean():
    heavy = LogLogistic(0.9, scale=20)
    assert heavy.mttf() == np.inf
    assert heavy.mttf(exact=True) == sp.oo
    assert Parallel(heavy, BurrX(2)).mttf() == np.inf
    assert Parallel(LogLogistic(1), copies=2).mttf() == np.inf
    # Two in series decay like t^-1.8: the mean is 20·B(1/0.9, 2 - 1/0.9)/0.9.
    expected = 20 * sp.beta(1 / 0.9, 2 - 1 / 0.9).evalf() / 0.9
    assert Series(heavy, heavy).mttf() == close(float(expected))


def test_hot_pair_prints_as_in_a_textbook():
    pair = Parallel(Exponential(rate=sp.Symbol("lambda", positive=True)), copies=2)
    assert latex(pair.sf(t)) == r"2 e^{-\lambda t} - e^{-2 \lambda t}"


@pytest.mark.parametrize(
    ("build", "reliability", "mttf"),
    [
        (lambda unit: Parallel(unit, unit), 0.6004, 150),
        (lambda unit: Standby(unit, unit), 0.7358, 200),
        (lambda unit: Standby(unit, unit, switch=0.9), 0.6990, 190),
    ],
)
def test_exponential_pair_from_the_repyability_docs(build, reliability, mttf):
    pair = build(Exponential(rate=0.01))
    assert pair.sf(100) == pytest.approx(reliability, abs=5e-5)
    assert pair.mttf() == close(mttf)
