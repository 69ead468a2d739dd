"""Supports and conditions on the command line."""

import json

import numpy as np
import pytest

from burrx_sym.cli import main

KUMARASWAMY = ["--pdf", "a*b*x^(a-1)*(1-x^a)^(b-1)"]
PARETO = ["--pdf", "c*K^c*x^(-c-1)"]
SCORE = r"a=\frac{\partial\ell}{\partial a}=\frac{n}{a}-\sum_{i=1}^n x_i=0"
SHIFTED = r"\sum_{k=0}^n \binom{n}{k} m^{n-k} k!"


@pytest.mark.parametrize(
    ("arguments", "verdicts"),
    [
        (["--cdf", "Piecewise((0,x<K),(1-(K/x)^c,otherwise))", *PARETO], {"proved"}),
        (["--cdf", "1-(K/x)^c", "--support", "K,inf", *PARETO], {"proved"}),
        (["--cdf", "1-(K/x)^c", "--assume", r"x \ge K", "--mttf", "c*K/(c-1)"], {"proved"}),
        (["--cdf", "1-(1-x^a)^b, 0<x<1", *KUMARASWAMY], {"proved"}),
        (["--cdf", "1-(1-x^a)^b", *KUMARASWAMY], {"proved"}),
        (["--cdf", "1-(1-x^b)^a, 0<x<1", *KUMARASWAMY], {"refuted"}),
        (["--pdf", "a e^{-a x}", "--score", SCORE], {"proved"}),
        (["--pdf", "a e^{-a x}", "--score", SCORE.replace("{a}-", "{a}+")], {"refuted"}),
        (["--pdf", "e^{m-x}, x > m", "--moment", SHIFTED], {"proved", "agrees"}),
        (["--pdf", "a*exp(-a*x)", "--variance", r"2/a^2 - \mu^2"], {"proved"}),
    ],
)
def test_a_claim_is_judged_on_the_support(arguments, verdicts, capsys):
    assert main(["verify", *arguments, "--json"]) == ("refuted" in verdicts)
    assert json.loads(capsys.readouterr().out)["claims"][0]["verdict"] in verdicts


def test_a_support_that_was_found_is_shown(capsys):
    assert main(["derive", "--cdf", "x^a"]) == 0
    assert "No support is stated. The formula is a CDF for 0 < x < 1" in capsys.readouterr().out


def test_a_double_exponential_tail_is_derived(capsys):
    assert main(["derive", "--cdf", "1-exp(lambda-lambda*exp(x^b))"]) == 0
    assert "Bathtub for b = 0.3" in capsys.readouterr().out


def test_a_typed_formula_is_fitted_on_its_support(tmp_path, capsys):
    lives = np.array([0.31, 0.52, 0.66, 0.74, 0.81, 0.93, 0.97])
    (file := tmp_path / "lives.csv").write_text("\n".join(["time", *map(str, lives)]))
    assert main(["fit", str(file), "--cdf", "x^a", "--support", "0,1"]) == 0
    assert f"{-1 / np.log(lives).mean():.3f}"[:4] in capsys.readouterr().out
    assert main(["fit", str(file), "--cdf", "(2*x)^a", "--support", "0,1/2"]) == 2
    assert "support" in capsys.readouterr().err
