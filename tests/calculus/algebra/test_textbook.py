"""The form in which formulas are handed out."""

import random

import pytest
import sympy as sp

import burrx_sym as bx
from burrx_sym import Exponential, Lifetime, Lindley, latex, t
from burrx_sym.calculus.algebra.textbook import textbook

a, b, c, d, p, theta, lam = sp.symbols("a b c d p theta lambda", positive=True)
BRIDGE = [["a", "c"], ["b", "d"], ["a", "e", "d"], ["b", "e", "c"]]
LINDLEY = "theta^2/(1 + theta)*(1 + x)*exp(-theta*x)"


def bridge(unit):
    return bx.Network(dict.fromkeys("abcde", unit), paths=BRIDGE)


def finite(formula):
    return formula.args[0].expr if isinstance(formula, sp.Piecewise) else formula


@pytest.mark.parametrize(
    ("derive", "printed"),
    [
        (lambda: Lifetime.from_pdf(LINDLEY).mttf(), "(theta + 2)/(theta*(theta + 1))"),
        (Lindley(theta).variance, "(theta^2 + 4*theta + 2)/(theta^2*(theta + 1)^2)"),
        (lambda: Lindley(theta).hazard(t), "theta^2*(1 + t)/(theta + 1 + theta*t)"),
        (bx.Lomax(a, scale=lam).mttf, "lambda/(a - 1)"),
        (lambda: bx.Lomax(a, scale=lam).hazard(t), "a/(lambda + t)"),
        (lambda: bx.Lomax(a).moment(2), "2/((a - 1)*(a - 2))"),
        (lambda: Lifetime.from_cdf("1 - (1 + c*x)^(-1/c)").variance(), "1/((1 - c)^2*(1 - 2*c))"),
        (
            lambda: Lifetime.from_pdf("2*nu^nu/Gamma(nu)*x^(2*nu - 1)*exp(-nu*x^2)").mttf(),
            "gamma(nu + 1/2)/(sqrt(nu)*gamma(nu))",
        ),
        (lambda: Lifetime.from_cdf("1 - (K/x)^c, x > K").mttf(), "c*K/(c - 1)"),
        (
            lambda: Lifetime.from_pdf("x^(a-1)*(1-x)^(b-1)/B(a,b), 0 < x < 1").variance(),
            "a*b/((a + b)^2*(a + b + 1))",
        ),
        (bx.BurrXII(c, d).mttf, "gamma(1 + 1/c)*gamma(d - 1/c)/gamma(d)"),
        (bx.Lognormal(a, b).variance, "(exp(b^2) - 1)*exp(2*a + b^2)"),
        (
            bx.Standby(*[Exponential(rate=lam)] * 2, dormant=Exponential(rate=d)).mttf,
            "1/lambda + 1/(lambda + d)",
        ),
        (bx.Parallel(Exponential(rate=a), Exponential(rate=b)).mttf, "1/a + 1/b - 1/(a + b)"),
    ],
)
def test_as_a_textbook_prints_it(derive, printed):
    assert finite(derive()) == bx.parse_formula(printed)


def test_one_root():
    found = latex(bx.BurrX(theta, rate=lam).quantile(p))
    assert found == r"\sqrt{-\frac{\ln{\left(1 - p^{1/\theta}\right)}}{\lambda}}"
    assert latex(1 / sp.sqrt(2 * sp.pi * a)) == r"\frac{1}{\sqrt{2 \pi a}}"


def test_a_bridge_of_lindley_units():
    unit = Lindley(theta)
    own = unit.sf(t)
    assert bridge(unit).sf(t) == 2 * own**2 + 2 * own**3 - 5 * own**4 + 2 * own**5
    mean = bridge(bx.Standby(unit, unit)).mttf()
    assert mean == sp.factor(mean)
    # With a small θ each unit is a gamma of shape 2, and each pair one of shape 4.
    limit = sp.limit(mean * theta, theta, 0)
    assert float(limit) == pytest.approx(bridge(bx.Gamma(4)).mttf())


def test_powers_are_in_order():
    assert latex(308 * theta + 124 * theta**2 + 151) == r"124 \theta^{2} + 308 \theta + 151"
    assert latex(a * b + b**2 + a**2) == "a^{2} + a b + b^{2}"
    assert latex(1 - theta**2) == r"1 - \theta^{2}"


def test_a_refutation_is_tidy_and_in_the_paper_s_own_names():
    assert bx.verify(1 / a, (1 + 1 / (a + 1)) / a).correct == (a + 2) / (a * (a + 1))
    u = sp.Symbol("u", positive=True)
    claim = bx.Equation(
        1, "", printed=u**b, derived=(1 - sp.exp(-a * t)) ** (b + 1), where={u: 1 - sp.exp(-a * t)}
    )
    assert claim.judge().derived == u ** (b + 1)


def test_every_rewriting_keeps_the_value():
    generator, x = random.Random(13), sp.Symbol("x", real=True)

    def formula(depth):
        if not depth:
            leaves = [a, b, x, sp.S(2), sp.Rational(1, 3), sp.exp(-a), sp.exp(-2 * a), a**b]
            return generator.choice([*leaves, *(sp.gamma(a + k) for k in (0, 1, 2))])
        u, v = formula(depth - 1), formula(depth - 1)
        square = (u - v) ** 2
        return generator.choice(
            [u + v, u - v, u * v, u / v, sp.sqrt(square / a), (square + 1) ** b]
        )

    for _ in range(60):
        expr = formula(3)
        for sign in (1, -1):
            point = {a: sp.Float("0.37", 40), b: sp.Float("2.9", 40), x: sign * sp.Float("1.3", 40)}
            before, after = (y.xreplace(point).evalf(40) for y in (expr, textbook(expr)))
            assert not before.is_finite or abs(after - before) <= 1e-20 * (1 + abs(before)), expr
