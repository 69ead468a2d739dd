"""What makes tables fast: the shared grid, proofs of monotonicity, and cells solved together."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad

from burrx_sym import (
    Exponential,
    Gompertz,
    Lifetime,
    Lindley,
    Lomax,
    Mixture,
    Network,
    Parallel,
    Series,
    Standby,
    Weibull,
    equivalence_table,
    mean_equivalence,
    t,
)
from burrx_sym.analysis.equivalence.matches import mean_of
from burrx_sym.analysis.equivalence.monotonicity import trend

rho = sp.Symbol("rho", positive=True)
UNIT = Exponential(rate=1)


def test_a_bridge_of_units_with_a_bounded_life():
    unit = Lifetime.from_cdf("2*t^2/(3 - t^2)", support=(0, 1))

    def bridge(**better):
        paths = [list(x) for x in ("ac", "bd", "aed", "bec")]
        return Network(dict.fromkeys("abcde", unit) | better, paths=paths)

    def sf(x):
        return 1 - 2 * x * x / (3 - x * x)

    def cold(x):
        return sf(x) + mpmath.quad(lambda y: 12 * y / (3 - y * y) ** 2 * sf(x - y), [0, x])

    def works(a, c, r):
        return r * (a + r - a * r) * (c + r - c * r) + (1 - r) * (a * c + r * r * (1 - a * c))

    def gap(factor):
        return mpmath.quad(lambda x: works(*[sf(x) ** factor] * 2, sf(x)), [0, 1]) - wanted

    wanted = mpmath.quad(lambda x: works(cold(x), sf(x), sf(x)), [0, 1])
    reduced = bridge(a=unit.reduced(rho), c=unit.reduced(rho))
    found = mean_equivalence(reduced, bridge(a=Standby(unit, unit)))
    assert found == pytest.approx(float(mpmath.findroot(gap, 0.5)), rel=1e-12)


def test_the_formula_of_such_a_mean_keeps_its_variables_inside_their_integrals():
    unit = Lifetime.from_cdf(t, support=(0, 1))
    formula = Series(Standby(unit.exponentiated(1.5), unit), unit).mttf(exact=True)
    assert not formula.free_symbols
    value = sp.lambdify((), formula, "scipy")()
    assert value == pytest.approx(1 / 2 - 0.4 / (3.5 * 4.5), rel=1e-6)


@pytest.mark.parametrize(
    ("model", "mean"),
    [
        (Series(Weibull(0.2), Weibull(0.2)), math.gamma(6) / 2**5),
        (
            Series(Weibull(60, scale=1e9), Weibull(60, scale=1e9)),
            1e9 * math.gamma(61 / 60) / 2 ** (1 / 60),
        ),
        (Parallel(Exponential(rate=1e6), Exponential(rate=1e-6)), 1e6 + 1e-6 - 1 / (1e6 + 1e-6)),
        (Series(Lomax(0.51), Lomax(0.51)), 50),
        (Series(Lomax(0.5), Lomax(0.5)), math.inf),
        (Series(UNIT.shifted(3), UNIT.shifted(3)), 3.5),
        (
            Series(
                Mixture([UNIT, Exponential(scale=1e30)], [1 - sp.S(10) ** -30, sp.S(10) ** -30])
            ),
            2,
        ),
    ],
)
def test_means_on_the_grid_or_beyond_it(model, mean):
    assert mean_of(model) == pytest.approx(mean, rel=1e-12)


def test_a_standby_of_units_with_a_very_steep_tail():
    def sf(x):
        return math.exp(-0.1 * math.expm1(0.1 * x))

    def cold(x):
        return sf(x) + quad(lambda y: 0.01 * math.exp(0.1 * y) * sf(y) * sf(x - y), 0, x)[0]

    unit = Gompertz(0.01, 0.1)
    model = Parallel(Standby(unit, unit), unit)
    mean = quad(lambda x: 1 - (1 - cold(x)) * (1 - sf(x)), 0, 150)[0]
    assert [mean_of(model), model.mttf()] == pytest.approx([mean, mean], rel=1e-10)


def test_a_small_factor_brings_a_tail_beyond_doubles_into_view():
    targets = {x: Exponential(scale=x) for x in (1e-7, 0.7, 5e3, 1e12)}
    table = equivalence_table({"": Series(UNIT.reduced(rho), copies=2)}, targets)
    np.testing.assert_allclose(table[""], [0.5 / x for x in targets], rtol=1e-12)


def test_a_factor_that_hardly_matters_keeps_its_digits():
    reduced = Series(UNIT, Exponential(rate=0.001).reduced(rho))
    target = Exponential(rate=sp.Rational(10003, 10000))
    assert mean_equivalence(reduced, target) == pytest.approx(0.3, rel=1e-14)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (Series(UNIT.reduced(rho), Parallel(UNIT.accelerated(rho), UNIT)), -1),
        (Standby(UNIT.exponentiated(rho), UNIT, switch=0.9), 1),
        (UNIT.reduced(1 / rho), 1),
        (Lindley(rho), -1),
        (Weibull(2, scale=rho), 1),
        (Weibull(rho), None),
        (Series(UNIT.reduced(rho), UNIT.exponentiated(rho)), None),
        (UNIT.reduced(rho + 1 / rho), None),
        (Standby(UNIT.reduced(rho), UNIT, switch=UNIT), None),
        (Mixture([UNIT, Weibull(2)], [rho, 1 - rho]), None),
    ],
)
def test_a_trend_is_claimed_only_where_it_is_proved(model, expected):
    assert trend(model, rho) == expected


def test_a_mean_is_finite_under_its_one_binding_condition():
    k = sp.Symbol("k", positive=True)
    mean = Series(Lomax(k), Parallel(Lomax(k), Lomax(k * rho))).mttf(exact=True)
    assert mean.args[0].cond == sp.And(k > sp.S.Half, k * rho + k > 1)
