"""Mustafa and El-Faheem (2011): the verdicts, the errors found, and the reference values."""

import csv
from decimal import Decimal
from pathlib import Path

import mpmath
import pytest
import sympy as sp
from scipy.integrate import quad

from burrx_sym import load_paper, write_report

REFERENCE = Path(__file__).parents[1] / "reference" / "mustafa.csv"
WEIGHTS, RATES, BETA = (0.4, 0.35, 0.25), (0.09, 0.07, 0.08), 0.04
SETS = {"1": "{1}", "2": "{1,2}", "3": "{1,2,3}"}
EQUATIONS = [
    f"eq-{section}.{k}"
    for section, count in enumerate((3, 3, 9, 5, 5), start=1)
    for k in range(1, count + 1)
]
DEFINITIONS = {"eq-1.1", "eq-4.1", "eq-5.1", "eq-5.3"}
REFUTED = {"eq-3.6", "eq-4.4", "eq-4.5", "table-3", "factors-exist"}


@pytest.fixture(scope="module")
def paper():
    return load_paper("mustafa2011")


def reliability(time, factors=(1, 1, 1), rates=RATES):
    terms = zip(WEIGHTS, factors, rates, strict=True)
    return sum(p * mpmath.exp(-rho * rate * time) for p, rho, rate in terms)


def standby(time, beta=0, rates=RATES, *, from_start=False):
    """The reliability with one cold spare, by quadrature over the time of switch-over."""

    def taking_over(x):
        density = sum(p * a * mpmath.exp(-a * x) for p, a in zip(WEIGHTS, rates, strict=True))
        switch = mpmath.exp(-beta * (x if from_start else time - x))
        return density * switch * reliability(time - x, rates=rates)

    return float(reliability(time, rates=rates)) + quad(taking_over, 0, time, epsabs=1e-13)[0]


def value_of(formula, rates=RATES, **values):
    """A double sum over the three types, as a number."""
    i, j = sorted(formula.variables, key=str)
    total = 0
    for first in (1, 2, 3):
        for second in (1, 2, 3):
            term = formula.function.xreplace({i: sp.Integer(first), j: sp.Integer(second)})
            entries = {"p": WEIGHTS, "lambda": rates}
            point = {x: entries[x.base.name][x.indices[0] - 1] for x in term.atoms(sp.Indexed)}
            point |= {x: values[x.name] for x in term.atoms(sp.Symbol) if x.name in values}
            total += term.xreplace({x: sp.Rational(str(v)) for x, v in point.items()})
    return float(total)


def cells(finding, verdict):
    return [(c.row, c.column, c.printed) for c in finding.grid.cells if c.verdict == verdict]


def test_every_equation_and_table_has_a_claim_in_order(paper):
    numbered = [*EQUATIONS, "table-1", "table-2", "table-3", "table-4"]
    assert [id for id in paper.ids if id in numbered] == numbered
    assert [len(paper[f"table-{k}"].grid.cells) for k in (1, 2, 3, 4)] == [4, 36, 81, 9]


def test_verdicts(paper):
    findings = paper.audit().findings
    expected = {f.id: "proved" if f.kind == "equation" else "agrees" for f in findings}
    expected |= dict.fromkeys(DEFINITIONS, "definition") | dict.fromkeys(REFUTED, "refuted")
    assert {f.id: f.verdict for f in findings} == expected


def test_the_report_has_every_reference_value_to_22_digits(paper, tmp_path):
    tables = write_report(paper.audit(), tmp_path) / "tables"
    found = {}
    for number, quantity in enumerate(("mttf", "fractile", "sref", "mref"), start=1):
        with (tables / f"table-{number}.csv").open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                found[quantity, row["design"], row.get("α", ""), row.get("A", "")] = row["computed"]
    with REFERENCE.open(newline="") as file:
        for quantity, design, level, count, value in list(csv.reader(file))[1:]:
            key = quantity, design, level, SETS.get(count, "")
            computed = found.pop(key)
            if "none" in (value, computed):
                assert computed == value, key
            else:
                assert abs(Decimal(computed) / Decimal(value) - 1) < Decimal("1e-22"), key
    assert not found


@pytest.mark.parametrize("id", ["eq-3.6", "eq-4.4"])
def test_a_formula_that_is_zero_over_zero_has_no_value_where_the_model_has_one(paper, id):
    example = dict(paper[id].counterexample)
    assert example.pop("printed") == "no value"
    at = {name: float(sp.Rational(x)) for name, x in example.items()}
    types = [(at[f"p[{k}]"], at[f"lambda[{k}]"]) for k in (1, 2)]
    time = at.get("t") or at["L"] / at["Lambda"]

    def survives(x, power=0):
        return sum(p * rate**power * mpmath.exp(-rate * x) for p, rate in types)

    expected = survives(time) + quad(lambda y: survives(y, 1) * survives(time - y), 0, time)[0]
    assert at["correct"] == pytest.approx(float(expected), abs=1e-6)


