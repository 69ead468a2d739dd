"""Standard output and error, on any terminal and in any encoding."""

import codecs
import io
import sys
import unicodedata

_SPELLINGS = {"−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "≠": "!=", "×": "x", "…": "..."}


def spell_what_streams_lack() -> None:
    """Make the streams write `theta` for θ, and so on, where their encoding has no such letter."""
    codecs.register_error("burrx-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="burrx-spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    letter = unicodedata.normalize("NFKD", character)[0]
    name = unicodedata.name(letter, "").replace("LAMDA", "LAMBDA")
    if name.startswith("GREEK"):
        word = name.split()[-1]
        return word.capitalize() if letter.isupper() else word.lower()
    return _SPELLINGS.get(character, letter if letter.isascii() else "?")
