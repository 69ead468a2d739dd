"""What a study compares: the sets of units, and the design that each method makes of each."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

import sympy as sp

from burrx_sym.analysis.structure.symmetry import set_classes
from burrx_sym.analysis.structure.units import as_system, named_units, replaced
from burrx_sym.calculus.algebra.exact import Bindings, fresh, in_order
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import listed
from burrx_sym.models.bindings import values_for
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.network.topology import Name, quoted
from burrx_sym.notation.parsing.domains import spelling
from burrx_sym.study.methods import Reduction, Spare

MOST_SETS = 128


class UnitSet(NamedTuple):
    """Units that are improved together. `alike` counts the sets that it stands for, if known."""

    label: str
    names: tuple[Name, ...]
    alike: int | None = None


class Design(NamedTuple):
    """`units` has every unit in symbols, and `model` is the system with their values put in."""

    units: dict[Name, Lifetime]
    model: Lifetime


class Designs:
    """A system in symbols, with values for them, and with the labels of its units."""

    def __init__(
        self, system: Any, values: Bindings | None, labels: Mapping[Any, str] | None
    ) -> None:
        self.system = as_system(system)
        self.units = named_units(self.system)
        given = values_for(self.system, {} if values is None else values)
        self.values = {x: given[x] for x in in_order(given)}
        if unset := self.system.free_symbols - self.values.keys():
            raise InvalidInput(f"values: tables need numbers, but {listed(unset)} has no value")
        if any(x.free_symbols for x in self.values.values()):
            raise InvalidInput("values must be numbers")
        if not isinstance(labels, Mapping | None) or (labels or {}).keys() - self.units.keys():
            raise InvalidInput(f"labels must be a dict whose keys are among {quoted(self.units)}")
        self.labels = {name: str((labels or {}).get(name, name)) for name in self.units}
        if len(set(self.labels.values())) < len(self.labels):
            raise InvalidInput("labels: two units have the same label")
        self.factor = self._letter("rho", "xi", "kappa", fresh("r", *self.values).name + "_0")
        self.level = self._letter("alpha", "omega", "gamma", fresh("q", *self.values).name + "_0")
        self._shared: dict[Lifetime, Lifetime] = {}  # One object for like units, derived once.
        self._filled = functools.cache(lambda unit: unit._substituted(self.values))
        self.original = self._design(UnitSet("", ()), lambda *_: self.system)

    def _letter(self, *names: str) -> sp.Symbol:
        taken = set(map(spelling, self.values))
        return sp.Symbol(next(x for x in names if spelling(x) not in taken), positive=True)

    def sets(self, given: Any, largest: Any, argument: str) -> list[UnitSet]:
        """Those `given` by their labels, or else one of each class, up to the `largest` size."""
        if largest is not None and (
            isinstance(largest, bool) or not isinstance(largest, Integral) or largest < 1
        ):
            raise InvalidInput(f"largest must be a whole number, 1 or more; got {largest!r:.60}")
        advice = "try only small sets, as with largest = 2, or list some under sets"
        if given is not None:
            found = self._listed(given, argument)
        else:
            try:
                classes = set_classes(self.system, int(largest or len(self.units)))
            except InvalidInput as error:
                raise InvalidInput(f"too many sets: {error}; {advice}") from None
            names = list(self.units)
            found = [self._set([names[i] for i in places], size) for places, size in classes]
        if len(found) > MOST_SETS:
            raise InvalidInput(
                f"too many sets: there are {len(found):,} that differ, and a study takes "
                f"{MOST_SETS} at most; {advice}"
            )
        return found

    def _listed(self, given: Any, argument: str) -> list[UnitSet]:
        if not isinstance(given, list | tuple) or not given or any(x in ([], ()) for x in given):
            raise InvalidInput(
                f"{argument} must be a list of sets, such as [['a'], ['a', 'c']]; got {given!r:.60}"
            )
        names, found = {label: name for name, label in self.labels.items()}, []
        for entry in given:
            labels = list(map(str, entry if isinstance(entry, list | tuple) else [entry]))
            if unknown := [x for x in labels if x not in names]:
                raise InvalidInput(
                    f"{argument}: no unit is named {quoted(unknown)}; the system has "
                    f"{quoted(names)}"
                )
            found.append(self._set([name for label, name in names.items() if label in labels]))
        return list(dict.fromkeys(found))

    def _set(self, names: list[Name], alike: int | None = None) -> UnitSet:
        return UnitSet(", ".join(self.labels[x] for x in names), tuple(names), alike)

    def _design(self, units: UnitSet, improved: Callable[[Name, Lifetime], Lifetime]) -> Design:
        made = ((name, improved(name, self.units[name])) for name in units.names)
        own = self.units | {name: self._shared.setdefault(x, x) for name, x in made}
        return Design(own, replaced(self.system, {x: self._filled(y) for x, y in own.items()}))

    def reduced(self, reduction: Reduction, units: UnitSet) -> Design:
        return self._design(units, lambda x, y: reduction.applied(y, self.labels[x], self.factor))

    def spared(self, spare: Spare, units: UnitSet) -> Design:
        design = self._design(
            units, lambda _, x: lifetime(spare(x), "what a spare's function gives")
        )
        if unset := design.model.free_symbols:
            raise InvalidInput(f"spares: {listed(unset)} has no value; put a number in its place")
        return design
