"""Equations (1.1) to (2.3): the component as it is."""

import sympy as sp

from burrx_sym import Definition, Equation, Lifetime, Mixture, t

from . import printed
from .models import COMPONENT, TYPE
from .symbols import MTTF, R, f, i, lam, m, over_types, p

_DENSITY, _RELIABILITY = over_types(p[i] * f(i, t)), over_types(p[i] * R(i, t))
_ANY_TYPE = Lifetime.from_pdf(f(i, t))
_ANY_MIXTURE = Mixture(_ANY_TYPE, weights=p[i], over=(i, 1, m))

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
        where=lambda: {R(i, t): _ANY_TYPE.sf(t)},
        derived=lambda: _ANY_MIXTURE.sf(t),
        quantity="sf",
    ),
    Equation(
        "1.3",
        "Hazard of a mixture",
        lhs=sp.Function("h")(t),
        printed=_DENSITY / _RELIABILITY,
        where=lambda: {R(i, t): _ANY_TYPE.sf(t)},
        derived=lambda: _ANY_MIXTURE.hazard(t),
        quantity="hazard",
    ),
]

ORIGINAL = [
    Equation(
        "type-density",
        "Density of one type",
        lhs=f(i, t),
        printed=lam[i] * sp.exp(-lam[i] * t),
        derived=lambda: TYPE.pdf(t),
        quantity="pdf",
    ),
    Equation(
        "2.1",
        "Density of the component",
        lhs=sp.Function("f")(t),
        printed=over_types(p[i] * lam[i] * sp.exp(-lam[i] * t)),
        derived=lambda: COMPONENT.pdf(t),
        model=COMPONENT,
        quantity="pdf",
    ),
    Equation(
        "2.2",
        "Reliability of the component",
        lhs=sp.Function("R")(t),
        printed=printed.original(t),
        derived=lambda: COMPONENT.sf(t),
        model=COMPONENT,
        quantity="sf",
    ),
    Equation(
        "2.3",
        "MTTF of the component",
        lhs=MTTF,
        printed=printed.MEAN,
        derived=COMPONENT.mttf,
        model=COMPONENT,
        quantity="mttf",
    ),
]
