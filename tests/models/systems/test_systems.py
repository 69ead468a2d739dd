import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import stats

from burrx_sym import BurrX, Exponential, KOutOfN, Mixture, Parallel, Series, Weibull, t

a, b, c, p = sp.symbols("a b c p", positive=True)
n = sp.Symbol("n", positive=True, integer=True)


def test_unlike_exponential_units():
    units = [Exponential(rate=x) for x in (a, b, c)]
    assert Series(*units).hazard(t) == a + b + c
    assert Parallel(*units[:2]).mttf() == 1 / a + 1 / b - 1 / (a + b)
    expected = 1 / (a + b) + 1 / (a + c) + 1 / (b + c) - 2 / (a + b + c)
    assert KOutOfN(2, *units).mttf() == expected


def test_mixed_exponential_units():
    unit = Mixture([Exponential(rate=a), Exponential(rate=b)], weights=[p, 1 - p])
    expected = p**2 / (2 * a) + 2 * p * (1 - p) / (a + b) + (1 - p) ** 2 / (2 * b)
    assert sp.cancel(Series(unit, unit).mttf() - expected) == 0


def test_a_symbolic_number_of_copies():
    unit = Exponential(rate=a)
    assert Series(unit, copies=n).mttf() == 1 / (n * a)
    assert Parallel(unit, copies=n).mttf().subs(n, 3).doit() == sp.Rational(11, 6) / a
    assert KOutOfN(2, unit, copies=n).mttf().subs(n, 3).doit() == sp.Rational(5, 6) / a
    assert Series(Weibull(a), copies=n).mttf() == sp.gamma(1 + 1 / a) / n ** (1 / a)
    three = KOutOfN(2, unit, copies=n).sf(t).subs(n, 3).doit()
    assert sp.expand(three) == 3 * sp.exp(-2 * a * t) - 2 * sp.exp(-3 * a * t)


def test_like_burr_x_units_with_symbolic_copies():
    mean = KOutOfN(2, BurrX(a), copies=n).mttf().subs({n: 3, a: sp.Rational(3, 2)})
    unit = stats.exponweib(1.5, 2)
    expected = unit.expect(lambda x: 6 * x * unit.cdf(x) * unit.sf(x))
    assert float(mean) == pytest.approx(expected, rel=1e-8)


def test_a_billion_copies_keep_their_digits():
    assert Series(Weibull(2), copies=10**9).sf(1e-4) == pytest.approx(np.exp(-10), rel=1e-12)


@pytest.mark.parametrize(("k", "total"), [(500, 1000), (2, 100), (99, 100)])
def test_many_like_units(k, total):
    system, times = KOutOfN(k, Exponential(), copies=total), np.array([0.01, 0.3, 0.7, 1.5])
    working = stats.binom(total, np.exp(-times))
    assert system.sf(times) == pytest.approx(working.sf(k - 1), rel=1e-11, abs=1e-300)
    assert system.cdf(times) == pytest.approx(working.cdf(k - 1), rel=1e-11, abs=1e-300)
    assert system.mttf() == pytest.approx(sum(1 / j for j in range(k, total + 1)), rel=1e-12)
    assert system.rvs(4000, seed=0).mean() == pytest.approx(system.mttf(), rel=0.05)


def test_a_rare_long_life_is_not_missed():
    rare = sp.Rational(1, 10**30)
    unit = Mixture([Weibull(2), Weibull(2, scale=1e40)], weights=[1 - rare, rare])
    mean = Series(unit, Weibull(2, scale=1e60)).mttf()
    assert mean == pytest.approx((1 + 1e10) * np.sqrt(np.pi) / 2, rel=1e-12)


def test_variance_of_a_nearly_certain_life():
    expected = sp.gamma(1 + sp.Rational(2, 10**6)) - sp.gamma(1 + sp.Rational(1, 10**6)) ** 2
    assert Weibull(10**6).variance() == pytest.approx(float(expected.evalf(30)), rel=1e-12, abs=0)


@pytest.mark.parametrize("k", [1, 2, 20, 44, 45])
def test_a_crowd_of_unlike_units_against_counting_in_mpmath(k):
    shapes, scales = 1 + np.arange(45) / 32, 1 + np.arange(45) / 64
    system = KOutOfN(k, *(Weibull(x, scale=y) for x, y in zip(shapes, scales, strict=True)))

    def tails(time):
        counts = np.array([mpmath.mpf(1)])
        for shape, scale in zip(shapes, scales, strict=True):
            working = mpmath.exp(-((time / scale) ** shape))
            counts = np.convolve(counts, [1 - working, working])
        return sum(counts[:k]), sum(counts[k:])

    for time in (2.0**-10, 1, 4):
        with mpmath.workdps(300):
            x, step = mpmath.mpf(time), mpmath.mpf(10) ** -30
            expected = [*tails(x), (tails(x + step)[0] - tails(x - step)[0]) / (2 * step)]
        found = [view(time) for view in (system.cdf, system.sf, system.pdf)]
        assert found == pytest.approx(list(map(float, expected)), rel=1e-12, abs=0)


def test_a_thousand_unlike_units():
    rates = 1 + np.arange(1000) / 1024
    system = Series(*(Weibull(2, scale=rate**-0.5) for rate in rates))
    assert system.mttf() == pytest.approx(np.sqrt(np.pi / rates.sum()) / 2, rel=1e-12)
    assert system.cdf(1e-30) == pytest.approx(1e-60 * rates.sum(), rel=1e-12, abs=0)
    assert system.sf(0.5) == pytest.approx(np.exp(-rates.sum() / 4), rel=1e-12, abs=0)
