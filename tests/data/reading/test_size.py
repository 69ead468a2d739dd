"""Large files: read in little memory and in full, or refused at a stated limit."""

import io
import tracemalloc
from pathlib import Path

import pytest

from burrx_sym.data.reading import decoding, limits, read_life_data, sources
from burrx_sym.errors import InvalidInput

ODS = Path(__file__).with_name("files") / "book.ods"
ROWS = "".join(f"{n}.5,F\n" for n in range(1, 5001))


def test_memory_grows_by_less_than_four_times_the_file(monkeypatch, save):
    monkeypatch.setattr(decoding, "_PIECE", 2**14)

    def peak(rows):
        path = save("time,status\n" + "".join(f"{n}.25,{n % 2}\n" for n in range(rows)))
        tracemalloc.start()
        try:
            assert read_life_data(path).units == rows
            return tracemalloc.get_traced_memory()[1], path.stat().st_size
        finally:
            tracemalloc.stop()

    (small, size), (large, larger) = peak(100_000), peak(200_000)
    assert large - small < 4 * (larger - size)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"time,status\n{ROWS}\n# a pause\nabc,F", "row 5004, column 'time'"),
        (f"time,status\n{ROWS}7,F,9", "row 5002 has 3 cells"),
        (f"time,status\n{ROWS}7 h,F", "row 2, column 'time'.* is not in h"),
        (f"time,Befund\n{ROWS}7,heil".replace("F", "defekt"), "may say which units failed"),
    ],
    ids=["cell", "width", "unit", "status"],
)
def test_the_last_row_counts(read, text, message):
    with pytest.raises(InvalidInput, match=message):
        read(text)


@pytest.mark.parametrize(
    ("limit", "source", "message"),
    [
        ("FILE_BYTES", lambda: ODS, "the file is over the limit"),
        ("FILE_BYTES", lambda: io.StringIO("123\n456"), "the file is over the limit"),
        ("LINE_CHARACTERS", lambda: io.StringIO("123,456,789"), "a line is over the limit"),
        ("UNPACKED_BYTES", lambda: ODS, "the unpacked workbook is over the limit"),
        ("SHEET_CELLS", lambda: ODS, "over the limit of 5 cells"),
    ],
)
def test_limits(monkeypatch, limit, source, message):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(InvalidInput, match=message):
        read_life_data(source(), sheet=1)


def test_lack_of_memory(monkeypatch, read):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(sources, "lay_out", exhausted)
    with pytest.raises(InvalidInput, match="not enough memory"):
        read("5\n9")
