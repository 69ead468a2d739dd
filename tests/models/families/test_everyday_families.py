"""The families of applied papers, against SciPy or their densities in mpmath."""

import math

import mpmath
import numpy as np
import pytest
from scipy import stats

import burrx_sym as bx

PEERS = [
    (bx.Lomax(3.5, scale=2), stats.lomax(3.5, scale=2)),
    (bx.Gompertz(0.3, 1.5), stats.gompertz(0.2, scale=1 / 1.5)),
    (bx.InverseWeibull(4, scale=3), stats.invweibull(4, scale=3)),
    (bx.InverseGaussian(2, 5), stats.invgauss(0.4, scale=5)),
    (bx.BirnbaumSaunders(0.6, scale=40), stats.fatiguelife(0.6, scale=40)),
    (bx.GeneralisedGamma(2.2, 1.4, scale=0.01), stats.gengamma(2.2, 1.4, scale=0.01)),
    (bx.Gamma(2.5).shifted(3), stats.gamma(2.5, loc=3)),
]


@pytest.mark.parametrize(("model", "peer"), PEERS, ids=lambda x: type(x).__name__)
def test_against_scipy(model, peer):
    levels = np.array([1e-8, 0.1, 0.5, 0.9, 1 - 1e-6])
    times = peer.ppf(levels)
    for name in ("cdf", "sf", "pdf"):
        assert getattr(model, name)(times) == pytest.approx(getattr(peer, name)(times), rel=1e-8)
    assert model.quantile(levels) == pytest.approx(times, rel=1e-8)
    assert (model.mttf(), model.variance()) == pytest.approx((peer.mean(), peer.var()), rel=1e-7)


@pytest.mark.parametrize(
    ("model", "density"),
    [
        (bx.Lindley(0.5), lambda x: (1 + x) * mpmath.exp(-x / 2) / 6),
        (bx.LinearFailureRate(1, 3), lambda x: (1 + 3 * x) * mpmath.exp(-x - 1.5 * x * x)),
        (
            bx.ModifiedWeibull(2, 1.5, 0.5),
            lambda x: (3 + x) * x**0.5 * mpmath.exp(x / 2 - 2 * x**1.5 * mpmath.exp(x / 2)),
        ),
        (bx.Kumaraswamy(2, 3), lambda x: 6 * x * (1 - x * x) ** 2 * (x < 1)),
    ],
    ids=lambda x: type(x).__name__,
)
def test_against_the_density(model, density):
    assert model.pdf(0.7) == pytest.approx(float(density(0.7)), rel=1e-13)
    assert model.cdf(0.7) == pytest.approx(float(mpmath.quad(density, [0, 0.7])), rel=1e-13)
    mean = mpmath.quad(lambda x: x * density(x), [0, 1, 3, 10, 30, 100])
    assert model.mttf() == pytest.approx(float(mean), rel=1e-12)


def test_an_inverse_gaussian_from_its_density_has_its_cdf_in_closed_form():
    typed = bx.Lifetime.from_pdf("sqrt(b/(2*pi*x^3))*exp(-b*(x - a)^2/(2*a^2*x))")
    cdf = typed.cdf(bx.t)
    assert "Integral" not in str(cdf)
    value = cdf.subs({x: {"a": 2, "b": 5, "t": 1}[x.name] for x in cdf.free_symbols})
    assert math.isclose(value, stats.invgauss(0.4, scale=5).cdf(1), rel_tol=1e-12)
