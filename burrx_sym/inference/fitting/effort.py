"""A limit on the work of evaluating likelihoods, counted so that it is the same on any machine."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from contextvars import ContextVar

from burrx_sym.errors import PrecisionError

_LEFT = ContextVar("steps", default=math.inf)


@contextlib.contextmanager
def at_most(steps: float) -> Iterator[None]:
    """Raises PrecisionError after so many steps of formulas. A million take about a second."""
    token = _LEFT.set(steps)
    try:
        yield
    finally:
        _LEFT.reset(token)


def spend(steps: float) -> None:
    if _LEFT.get() < steps:
        raise PrecisionError("the profile likelihood takes too long to follow")
    _LEFT.set(_LEFT.get() - steps)
