"""The columns of a table of factors, on several cores if they are slow."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from burrx_sym.analysis.equivalence.equation import Match, solved
from burrx_sym.errors import PrecisionError
from burrx_sym.models.arguments import Result

#: Below this many seconds of work, starting workers costs more than they save.
_WORTH_WORKERS = 10


def solved_columns(
    columns: Mapping[Any, Sequence[Match]],
    digits: int | None,
    jobs: int | None,
    progress: Callable[[str], object],
) -> dict[Any, list[Result]]:
    """Each column's factors and errors. With `jobs=None`, the first columns show what is needed."""
    found: dict[Any, list[Result]] = {}
    waiting, started = list(columns), time.perf_counter()
    while waiting and jobs in (None, 1):
        progress(": ".join(label := waiting.pop(0)))
        found[label] = solved_column(columns[label], digits)
        if len(found) == 1:  # It has also done the work that all columns share.
            started = time.perf_counter()
        elif jobs is None:
            each = (time.perf_counter() - started) / (len(found) - 1)
            jobs = -1 if each * len(waiting) > _WORTH_WORKERS else None
    if waiting:
        import joblib

        tasks = (joblib.delayed(solved_column)(columns[label], digits) for label in waiting)
        results = joblib.Parallel(n_jobs=jobs, return_as="generator")(tasks)
        for label, column in zip(waiting, results, strict=True):
            progress(": ".join(label))
            found[label] = column
    return found


def solved_column(matches: Sequence[Match], digits: int | None) -> list[Result]:
    """A cell that cannot be confirmed costs no other."""
    try:
        return solved(matches, digits)
    except PrecisionError as error:
        if len(matches) == 1:
            return [error.with_traceback(None)]
        half = len(matches) // 2
        return solved_column(matches[:half], digits) + solved_column(matches[half:], digits)
