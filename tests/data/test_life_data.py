from math import inf

import pytest

from burrx_sym import LifeData
from burrx_sym.errors import InvalidInput


def test_cutoff():
    assert list(LifeData([3, 5]).cutoff) == [inf, inf]
    data = LifeData([3, 5], cutoff=[4, 9], stress=[1, 2])
    assert list(data.by_stress()[2].cutoff) == [9]


@pytest.mark.parametrize("failed", [True, False])
def test_a_unit_must_fail_by_its_cutoff(failed):
    with pytest.raises(InvalidInput, match="must have failed by then; row 2"):
        LifeData([3, 9 if failed else 4], [True, failed], cutoff=5)
