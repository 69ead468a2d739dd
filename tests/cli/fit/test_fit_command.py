import inspect
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from burrx_sym import read_life_data
from burrx_sym.cli import main
from burrx_sym.cli.fit.command import fit as command

FILES = {
    "lives.csv": "hours,status\n3,1\n5,1\n12,0\n",
    "odd_&.txt": "x|y|z\n3,0|2|1\n5,0|2|1\n12,0|1|1\n",
    "failed.txt": "3\n5\n",
    "running.txt": "12\n",
    "equal.txt": "2\n2\n2\n2\n",
    "wide.txt": "0.01\n1\n30\n5000\n",
    "volts.csv": "time,voltage\n6,10\n10,10\n1,20\n3,20\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)

    def run(arguments, status=0):
        assert main(["fit", *arguments.split()]) == status
        return capsys.readouterr()

    return run


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


@pytest.mark.parametrize(
    "file",
    [
        "lives.csv",
        "failed.txt --survivors running.txt",
        "odd_&.txt --time x --status 2 --failure 2 --count z --delimiter | --decimal , --header 1",
    ],
)
def test_json_of_an_exponential_fit(run, file):
    out, err = run(f"{file} --family exp --json")
    answer = strict(out)
    assert (answer["family"], answer["failures"], answer["censored"]) == ("exponential", 2, 1)
    assert answer["params"] == pytest.approx({"scale": 10})
    assert answer["stderr"] == pytest.approx({"scale": 10 / 2**0.5})
    assert answer["loglik"] == pytest.approx(-2 - np.log(100))
    assert answer["aic"] == pytest.approx(6 + 2 * np.log(100))
    for end in answer["intervals"]["scale"]:
        assert 2 * (answer["loglik"] + 2 * np.log(end) + 20 / end) == pytest.approx(3.841459)
    assert err.strip() == answer["source"]


def test_every_option_of_the_reader_is_an_option_of_the_command():
    reader, own = (inspect.signature(x).parameters for x in (read_life_data, command))
    assert set(reader) - set(own) == {"source"}


def test_text_says_how_the_file_was_read_and_fits_burr_x(run):
    out, err = run("lives.csv --rank --plot p.svg")
    assert out.startswith("lives.csv: 2 failures, 1 survivor. Time: column 'hours'.")
    assert "BurrX by maximum likelihood" in out
    assert "loglogistic" in out
    assert "<svg" in Path("p.svg").read_text()
    assert err == ""


def test_latex_holds_nothing_else(run):
    out, err = run("odd_&.txt --time x --status none --count none --decimal , --latex")
    assert r"\begin{tabular}" in out
    assert r"lower 95\%" in out
    assert "odd_&" in err
    assert "odd_&" not in out


def test_what_is_infinite_or_missing_is_null(run):
    assert strict(run("wide.txt --family loglogistic --json").out)["life"]["mean"] is None
    ranking = strict(run("equal.txt --family exp --rank --json").out)["ranking"]
    assert [row["aic"] is None for row in ranking] == [False] + [True] * 5


def test_digits_are_given_as_text(run):
    answer = strict(run("wide.txt --family exp --digits 25 --json").out)
    assert answer["polished"]["params"] == {"scale": "1257.752500000000000000000"}


def test_goodness_of_fit(run):
    test = strict(run("wide.txt --family exp --goodness --json").out)["goodness_of_fit"]
    theirs = stats.goodness_of_fit(
        stats.expon, [0.01, 1, 30, 5000], known_params={"loc": 0}, n_mc_samples=9
    )
    assert test["statistic"] == pytest.approx(theirs.statistic)
    assert test["pvalue"] < 0.05


def test_stresses_are_pooled_only_with_a_warning(run):
    assert "Warning: The data have 2 levels of stress" in run("volts.csv --family exp").out
    out, err = run("volts.csv --family exp --json")
    assert "--law" in err
    assert strict(out)["warnings"]
    assert "Warning" not in run("volts.csv --family exp --stress none").out


def test_an_accelerated_test_reports_the_life_in_use(run):
    answer = strict(run("volts.csv --family exp --law inverse-power --use 5 --json").out)
    assert answer["params"] == pytest.approx({"scale": 32, "exponent": 2})
    assert answer["life"]["median"] == pytest.approx(32 * np.log(2))
    assert answer["warnings"] == []


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("equal.txt --json", "no maximum exists"),
        ("absent.csv", "absent.csv"),
        ("lives.csv --family normal", "weibull"),
        ("lives.csv --json --latex", "one of"),
        ("lives.csv --plot p.bmp", ".png"),
        ("lives.csv --family exp --plot nowhere/p.svg", "cannot write"),
        ("lives.csv --confidence 95", "confidence"),
        ("lives.csv --digits 0", "digits"),
        ("lives.csv --unit C", "--law"),
        ("lives.csv --law power", "--stress"),
        ("volts.csv --law linear", "arrhenius"),
        ("volts.csv --law arrhenius", "--unit"),
        ("volts.csv --law power --goodness", "--goodness"),
    ],
)
def test_a_refusal_is_one_line_and_status_2(run, arguments, named):
    out, err = run(arguments, 2)
    assert out == ""
    assert named in err
    assert len(err.splitlines()) == 1
