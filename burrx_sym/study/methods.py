"""The ways in which a study improves one unit: a factor, or a spare."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import sympy as sp

from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import listed
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.standby.standby import Standby
from burrx_sym.models.systems.k_out_of_n import Parallel
from burrx_sym.notation.parsing.domains import spelling
from burrx_sym.notation.printing.prose import Prose, joined

#: Takes a unit, and gives it with its spare.
Spare = Callable[[Lifetime], Lifetime]

SPARES: dict[str, Spare] = {"hot": lambda x: Parallel(x, x), "cold": lambda x: Standby(x, x)}
#: Latin, Greek and Cyrillic, which a formula can show.
_LETTERS = r"(?:(?=[^\W_])[0-\u045f])+"
_TRANSFORMS = {"hazard": "reduced", "exponent": "exponentiated", "time": "accelerated"}


class Reduction(NamedTuple):
    """One of the transforms by its `name`, or else a factor on each of `parameters`."""

    name: str
    parameters: tuple[str, ...] = ()

    def applied(self, unit: Lifetime, label: str, factor: sp.Symbol) -> Lifetime:
        if not self.parameters:
            return getattr(unit, _TRANSFORMS[self.name])(factor)
        return unit._substituted({x: factor * x for x in self.symbols(unit, label)})

    def symbols(self, unit: Lifetime, label: str) -> list[sp.Symbol]:
        """A unit's own θ may be written θ_a, where other units have another value for it."""
        found = []
        for name in self.parameters:
            same = [x for x in unit.free_symbols if spelling(x) == spelling(name)]
            own = same or [x for x in unit.free_symbols if x.name.rpartition("_")[0] == name]
            if len(own) != 1:
                raise InvalidInput(
                    f"reduction: {name!r} is not hazard, exponent or time, nor a parameter of "
                    f"unit {label}, which has {listed(unit.free_symbols) or 'none'}"
                )
            found += own
        return found

    @property
    def shown(self) -> Prose:
        """Its name, with parameters as symbols."""
        return (
            joined(", ", map(sp.Symbol, self.parameters)) if self.parameters else Prose(self.name)
        )


def subscript(name: str) -> str:
    """The name of a unit or a spare as it can stand in a subscript, or "" if it cannot."""
    words = re.split("[_ ]", name)
    return ",".join(words) if all(re.fullmatch(_LETTERS, x) for x in words) else ""


def reductions_from(given: Any) -> list[Reduction]:
    """A name, or a list of which each entry is a name or a list of parameters' names."""
    found = []
    for entry in given if isinstance(given, list | tuple) and given else [given]:
        names = entry if isinstance(entry, list | tuple) and entry else [entry]
        if not all(isinstance(x, str | sp.Symbol) for x in names):
            raise InvalidInput(
                "reduction must be 'hazard', 'exponent', 'time' or the name of a parameter, or a "
                f"list of these; got {given!r:.60}"
            )
        texts = tuple(map(str, names))
        is_transform = isinstance(entry, str) and entry in _TRANSFORMS
        found.append(Reduction(", ".join(texts), () if is_transform else texts))
    return list(dict.fromkeys(found))


def spares_from(given: Any) -> dict[str, Spare]:
    """Names, or a mapping from names to functions."""
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, list | tuple | Mapping) or not names:
        raise InvalidInput(f"spares must be a list such as ['hot', 'cold']; got {given!r:.60}")
    found = {}
    for name in names:
        spare = names[name] if isinstance(names, Mapping) else name
        spare = SPARES.get(spare) if isinstance(spare, str) else spare
        if not (isinstance(name, str) and callable(spare)) or name == "none":
            raise InvalidInput(
                f"spares: {name!r:.40} is neither 'hot' nor 'cold'; give other kinds in a dict, "
                "as in {'warm': lambda x: Standby(x, x, dormant=x.reduced(0.2))}"
            )
        found[name] = spare
    return found
