"""An audit as one HTML file that needs no network, script or installed font."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Mapping
from importlib.resources import files

from burrx_sym.audit.findings import Audit
from burrx_sym.notation.printing.mathml import mathml
from burrx_sym.report.templating import render

PAGE_WIDTH = 43  # ems of mathematics that fit the column, on a screen and on paper


def report_html(audit: Audit, pictures: Mapping[str, bytes]) -> str:
    """`pictures` maps the id of each finding that draws to its SVG."""
    return render(
        "report.html",
        audit=audit,
        by_id={finding.id: finding for finding in audit.findings},
        width=PAGE_WIDTH,
        math=mathml,
        font=embedded_font(),
        pictures={id: b64encode(svg).decode() for id, svg in pictures.items()},
    )


def embedded_font() -> str:
    """The font for mathematics, in Base64."""
    font = files("burrx_sym.report").joinpath("fonts/stix-two-math.woff").read_bytes()
    return b64encode(font).decode()
