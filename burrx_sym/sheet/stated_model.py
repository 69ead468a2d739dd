"""A lifetime as a user states it in text, with the letters that its formulas are written in."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from burrx_sym.calculus.algebra.exact import in_order, substitute
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import listed
from burrx_sym.models.distribution import Family
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.notation.parsing import parse_either

#: The quantities from which a lifetime can be built.
SOURCES = {"cdf": "CDF", "sf": "reliability", "pdf": "density", "hazard": "hazard"}

_BY_SIGN = re.compile(r"\||vert|\b(abs|max|min|sign|piecewise|cases|heaviside)\b", re.IGNORECASE)


class Letters(NamedTuple):
    """What stands for the time, a probability, a moment's order, a rank and a sample's size."""

    time: sp.Expr
    probability: sp.Expr
    order: sp.Expr
    rank: sp.Expr
    size: sp.Expr


@dataclass(frozen=True)
class Stated:
    """`model`, given by its `source` or by a family's name, with `values` already put in.

    `letters` are symbols that are none of its parameters, and `values` may hold some of them too.
    """

    model: Lifetime
    source: str
    letters: Letters
    values: Mapping[sp.Symbol, sp.Expr]
    real: frozenset[str]

    @property
    def filled(self) -> Letters:
        """The letters, with a value in place of each that has one."""
        return Letters(*(self.values.get(x, x) for x in self.letters))

    def read(self, text: str) -> sp.Expr:
        """Another formula about this lifetime, in its symbols and with its values put in."""
        expr = _with_any_sign(text, self.real)
        values = {x: value for x, value in self.values.items() if x not in self.letters}
        return _filled(expr, values)


def from_text(
    source: str,
    text: str,
    *,
    variable: str | None = None,
    values: Mapping[str, str] | None = None,
    real: Iterable[str] = (),
) -> Stated:
    """The lifetime whose `source` is `text`, in `variable`: by default t, or failing that x.

    A parameter is positive, unless it is among `real` or has a value that is not.
    """
    given, signed = _settings(values or {}, real)
    expr = _with_any_sign(text, signed)
    time = _time(expr, variable, source)
    parameters = expr.free_symbols - {time}
    model = getattr(Lifetime, f"from_{source}")
    own = {x: _signed(value, signed) for x, value in given.items() if x.name != time.name}
    try:
        built = model(_filled(expr, own), time)
    except InvalidInput as error:
        raise InvalidInput(re.sub("^expr", "the formula", str(error))) from None
    return _stated(built, source, time, parameters, given, signed)


def from_family(
    family: type[Family],
    *,
    variable: str | None = None,
    values: Mapping[str, str] | None = None,
    real: Iterable[str] = (),
) -> Stated:
    """The family in symbols named as its arguments. A value for `rate`, say, chooses that form."""
    given, signed = _settings(values or {}, real)
    arguments = inspect.signature(family).parameters
    named = {x.name: value for x, value in given.items() if x.name in arguments}
    required = [name for name, x in arguments.items() if x.default is x.empty]
    scales = [name for name in arguments if name not in required]
    chosen = [name for name in scales if name in named] or [x for x in scales if x == "scale"]
    for name in family._any_sign:
        signed |= {name, *(x.name for x in named.get(name, sp.S.One).free_symbols)}
    symbols = {name: _symbol(name, signed) for name in required + chosen}
    model = family(**{name: _signed(named.get(name, x), signed) for name, x in symbols.items()})
    time = t if variable is None else _name(variable)
    return _stated(model, family.__name__, time, set(symbols.values()), given, signed)


def _stated(
    model: Lifetime,
    source: str,
    time: sp.Symbol,
    parameters: set[sp.Symbol],
    given: Mapping[sp.Symbol, sp.Expr],
    signed: frozenset[str],
) -> Stated:
    names = {x.name for x in parameters | model.free_symbols}
    if time.name in names or time.name in signed:
        raise InvalidInput(f"{time} stands for time, so it cannot be a parameter or be negative")
    taken = names | {time.name}
    letters = [time]
    for choices, whole in (("puq", False), ("rsv", False), ("kim", True), ("nNm", True)):
        spare = (f"{choices[0]}_{index}" for index in range(len(taken) + 1))
        name = next(x for x in (*choices, *spare) if x not in taken)
        taken.add(name)
        letters.append(sp.Symbol(name, positive=True, integer=whole or None))
    if unknown := sorted(({x.name for x in given} - taken) | (signed - names)):
        raise InvalidInput(
            f"there is no parameter {unknown[0]}; the model has {listed(parameters) or 'none'}"
        )
    by_name = {x.name: x for x in letters}
    values = {by_name.get(x.name, x): _signed(value, signed) for x, value in given.items()}
    for letter in letters:
        if letter in values and not (values[letter].is_number and values[letter].is_nonnegative):
            raise InvalidInput(f"{letter} must be a number, 0 or more; got {values[letter]}")
    return Stated(model, source, Letters(*letters), values, signed)


def _name(text: str) -> sp.Symbol:
    symbol = parse_either(text)
    if not isinstance(symbol, sp.Symbol):
        raise InvalidInput(f"{text!r} is not the name of a symbol")
    return symbol


def _settings(
    values: Mapping[str, str], real: Iterable[str]
) -> tuple[dict[sp.Symbol, sp.Expr], frozenset[str]]:
    given = {_name(name): parse_either(value) for name, value in values.items()}
    if len(given) < len(values):
        raise InvalidInput("one parameter is given two values, under two spellings; give it one")
    for symbol, value in given.items():
        if value.is_infinite:
            raise InvalidInput(f"{symbol} must be finite; got {value}")
    signed = {_name(name).name for name in real}
    return given, frozenset(signed | {x.name for x, value in given.items() if value.is_negative})


def _symbol(name: str, signed: frozenset[str]) -> sp.Symbol:
    return sp.Symbol(name, real=True) if name in signed else sp.Symbol(name, positive=True)


def _signed(expr: sp.Expr, signed: frozenset[str]) -> sp.Expr:
    plain = (x for x in expr.free_symbols if x.is_Symbol and x.name in signed)
    return substitute(expr, {x: _symbol(x.name, signed) for x in plain})


def _with_any_sign(text: str, signed: frozenset[str]) -> sp.Expr:
    """The parser takes names as positive, and may so have turned |a| into a."""
    expr = parse_either(text)
    if signed and _BY_SIGN.search(text):
        kept = expr.atoms(sp.Abs, sp.Max, sp.Min, sp.sign, sp.Piecewise, sp.Heaviside)
        if lost := signed - {x.name for node in kept for x in node.free_symbols}:
            raise InvalidInput(
                f"{min(lost)} may be negative, so it cannot be used in a formula with cases, |…|, "
                "Max or Min that is read as if it were positive; write its value in the formula"
            )
    return _signed(expr, signed)


def _filled(expr: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    by_name = {x.name: value for x, value in values.items()}
    named = (x for x in expr.free_symbols if x.is_Symbol and x.name in by_name)
    return substitute(expr, {x: by_name[x.name] for x in named})


def _time(expr: sp.Expr, variable: str | None, source: str) -> sp.Symbol:
    symbols: Sequence[sp.Symbol] = in_order(expr.free_symbols)
    wanted = ("t", "x") if variable is None else (_name(variable).name,)
    found = [x for name in wanted for x in symbols if x.name == name]
    if not found and source != "hazard":
        raise InvalidInput(
            f"the formula holds no {' or '.join(wanted)}, only {listed(symbols) or 'numbers'}; "
            "name the variable that stands for time (--variable)"
        )
    return found[0] if found else sp.Symbol(wanted[0], positive=True)
