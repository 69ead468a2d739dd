"""How a lot is described: by its lifetime, by a scale, or by its reliability over a mission."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from burrx_sym.analysis.plans.binomial import DIGITS
from burrx_sym.analysis.plans.sampling_plan import number_of
from burrx_sym.calculus.algebra.exact import Bindings, as_typed, exact
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import listed
from burrx_sym.models.distribution import Family
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import level_of, positive

#: Each way in which a family takes its scale, as a function of that scale.
_FROM_SCALE = {
    "scale": lambda scale: scale,
    "mu": sp.log,
}
_SETS_SCALE = {"scale", "rate", "inverse_scale", "mu"}


@dataclass(frozen=True)
class Lots:
    """Turns what is said of a lot into its lifetime in use.

    Without a `model` a lot is a lifetime. With one it is a scale, or a reliability if there is a
    `mission`. `values` are those of symbols, or of a family's parameters, by name.
    """

    model: Lifetime | None
    mission: sp.Expr | None
    values: tuple[tuple[str, sp.Expr], ...]

    @property
    def measure(self) -> str:
        if self.model is None:
            return "lifetime"
        return "scale" if self.mission is None else "reliability"

    def assuming(self, values: Bindings) -> Lots:
        given = {str(k): number_of(exact(v, str(k)), str(k)) for k, v in values.items()}
        return replace(self, values=tuple({**dict(self.values), **given}.items()))

    def shapes(self, *lots: Any) -> set[str]:
        """The names whose values can be doubted: given symbols, or a family's shapes."""
        models = lots if self.model is None else [self.model]
        symbols = {str(symbol) for model in models for symbol in model.free_symbols}
        own = [set(model.parameters) if isinstance(model, Family) else set() for model in models]
        return (symbols & dict(self.values).keys()) | (set.intersection(*own) - _SETS_SCALE)

    def life(self, lot: Any, name: str, digits: int | None = DIGITS) -> Lifetime:
        model, pace = self.paced(lot, name, digits)
        return model if pace == 1 else model.accelerated(pace)

    def paced(self, lot: Any, name: str, digits: int | None) -> tuple[Lifetime, sp.Expr]:
        """A model, and how many times as fast as it the lot ages.

        `digits` is for a fractile that has to be computed; with None it is kept exact.
        """
        if self.model is None or isinstance(lot, Lifetime):
            return self._filled(lifetime(lot, name)), sp.S.One
        model = self._filled(self.model)
        if self.mission is None:
            return _scaled(model, positive(lot, name)), sp.S.One
        if model.free_symbols:
            raise InvalidInput(
                f"the model has {listed(model.free_symbols)} without a value; its scale may be "
                "any number, and a shape can be given in assumed="
            )
        level = level_of(lot, name)
        if level.free_symbols or digits is None:
            return model, model.fractile(level, exact=True) / self.mission
        time = exact(model.fractile(level, digits=digits + 10), name)
        return model, time / self.mission

    def _filled(self, model: Lifetime) -> Lifetime:
        symbols = set(map(str, model.free_symbols))
        model = model.subs({name: x for name, x in self.values if name in symbols})
        if not isinstance(model, Family):
            return model
        changed = {k: x for k, x in self.values if k in model.parameters and k not in symbols}
        return type(model)(**{**model.parameters, **changed}) if changed else model


def _scaled(model: Lifetime, scale: sp.Expr) -> Lifetime:
    """`model` with `scale` for its one free symbol, or for the scale that its family left at 1."""
    own = model.parameters if isinstance(model, Family) else {}
    if len(model.free_symbols) == 1:
        for name, value in own.items():
            if value.is_Symbol and name != "scale":
                raise InvalidInput(
                    f"the model's free symbol stands for the scale, but {value} is its {name}; "
                    "give it a value in assumed=, or state the model by its scale"
                )
        return model.subs(dict.fromkeys(model.free_symbols, scale))
    if model.free_symbols:
        raise InvalidInput(
            f"the model has the symbols {listed(model.free_symbols)}; give all but the scale "
            "values in assumed="
        )
    for name in own.keys() & _FROM_SCALE.keys():
        if own[name] != _FROM_SCALE[name](1):
            raise InvalidInput(
                f"good and bad are the scales, but the model already has {name} = "
                f"{as_typed(own[name])}; leave it at {_FROM_SCALE[name](1)}"
            )
        return type(model)(**{**own, name: _FROM_SCALE[name](scale)})
    raise InvalidInput(
        "the model must be a family with its scale left at 1, such as BurrX(2), or have one free "
        "symbol for the scale; or give the two lifetimes, as in LifeTest(good, bad, ...)"
    )
