"""From a system of exponential units and their repair rates to its blocks."""

from __future__ import annotations

import contextlib
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.markov.markov_model import MarkovModel
from burrx_sym.models.markov.state_space import Block, Spared, Structure, Unit
from burrx_sym.models.network.network import Network
from burrx_sym.models.parameters import t
from burrx_sym.models.standby.standby import Standby
from burrx_sym.models.systems.k_out_of_n import _System


def all_run(model: Lifetime) -> bool:
    """Whether it is a system whose parts fail independently of one another."""
    return isinstance(model, _System | Network)


def units_in(model: Lifetime) -> list[Lifetime]:
    """The single units in the order in which they are written. Copies count once."""
    if isinstance(model, Standby):
        return [unit for part in model._parts_and_switch[0] for unit in units_in(part)]
    return [unit for part in model._units for unit in units_in(part)] if all_run(model) else [model]


def parts_by_name(model: Lifetime) -> dict[Any, Lifetime]:
    """The named parts of a network, in the order in which they are written; else none."""
    is_named = isinstance(model, Network)
    return dict(zip(model._form.names, model._units, strict=True)) if is_named else {}


def block_of(model: Lifetime, repairs: Iterator[sp.Expr]) -> Block:
    """`repairs` gives a rate for each of `units_in(model)`."""
    if isinstance(model, Standby):
        return _spared(model, repairs)
    if not isinstance(model, _System | Network):
        return Unit(_failure_rate(model), next(repairs))
    parts = [block_of(part, repairs) for part in model._units]
    return _wired(model, parts) if isinstance(model, Network) else _counted(model, parts)


def _wired(model: Network, parts: Sequence[Block]) -> Block:
    def rule(working: Sequence[int]) -> bool:
        return model._diagram.folded(False, True, lambda i, no, yes: yes if working[i] else no)

    return Structure(tuple((part, 1) for part in parts), model._form, rule)


def _counted(model: _System, parts: Sequence[Block]) -> Block:
    if not (model._total.is_Integer and model._needed.is_Integer):
        raise InvalidInput(f"system: repair needs numbers for k and copies; got {model!r:.80}")
    copies, needed = int(model._numbers[0]), int(model._needed)
    groups = tuple((part, count * copies) for part, count in Counter(parts).items())
    return Structure(groups, needed, lambda working: sum(working) >= needed)


def _spared(model: Standby, repairs: Iterator[sp.Expr]) -> Block:
    units, switch = model._parts_and_switch
    if isinstance(switch, Lifetime):
        raise InvalidInput(
            f"system: with repair, a switch must be a probability; got {switch!r:.80}. Give a "
            "switch that ages its own states in a MarkovChain"
        )
    parts = [block_of(unit, repairs) for unit in units]
    for place, dormant in enumerate(model._dormant, start=1):
        spare = parts[place]
        if not isinstance(spare, Unit):
            raise InvalidInput(
                f"system: with repair, a warm spare must be a single unit; got {units[place]!r:.80}"
            )
        parts[place] = replace(spare, dormant=_failure_rate(dormant))
        if place == 1 and parts[0] == spare:  # Which of two like units waits makes no difference.
            parts[0] = parts[1]
    groups: list[tuple[Block, int]] = []
    for part, run in itertools.groupby(parts):
        count = len(list(run))
        groups += [(part, count)] if isinstance(part, Unit) else [(part, 1)] * count
    return Spared(tuple(groups), switch)


def _failure_rate(unit: Lifetime) -> sp.Expr:
    if any(isinstance(part, MarkovModel) for part in unit._parts):
        raise InvalidInput(
            f"system: {unit!r:.80} has its own repair; put its units in the system instead"
        )
    with contextlib.suppress(NoSolution):
        hazard = unit._formulas.hazard
        if not hazard.has(t):
            return hazard
    raise InvalidInput(
        f"system: {unit!r:.80} is not exponential; repair needs units with constant failure rates"
    )
