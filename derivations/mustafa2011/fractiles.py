"""Equations (4.1) to (4.5): the equations that the scaled fractiles solve."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from burrx_sym import Definition, Equation, Lifetime

from . import corrected, printed
from .models import EXAMPLE, THREE_TYPES, TWO_TYPES, Cases, Component
from .symbols import L, Lambda, alpha, i, lam, over_types

_TIME = L / Lambda
_FRACTILE = sp.Function("L")(alpha) / Lambda


def _at_level(reliability: sp.Expr) -> sp.Eq:
    return sp.Eq(reliability, alpha, evaluate=False)


def _scaled(component: Component, design: Lifetime) -> tuple[dict[Any, Any], sp.Expr]:
    """A case with the design's reliability at L/Λ. Λ is a symbol unless the rates are numbers."""
    total = {Lambda: component.total_rate} if component.total_rate.is_number else {}
    return component.values | total, design.sf(_TIME.subs(total))


def _level_cases(design: Callable[[Component], Lifetime], *components: Component) -> Cases:
    def listed() -> list[tuple[dict[Any, Any], Any]]:
        scaled = (_scaled(c, design(c)) for c in components)
        return [(values, _at_level(reliability)) for values, reliability in scaled]

    return listed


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
    Equation(
        "4.2",
        "Fractile of the component",
        printed=_at_level(printed.original(_TIME)),
        cases=_level_cases(Component.original, TWO_TYPES, THREE_TYPES),
    ),
    Equation(
        "4.3",
        "Fractile with a hot spare",
        printed=_at_level(printed.hot(_TIME)),
        cases=_level_cases(Component.hot, TWO_TYPES, THREE_TYPES),
    ),
    Equation(
        "4.4",
        "Fractile with a cold spare",
        lhs=alpha,
        printed=printed.cold(_TIME),
        cases=lambda: [_scaled(THREE_TYPES, THREE_TYPES.cold())],
        correct=corrected.standby(_TIME),
        note="It inherits the 0/0 at i = j from (3.6). The cold fractiles of Table 2 solve the "
        "equation with the limit. The paper has α on the right side.",
    ),
    Equation(
        "4.5",
        "Fractile with a cold spare and an imperfect switch",
        printed=printed.imperfect(_TIME),
        cases=_level_cases(Component.imperfect, EXAMPLE),
        domain={alpha: (0, 1)},
        correct=_at_level(printed.imperfect(_TIME)),
        note="In the text we hold this is an expression and not an equation. Table 2 agrees with "
        "the completed equation. Like (3.8), it needs a limit where two rates differ by β. The "
        "counterexample sets the printed expression beside the one that must vanish, which is the "
        "left side less α.",
    ),
]
