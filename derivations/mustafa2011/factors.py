"""Equations (5.1) to (5.5): the survival and mean equivalence factors."""

import sympy as sp

from burrx_sym import Definition, Equation, Exponential, Statement, mean_equivalence, t

from . import printed, unequal_factors
from .models import REDUCED
from .symbols import MTTF, MTTF_D, R_D, alpha, rho, xi

_COMMON = sp.Symbol("xi", positive=True)
_TARGET_AT_LEVEL = sp.Eq(R_D(t), alpha)


FACTORS = [
    Definition(
        "5.1",
        "Survival equivalence",
        printed=(sp.Eq(R_D(t), sp.Function("R_A,rho")(t)), _TARGET_AT_LEVEL),
    ),
    Equation(
        "5.2",
        "Equations for the survival factors",
        printed=sp.Eq(printed.REDUCED, alpha, evaluate=False),
        derived=lambda: sp.Eq(REDUCED.sf(t), alpha, evaluate=False),
        model=REDUCED,
        note="This is the first of its two equations. The second repeats that of (5.1).",
    ),
    Statement(
        "unequal-survival-factors",
        "Each type may have a survival factor of its own",
        check=unequal_factors.survival,
        note="The second equation of (5.2) fixes the time, which leaves one equation for all the "
        "factors. It settles one of them once the others are chosen.",
    ),
    Definition(
        "5.3",
        "Mean equivalence",
        printed=sp.Eq(sp.Symbol("MTTF_A,p"), MTTF_D),
        note="The subscript p stands for the factor ρ of (3.2).",
    ),
    Equation(
        "5.4",
        "Equation for the mean factors",
        printed=sp.Eq(printed.reduction_gain(xi), MTTF_D - MTTF, evaluate=False),
        where={MTTF: printed.MEAN},
        derived=lambda: sp.Eq(REDUCED.subs({rho: xi}).mttf(), MTTF_D, evaluate=False),
    ),
    Statement(
        "unequal-mean-factors",
        "Each type may have a mean factor of its own",
        check=unequal_factors.mean,
        note="The paper turns to a numerical solver for (5.4), but none is needed: the equation "
        "is linear in the reciprocal of each factor.",
    ),
    Equation(
        "5.5",
        "The mean factor common to the reduced types",
        lhs=sp.Symbol("xi^D"),
        printed=printed.COMMON_FACTOR,
        where={MTTF: printed.MEAN},
        derived=lambda: mean_equivalence(
            REDUCED.subs({rho: _COMMON}), Exponential(scale=MTTF_D), factor=_COMMON
        ),
    ),
]
