"""The values that a user gives for a lifetime's symbols, and for its lists such as p[i]."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import Bindings, exact
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import listed
from burrx_sym.models.ranges import ends_of
from burrx_sym.notation.parsing.domains import spelling

if TYPE_CHECKING:
    from burrx_sym.models.lifetime import Lifetime


def filled(model: Lifetime, values: Bindings) -> Lifetime:
    """Sizes go in first, since each brings entries such as p[1] into the model."""
    if not isinstance(values, Mapping):
        raise InvalidInput(f"values must be a dict from symbols to values; got {values!r:.60}")
    seen = set(model.free_symbols)
    while True:
        ends = (end for part in model._parts for end in ends_of(part._ranges))
        open_ = model.free_symbols.intersection(x for end in ends for x in end.free_symbols)
        sizes = {x: size for x, size in _found(open_, values).items() if size.is_number}
        if not sizes:
            break
        model = model._substituted(sizes)
        seen |= model.free_symbols
    found = _found(model.free_symbols, values)
    for key, value in values.items():
        entries = _entries_of(key, seen)
        if not entries and not _named(key, seen):
            raise _unknown(key, model.free_symbols, "values")
        if any(
            x not in found and not _is_numbered(x) for x in _entries_of(key, model.free_symbols)
        ):
            raise InvalidInput(f"values: a list for {key} needs the number of units too")
        _check_length(str(key), value, [x.indices for x in entries if _is_numbered(x)])
    return model._substituted(found)


def values_for(model: Lifetime, values: Bindings) -> dict[sp.Symbol, sp.Expr]:
    """The value of each of the model's symbols that has one, checked as `subs` checks them."""
    filled(model, values)
    return _found(model.free_symbols, values)


def symbols_named(key: Any, symbols: Collection[sp.Symbol], argument: str) -> list[sp.Symbol]:
    """The symbol that `key` is, or else those that have its name."""
    if not (found := _named(key, symbols)):
        raise _unknown(key, symbols, argument)
    return found


def _named(key: Any, symbols: Collection[sp.Symbol]) -> list[sp.Symbol]:
    if isinstance(key, sp.Basic) and key in symbols:
        return [key]
    return [x for x in symbols if str(x) == str(key) or spelling(x) == spelling(key)]


def _unknown(key: Any, symbols: Iterable[sp.Symbol], argument: str) -> InvalidInput:
    own = listed(symbols) or "none"
    return InvalidInput(f"{argument}: the model has no symbol {key}; it has {own}")


def _entries_of(key: Any, symbols: Iterable[sp.Symbol]) -> list[sp.Indexed]:
    return [x for x in symbols if isinstance(x, sp.Indexed) and spelling(x.base) == spelling(key)]


def _is_numbered(entry: sp.Indexed) -> bool:
    return all(index.is_Integer for index in entry.indices)


def _is_list(value: Any) -> bool:
    return np.iterable(value) and not isinstance(value, str | sp.IndexedBase)


def _found(symbols: Collection[sp.Symbol], values: Bindings) -> dict[sp.Symbol, sp.Expr]:
    """An entry that is named itself wins over its list."""
    found: dict[sp.Symbol, Any] = {}
    for key, value in values.items():
        entries = _entries_of(key, symbols)
        numbered = [x for x in entries if _is_numbered(x)]
        start = min([1, *(index for x in numbered for index in x.indices)])
        if _is_list(value):
            found |= {x: _item(value, x, start) for x in numbered}
        elif isinstance(value, sp.IndexedBase):
            found |= {x: value[x.indices] for x in entries}
        else:
            found |= dict.fromkeys(entries, value)
    found |= {x: value for key, value in values.items() for x in _named(key, symbols)}
    return {x: exact(value, str(x)) for x, value in found.items()}


def _item(items: Any, entry: sp.Indexed, start: int) -> Any:
    for index in entry.indices:
        if not _is_list(items) or isinstance(items, set | Mapping) or index - start >= len(items):
            raise InvalidInput(f"values: the list for {entry.base} has no entry for {entry}")
        items = (items if isinstance(items, list | tuple) else list(items))[index - start]
    return items


def _check_length(name: str, items: Any, used: list[tuple[sp.Integer, ...]]) -> None:
    """No value may go unused at the end of a list."""
    if not (_is_list(items) and used):
        return
    start = min(1, *(index for indices in used for index in indices))
    count = max(indices[0] for indices in used) - start + 1
    if len(items) > count:
        raise InvalidInput(f"values: {name} has {len(items)} values, but the model takes {count}")
    for place, row in enumerate(items, start):
        _check_length(f"{name}[{place}]", row, [x[1:] for x in used if x[0] == place and x[1:]])
