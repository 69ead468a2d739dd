"""A system of exponential units that crews repair."""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.errors import InvalidInput
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.markov.chain import Chain, explored, until_failure
from burrx_sym.models.markov.from_system import all_run, block_of, parts_by_name, units_in
from burrx_sym.models.markov.markov_model import MarkovModel, rate
from burrx_sym.models.markov.state_space import Block
from burrx_sym.models.parameters import whole

_ADVICE = "only like parts side by side are counted together, so model subsystems separately"


class Repairable(MarkovModel):
    """The time to the first failure of a system whose failed units are repaired while it works.

    `repair` is one rate for all units, a list with one for each unit as written, or a dict from
    units, or a network's names, to rates. `crews` is the number of repairs that can go on at once,
    by default any number; crews that are short share their time equally among the failed units.
    Units go on failing while the system is down, unless `fails_while_down` is false.

    >>> from burrx_sym import Exponential, Parallel
    >>> lam, mu = sp.symbols("lambda mu", positive=True)
    >>> pair = Repairable(Parallel(Exponential(rate=lam), copies=2), repair=mu, crews=1)
    >>> pair.mttf()
    (3*lambda + mu)/(2*lambda**2)
    >>> pair.unavailability()
    2*lambda**2/(2*lambda**2 + 2*lambda*mu + mu**2)
    """

    def __init__(
        self,
        system: Lifetime,
        repair: Any,
        *,
        crews: Scalar | None = None,
        fails_while_down: bool = True,
    ) -> None:
        rates = _repair_rates(repair, lifetime(system, "system"))
        if crews is not None and not (crews := whole(crews, "crews")).is_Integer:
            raise InvalidInput(f"crews must be a number, not a formula; got {crews}")
        if not isinstance(fails_while_down, bool | np.bool_):
            raise InvalidInput(f"fails_while_down must be True or False; got {fails_while_down!r}")
        self._define([system], rates, (crews, bool(fails_while_down)))
        # Refuse now what cannot be modelled. Independent parts have an availability at any size.
        _ = self._block if self._has_independent_parts else self._life

    @property
    def _has_independent_parts(self) -> bool:
        return self._form == (None, True) and all_run(self._units[0])

    @functools.cached_property
    def _block(self) -> Block:
        return block_of(self._units[0], iter(self._numbers))

    def _moves(self, state: Any) -> Iterator[tuple[Any, sp.Expr]]:
        (crews, fails_while_down), block = self._form, self._block
        failing = fails_while_down or block.works(state)
        share = 1 if crews is None else crews / max(crews, block.failures(state))
        for after, speed, is_repair in block.moves(state, True):
            if is_repair or failing:
                yield after, speed * share if is_repair else speed

    def _is_down(self, state: Any) -> bool:
        return not self._block.works(state)

    @functools.cached_property
    def _life(self) -> Chain:
        return until_failure(self._block.new, self._moves, self._is_down, _ADVICE)

    @functools.cached_property
    def _whole(self) -> Chain:
        advice = _ADVICE + ", leave crews unlimited, or give fails_while_down=False" * self._form[1]
        return explored(self._block.new, self._moves, self._is_down, advice)

    def _outage(self, steady: bool) -> Lifetime:
        if not self._has_independent_parts:
            return super()._outage(steady)
        system, rates = self._units[0], iter(self._numbers)
        parts = [_with_repair(x, tuple(next(rates) for _ in units_in(x))) for x in system._units]
        return system._rebuilt([part._outage(steady) for part in parts], system._numbers)

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        crews, fails_while_down = self._form
        return Repairable(units[0], numbers, crews=crews, fails_while_down=fails_while_down)

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        (crews, fails_while_down), rates = self._form, list(self._numbers)
        return "Repairable", [
            ("", self._units[0]),
            ("repair", rates if len(set(rates)) > 1 else rates[0]),
            *([] if crews is None else [("crews", crews)]),
            *([] if fails_while_down else [("fails_while_down", False)]),
        ]


_with_repair = functools.lru_cache(maxsize=256)(Repairable)


def _looked_up(rates: Mapping[Any, Any], keys: Sequence[Any]) -> list[Any]:
    for key in rates:
        if key not in keys:
            raise InvalidInput(f"repair: the system has no unit {key!r:.80}")
    for key in keys:
        if key not in rates:
            raise InvalidInput(f"repair has no rate for {key!r:.80}; 0 means no repair")
    return [rates[key] for key in keys]


def _repair_rates(repair: Any, system: Lifetime) -> list[sp.Expr]:
    units, keys = units_in(system), []
    if isinstance(repair, Mapping):
        if not any(isinstance(key, Lifetime) for key in repair):
            keys = [name for name, part in parts_by_name(system).items() for _ in units_in(part)]
        repair = _looked_up(repair, keys or units)
    if isinstance(repair, Lifetime):
        raise InvalidInput(f"repair must be a rate, which is 1/(mean time to repair); got {repair}")
    if not isinstance(repair, list | tuple) and not np.ndim(repair):
        return [rate(repair, "repair")] * len(units)
    if len(repair) != len(units):
        raise InvalidInput(
            f"repair has {len(repair)} rates for {len(units)} units; give one for each unit as it "
            "is written, with copies counted once"
        )
    return [rate(x, f"repair: the rate of unit {i}") for i, x in enumerate(repair, start=1)]
