"""Solving (5.2) and (5.4) for the factor of type 1, given a different one for type 2."""

from collections.abc import Callable
from math import isclose

import pandas as pd
import sympy as sp

from burrx_sym import Evidence, Lifetime, mean_equivalence, survival_equivalence, t

from . import printed
from .models import EXAMPLE
from .symbols import r, rho, xi

_LEVEL = 0.5
_FIRST, _SECOND = sp.symbols("first second", positive=True)
_SECOND_FACTORS = (0.5, 0.7, 0.9)


def survival() -> Evidence:
    hot = EXAMPLE.hot()
    return _solved(
        "ρ",
        rho,
        lambda reduced: survival_equivalence(reduced, hot, _LEVEL, factor=_FIRST),
        left=printed.REDUCED.subs(t, hot.fractile(_LEVEL)),
        right=_LEVEL,
        equation=f"(5.2) at α = {_LEVEL}",
    )


def mean() -> Evidence:
    hot = EXAMPLE.hot()
    return _solved(
        "ξ",
        xi,
        lambda reduced: mean_equivalence(reduced, hot, factor=_FIRST),
        left=printed.reduction_gain(xi),
        right=hot.mttf() - EXAMPLE.original().mttf(),
        equation="(5.4)",
    )


def _solved(
    letter: str,
    factor: sp.IndexedBase,
    solve: Callable[[Lifetime], float],
    *,
    left: sp.Expr,
    right: float,
    equation: str,
) -> Evidence:
    """Put the factors found from the models into the printed equation `left` = `right`."""
    rows = []
    for second in _SECOND_FACTORS:
        first = solve(EXAMPLE.reduced([_FIRST, _SECOND]).subs({_SECOND: second}))
        values = EXAMPLE.values | {r: 2, factor[1]: first, factor[2]: second}
        rows.append((second, first, printed.evaluated(left, values), right))
    columns = [f"given {letter}₂", f"solved {letter}₁", "left side", "right side"]
    wrong = [row for row in rows if not isclose(*row[2:], rel_tol=1e-10)]
    return Evidence(
        not wrong,
        f"For the example with a hot spare and A = {{1,2}}, {len(rows) - len(wrong)} of "
        f"{len(rows)} pairs of factors found from the models satisfy the printed {equation}.",
        dict(zip(columns, wrong[0], strict=True)) if wrong else {},
        pd.DataFrame(rows, columns=columns).set_index(columns[0]),
    )
