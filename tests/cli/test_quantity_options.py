"""Each quantity as a row of `derive`, an option of `verify` and a `Steps.of`."""

import json
import math
import subprocess
import sys

import pytest
import sympy as sp
from scipy import stats

from burrx_sym import Exponential, Steps
from burrx_sym.cli import main
from burrx_sym.models.quantities.catalogue import QUANTITIES

EXPONENTIAL = ["--cdf", "1 - exp(-a*x)"]
# A right formula for the exponential, and a wrong one.
CLAIMS = {
    "reversed_hazard": ("a/(exp(a*x) - 1)", "a/(1 - exp(-a*x))"),
    "mode": ("0", "1/a"),
    "skewness": ("2", "3"),
    "kurtosis": ("9", "8"),
    "excess_kurtosis": ("6", "9"),
    "mgf": ("a/(a - t)", "a/(a + t)"),
    "incomplete_moment": ("lowergamma(s + 1, a*x)/a^s", "lowergamma(s, a*x)/a^s"),
    "mean_deviation": ("2/(e*a)", "1/(e*a)"),
    "median_deviation": ("mu*ln(2)", "2*mu*ln(2)"),
    "lorenz": ("u + (1 - u)*ln(1 - u)", "u - (1 - u)*ln(1 - u)"),
    "bonferroni": ("1 + (1/p - 1)*ln(1 - p)", "1 + ln(1 - p)"),
    "gini": ("1/2", "1/3"),
    "entropy": ("1 - ln(a)", "1 + ln(a)"),
    "renyi_entropy": ("ln(v)/(v - 1) - ln(a)", "ln(v)/(1 - v) - ln(a)"),
    "mean_inactivity_time": ("x/(1 - exp(-a*x)) - 1/a", "x - 1/a"),
    "given_survival": ("exp(-a*x)", "exp(-a*(x + t_0))"),
    "hazard_shape": ("constant", "bathtub"),
    "stress_strength": ("a_2/(a_1 + a_2)", "a_1/(a_1 + 2*a_2)"),
    "observed_information": ("a=n/a^2", "a,a=-n/a^2"),
    "expected_information": ("a,a=1/a^2", "a=n/a"),
}


def run(capsys, *arguments, status=0):
    assert main([*arguments, "--json"]) == status
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("key", CLAIMS)
def test_a_right_claim_holds_and_a_wrong_one_is_refuted(capsys, key):
    claims = (f"--{key.replace('_', '-')}={text}" for text in CLAIMS[key])
    right, wrong = run(capsys, "verify", *EXPONENTIAL, *claims, status=1)["claims"]
    assert right["verdict"] in ("proved", "agrees")
    assert wrong["verdict"] == "refuted"


@pytest.mark.parametrize(
    ("model", "option", "claim", "told"),
    [
        ("x^(a-1)*exp(-x)/Gamma(a)", "--kurtosis", "6/a", "excess"),
        ("x^(a-1)*exp(-x)/Gamma(a)", "--mode", "a - 1", "where a > 1"),
        ("x^(a-1)*exp(-x)/Gamma(a)", "--mode", r"a - 1 \text{ if } a>1 \text{, otherwise } 0", ""),
        ("x^(a-1)*exp(-x)/Gamma(a)", "--skewness", r"\frac{2a}{\mu_2^{3/2}}", ""),
        ("x^(a-1)*exp(-x)/Gamma(a)", "--skewness", r"\mu_3/\sigma^3", ""),
        ("x*exp(-x^2/2)", "--entropy", r"1 + \gamma/2 - \ln(2)/2", ""),
        ("b/x^(b + 1), x > 1", "--entropy", "1 + 1/c - ln(c)", "read as the model's b"),
        ("1, 0 < x < 1", "--mgf", "(exp(t) - 1)/t", ""),
    ],
)
def test_the_readings_that_papers_use(capsys, model, option, claim, told):
    (found,) = run(capsys, "verify", "--pdf", model, option, claim)["claims"]
    assert told in found["reason"]


def test_a_strange_letter_is_never_held_against_a_claim(capsys):
    assert main(["verify", *EXPONENTIAL, "--mttf", "2/c"]) == 2
    assert "holds c, which is not in the model" in capsys.readouterr().err


def test_every_quantity_is_a_row(capsys):
    values = (f"--set={x}" for x in ("x=1", "p=0.5", "r=2", "s=-1", "rho=2", "t_0=3", "k=1", "n=2"))
    rows = run(capsys, "derive", *EXPONENTIAL, "--set=a=2", *values, "--only=all,excess-kurtosis")
    found = {key: row["value"] for key, row in rows["quantities"].items()}
    assert found.keys() == QUANTITIES.keys()
    expected = {"mgf": 2 / 3, "renyi_entropy": 0, "given_survival": math.exp(-2), "kurtosis": 9}
    assert {key: found[key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize("key", [*QUANTITIES, "hazard_shape"])
def test_every_quantity_has_steps(key):
    checks = Steps.of(Exponential(rate=sp.Symbol("a", positive=True)), key).checks
    assert checks
    assert all(checks)


def test_only_some_rows_and_a_table_of_moments(capsys):
    options = ("--only", "gini, Stress-Strength", "--only=information", "--grid", "shape=1.5,2.5,5")
    sheet = run(capsys, "derive", "--family", "lomax", *options)
    assert [key for key in sheet["quantities"] if not key.endswith(("shape", "scale"))] == ["gini"]
    assert sheet["quantities"]["expected_information_shape_shape"]["text"] == "n/shape^2"
    assert sheet["quantities"]["stress_strength_shape"]["text"] == "shape_2/(shape_1 + shape_2)"
    heavy, middling, light = sheet["moments_table"]
    assert (heavy["variance"], heavy["skewness"], middling["skewness"]) == ("inf", "nan", "inf")
    moments = [light[key] for key in ("mean", "variance", "skewness", "kurtosis")]
    assert moments == pytest.approx([*stats.lomax(5).stats("mvs"), stats.lomax(5).stats("k") + 3])


def test_a_row_that_does_not_exist_says_so(capsys):
    assert main(["derive", "--family=lomax", "--set=shape=1", "--only=skewness"]) == 0
    assert "since the variance is infinite" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--only", "skewnes"], "did you mean skewness"),
        (["--only", "mode", "--all"], "cannot be used together"),
        (["--grid", "b=1,2"], "no symbol b"),
        (["--grid", "a=1,x"], "must be a number"),
        (["--grid", "a=1,-1"], "--grid"),
        (["--set", "s=2"], "no parameter s"),
    ],
)
def test_bad_options_are_named(capsys, options, message):
    assert main(["derive", *EXPONENTIAL, *options]) == 2
    assert message in capsys.readouterr().err


def test_a_process_of_its_own_gives_the_same_sheet(capsys):
    """There the grid and the likelihood may be worked out on a second core."""
    arguments = ["derive", "--cdf", "(1 - exp(-a*x^2))^b", "--grid", "b=2"]
    command = [sys.executable, "-m", "burrx_sym", *arguments, "--json"]
    apart = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(apart.stdout) == run(capsys, *arguments)
