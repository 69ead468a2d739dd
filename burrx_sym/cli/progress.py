"""Progress on standard error: a bar on a terminal, and a line for each stage anywhere else."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import count


@contextmanager
def stage(title: str, steps: int | None = None) -> Iterator[Callable[[str], None]]:
    """Show a stage of the work. Call what this yields with the name of each step as it begins."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    live = console.is_terminal and not console.is_dumb_terminal
    if not live:
        print(title, file=sys.stderr, flush=True)
    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=24),
        TimeElapsedColumn(),
        TextColumn("{task.fields[step]}", markup=False),
        console=console,
        transient=True,
        redirect_stdout=False,
    )
    task, done = bar.add_task(title, total=steps, step=""), count()
    with bar if live else nullcontext():
        yield lambda step: bar.update(task, completed=next(done), step=step)
