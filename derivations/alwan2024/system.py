"""Equations (1) to (14) and Figure 2.1: the distributions and the reliability of the system."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from burrx_sym import (
    BurrX,
    Definition,
    Equation,
    Figure,
    Lifetime,
    Parallel,
    stress_strength,
)

from .models import COPIES, STRENGTH, STRESS, alpha, base, k, lam, mu, reliability, x, y

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_F_X, _F_Y, _f_X, _f_Y, _R, _R_P = map(sp.Function, ("F_X", "F_Y", "f_X", "f_Y", "R", "R_P"))
_f = sp.Function("f")
_ANY_Y = sp.Symbol("y", real=True)
_BEYOND = sp.Integral(sp.Function("f", real=True)(x), (x, _ANY_Y, sp.oo))
_R_0, _R_C = sp.symbols("R_0 R_c")
_SCALED = BurrX(lam, inverse_scale=alpha)
_SYSTEM = Parallel(STRENGTH, copies=k)


def _density(value: sp.Expr, shape: sp.Expr) -> sp.Expr:
    return 2 * shape * value * sp.exp(-(value**2)) * base(value) ** (shape - 1)


def _draw(axes: Axes) -> None:
    shapes = np.linspace(0.01, 4, 200)
    curve = sp.lambdify((lam, mu, k), reliability())
    for colour, stress in enumerate((0.9, 2)):
        for copies, style in zip((1, *COPIES), (":", "--", "-"), strict=True):
            label = f"μ = {stress}, k = {copies}"
            axes.plot(shapes, curve(shapes, stress, copies), f"C{colour}{style}", label=label)
    axes.set(xlabel="shape λ of each strength", ylabel="reliability of the system", ylim=(0, 1))
    axes.legend(ncols=2, loc="lower right")


DISTRIBUTION = [
    Equation(
        1,
        "Distribution function, for x ≥ 0",
        lhs=_F_X(x),
        printed=base(alpha * x) ** lam,
        derived=lambda: _SCALED.cdf(x),
        quantity="cdf",
        note="The paper calls α the scale. The scale of x is 1/α.",
    ),
    Equation(
        2,
        "Density, for x > 0",
        lhs=_f_X(x),
        printed=alpha * _density(alpha * x, lam),
        derived=lambda: _SCALED.pdf(x),
        quantity="pdf",
    ),
    Equation(
        3,
        "Density of a strength, with α = 1",
        lhs=_f_X(x),
        printed=_density(x, lam),
        derived=lambda: STRENGTH.pdf(x),
        quantity="pdf",
    ),
    Equation(
        4,
        "Density of the stress",
        lhs=_f_Y(y),
        printed=_density(y, mu),
        derived=lambda: STRESS.pdf(y),
        quantity="pdf",
    ),
    Equation(
        5,
        "Distribution function of a strength",
        lhs=_F_X(x),
        printed=base(x) ** lam,
        derived=lambda: STRENGTH.cdf(x),
        quantity="cdf",
    ),
    Equation(
        6,
        "Distribution function of the stress",
        lhs=_F_Y(y),
        printed=base(y) ** mu,
        derived=lambda: STRESS.cdf(y),
        quantity="cdf",
    ),
]

SYSTEM = [
    Definition(
        7,
        "Reliability of one unit",
        lhs=_R_C,
        printed=sp.Function("P")(sp.Symbol("Y") < sp.Symbol("X")),
    ),
    Equation(
        8,
        "Reliability of one unit, as an integral",
        lhs=_R_C,
        printed=sp.Integral(_f(_ANY_Y) * _BEYOND, (_ANY_Y, -sp.oo, sp.oo)),
        where={
            _BEYOND: 1 - base(_ANY_Y) ** lam,
            _f(_ANY_Y): sp.Piecewise((_density(_ANY_Y, mu), _ANY_Y > 0), (0, True)),
        },
        derived=lambda: stress_strength(STRENGTH, STRESS),
        note="The paper writes f for both densities. The inner integral is read by (9) and (12).",
    ),
    Equation(
        9,
        "The chance that a unit withstands the stress y",
        lhs=_R(y),
        printed=sp.Integral(_f(x), (x, y, sp.oo)),
        where={_f(x): _density(x, lam)},
        derived=lambda: STRENGTH.sf(y),
        quantity="sf",
    ),
    Equation(
        10,
        "The chance that k units in parallel withstand it",
        lhs=_R_P(y),
        printed=1 - (1 - _R(y)) ** k,
        derived=lambda: Parallel(Lifetime.from_sf(_R(y), y), copies=k).sf(y),
        quantity="sf",
        note="It holds for any strength.",
    ),
    Equation(
        11,
        "Reliability of the system, as an integral",
        lhs=_R_0,
        printed=sp.Integral(_R_P(y) * _f(y), (y, 0, sp.oo)),
        where={_R_P(y): 1 - base(y) ** (k * lam), _f(y): _density(y, mu)},
        derived=reliability,
        note="All k units meet the same stress.",
    ),
    Equation(
        12,
        "One Burr X unit",
        lhs=_R(y),
        printed=1 - base(y) ** lam,
        derived=lambda: STRENGTH.sf(y),
        quantity="sf",
    ),
    Equation(
        13,
        "k Burr X units in parallel",
        lhs=_R_P(y),
        printed=1 - base(y) ** (k * lam),
        derived=lambda: _SYSTEM.sf(y),
        quantity="sf",
    ),
    Equation(
        14,
        "Reliability of the system",
        lhs=_R_0,
        printed=k * lam / (k * lam + mu),
        derived=reliability,
    ),
    Figure("2.1", "Reliability of the system against its parameters", draw=_draw),
]
