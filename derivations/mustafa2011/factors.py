"""Equations (5.1) to (5.5): the survival and mean equivalence factors."""

import sympy as sp

from burrx_sym import Definition, Equation, Exponential, Lifetime, Statement, mean_equivalence, t

from . import printed, unequal_factors
from .models import Component, reduction_cases
from .symbols import MTTF, MTTF_D, R_D, alpha, rho, xi

_COMMON = sp.Symbol("xi", positive=True)
_TARGET_AT_LEVEL = sp.Eq(R_D(t), alpha)


def _common_factor(component: Component, reduced: Lifetime) -> sp.Expr:
    """The mean factor against any design whose MTTF exceeds the original's by a given gain."""
    gain = sp.Symbol("gain", positive=True)
    mean = component.original().mttf(exact=True)
    # The solver takes plain symbols, so one stands in for each indexed weight and rate.
    plain = {x: sp.Symbol(str(x), positive=True) for x in mean.atoms(sp.Indexed)}
    target = Exponential(scale=mean + gain)
    factor = mean_equivalence(reduced.subs(plain), target.subs(plain), factor=_COMMON)
    return factor.xreplace({gain: MTTF_D - MTTF} | {name: x for x, name in plain.items()})


FACTORS = [
    Definition(
        "5.1",
        "Survival equivalence",
        printed=(sp.Eq(R_D(t), sp.Function("R_A,rho")(t)), _TARGET_AT_LEVEL),
    ),
    Equation(
        "5.2",
        "Equations for the survival factors",
        printed=(sp.Eq(printed.REDUCED, alpha, evaluate=False), _TARGET_AT_LEVEL),
        cases=reduction_cases(
            lambda _, reduced: (sp.Eq(reduced.sf(t), alpha, evaluate=False), _TARGET_AT_LEVEL),
            lambda k: rho[k],
        ),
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
        cases=reduction_cases(
            lambda c, reduced: sp.Eq(
                reduced.mttf(exact=True) - c.original().mttf(exact=True),
                MTTF_D - MTTF,
                evaluate=False,
            ),
            lambda k: xi[k],
        ),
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
        cases=reduction_cases(_common_factor, lambda _: _COMMON),
    ),
]
