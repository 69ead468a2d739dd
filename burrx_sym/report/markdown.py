"""An audit's opening and its findings as Markdown, for a notebook and for a referee's letter."""

from __future__ import annotations

import re
from collections.abc import Iterator

from burrx_sym.audit.findings import Audit, Finding
from burrx_sym.notation.printing.latex import formula_latex
from burrx_sym.notation.printing.prose import Prose, joined, parts_of
from burrx_sym.report.formulas import aligned, correction, forms, readings
from burrx_sym.report.opening import Fault, Opening, remark, short_name, subject
from burrx_sym.report.wording import counterexample, gist, heading, paragraphs, tally

#: The ems of mathematics that fit a notebook, on the screen and on paper.
WIDTH = 42


def markdown_text(text: str) -> str:
    """Text that neither Markdown nor MathJax reads as markup, around its typeset formulas."""
    pieces = parts_of(text) if isinstance(text, Prose) else [text.strip()]
    parts = (_escaped(x) if isinstance(x, str) else f"${formula_latex(x)}$" for x in pieces)
    return " ".join("".join(parts).split())


def _escaped(text: str) -> str:
    markup = r"[&<>*_`\[\]\\|~#]|^[-+=]|(?<=^\d)[.)]|(?<=^\d\d)[.)]"
    text = re.sub(markup, lambda match: f"&#{ord(match[0])};", text)
    return re.sub(r"\$|&#92;", lambda m: f"<span>{m[0].replace('$', '&#36;')}</span>", text)


def opening_markdown(audit: Audit) -> str:
    opening = Opening(audit)
    blocks = [
        *map(markdown_text, paragraphs(audit.assessment)),
        f"{opening.overview} In all, {tally(audit)}.",
    ]
    for title, faults in (
        (opening.errors_heading, opening.errors),
        ("Misprints", opening.misprints),
    ):
        blocks += [f"**{title}**", "\n".join(map(_fault, faults))] * bool(faults)
    items = [
        f"- **{markdown_text(heading(x))}.** {markdown_text(x.reason)}" for x in opening.undecided
    ]
    blocks += ["**Undecided**", "\n".join(items)] * bool(items)
    items = [f"- {markdown_text(remark(x))}" for x in opening.remarks]
    blocks += ["**Our own remarks**", "\n".join(items)] * bool(opening.remarks)
    return "\n\n".join(blocks)


def _fault(fault: Fault) -> str:
    finding = fault.cause
    lines = [f"- **{markdown_text(subject(finding))}.** {markdown_text(gist(finding))}"]
    if (form := correction(finding)) is not None:
        lines.append(f"*Correction:* {', '.join(f'${x}$' for x in form.equations)}")
    for name, text in (("Correction", finding.correction), ("Affects", finding.affects)):
        lines += [f"*{name}:* {markdown_text(text)}"] * bool(text)
    if fault.consequences:
        lines.append(
            f"*Carries into:* {markdown_text('; '.join(map(short_name, fault.consequences)))}."
        )
    return "\n  - ".join(lines)


def finding_markdown(finding: Finding) -> str:
    return "\n\n".join(_blocks(finding))


def _blocks(finding: Finding) -> Iterator[str]:
    verdict = finding.verdict.capitalize()
    if finding.verdict == "refuted":
        verdict = f'<span style="color: #c2402d">{verdict}</span>'
    yield f"**{markdown_text(heading(finding))}**<br>**{verdict}**. {markdown_text(finding.reason)}"
    shown = forms(finding)
    if len(shown) == 2 and all(form.width < WIDTH / 2 for form in shown):
        headings = " & ".join(rf"\textit{{{form.heading}}}\quad" for form in shown)
        sides = " & ".join(rf"\displaystyle {aligned(form.lines(WIDTH))}\quad" for form in shown)
        yield f"$$\\begin{{array}}{{l|l}} {headings} \\\\[1ex] {sides} \\end{{array}}$$"
        shown = []
    for form in (*shown, *readings(finding)):
        yield f"*{form.heading}*"
        yield f"$${aligned(form.lines(WIDTH))}$$"
    if finding.counterexample:
        yield f"*Counterexample:* {markdown_text(joined('; ', counterexample(finding)))}"
    yield from map(markdown_text, paragraphs(finding.note))
