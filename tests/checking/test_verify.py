import pytest
import sympy as sp

from burrx_sym import BurrX, InvalidInput, Lifetime, Standby, t, verify
from burrx_sym.checking import equality
from burrx_sym.checking.numerical import by_numbers

a, b = sp.symbols("a b", positive=True)
cdf = (1 - sp.exp(-a * t**2)) ** b


@pytest.mark.parametrize(
    ("claim", "derived"),
    [
        (sp.diff(cdf, t), BurrX(b, rate=a).pdf(t)),
        ((2 * sp.exp(a * t) - 1) * sp.exp(-2 * a * t), 1 - (1 - sp.exp(-a * t)) ** 2),
        (sp.gamma(1 / a) / a, sp.gamma(1 + 1 / a)),
        (0.09 * t, sp.Rational(9, 100) * t),
        (sp.Symbol("t") ** 2, t**2),
        (sp.Eq(2 * t, a + t), sp.Eq(a, t)),
    ],
)
def test_true_claims_are_proved(claim, derived):
    assert verify(claim, derived).status == "proved"


@pytest.mark.parametrize(
    ("claim", "derived"),
    [
        (t * (1 / 3), t / 3),
        (sp.exp(-(2**0.5) * t), sp.exp(-sp.sqrt(2) * t)),
        (sp.Integral(sp.exp(-(t**a)), (t, 0, sp.oo)), sp.gamma(1 + 1 / a)),
        ("20.9115", 20.911519),
        (0.3475, 0.347588),
    ],
)
def test_rounding_never_refutes(claim, derived):
    assert verify(claim, derived)


@pytest.mark.parametrize(
    ("claim", "derived"),
    [
        (cdf * (1 + sp.Rational(1, 10**12)), cdf),
        (sp.exp(-t) + sp.exp(-300), sp.exp(-t)),
        (sp.sqrt((a - 30) ** 2), 30 - a),
        (sp.Piecewise((t, t < 10**7), (t + 1, True)), t),
        (sp.Piecewise((0, (t > 5) & (t < 5.01)), (t, True)), t),
        (0.0079, -0.00695),
        (0.5, 0.57),
        (2, 2.1),
    ],
)
def test_a_refutation_gives_a_point_at_which_the_sides_differ(claim, derived):
    outcome = verify(claim, derived)
    assert outcome.status == "refuted"
    assert sp.S(claim - derived).subs(outcome.counterexample).evalf(20) != 0


@pytest.mark.parametrize(
    ("claim", "derived", "slip"),
    [
        (sp.diff(cdf, t) / t, sp.diff(cdf, t), "lacks a factor t"),
        (cdf, 1 - cdf, "lacks '1 −'"),
        (-cdf, cdf, "wrong sign"),
        (2 * cdf, cdf, "factor 2 too many"),
        (1 - sp.exp(a * t), 1 - sp.exp(-a * t), "exponent"),
        (cdf, sp.Eq(cdf, a), "lacks '= a'"),
        (sp.nan, t, "no real value"),
    ],
)
def test_a_simple_slip_is_named(claim, derived, slip):
    assert slip in verify(claim, derived).reason


def test_convolutions():
    unit, y = BurrX(a), sp.Symbol("y")
    integral = sp.Integral(unit.pdf(y) * unit.sf(t - y), (y, 0, t))
    assert verify(unit.sf(t) + integral, Standby(unit, unit).sf(t)).status == "proved"
    assert verify(integral, Standby(unit, unit).sf(t)).status == "refuted"


def test_a_domain_limits_the_points():
    assert not verify(sp.Abs(1 - a), 1 - a)
    assert verify(sp.Abs(1 - a), 1 - a, domain={a: (0, 1)})
    with pytest.raises(InvalidInput, match="domain"):
        verify(a, b, domain={a: (1, 0)})


def test_what_cannot_be_evaluated_is_undecided():
    assert verify(sp.Function("R")(t), t).status == "undecided"


@pytest.mark.parametrize(
    "error",
    [
        sp.exp(-2000 / a - 2000 / b),
        sp.Piecewise((1, (a > 5000) & (b < 0.0002)), (0, True)),
        sp.Piecewise((1, (a > 50) & (b > 70) & (t > 90)), (0, True)),
    ],
)
def test_a_claim_that_is_wrong_only_for_two_parameters_at_once(error):
    outcome = verify(t + error, t)
    assert outcome.status == "refuted"
    assert error.subs(outcome.counterexample) > 1e-40


def test_an_error_in_a_late_digit_is_said_in_words():
    reason = verify(cdf * (1 + sp.Rational(1, 10**12)), cdf).reason
    assert reason == "The claim is wrong from about the 12th digit, by 1e-12 of the value."


def test_a_slip_inside_a_formula_is_named():
    assert "has a + t for a - t" in verify(sp.exp((a + t) ** 3), sp.exp((a - t) ** 3)).reason
    assert "should be b - 1, not b" in verify(sp.exp(t**b) + a, sp.exp(t ** (b - 1)) + a).reason


def test_a_moment_is_held_only_to_where_it_is_finite():
    mean = Lifetime.from_sf((1 + t) ** -a).mttf()
    assert "holds where a > 1" in verify(1 / (a - 1), mean).reason
    assert verify(a / (a - 1), mean).status == "refuted"
    too_wide = sp.Piecewise((1 / (a - 1), a > 0.5), (sp.oo, True))
    assert verify(too_wide, mean).status == "refuted"
    assert verify(a, sp.oo).status == "refuted"


def test_parameters_that_give_no_distribution_refute_nothing():
    model = Lifetime.from_sf(a * sp.exp(-2 * t) + (1 - a) * sp.exp(-t))
    claim = a / 2 + sp.Abs(1 - a)
    assert "agrees for a < 1" in verify(claim, model.mttf()).reason
    assert "for a <= 1" in verify(claim, model.mttf(), model=model).reason.replace("≤", "<=")
    assert verify(claim, model.mttf(), model=model)
    assert verify(claim + a, model.mttf(), model=model).status == "refuted"


def test_a_claim_that_is_right_wherever_it_has_a_value_needs_its_domain():
    claim, derived = sp.log(1 - a) - sp.log(1 - b), sp.log((1 - a) / (1 - b))
    assert verify(claim, derived).status == "undecided"
    assert verify(claim, derived, domain={a: (0, 1), b: (0, 1)})
    assert verify(claim, derived, domain={a: (1, 9), b: (1, 9)}).status == "refuted"


def test_an_undefined_claim_is_shown_at_a_plain_point():
    assert verify(sp.nan, cdf).counterexample == {a: 2, b: sp.S.Half, t: 3}


def test_a_missing_right_side_is_what_the_counterexample_shows():
    outcome = verify(cdf, sp.Eq(cdf, b))
    assert outcome.values_as_text()[0] == "no value"
    assert outcome.correct_value == outcome.counterexample[b]


def test_a_wrong_equation_is_compared_in_full_once(monkeypatch):
    compared = []
    monkeypatch.setattr(equality, "by_numbers", lambda x: compared.append(x) or by_numbers(x))
    integral = sp.Integral(sp.exp(-(b**3)), (b, 0, t))
    assert verify(sp.Eq(2 * integral, a), sp.Eq(integral, a)).status == "refuted"
    assert len(compared) == 1


def test_indexed_symbols_take_a_domain_and_stay_apart():
    r = sp.IndexedBase("r", positive=True)
    assert verify(sp.Abs(1 - r[1, 2]), 1 - r[1, 2], domain={r[1, 2]: (0, 1)})
    assert verify(r[1, 11], r[11, 1]).status == "refuted"
