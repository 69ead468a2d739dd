"""Calls into SymPy's general routines that are certain to return.

The bound counts function calls through Python's trace hook. Unlike a signal or a subprocess, that
works in a thread, in a notebook and on Windows, and does not depend on the machine's speed.
"""

from __future__ import annotations

import functools
import inspect
import sys
import warnings
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

import mpmath
import sympy as sp

T = TypeVar("T")

#: Budgets in function calls. A million take about half a second.
QUICK, THOROUGH = 300_000, 2_000_000


class _Spent(BaseException):
    """Not an Exception, so that no handler inside SymPy swallows it."""


def bounded(work: Callable[[], T], calls: int = THOROUGH) -> T | None:
    """`work()`, or None if it fails or makes more than `calls` function calls."""
    left = calls

    def count(frame: FrameType, event: str, arg: Any) -> None:
        nonlocal left
        left -= 1
        if left < 0 and _can_stop(frame):
            raise _Spent

    previous, precision = sys.gettrace(), mpmath.mp.prec
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        sys.settrace(count)
        try:
            return work()
        except (_Spent, Exception):  # SymPy gives up with errors of every type.
            return None
        finally:
            sys.settrace(previous)
            if left < 0:
                mpmath.mp.prec = precision


def _can_stop(frame: FrameType) -> bool:
    """Python ignores errors in finalisers, and an interrupted import would leave half a module."""
    if frame.f_code.co_flags & inspect.CO_GENERATOR:
        return False
    if not frame.f_globals.get("__name__", "").startswith(("sympy.", "mpmath.")):
        return False
    caller: FrameType | None = frame
    while caller is not None and caller.f_code is not bounded.__code__:
        if caller.f_code.co_name in ("<module>", "__del__"):
            return False
        caller = caller.f_back
    return True


def shortest(expr: sp.Expr, *rewrites: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """The shortest of `expr` and those of its rewrites that finish quickly."""
    forms = [bounded(lambda rewrite=rewrite: rewrite(expr), QUICK) for rewrite in rewrites]  # type: ignore[misc]
    return min([expr, *(form for form in forms if form is not None)], key=size)


@functools.lru_cache(maxsize=4096)
def size(expr: sp.Basic) -> int:
    """The number of nodes in `expr`: a quick measure of how long it prints."""
    if expr.is_Mul and expr.args[0] is sp.S.NegativeOne:  # A minus sign takes no more room.
        return sum(map(size, expr.args[1:])) + (len(expr.args) > 2)
    return 1 + sum(map(size, expr.args))
