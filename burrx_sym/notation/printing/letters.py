"""Letters beyond ASCII, in LaTeX that pdflatex sets with no further packages; and back again."""

from __future__ import annotations

import re
import unicodedata


def _commands(letters: str, names: str) -> dict[str, str]:
    return {x: rf"\{name}{{}}" for x, name in zip(letters, names.split(), strict=True)}


_LATIN = _commands("ßæÆœŒøØłŁı", "ss ae AE oe OE o O l L i")
#: LaTeX's first font encoding lacks these.
_IN_T1 = _commands("ðÐþÞđĐŋŊ", "dh DH th TH dj DJ ng NG") | {
    unicodedata.normalize("NFC", x + "\u0328"): rf"\k{{{x}}}" for x in "aeiouAEIOU"
}
_LATIN |= {x: rf"{{\fontencoding{{T1}}\selectfont{tex}}}" for x, tex in _IN_T1.items()}

#: Places in the Cyrillic font of the AMS, which comes with every LaTeX.
_PLACES = {x: place for place, x in enumerate("ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя")}
_PLACES |= {"Ь": 94, "Ъ": 95, "ь": 126, "ъ": 127}
_PLACES |= {x: place for place, x in enumerate("АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ", ord("A"))}
_PLACES |= {x: place for place, x in enumerate("абцдефгхијклмнопчрстувщшыз", ord("a"))}
# The font would join two letters into a third, as t and s into ц, unless \/ parts them.
_CYRILLIC = {x: rf"\char{place}\/" for x, place in _PLACES.items()}
_CYRILLIC |= {
    x: rf"\accent{accent}\char{place}\/"
    for x, accent, place in zip(
        "ЇїЎўЃѓЌќ",
        (32, 32, 64, 64, 38, 38, 38, 38),
        (4, 61, 85, 117, 71, 103, 75, 107),
        strict=True,
    )
}
_OPENING = r"{\font\cyrillic=wncyr10 at1em\cyrillic"

#: Matches a run of the letters that `letters_latex` can set.
LETTERS = re.compile(f"[{''.join(_LATIN)}]|[{''.join(_CYRILLIC)}]+")
_IN_TEXT = re.compile(rf"\\text\{{((?:{LETTERS.pattern})+)\}}")
_MEANINGS = {tex: x for x, tex in (_LATIN | _CYRILLIC).items()}
_ESCAPED = re.compile("|".join(map(re.escape, sorted(_MEANINGS, key=len, reverse=True))))
_IN_FONT = re.compile(rf"{re.escape(_OPENING)}([^{{}}]*)\}}")


def letters_latex(run: str) -> str:
    return _LATIN.get(run) or f"{_OPENING}{''.join(_CYRILLIC[x] for x in run)}}}"


def for_pdflatex(tex: str) -> str:
    """Our formulas hold such letters as they are, inside `\\text`, which browsers can show."""

    def escaped(match: re.Match[str]) -> str:
        return rf"\text{{{LETTERS.sub(lambda run: letters_latex(run[0]), match[1])}}}"

    return _IN_TEXT.sub(escaped, tex)


def from_pdflatex(tex: str) -> str:
    """The inverse of `for_pdflatex`."""
    return _ESCAPED.sub(lambda match: _MEANINGS[match[0]], _IN_FONT.sub(r"\1", tex))
