"""What a run found, in a few lines for each paper."""

from __future__ import annotations

from pathlib import Path
from textwrap import shorten, wrap
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from burrx_sym.audit.findings import Audit

_SCREEN = 23  # lines, with one left for the prompt


def print_summary(audit: Audit, report: Path, papers: int = 1) -> None:
    """Print one paper's part of a summary that fits a screen when there are `papers` of them."""
    from rich.console import Console
    from rich.text import Text

    from burrx_sym.report.wording import tally

    console = Console(highlight=False)
    console.print(Text.assemble((audit.paper, "bold"), "  ", tally(audit)), soft_wrap=True)
    room = max(_SCREEN // papers - 3, 2)
    label = "  refuted  "
    for line in _refuted(audit, room, console.width - len(label)):
        console.print(Text.assemble((label, "red"), line), soft_wrap=True)
        label = " " * len(label)
    console.print(Text(f"  report   {report / 'report.html'}"), soft_wrap=True)


def _refuted(audit: Audit, room: int, width: int) -> list[str]:
    """A line for each refuted claim if there is room, and otherwise their ids run together."""
    refuted = [finding for finding in audit.findings if finding.verdict == "refuted"]
    width = max(width, 30)
    if len(refuted) <= room:
        pad = max((len(finding.id) for finding in refuted), default=0) + 2
        return [
            f.id.ljust(pad) + shorten(f.title or f.reason, max(width - pad, 10), placeholder=" ...")
            for f in refuted
        ]
    ids = ", ".join(finding.id for finding in refuted)
    return wrap(ids, width, break_on_hyphens=False, max_lines=room, placeholder=" and more")
