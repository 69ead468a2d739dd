"""The limit of a formula at an end of its range."""

from __future__ import annotations

import math

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.exact import substitute
from burrx_sym.calculus.evaluation.formula import formula_of
from burrx_sym.calculus.evaluation.integral_values import near
from burrx_sym.calculus.evaluation.sampling import trials
from burrx_sym.calculus.numerics.arithmetic import WIDE
from burrx_sym.calculus.numerics.wide_floats import Wide


def end_value(u: sp.Expr, y: sp.Symbol, end: sp.Expr, side: int, domain: Domain) -> sp.Expr | None:
    """The limit of `u` as `y` tends to `end`, from above if `side` is 1."""
    value = sp.nan if end is sp.oo else substitute(u, {y: end})
    value = sp.powdenest(value) if end.has(sp.Pow) else value
    if not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds):
        plain = sp.cancel(sp.expand_power_base(value)) if size(value) < 40 else value
        return plain if plain in (0, 1) else value
    # Most such limits are 0, 1 or infinite, which numbers show far sooner than SymPy does.
    moved, z = (u, y) if end is sp.oo else near(u, y, end, side)
    limits = set()
    for trial in trials(moved.free_symbols - {z}, 4, domain):
        with np.errstate(all="ignore"):
            point = {x: WIDE.of(float(v)) for x, v in trial.items()}
            point[z] = Wide(np.ones(1), 1e5 if end is sp.oo else -1e5)
            far = formula_of(moved).unchecked(point, WIDE)[0].to_float()[0]
        limits.add(math.copysign(math.inf, far) if abs(far) > 1e3 else round(far, 12))
    if len(limits) == 1 and (limit := limits.pop()) in (0, 1, math.inf, -math.inf):
        return sp.S(int(limit) if math.isfinite(limit) else limit)
    found = sp.limit(u, y, end, "+" if side > 0 else "-")
    return None if found.has(sp.Limit, sp.nan, sp.zoo, sp.AccumBounds) else found
