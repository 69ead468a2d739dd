"""Findings as plain text, for a terminal and for comparing a notebook's outputs."""

from __future__ import annotations

from collections.abc import Iterator

from burrx_sym.audit.findings import Audit, Finding
from burrx_sym.notation.printing.text import typed
from burrx_sym.report.formulas import correction, forms, readings
from burrx_sym.report.opening import Fault, Opening, subject
from burrx_sym.report.tables.layout import Entry, Table
from burrx_sym.report.wording import (
    MARKS,
    counterexample,
    heading,
    in_greek,
    paragraphs,
    plain,
    tally,
)

_IN_FULL = 8


def audit_text(audit: Audit) -> str:
    return "\n".join([audit.title, f"{tally(audit)}.", *(text for _, text in opening_lines(audit))])


def opening_lines(audit: Audit) -> Iterator[tuple[int, str]]:
    """The errors that change results in full and the rest by id, each line with its depth."""
    opening = Opening(audit)
    yield from ((0, text) for text in (*paragraphs(audit.assessment), opening.overview))
    yield from [(0, f"{opening.errors_heading}:")] * bool(opening.errors)
    for fault in opening.errors[:_IN_FULL]:
        finding, form = fault.cause, correction(fault.cause)
        yield 1, f"{subject(finding)} [{_ids(fault)}]"
        right = finding.correction if form is None else in_greek(typed(form.formula))
        yield 2, f"Correction: {right}" if right else plain(finding.reason)
        yield from [(2, f"Affects: {finding.affects}")] * bool(finding.affects)
    for name, ids in (
        ("Further errors", [_ids(fault) for fault in opening.errors[_IN_FULL:]]),
        ("Misprints", [_ids(fault) for fault in opening.misprints]),
        ("Undecided", [finding.id for finding in opening.undecided]),
    ):
        yield from [(0, f"{name}: {'; '.join(ids)}")] * bool(ids)


def _ids(fault: Fault) -> str:
    others = ", ".join(finding.id for finding in fault.consequences)
    return fault.cause.id + f", and so {others}" * bool(others)


def finding_text(finding: Finding) -> str:
    lines = [f"{heading(finding)} [{finding.verdict}]", plain(finding.reason)]
    lines += [f"{x.heading}: {x.text}" for x in (*forms(finding), *readings(finding))]
    if finding.counterexample:
        lines.append(f"Counterexample: {counterexample_text(finding)}")
    return "\n".join([*lines, *paragraphs(finding.note)])


def counterexample_text(finding: Finding) -> str:
    return "; ".join(map(plain, counterexample(finding)))


def table_text(table: Table) -> str:
    """Columns flush right. A checked cell reads `printed (computed)`, after its mark."""
    header = [
        [text for label, span in level for text in [label.text] + [""] * (span - 1)]
        for level in table.header()
    ]
    rows = [*header, *([_entry(entry) for entry in row] for _, row in table.body())]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)


def _entry(entry: Entry) -> str:
    if not entry.cell:
        return entry.text
    return f"{MARKS.get(entry.cell.verdict, '')}{entry.cell.printed or 'blank'} ({entry.text})"
