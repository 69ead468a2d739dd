import pytest
import sympy as sp
from scipy.integrate import quad

from burrx_sym.calculus.integration.partial_fractions import by_partial_fractions

y, a, b = sp.symbols("y a b", positive=True)


@pytest.mark.parametrize(
    ("expr", "lower", "upper"),
    [
        (y**2 / (y + a) + 1 / (b * y + 1) ** 3, 0, b),
        (y * (1 - sp.log(1 + a * y) / sp.log(1 + a)), a / 4, 1),
        ((1 + a) / (1 + a * sp.exp(b * y)), a, sp.oo),
        (sp.exp(-b * y) / (2 + sp.exp(-b * y)) ** 2, 0, a),
    ],
)
def test_it_matches_quadrature(expr, lower, upper):
    lower, upper, values = sp.S(lower), sp.S(upper), {a: 0.7, b: 1.9}
    ends = (min(float(end.subs(values)), 60) for end in (lower, upper))
    expected = quad(sp.lambdify(y, expr.subs(values)), *ends)[0]
    assert float(by_partial_fractions(expr, y, lower, upper).subs(values)) == pytest.approx(
        expected
    )


@pytest.mark.parametrize("expr", [1 / (1 + y**2), 1 / y, y / (1 + sp.exp(y)), sp.log(y + 1) ** 2])
def test_it_declines_what_it_cannot_do(expr):
    assert by_partial_fractions(expr, y, sp.S.Zero, sp.S.One) is None
