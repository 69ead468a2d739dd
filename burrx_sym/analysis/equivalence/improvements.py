"""The ways to improve a system's units, and the goal that a designer sets."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from burrx_sym.analysis.equivalence.factors import mean_equivalence, survival_equivalence
from burrx_sym.analysis.structure.units import as_system, named_units, replaced
from burrx_sym.calculus.algebra.exact import Scalar, Scalars, exact
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import listed
from burrx_sym.models.families.exponential import Exponential
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.network.topology import Name, quoted
from burrx_sym.models.parameters import level_of, positive, probability
from burrx_sym.models.standby.standby import Standby
from burrx_sym.models.systems.k_out_of_n import Parallel

#: Units that are improved together.
Group = tuple[Name, ...]
_RHO = sp.Symbol("rho", positive=True)
#: Designs that are this close, on the scale of `Goal.margin`, are equally good.
TIE = 1e-11


def numeric(value: Any, name: str) -> Any:
    """A lifetime or an expression, which must have no symbol."""
    if value.free_symbols:
        raise InvalidInput(
            f"{name}: options are compared by numbers, but {listed(value.free_symbols)} has no "
            "value; use .subs first"
        )
    return value


@dataclass(frozen=True)
class Goal:
    """To do as well as `design`: in the time at which it falls to `level`, or else in MTTF."""

    design: Lifetime
    level: sp.Expr | None = None
    time: Any = None

    @classmethod
    def of(cls, target: Any, level: Scalars, time: Any, mttf: Scalar) -> Goal:
        given = {"target": target, "level": level, "time": time, "mttf": mttf}
        names = [name for name, value in given.items() if value is not None]
        level = None if level is None else numeric(level_of(level, "level"), "level")
        time = None if time is None else numeric(positive(time, "time"), "time")
        if names == ["mttf"]:
            return cls(Exponential(scale=numeric(positive(mttf, "mttf"), "mttf")))
        if names == ["level", "time"]:
            return cls(Exponential(rate=-sp.log(level) / time), level, time)
        if names not in (["target"], ["target", "level"], ["target", "time"]):
            raise InvalidInput(
                "give one goal: level= with time=, or mttf=, or a target design, alone or with "
                f"level= or time=; got {' and '.join(names) or 'none'}"
            )
        design = numeric(lifetime(target, "target"), "target")
        if time is not None:
            failed, sf = (exact(f(time, digits=20), "time") for f in (design.cdf, design.sf))
            name = "time: the target's reliability then"
            return cls(design, level_of(min(sf, 1) if sf < 0.5 else 1 - failed, name), time)
        return cls(design, level, None if level is None else design.fractile(level))

    @property
    def quantity(self) -> str:
        return "mttf" if self.level is None else "reliability"

    def achieved(self, model: Lifetime) -> float:
        return model.mttf() if self.level is None else model.sf(self.time)

    def margin(self, model: Lifetime) -> float:
        """The log of the model's MTTF, or of its odds of survival, over the goal's."""
        if self.level is None:
            return math.log(model.mttf()) - math.log(self.design.mttf())
        odds = [x.logsf(self.time) - _log(x.cdf(self.time)) for x in (model, self.design)]
        return odds[0] - odds[1]

    def factor(self, reduced: Lifetime, design: Lifetime) -> float:
        """The factor, at most 1, at which `reduced` does as well as `design`."""
        if self.level is None:
            return mean_equivalence(reduced, design, (0, 1))
        return survival_equivalence(reduced, design, self.level, (0, 1))


def _log(x: float) -> float:
    return math.log(x) if x else -math.inf


class Improvements:
    """A system, the groups of its units that may be improved, and the spares on offer."""

    def __init__(self, system: Any, units: Any, dormant: Any, switch: Any) -> None:
        self.system = numeric(as_system(system), "system")
        self.units = named_units(self.system)
        self.groups = self._groups(list(self.units) if units is None else units)
        if switch is not None:
            numeric(
                switch if isinstance(switch, Lifetime) else probability(switch, "switch"), "switch"
            )
        self._switch = switch
        if not isinstance(dormant, Mapping):
            dormant = {} if dormant is None else dict.fromkeys(self.units, dormant)
        self._dormant = {self.name(x, "dormant"): self._waiting(x, y) for x, y in dormant.items()}

    def name(self, name: Any, argument: str) -> Name:
        if not isinstance(name, str | int) or name not in self.units:
            raise InvalidInput(
                f"{argument}: no unit is named {name!r:.60}; the system has {quoted(self.units)}"
            )
        return name

    def _groups(self, units: Any) -> list[Group]:
        entries = [units] if isinstance(units, str | int) else units
        if (
            not isinstance(entries, list | tuple)
            or not entries
            or any(x in ([], ()) for x in entries)
        ):
            raise InvalidInput(
                "units must be a list of names, or of tuples of names to improve together; "
                f"got {units!r:.60}"
            )
        groups = (x if isinstance(x, list | tuple) else [x] for x in entries)
        named = (tuple(dict.fromkeys(self.name(x, "units") for x in group)) for group in groups)
        return list(dict.fromkeys(named))

    def _waiting(self, name: Name, dormant: Any) -> Lifetime:
        if not isinstance(dormant, Lifetime):
            dormant = self.units[name].reduced(positive(dormant, "dormant"))
        return numeric(dormant, "dormant")

    def _with(self, group: Group, change: Callable[[Name, Lifetime], Lifetime]) -> Lifetime:
        return replaced(self.system, {name: change(name, self.units[name]) for name in group})

    def reduced(self, group: Group, rho: Scalar = _RHO) -> Lifetime:
        """The system with the hazard of each unit in the group multiplied by `rho`."""
        return self._with(group, lambda _, unit: unit.reduced(rho))

    def spared(self, group: Group) -> dict[str, Lifetime]:
        """The system with a like spare for each unit in the group, for each kind of spare."""
        kinds: dict[str, Callable[[Name, Lifetime], Lifetime]] = {
            "hot": lambda _, x: Parallel(x, x),
            "warm": lambda name, x: Standby(x, x, switch=self._switch, dormant=self._dormant[name]),
            "cold": lambda _, x: Standby(x, x, switch=self._switch),
        }
        if not self._dormant.keys() >= set(group):
            del kinds["warm"]
        return {kind: self._with(group, change) for kind, change in kinds.items()}


def label(group: Group) -> str:
    return ", ".join(map(str, group))
