"""The cells of a column, packed in blocks: as Python strings they would take 15 times the room."""

import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from math import isnan, nan

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats

# Trimmed text on one line, or a number that a workbook or DataFrame already held as a number.
Cell = str | float

_BLOCK = 2**16
#: Guesses about a column rest on this many of its first cells. Its values are read from them all.
SAMPLE = 2000
_MANY = 1000


class Cells:
    """Filled by `extend`, and only then read."""

    def __init__(self, cells: Iterable[Cell] = ()) -> None:
        self._blocks: list[tuple[int, str | bytes, Floats | None]] = []
        self._length = 0
        self.filled = 0
        rest = iter(cells)
        while block := list(islice(rest, _BLOCK)):
            self.extend(block)

    def extend(self, cells: Sequence[Cell]) -> None:
        try:
            text, held = "\n".join(cells), None  # type: ignore[arg-type]
        except TypeError:
            text = "\n".join([cell if isinstance(cell, str) else "" for cell in cells])
            held = np.array([nan if isinstance(cell, str) else cell for cell in cells])
        packed = zlib.compress(text.encode(errors="replace"), 1) if len(text) > 500 else text
        self._blocks.append((self._length, packed, held))
        self._length += len(cells)
        self.filled += len(cells) - cells.count("")

    def blocks(self) -> Iterator[tuple[int, str, Floats | None]]:
        """Each block's first index, its text as lines, and the cells that are held as numbers.

        Such a cell is a blank line of the text, and a cell of text is NaN among the numbers.
        """
        for start, packed, held in self._blocks:
            yield (
                start,
                packed if isinstance(packed, str) else zlib.decompress(packed).decode(),
                held,
            )

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Cell]:
        for _, text, held in self.blocks():
            lines = text.split("\n")
            if held is None:
                yield from lines
            else:
                pairs = zip(lines, held.tolist(), strict=True)
                yield from (line if isnan(number) else number for line, number in pairs)

    def __getitem__(self, index: int) -> Cell:
        return next(islice(self, index % len(self), None))

    def index(self, cell: Cell) -> int:
        return next(index for index, other in enumerate(self) if other == cell)

    def search(self, pattern: re.Pattern[str]) -> int | None:
        """The index of the first cell of text in which a pattern for lines is found."""
        for start, text, _ in self.blocks():
            if found := pattern.search(text):
                return start + text.count("\n", 0, found.start())
        return None

    @cached_property
    def sample(self) -> list[Cell]:
        return list(islice(self, SAMPLE))

    @cached_property
    def distinct(self) -> list[Cell]:
        """The different cells in order of appearance, or none if there are over a thousand."""
        found: dict[Cell, None] = {}
        rest = iter(self)
        while more := dict.fromkeys(islice(rest, SAMPLE)):
            found |= more
            if len(found) > _MANY:
                return []
        return list(found)
