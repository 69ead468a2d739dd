"""A Markov chain that the user lays out state by state."""

from __future__ import annotations

import difflib
import functools
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from sympy.printing.printer import Printer

from burrx_sym.calculus.algebra.exact import as_typed
from burrx_sym.errors import InvalidInput
from burrx_sym.models.display import typeset
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.markov.chain import Chain, Moves, explored, until_failure
from burrx_sym.models.markov.markov_model import MarkovModel, rate
from burrx_sym.notation.printing.latex_names import literal_latex

_ADVICE = "merge states that behave alike"


class MarkovChain(MarkovModel):
    """The time until a chain that begins in `start` first enters one of the `failed` states.

    `rates` maps each pair (from, to) of states to the rate of that move. A state is any hashable
    name. Moves out of failed states are repairs of the system, and count only for availability.

    >>> a, b = sp.symbols("a b", positive=True)
    >>> unit = MarkovChain({("up", "down"): a, ("down", "up"): b}, start="up", failed="down")
    >>> unit.mttf(), unit.availability()
    (1/a, b/(a + b))
    """

    def __init__(self, rates: Mapping[Any, Any], *, start: Hashable, failed: Any) -> None:
        if not isinstance(rates, Mapping) or not rates:
            raise InvalidInput(
                f"rates must be a dict such as {{('up', 'down'): 0.01}}; got {rates!r:.60}"
            )
        for pair in rates:
            if not (isinstance(pair, tuple) and len(pair) == 2) or pair[0] == pair[1]:
                raise InvalidInput(
                    f"rates: each key must be a pair (from, to) of two states; got {pair!r:.60}"
                )
        numbers = [rate(x, f"rates: the rate from {a!r} to {b!r}") for (a, b), x in rates.items()]
        states = dict.fromkeys(state for pair in rates for state in pair)
        single = isinstance(failed, str) or not isinstance(failed, Iterable) or _has(states, failed)
        ends = {_known(x, states, "failed") for x in ([failed] if single else failed)}
        if _known(start, states, "start") in ends:
            raise InvalidInput(f"start: {start!r} is a failed state; start in one that works")
        self._define(
            numbers=numbers, form=(tuple(rates), start, tuple(x for x in states if x in ends))
        )
        self._check_that_it_fails()

    def _check_that_it_fails(self) -> None:
        life = self._life
        if not life.failed:
            raise InvalidInput(
                f"the chain cannot fail: no moves with positive rates lead from {life.states[0]!r} "
                "to a failed state; check rates and failed"
            )
        for first, *_ in life.closed_classes:
            if first not in life.failed:
                raise InvalidInput(
                    f"the chain may never fail: no moves with positive rates lead from "
                    f"{life.states[first]!r} to a failed state; add one, or list it in failed"
                )

    @functools.cached_property
    def _moves(self) -> Moves:
        moves = defaultdict(list)
        for (source, target), number in zip(self._form[0], self._numbers, strict=True):
            moves[source].append((target, number))
        return moves.__getitem__

    @functools.cached_property
    def _life(self) -> Chain:
        _, start, failed = self._form
        return until_failure(start, self._moves, set(failed).__contains__, _ADVICE)

    @functools.cached_property
    def _whole(self) -> Chain:
        _, start, failed = self._form
        return explored(start, self._moves, set(failed).__contains__, _ADVICE)

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        pairs, start, failed = self._form
        return MarkovChain(dict(zip(pairs, numbers, strict=True)), start=start, failed=list(failed))

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        pairs, start, failed = self._form
        rates = dict(zip(pairs, self._numbers, strict=True))
        return "MarkovChain", [
            ("", _Rates(rates)),
            ("start", _Name(start)),
            ("failed", [_Name(state) for state in failed]),
        ]


def _has(states: Mapping[Any, None], state: Any) -> bool:
    try:
        return state in states
    except TypeError:
        return False


def _known(state: Any, states: Mapping[Any, None], argument: str) -> Any:
    if not _has(states, state):
        names = [repr(x) for x in states]
        near = difflib.get_close_matches(repr(state), names, 1)
        hint = f"did you mean {near[0]}?" if near else f"it has {', '.join(names):.200}"
        raise InvalidInput(f"{argument}: rates has no state {state!r:.60}; {hint}")
    return state


class _Name:
    """A state, as it is displayed."""

    def __init__(self, state: Any) -> None:
        self._state = state

    def __repr__(self) -> str:
        return repr(self._state)

    def _latex(self, printer: Printer) -> str:
        return literal_latex(str(self._state))


class _Rates:
    """The moves, as they are displayed."""

    def __init__(self, rates: dict[Any, sp.Expr]) -> None:
        self._rates = rates

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{pair!r}: {as_typed(x)}" for pair, x in self._rates.items()) + "}"

    def _latex(self, printer: Printer) -> str:
        return r",\ ".join(
            rf"{_Name(a)._latex(printer)} \xrightarrow{{{typeset(x, printer)}}} "
            + _Name(b)._latex(printer)
            for (a, b), x in self._rates.items()
        )
