import json
from pathlib import Path

import pytest

from burrx_sym.cli import main

PAPER = """from burrx_sym import Equation, Paper, t
paper = Paper("mine", title="Mine", sections={{"All": [
    Equation(1, "One", printed=t, derived={})]}})
"""


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_new_derivation_holds_until_it_is_spoiled(capsys):
    assert main(["new", "smith2026"]) == 0
    assert main(["check", "smith2026.py"]) == 0
    file = Path("smith2026.py")
    assert list(Path().iterdir()) == [file]
    spoiled = file.read_text(encoding="utf-8").replace("2*theta*lambda*t*", "2*theta*lambda*")
    file.write_text(spoiled, encoding="utf-8")
    assert main(["check", "smith2026.py", "--out", "out"]) == 1
    assert "lacks a factor t" in capsys.readouterr().out
    report = json.loads(Path("out/smith2026/report.json").read_bytes())
    assert [x["id"] for x in report["claims"] if x["verdict"] == "refuted"] == ["eq-1"]


def test_new_never_overwrites():
    Path("mine.py").write_text("precious")
    assert main(["new", "mine.py"]) == 2
    assert Path("mine.py").read_text() == "precious"
    assert main(["new", "my paper"]) == 2


def test_an_undecided_claim_fails():
    Path("mine.py").write_text("import sympy\n" + PAPER.format('sympy.Function("R")(t)'))
    assert main(["check", "mine.py"]) == 1


def test_a_package_with_relative_imports():
    Path("mine").mkdir()
    Path("mine/models.py").write_text("from burrx_sym import t as right\n")
    Path("mine/__init__.py").write_text("from .models import right\n" + PAPER.format("right"))
    assert main(["check", "mine"]) == 0


@pytest.mark.parametrize(
    ("source", "line"),
    [
        (None, "mine.py: there is no such file"),
        ("\n\ndef f(:\n", "mine.py:3: SyntaxError"),
        ("\nnobody\n", "mine.py:2: NameError"),
        ("raise SystemExit(0)\n", "mine.py:1: SystemExit"),
        ("x = 1\n", "mine.py: it must define paper"),
        (PAPER.format("lambda: 1 / 0"), "mine.py:3: ZeroDivisionError"),
        ("from burrx_sym import Weibull\nWeibull(-1)\n", "mine.py:2: shape must be positive"),
    ],
)
def test_a_fault_in_the_file_is_one_line_with_its_place(source, line, capsys):
    if source is not None:
        Path("mine.py").write_text(source)
    assert main(["check", "mine.py"]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert err.splitlines()[-1].startswith(f"burrx: {line}")
    assert "Traceback" not in err
