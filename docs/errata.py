"""Print errata.md from the reports in a folder. `make errata` runs this."""

import sys
from pathlib import Path

OPENING = """\
# Errata of the four papers

`make errata` generates this page from the computed verdicts. They are on each paper as printed in
the text we hold, which was extracted by machine. Where the extraction is likely to be at fault, a
claim is illegible and is not listed. Each paper's report has the evidence.
"""

if __name__ == "__main__":
    summaries = sorted(Path(sys.argv[1]).glob("*/summary.md"))
    sections = [
        f"## {path.parent.name}\n\n{path.read_text(encoding='utf-8')}" for path in summaries
    ]
    sys.stdout.buffer.write("\n".join([OPENING, *sections]).encode())
