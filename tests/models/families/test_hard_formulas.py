"""Typed formulas that are singular, heavy-tailed, far from 1 or in cases."""

import math

import pytest
import sympy as sp
from scipy import special, stats

from burrx_sym import InvalidInput, Lifetime, PrecisionError, Root, parse_formula, t, verify
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.calculus.integration.integrals import integral
from burrx_sym.models.quantities.hazard_shape import observed_shape

p = sp.Symbol("p", positive=True)


def at(formula, **values):
    return float(formula.subs({x: values[x.name] for x in formula.free_symbols}).evalf(20))


@pytest.mark.parametrize(
    ("density", "time", "sf"),
    [
        ("500^2.5/gamma(2.5)*t^(-3.5)*exp(-500/t)", 100, 0.92476475385348782),
        ("exp(-1/(2*x))/sqrt(2*pi*x^3)", 3, math.erf(1 / math.sqrt(6))),
        ("2.5*0.3*t^1.5*(1 - t^2.5)^(-0.7), 0 < t < 1", 0.5, 0.94331186474648785),
        (
            "0.6/50*((t - 1000)/50)^(-0.4)*exp(-((t - 1000)/50)^0.6), t > 1000",
            1100,
            0.2196507340824983,
        ),
        ("1/(pi*t*(1 + log(t)^2))", math.e, 0.25),
        ("1/(pi*sqrt((t - 2)*(6 - t))), 2 < t < 6", 3, 2 / 3),
        ("t*exp(t^2)*2*exp(1 - exp(t^2))", 1, math.exp(1 - math.e)),
    ],
)
def test_a_density_is_accepted_and_integrated(density, time, sf):
    model = Lifetime.from_pdf(density)
    assert model.sf(time) == pytest.approx(sf, rel=1e-12)
    assert at(model.sf(t), t=time) == pytest.approx(sf, rel=1e-12)


def test_narrow_parts_far_apart_are_all_counted():
    part = "exp(-(log(t) - {})^2/0.02)/(2*t*sqrt(0.02*pi))"
    model = Lifetime.from_pdf(f"{part.format(-9)} + {part.format(12)}")
    assert model.cdf(1) == pytest.approx(0.5, rel=1e-12)


def test_what_cannot_be_computed_is_not_called_wrong():
    with pytest.raises(PrecisionError, match="could not tell"):
        Lifetime.from_pdf("(1 + sin(t)^2)/(100*(1 + t)^1.015)")
    with pytest.raises(InvalidInput, match="not a density"):
        Lifetime.from_pdf("1/(1 + t)", support=(0, sp.oo))


def test_a_mean_carries_the_condition_for_being_finite():
    model = Lifetime.from_cdf("x^k/(1 + x^s)^(k/s)", "x")
    assert at(model.mttf(), k=2, s=4) == pytest.approx(special.beta(0.75, 0.75) / 2, rel=1e-12)
    assert at(model.mttf(), k=2, s=sp.S.Half) == math.inf
    assert verify(sp.oo, model.mttf(), model=model).status == "refuted"


def test_a_quantile_has_a_case_for_each_stretch():
    model = Lifetime.from_sf("Piecewise((exp(-a*t), t<100), (exp(-100*a - b*(t-100)), otherwise))")
    median = model.quantile(sp.S.Half)
    assert at(median, a=0.001, b=0.01) == pytest.approx(159.31471805599453, rel=1e-13)
    assert at(median, a=0.1, b=0.01) == pytest.approx(10 * math.log(2), rel=1e-13)
    left = model.mean_residual_life(t)
    assert at(left, a=0.001, b=0.01, t=150) == pytest.approx(100)
    assert at(left, a=0.001, b=0.01, t=50) == pytest.approx(1000 - 900 * math.exp(-0.05))


def test_a_special_value_of_a_parameter_has_its_own_case():
    model = Lifetime.from_hazard("a/(1 + t)^b")
    assert model.subs({"a": 2, "b": 1}).sf(1) == pytest.approx(0.25, rel=1e-13)
    assert at(model.sf(t), a=2, b=1, t=1) == pytest.approx(0.25, rel=1e-13)


