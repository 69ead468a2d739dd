import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import stats

from burrx_sym import InvalidInput, Lifetime, PrecisionError, t

a, b = sp.symbols("a b", positive=True)


def test_each_way_of_stating_a_family_gives_the_same_one():
    x = sp.Symbol("x")
    sf, hazard = sp.exp(-a * (sp.exp(x) - 1)), a * sp.exp(x)
    peer, times = stats.gompertz(0.3), np.array([1e-9, 1, 5])
    for model in (
        Lifetime.from_cdf(1 - sf, x),
        Lifetime.from_sf(sf, x),
        Lifetime.from_pdf(hazard * sf, x),
        Lifetime.from_hazard(hazard, x),
    ):
        assert sp.simplify(model.hazard(x) - hazard) == 0
        assert model.subs({a: 0.3}).cdf(times) == pytest.approx(peer.cdf(times), rel=1e-12, abs=0)
        assert model.subs({a: 0.3}).sf(times) == pytest.approx(peer.sf(times), rel=1e-12, abs=0)
        assert model.subs({a: 0.3}).sf(1e6) == 0


def test_lindley_has_closed_forms():
    model = Lifetime.from_pdf(a**2 / (1 + a) * (1 + t) * sp.exp(-a * t))
    assert model.sf(t) == (1 + a * t / (1 + a)) * sp.exp(-a * t)
    assert sp.cancel(model.mttf() - (a + 2) / (a * (a + 1))) == 0
    assert model.quantile(b).has(sp.LambertW)


def test_cancellation_that_no_rule_removes_is_caught():
    erlang = Lifetime.from_cdf(1 - (1 + t + t**2 / 2) * sp.exp(-t))
    for times in (np.array([1e-90, 1e-8, 1e-3]), np.geomspace(1e-9, 1, 2000)):
        assert erlang.cdf(times) == pytest.approx(stats.gamma(3).cdf(times), rel=1e-12, abs=0)
    cauchy = Lifetime.from_cdf(2 / sp.pi * sp.atan(t))
    assert cauchy.sf(1e20) == pytest.approx(2e-20 / np.pi, rel=1e-12, abs=0)
    assert cauchy.mttf() == np.inf


def test_hopeless_cancellation_is_refused_and_not_guessed():
    model = Lifetime.from_cdf((1 - sp.exp(sp.exp(-t) - 1)) / (1 - sp.exp(-1)))
    assert model.logsf(1000) == pytest.approx(-1000 - np.log(np.e - 1), rel=1e-12)
    assert model.sf(1e6) == 0
    with pytest.raises(PrecisionError, match="cancellation"):
        model.logsf(1e6)


def test_a_hazard_with_no_closed_integral():
    model = Lifetime.from_hazard(t**t)
    assert model.sf(t).has(sp.Integral)
    with mpmath.workdps(40):
        dream = mpmath.nsum(lambda n: -((-n) ** -n), [1, mpmath.inf])
        assert abs(model.cumulative_hazard(1, digits=25) / dream - 1) < 1e-25


def test_bounded_and_delayed_lives():
    uniform = Lifetime.from_cdf(sp.Piecewise((t / 2, t < 2), (1, True)))
    assert list(uniform.hazard([0, 1, 3, np.inf])) == [0.5, 1, np.inf, np.inf]
    assert uniform.sf(1.99999999) == pytest.approx(5e-9, rel=1e-12, abs=0)
    assert (uniform.mttf(exact=True), uniform.quantile(a)) == (1, 2 * a)
    pareto = Lifetime.from_pdf(sp.Piecewise((2 / t**3, t > 1), (0, True)))
    assert list(pareto.cdf([0.5, 2])) == [0, 0.75]
    assert (pareto.mttf(), pareto.variance()) == (pytest.approx(2, rel=1e-12), np.inf)


