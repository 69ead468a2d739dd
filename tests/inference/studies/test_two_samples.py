"""Estimates of R from two samples, against the formulas in plain NumPy and SciPy."""

import numpy as np
import pytest
import sympy as sp
from scipy import integrate, stats

from burrx_sym import (
    BurrX,
    InvalidInput,
    NoSolution,
    ShapeEstimator,
    estimate_stress_strength,
    shape_estimators,
)

X = stats.exponweib.rvs(1.9, 2, size=12, random_state=1)
Y = stats.exponweib.rvs(0.9, 2, size=7, random_state=2)
GUESS, PRIOR = (1.5, 1.1), (3, 0.8)


def total(sample):
    return -np.log(-np.expm1(-(sample**2))).sum()


def shapes(sample, guess):
    n, s = len(sample), total(sample)
    weights = {"MLE": 1, "SH1": 0.05, "SH2": abs(np.sin(n)) / n, "SH3": n / (n + 1)}
    found = {name: w * n / s + (1 - w) * guess for name, w in weights.items()}
    for loss, less in {"S": 0, "Q": 2, "W": 1}.items():
        found |= {f"J{loss}": (n - less) / s, f"G{loss}": (n + 3 - less) / (s + 0.8)}
    return found


def test_all_ten_estimators():
    found = estimate_stress_strength(X, Y, copies=3, guess=GUESS, prior=np.array(PRIOR))
    first, second = shapes(X, GUESS[0]), shapes(Y, GUESS[1])
    expected = {name: 3 * x / (3 * x + second[name]) for name, x in first.items()}
    assert found.table["R"].to_dict() == pytest.approx(expected, rel=1e-12)
    assert found["GQ"] == pytest.approx(expected["GQ"], rel=1e-12)


def test_the_interval_comes_from_the_f_distribution():
    ratio = (len(Y) / total(Y)) / (len(X) / total(X))
    ends = 2 / (2 + ratio * stats.f.ppf([0.95, 0.05], 2 * len(Y), 2 * len(X)))
    found = estimate_stress_strength(X, Y, copies=2, confidence=0.9)
    assert found.interval == pytest.approx(ends, rel=1e-10)


def test_the_95_percent_interval_covers():
    runs, truth = 400, 2 * 1.9 / (2 * 1.9 + 0.9)
    generator, mle = np.random.default_rng(3), {"MLE": shape_estimators()["MLE"]}
    strengths = stats.exponweib.rvs(1.9, 2, size=(runs, 3), random_state=generator)
    stresses = stats.exponweib.rvs(0.9, 2, size=(runs, 4), random_state=generator)
    lower, upper = np.transpose(
        [
            estimate_stress_strength(x, y, copies=2, estimators=mle).interval
            for x, y in zip(strengths, stresses, strict=True)
        ]
    )
    for missed, chance in ((truth < lower, 0.025), (truth > upper, 0.025)):
        assert stats.binomtest(missed.sum(), runs, chance).pvalue > 0.01
    assert np.mean((lower < truth) & (truth < upper)) == pytest.approx(0.95, abs=0.025)


@pytest.mark.parametrize(("name", "shape", "rate"), [("Jeffreys", 0, 0), ("gamma", *PRIOR)])
def test_the_posterior_of_r(name, shape, rate):
    # μ/λ is a ratio of independent gamma variables.
    ratio = stats.betaprime(
        len(Y) + shape, len(X) + shape, scale=(total(X) + rate) / (total(Y) + rate)
    )
    found = estimate_stress_strength(X, Y, copies=2, prior=PRIOR)
    row = found.posterior.loc[name]
    mean = integrate.quad(lambda x: 2 / (2 + x) * ratio.pdf(x), 0, np.inf, epsabs=1e-12)[0]
    assert row["mean"] == pytest.approx(mean, rel=1e-10)
    assert [row["lower"], row["upper"]] == pytest.approx(2 / (2 + ratio.ppf([0.975, 0.025])))
    assert row["plug-in"] == pytest.approx(found[f"{name[0].upper()}S"])


def test_the_scale_is_that_of_base_and_a_wrong_one_is_warned_of():
    scaled = estimate_stress_strength(50 * X, 50 * Y, base=BurrX(1, scale=50))
    assert scaled["MLE"] == pytest.approx(estimate_stress_strength(X, Y)["MLE"])
    with pytest.warns(UserWarning, match="strengths do not look like") as caught:
        estimate_stress_strength(4 * X, Y)
    assert caught[0].filename == __file__


def test_the_pretest_shrinks_only_where_it_accepts_the_guess():
    low, high = stats.chi2.ppf([0.05, 0.95], 20) / (2 * 1.5)
    totals = np.array([0.999 * low, 1.001 * low, 0.999 * high, 1.001 * high])
    expected = np.where([False, True, True, False], (100 / totals + 1.5) / 11, 10 / totals)
    assert shape_estimators(pretest=0.1)["SH3"](10, totals, 1.5) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("size", "name", "message"),
    [
        (2, "JQ", r"JQ: it does not exist for a sample of 2.*n - 2 > 0"),
        (1, "JW", r"JW: it does not exist for a sample of 1.*n - 1 > 0"),
        (4, "SH1", "SH1: it needs a guess"),
    ],
)
def test_an_estimator_that_does_not_exist_says_why(size, name, message):
    found = estimate_stress_strength(X, Y[:size])
    assert np.isnan(found.table.at[name, "R"])
    assert 0 < found["MLE"] < 1
    with pytest.raises(NoSolution, match=message):
        found[name]


def test_linex_and_own_estimators_may_not_exist():
    with pytest.raises(NoSolution, match="S - 2 > 0"):
        shape_estimators(linex=-2)["JL"](5, 1.5)
    with pytest.raises(NoSolution, match="not a positive number"):
        ShapeEstimator((ShapeEstimator.n - 3) / ShapeEstimator.S)(2, 1.5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"strengths": []}, "strengths is empty"),
        ({"stresses": [1, 0]}, "stresses must be above 0.*row 2"),
        ({"stresses": [-1, 2]}, "stresses must be above 0.*row 1"),
        ({"strengths": [1, np.nan]}, "missing"),
        ({"strengths": [300, 400]}, "far outside"),
        ({"copies": 1.5}, "copies"),
        ({"guess": 2}, "guess must be the pair"),
        ({"guess": (1, -1)}, "guess must be positive"),
        ({"prior": (3, 0)}, "prior rate"),
        ({"prior": (sp.Symbol("a", positive=True), 1)}, "free symbol a"),
        ({"confidence": 95}, "confidence"),
        ({"estimators": ["MLE"]}, "estimators must be a dict"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(InvalidInput, match=message):
        estimate_stress_strength(**{"strengths": X, "stresses": Y, **change})
