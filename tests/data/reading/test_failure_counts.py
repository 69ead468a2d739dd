import pytest

from burrx_sym.data.reading import read_failure_counts
from burrx_sym.errors import InvalidInput


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,cumulative\n1,5\n2,8\n3,8", {}),
        ("Faults;Week\n5;1\n3;2\n0;3", {}),
        ("day,failures,cumulative failures\n1,5,5\n2,3,8\n3,0,8", {}),
        ("day,failures\n1,5\n2,8\n3,8", {"cumulative": "failures"}),
        ("1 5\n2 3\n3 0", {"time": 1, "count": 2}),
        ("5\n3\n0", {"time": "none", "count": 1}),
    ],
)
def test_layouts(save, text, options):
    times, cumulative = read_failure_counts(save(text), **options)
    assert (list(times), list(cumulative)) == ([1, 2, 3], [5, 8, 8])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("day,failures\n1,5\n2,8", "--cumulative"),
        ("1,5\n2,8", "--count"),
        ("cumulative\n5\n8", "--time"),
        ("time,cumulative\n1,5\n2,4", "row 3.* not cumulative"),
        ("time,cumulative\n2,5\n2,6", "row 3.* not later"),
        ("time,cumulative\n1,5\n2,6.5", "row 3.* not a count"),
    ],
)
def test_refusals(save, text, message):
    with pytest.raises(InvalidInput, match=message):
        read_failure_counts(save(text))


def test_counts_must_add_up(save):
    with pytest.raises(InvalidInput, match=r"row 3.* not the sum"):
        read_failure_counts(save("time,new,all\n1,5,5\n2,2,8"), count="new", cumulative="all")
