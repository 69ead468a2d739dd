import json
import math

import pytest
import sympy as sp

from burrx_sym import BurrX, ExponentiatedWeibull
from burrx_sym.cli import main
from burrx_sym.models.families.by_name import families, family_named

LOTS = "--shape 0.2 --good 1e6 --bad 250084"
EXAMPLE = f"{LOTS} --duration 900 --factor 5.287"


@pytest.fixture
def run(capsys):
    def run(options):
        assert main(["plan", "--json", *options.split()]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_a_plan_from_chances_of_survival(run):
    answer = run("--q0 0.95 --q1 0.85 --consumer-risk 0.075 --failures 7 --finished --formula")
    assert (answer["sample_size"], answer["acceptance_number"]) == (80, 7)
    assert answer["decision"]["verdict"] == "accept"
    curve = sp.sympify(answer["formula"]).doit()
    assert float(curve.subs("q", 0.85)) == pytest.approx(answer["consumer_risk"])


def test_a_plan_from_scales_and_its_risks_at_another_factor(run):
    answer = run(f"{EXAMPLE} --true-factor 4 --failure-times 10,20 --elapsed 500")
    assert (answer["sample_size"], answer["rejection_number"]) == (193, 31)
    (row,) = answer["sensitivity"]
    assert (row["producer_risk"], row["consumer_risk"]) == pytest.approx((0.012, 0.183), abs=5e-4)
    assert answer["decision"] == {"verdict": "undecided", "failures": 2, "time": 500}


def test_the_shortest_test_meets_the_risks_as_printed(run, capsys):
    found = run(f"{LOTS} --units 100")
    given = f"--duration {found['duration']:.10g} --rejection-number {found['rejection_number']}"
    main(["plan", *f"{LOTS} --units 100 {given}".split()])
    assert capsys.readouterr().out.count("(within 0.05)") == 2


def test_a_plan_that_misses_a_risk_says_so(capsys):
    main(["plan", *f"{EXAMPLE} --units 234 --rejection-number 17 --factor-range 4,6".split()])
    assert capsys.readouterr().out.count("EXCEEDS") == 2


def test_a_robust_plan_holds_at_its_worst(run):
    answer = run(f"{EXAMPLE} --factor-range 4,6 --shape-range 0.19,0.21")
    worst = answer["worst_case"]
    assert max(worst["producer_risk"], worst["consumer_risk"]) <= 0.05
    assert worst["consumer_at"] == {"factor": 4, "shape": 0.21}


@pytest.mark.parametrize(
    ("law", "factor"),
    [
        ("inverse-power --use 5 --test 10 --exponent 3", 8),
        ("Arrhenius --use 26.85C --test 400K --activation-energy 0.1", math.exp(1160.4518 / 1200)),
        ("eyring --use 300K --test 400K --activation-energy 0", 4 / 3),
    ],
)
def test_laws(run, law, factor):
    assert run(f"{LOTS} --duration 900 --law {law}")["factor"] == pytest.approx(factor)


@pytest.mark.parametrize("name", families())
def test_every_family_meets_its_mission_reliabilities(run, name):
    shapes = {"exponential": "", "rayleigh": "", "burrxii": "2,3", "exponentiatedweibull": "2,3"}
    shapes |= dict.fromkeys(("generalisedgamma", "gompertz", "inversegaussian"), "2,3")
    shapes |= {"kumaraswamy": "2,3", "linearfailurerate": "2,3", "modifiedweibull": "2,3,1"}
    lots = "--mission 10 --good 0.99 --bad 0.9 --duration 5 --factor 2"
    answer = run(f"--family {name} --shape={shapes.get(name, 2)} {lots}")
    assert (answer["sample_size"], answer["rejection_number"]) == (61, 3)


def test_names_of_families():
    assert {family_named(x) for x in ("burrx", "Burr-X", "BURR_X", "burr 10")} == {BurrX}
    assert family_named("exponentiated-weibull") is ExponentiatedWeibull


def test_a_plot_is_written(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("--q0 0.95 --q1 0.85 --plot curve.PNG")
    assert (tmp_path / "curve.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "describe the lots"),
        ("--q0 0.9", "needs --q1"),
        ("--q0 0.9 --q1 0.8 --factor 2", "--factor cannot be used"),
        ("--q0 0.9 --q1 0.8 --plot curve.txt", ".png"),
        ("--q0 0.9 --q1 0.8 --finished", "needs --failures"),
        (LOTS, "needs --duration"),
        ("--good 2 --bad 1 --duration 1", "takes --shape"),
        (f"{EXAMPLE} --family normal", "choose from birnbaumsaunders, burrx"),
        (f"{EXAMPLE} --units 100", "--duration cannot be used"),
        (f"{LOTS} --duration 9 --law arrhenius --use 55 --test 125 --activation-energy 1", "unit"),
    ],
)
def test_bad_input(options, message, capsys):
    assert main(["plan", *options.split()]) == 2
    assert message in capsys.readouterr().err
