"""Bytes to text. Digits are the same in every code page, so a guess can affect only names."""

import codecs
import io
import re
from collections.abc import Iterator

from burrx_sym.data.reading import limits
from burrx_sym.data.reading.spelling import plain
from burrx_sym.data.reading.table import option
from burrx_sym.errors import InvalidInput

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 65536
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_PIECE = 2**20
NOT_A_TABLE = "this is not a text file or an .xlsx, .xls or .ods workbook; save the data as CSV"


def decode(content: bytes, encoding: str | None, notes: list[str]) -> Iterator[str]:
    """The text in pieces of whole lines, ended by line feeds. Notes any encoding but UTF-8."""
    name = encoding or detect_encoding(content)
    if name != "utf-8":
        notes.append(f"encoding {name}")
    try:
        codec = codecs.lookup(name).name
        unmarked = codec in ("utf-16", "utf-32") and not content.startswith(tuple(dict(_MARKS)))
        file = io.TextIOWrapper(io.BytesIO(content), f"{codec}-le" if unmarked else codec)
        while text := file.read(_PIECE):
            text += file.readline(limits.LINE_CHARACTERS + 1)
            if len(text) - text.rfind("\n", 0, -1) - 2 >= limits.LINE_CHARACTERS:
                raise InvalidInput(
                    f"a line is over the limit of {limits.LINE_CHARACTERS:,} characters; "
                    "write one unit to a line"
                )
            text = plain(text).rstrip("\x1a\x00")
            if 20 * len(_CONTROL.findall(text, 0, _SAMPLE)) > max(min(len(text), _SAMPLE), 1):
                raise InvalidInput(NOT_A_TABLE)
            yield text
    except LookupError:
        raise InvalidInput(f"{option('encoding')} {name!r} is not a known encoding") from None
    except UnicodeError:
        raise InvalidInput(
            f"the file is not valid {name}; set {option('encoding')} to the one it was saved in"
        ) from None


def detect_encoding(content: bytes) -> str:
    """The name of the codec that reads these bytes. Binary content is refused."""
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    sample = content[:_SAMPLE]
    for start, name in enumerate(("utf-16-be", "utf-16-le")):
        if sample[start::2].count(0) > len(sample) / 4 > 4 * sample[1 - start :: 2].count(0):
            return name
    if b"\x00\x00" in sample.rstrip(b"\x00") or sample.startswith(b"%PDF"):
        raise InvalidInput(NOT_A_TABLE)
    if _decodes(content, "utf-8"):
        return "utf-8"
    # A few accents among ASCII are too little for a statistical guess, and are Western as a rule.
    foreign = re.search(rb"[\x80-\xff]{3}", content)
    if not foreign and _decodes(content, "cp1252"):
        return "cp1252"
    from charset_normalizer import from_bytes

    start = content.rfind(b"\n", 0, max(foreign.start() - _SAMPLE, 0)) + 1 if foreign else 0
    lines = content[start : start + _PIECE]
    guesses = from_bytes(lines.rpartition(b"\n")[0] if len(lines) == _PIECE else lines)
    keeps_digits = (x.encoding for x in guesses if "0,;\n".encode(x.encoding) == b"0,;\n")
    return next((name for name in keeps_digits if _decodes(content, name)), "latin-1")


def _decodes(content: bytes, name: str) -> bool:
    file = io.TextIOWrapper(io.BytesIO(content), name)
    try:
        while file.read(_PIECE):
            pass
    except UnicodeDecodeError:
        return False
    return True
