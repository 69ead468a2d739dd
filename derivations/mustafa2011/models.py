"""The component with any number of types, the four ways to improve it, and the example."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from burrx_sym import Exponential, Lifetime, Mixture, Parallel, Series, Standby

from .symbols import beta, i, lam, m, p, r, rho

TYPE = Exponential(rate=lam[i])
COMPONENT = Mixture(TYPE, weights=p[i], over=(i, 1, m))
REDUCED = Mixture([TYPE.reduced(rho[i]), TYPE], weights=p[i], over=[(i, 1, r), (i, r + 1, m)])
HOT = Parallel(COMPONENT, COMPONENT)
COLD = Standby(COMPONENT, COMPONENT)
#: The switch starts to age at switch-over, and is then in series with the spare.
IMPERFECT = Standby(COMPONENT, Series(COMPONENT, Exponential(rate=beta)))
#: The switch ages from time 0, and has only to work at switch-over.
IMPERFECT_FROM_START = Standby(COMPONENT, COMPONENT, switch=Exponential(rate=beta))


@dataclass(frozen=True)
class Component:
    """Those designs for given types, and a given failure rate of the switch."""

    weights: tuple[Any, ...]
    rates: tuple[Any, ...]
    switch_rate: Any = beta

    def _filled(self, design: Lifetime, more: dict[Any, Any]) -> Lifetime:
        return design.subs({m: len(self.rates), p: self.weights, lam: self.rates, **more})

    def original(self) -> Lifetime:
        return self._filled(COMPONENT, {})

    def reduced(self, factors: Sequence[Any]) -> Lifetime:
        """The component with the rates of its first types multiplied by `factors`."""
        return self._filled(REDUCED, {r: len(factors), rho: factors})

    def hot(self) -> Lifetime:
        return self._filled(HOT, {})

    def cold(self) -> Lifetime:
        return self._filled(COLD, {})

    def imperfect(self) -> Lifetime:
        return self._filled(IMPERFECT, {beta: self.switch_rate})

    def imperfect_from_start(self) -> Lifetime:
        return self._filled(IMPERFECT_FROM_START, {beta: self.switch_rate})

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
#: The example's three types, with any switch.
THREE_TYPES = replace(EXAMPLE, switch_rate=beta)
