"""Print errata.md from the reports in a folder. `make errata` runs this."""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

OPENING = """\
# Errata of the four papers

`make errata` generates this page from the computed verdicts. It lists every claim that is refuted
or undecided, as printed in the text we hold. That text was extracted by machine, so a fault may be
the extraction's. Each paper's report gives the printed and the correct form side by side.
"""
UNEXPLAINED = ("The values differ", "The claim has no real value")


def plain(text: str) -> str:
    return re.sub(r"([\\`*_|<>\[\]$])", r"\\\1", text)


def section(report: dict[str, Any]) -> Iterator[str]:
    counts = Counter(claim["verdict"] for claim in report["claims"])
    tally = ", ".join(f"{count} {verdict}" for verdict, count in sorted(counts.items()))
    yield f"\n## {report['paper']}\n\n{plain(report['citation'])}\n\nVerdicts: {tally}.\n"
    yield "| Claim | About | What the computation shows |\n| --- | --- | --- |"
    for claim in report["claims"]:
        if claim["verdict"] in ("refuted", "undecided"):
            note = claim["note"] if claim["reason"].startswith(UNEXPLAINED) else ""
            shown = plain(" ".join(f"{claim['reason']} {note}".split()))
            yield f"| `{claim['id']}` | {plain(claim['title'])} | {shown} |"


if __name__ == "__main__":
    lines = [OPENING.rstrip()]
    for path in sorted(Path(sys.argv[1]).glob("*/report.json")):
        lines += section(json.loads(path.read_bytes()))
    sys.stdout.buffer.write("\n".join([*lines, ""]).encode())
