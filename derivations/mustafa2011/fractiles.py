"""Equations (4.1) to (4.5): the equations that the scaled fractiles solve."""

from typing import Any

import sympy as sp

from burrx_sym import Definition, Equation, Lifetime

from . import printed
from .models import COLD, COMPONENT, HOT, IMPERFECT
from .symbols import L, Lambda, alpha, i, lam, over_types

_TIME = L / Lambda
_FRACTILE = sp.Function("L")(alpha) / Lambda


def _at_level(reliability: sp.Expr) -> sp.Eq:
    return sp.Eq(reliability, alpha, evaluate=False)


def _fractile(
    number: str, title: str, formula: sp.Basic, design: Lifetime, **more: Any
) -> Equation:
    return Equation(
        number,
        title,
        printed=formula,
        derived=lambda: _at_level(design.sf(_TIME)),
        model=design,
        domain={alpha: (0, 1)},
        quantity="fractile",
        **more,
    )


FRACTILES = [
    Definition(
        "4.1",
        "Fractiles, scaled by the sum of the rates",
        printed=(
            _at_level(sp.Function("R")(_FRACTILE)),
            _at_level(sp.Function("R_A^D")(_FRACTILE)),
            sp.Eq(Lambda, over_types(lam[i]), evaluate=False),
        ),
        note="The second equation defines the fractile of design D, so its L(α) should carry the "
        "superscript D, and the subscript A has no part in it. L is not a time: the time is L/Λ.",
    ),
    _fractile("4.2", "Fractile of the component", _at_level(printed.original(_TIME)), COMPONENT),
    _fractile("4.3", "Fractile with a hot spare", _at_level(printed.hot(_TIME)), HOT),
    _fractile(
        "4.4",
        "Fractile with a cold spare",
        _at_level(printed.cold(_TIME)),
        COLD,
        follows_from="eq-3.6",
        note="It has the 0/0 of (3.6). The cold fractiles of Table 2 solve the equation with the "
        "limit.",
    ),
    _fractile(
        "4.5",
        "Fractile with a cold spare and an imperfect switch",
        printed.imperfect(_TIME),
        IMPERFECT,
        correct=_at_level(printed.imperfect(_TIME)),
        impact="misprint",
        correction="Add “= α” at its end.",
        affects="No result. Table 2 agrees with the completed equation.",
    ),
]
