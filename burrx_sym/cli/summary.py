"""What a run found in a paper, for the terminal."""

from __future__ import annotations

from pathlib import Path
from textwrap import wrap
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from burrx_sym.audit.findings import Audit

_WIDEST = 100


def print_summary(audit: Audit, report: Path | None) -> None:
    """The tally, the opening of the report, and where the report is."""
    from rich.console import Console
    from rich.text import Text

    from burrx_sym.report.plain_text import opening_lines
    from burrx_sym.report.wording import tally

    console = Console(highlight=False, soft_wrap=True)
    console.print(Text.assemble((audit.paper, "bold"), "  ", tally(audit)))
    width = max(40, min(console.width, _WIDEST))
    for depth, text in opening_lines(audit):
        indent = "  " * (depth + 1)
        lines = wrap(
            text,
            width,
            initial_indent=indent,
            subsequent_indent=indent + "  " * bool(depth),
            break_on_hyphens=False,
            break_long_words=False,
        )
        console.print(Text("\n".join(lines), "red" if depth == 1 else ""))
    if report is not None:
        console.print(Text(f"  report: {report / 'report.html'}"))
