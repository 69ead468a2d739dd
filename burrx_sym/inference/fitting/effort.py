"""A limit on the work of evaluating likelihoods, counted so that it is the same on any machine."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from contextvars import ContextVar

from burrx_sym.errors import PrecisionError

_SPENT = ContextVar("spent", default=0.0)
_LIMIT = ContextVar("limit", default=(math.inf, ""))


@contextlib.contextmanager
def at_most(steps: float, reason: str) -> Iterator[None]:
    """Raises PrecisionError after so many steps of formulas. A million take about a second."""
    token = _LIMIT.set((spent() + steps, reason))
    try:
        yield
    finally:
        _LIMIT.reset(token)


def spent() -> float:
    """The steps so far."""
    return _SPENT.get()


def spend(steps: float) -> None:
    limit, reason = _LIMIT.get()
    if spent() + steps > limit:
        raise PrecisionError(reason)
    _SPENT.set(spent() + steps)
