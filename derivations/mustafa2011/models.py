"""The component, the four ways to improve it, and the numerical example."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from burrx_sym import Exponential, Lifetime, Mixture, Parallel, Series, Standby

from .symbols import beta, lam, m, p, r


@dataclass(frozen=True)
class Component:
    """A mixture of exponential types, and the failure rate of the switch that serves its spare."""

    weights: tuple[Any, ...]
    rates: tuple[Any, ...]
    switch_rate: Any = beta

    def original(self) -> Lifetime:
        return self.reduced([])

    def reduced(self, factors: Sequence[Any]) -> Lifetime:
        """The component with the rates of its first types multiplied by `factors`."""
        types: list[Lifetime] = [Exponential(rate=rate) for rate in self.rates]
        for k, factor in enumerate(factors):
            types[k] = types[k].reduced(factor)
        return Mixture(types, weights=self.weights)

    def hot(self) -> Lifetime:
        return Parallel(self.original(), copies=2)

    def cold(self) -> Lifetime:
        return Standby(self.original(), self.original())

    def imperfect(self) -> Lifetime:
        """The switch starts to age at switch-over, and is then in series with the spare."""
        return Standby(self.original(), Series(self.original(), self._switch()))

    def imperfect_from_start(self) -> Lifetime:
        """The switch ages from time 0, and has only to work at switch-over."""
        return Standby(self.original(), self.original(), switch=self._switch())

    def _switch(self) -> Lifetime:
        return Exponential(rate=self.switch_rate)

    @property
    def total_rate(self) -> sp.Expr:
        """Λ, with each rate read as the decimal that was typed."""
        return sp.Add(*(sp.nsimplify(rate, rational=True) for rate in self.rates))

    @property
    def values(self) -> dict[Any, Any]:
        """What turns a general formula into the one for this component."""
        values = {m: len(self.rates), beta: self.switch_rate}
        for base, entries in ((p, self.weights), (lam, self.rates)):
            values |= {base[k]: entry for k, entry in enumerate(entries, start=1)}
        return {symbol: value for symbol, value in values.items() if symbol != value}


EXAMPLE = Component(weights=(0.4, 0.35, 0.25), rates=(0.09, 0.07, 0.08), switch_rate=0.04)
TWO_TYPES = Component((p[1], 1 - p[1]), (lam[1], lam[2]))
#: The example's three types, with any switch.
THREE_TYPES = replace(EXAMPLE, switch_rate=beta)
EQUAL_RATES = Component(TWO_TYPES.weights, (lam[1], lam[1]))
#: The example with a switch rate of λ₁ − λ₂. Its pairs of types have both λᵢ − λⱼ = β and −β.
RATES_BETA_APART = replace(EXAMPLE, switch_rate=0.02)

Cases = Callable[[], list[tuple[dict[Any, Any], Any]]]


def cases(derive: Callable[[Component], Any], *components: Component) -> Cases:
    """What `derive` gives for each component; by default, two general types and the example's."""
    return lambda: [(c.values, derive(c)) for c in components or (TWO_TYPES, THREE_TYPES)]


def reduction_cases(
    derive: Callable[[Component, Lifetime], Any], factor: Callable[[int], sp.Expr]
) -> Cases:
    """What `derive` gives with one or both of two general types reduced, and two of three."""
    return lambda: [
        ({**c.values, r: count}, derive(c, c.reduced([factor(k + 1) for k in range(count)])))
        for c, count in ((TWO_TYPES, 1), (TWO_TYPES, 2), (THREE_TYPES, 2))
    ]
