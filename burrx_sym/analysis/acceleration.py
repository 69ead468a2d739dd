"""Life-stress relations, and the acceleration factors that follow from them.

Each `*_life` function states a law once: the life at a stress, up to a constant. A factor is the
life in use divided by the life on test.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import Scalar, Scalars, as_typed, bits_for, power
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.numerics.arithmetic import precise, published
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import Argument, Result, wants_formula
from burrx_sym.models.parameters import positive, real

#: Boltzmann's constant in eV/K. The SI fixes both it, in J/K, and the elementary charge.
BOLTZMANN = sp.Rational("1.380649e-23") / sp.Rational("1.602176634e-19")

_FREEZING = sp.Rational("273.15")
_TO_KELVIN: dict[tuple[str, ...], Callable[[sp.Expr], sp.Expr]] = {
    ("k", "kelvin"): lambda degrees: degrees,
    ("c", "celsius"): lambda degrees: degrees + _FREEZING,
    ("f", "fahrenheit"): lambda degrees: (degrees - 32) * 5 / 9 + _FREEZING,
}


def inverse_power_life(stress: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """stress^-exponent."""
    return power(stress, -exponent)


def arrhenius_life(kelvins: sp.Expr, activation_energy: sp.Expr) -> sp.Expr:
    """exp(E/kT), with E in electronvolts."""
    return sp.exp(activation_energy / (BOLTZMANN * kelvins))


def eyring_life(kelvins: sp.Expr, activation_energy: sp.Expr, exponent: Scalar = 1) -> sp.Expr:
    """T^-exponent · exp(E/kT), with E in electronvolts."""
    return inverse_power_life(kelvins, sp.S(exponent)) * arrhenius_life(kelvins, activation_energy)


def kelvin(temperature: Scalar, unit: Any, name: str) -> sp.Expr:
    """A temperature given in "C", "K" or "F", in kelvins and exact."""
    spelled = str(unit).strip().lstrip("°").lower()
    for spellings, convert in _TO_KELVIN.items():
        if spelled in spellings:
            given = real(temperature, name)
            if convert(given).is_positive is False:
                raise InvalidInput(
                    f"{name} must be above absolute zero; got {as_typed(given)} {unit}"
                )
            return convert(given)
    raise InvalidInput(f"the unit of temperature must be 'C', 'K' or 'F'; got {unit!r:.60}")


def inverse_power(
    use: Scalars, test: Scalars, *, exponent: Scalar, digits: int | None = None, exact: bool = False
) -> Result:
    """The acceleration factor (test/use)^exponent, for a stress such as voltage or load.

    >>> inverse_power(use=5, test=10, exponent=3)
    8.0
    """

    def life(stress: sp.Expr, name: str, exponent: sp.Expr) -> sp.Expr:
        return inverse_power_life(positive(stress, name), exponent)

    return _factor(life, digits, exact, use=use, test=test, exponent=exponent)


def arrhenius(
    use: Scalars,
    test: Scalars,
    *,
    activation_energy: Scalars,
    unit: str,
    digits: int | None = None,
    exact: bool = False,
) -> Result:
    """The acceleration factor exp(E/k·(1/T_use - 1/T_test)), with E in electronvolts.

    `unit` is that of the two temperatures: "C", "K" or "F". It has no default.

    >>> round(arrhenius(use=55, test=125, activation_energy=0.7, unit="C"), 2)
    77.65
    """

    def life(temperature: sp.Expr, name: str, energy: sp.Expr) -> sp.Expr:
        return arrhenius_life(kelvin(temperature, unit, name), energy)

    return _factor(life, digits, exact, use=use, test=test, activation_energy=activation_energy)


def eyring(
    use: Scalars,
    test: Scalars,
    *,
    activation_energy: Scalars,
    unit: str,
    exponent: Scalar = 1,
    digits: int | None = None,
    exact: bool = False,
) -> Result:
    """The Arrhenius factor times (T_test/T_use)^exponent, with T in kelvins.

    >>> round(eyring(use=55, test=125, activation_energy=0.7, unit="C"), 2)
    94.21
    """

    def life(temperature: sp.Expr, name: str, energy: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        return eyring_life(kelvin(temperature, unit, name), energy, exponent)

    constants = {"activation_energy": activation_energy, "exponent": exponent}
    return _factor(life, digits, exact, use=use, test=test, **constants)


def _factor(life: Callable[..., sp.Expr], digits: int | None, exact: bool, **given: Any) -> Result:
    """`given` is the stress in use, the stress on test and the constants; any may be an array."""
    arguments = {name: Argument(value, name) for name, value in given.items()}
    columns = [
        np.array([real(x, name) for x in argument.exact()], dtype=object).reshape(argument.shape)
        for name, argument in arguments.items()
    ]
    try:
        cases = np.broadcast(*columns)
    except ValueError:
        shapes = ", ".join(f"{name} {argument.shape}" for name, argument in arguments.items())
        raise InvalidInput(f"the shapes of the arrays do not match: {shapes}") from None
    factors = [
        sp.powsimp(life(use, "use", *constants) / life(test, "test", *constants), combine="exp")
        for use, test, *constants in cases
    ]
    shaped = Argument(np.zeros(cases.shape), "use").shaped
    if wants_formula(set().union(*(x.symbols for x in arguments.values())), digits, exact):
        return shaped(factors)
    bits = 53 if digits is None else bits_for(digits)
    values = [published(formula_of(x)({}, precise(bits))[0][0], bits) for x in factors]
    return shaped(np.array(values, dtype=float) if digits is None else values)
