"""Work on a second core, by a fork, which has SymPy and all that is derived so far at no cost."""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

T = TypeVar("T")


def started(work: Callable[[], T]) -> Callable[[], T]:
    """Start `work`, and give what waits for its result.

    Where a fork is unsafe or of no use, or if it fails in any way, the work is done on waiting.
    """
    if sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2 or not _is_only_thread():
        return work
    import multiprocessing

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_send, args=(work, sender), daemon=True)
    try:
        process.start()
    except (OSError, AssertionError):  # The second is for a process that is itself a worker.
        return work
    finally:
        sender.close()

    def result() -> T:
        try:
            found: T = receiver.recv()
        except EOFError:
            return work()
        finally:
            receiver.close()
        return found

    return result


def _is_only_thread() -> bool:
    return len(list(Path("/proc/self/task").glob("*"))) == 1


def _send(work: Callable[[], object], sender: Connection) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Files half moved are put back.
    try:
        os.nice(2)  # The first process goes on with its own work, and would otherwise end last.
        sender.send(work())
    finally:
        os._exit(0)  # In silence, since the first process will meet any error itself.
