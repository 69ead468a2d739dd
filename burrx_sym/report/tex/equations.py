"""Displayed equations for LaTeX, and the guard that keeps a box inside the margins."""

from burrx_sym.notation.printing.line_breaking import formula_width

#: The width of the text in ems: in LaTeX's `article` class, and in a report.
ARTICLE_WIDTH, REPORT_WIDTH = 34.0, 45.0
_SAFE_SHARE = 0.9  # a line estimated at less than this share of the width needs no guard


def shrunk_to_fit(box: str) -> str:
    """The box as it is if it fits the line, and scaled down if not."""
    return rf"\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{{box}}}"


def display(lines: list[str], width: float) -> str:
    """Lines as an unnumbered display that may run over a page break."""
    guarded = [
        shrunk_to_fit(rf"$\displaystyle {line}$")
        if formula_width(line) > _SAFE_SHARE * width
        else line
        for line in lines
    ]
    if len(guarded) == 1:
        return f"\\[\n{guarded[0]}\n\\]"
    rows = " \\displaybreak[1]\\\\\n".join(f"&{line}" for line in guarded)
    return f"\\begin{{align*}}\n{rows}\n\\end{{align*}}"
