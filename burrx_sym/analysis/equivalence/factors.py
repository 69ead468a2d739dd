"""Reliability equivalence factors (Råde, 1993): how much better units must be to match a design."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from burrx_sym.analysis.equivalence.closed_form import closed_form
from burrx_sym.analysis.equivalence.equation import Match, outcome, raised, solved
from burrx_sym.analysis.equivalence.matches import MeanMatch, SurvivalMatch
from burrx_sym.calculus.algebra.exact import Scalar, Scalars
from burrx_sym.calculus.algebra.exact import exact as exact_number
from burrx_sym.errors import InvalidInput, SeveralSolutions
from burrx_sym.models.arguments import Argument, Result, listed, wants_formula
from burrx_sym.models.bindings import symbols_named
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import level_of

if TYPE_CHECKING:
    import pandas as pd

_POSITIVE = (0, sp.oo)


def survival_equivalence(
    reduced: Lifetime,
    target: Lifetime,
    level: Scalars,
    within: tuple[Any, Any] = _POSITIVE,
    *,
    factor: sp.Symbol | str | None = None,
    digits: int | None = None,
    exact: bool = False,
) -> Result:
    """The factor at which `reduced` falls to reliability `level` at the same time as `target`.

    The factor is the free symbol of `reduced`, or the one that `factor` names; other symbols give
    a formula. Raises NoSolution if no value `within` the range will do, and SeveralSolutions if
    more than one will.

    >>> from burrx_sym import Exponential, Parallel
    >>> unit, (rho, alpha) = Exponential(rate=2), sp.symbols("rho alpha", positive=True)
    >>> survival_equivalence(unit.reduced(rho), Parallel(unit, unit), alpha)
    log(alpha)/log(1 - sqrt(1 - alpha))
    """
    common = problem(reduced, target, factor, within)
    levels = Argument(level, "level")
    matches = [SurvivalMatch(*common, level_of(x, "level")) for x in levels.exact()]
    results = list(map(raised, answers(matches, digits, exact)))
    plain = all(isinstance(result, float) for result in results)
    return levels.shaped(np.array(results) if plain else results)


def mean_equivalence(
    reduced: Lifetime,
    target: Lifetime,
    within: tuple[Any, Any] = _POSITIVE,
    *,
    factor: sp.Symbol | str | None = None,
    digits: int | None = None,
    exact: bool = False,
) -> Result:
    """The factor at which `reduced` has the MTTF of `target`; otherwise as `survival_equivalence`.

    >>> from burrx_sym import Exponential, Parallel
    >>> unit, rho = Exponential(rate=2), sp.Symbol("rho", positive=True)
    >>> mean_equivalence(unit.reduced(rho), Parallel(unit, unit), exact=True)
    2/3
    """
    return answer(MeanMatch(*problem(reduced, target, factor, within)), digits, exact)


def equivalence_table(
    reduced: Mapping[Any, Lifetime],
    targets: Mapping[Any, Lifetime],
    levels: Iterable[Any] | None = None,
    within: tuple[Any, Any] = _POSITIVE,
    *,
    factor: sp.Symbol | str | None = None,
    digits: int | None = None,
    exact: bool = False,
) -> pd.DataFrame:
    """Factors with a column for each labelled design in `reduced`, and a row for each target.

    With `levels` they are survival factors, with a row for each target and level; without, mean
    factors. A cell is NaN where no factor exists, and a tuple where several do. `attrs["reasons"]`
    maps the (row, column) of each such cell to the reason.
    """
    import pandas as pd

    for name, designs in (("reduced", reduced), ("targets", targets)):
        if not isinstance(designs, Mapping) or not designs:
            raise InvalidInput(f"{name} must be a dict from labels to lifetimes, and not empty")
    if levels is not None:
        levels = list(levels) if np.iterable(levels) and not isinstance(levels, str) else [levels]
    columns = {
        label: answers(column_of(design, targets.values(), levels, within, factor), digits, exact)
        for label, design in reduced.items()
    }
    index = pd.Index(list(targets), name="target", tupleize_cols=False)
    if levels is not None:
        index = pd.MultiIndex.from_product([index, levels], names=["target", "level"])
    rows = list(targets if levels is None else itertools.product(targets, levels))
    heads = pd.Index(list(reduced), name="reduced", tupleize_cols=False)
    return as_table(columns, rows, index, heads, bool(digits or exact))


def column_of(
    reduced: Lifetime, targets: Iterable[Lifetime], levels: Any, within: Any, factor: Any = None
) -> list[Match]:
    """The match with each target at each of `levels`, or if that is None in MTTF."""
    problems = [problem(reduced, target, factor, within) for target in targets]
    if levels is None:
        return [MeanMatch(*common) for common in problems]
    wanted = [level_of(x, "level") for x in levels]
    return [SurvivalMatch(*common, level) for common in problems for level in wanted]


def as_table(
    columns: Mapping[Any, Sequence[Result]],
    rows: Sequence[Any],
    index: Any,
    heads: Any,
    objects: bool,
) -> pd.DataFrame:
    """Answers as a table, with the reason for each cell that has no single factor."""
    import pandas as pd

    reasons = {}

    def cell(place: int, column: Any) -> Any:
        if not isinstance(found := columns[column][place], Exception):
            return found
        reasons[rows[place], column] = str(found)
        return found.roots if isinstance(found, SeveralSolutions) else np.nan

    cells = [[cell(place, column) for column in columns] for place in range(len(rows))]
    table = pd.DataFrame(cells, index=index, columns=heads, dtype=object if objects else None)
    table.attrs["reasons"] = reasons
    return table


def answers(matches: Sequence[Match], digits: int | None, exact: bool) -> list[Result]:
    """Each factor, in the kind of answer that the call asks for; or its error, as in `solved`."""
    symbolic = [wants_formula(match.other_symbols, digits, exact) for match in matches]
    numbers = iter(
        solved([x for x, skip in zip(matches, symbolic, strict=True) if not skip], digits)
    )
    return [
        outcome(closed_form, match) if formula else next(numbers)
        for match, formula in zip(matches, symbolic, strict=True)
    ]


def answer(match: Match, digits: int | None, exact: bool) -> Result:
    return raised(answers([match], digits, exact)[0])


def problem(
    reduced: Any, target: Any, factor: Scalar, within: Any
) -> tuple[Lifetime, Lifetime, sp.Symbol, tuple[sp.Expr, sp.Expr]]:
    """The arguments that every match begins with, checked."""
    symbols = lifetime(reduced, "reduced").free_symbols
    found = list(symbols) if factor is None else symbols_named(factor, symbols, "factor")
    if not found:
        raise InvalidInput("reduced has no free symbol to solve for; try unit.reduced(rho)")
    if len(found) > 1:
        raise InvalidInput(f"reduced has the symbols {listed(found)}; name one with factor=")
    if found[0].is_integer:
        raise InvalidInput(f"the factor {found[0]} is a whole number; a factor must vary freely")
    if found[0] in lifetime(target, "target").free_symbols:
        raise InvalidInput(f"target must not depend on the factor {found[0]}")
    if not (isinstance(within, tuple | list) and len(within) == 2):
        raise InvalidInput(f"within must be a pair (lower, upper); got {within!r:.60}")
    lower, upper = (exact_number(end, "within") for end in within)
    if lower.free_symbols or upper.free_symbols or not lower < upper:
        raise InvalidInput(f"within must be two numbers, the lower first; got {within}")
    return reduced, target, found[0], (lower, upper)
