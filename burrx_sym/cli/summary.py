"""What a run found in a paper, for the terminal."""

from __future__ import annotations

from pathlib import Path
from textwrap import wrap
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from burrx_sym.audit.findings import Audit

_WIDEST = 100


class Summary(NamedTuple):
    """The tally, the opening of the report with each line's depth, and where the report is."""

    paper: str
    tally: str
    lines: list[tuple[int, str]]
    report: Path | None

    @classmethod
    def of(cls, audit: Audit, report: Path | None) -> Summary:
        from burrx_sym.report.plain_text import opening_lines
        from burrx_sym.report.wording import tally

        return cls(
            audit.paper, tally(audit), [(x, str(y)) for x, y in opening_lines(audit)], report
        )

    def print(self) -> None:
        from rich.console import Console
        from rich.text import Text

        console = Console(highlight=False, soft_wrap=True)
        console.print(Text.assemble((self.paper, "bold"), "  ", self.tally))
        width = max(40, min(console.width, _WIDEST))
        for depth, text in self.lines:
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
        if self.report is not None:
            console.print(Text(f"  report: {self.report / 'report.html'}"))
