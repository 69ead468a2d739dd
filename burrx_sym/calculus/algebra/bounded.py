"""Calls into SymPy's general routines that are certain to return.

The bound counts function calls through Python's trace hook. Unlike a signal or a subprocess, that
works in a thread, in a notebook and on Windows, and does not depend on the machine's speed.
"""

from __future__ import annotations

import functools
import inspect
import sys
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, TypeVar

import numpy as np
import sympy as sp

T = TypeVar("T")

#: Budgets in function calls. A million take about half a second.
QUICK, THOROUGH = 300_000, 2_000_000


class _Spent(BaseException):
    """Not an Exception, so that no handler inside SymPy swallows it."""


#: Held while SymPy works for us. Its `evalf` raises mpmath's global precision and then restores
#: it, and two threads that interleave would leave it raised.
EXCLUSIVE = threading.RLock()

#: Functions that fill a table on first use, or put back something global. They run to their end and
#: are not counted, so nothing is left half done and a first call has the budget of a later one.
UNINTERRUPTED = frozenset(
    {
        *("<module>", "_find_and_load", "__del__", "__enter__", "__exit__", "__init_subclass__"),
        *("_create_lookup_table", "_create_evalf_table", "_trigpats", "_pre", "_create_table"),
        *("add_formulae", "add_meijerg_formulae", "_prepare_class_assumptions", "__setattr__"),
    }
)
#: Modules of SymPy that update shared state in several steps.
_STATEFUL = (
    *(
        "sympy.core.facts",
        "sympy.core.parameters",
        "sympy.core.singleton",
        "sympy.ntheory.generate",
    ),
    *("sympy.multipledispatch", "sympy.utilities.memoization"),
)


def spend(calls: int) -> None:
    """Count work that makes no calls, such as that on arrays, against the `bounded` it runs in."""


_SPEND = spend.__code__


def bounded(work: Callable[[], T], calls: int = THOROUGH, afresh: bool = False) -> T | None:
    """`work()`, or None if it fails or makes more than `calls` function calls.

    A search that starts `afresh` gains nothing from what SymPy has cached, so whether it finishes
    does not depend on earlier calls.
    """
    left, shielded = calls, False

    def count(frame: FrameType, event: str, arg: object) -> Any:
        nonlocal left, shielded
        if shielded:
            return None
        code = frame.f_code
        if code is _SPEND:
            left -= frame.f_locals["calls"]
        if code.co_name in UNINTERRUPTED:
            shielded, frame.f_trace_lines = True, False
            return until_return
        left -= 1
        if left < 0 and _can_stop(frame):
            raise _Spent
        return None

    def until_return(frame: FrameType, event: str, arg: object) -> Any:
        nonlocal shielded
        shielded = event != "return"
        return until_return

    with EXCLUSIVE, np.errstate(all="ignore"):
        if afresh:
            sp.core.cache.clear_cache()
        previous = sys.gettrace()
        sys.settrace(count)
        try:
            return work()
        except (_Spent, Exception):  # SymPy gives up with errors of every type.
            return None
        finally:
            sys.settrace(previous)


def _can_stop(frame: FrameType) -> bool:
    """Only on the way into SymPy, or into a product of mpmath's, where no cache is half written."""
    module = frame.f_globals.get("__name__", "")
    if frame.f_code.co_flags & inspect.CO_GENERATOR:  # It may be closing, where errors are ignored.
        return False
    if not module.startswith("sympy."):
        return module == "mpmath.ctx_mp_python" and frame.f_code.co_name in ("__mul__", "make_mpf")
    caller: FrameType | None = frame
    while caller is not None and caller.f_code is not bounded.__code__:
        if caller.f_globals.get("__name__", "").startswith(_STATEFUL):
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
