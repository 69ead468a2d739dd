"""What the literature on lifetimes writes, against SciPy's values."""

import math

import pytest
import sympy as sp
from scipy import special, stats

from burrx_sym import InvalidInput, latex, parse_formula, parse_latex

a, b, p, x = 1.7, 2.4, 0.35, 0.6
CASES = r"\left\{\begin{array}{ll} a & \mbox{if } x < 1 \\ b & \mbox{otherwise}\end{array}\right."
VALUES = {
    r"\phi \left(x\right)": stats.norm.pdf(x),
    r"\bar{\Phi}(x)": stats.norm.sf(x),
    r"\psi(a) + \psi'(b)": special.digamma(a) + special.polygamma(1, b),
    r"\psi^{(2)}(a)": special.polygamma(2, a),
    r"\zeta(a)": special.zeta(a),
    r"E_1(2x)": special.exp1(2 * x),
    r"I_0(bx)": special.i0(b * x),
    r"K_{a}(x)": special.kv(a, x),
    r"x^{a}\,_{2}F_{1}(a, b; 3; -x)": x**a * special.hyp2f1(a, b, 3, -x),
    r"{}_1F_1(a; b; x)": special.hyp1f1(a, b, x),
    r"Q(a, x)": special.gammaincc(a, x),
    r"Q^{-1}(a, p)": special.gammainccinv(a, p),
    r"I_p^{-1}(a, b)": special.betaincinv(a, b, p),
    CASES: a,
    "a % the shape\n + b": a + b,
    r"\boxed{\bm{a} {\rm e}^{-x}}": a * math.exp(-x),
    r"\frac{\partial \ell}{\partial a} = \frac{1}{a} - x = 0": 1 / a - x,
}


@pytest.mark.parametrize("text", VALUES)
def test_it_is_read_and_printed_back(text):
    formula = parse_latex(text)
    for read in (formula, parse_latex(latex(formula))):
        values = {name: globals()[name.name] for name in read.free_symbols}
        assert float(read.subs(values)) == pytest.approx(VALUES[text], rel=1e-12)


def test_an_expectation_is_no_product():
    with pytest.raises(InvalidInput):
        parse_latex("2 E[T]")


def test_conditions_give_names_their_signs():
    assert parse_latex(r"a, -\infty < a < \infty") == sp.Symbol("a", real=True)
    assert parse_formula("a, a < 0").is_negative
    assert parse_latex(r"a, a \ge 0") == sp.Symbol("a", positive=True)


def test_a_limit_on_the_time_is_kept():
    t = sp.Symbol("t", positive=True)
    assert parse_formula("t^2, 0 < t < 1") == sp.Piecewise((t**2, t < 1))
