"""A path, an open file or a DataFrame to a table."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from burrx_sym.data.reading import limits
from burrx_sym.data.reading.dataframes import is_frame, read_frame
from burrx_sym.data.reading.decoding import decode
from burrx_sym.data.reading.delimited import split_text
from burrx_sym.data.reading.layout import lay_out
from burrx_sym.data.reading.table import Table, option
from burrx_sym.data.reading.workbook import is_workbook, open_workbook
from burrx_sym.errors import InvalidInput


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
    content, encoding = _content(source), form.encoding
    if isinstance(content, str):
        content, encoding = content.encode(errors="replace"), "utf-8"
    if is_workbook(content):
        with open_workbook(content, form.sheet) as grid:
            table = lay_out(grid, form.header)
    else:
        notes: list[str] = []
        grid = split_text(decode(content, encoding, notes), notes, form.delimiter, form.decimal)
        table = lay_out(grid, form.header)
    return replace(table, decimal=form.decimal)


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
    except MemoryError as error:
        error.__traceback__ = None  # It holds all that was read so far.
        raise InvalidInput(
            f"{name}: there is not enough memory to read it; {limits.SMALLER}"
        ) from None


def _content(source: Any) -> bytes | str:
    try:
        if isinstance(source, str | os.PathLike):
            path = Path(source).expanduser()
            if path.is_dir():
                raise InvalidInput("this is a folder; name a file in it")
            limits.check_size(path.stat().st_size, limits.FILE_BYTES, "the file")
            with path.open("rb") as file:
                return _to_the_end(file)
        if hasattr(source, "read"):
            return _to_the_end(source)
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


def _to_the_end(file: Any) -> bytes | str:
    """In pieces, since a pipe does not tell its size and may have no end."""
    pieces, size = [], 0
    while piece := file.read(2**20):
        pieces.append(piece)
        size += len(piece)
        limits.check_size(size, limits.FILE_BYTES, "the file")
    return piece[:0].join(pieces)