def test_a_quantile_through_an_inverse_function():
    assert Lifetime.from_pdf("sqrt(2/pi)*exp(-x^2/2)").quantile(p) == sp.sqrt(2) * sp.erfinv(p)
    beta = Lifetime.from_cdf("I_x(a, b), 0 < x < 1").quantile(p)
    assert not beta.has(Root)
    assert at(beta, a=0.4, b=2.3e5, p=0.999) == pytest.approx(stats.beta(0.4, 2.3e5).ppf(0.999))


def test_moments_come_from_the_density():
    wald = Lifetime.from_pdf("sqrt(4000/(2*pi*t^3))*exp(-4000*(t - 100)^2/(2*100^2*t))")
    assert wald.variance() == pytest.approx(250, rel=1e-11)
    beta = Lifetime.from_pdf("(t/100)^1.3*(1 - t/100)^2.7/(100*beta(2.3, 3.7))", support=(0, 100))
    assert beta.mttf() == pytest.approx(115 / 3, rel=1e-12)


def test_a_hazard_in_steps():
    model = Lifetime.from_hazard("0.001*(1 + floor(t/100))")
    assert model.sf(250) == pytest.approx(math.exp(-0.45), rel=1e-12)


@pytest.mark.parametrize(
    ("cdf", "shape"),
    [
        ("Phi((sqrt(t) - 1/sqrt(t))/0.3)", "upside-down"),  # Birnbaum-Saunders
        ("1 - exp(1 - exp(t^0.5))", "bathtub"),  # Chen
        ("1 - exp(-(t/10^6)^80)", "increasing"),
        ("t^0.3, 0 < t < 1", "bathtub"),
        ("1 - (40/t)^2, t > 40", "decreasing"),
    ],
)
def test_the_shape_of_a_hazard(cdf, shape):
    assert observed_shape(Lifetime.from_cdf(cdf)) == shape


@pytest.mark.parametrize("power", ["2", "k"])
def test_a_cdf_has_no_pole_that_its_density_lacks(power):
    """At a = 1 the density is e^-t."""
    density = parse_formula(f"exp(-t)/(1 - (1 - a)*exp(-t))^{power}")
    area = integral(density, t, sp.S.Zero, p)
    assert at(area, a=1, k=3, p=2) == pytest.approx(1 - math.exp(-2), rel=1e-13)


def test_a_tail_that_cancels_is_not_cut_short():
    cauchy = Lifetime.from_cdf("2*atan(t)/pi")
    assert cauchy.mttf() == cauchy.mean_residual_life(1) == math.inf
    mielke = Lifetime.from_pdf("2*t/(1 + t^2)^2")
    assert (mielke.mttf(), mielke.variance()) == (pytest.approx(math.pi / 2), math.inf)


def test_a_tail_beyond_any_arithmetic_is_no_divergence():
    model = Lifetime.from_pdf("11*1.4*exp(11*t)*exp(1.4 - 1.4*exp(11*t))")
    assert model.sf(0.1) == pytest.approx(math.exp(1.4 - 1.4 * math.exp(1.1)), rel=1e-12)


def test_an_integrand_that_cancels_is_followed_into_its_tail():
    """By parts, the integral of (π/2 - atan y)² is π·ln 2."""
    y = sp.Symbol("y", positive=True)
    gap = sp.pi / 2 - sp.atan(y)
    assert value_at(sp.Integral(gap**2, (y, 0, sp.oo)), {}) == pytest.approx(
        math.pi * math.log(2), 1e-12
    )
    slow = sp.Integral(gap / sp.sqrt(y), (y, 0, sp.oo))
    assert value_at(slow, {}) == pytest.approx(math.pi * math.sqrt(2), 1e-12)


def test_a_density_of_the_wrong_area_is_told_its_area():
    with pytest.raises(InvalidInput, match="its integral is 2, not 1"):
        Lifetime.from_pdf("t^2.5*exp(-t)*2/gamma(3.5)")