@pytest.mark.parametrize(
    ("build", "expr", "complaint"),
    [
        (lambda x: Lifetime.from_cdf(x, support=(0, 2)), t, "above 1"),
        (Lifetime.from_cdf, sp.exp(-t), "tends to 1 at t = 0"),
        (Lifetime.from_cdf, (1 - sp.exp(-t)) / 2, "tends to 0.5"),
        (Lifetime.from_cdf, (1 - sp.exp(t**2)) ** a, "not real"),
        (Lifetime.from_cdf, "1 - exp(lambda*(exp(t^beta) - 1))", "falls|below 0"),
        (Lifetime.from_cdf, sp.S.Half, "does not depend on t"),
        (Lifetime.from_sf, sp.exp(-t) * (1 + sp.sin(3 * t) ** 3 / 2), "falls"),
        (Lifetime.from_sf, sp.Piecewise((1, t < 1), (sp.exp(-t), True)), "jumps at t = 1"),
        (Lifetime.from_pdf, 3 * sp.exp(-t), "integral is 3,"),
        (Lifetime.from_pdf, 0.99999999 * sp.exp(-t), "integral is 0.99999999"),
        (Lifetime.from_hazard, sp.exp(-t), "tends to 0.632"),
    ],
)
def test_a_formula_that_is_no_distribution_is_refused(build, expr, complaint):
    with pytest.raises(InvalidInput, match=f"^expr .*({complaint})"):
        build(expr)


def test_values_that_spoil_a_family_are_refused():
    c = sp.Symbol("c", real=True)
    base = 1 - sp.exp(-t)
    transmuted = Lifetime.from_cdf((1 + c) * base - c * base**2)
    assert transmuted.subs({c: -0.5}).mttf() == pytest.approx(1.25)
    with pytest.raises(InvalidInput, match="c = 3"):
        transmuted.subs({c: 3})


def test_moments_of_families_in_powers_of_one_over_t():
    frechet = Lifetime.from_cdf(sp.exp(-((b / t) ** a)))
    mean = frechet.mttf()
    assert not mean.has(sp.Integral)
    assert float(mean.subs({a: 3, b: 2})) == pytest.approx(stats.invweibull(3, scale=2).mean())
    assert mean.subs({a: 1, b: 2}) == sp.oo
    assert frechet.subs({a: 0.9, b: 2}).mttf() == np.inf
    third = Lifetime.from_cdf((1 + t**-a) ** -b).moment(2)
    assert not third.has(sp.Integral)
    assert float(third.subs({a: 3, b: 2})) == pytest.approx(stats.burr(3, 2).moment(2))


def test_a_value_beyond_even_mpmath_is_refused():
    model = Lifetime.from_sf(sp.exp(1 - sp.exp(t))).exponentiated(2)
    assert model.sf(1e7) == 0
    with pytest.raises(PrecisionError):
        model.hazard(1e7, digits=20)


@pytest.mark.parametrize(
    ("cdf", "rate", "weight"),
    [
        ("tanh(t)", 2, 2),
        ("(exp(1 - exp(-t)) - 1)/(e - 1)", 1, np.e / (np.e - 1)),
        ("sin(pi/2*(1 - exp(-t)))", 2, np.pi**2 / 8),
        ("log(2 - exp(-t))/log(2)", 1, 1 / np.log(4)),
        ("4/pi*atan(1 - exp(-t))", 1, 2 / np.pi),
    ],
)
def test_tails_that_cancel_entirely_in_both_density_and_reliability(cdf, rate, weight):
    """Each reliability ends like weight·e^(-rate·t)."""
    model, times = Lifetime.from_cdf(cdf), np.array([40, 50, 110, 200, 800])
    assert model.hazard(times) == pytest.approx([rate] * 5, rel=1e-12)
    assert model.logsf(times) == pytest.approx(np.log(weight) - rate * times, rel=1e-12)
    assert model.sf(110) == pytest.approx(weight * np.exp(-rate * 110), rel=1e-12, abs=0)
    assert model.fractile(1e-70) == pytest.approx(np.log(weight * 1e70) / rate, rel=1e-12)
    assert abs(model.hazard(400, digits=20) - rate) < 1e-20
    assert float(mpmath.log(model.sf(800, digits=20))) == pytest.approx(np.log(weight) - rate * 800)
