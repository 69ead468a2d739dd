import io
import json
import subprocess
import sys

import pytest

from burrx_sym.audit import loading
from burrx_sym.audit.claim import Claim
from burrx_sym.audit.paper import Paper
from burrx_sym.cli import main
from burrx_sym.errors import PrecisionError


class Wrong(Claim):
    kind, _prefix, _label = "equation", "eq", "Equation ({})"

    def __init__(self, number, error=None):
        super().__init__(number, "[bold]θ ≤ 2[/x]", "", {})
        self.error = error

    def judge(self):
        if self.error:
            raise self.error
        return self._finding("refuted", "It is wrong.")


@pytest.fixture
def papers(monkeypatch, tmp_path):
    """The claims of each paper that the command can find, in place of the real ones."""
    claims = {"first": [Wrong(1)]}

    def load_paper(name):
        return Paper(name, title=name, sections={"All": claims[name]})

    monkeypatch.setattr(loading, "paper_names", lambda: tuple(claims))
    monkeypatch.setattr(loading, "load_paper", load_paper)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    return claims


def test_a_paper_with_errors_is_still_a_success(papers, tmp_path, capsys):
    assert main(["reproduce"]) == 0
    out, err = capsys.readouterr()
    assert out.splitlines()[:4] == [
        "first  1 claim: 1 refuted",
        "  We found 1 error.",
        "  Errors:",
        "    Equation (1): [bold]θ ≤ 2[/x] [eq-1]",
    ]
    assert err.splitlines() == ["first: checking the claims", "first: writing the report"]
    assert json.loads((tmp_path / "reports/first/report.json").read_bytes())["paper"] == "first"


def test_many_errors_are_cut_short_and_all_named(papers, capsys):
    papers.update({name: [Wrong(k) for k in range(60)] for name in ("first", "b")})
    assert main(["reproduce", "--out", "here"]) == 0
    out = capsys.readouterr().out
    assert len(out.splitlines()) < 60
    assert max(map(len, out.splitlines())) <= 80
    assert (out.count("report.html"), out.count("eq-")) == (2, 120)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_narrow_encoding_gets_letters_spelled(papers, monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    assert main(["reproduce"]) == 0
    assert b"theta <= 2" in stream.buffer.getvalue()


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["frobnicate"], "frobnicate"),
        (["reproduce", "--fast"], "--fast"),
        (["reproduce", "--out"], "--out"),
        (["reproduce", "[red]nobody"], "[red]nobody"),
    ],
)
def test_bad_input_is_one_line_and_status_2(arguments, named, capsys):
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert named in err


def test_the_folder_is_checked_before_the_claims(papers, tmp_path, capsys):
    papers["first"] = [Wrong(1, AssertionError("checked too soon"))]
    (tmp_path / "taken").touch()
    assert main(["reproduce", "--out", "taken"]) == 2
    assert (
        capsys.readouterr().err == "burrx: taken is a file, not a folder; choose another folder\n"
    )


@pytest.mark.parametrize(
    ("error", "status", "lines"),
    [
        (PrecisionError("too\nfew"), 3, ["burrx: too few"]),
        (
            MemoryError(),
            3,
            ["burrx: there is not enough memory to finish; give less data, or allow more"],
        ),
        (KeyboardInterrupt(), 130, []),
    ],
)
def test_a_run_that_stops_has_no_traceback(papers, capsys, error, status, lines):
    papers["first"] = [Wrong(1, error)]
    assert main(["reproduce"]) == status
    assert capsys.readouterr().err.strip().splitlines()[1:] == lines


def test_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out.startswith("burrx 0.")


def test_help_does_not_import_sympy():
    command = [sys.executable, "-X", "importtime", "-m", "burrx_sym", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "reproduce" in run.stdout
    assert "sympy" not in run.stderr
