import json
import math

import pytest

from burrx_sym.cli import main

RAYLEIGH = ["verify", "--cdf", "1 - exp(-a*t^2)"]


@pytest.mark.parametrize(
    ("option", "true", "false"),
    [
        ("--pdf", "2*a*x*exp(-a*x^2)", "2*a*exp(-a*x^2)"),
        ("--quantile", r"\sqrt{-\ln(1-u)/a}", r"\sqrt{-\ln(u)/a}"),
        ("--moment", "gamma(1 + s/2)/a^(s/2)", "gamma(s/2)/a^(s/2)"),
        ("--variance", "(4 - pi)/(4a)", "1/a"),
        (
            "--order-statistic",
            "r*binom(n, r)*2*a*t*(1 - exp(-a*t^2))^(r-1)*exp(-a*(n - r + 1)*t^2)",
            "binom(n, r)*2*a*t*(1 - exp(-a*t^2))^(r-1)*exp(-a*(n - r + 1)*t^2)",
        ),
        (
            "--log-likelihood",
            r"n\ln(2a) + \sum_{i=1}^n (\ln(t_i) - a t_i^2)",
            r"n\ln(2a) - a\sum_{i=1}^n t_i^2",
        ),
        ("--score", "a=n/a - sum(x_i^2, (i, 1, n))", "a=1/a - sum(x_i^2, (i, 1, n))"),
    ],
)
def test_the_status_follows_the_claim(option, true, false):
    assert main([*RAYLEIGH, option, true]) == 0
    assert main([*RAYLEIGH, option, false]) == 1


def test_a_refutation_has_the_slip_a_point_and_the_right_formula(capsys):
    assert main([*RAYLEIGH, "--pdf", "2*a*exp(-a*t^2)", "--json"]) == 1
    (claim,) = json.loads(capsys.readouterr().out)["claims"]
    assert claim["reason"] == "The claim lacks a factor t."
    assert claim["correct"]["text"] == "2*a*t*exp(-a*t^2)"
    a, t = (float(claim["counterexample"]["at"][name]) for name in "at")
    right = 2 * a * t * math.exp(-a * t**2)
    assert float(claim["counterexample"]["correct"]) == pytest.approx(right, rel=1e-5)


def test_the_first_formula_typed_is_the_model(capsys):
    assert main(["verify", "--hazard", "2*t", "--cdf", "1 - exp(-t)"]) == 1
    out = capsys.readouterr().out
    assert out.startswith("The model is the hazard 2*t")
    assert "cdf: refuted" in out


def test_a_printed_number_is_judged_by_its_last_digit():
    assert main([*RAYLEIGH, "--set", "a=1", "--mttf", "0.8862"]) == 0
    assert main([*RAYLEIGH, "--set", "a=1", "--mttf", "0.8860"]) == 1


def test_a_moment_that_can_be_infinite_gets_its_condition(capsys):
    assert main(["verify", "--family", "burrxii", "--set", "c=1", "--mttf", "scale/(k - 1)"]) == 0
    assert "holds where k > 1" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (RAYLEIGH, "give a claim"),
        (["verify", "--mttf", "1"], "give one model"),
        ([*RAYLEIGH, "--mttf", "1/b"], "holds b"),
        ([*RAYLEIGH, "--mttf", "1/2a"], "--mttf: cannot read"),
    ],
)
def test_bad_input(arguments, named, capsys):
    assert main(arguments) == 2
    assert named in capsys.readouterr().err
