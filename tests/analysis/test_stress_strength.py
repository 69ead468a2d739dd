"""P(strength > stress), against known answers and SciPy's quadrature."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import integrate, stats

from burrx_sym import (
    BurrX,
    Exponential,
    InvalidInput,
    KOutOfN,
    Lifetime,
    LogLogistic,
    Lognormal,
    Mixture,
    Parallel,
    Series,
    Standby,
    Weibull,
    stress_strength,
    t,
)

a, b, c = sp.symbols("a b c", positive=True)
k = sp.Symbol("k", positive=True, integer=True)
A, B, C, K = 1.7, 0.6, 2.5, 4
VALUES = {a: A, b: B, c: C, k: K}
X, Y = stats.exponweib(A, 2), stats.exponweib(B, 2)

#: The two models, and in SciPy the strength's reliability and the stress.
CLOSED = {
    "parallel": (Parallel(BurrX(a), copies=k), BurrX(b), lambda y: 1 - X.cdf(y) ** K, Y),
    "series": (Series(BurrX(a), copies=k), BurrX(b), lambda y: X.sf(y) ** K, Y),
    "2 of 3": (
        KOutOfN(2, BurrX(a), copies=3),
        BurrX(b),
        lambda y: stats.binom.sf(1, 3, X.sf(y)),
        Y,
    ),
    "2 of k": (
        KOutOfN(2, BurrX(a), copies=k),
        BurrX(b),
        lambda y: stats.binom.sf(1, K, X.sf(y)),
        Y,
    ),
    "unlike shapes": (
        Series(BurrX(a), BurrX(c)),
        BurrX(b),
        lambda y: X.sf(y) * stats.exponweib.sf(y, C, 2),
        Y,
    ),
    "least of k stresses": (
        Weibull(c, scale=a),
        Series(Weibull(c, scale=b), copies=k),
        stats.weibull_min(C, scale=A).sf,
        stats.weibull_min(C, scale=B / K ** (1 / C)),
    ),
    "Weibulls in parallel": (
        Parallel(Weibull(c, scale=a), copies=k),
        Weibull(c, scale=b),
        lambda y: 1 - stats.weibull_min.cdf(y, C, scale=A) ** K,
        stats.weibull_min(C, scale=B),
    ),
    "own power of a CDF": (
        Parallel(Lifetime.from_cdf(sp.exp(-a / t**2), t), copies=k),
        Lifetime.from_cdf(sp.exp(-b / t**2), t),
        lambda y: -np.expm1(-K * A / y**2),
        stats.invweibull(2, scale=B**0.5),
    ),
    "own power of a reliability": (
        Series(Lifetime.from_sf((1 + t) ** -a, t), copies=k),
        Lifetime.from_sf((1 + t) ** -b, t),
        lambda y: (1 + y) ** (-K * A),
        stats.lomax(B),
    ),
    "mixture": (
        Mixture([Exponential(rate=a), Exponential(rate=c)], weights=[0.3, 0.7]),
        Exponential(rate=b),
        lambda y: 0.3 * np.exp(-A * y) + 0.7 * np.exp(-C * y),
        stats.expon(scale=1 / B),
    ),
    "cold pair": (
        Standby(Exponential(rate=a), Exponential(rate=a)),
        Exponential(rate=b),
        stats.gamma(2, scale=1 / A).sf,
        stats.expon(scale=1 / B),
    ),
}


@pytest.mark.parametrize("name", CLOSED)
def test_closed_form_and_number_equal_quadrature(name):
    strength, stress, survival, load = CLOSED[name]
    expected = integrate.quad(lambda y: survival(y) * load.pdf(y), 0, np.inf, epsabs=1e-11)[0]
    formula = stress_strength(strength, stress)
    assert not formula.has(sp.Integral)
    assert float(formula.subs(VALUES).doit()) == pytest.approx(expected, rel=1e-8)
    numeric = (x.subs({s: VALUES[s] for s in x.free_symbols}) for x in (strength, stress))
    assert stress_strength(*numeric) == pytest.approx(expected, rel=1e-8)


def test_burr_x_shapes_give_the_textbook_form():
    assert stress_strength(BurrX(a), BurrX(b)) == a / (a + b)
    assert stress_strength(Parallel(BurrX(a), copies=k), BurrX(b)) == k * a / (k * a + b)
    assert stress_strength(BurrX(1.9), BurrX(0.9), exact=True) == sp.Rational(19, 28)


def test_unlike_families_to_the_digits_asked():
    pair = Weibull(3, scale=250), Lognormal(5.07, 1.68)
    assert stress_strength(*pair) == pytest.approx(0.560499773359541286, rel=1e-12)
    assert mpmath.nstr(stress_strength(*pair, digits=20), 18) == "0.560499773359541286"


def test_heavy_tails():
    unit = LogLogistic(0.9, scale=20)
    assert stress_strength(unit, unit) == 0.5
    assert unit.mttf() == np.inf
    assert stress_strength(Parallel(unit, unit), unit) == pytest.approx(2 / 3, rel=1e-12)


def test_a_tiny_probability_keeps_its_digits():
    chance = stress_strength(Lognormal(0, 0.3), Lognormal(10, 0.4))
    assert chance == pytest.approx(stats.norm.cdf(-20), rel=1e-10, abs=0)


def test_what_is_not_a_lifetime_is_named():
    with pytest.raises(InvalidInput, match="stress"):
        stress_strength(BurrX(2), 3)
