"""The quantities that are computed from their definitions: their arguments and kinds of answer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import Scalar, Scalars, as_typed, bits_for, exact
from burrx_sym.calculus.numerics.arithmetic import published
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import Argument, Result, wants_formula
from burrx_sym.models.parameters import not_negative, positive, probability, real, whole
from burrx_sym.models.quantities import defined_formulas, defined_numbers
from burrx_sym.models.quantities.catalogue import QUANTITIES

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime

#: Each letter's name in messages, and the check on its values.
_CHECKS: dict[str, tuple[str, Callable[[Scalar, str], sp.Expr]]] = {
    "time": ("t", exact),
    "probability": ("p", probability),
    "order": ("r", not_negative),
    "rank": ("the rank", whole),
    "size": ("the sample size", whole),
    "argument": ("s", lambda value, name: value if value.is_Symbol else real(value, name)),
    "index": ("order", positive),
}


@np.errstate(all="ignore")
def evaluate(
    model: Lifetime,
    key: str,
    given: Sequence[Scalars] = (),
    digits: int | None = None,
    exact: bool = False,
) -> Result:
    """The quantity `key`, for arguments that broadcast against each other."""
    arguments = [_checked(*pair) for pair in zip(given, QUANTITIES[key].letters, strict=True)]
    try:
        places = np.broadcast_arrays(*(np.arange(x.count).reshape(x.shape) for x in arguments))
    except ValueError:
        shapes = " and ".join(str(x.shape) for x in arguments)
        raise InvalidInput(f"arguments of the shapes {shapes} do not go together") from None
    whole_, columns = Argument(places[0] if places else 0, key), [x.ravel() for x in places]

    def row(index: int) -> tuple[sp.Expr, ...]:
        return tuple(x.exact_at(own[index]) for x, own in zip(arguments, columns, strict=True))

    rows = range(whole_.count)
    if wants_formula(model.free_symbols.union(*(x.symbols for x in arguments)), digits, exact):
        return whole_.shaped([defined_formulas.formula(model, key, row(i)) for i in rows])
    if digits is not None:
        bits = bits_for(digits)
        found = (defined_numbers.to_bits(model, key, row(i), bits) for i in rows)
        return whole_.shaped([published(x, bits) for x in found])
    values = np.full(len(rows), np.nan)
    if rows and all(x.floats is not None for x in arguments):
        floats = [np.asarray(x.floats)[own] for x, own in zip(arguments, columns, strict=True)]
        values = defined_numbers.in_doubles(model, key, floats)
    for index in np.flatnonzero(np.isnan(values)).tolist():
        values[index] = defined_numbers.to_bits(model, key, row(index), 53, as_double=True)
    return whole_.shaped(values)


def _checked(value: Scalars, letter: str) -> Argument:
    name, check = _CHECKS[letter]
    argument = Argument(value, name)
    floats = argument.floats
    for x in argument.exact() if floats is None or not len(floats) else (min(floats), max(floats)):
        check(exact(x, name), name)
    return argument


def check_rank(k: Scalar, n: Scalar, names: tuple[str, str]) -> tuple[sp.Expr, sp.Expr]:
    """A rank and the size of a sample that has it."""
    rank, size = whole(k, names[0]), whole(n, names[1])
    if (rank - size).is_positive:
        raise InvalidInput(f"{names[0]} is {as_typed(rank)}, but {names[1]} is only {size}")
    return rank, size
