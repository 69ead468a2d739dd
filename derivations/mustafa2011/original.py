"""Equations (1.1) to (2.3): the component as it is."""

import sympy as sp

from burrx_sym import Definition, Equation, Exponential, Mixture, Weibull, t

from . import printed
from .models import TWO_TYPES, Cases, cases
from .symbols import MTTF, R, f, i, lam, over_types, p

_DENSITY, _RELIABILITY = over_types(p[i] * f(i, t)), over_types(p[i] * R(i, t))


def _unlike_types(quantity: str, **given: type[sp.Function]) -> Cases:
    """A `quantity` of a mixture of two Weibull types, and the functions `given` for each type."""
    types = Weibull(2), Weibull(3)
    return lambda: [
        (
            TWO_TYPES.values
            | {
                function(k, t): getattr(unit, method)(t)
                for method, function in given.items()
                for k, unit in enumerate(types, start=1)
            },
            getattr(Mixture(types, weights=TWO_TYPES.weights), quantity)(t),
        )
    ]


MIXTURES = [
    Definition(
        "1.1",
        "Density of a mixture",
        printed=(
            sp.Eq(sp.Function("f")(t), _DENSITY),
            sp.Eq(over_types(p[i]), 1, evaluate=False),
        ),
        note="Each weight lies between 0 and 1.",
    ),
    Equation(
        "1.2",
        "Reliability of a mixture",
        lhs=sp.Function("R")(t),
        printed=_RELIABILITY,
        cases=_unlike_types("sf", sf=R),
    ),
    Equation(
        "1.3",
        "Hazard of a mixture",
        lhs=sp.Function("h")(t),
        printed=_DENSITY / _RELIABILITY,
        cases=_unlike_types("hazard", pdf=f, sf=R),
    ),
]

ORIGINAL = [
    Equation(
        "type-density",
        "Density of one type",
        lhs=f(i, t),
        printed=lam[i] * sp.exp(-lam[i] * t),
        derived=lambda: Exponential(rate=lam[i]).pdf(t),
    ),
    Equation(
        "2.1",
        "Density of the component",
        lhs=sp.Function("f")(t),
        printed=over_types(p[i] * lam[i] * sp.exp(-lam[i] * t)),
        cases=cases(lambda c: c.original().pdf(t)),
    ),
    Equation(
        "2.2",
        "Reliability of the component",
        lhs=sp.Function("R")(t),
        printed=printed.original(t),
        cases=cases(lambda c: c.original().sf(t)),
    ),
    Equation(
        "2.3",
        "MTTF of the component",
        lhs=MTTF,
        printed=over_types(p[i] / lam[i]),
        cases=cases(lambda c: c.original().mttf(exact=True)),
    ),
]
