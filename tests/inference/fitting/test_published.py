"""Fits of public data files, against their published values.

The files are other people's, and are not part of the project. These tests run when the variable
BURRX_PUBLIC_DATA names a folder that holds them.
"""

import os
from pathlib import Path

import pytest
import sympy as sp

from burrx_sym import (
    BurrX,
    Exponential,
    Lognormal,
    Weibull,
    fit,
    fit_accelerated,
    fit_process,
    read_failure_counts,
    read_life_data,
    stress_strength,
)

FOLDER = os.environ.get("BURRX_PUBLIC_DATA")
pytestmark = pytest.mark.skipif(not FOLDER, reason="BURRX_PUBLIC_DATA is not set")


def data(name):
    return read_life_data(Path(FOLDER, f"{name}.csv"))


def printed(text):
    """Equal to within one unit of its last digit."""
    return pytest.approx(float(text), abs=10.0 ** -len(text.partition(".")[2]))


@pytest.mark.parametrize(
    ("name", "family", "values"),
    [
        ("shock_absorber", Weibull, "3.16047 27718.72 -123.9954"),  # Meeker and Escobar (1998)
        ("genfan", Weibull, "1.05845 26296.85 -135.1527"),  # Nelson (1982)
        ("genfan", Lognormal, "10.143239 1.67959"),
        ("bearing_cage_counts", Weibull, "2.03532 11792.18 -76.4369"),  # Abernethy et al. (1983)
        ("aarset_50", BurrX, "0.351956 80.40669 -234.5655"),  # This and the rest by SciPy.
        ("fleet_counts", Weibull, "3.66167 6754.48"),
        ("tires", Weibull, "8.69566 1.22607"),
    ],
)
def test_estimates_and_log_likelihood(name, family, values):
    found, expected = fit(family, data(name)), list(map(printed, values.split()))
    assert [*found.params.values(), found.loglik][: len(expected)] == expected


@pytest.mark.parametrize("name", ["berkson200_interval", "berkson200_states"])
def test_intervals_of_meeker_and_escobar(name):
    found = fit(Exponential, data(name))
    values = [found.params["scale"], found.stderr["scale"], *found.interval("scale")]
    assert values == list(map(printed, ["572.274", "41.72", "497.58", "662.26"]))


@pytest.mark.parametrize(
    ("name", "family", "law", "values", "loglik"),
    [
        (
            "nist_arrhenius",
            Lognormal,
            "arrhenius",
            {"activation_energy": "0.863", "sigma": "0.772"},
            "-476.709",
        ),
        (
            "motorette_arrhenius",
            Weibull,
            "arrhenius",
            {"activation_energy": "0.837939", "shape": "3.072723"},
            "-146.2543",
        ),
        (
            "mylar_power",
            Lognormal,
            "inverse_power",
            {"exponent": "4.28911", "sigma": "1.049793"},
            "-271.4247",
        ),
    ],
)
def test_accelerated_tests(name, family, law, values, loglik):
    found = fit_accelerated(family, data(name), law, unit="C" if law == "arrhenius" else None)
    assert {x: found.params[x] for x in values} == {x: printed(y) for x, y in values.items()}
    assert found.loglik == printed(loglik)


def test_the_failure_counts_of_tohma():
    found = fit_process(Exponential, *read_failure_counts(Path(FOLDER, "tohma_cumulative.csv")))
    values = [found.params["a"], 1 / found.params["scale"], found.loglik]
    assert values == list(map(printed, ["497.29", "0.0308", "-359.8777"]))


def test_the_fibres_of_bader_and_priest():
    a, b, scale = sp.symbols("a b scale")
    samples = [data("carbon_10mm_63"), data("carbon_20mm_69")]
    both = fit([BurrX(a, scale=scale), BurrX(b, scale=scale)], samples)
    assert stress_strength(*both.models) == printed("0.733867")


def test_a_space_for_no_upper_bound():
    assert (data("heat_exchanger").failures, data("heat_exchanger").censored) == (11, 289)
