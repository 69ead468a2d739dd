import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import integrate, stats

from burrx_sym import (
    BurrX,
    Exponential,
    Gamma,
    Lifetime,
    Lognormal,
    Mixture,
    Parallel,
    Series,
    Standby,
    Weibull,
    fit,
    t,
)

a, b, beta, p = sp.symbols("a b beta p", positive=True)


def same(x, y):
    return sp.simplify(x - y) == 0


def test_closed_forms():
    first, second = Exponential(rate=a), Exponential(rate=b)
    assert same(Standby(first, second).sf(t), (a * sp.exp(-b * t) - b * sp.exp(-a * t)) / (a - b))
    assert same(Standby(first, second).subs({b: a}).sf(t), (1 + a * t) * sp.exp(-a * t))
    three = Standby(first, first, first, switch=p)
    assert same(three.sf(t), (1 + p * a * t + (p * a * t) ** 2 / 2) * sp.exp(-a * t))
    assert same(three.mttf(), (1 + p + p**2) / a)
    ageing = Standby(first, first, switch=Exponential(rate=beta))
    assert same(ageing.sf(t), sp.exp(-a * t) * (1 + a / beta * (1 - sp.exp(-beta * t))))
    assert same(ageing.mttf(), 1 / a + 1 / (a + beta))


def test_the_two_kinds_of_ageing_switch_differ():
    unit = Mixture([Exponential(rate=x) for x in (0.09, 0.07, 0.08)], weights=[0.4, 0.35, 0.25])
    switch = Exponential(rate=0.04)
    assert Standby(unit, Series(unit, switch)).mttf() == pytest.approx(20.9115, abs=5e-5)
    assert Standby(unit, unit, switch=switch).mttf() == pytest.approx(20.9447, abs=5e-5)


@pytest.mark.parametrize("shapes", [(0.05, 0.3), (40.5, 0.7), (0.7, 1.2, 2.5), (0.7,) * 5])
def test_gamma_lives_add_up_in_both_tails(shapes):
    model, total = (
        Standby(*(Gamma(x, scale=1e4) for x in shapes)),
        stats.gamma(sum(shapes), scale=1e4),
    )
    times = np.array([total.ppf(1e-30), total.median(), total.isf(1e-40)])
    for name in ("cdf", "sf", "pdf"):
        assert getattr(model, name)(times) == pytest.approx(
            getattr(total, name)(times), rel=1e-12, abs=0
        )
    assert model.variance() == pytest.approx(total.var(), rel=1e-12)


def test_a_convolution_to_forty_digits():
    with mpmath.workdps(60):
        x = mpmath.mpf(3)
        expected = mpmath.exp(-x * x) + x * mpmath.sqrt(mpmath.pi / 2) * mpmath.exp(
            -x * x / 2
        ) * mpmath.erf(x / mpmath.sqrt(2))
        assert abs(Standby(Weibull(2), Weibull(2)).sf(3, digits=40) / expected - 1) < 1e-40


def test_many_points_come_from_a_table_that_is_as_accurate():
    times = np.geomspace(1e-8, 500, 5000)
    values = Standby(Gamma(0.6), Gamma(1.7)).sf(times)
    assert values == pytest.approx(stats.gamma(2.3).sf(times), rel=1e-12, abs=0)


def test_nearly_equal_rates_do_not_cancel():
    units = [Exponential(rate=1 + x * 1e-13) for x in range(3)]
    times = np.linspace(0.001, 20, 1000)
    assert Standby(*units).cdf(times) == pytest.approx(stats.gamma(3).cdf(times), rel=1e-11, abs=0)


def test_units_of_very_different_scales_and_widths():
    slow = Weibull(1.5)
    assert Standby(Weibull(2, scale=1e-30), slow).sf(2) == pytest.approx(slow.sf(2), rel=1e-12)
    assert Standby(Lognormal(0, 1e-7), slow).sf(3) == pytest.approx(np.exp(-(2**1.5)), rel=1e-12)
    rare = Mixture([Weibull(2, scale=1e-25), Gamma(1.5)], weights=[0.25, 0.75])
    expected = 0.25 * stats.gamma(0.5).sf(1) + 0.75 * stats.gamma(2).sf(1)
    assert Standby(rare, Gamma(0.5)).sf(1) == pytest.approx(expected, rel=1e-12)


def test_bounded_lives():
    uniform = Lifetime.from_cdf(sp.Min(t, 1))
    values = Standby(uniform, uniform).sf([0.5, 1, 1.5, 1.9999999, 2.5])
    assert values == pytest.approx([0.875, 0.5, 0.125, 5e-15, 0], rel=1e-12, abs=0)


