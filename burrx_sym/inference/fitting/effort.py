"""A limit on the work of evaluating likelihoods, counted so that it is the same on any machine."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from contextvars import ContextVar

from burrx_sym.errors import PrecisionError

_LEFT = ContextVar("steps", default=(math.inf, ""))


@contextlib.contextmanager
def at_most(steps: float, reason: str) -> Iterator[None]:
    """Raises PrecisionError after so many steps of formulas. A million take about a second."""
    token = _LEFT.set((steps, reason))
    try:
        yield
    finally:
        _LEFT.reset(token)


def spend(steps: float) -> None:
    left, reason = _LEFT.get()
    if left < steps:
        raise PrecisionError(reason)
    _LEFT.set((left - steps, reason))
