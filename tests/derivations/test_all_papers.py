"""What all four audits and their notebooks owe to their readers."""

import json
import re
from pathlib import Path

import pytest

from burrx_sym import load_paper
from burrx_sym.audit.loading import paper_names

ROOT = Path(__file__).parents[2]
each_paper = pytest.mark.parametrize("name", paper_names())


@pytest.mark.parametrize("release", sorted(ROOT.glob("tests/release/*/claims.json")))
def test_released_ids_resolve(release):
    for name, ids in json.loads(release.read_bytes()).items():
        assert set(ids) <= set(load_paper(name).ids)


@each_paper
def test_every_numbered_equation_is_in_the_notebook(name):
    cells = json.loads((ROOT / "notebooks" / f"{name}.ipynb").read_bytes())["cells"]
    outputs = (x.get("data", {}) for cell in cells for x in cell.get("outputs", ()))
    shown = "".join(line for data in outputs for line in data.get("text/plain", ()))
    numbers = [x[1] for id in load_paper(name).ids if (x := re.fullmatch(r"eq-([^-]+)", id))]
    assert [x for x in numbers if f"Equation ({x}): " not in shown] == []
    assert not re.search(r"Step \d+ is (wrong|not confirmed)", shown)
