"""The chance that a strength exceeds a stress."""

from __future__ import annotations

import numpy as np

from burrx_sym.calculus.algebra.exact import bits_for
from burrx_sym.calculus.numerics.arithmetic import precise, published
from burrx_sym.models.arguments import Result, as_floats, wants_formula
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.stress_strength.probability import exact_outliving, outliving


@np.errstate(all="ignore")
def stress_strength(
    strength: Lifetime, stress: Lifetime, *, digits: int | None = None, exact: bool = False
) -> Result:
    """P(strength > stress), for any two independent lifetimes.

    There is a closed form where all their units are powers of one CDF or of one reliability
    function, and where they are built from exponential units.

    >>> import sympy as sp
    >>> from burrx_sym import BurrX, Parallel
    >>> a, b, k = sp.symbols("a b k", positive=True)
    >>> stress_strength(Parallel(BurrX(a), copies=k), BurrX(b))
    a*k/(a*k + b)
    """
    symbols = lifetime(strength, "strength").free_symbols | lifetime(stress, "stress").free_symbols
    if wants_formula(symbols, digits, exact):
        return exact_outliving(strength, stress)
    if digits is None:
        return min(1.0, float(as_floats(lambda numbers: outliving(strength, stress, numbers))[0]))
    bits = bits_for(digits)
    return published(outliving(strength, stress, precise(bits))[0], bits)
