"""A study file: TOML, read into the arguments of `EquivalenceStudy`."""

from __future__ import annotations

import itertools
import os
import re
import tomllib
from collections.abc import Callable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import sympy as sp

from burrx_sym.analysis.structure.units import named_units
from burrx_sym.data.reading.decoding import detect_encoding
from burrx_sym.errors import InvalidInput
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.network.network import Network
from burrx_sym.models.network.topology import TERMINALS, quoted
from burrx_sym.notation.parsing.domains import spelling
from burrx_sym.shipped import shipped
from burrx_sym.study import structure_text
from burrx_sym.study.file_units import Unit, checked, inside, spare_from, unit_from, unit_table
from burrx_sym.study.methods import SPARES, Spare, reductions_from, subscript

FORMAT = 1
_STRUCTURES = ("system", "paths", "edges")
#: The keys that are arguments of the study as they stand.
_PLAIN = ("title", "levels", "reduction", "within", "sets", "reduced_sets", "largest", "digits")
_KEYS = (
    *_STRUCTURES,
    "terminals",
    "directed",
    *_PLAIN,
    "spares",
    "unit",
    "units",
    "spare",
    "format",
)
_MOST_BYTES = 1 << 20
#: A LaTeX command, such as \theta, that begins like one of TOML's escapes.
_SWALLOWED = re.compile(r'(?m)^\s*(?:cdf|sf|pdf|hazard)\s*=\s*"[^"\\\n]*(\\[bfnrt][a-z]+)')


def read_study(build: Callable[..., Any], path: Any, digits: int | None, jobs: int | None) -> Any:
    if not isinstance(path, str | os.PathLike):
        raise InvalidInput(f"path must be the path of a study file; got {path!r:.60}")
    with inside(str(path)):
        document = _document(Path(path))
        if (version := document.get("format", FORMAT)) != FORMAT:
            raise InvalidInput(
                f"its format is {version!r:.20}, and this release reads format {FORMAT}; upgrade"
            )
        checked(document, _KEYS)
        units = _Units(document)
        system, labels = _system(document, units.named)
        units.check_all_used()
        arguments = {key: document[key] for key in _PLAIN if key in document}
        arguments |= {"digits": digits} if digits is not None else {}
        spares = _spares(document)
        study = build(
            system, values=units.values, labels=labels, spares=spares, jobs=jobs, **arguments
        )
    study._remarks = list(units.remarks)
    return study


def _document(path: Path) -> dict[str, Any]:
    examples = {x.parent.name: x for x in sorted(shipped("derivations").glob("*/study.toml"))}
    try:
        with (path if path.is_file() else examples.get(str(path), path)).open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InvalidInput(
            f"cannot read it ({error.strerror}); 'burrx new --study NAME' writes a study file, and "
            f"{' and '.join(examples)} are examples"
        ) from None
    try:
        text = content.decode(detect_encoding(content)).lstrip("\ufeff")
        if len(content) > _MOST_BYTES or "\0" in text:
            raise InvalidInput
    except (InvalidInput, UnicodeError):
        raise InvalidInput("a study file is a short text in TOML, and this is not one") from None
    text = re.sub("\r\n?", "\n", text).replace("\xa0", " ")
    if command := _SWALLOWED.search(text):
        raise InvalidInput(
            f"between double quotes TOML takes the backslash of {command[1]} for its own; write a "
            "formula with backslashes between single quotes"
        )
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
        hint = "; write a formula with backslashes between single quotes" * ("\\" in line)
        hint += '; use straight quotes, as in "a"' * bool(re.search("[“”‘’]", line))
        unquoted = re.search(r"=\s*[\d.]+/|[{,]\s*[^\x00-\x7f]+\s*=", line)
        hint += '; put a fraction or a Greek letter in quotes, as in "λ" = "1/3"' * bool(unquoted)
        raise InvalidInput(
            f"it is not valid TOML: {error}{f', in {line:.80}' * bool(line)}{hint}"
        ) from None


