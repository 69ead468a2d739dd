"""Integrals whose integrand vanishes or cancels at just the places where it is looked at."""

import math

import pytest
import sympy as sp

from burrx_sym.calculus.evaluation.sampling import value_at

a, x, y = sp.symbols("a x y", positive=True)
mu = sp.Symbol("mu", real=True)


@pytest.mark.parametrize(
    ("integrand", "end", "point", "expected"),
    [
        # The lognormal's mean, whose reliability holds ln(y) - 0 at y = 1.
        ((1 - sp.erf((sp.log(y) - mu) / a)) / 2, sp.oo, {mu: 0, a: 0.5}, math.exp(1 / 16)),
        (y * sp.exp(-(y**2)), x, {x: 1e30}, 0.5),
        (y**2 / sp.sqrt(1 - y**a), x, {x: 1, a: 2}, math.pi / 4),
    ],
)
def test_value(integrand, end, point, expected):
    assert value_at(sp.Integral(integrand, (y, 0, end)), point) == pytest.approx(
        expected, rel=1e-12
    )
