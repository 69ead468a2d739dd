"""The ways in which a user may say what values symbols take, all brought to conditions."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from sympy.logic.boolalg import Boolean

from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.exact import exact, without_floats, without_labels
from burrx_sym.errors import InvalidInput
from burrx_sym.notation.parsing.parse import parse_conditions
from burrx_sym.notation.printing.latex_names import name_latex

#: `{symbol: (lower, upper)}`, conditions as text or in SymPy, a list of those, or a model's domain.
DomainLike: TypeAlias = Mapping[Any, Any] | str | sp.Basic | Sequence[str | sp.Basic] | None


def conditions_from(domain: DomainLike) -> list[sp.Basic]:
    """The conditions, in symbols without assumptions."""
    if domain is None or domain is True:
        return []
    if isinstance(domain, str):
        return parse_conditions(domain) if domain.strip() else []
    if isinstance(domain, Domain):
        signs = [plain_symbol(x) > -sp.oo for x in domain if domain[x][0] < 0]
        signs += [plain_symbol(x) < 0 for x in domain if domain[x][1] == 0]
        return signs + conditions_from(domain.conditions)
    if isinstance(domain, Mapping):
        return [x for key, ends in domain.items() for x in _between(key, ends)]
    if isinstance(domain, Boolean) and not domain.is_Symbol:
        names = {x: plain_symbol(x) for x in without_labels(domain.free_symbols)}
        return list(sp.And.make_args(without_floats(domain).xreplace(names)))
    if isinstance(domain, list | tuple):
        return [x for part in domain for x in conditions_from(part)]
    raise InvalidInput(
        f"domain must be a dict from symbols to (lower, upper), or conditions such as "
        f"'0 < a < 1'; got {domain!r:.60}"
    )


def plain_symbol(key: sp.Basic | str) -> sp.Symbol:
    """The symbol of that name without assumptions. An entry x[1] is x_1."""
    indexed = isinstance(key, sp.Indexed)
    return sp.Symbol(f"{key.base}_{','.join(map(str, key.indices))}" if indexed else str(key))  # type: ignore[union-attr]


@functools.lru_cache(maxsize=4096)
def spelling(key: sp.Basic | str) -> str:
    """The same for every spelling of one symbol, such as x[1], x_1 and x1."""
    return name_latex(plain_symbol(key).name)


def _between(key: sp.Basic | str, ends: Any) -> list[sp.Basic]:
    """An end belongs to the range unless it is 0, or the symbol is whole."""
    pair = [exact(end, "domain") for end in ends] if np.iterable(ends) else []
    if len(pair) != 2 or not all(x.is_number for x in pair) or not pair[0] < pair[1]:
        raise InvalidInput(f"domain must map {key} to (lower, upper)")
    x, (lower, upper) = plain_symbol(key), pair
    closed = [end.is_finite and end != 0 and not getattr(key, "is_integer", False) for end in pair]
    return [x >= lower if closed[0] else x > lower, x <= upper if closed[1] else x < upper]