def test_an_ageing_switch_with_two_spares():
    unit, switch = stats.gamma(1.5), stats.weibull_min(2, scale=3)
    model = Standby(Gamma(1.5), Gamma(1.5), Gamma(1.5), switch=Weibull(2, scale=3))

    def sf(x):
        def changed(y):
            return (unit.pdf(y) + stats.gamma(3).pdf(y)) * switch.sf(y) * unit.sf(x - y)

        return unit.sf(x) + integrate.quad(changed, 0, x, epsabs=0, epsrel=1e-12)[0]

    assert (model.sf(4), model.cdf(4)) == pytest.approx((sf(4), 1 - sf(4)), rel=1e-10)
    assert model.pdf(4) == pytest.approx((sf(3.999) - sf(4.001)) / 0.002, rel=1e-6)
    reached = unit.expect(switch.sf) + stats.gamma(3).expect(switch.sf)
    assert model.mttf() == pytest.approx(1.5 * (1 + reached), rel=1e-8)


def test_a_pair_with_no_closed_form_can_be_fitted():
    lives = stats.gamma(3.4, scale=2).rvs(25, random_state=3)
    shape, _, scale = stats.gamma.fit(lives, floc=0)
    found = fit(Standby(Gamma(a, scale=b), Gamma(a, scale=b)), lives)
    assert list(found.params.values()) == pytest.approx([shape / 2, scale], rel=1e-7)


def test_no_closed_form_gives_the_integral():
    assert Standby(BurrX(a), BurrX(b)).sf(t).has(sp.Integral)


def test_warm_exponential_spares():
    unit, waiting = Exponential(rate=a), Exponential(rate=b)
    pair = Standby(unit, unit, dormant=waiting)
    assert same(pair.sf(t), sp.exp(-a * t) * (1 + a / b * (1 - sp.exp(-b * t))))
    assert same(
        Standby(unit, unit, unit, dormant=waiting).mttf(), sum(1 / (a + k * b) for k in range(3))
    )
    published = pair.subs({a: 0.01, b: 0.005})  # From the RePyability docs.
    assert (published.sf(100), published.mttf()) == pytest.approx((0.6574, 166.67), rel=1e-4)


@pytest.mark.parametrize("spare", [Weibull(2.5), Gamma(0.6)])
def test_a_spare_that_ages_as_fast_while_waiting_is_hot(spare):
    model, times = Standby(BurrX(1.5), spare, dormant=spare), np.array([1e-6, 1, 5])
    hot = Parallel(BurrX(1.5), spare)
    for name in ("cdf", "sf", "pdf"):
        assert getattr(model, name)(times) == pytest.approx(
            getattr(hot, name)(times), rel=1e-12, abs=0
        )


def test_a_warm_spare_to_twenty_digits_and_as_a_formula():
    unit = Weibull(2)
    model = Standby(unit, unit, dormant=Weibull(2, scale=4))
    with mpmath.workdps(30):  # Waiting y wears it as much as working y/4.
        taken = mpmath.quad(lambda y: 2 * y * mpmath.exp(-(y**2) - (2 - 0.75 * y) ** 2), [0, 1, 2])
        expected = mpmath.exp(-4) + taken
        assert abs(model.sf(2, digits=20) / expected - 1) < 1e-20
    assert float(model.sf(2, exact=True)) == pytest.approx(float(expected), rel=1e-12)


@pytest.mark.parametrize("switch", [None, 0.8, Weibull(1.5, scale=3)])
def test_warm_spares_agree_with_a_simulation_of_their_wear(switch):
    rng, runs = np.random.default_rng(6), 100_000
    life, working = rng.weibull(2, runs), np.ones(runs, dtype=bool)
    switch_life = 3 * rng.weibull(1.5, runs)
    for _ in range(2):
        working &= {None: True, 0.8: rng.random(runs) < 0.8}.get(switch, life < switch_life)
        threshold, worn = rng.exponential(size=runs), life / 4  # in cumulative hazard
        life = life + working * np.maximum(threshold ** (1 / 3) - worn ** (1 / 3), 0)
    model = Standby(Weibull(2), Weibull(3), Weibull(3), dormant=Exponential(scale=4), switch=switch)
    assert model.sf(1.5) == pytest.approx(np.mean(life > 1.5), abs=0.007)
    assert model.pdf(1.5) == pytest.approx(-np.diff(model.sf([1.499, 1.501]))[0] / 0.002, rel=1e-5)
    assert model.sf(1.5) + model.cdf(1.5) == pytest.approx(1, rel=1e-12)
    assert stats.ks_2samp(model.rvs(5000, seed=1), life).pvalue > 1e-3