class _Units:
    """The lifetime of each name. A symbol that has two values gets a subscript for the second."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        with inside("[unit]"):
            self._usual = unit_table(document["unit"], _KEYS) if "unit" in document else {}
        self._own = document.get("units", {})
        if not isinstance(self._own, dict) or not all(
            isinstance(x, dict) for x in self._own.values()
        ):
            raise InvalidInput("write [unit] for all the units, and [units.NAME] for one of them")
        ways = reductions_from(document.get("reduction", "hazard"))
        self._kept = [name for way in ways for name in way.parameters]
        sets = (x.get("set") for x in (self._usual, *self._own.values()))
        self._stated = {spelling(name) for x in sets if isinstance(x, dict) for name in x}
        self._read: dict[str, Unit] = {}
        self._symbols: dict[tuple[str, sp.Expr], sp.Symbol] = {}
        self._seen: list[str] = []
        self.values: dict[sp.Symbol, sp.Expr] = {}
        self.remarks: dict[str, None] = {}

    def named(self, name: str) -> Lifetime:
        if name in self._seen:
            raise InvalidInput(
                f"system: {name!r} stands twice; give each unit a name of its own, or use paths "
                "for a unit that serves in several places"
            )
        self._seen.append(name)
        model, values, remarks = self._unit(name)
        self.remarks |= dict.fromkeys(remarks)
        return model._substituted({x: self._symbol(x, y, name) for x, y in values.items()})

    def _unit(self, name: str) -> Unit:
        if name not in self._own and not self._usual:
            raise InvalidInput(f"unit {name!r} has no lifetime; add [unit], or [units.{name}]")
        with inside(f"[units.{name}]" if name in self._own else "[unit]"):
            table = unit_table(self._own.get(name, {}), _KEYS, self._usual)
            if (key := repr(sorted(table.items()))) not in self._read:
                self._read[key] = unit_from(table, self._kept)
        return self._read[key]

    def _symbol(self, symbol: sp.Symbol, value: sp.Expr, name: str) -> sp.Symbol:
        if (key := (symbol.name, value)) not in self._symbols:
            if spelling(symbol) in map(spelling, self.values):
                taken = self._stated | set(map(spelling, self.values))
                stem = f"{symbol.name}_{subscript(name) or len(self._seen)}"
                names = (stem + f",{k}" * (k > 1) for k in itertools.count(1))
                free = next(x for x in names if spelling(x) not in taken)
                symbol = sp.Symbol(free, **symbol.assumptions0)
            self._symbols[key], self.values[symbol] = symbol, value
        return self._symbols[key]

    def check_all_used(self) -> None:
        if unknown := [name for name in self._own if name not in self._seen]:
            raise InvalidInput(
                f"[units.{unknown[0]}]: the system has no such unit; it has {quoted(self._seen)}"
            )


def _system(document: Mapping[str, Any], unit: Callable[[str], Lifetime]) -> tuple[Lifetime, Any]:
    """The system, and the labels of its units where the library would number them."""
    given = [x for x in _STRUCTURES if x in document]
    if len(given) != 1:
        raise InvalidInput("give one of system, paths and edges, to say how the units are joined")
    if given != ["edges"] and (extra := document.keys() & {"terminals", "directed"}):
        raise InvalidInput(f"{min(extra)} goes with edges")
    if given == ["system"]:
        labels: list[str] = []

        def noted(name: str) -> Lifetime:
            labels.append(name)
            return unit(name)

        system = structure_text.built(document["system"], noted)
        return system, dict(zip(named_units(system), labels, strict=True))
    rows = document[given[0]]
    if not isinstance(rows, list) or not all(isinstance(x, list) and x for x in rows) or not rows:
        raise InvalidInput(f'{given[0]} must be a list of lists of names, such as [["a", "b"]]')
    if odd := [x for row in rows for x in row if type(x) not in (str, int)]:
        raise InvalidInput(f"{given[0]}: a name must be a text or a whole number; got {odd[0]}")
    rows = [list(map(str, row)) for row in rows]
    names, ends = {x for row in rows for x in row}, document.get("terminals")
    ends = tuple(map(str, ends)) if isinstance(ends, list) else ends
    if given == ["edges"]:
        links = {row[2] for row in rows if len(row) == 3}
        names = links or names - set(ends if isinstance(ends, tuple) else TERMINALS)
    units = {name: unit(name) for name in sorted(names, key=_natural)}
    return Network(
        units, **{given[0]: rows}, terminals=ends, directed=document.get("directed")
    ), None


def _natural(name: str) -> list[Any]:
    """So that 2 comes before 10."""
    return [int(x) if k % 2 else x for k, x in enumerate(re.split(r"([0-9]+)", name))]


def _spares(document: Mapping[str, Any]) -> dict[str, Spare]:
    tables = document.get("spare", {})
    if not isinstance(tables, dict):
        raise InvalidInput("write spares = [...] for the kinds of spare, and [spare.NAME] for one")
    names = document.get("spares", [*SPARES, *tables])
    names = [names] if isinstance(names, str) else names
    if not (isinstance(names, list) and names and all(isinstance(x, str) for x in names)):
        raise InvalidInput(
            'spares must be a list of names, such as ["hot", "cold"]; the settings of one go under '
            "[spare.NAME]"
        )
    if "none" in names:
        raise InvalidInput("spares: 'none' stands for the system as it is; choose another name")
    if unused := [name for name in tables if name not in names]:
        raise InvalidInput(f"[spare.{unused[0]}] is not among spares; add it there, or remove it")
    found = {}
    for name in names:
        if name not in (*SPARES, "warm", *tables):
            raise InvalidInput(
                f"spares: {name!r:.40} is not hot, warm or cold, and there is no [spare.{name:.40}]"
            )
        with inside(f"[spare.{name}]"):
            found[name] = spare_from(name, tables.get(name, {}), _KEYS)
    return found
