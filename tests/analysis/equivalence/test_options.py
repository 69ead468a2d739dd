import math

import numpy as np
import pytest
import sympy as sp
from scipy import optimize

from burrx_sym import (
    Exponential,
    InvalidInput,
    LogLogistic,
    Network,
    NoSolution,
    Parallel,
    Series,
    rank_options,
)

A, B = Exponential(rate=3), Exponential(rate=1)
PAIR = Network({"a": A, "b": B}, paths=[["a", "b"]])


def rows(table):
    return table.set_index(["option", "units"])


def spared(kind, x):
    """The reliability of a unit and its spare at x = rate × time; warm ages half as fast."""
    r = math.exp(-x)
    return r * {"hot": 2 - r, "warm": 3 - 2 * math.sqrt(r), "cold": 1 + x}[kind]


def test_a_reliability_at_a_time():
    table = rank_options(PAIR, level=0.8, time=0.1, dormant=0.5)
    assert list(table.columns) == ["option", "units", "rho", "reliability", "meets"]
    assert list(table.option) == ["cold", "warm", "hot", "reduce"] * 2
    found = rows(table)
    assert found.rho["reduce", "a"] == pytest.approx((-10 * math.log(0.8) - 1) / 3, rel=1e-11)
    for kind in ("hot", "warm", "cold"):
        assert found.reliability[kind, "a"] == pytest.approx(spared(kind, 0.3) * math.exp(-0.1))
        time = optimize.brentq(lambda x, k=kind: spared(k, 3 * x) * math.exp(-x) - 0.8, 0, 1)
        assert found.rho[kind, "a"] == pytest.approx((-math.log(0.8) / time - 1) / 3, rel=1e-9)
    assert list(table.meets) == list(table.units == "a")
    assert table.attrs["designs"][1].sf(0.1) == table.reliability[1]


def test_a_reduction_that_cannot_reach_the_goal_shows_its_limit_and_says_why():
    table = rank_options(PAIR, level=0.8, time=0.1, units="b", costs={"reduce": 1})
    (rank,) = table.index[table.option == "reduce"]
    assert np.isnan([table.rho[rank], table.cost[rank]]).all()
    assert table.reliability[rank] == pytest.approx(math.exp(-0.3))
    assert "at best 0.740818" in table.attrs["reasons"][rank]
    assert rank not in table.attrs["designs"]


def test_an_mttf_with_groups_of_nested_units():
    found = rows(rank_options(Series(A, Series(B)), mttf=0.4, units=["1", "2.1", ("1", "2.1")]))
    assert found.rho["reduce", "1"] == pytest.approx(0.5, rel=1e-11)
    assert found.rho["reduce", "1, 2.1"] == pytest.approx(0.625, rel=1e-11)
    assert found.mttf["reduce", "2.1"] == pytest.approx(1 / 3)
    assert not found.meets["reduce", "2.1"]
    assert found.mttf["hot", "1"] == pytest.approx(2 / 4 - 1 / 7)
    assert found.rho["cold", "1"] == pytest.approx((1 / (1 / 4 + 3 / 16) - 1) / 3, rel=1e-11)


@pytest.mark.parametrize("goal", [{}, {"level": 0.9}, {"time": 0.2}])
def test_an_option_that_is_the_target_meets_it(goal):
    found = rows(rank_options(PAIR, Series(Parallel(A, A), B), units="a", **goal))
    assert found.meets.all()
    assert found.rho["hot", "a"] == pytest.approx(found.rho["reduce", "a"], rel=1e-9)
    assert found.iloc[:, 1]["hot", "a"] == pytest.approx(found.iloc[:, 1]["reduce", "a"], rel=1e-10)


def test_the_cheapest_option_that_meets_the_goal_comes_first():
    costs = {"hot": 1, ("hot", "a"): 9, "reduce": lambda rho: 2 / rho}
    table = rank_options(PAIR, level=0.8, time=0.1, rho=[0.25, 0.9], costs=costs)
    assert list(table.option[:3]) == ["reduce", "hot", "cold"]
    assert list(table.cost[:3]) == pytest.approx([8, 9, np.nan], nan_ok=True)
    assert list(table.meets) == [True] * 3 + [False] * 5
    both = rows(rank_options(PAIR, mttf=0.3, units=[("a", "b")], costs=costs))
    assert both.cost["hot", "a, b"] == 10


def test_a_switch_and_a_dormant_life_for_some_units():
    found = rows(rank_options(PAIR, level=0.8, time=0.1, switch=0.5, dormant={"b": B}))
    assert found.reliability["cold", "a"] == pytest.approx(1.15 * math.exp(-0.4))
    assert list(found.loc["warm"].index) == ["b"]


def test_goals_that_rank_nothing():
    with pytest.raises(NoSolution, match=r"already meets the goal: its mttf is 0\.25"):
        rank_options(PAIR, mttf=0.25)
    with pytest.raises(NoSolution, match="infinite"):
        rank_options(PAIR, LogLogistic(0.5))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"mttf": None}, "give one goal.*got none"),
        ({"mttf": None, "level": 0.9}, "give one goal.*got level"),
        ({"mttf": None, "level": 90, "time": 1}, "level must be strictly between"),
        ({"target": A}, "got target and mttf"),
        ({"mttf": sp.Symbol("m")}, "m has no value"),
        ({"units": ["z"]}, "no unit is named 'z'; the system has 'a', 'b'"),
        ({"units": []}, "units must be a list"),
        ({"rho": 1.5}, "rho must be strictly between"),
        ({"dormant": -1}, "dormant must be positive"),
        ({"dormant": {"z": A}}, "dormant: no unit is named 'z'"),
        ({"switch": 2}, "switch must be a probability"),
        ({"costs": {"tepid": 1}}, "a key must be one of"),
        ({"costs": {("hot", "z"): 1}}, "costs: no unit is named 'z'"),
        ({"costs": {"hot": -1}}, "must not be negative"),
        ({"costs": [1]}, "costs must be a dict"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InvalidInput, match=message):
        rank_options(PAIR, **{"mttf": 1, **arguments})
