"""Findings as plain text, for a terminal and for comparing a notebook's outputs."""

from __future__ import annotations

from burrx_sym.audit.findings import Audit, Finding
from burrx_sym.report.formulas import forms
from burrx_sym.report.tables.layout import Entry, Table
from burrx_sym.report.wording import MARKS, counterexample, faults, heading, paragraphs, tally


def audit_text(audit: Audit) -> str:
    wrong = [f"- {heading(f)} [{f.verdict}] {f.reason}" for f in faults(audit)]
    return "\n".join([audit.title, f"{tally(audit)}.", *wrong])


def finding_text(finding: Finding) -> str:
    lines = [f"{heading(finding)} [{finding.verdict}]", finding.reason]
    lines += [f"{form.heading}: {form.text}" for form in forms(finding)]
    if finding.counterexample:
        lines.append(f"Counterexample: {counterexample_text(finding)}")
    return "\n".join([*lines, *paragraphs(finding.note)])


def counterexample_text(finding: Finding) -> str:
    return "; ".join(counterexample(finding))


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