def test_the_general_formulas_are_proved_for_any_size(paper):
    general = [paper[x] for x in EQUATIONS if x not in DEFINITIONS | REFUTED]
    assert len(general) == 18
    assert all("for any m" in finding.reason for finding in general)


@pytest.mark.parametrize("rates", [RATES, (0.09, 0.09, 0.5)])
def test_the_corrected_cold_formulas_match_quadrature(paper, rates):
    expected = pytest.approx(standby(20, rates=rates), rel=1e-10)
    assert value_of(paper["eq-3.6"].derived, rates, t=20) == expected
    assert value_of(paper["eq-4.4"].derived.lhs, rates, L=5, Lambda=0.25) == expected


@pytest.mark.parametrize("beta", [0.01, 0.02, BETA])
def test_the_corrected_imperfect_formula_matches_quadrature(paper, beta):
    corrected = value_of(paper["eq-3.8-limit"].derived, t=20, beta=beta)
    assert corrected == pytest.approx(standby(20, beta), rel=1e-10)


def test_equation_3_8_fails_only_where_rates_differ_by_beta(paper):
    printed = paper["eq-3.8"].printed
    assert value_of(printed, t=20, beta=BETA) == pytest.approx(standby(20, BETA), rel=1e-10)
    assert mpmath.isnan(value_of(printed, t=20, beta=0.02))


def test_equation_4_5_lacks_its_right_side(paper):
    finding = paper["eq-4.5"]
    assert "lacks '= " in finding.reason
    assert (finding.derived.lhs, str(finding.derived.rhs)) == (finding.printed, "alpha")


def test_both_readings_of_the_switch(paper):
    finding = paper["switch-readings"]
    assert list(finding.evidence["MTTF"]) == pytest.approx([20.9115, 20.9447], abs=5e-5)
    expected = [standby(20, BETA), standby(20, BETA, from_start=True)]
    assert list(finding.evidence["reliability at t = 20"]) == pytest.approx(expected, rel=1e-10)
    assert "ages from switch-over" in finding.reason
    assert "time 0" not in finding.reason


def test_one_cell_of_table_3_has_a_negative_root(paper):
    assert cells(paper["table-3"], "refuted") == [(("0.9",), ("{1,2}", "cold"), "0.0079")]
    time = 1.588785287315143 / sum(RATES)
    root = mpmath.findroot(lambda rho: reliability(time, (rho, rho, 1)) - 0.9, 0)
    example = paper["factors-exist"].counterexample
    assert float(example["root"]) == pytest.approx(float(root), rel=1e-5)
    assert float(example["root"]) == pytest.approx(-0.00695, abs=5e-6)
    best = float(reliability(time, (0, 0, 1)))
    assert float(example["best reliability"]) == pytest.approx(best, abs=1e-6)


def test_some_last_digits_of_table_3_are_cut(paper):
    cut = {c.printed for c in paper["table-3"].grid.cells if "cut" in c.remark}
    assert {"0.5209", "0.2869"} <= cut  # 0.52095... and 0.28697... in the reference


def test_table_4_carries_the_rounding_of_table_1(paper):
    carried = [x for x in paper["table-4"].grid.cells if "rounded inputs" in x.remark]
    assert [(x.printed, x.shown) for x in carried] == [("0.429021", "0.429022")]
    share = 0.4 / 0.09 + 0.35 / 0.07
    computed = paper["table-4-rounding"].evidence.loc["A = {1,2}, cold", "computed"]
    assert float(computed) == pytest.approx(share / (25.1389 - 12.5694 + share), abs=1e-8)


def test_unequal_survival_factors_solve_equation_5_2(paper):
    time = 3.687310533295798 / sum(RATES)
    solved = paper["unequal-survival-factors"].evidence["solved ρ₁"]
    reached = [float(reliability(time, (first, second, 1))) for second, first in solved.items()]
    assert reached == pytest.approx([0.5] * 3, rel=1e-11)


def test_unequal_mean_factors_solve_equation_5_4(paper):
    solved = paper["unequal-mean-factors"].evidence["solved ξ₁"]
    means = [0.4 / (0.09 * a) + 0.35 / (0.07 * b) + 0.25 / 0.08 for b, a in solved.items()]
    assert means == pytest.approx([18.891237745098039] * 3, rel=1e-11)


def test_the_switch_rate_at_which_a_hot_spare_is_as_good(paper):
    def gain(beta):
        return sum(p / (rate + beta) for p, rate in zip(WEIGHTS, RATES, strict=True))

    rate = mpmath.findroot(lambda beta: gain(0) + gain(beta) - 18.891237745098039, 0.05)
    assert f"β < {float(rate):.4f}" in paper["mttf-order"].reason
