"""`verify` looks where the mass lies, and says where a claim holds."""

import pytest
import sympy as sp

from burrx_sym import Lifetime, Parallel, Standby, Weibull, t, verify


@pytest.mark.parametrize("scale", ["1e-6", 1000, "1e6"])
def test_a_hot_spare_is_not_a_cold_one_at_any_scale(scale):
    unit = Weibull(5, scale=scale)
    assert verify(Parallel(unit, unit).sf(t), Standby(unit, unit).sf(t)).status == "refuted"


def test_a_series_holds_only_where_it_converges():
    outcome = verify("sum((-t)^j, (j, 0, oo))", "1/(1 + t)")
    assert outcome.status == "undecided"
    assert "only for t < 1" in outcome.reason
    assert verify("sum((-t)^j, (j, 0, oo))", "1/(1 + t)", domain="t < 1")


def test_a_moment_holds_where_it_is_finite():
    model = Lifetime.from_cdf("uppergamma(a, 1/x)/gamma(a)")
    outcome = verify("1/(a - 1)", model.mttf(), model=model)
    assert outcome
    assert "a > 1" in outcome.reason


def test_a_symbol_that_bounds_a_sum_is_whole():
    assert verify(r"\sum_{k=0}^n \binom{n}{k} a^k", "(1 + a)^n")
    assert verify(r"\sum_{k=1}^n \binom{n}{k} a^k", "(1 + a)^n").status == "refuted"


def test_a_name_that_may_be_negative_is_tried_there():
    assert verify(r"\sqrt{a^2}, a > 0", "a")
    outcome = verify(r"\sqrt{a^2}, -\infty < a < \infty", "a")
    assert outcome.status == "refuted"
    assert min(outcome.counterexample.values()) < 0


def test_a_value_that_underflows_refutes_nothing():
    """At c = 0.002 and d = 700 the argument of the inverse is 1 to over a thousand digits."""
    model = Lifetime.from_cdf(r"1 - \{1 - [\gamma(a, x)/\Gamma(a)]^c\}^d")
    claim = r"Q^{-1}(a, 1 - [1 - (1 - p)^{1/d}]^{1/c}), p < 1"
    assert verify(claim, model.quantile(sp.Symbol("p", positive=True)), model=model)


@pytest.mark.parametrize(("at_1", "holds"), [(1, True), (2, False)])
def test_a_case_for_a_single_value_is_checked(at_1, holds):
    a = sp.Symbol("a", positive=True)
    claim, derived = (
        sp.Piecewise((x * t, sp.Eq(a, 1)), (((1 + t) ** (a - 1) - 1) / (a - 1), True))
        for x in (at_1, 1)
    )
    assert bool(verify(claim, derived)) == holds
