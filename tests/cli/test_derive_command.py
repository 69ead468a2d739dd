import json
import math

import pytest
from scipy import stats

from burrx_sym import parse_formula, parse_latex
from burrx_sym.cli import main


def derived(capsys, *arguments):
    assert main(["derive", *arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_formulas_and_shapes_of_a_weibull_written_in_x(capsys):
    sheet = derived(capsys, "--sf", r"$\exp\{-(x/\eta)^{\beta}\}$")
    found = sheet["quantities"]
    assert parse_formula(found["mttf"]["text"]) == parse_formula("eta*gamma(1 + 1/beta)")
    assert parse_latex(found["hazard"]["latex"]) == parse_formula("beta/eta*(x/eta)^(beta - 1)")
    assert {"log_likelihood", "score_beta", "score_eta"} <= found.keys()
    assert sheet["proved_shape"] is None
    shapes = {case["values"]["beta"]: case["shape"] for case in sheet["tried"]}
    assert shapes == {0.3: "decreasing", 1: "constant", 2.5: "increasing"}


def test_numbers_with_a_negative_parameter(capsys):
    values = ["mu=-1", "sigma=0.5", "t=0.4", "p=0.9", "r=3", "k=2", "n=5"]
    sheet = derived(capsys, "--cdf", "Phi((ln(t) - mu)/sigma)", *(f"--set={x}" for x in values))
    life = stats.lognorm(0.5, scale=math.exp(-1))
    expected = {
        "hazard": life.pdf(0.4) / life.sf(0.4),
        "quantile": life.ppf(0.9),
        "moment": life.moment(3),
        "variance": life.var(),
        "mean_residual_life": life.expect(lambda x: x - 0.4, lb=0.4, conditional=True),
        "order_statistic": stats.beta(2, 4).pdf(life.cdf(0.4)) * life.pdf(0.4),
    }
    assert {key: sheet["quantities"][key]["value"] for key in expected} == pytest.approx(expected)
    assert sheet["tried"][0]["shape"] == "upside-down"


def test_a_numerical_finding_is_not_called_a_proof(capsys):
    assert main(["derive", "--family", "burrx", "--set", "rate=lambda"]) == 0
    out = capsys.readouterr().out
    assert "Bathtub for shape = 0.3." in out
    assert "not proved" in out
    assert derived(capsys, "--sf", "(1 + t)^(-a)")["proved_shape"] == "decreasing"


def test_it_says_where_the_formula_is_no_distribution(capsys):
    assert main(["derive", "--sf", "w*exp(-2t) + (1 - w)*exp(-t)"]) == 0
    assert "It is a distribution only for w <= 1" in capsys.readouterr().out


def test_a_report_with_plots(tmp_path):
    assert main(["derive", "--sf", "exp(-t^c)", "--out", str(tmp_path)]) == 0
    assert (tmp_path / "sheet.html").read_text(encoding="utf-8").count("<img") == 3
    assert "figures/hazard.pdf" in (tmp_path / "sheet.tex").read_text(encoding="utf-8")
    assert (tmp_path / "figures/hazard.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ([], "exactly one"),
        (["--cdf", "t", "--sf", "t"], "exactly one"),
        (["--cdf", "exp(-t)"], "not a CDF"),
        (["--sf", "exp(-a*y)"], "--variable"),
        (["--sf", "exp(-a*t)", "--set", "b=2"], "no parameter b"),
        (["--sf", "exp(-a*t)", "--set", "a"], "NAME=VALUE"),
        (["--sf", "exp(-a*t)", "--set", "a=-2"], "not a reliability"),
        (["--sf", "exp(-a*t)", "--support", "3"], "--support"),
        (["--family", "nobody"], "nobody"),
    ],
)
def test_bad_input(arguments, named, capsys):
    assert main(["derive", *arguments]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert named in err
