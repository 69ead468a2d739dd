"""A lifetime as a user states it in text, with the letters that its formulas are written in."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.exact import in_named
from burrx_sym.errors import InvalidInput, PrecisionError
from burrx_sym.models.arguments import listed
from burrx_sym.models.distribution import Family
from burrx_sym.models.families.custom import from_formula
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.catalogue import QUANTITIES
from burrx_sym.models.quantities.definitions import LETTERS
from burrx_sym.notation.parsing import parse_either
from burrx_sym.notation.parsing.conditions import declared
from burrx_sym.notation.parsing.domains import conditions_from
from burrx_sym.notation.parsing.parse import parse_statement
from burrx_sym.notation.parsing.statement import Parsed
from burrx_sym.notation.printing.text import formula_text


class Letters(NamedTuple):
    """What stands for each argument that a quantity may have."""

    time: sp.Expr
    probability: sp.Expr
    order: sp.Expr
    rank: sp.Expr
    size: sp.Expr
    argument: sp.Expr
    index: sp.Expr
    age: sp.Expr


#: The names for each letter after the time, of which the first that is free is taken.
_NAMES = ("p u q", "r s v", "k i m", "n N m", "s z w", "rho delta nu", "t_0 t_1")


#: The quantities from which a lifetime can be built.
SOURCES = {"cdf": "CDF", "sf": "reliability", "pdf": "density", "hazard": "hazard"}


class Settings(NamedTuple):
    """What the user says beside the formula, as typed."""

    variable: str | None = None
    values: Mapping[str, str] = {}
    real: Sequence[str] = ()
    support: Sequence[str] | None = None
    assumed: Sequence[str] = ()


@dataclass(frozen=True)
class Stated:
    """`model`, given by its `source` or by a family's name, with `values` already put in.

    `letters` are symbols that are none of its parameters, and `values` may hold some of them too.
    `remarks` tell of ranges that were found and not stated.
    """

    model: Lifetime
    source: str
    letters: Letters
    values: Mapping[sp.Symbol, sp.Expr]
    remarks: tuple[str, ...] = ()

    @property
    def filled(self) -> Letters:
        """The letters, with a value in place of each that has one."""
        return Letters(*(self.values.get(x, x) for x in self.letters))

    @property
    def domain(self) -> Domain:
        """The model's, with the time in its support and the probability below 1."""
        inside = self.model.domain.between(self.letters.time, *self.model.support)
        return inside.given(self.letters.probability < 1)

    def limits(self, key: str, letters: Letters) -> list[sp.Basic]:
        """What the letters of a quantity must meet, beside a time's lying in the support."""
        uses, (lower, upper) = QUANTITIES[key].letters, self.model.support
        found = [letters.probability < 1] if "probability" in uses else []
        if "age" in uses:
            found += [letters.age > lower, upper is sp.oo or letters.age + letters.time < upper]
        return [x for x in map(sp.S, found) if x.free_symbols]

    def domain_of(self, key: str) -> Domain:
        """Where a quantity is shown. A time counted from an age need not be in the support."""
        outer = self.model.domain if "age" in QUANTITIES[key].letters else self.domain
        return outer.given(*self.limits(key, self.filled))

    def check_letters(self, keys: Iterable[str]) -> None:
        """A value for a letter that few quantities have may be a slip for a parameter's."""
        used = {role for key in keys for role in QUANTITIES[key].letters}
        for role in {"argument", "index", "age"} - used:
            if (letter := getattr(self.letters, role)) in self.values:
                own = listed(self.model.free_symbols) or "none left"
                raise InvalidInput(f"there is no parameter {letter}; the model has {own}")

    def read(self, text: str, others: Sequence[sp.Symbol] = ()) -> Parsed:
        """Another formula about this lifetime, in its symbols or `others`, with values put in."""
        values = {x: value for x, value in self.values.items() if x not in self.letters}
        unset = [sp.Symbol(x.name, real=True) for x in values]
        known = {x.name: x for x in (*others, *self.model.free_symbols, *unset)}
        parsed = parse_statement(text, (), known.values())
        stated = tuple(_filled(x, values) for x in parsed.stated)
        if sp.false in stated:
            raise InvalidInput("the claim's own conditions rule out the values that are set")
        return parsed._replace(formula=_filled(parsed.formula, values), stated=stated)


def from_text(source: str, text: str | sp.Expr, settings: Settings) -> Stated:
    """The lifetime whose `source` is `text`.

    A parameter is positive, unless a condition, `real` or its value says otherwise.
    """
    conditions, given = _conditions_and_values(settings)
    values = {x.name: value for x, value in given.items()}
    try:
        typed = from_formula(source, text, settings.variable, settings.support, conditions, values)
    except (InvalidInput, PrecisionError) as error:
        message = re.sub(r"\bexpr\b", "the formula", str(error), count=1)
        hint = "; name the variable that stands for time (--variable)" * (
            "does not depend" in message
        )
        raise type(error)(message + hint) from None
    model, (_, time, parameters, _) = typed.model, typed.statement
    remarks = [typed.remark] * bool(typed.remark)
    if found := model._found:
        listing = " and ".join(map(formula_text, found))
        remarks.append(
            f"It is a distribution only for {listing}, which is not stated; that is assumed."
        )
    return _stated(model, source, time, set(parameters), given, settings, remarks)


