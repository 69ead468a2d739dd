"""Long formulas broken over lines.

A bracket, fraction or root too wide for a line is opened, so that a break can fall inside it. Of
all the ways to break the result, the one with the fewest lines and the shallowest breaks is taken.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from burrx_sym.notation.printing.latex_boxes import (
    OPERATORS,
    RELATIONS,
    SIGNS,
    Box,
    boxes_of,
    split_at,
    tex_of,
    width_of,
)

_INDENT = 2.3  # a continued line starts with a quad and perhaps a multiplication sign
_LINE, _DEPTH, _OVERFLOW = 10, 12, 100  # the cost of a line, of a level of brackets, of an em over
_DERIVATIVES = (r"\frac{d", r"\frac{\partial")


@dataclass(frozen=True)
class _Piece:
    """What is never broken. `cost` is that of a break before it, and `lead` starts that line."""

    tex: str
    width: float
    cost: float | None = None
    lead: str = ""


def formula_width(tex: str) -> float:
    """An estimate, in ems, of the width of a displayed formula."""
    return width_of(boxes_of(tex))


def break_lines(tex: str, width: float) -> list[str]:
    r"""The lines of a formula, to be set flush left in `width` ems. Each is LaTeX on its own.

    A line is wider than asked only where nothing in it can be broken, as in a very long exponent.

    >>> for line in break_lines(r"y = a b + c d + e f", 7):
    ...     print(line)
    y = a b + c d
    \quad {} + e f
    """
    return _lines(boxes_of(tex), width)


def _lines(boxes: Sequence[Box], width: float) -> list[str]:
    pieces = list(_pieces(boxes, width - _INDENT, 0))
    stops = [0, *(k for k, piece in enumerate(pieces) if k and piece.cost is not None), len(pieces)]
    reach = [0.0]
    for piece in pieces:
        reach.append(reach[-1] + piece.width)
    best: dict[int, tuple[float, int]] = {0: (0.0, 0)}
    for place, end in enumerate(stops[1:], 1):
        options = []
        for start in reversed(stops[:place]):
            slack = width - (reach[end] - reach[start]) - (_INDENT if start else 0)
            fit = -_OVERFLOW * slack if slack < 0 else 3 * (slack / width) ** 2
            cost = (pieces[start].cost or 0) if start else 0
            options.append((best[start][0] + _LINE + cost + fit, start))
            if slack < -width:
                break
        best[end] = min(options)
    cuts = [len(pieces)]
    while cuts[0]:
        cuts.insert(0, best[cuts[0]][1])
    return [
        (rf"\quad {pieces[start].lead}" if start else "")
        + "".join(piece.tex for piece in pieces[start:end]).strip()
        for start, end in pairwise(cuts)
    ] or [""]


def _pieces(boxes: Sequence[Box], room: float, depth: int) -> Iterator[_Piece]:
    for before, box in zip((None, *boxes), boxes, strict=False):
        first, *rest = _opened(box, room, depth)
        cost, lead = _break_between(before, box)
        yield replace(first, cost=None if cost is None else cost + _DEPTH * depth, lead=lead)
        yield from rest


def _break_between(before: Box | None, box: Box) -> tuple[float | None, str]:
    """The cost of a break, if one may fall here. Factors are told by the space between them."""
    if before is None or before.head in SIGNS | RELATIONS or not box.spaced:
        return None, ""
    if box.head == r"\quad" or before.head in (",", ";", r"\ "):
        return 0, ""
    if box.head in RELATIONS | SIGNS:
        return 2, "{} "
    if before.head in OPERATORS or before.body.startswith(_DERIVATIVES):
        return 30, ""
    if r"\text" in (before.head, box.head) or before.head == r"\quad":
        return None, ""
    return (15 if box.width > 4 else 22), r"{} \times "


def _opened(box: Box, room: float, depth: int) -> list[_Piece]:
    """A box as one piece if it fits a line, and otherwise as the pieces inside it."""
    if box.head == r"\begin{cases}":
        tex = _cases(box, room - 7) + box.scripts
        return [_Piece(" " + tex, formula_width(tex))]
    if box.width > room and box.parts and all(box.parts):
        if box.head == r"\left":
            return _bracketed(box.parts[0], room, depth, box.fences, box.scripts)
        if box.head == "{" and not box.scripts:
            return list(_pieces(box.parts[0], room, depth))
        if box.head == r"\sqrt" and not box.scripts:
            return _bracketed(box.parts[0], room, depth, scripts="^{1/2}")
        if box.head == r"\frac":
            return _fraction(*box.parts, room=room, depth=depth)
    return [_Piece(box.tex, box.width)]


def _bracketed(
    inside: Sequence[Box],
    room: float,
    depth: int,
    fences: tuple[str, str] = ("[", "]"),
    scripts: str = "",
) -> list[_Piece]:
    """Brackets of a fixed size, since `\\left` and `\\right` cannot stand on different lines."""
    sizes = ("Bigg", "bigg") if any(box.tall for box in inside) else ("bigg", "Big")
    size = sizes[depth > 0]
    return [
        _Piece(rf" \{size}l{fences[0]} ", 0.8),
        *_pieces(inside, room - 1.6 - formula_width("{}" + scripts), depth + 1),
        _Piece(rf" \{size}r{fences[1]}{scripts}", 0.8 + formula_width("{}" + scripts)),
    ]


def _fraction(
    above: Sequence[Box], below: Sequence[Box], *, room: float, depth: int
) -> list[_Piece]:
    if width_of(below) < room:
        first = [_Piece(rf" \frac{{1}}{{{tex_of(below)}}}", width_of(below) + 0.25)]
        opening, *rest = _bracketed(above, room, depth)
    else:
        first = _bracketed(above, room, depth) if tex_of(above) != "1" else []
        opening, *rest = _bracketed(below, room, depth, scripts="^{-1}")
    return [*first, replace(opening, cost=2 + _DEPTH * depth, lead=r"{} \times "), *rest]


def _cases(box: Box, room: float) -> str:
    """Cases in display style. Where they are too wide, each is broken and its condition follows."""
    rows = [split_at(row, "&") for row in split_at(box.parts[0], r"\\")]
    if box.width <= room:
        lines = [" &".join(map(tex_of, row)) for row in rows]
    else:
        gap = Box(r"\quad", r"\quad", 1, spaced=True)
        joined = [[*row[0], *(b for cell in row[1:] for b in (gap, *cell))] for row in rows]
        lines = [line for row in joined for line in _lines(row, max(room - 2, 8))]
    body = r" \\[1.5ex] ".join(rf"\displaystyle {line.strip()}" for line in lines)
    return rf"\begin{{cases}} {body} \end{{cases}}"
