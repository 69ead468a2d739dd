"""How names are spelled: the inverse of `latex_names`, and words that look like slips."""

from __future__ import annotations

import re
import unicodedata

from burrx_sym.notation.printing.latex_names import ACCENTS, GREEK, SIGNS

#: The name of each Greek letter. Capitals that look like Latin ones are those.
LETTER_NAMES = {letter: tex.removeprefix("\\") for letter, tex in GREEK.items()}
GREEK_NAMES = frozenset(name for name in LETTER_NAMES.values() if len(name) > 1)
MARKS = ("hat", "bar", "tilde")

_LONG = "|".join([*sorted(n for n in GREEK_NAMES if len(n) > 3), "lamda", "exp", "sqrt"])
_ANY = "|".join([*sorted(GREEK_NAMES), "lamda", "exp", "sqrt", "ln", "log", "erf", "sin"])
_RUN_TOGETHER = re.compile(
    rf"[A-Za-z]?(?:{_LONG})(?:{_ANY})*[A-Za-z]?e?"  # lambdat, alphabeta
    rf"|(?:{_ANY})+(?:[tx]e?|e|{_ANY})"  # mut, lnt
    r"|[a-z][A-Za-z]|[A-Z][tx]|[a-z][^aeiouy][tx]|[^aeiou\W][tx]e"  # ab, kT, Kt, abt, bte
)
_ORDINARY_WORDS = ("pie", "mute", "sine")

_UNESCAPED = {
    tex.strip() if sign != " " else tex: sign for sign, tex in reversed(SIGNS.items()) if tex != "-"
} | {tex: letter for letter, tex in reversed(GREEK.items()) if len(tex) > 1}
_ESCAPE = re.compile(
    r"(?:\\mathrm\{|^)\[U\{\+\}(10[0-9A-F]{4}|[0-9A-F]{4,5})\](?:\}|$)"
    r"|(\\[A-Za-z]+) ?|(\{[^{}]+\}|\\.)"
)
COMBINING = {name: mark for mark, name in ACCENTS.items()}
_ACCENTED = re.compile(rf"\\({'|'.join(COMBINING)})\{{(\\?[^{{}}\\]+)\}}")


def runs_together(word: str) -> bool:
    """Whether a word looks like a product that lacks its signs.

    >>> [word for word in ("lambdat", "kt", "rate", "AF", "theta") if runs_together(word)]
    ['lambdat', 'kt']
    """
    known = word in GREEK_NAMES or word in _ORDINARY_WORDS
    return not known and len(word) < 40 and bool(_RUN_TOGETHER.fullmatch(word))


def literal_text(tex: str) -> str:
    r"""The text that `literal_latex` sets as `\mathrm{tex}`.

    >>> literal_text(r"R\&D\ dur\acute{e}e")
    'R&D durée'
    """

    def plain(match: re.Match[str]) -> str:
        if match[1]:
            return chr(int(match[1], 16))
        return _UNESCAPED.get(match[2] or match[3], match[0])

    tex = re.sub(r"\\text\{([^\x00-\x7f]+)\}", r"\1", tex)
    for _ in range(3):  # Accents may be stacked.
        tex = _ACCENTED.sub(lambda m: _UNESCAPED.get(m[2], m[2]) + COMBINING[m[1]], tex)
    return unicodedata.normalize("NFC", _ESCAPE.sub(plain, tex))