def from_family(family: type[Family], settings: Settings) -> Stated:
    """The family in symbols named as its arguments. A value for `rate`, say, chooses that form."""
    conditions, given = _conditions_and_values(settings)
    arguments = inspect.signature(family).parameters
    named = {x.name: value for x, value in given.items() if x.name in arguments}
    required = [name for name, x in arguments.items() if x.default is x.empty]
    scales = [name for name in arguments if name not in required]
    chosen = [name for name in scales if name in named] or [x for x in scales if x == "scale"]
    known = declared(conditions)
    for name in family._any_sign:
        names = (name, *(x.name for x in named.get(name, sp.S.One).free_symbols))
        known = {x: sp.Symbol(x, real=True) for x in names} | known
    symbols = {name: known.get(name, sp.Symbol(name, positive=True)) for name in required + chosen}
    model: Lifetime = family(
        **{name: in_named(named.get(name, x), known) for name, x in symbols.items()}
    )
    threshold = next((value for x, value in given.items() if x.name == "threshold"), None)
    if threshold is not None:
        model = model.shifted(in_named(threshold, known))
        symbols["threshold"] = sp.Symbol("threshold", positive=True)
    time = t if settings.variable is None else _name(settings.variable)
    if settings.support is not None or settings.assumed:  # Then it is a family of the user's own.
        model = from_formula("cdf", model.cdf(time), time, settings.support, conditions).model
    return _stated(model, family.__name__, time, set(symbols.values()), given, settings, [])


def as_stated(model: Lifetime) -> Stated:
    """A lifetime that was built in Python, with letters that none of its symbols is named by."""
    return _stated(model, type(model).__name__, t, set(), {}, Settings(), ())


def _stated(
    model: Lifetime,
    source: str,
    time: sp.Symbol,
    parameters: set[sp.Symbol],
    given: Mapping[sp.Symbol, sp.Expr],
    settings: Settings,
    remarks: Sequence[str],
) -> Stated:
    names, signed = (
        {x.name for x in parameters | model.free_symbols},
        {_name(x).name for x in settings.real},
    )
    if time.name in names | signed:
        raise InvalidInput(f"{time} stands for time, so it cannot be a parameter or be negative")
    taken = names | {time.name}
    letters = [time]
    for role, choices in zip(Letters._fields[1:], map(str.split, _NAMES), strict=True):
        spare = (f"{choices[0]}_{index}" for index in range(len(taken) + 1))
        name = next(x for x in (*choices, *spare) if x not in taken)
        taken.add(name)
        letters.append(sp.Symbol(name, **LETTERS[role].assumptions0))
    if unknown := sorted(({x.name for x in given} - taken) | (signed - names)):
        raise InvalidInput(
            f"there is no parameter {unknown[0]}; the model has {listed(parameters) or 'none'}"
        )
    by_name = {x.name: x for x in (*letters, *model.free_symbols)}
    values = {by_name.get(x.name, x): in_named(value, by_name) for x, value in given.items()}
    for letter in (x for x in letters if x in values):
        if not values[letter].is_number or (letter.is_positive and values[letter].is_negative):
            least = ", 0 or more" * bool(letter.is_positive)
            raise InvalidInput(f"{letter} must be a number{least}; got {values[letter]}")
    return Stated(model, source, Letters(*letters), values, tuple(remarks))


def _conditions_and_values(settings: Settings) -> tuple[list[sp.Basic], dict[sp.Symbol, sp.Expr]]:
    conditions = conditions_from(settings.assumed)
    conditions += [sp.Symbol(_name(name).name) > -sp.oo for name in settings.real]
    given = {
        _name(x): parse_statement(value, conditions).formula for x, value in settings.values.items()
    }
    if len(given) < len(settings.values):
        raise InvalidInput("one parameter is given two values, under two spellings; give it one")
    for symbol, value in given.items():
        if value.is_infinite:
            raise InvalidInput(f"{symbol} must be finite; got {value}")
        if value.is_nonpositive:
            conditions.append(sp.Symbol(symbol.name) > -sp.oo)
    return conditions, given


def _name(text: str) -> sp.Symbol:
    symbol = parse_either(text)
    if not isinstance(symbol, sp.Symbol):
        raise InvalidInput(f"{text!r} is not the name of a symbol")
    return symbol


def _filled(expr: sp.Basic, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Basic:
    return in_named(expr, {x.name: value for x, value in values.items()})
