"""Demonstration plans, against the success-run formula and SciPy's binomial distribution."""

import json
import math

import pytest
from scipy import stats

from burrx_sym import Gamma, InvalidInput, Weibull, demonstration_plan
from burrx_sym.cli import main


@pytest.mark.parametrize(
    ("reliability", "confidence", "units"), [(0.9, 0.9, 22), (0.95, 0.95, 59), (0.9, 0.19, 2)]
)
def test_a_success_run(reliability, confidence, units):
    plan, duration, reached = demonstration_plan(reliability, confidence)
    assert (plan.sample_size, plan.acceptance_number, duration) == (units, 0, None)
    assert reached == pytest.approx(1 - reliability**units)


def test_a_longer_test_needs_fewer_units():
    found = demonstration_plan(0.99, model=Weibull(2, scale=7), mission=10, duration=15, factor=2)
    assert found.plan.sample_size == math.ceil(math.log(0.05) / math.log(0.99) / 9)


def test_the_shortest_test_that_allows_failures():
    found = demonstration_plan(0.9, 0.8, failures=2, model=Gamma(3), mission=50, units=12, factor=4)
    life = stats.gamma(3, scale=50 / stats.gamma(3).ppf(0.1))
    assert stats.binom.cdf(2, 12, life.cdf(4 * found.duration)) == pytest.approx(0.2)
    assert found.confidence >= 0.8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"failures": -1}, "count"),
        ({"confidence": 95}, "confidence"),
        ({"units": 5}, "need a model"),
        ({"model": Weibull(2), "mission": 1, "units": 3, "duration": 2}, "either"),
        ({"model": Weibull(2), "mission": 1, "units": 3, "failures": 3}, "only 3 units"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InvalidInput, match=message):
        demonstration_plan(0.9, **options)


def test_the_command(capsys):
    def run(arguments):
        assert main(["plan", "--demonstrate", "0.9", *arguments.split()]) == 0
        return capsys.readouterr().out

    assert "test 38 units for one mission each" in run("--confidence 0.9 --rejection-number 2")
    answer = json.loads(run("--family weibull --shape 2 --mission 10 --units 5 --json"))
    assert answer["duration"] == pytest.approx(10 * math.sqrt(math.log(0.05) / math.log(0.9) / 5))


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("--demonstrate 0.9 --consumer-risk 0.1", "--consumer-risk"),
        ("--demonstrate 0.9 --units 5", "--mission"),
        ("--demonstrate 0.9 --shape 2 --mission 5", "--duration"),
        ("--demonstrate 0.9 --use 55C", "--law"),
        ("--q0 0.9 --q1 0.8 --confidence 0.9", "--demonstrate"),
        ("--q0 0.9 --q1 0.8 --q0 0.95", "--q0 takes one value"),
    ],
)
def test_the_command_ignores_no_option(arguments, named, capsys):
    assert main(["plan", *arguments.split()]) == 2
    assert named in capsys.readouterr().err
