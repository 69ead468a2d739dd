"""LaTeX without what changes only the look of a formula: comments, fonts, boxes and text mode.

What is removed is blanked, so that every other character keeps its place for the messages.
"""

from __future__ import annotations

import re

from burrx_sym.notation.parsing.tokens import Token, Unreadable

_COMMENT = re.compile(r"\\.|(%[^\n]*)", re.DOTALL)
_INDICATOR = re.compile(
    r"\\(?:mathbbm?|mathds|mathbf|bm|boldsymbol)\s*(?:\{\s*[1I]\s*\}|[1I])(?=\s*(?:[_(\[]|\\[{l]))"
    r"|(?<![\w.^])1(?=_)"
)
_FONT = re.compile(
    r"\\(?:bm|boldsymbol|pmb|mathbf|mathbb|mathcal|mathscr|mathsf|bf|it|cal)(?![A-Za-z])"
    r"|(?<!\{)\\rm(?![A-Za-z])"
)
_WRAPPER = re.compile(r"\\(boxed|text|textrm|textit|mbox|hbox|mathrm)\s*\{")
_ONLY_WORDS = re.compile(r"[\s,;]*(?:-|(?:(?:if|for|and|otherwise|all|each)[\s,.]*){2,})")


def without_layout(text: str) -> str:
    """`text`, of the same length."""
    text = _COMMENT.sub(lambda match: _blank(match) if match[1] else match[0], text)
    text = _INDICATOR.sub(lambda match: "I".rjust(len(match[0])), text)
    text = _FONT.sub(_blank, text)
    for match in reversed(list(_WRAPPER.finditer(text))):
        closing = closing_brace(text, match)
        inside = text[match.end() : closing]
        if match[1] == "boxed" or re.search(r"(?<!\\)\$", inside) or _ONLY_WORDS.fullmatch(inside):
            inside = re.sub(r"(?<![\\\w])(?:all|each)\b", _blank, inside)
            text = f"{text[: match.start()]}{_blank(match)}{inside} {text[closing + 1 :]}"
    return text


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def closing_brace(text: str, opening: re.Match[str]) -> int:
    depth = 1
    for brace in re.compile(r"\\.|[{}]").finditer(text, opening.end()):
        depth += (brace[0] == "{") - (brace[0] == "}")
        if not depth:
            return brace.start()
    raise Unreadable("this brace is never closed; add }", Token("OPEN", "{", opening.end() - 1))
