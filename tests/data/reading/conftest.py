import pytest

from burrx_sym.data.reading import read_life_data


@pytest.fixture
def save(tmp_path):
    def write(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(save):
    return lambda content, **options: read_life_data(save(content), **options)


@pytest.fixture
def ranges():
    """The (lower, upper) range of each unit, with counts expanded."""

    def expand(data):
        rows = zip(data.lower, data.upper, data.counts, strict=True)
        return [(lower, upper) for lower, upper, count in rows for _ in range(int(count))]

    return expand
