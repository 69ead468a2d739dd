import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import constants

from burrx_sym import InvalidInput, arrhenius, eyring, inverse_power

K = constants.value("Boltzmann constant in eV/K")


def test_each_law_gives_its_textbook_factor():
    heat = math.exp(0.7 / K * (1 / 328.15 - 1 / 398.15))
    assert inverse_power(3.3, 5.5, exponent=2.37) == pytest.approx((5.5 / 3.3) ** 2.37, rel=1e-14)
    assert arrhenius(55, 125, activation_energy=0.7, unit="C") == pytest.approx(heat, rel=1e-9)
    assert eyring(55, 125, activation_energy=0.7, unit="C", exponent=2) == pytest.approx(
        heat * (398.15 / 328.15) ** 2, rel=1e-9
    )


def test_the_same_temperatures_give_the_same_factor_in_every_unit():
    cases = [(55, 125, "°C"), (328.15, 398.15, "kelvin"), (131, 257, "f")]
    assert len({eyring(a, b, activation_energy=0.7, unit=unit) for a, b, unit in cases}) == 1


def test_the_unit_of_temperature_has_no_default():
    with pytest.raises(TypeError, match="unit"):
        arrhenius(55, 125, activation_energy=0.7)


def test_symbols_arrays_and_digits():
    use, test, n = sp.symbols("use test n", positive=True)
    assert inverse_power(use, test, exponent=n) == test**n / use**n
    np.testing.assert_array_equal(inverse_power(1, [2, 3], exponent=[[1], [2]]), [[2, 3], [4, 9]])
    with mpmath.workdps(60):
        k = mpmath.mpf("1.380649e-23") / mpmath.mpf("1.602176634e-19")
        found = arrhenius(300, 400, activation_energy=1, unit="K", digits=50)
        assert abs(found / mpmath.exp(1 / k / 1200) - 1) < 1e-50


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: arrhenius(-40, 85, activation_energy=1, unit="K"), "absolute zero"),
        (lambda: arrhenius(40, 85, activation_energy=1, unit=None), "'C', 'K' or 'F'"),
        (lambda: inverse_power(0, 2, exponent=1), "use must be positive"),
        (lambda: inverse_power([1, 2], [1, 2, 3], exponent=1), "do not match"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()
