"""The LaTeX of a formula as a row of boxes, each with an estimate of its typeset width.

Widths are in ems of Computer Modern in display style, and err on the wide side.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, replace

SIGNS = {"+", "-", r"\pm", r"\vee", r"\wedge", r"\times", r"\cdot"}
RELATIONS = {"=", "<", ">", r"\leq", r"\geq", r"\neq", r"\approx", r"\in", r"\sim"}
OPERATORS = {r"\sum", r"\prod", r"\int", r"\lim"}

ROW_END = r"\\\\(?:\[[0-9.]+ex\])?"

_TOKEN = re.compile(
    ROW_END + r"|\\(?:begin|end)\{\w+\*?\}|\\[A-Za-z]+|\\.|[0-9.]+|\s+|.", re.DOTALL
)
_ARGUMENTS = {r"\frac": 2, r"\binom": 2} | dict.fromkeys(
    (r"\sqrt", r"\text", r"\mathrm", r"\mathnormal", r"\operatorname", r"\hat", r"\bar", r"\tilde"),
    1,
)
_WIDTHS = {r"\,": 0.17, r"\ ": 0.33, r"\quad": 1, r"\qquad": 2, r"\displaystyle": 0} | {
    **{r"\sum": 1.6, r"\prod": 1.45, r"\int": 0.9, r"\lim": 1.6, r"\infty": 1},
    **{r"\ln": 1.1, r"\exp": 1.8, r"\log": 1.5, r"\min": 1.9, r"\max": 2.1},
    **dict.fromkeys("ijlt,()[]|!", 0.4),
    **dict.fromkeys("mwMW", 1.0),
}


@dataclass(frozen=True)
class Box:
    """One symbol, group, fraction, bracket or array, with the scripts that follow it.

    `head` is its first token and `parts` are the rows of boxes inside it. `fences` are a
    bracket's two delimiters. `spaced` says that white space stood before it in the source.
    """

    head: str
    body: str
    width: float
    tall: bool = False
    parts: tuple[tuple[Box, ...], ...] = ()
    fences: tuple[str, str] = ("", "")
    scripts: str = ""
    spaced: bool = False

    @property
    def tex(self) -> str:
        return " " * self.spaced + self.body + self.scripts


def boxes_of(tex: str) -> tuple[Box, ...]:
    return _row(deque(_TOKEN.findall(tex)), script=False)


def tex_of(boxes: Iterable[Box]) -> str:
    return "".join(box.tex for box in boxes)


def width_of(boxes: Iterable[Box]) -> float:
    return sum(box.width for box in boxes)


def split_at(boxes: Iterable[Box], separator: str) -> list[list[Box]]:
    """The rows or the cells of an array."""
    pieces: list[list[Box]] = [[]]
    for box in boxes:
        if box.head.startswith(separator):
            pieces.append([])
        else:
            pieces[-1].append(box)
    return pieces


def _row(tokens: deque[str], script: bool) -> tuple[Box, ...]:
    row: list[Box] = []
    spaced, reach = False, 0.0
    while tokens and tokens[0] not in ("}", r"\right") and not tokens[0].startswith(r"\end{"):
        if tokens[0].isspace():
            tokens.popleft()
            spaced = True
        elif tokens[0] in "_^" and row:
            mark, base, index = tokens.popleft(), row.pop(), _box(tokens, script=True)
            # A subscript and a superscript share their room; the limits of a sum stand over it.
            if not base.scripts:
                reach = base.width if base.head in OPERATORS - {r"\int"} else 0
            extra = max(0.8 * index.width + 0.05 - reach, 0)
            reach += extra
            row.append(
                replace(base, width=base.width + extra, scripts=base.scripts + mark + index.tex)
            )
        else:
            row.append(replace(_box(tokens, script), spaced=spaced))
            spaced = False
    return tuple(row)


def _box(tokens: deque[str], script: bool) -> Box:
    head = _next(tokens)
    if head == r"\left":
        left, inside, _, right = _next(tokens), _row(tokens, script), _next(tokens), _next(tokens)
        tall = any(box.tall for box in inside)
        fences = 1.8 if tall else 1.4 if "^" in tex_of(inside) else 1.0
        body = rf"\left{left}{tex_of(inside)}\right{right}"
        return Box(head, body, width_of(inside) + fences, tall, (inside,), (left, right))
    if head == "{" or head.startswith(r"\begin{"):
        inside, end = _row(tokens, script), _next(tokens)
        if head != "{":
            return Box(head, f"{head}{tex_of(inside)} {end}", _array(inside), True, (inside,))
        body = f"{{{tex_of(inside)}}}"
        return Box(head, body, width_of(inside), any(box.tall for box in inside), (inside,))
    if head in _ARGUMENTS and tokens and tokens[0] == "{":
        source = list(tokens) if head == r"\text" else []
        arguments = [_box(tokens, script) for _ in range(_ARGUMENTS[head])]
        # White space counts in text, so it is taken as it stands.
        body = head + ("".join(source[: len(source) - len(tokens)]) or tex_of(arguments))
        margin = {r"\frac": 0.25, r"\binom": 1.5, r"\sqrt": 1.0}.get(head, 0.1)
        tall = len(arguments) == 2 or arguments[0].tall
        parts = tuple(part for argument in arguments for part in argument.parts)
        return Box(head, body, max(box.width for box in arguments) + margin, tall, parts)
    return Box(head, head, _symbol(head, script), head in OPERATORS)


def _next(tokens: deque[str]) -> str:
    while tokens and tokens[0].isspace():
        tokens.popleft()
    return tokens.popleft() if tokens else ""


def _array(inside: tuple[Box, ...]) -> float:
    rows = [split_at(row, "&") for row in split_at(inside, r"\\")]
    columns = range(max(map(len, rows)))
    return 1 + sum(1 + max(width_of(row[k]) for row in rows if k < len(row)) for k in columns)


def _symbol(token: str, script: bool) -> float:
    if token in SIGNS or token in RELATIONS:
        return 0.8 if script else 1.3
    if token[:1].isdigit():
        return 0.5 * len(token)
    return _WIDTHS.get(token, 0.8 if token.lstrip("\\")[:1].isupper() else 0.56)
