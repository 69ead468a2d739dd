"""Tables for LaTeX, with booktabs rules.

Long text wraps, and a long table runs over pages. A wide one has its headings broken over lines,
then smaller type, and if that is not enough it is cut into panels that each repeat the row labels.
"""

from __future__ import annotations

import functools
import re
from dataclasses import replace
from math import ceil
from typing import NamedTuple

from burrx_sym.notation.printing.latex import decimal_latex
from burrx_sym.notation.printing.line_breaking import formula_width
from burrx_sym.report.escaping import text_latex
from burrx_sym.report.tables.layout import Entry, Table
from burrx_sym.report.tables.values import is_number
from burrx_sym.report.tex.equations import shrunk_to_fit
from burrx_sym.report.wording import MARKS

_GAP = 0.8  # ems between columns
_WRAPPED = 16.0  # ems; a column of text that would be wider than this may wrap
_LONGEST_ON_ONE_PAGE = 24  # lines
_MOST_LINES, _BREAK = 4, "\v"  # of a heading, and what parts them


class _Style(NamedTuple):
    """A size of type, its em in ems of the normal size, and the ems between columns."""

    size: str
    em: float
    gap: float


_SMALLER = (_Style(r"\footnotesize", 0.85, 0.5), _Style(r"\scriptsize", 0.8, 0.5))


def table_latex(
    table: Table, width: float, caption: str = "", placement: str = "htbp", em: float = 1
) -> str:
    """A table for text that is `width` ems wide, each of them `em` ems of the normal size.

    With a caption it floats, if a page holds it.
    """
    if not table.columns:
        return ""
    table, style = _densest(table, width, em)
    first, *others = _panels(table, width := width / style.em, style.gap)
    panels = [_panel(panel, width, style) for panel in (first, *others)]
    long = sum(x.count("\n") for x in panels) > 2 * _LONGEST_ON_ONE_PAGE
    if caption and (long or any(r"\begin{longtable}" in x for x in panels)):
        panels[0], caption = _panel(first, width, style, caption), ""
    tex = "\n\\par\\medskip\n".join(panels)
    floating = f"\\begin{{table}}[{placement}]\n{caption}\\medskip\n{tex}\n\\end{{table}}"
    return floating if caption else tex


def _densest(table: Table, width: float, em: float) -> tuple[Table, _Style]:
    """The least change of headings and type that gives the fewest panels."""
    usual = _Style("", 1, _GAP)
    if sum(_least_widths(table, _GAP)) <= width:
        return table, usual
    has_small_type = any(entry.cell for row in table.rows for entry in row)
    styles = [usual, *(x._replace(em=x.em / em) for x in _SMALLER if not has_small_type)]
    ways = [(x, style) for style in styles for x in (table, _with_narrow_headings(table))]
    return min(ways, key=lambda way: len(_panels(way[0], width / way[1].em, way[1].gap)))


def _with_narrow_headings(table: Table) -> Table:
    """Each heading in words on a few lines, no wider than its column where that can be."""

    def narrowed(label: Entry, column: int) -> Entry:
        if label.formula:
            return label
        room = max([_width(label) / _MOST_LINES, *(_width(row[column]) for row in table.rows)])
        lines = [""]
        for word in re.findall(r"[^\s,]+,?\s*|[\s,]+", label.text):
            if lines[-1] and _text_width(lines[-1] + word.rstrip()) > room:
                lines.append("")
            lines[-1] += word
        return replace(label, text=_BREAK.join(line.strip() for line in lines))

    columns = ((*labels[:-1], narrowed(labels[-1], k)) for k, labels in enumerate(table.columns))
    return replace(table, columns=tuple(columns))


def _text_width(text: str) -> float:
    return sum(
        0.33 if c in " .,:;()fijlrt" else 0.5 if c.isdigit() else 0.56 if "a" <= c <= "z" else 0.8
        for c in text
    ) + 0.3 * (text.count("m") + text.count("w"))


@functools.lru_cache(maxsize=1 << 14)
def _width(entry: Entry) -> float:
    if entry.cell:
        mark = 0.7 if entry.cell.verdict in MARKS else 0
        return max(
            _text_width(entry.cell.printed or "blank") + mark, 1.15 * _text_width(entry.text)
        )
    if entry.formula or is_number(entry.text):
        return formula_width(entry.formula or decimal_latex(entry.text))
    return max(map(_text_width, entry.text.split(_BREAK)))


def _wraps(table: Table, column: int) -> bool:
    return not any(row[column].formula or row[column].cell for row in table.rows) and not any(
        is_number(row[column].text) and _width(row[column]) > _WRAPPED for row in table.rows
    )


def _natural_widths(table: Table) -> list[float]:
    widths = [
        max(map(_width, [labels[-1], *(row[k] for row in table.rows)]))
        for k, labels in enumerate(table.columns)
    ]
    for level in table.header()[:-1]:
        end = 0
        for label, span in level:
            end += span
            widths[end - 1] += max(_width(label) - sum(widths[end - span : end]), 0)
    return widths


