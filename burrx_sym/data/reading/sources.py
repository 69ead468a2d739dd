"""A path, an open file or a DataFrame to a table."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from burrx_sym.data.reading.dataframes import is_frame, read_frame
from burrx_sym.data.reading.decoding import decode
from burrx_sym.data.reading.delimited import split_text
from burrx_sym.data.reading.layout import lay_out
from burrx_sym.data.reading.table import Table, option
from burrx_sym.data.reading.workbook import read_workbook
from burrx_sym.errors import InvalidInput

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Format:
    """How a file was saved, as far as the user has said."""

    sheet: str | int | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    header: int | None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InvalidInput(f"{option('decimal')} must be '.' or ','; got {self.decimal!r}")
        if self.header is not None and (not isinstance(self.header, int) or self.header < 0):
            raise InvalidInput(
                f"{option('header')} must be the number of the row that holds the names, "
                f"or 0 if there is none; got {self.header!r}"
            )


def read_table(source: Any, form: Format) -> Table:
    if is_frame(source):
        return replace(read_frame(source), decimal=form.decimal)
    content = _content(source)
    if isinstance(content, bytes) and content.startswith(_OLD_OFFICE):
        raise InvalidInput(
            "this is an old .xls workbook, or one with a password; "
            "save it as .xlsx with no password, or as CSV"
        )
    if isinstance(content, bytes) and content.startswith(_ZIP):
        grid = read_workbook(content, form.sheet)
    else:
        text, notes = decode(content, form.encoding)
        grid = split_text(text, form.delimiter, form.decimal)
        grid.notes += notes
    return replace(lay_out(grid, form.header), decimal=form.decimal)


@contextmanager
def named(source: Any) -> Iterator[str]:
    """The name of a source, which is also put before any complaint about it."""
    path = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if is_frame(source):
        name = "DataFrame"
    else:
        name = str(path)[-200:] if isinstance(path, str | os.PathLike) else "input"
    try:
        yield name
    except InvalidInput as error:
        raise InvalidInput(f"{name}: {error}") from error.__cause__


def _content(source: Any) -> bytes | str:
    try:
        if isinstance(source, str | os.PathLike):
            path = Path(source).expanduser()
            if path.is_dir():
                raise InvalidInput("this is a folder; name a file in it")
            return path.read_bytes()
        if hasattr(source, "read"):
            return source.read()
    except InvalidInput:
        raise
    except FileNotFoundError:
        raise InvalidInput("there is no such file") from None
    except UnicodeError:
        raise InvalidInput(
            "the file was opened in the wrong encoding; pass its path, or open it in binary mode"
        ) from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InvalidInput(f"the file cannot be read: {reason}") from None
    raise InvalidInput(
        f"expected a path, an open file or a DataFrame, not {type(source).__name__}; "
        "for numbers already in Python, use LifeData"
    )
