"""Where a typed family lives, and for which parameters."""

import math
import pickle

import numpy as np
import pytest
import sympy as sp
from scipy import stats

from burrx_sym import InvalidInput, Lifetime, Mixture, Parallel, Series, Weibull, fit, t

a, b, c, K = sp.symbols("a b c K", positive=True)


@pytest.mark.parametrize(
    ("text", "support"),
    [
        ("1 - (1 - x^a)^b, 0 < x < 1", (0, 1)),
        (r"F(x) = 1 - (K/x)^{c}, \quad x \ge K", (K, sp.oo)),
        (r"x^{a}, \; x \in (0, 1)", (0, 1)),
        ("(x - a)/(b - a), a < x < b", (a, b)),
        ("Piecewise((0, x < K), (1 - (K/x)^c, otherwise))", (K, sp.oo)),
    ],
)
def test_a_support_is_read_as_papers_state_it(text, support):
    assert Lifetime.from_cdf(text).support == support


def test_an_indicator_states_a_support():
    assert Lifetime.from_pdf(r"a x^{a-1} I_{(0,1)}(x)").support == (0, 1)


def test_an_evident_support_is_found_and_said():
    with pytest.warns(UserWarning, match="for 0 < x < 1"):
        assert Lifetime.from_cdf("1 - (1 - x^a)^b").support == (0, 1)


def test_every_number_respects_the_support():
    model = Lifetime.from_pdf("c*K^c*x^(-c - 1)", support=("K", "oo")).subs({"K": 40, "c": 2.5})
    reference, times = stats.pareto(2.5, scale=40), np.array([1, 39.9, 40.1, 900])
    for name in ("cdf", "sf", "pdf"):
        assert getattr(model, name)(times) == pytest.approx(getattr(reference, name)(times), 1e-12)
    assert model.quantile([0.01, 0.99]) == pytest.approx(reference.ppf([0.01, 0.99]), 1e-12)
    assert (model.mttf(), model.variance()) == pytest.approx(reference.stats(), 1e-11)
    assert model.mean_residual_life([10, 60]) == pytest.approx([reference.mean() - 10, 40], 1e-11)
    assert model.rvs(200, seed=1).min() > 40
    assert pickle.loads(pickle.dumps(model)) == model


def test_a_system_has_the_support_of_its_parts():
    short, late = Lifetime.from_cdf("t/2, t < 2"), Lifetime.from_sf("1/t^2, t > 1")
    assert Series(short, late).support == (0, 2)
    assert Parallel(short, late).support == (1, sp.oo)
    assert Mixture([late, Weibull(2)]).support == (0, sp.oo)
    assert Series(short, late).mttf() == pytest.approx(1.25 - math.log(2) / 2, 1e-12)


@pytest.mark.parametrize(
    ("conditions", "inside", "outside"),
    [(r"|\lambda| \le 1", -1, 1.5), (r"-1 < \lambda < 0", -0.5, 0.5), (r"0 < \lambda < 1", 0.5, 2)],
)
def test_parameters_are_held_to_their_conditions(conditions, inside, outside):
    model = Lifetime.from_cdf(r"(1 - e^{-x})(1 + \lambda e^{-x}), " + conditions)
    assert model.subs({"lambda": inside}).mttf() == pytest.approx(1 - inside / 2, 1e-12)
    with pytest.raises(InvalidInput, match="lambda"):
        model.subs({"lambda": outside})


def test_a_condition_may_join_two_parameters():
    model = Lifetime.from_sf(r"e^{-\sigma\nu x}, \sigma\nu > 0")
    assert model.subs({"sigma": -2, "nu": -3}).mttf() == pytest.approx(1 / 6)
    with pytest.raises(InvalidInput):
        model.subs({"sigma": -2, "nu": 3})


def test_a_weight_that_must_be_below_one_is_found():
    h = "((1 - (1 + t^b)^(-c))/(1 - (1 - a)*(1 + t^b)^(-c)))"
    model = Lifetime.from_sf(f"(1 - u)*(1 - {h})/(1 - u*(1 - {h}))")
    assert (model.domain["u"], model.domain["a"]) == ((0, 1), (0, sp.oo))


def test_a_fit_stays_within_the_support():
    lives = stats.powerlaw(2.5).rvs(60, random_state=3)
    result = fit(Lifetime.from_cdf("x^a, 0 < x < 1"), lives)
    assert result.model.mttf() == pytest.approx(1 / (1 - np.log(lives).mean()), 1e-8)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [({"support": (2, 1)}, "no times"), ({"support": 3}, "pair"), ({"support": (0, 2)}, "above 1")],
)
def test_a_wrong_support_is_refused(options, complaint):
    with pytest.raises(InvalidInput, match=complaint):
        Lifetime.from_cdf(t**2, **options)
