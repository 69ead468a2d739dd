import pytest
import sympy as sp

from burrx_sym import BurrX, InvalidInput, Standby, t, verify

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
