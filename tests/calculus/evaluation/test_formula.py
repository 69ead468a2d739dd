"""Formulas on which plain evaluation fails, against SymPy's own at 1200 digits."""

import numpy as np
import pytest
import sympy as sp
from scipy import special

from burrx_sym.calculus.evaluation.formula import Formula, formula_of
from burrx_sym.calculus.evaluation.unevaluated import Integral, Sum
from burrx_sym.calculus.numerics.arithmetic import WIDE, in_floats, precise

x, y = sp.symbols("x y", positive=True)
burr = (1 - sp.exp(-(x**2))) ** sp.Rational(3, 2)

HARD = [
    sp.exp(x) - 1 - x,
    (1 - sp.cos(x)) / x**2,
    sp.sqrt(1 + x**2) - x,
    sp.log(sp.cosh(x)),
    1 - burr / (1 - (1 - burr) / 3),
    1 - (1 - (1 - burr) ** 2) ** sp.Rational(1, 3),
    1 - (sp.exp(-x) - 1) ** 10,
    1 + sp.erf(sp.log(x)),
    sp.besseli(0, x) - 1,
    sp.log(2 - 2 ** (1 - x)),
    sp.exp((2 - 2 ** (1 - x)) / x),
    sp.cos((2 - 2 ** (1 - x)) / x),
]


@pytest.mark.parametrize("expr", HARD, ids=str)
def test_values_are_right_where_plain_evaluation_cancels(expr):
    points = np.array([2.0**-70, 2.0**-20, 0.25, 3, 14])
    expected = [expr.subs(x, sp.Float(p, 1200)).evalf(1200) for p in points]
    doubles = in_floats(lambda a: a.to_float(formula_of(expr)({x: a.of(points)}, a)[0]))
    assert doubles == pytest.approx([float(e) for e in expected], rel=1e-12, abs=0)
    arithmetic = precise(150)
    for value, truth in zip(
        formula_of(expr)({x: arithmetic.of(points)}, arithmetic)[0], expected, strict=True
    ):
        assert abs(sp.Float(value, 60) / truth - 1) < 1e-45


def test_an_exact_zero_and_an_undefined_value():
    arithmetic = precise(100)
    zero, undefined = formula_of(sp.log(x) * (x - 1), sp.sqrt(x - 2))(
        {x: arithmetic.of(1.0)}, arithmetic
    )
    assert zero[0] == 0
    assert arithmetic.context.isnan(undefined[0])


def test_a_difference_of_two_given_numbers_may_be_zero():
    """As n - k is, when all of n units are improved. It is no sign of lost digits."""
    n, k = sp.symbols("n k", positive=True)
    arithmetic = precise(100)
    point = {symbol: arithmetic.of(value) for symbol, value in ((n, 2.0), (k, 2.0), (x, 0.3))}
    (value,) = Formula([(1 - burr) ** (n - k) * sp.exp(x)], wary=True)(point, arithmetic)[0]
    assert abs(sp.Float(value, 40) / sp.exp(sp.Rational(0.3)).evalf(40) - 1) < 1e-29


@pytest.mark.parametrize("other", [y, 1 + sp.Rational(1, 2**900), sp.exp(sp.Rational(1, 2**900))])
def test_a_difference_that_rounding_makes_zero_is_not_believed(other):
    close = precise(1000).constant(1 + sp.Rational(1, 2**900))
    arithmetic = precise(100)
    (value,) = formula_of(x - other)({x: arithmetic.of(1.0), y: close}, arithmetic)[0]
    assert float(value) == pytest.approx(-(2.0**-900), rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (1 / (y - 2), np.nan),
        ((1 + (y - 2) * x) ** (1 / (y - 2)), np.nan),
        (sp.uppergamma(y - 2, x), special.exp1(0.25)),
        (sp.sign(y - 2) + sp.exp(x), np.exp(0.25)),
        (sp.sign(y**2 - 4) + sp.exp(x), np.exp(0.25)),
        (sp.ceiling(x * y**2 - 1) + sp.exp(x), np.exp(0.25)),
        (sp.floor(-x * y**2 + y / 2) + sp.exp(x), np.exp(0.25)),
    ],
    ids=str,
)
def test_where_such_a_difference_is_zero(expr, expected):
    arithmetic = precise(100)
    (value,) = formula_of(expr)({x: arithmetic.of(0.25), y: arithmetic.of(2.0)}, arithmetic)[0]
    assert float(value) == pytest.approx(expected, rel=1e-14, nan_ok=True)


def test_wide_numbers_go_beyond_doubles():
    with np.errstate(all="ignore"):
        tiny = WIDE.of(np.array([-5000.0, -3.0])).exp()
        assert (tiny * tiny + tiny).log_abs() == pytest.approx(
            [-5000, np.log(np.exp(-6) + np.exp(-3))]
        )


def test_evalf_of_a_slow_series_and_of_an_integral_at_a_far_scale():
    j = sp.Symbol("j", integer=True)
    assert (
        abs(
            Sum(j ** -sp.Rational(3, 2), (j, 1, sp.oo)).evalf(30)
            - sp.zeta(sp.Rational(3, 2)).evalf(40)
        )
        < 1e-29
    )
    assert float(Integral(sp.exp(-((y * 10**9) ** 2)), (y, 0, sp.oo))) == pytest.approx(
        np.pi**0.5 / 2e9, rel=1e-14, abs=0
    )
    assert float(Integral(1 / sp.sqrt(y * (1 - y)), (y, 0, 1))) == pytest.approx(np.pi, rel=1e-14)
