"""Files in common layouts, against Weibull fits that were computed independently."""

from pathlib import Path

import pytest

from burrx_sym import Weibull, fit, read_life_data

FILES = Path(__file__).with_name("files")
MODES = {"status": "Mode", "failure": ["Shock", "Wear"]}


@pytest.mark.parametrize(
    ("name", "options", "shape", "scale"),
    [
        ("progressive.csv", {}, 1.0152, 9.30821),
        ("entry_truntime.txt", {}, 1.64428, 1735.53),
        ("right_truncated.txt", {}, 0.568569, 15.9931),
        ("mode_none.csv", {}, 1.40281, 1869.77),
        ("status_chinese.csv", {}, 1.49039, 1510.25),
        ("dates_cost.csv", {}, 3.54541, 862.653),
        ("life_table.csv", {}, 1.94213, 622.109),
        ("life_table.csv", {"count": "Failures"}, 1.94213, 622.109),
        ("two_modes.txt", {}, 1.14908, 302.125),
        ("two_modes.txt", MODES, 1.14908, 302.125),
        ("inspected_failed.csv", {}, 2.25339, 42.6388),
        ("aligned_tabs.txt", {}, 1.51891, 949.475),
        ("failures_suspensions.csv", {}, 1.98701, 537.074),
        ("time_and_age.csv", {}, 1.59728, 711.599),
        ("header_digits.csv", {}, 2.10793, 9.25425),
    ],
)
def test_fit(name, options, shape, scale):
    found = fit(Weibull, read_life_data(FILES / name, **options)).params
    assert (found["shape"], found["scale"]) == pytest.approx((shape, scale), rel=1e-5)
