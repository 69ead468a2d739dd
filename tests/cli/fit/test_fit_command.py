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
    "none.csv": "Hours,Status,Qty\n1000,S,10\n",
    "burn.csv": "hours,status,count\n1,1,1\n3,1,1\n900,0,8\n",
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
    out, err = run("odd_&.txt --time x --ignore y --ignore z --decimal , --latex")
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


def test_a_formula_is_compared_with_named_families(run):
    command = "wide.txt --sf exp(-theta*t^k) --set k=1 --compare lognormal,exp --compare weibull"
    rows = {x["family"]: x for x in strict(run(f"{command} --json").out)["ranking"]}
    assert set(rows) == {"yours", "lognormal", "exponential", "weibull"}
    lives = [0.01, 1, 30, 5000]
    assert rows["yours"]["params"] == pytest.approx({"theta": 4 / sum(lives)})
    assert rows["yours"]["aicc"] == pytest.approx(8 * np.log(np.mean(lives)) + 12)
    ks = stats.kstest(lives, stats.expon(scale=np.mean(lives)).cdf).statistic
    assert rows["yours"]["ks"] == pytest.approx(ks)
    text = run(f"{command} --plot p.svg").out
    assert all(x in text for x in ("HQIC", "W*", "Chen and Balakrishnan", "Fitted curves"))
    assert "density" in Path("p.svg").read_text()
    assert all(x in run(f"{command} --latex").out for x in (r"-2\ln L", "A^*", r"& $\theta$ &"))


def test_the_reliability_at_each_time(run):
    answer = strict(run("volts.csv --family exp --law power --use 5 --at 1 --at 8 --json").out)
    assert [x["estimate"] for x in answer["reliability"]] == pytest.approx(np.exp([-1 / 32, -0.25]))
    ends = [answer["reliability"][1][x] for x in ("lower", "upper")]
    assert ends == pytest.approx(np.exp(-8 / np.array(answer["intervals"]["scale"])))


def test_a_test_without_failures_gives_a_bound(run):
    answer = strict(run("none.csv --family weibull --set shape=2 --at 1000 --json").out)
    assert answer["intervals"]["scale"] == [pytest.approx(1827.04, abs=0.005), None]
    assert answer["params"] == {"scale": None}
    assert answer["reliability"][0]["lower"] == pytest.approx(0.05**0.1)
    assert "one-sided" in run("none.csv --family exp --latex").out


def test_a_limited_population(run):
    answer = strict(run("burn.csv --family exp --limited --at 900 --json").out)
    assert answer["params"] == pytest.approx({"share": 0.2, "scale": 2})
    assert answer["reliability"][0]["estimate"] == pytest.approx(0.8)


def test_a_profile_that_takes_too_long_gives_way_with_a_warning(run, monkeypatch):
    monkeypatch.setattr("burrx_sym.cli.fit.answer._STEPS_AN_INTERVAL", 1000)
    answer = strict(run("burn.csv --family weibull --limited --json").out)
    assert answer["interval_method"] == "wald"
    assert "Wald" in answer["warnings"][-1]


def test_an_option_may_be_repeated_with_one_value(run):
    assert "Exponential" in run("lives.csv --family exp --family=exp").out


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("equal.txt --json", "no maximum exists"),
        ("lives.csv --status status --status=none", "--status takes one value"),
        ("lives.csv --compare normal", "weibull"),
        ("lives.csv --at 0", "--at"),
        ("lives.csv --limited --goodness", "--limited"),
        ("none.csv --family weibull", "--set shape="),
        ("none.csv --family exp --rank", "--rank"),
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


def test_a_doubt_about_a_file_is_among_the_warnings(tmp_path, capsys):
    (tmp_path / "oven.csv").write_text("hours,x\n9,150\n7,150\n8,150\n3,190\n4,190\n2,190\n")
    assert main(["fit", str(tmp_path / "oven.csv"), "--family", "weibull", "--json"]) == 0
    assert "column 'x' has the levels 150" in json.loads(capsys.readouterr().out)["warnings"][0]


def test_a_search_that_would_take_minutes_is_refused(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("burrx_sym.cli.fit.models._STEPS_A_SEARCH", 100_000)
    (tmp_path / "lives.txt").write_text("1\n3\n4\n7\n9\n12\n13\n")
    assert main(["fit", str(tmp_path / "lives.txt"), "--hazard", "a + b*t^k*exp(c*t)"]) == 3
    assert "each value of this formula needs an integral" in capsys.readouterr().err
