"""The lifetimes of a study file: its units, and those of its spares and switches."""

from __future__ import annotations

import contextlib
import difflib
import inspect
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import sympy as sp

from burrx_sym.errors import BurrxError, InvalidInput, PrecisionError
from burrx_sym.models.arguments import listed
from burrx_sym.models.families.by_name import family_named
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import positive, probability
from burrx_sym.models.standby.standby import Standby
from burrx_sym.models.systems.k_out_of_n import Series
from burrx_sym.notation.parsing.domains import spelling
from burrx_sym.sheet.stated_model import SOURCES, Settings, Stated, from_family, from_text
from burrx_sym.study.methods import SPARES, Spare

_SOURCES = ("family", *SOURCES)
_UNIT_KEYS = (*_SOURCES, "set", "support", "assume", "variable")
_SPARE_KEYS = ("dormant", "switch", "switch_ages")
_VALUES = (str, int, Decimal)
_AGES = ("from time 0", "from switch-over")


class Unit(NamedTuple):
    """A lifetime in symbols, their values, and what was assumed of it."""

    model: Lifetime
    values: dict[sp.Symbol, sp.Expr]
    remarks: tuple[str, ...]


def checked(table: Any, keys: Collection[str], outer: Collection[str] = ()) -> dict[str, Any]:
    """A table with none but `keys`. Those of `outer` belong at the top of the file."""
    if not isinstance(table, dict):
        raise InvalidInput(f"it must be a table of keys and values; got {table!r:.60}")
    for key in (x for x in table if x not in keys):
        if key in outer:
            raise InvalidInput(f"the key {key!r} must stand above the first [table] of the file")
        near = difflib.get_close_matches(key.lower(), keys, 1)
        advice = f"did you mean {near[0]!r}?" if near else f"the keys are {', '.join(keys)}"
        if "set" in keys and not near:
            advice = "write [units.NAME] for one unit" if isinstance(table[key], dict) else advice
            advice += ". A parameter's value goes under set" * isinstance(table[key], Decimal | int)
        raise InvalidInput(f"there is no key {key!r:.40}; {advice}")
    return table


@contextlib.contextmanager
def inside(place: str) -> Iterator[None]:
    """Errors say where in the file they arose."""
    try:
        yield
    except (InvalidInput, PrecisionError) as error:
        raise type(error)(f"{place}: {error}") from None


def unit_table(table: Any, outer: Collection[str], usual: Mapping[str, Any] = {}) -> dict[str, Any]:
    """A table that states no lifetime of its own changes the `usual` one."""
    table = checked(table, _UNIT_KEYS, outer)
    if not isinstance(table.get("set", {}), dict):
        raise InvalidInput("set must be a table, as in set = { theta = 0.5 }")
    if odd := [x for x, value in table.get("set", {}).items() if type(value) not in _VALUES]:
        raise InvalidInput(f"set: {odd[0]} takes one number; a study has one value for each")
    if not table.keys() & set(_SOURCES):
        table = {**usual, **table, "set": usual.get("set", {}) | table.get("set", {})}
    return table


def unit_from(table: Mapping[str, Any], kept: Collection[str] = ()) -> Unit:
    """In symbols, or if it is a distribution only at its values, in the `kept` ones alone."""
    given = {name: str(value) for name, value in table.get("set", {}).items()}
    names = {x: y for x, y in given.items() if "family" in table and y in given.keys() - {x}}
    given = {x: given[names.get(x, x)] for x in given if x not in names.values()}
    names = {x: x for x in given} | names
    numeric = _stated(table, given)
    if unset := numeric.model.free_symbols:
        name = min(map(str, unset))
        raise InvalidInput(f"{listed(unset)} has no value; give one, as in set = {{ {name} = 1 }}")
    values = {spelling(x): value for x, value in numeric.values.items()}
    if letters := [x for x in numeric.values if x in numeric.letters]:
        raise InvalidInput(f"set: there is no parameter {letters[0]}")
    signed = [x for x in given if not values[spelling(x)].is_positive]
    values = {spelling(names[x]): values[spelling(x)] for x in given}
    for free in (given, [x for x in given if names[x] in kept]):
        with contextlib.suppress(BurrxError):
            fixed = {x: value for x, value in given.items() if x not in free}
            named = {x: names[x] for x in free} if "family" in table else {}
            model = _stated(table, fixed | named, [names[x] for x in signed if x in free]).model
            own = {x: values[spelling(x)] for x in model.free_symbols}
            model.subs(own)
            return Unit(model, own, numeric.remarks)
    return Unit(numeric.model, {}, numeric.remarks)


def _stated(table: Mapping[str, Any], values: Mapping[str, str], real: Any = ()) -> Stated:
    sources = [x for x in _SOURCES if x in table]
    if len(sources) != 1 or type(table[sources[0]]) not in _VALUES:
        raise InvalidInput(f"give one of {', '.join(_SOURCES)}, as a text in quotes")
    text = str(table[sources[0]])
    support, assumed = table.get("support"), table.get("assume", [])
    if support is not None and not (isinstance(support, list) and len(support) == 2):
        raise InvalidInput('support must be a pair, such as [0, 1] or ["K", "inf"]')
    settings = Settings(
        str(table["variable"]) if "variable" in table else None,
        values,
        real,
        support and [str(end).replace("Infinity", "inf") for end in support],
        list(map(str, assumed if isinstance(assumed, list) else [assumed])),
    )
    if sources == ["family"]:
        family = family_named(text)
        with inside("set"):
            checked(dict(values), [*inspect.signature(family).parameters, "threshold"])
        return from_family(family, settings)
    return from_text(sources[0], text, settings)


def spare_from(name: str, table: Any, outer: Collection[str]) -> Spare:
    """A standby, cold unless it is `dormant`, and through a perfect switch unless one is given."""
    table = checked(table, _SPARE_KEYS, outer)
    if name == "hot" and table:
        raise InvalidInput("a hot spare works from the start, and has no settings")
    if name in SPARES and not table:
        return SPARES[name]
    if ((name == "warm") != ("dormant" in table) and name in ("warm", "cold")) or not table:
        needed = "dormant = 0.2, say" if name == "warm" else "a switch or a dormant life"
        raise InvalidInput("a cold spare is not dormant" if name == "cold" else f"give it {needed}")
    if table.get("dormant") == 0:
        raise InvalidInput("dormant = 0 is a cold spare; leave the key out")
    dormant, switch = (_number_or_life(table, x, outer) for x in ("dormant", "switch"))
    ages = table.get("switch_ages", _AGES[0])
    if ages not in _AGES or ("switch_ages" in table and not isinstance(switch, Lifetime)):
        raise InvalidInput(
            f"switch_ages must be {_AGES[0]!r} or {_AGES[1]!r}, and goes with a switch that is "
            "a lifetime"
        )
    if ages == _AGES[1] and dormant is not None:
        raise InvalidInput("a switch that ages from switch-over goes with a cold spare only")

    def spared(unit: Lifetime) -> Lifetime:
        if ages == _AGES[1]:
            return Standby(unit, Series(unit, switch))
        waiting = unit.reduced(dormant) if isinstance(dormant, sp.Expr) else dormant
        return Standby(unit, unit, switch=switch, dormant=waiting)

    return spared


def _number_or_life(table: Mapping[str, Any], key: str, outer: Collection[str]) -> Any:
    if not isinstance(value := table.get(key), dict):
        return None if value is None else (probability if key == "switch" else positive)(value, key)
    with inside(key):
        unit = unit_from(unit_table(value, outer))
    return unit.model.subs(unit.values)