def _least_widths(table: Table, gap: float) -> list[float]:
    natural = enumerate(_natural_widths(table))
    return [(min(width, _WRAPPED) if _wraps(table, k) else width) + gap for k, width in natural]


def _panels(table: Table, width: float, gap: float) -> list[Table]:
    """As few panels as fit, of like size, with a group of columns kept whole if it can be."""
    count = len(table.columns) - table.stubs
    groups = [span for label, span in table.header()[0] if label != Entry()]
    step = groups[0] if len(set(groups)) == 1 and groups[0] < count else 1
    sizes = {ceil(count / parts / step) * step for parts in range(1, count + 1)}
    panels = [table]
    for size in sorted(sizes | set(range(1, step)), reverse=True):
        starts = range(table.stubs, len(table.columns), size)
        panels = [table.select(range(k, min(k + size, len(table.columns)))) for k in starts]
        if all(sum(_least_widths(panel, gap)) <= width for panel in panels):
            break
    return panels


def _panel(table: Table, width: float, style: _Style, caption: str = "") -> str:
    natural, least = _natural_widths(table), _least_widths(table, style.gap)
    wrapped = [k for k, full in enumerate(natural) if full + style.gap > least[k]]
    spare = max(width - sum(least), 0) / max(len(wrapped), 1)
    specification = "".join(
        rf">{{\raggedright\arraybackslash}}p{{{min(full, _WRAPPED + spare):.1f}em}}"
        if k in wrapped
        else "lr"[table.numeric_columns[k]]
        for k, full in enumerate(natural)
    )
    head, body = "\n".join([r"\toprule", *_header(table), r"\midrule"]), _body(table)
    lines = len(body) * ceil(max(natural) / _WRAPPED if wrapped else 1)
    if caption or lines > _LONGEST_ON_ONE_PAGE:
        opening = rf"\begin{{longtable}}{{@{{}}{specification}@{{}}}}"
        if caption:
            opening += f"\n{caption}\\\\\n{head}\n\\endfirsthead"
        rows = [opening, head, r"\endhead", r"\bottomrule", r"\endfoot", *body, r"\end{longtable}"]
        # A longtable takes a number even if it shows none.
        tex = "\n".join(rows) + r"\addtocounter{table}{-1}" * (not caption)
    else:
        opening = rf"\begin{{tabular}}{{@{{}}{specification}@{{}}}}"
        rows = ["%", opening, head, *body, r"\bottomrule", r"\end{tabular}"]
        tex = r"\centering" + shrunk_to_fit("\n".join(rows)) + r"\par"
    return f"{{{style.size}\\setlength{{\\tabcolsep}}{{{style.gap / 2}em}}\n{tex}}}"


def _header(table: Table) -> list[str]:
    *outer, inner = table.header()
    lines = []
    for level in outer:
        labels, rules, end = [], "", 0
        for label, span in level:
            labels.append(rf"\multicolumn{{{span}}}{{c}}{{{_entry(label)}}}")
            rules += rf"\cmidrule(lr){{{end + 1}-{end + span}}}" * bool(label.text)
            end += span
        lines.append(" & ".join(labels) + rf" \\ {rules}")
    sides = ("lr"[numeric] for numeric in table.numeric_columns)
    return [*lines, " & ".join(map(_heading, (x for x, _ in inner), sides)) + r" \\"]


def _heading(label: Entry, side: str) -> str:
    if _BREAK not in label.text:
        return _entry(label)
    lines = r"\\{}".join(map(text_latex, label.text.split(_BREAK)))
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{lines}\end{{tabular}}"


def _body(table: Table) -> list[str]:
    """A row of checked cells takes two lines, printed above computed, that no page break parts."""
    body = table.body()
    starts = [k for k, (starts_group, _) in enumerate(body) if starts_group]
    lines: list[str] = []
    for k, (_, row) in enumerate(body):
        lines.append(" & ".join(map(_entry, row)))
        compared = any(entry.cell for entry in row)
        if compared:
            lines[-1] += r" \\*"
            lines.append(" & ".join(map(_computed, row)))
        # Short groups of rows stay on one page.
        held = "*" * (k + 1 < len(body) <= 5 * (len(starts) + 1) and bool(starts))
        gap = "[0.5ex]" * (compared and k + 1 < len(body))
        lines[-1] += r" \\[1.6ex]" if k + 1 in starts else rf" \\{held}{gap}"
    return lines


def _text(text: str) -> str:
    return f"${decimal_latex(text)}$" if is_number(text) else text_latex(text)


def _entry(entry: Entry) -> str:
    if not entry.cell:
        return f"${entry.formula}$" if entry.formula else _text(entry.text)
    printed = _text(entry.cell.printed) or r"{\scriptsize blank}"
    mark = MARKS.get(entry.cell.verdict)
    return rf"\textsuperscript{{{text_latex(mark)}}}{printed}" if mark else printed


def _computed(entry: Entry) -> str:
    if not entry.cell:
        return ""
    style = r"\bfseries\boldmath" if entry.cell.verdict == "refuted" else r"\footnotesize"
    return f"{{{style} {_text(entry.text)}}}"
