"""The audit of Vendhan and Chitraleka (2025), against reference values and plain SciPy."""

import csv
import math
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

from burrx_sym import load_paper

PAPER = load_paper("vendhan2025")
ROOT = Path(__file__).parents[2]
RISK = {"table-4.1": 0.01, "table-4.2": 0.05}
GOOD = (99, 95, 90, 85, 80, 75, 70, 60, 50, 40)

VERDICTS = {
    "proved": "eq-2.4 accelerated-scale eq-4.7 eq-4.8 eq-4.10 inverse-power",
    "agrees": "footnote-order property-1 property-3 f-distribution example-4.1-lookup "
    "application-5.1 application-5.1-families application-5.2-summary "
    "application-5.2 application-5.2-families application-5.3 application-5.3-families "
    "application-5.3-total robust-plan",
    "refuted": "eq-2.1 eq-2.2 eq-2.3 parameter-range eq-4.2 eq-4.6 eq-4.9 "
    "listed-values table-4.1 table-4.1-risks table-4.2 table-4.2-risks property-2 "
    "property-4 example-4.1 example-4.2 example-4.2-lookup application-5.1-data "
    "application-5.2-data table-5.1 sensitivity-overestimated sensitivity-underestimated",
    "definition": "eq-4.1 eq-4.3 eq-4.4 eq-4.5",
    "illegible": "mission-reliability possible-plans",
}
EXPECTED = {id: verdict for verdict, ids in VERDICTS.items() for id in ids.split()}


def reference(table):
    text = (ROOT / "tests" / "reference" / "vendhan-plans.csv").read_text(encoding="utf-8")
    return {
        (round(100 * float(row["q0"])), round(100 * float(row["q1"]))): (
            int(row["sample_size"]),
            int(row["rejection_number"]),
        )
        for row in csv.DictReader(text.splitlines())
        if float(row["risk"]) == RISK[table]
    }


def data(name):
    return pd.read_csv(ROOT / "derivations" / "vendhan2025" / f"{name}.csv")


def accepted(n, c, q):
    return stats.binom.cdf(c - 1, n, 1 - q)


def survives(time, scale, shape):
    return 1 - (-math.expm1(-((time / scale) ** 2))) ** shape


def plan_of(text):
    return tuple(map(int, text.strip("()").split(",")))


def shown(value):
    """A probability printed to four decimals, or to two digits if it is smaller."""
    return pytest.approx(value, abs=5.1e-5) if value >= 1e-4 else pytest.approx(value, 0.05, 0)


@pytest.mark.parametrize("id", PAPER.ids)
def test_verdict(id):
    assert PAPER[id].verdict == EXPECTED[id]


def test_everything_numbered_has_a_claim():
    numbered = {f"eq-2.{k}" for k in range(1, 5)} | {f"eq-4.{k}" for k in range(1, 11)}
    numbered |= {*RISK, "table-5.1", "example-4.1", "example-4.2"}
    numbered |= {f"property-{k}" for k in range(1, 5)} | {f"application-5.{k}" for k in (1, 2, 3)}
    assert numbered <= set(PAPER.ids) == set(EXPECTED)


@pytest.mark.parametrize("number", ["2.1", "2.2", "2.3", "4.2", "4.6"])
def test_the_slip_is_the_exponents_sign(number):
    assert "wrong sign" in PAPER[f"eq-{number}"].reason


def test_equation_4_9_drops_the_acceleration():
    found = {name: float(x) for name, x in PAPER["eq-4.9"].counterexample.items()}
    time, unit = found["tau_A"], (found["eta_U"], found["theta"])
    assert found["printed"] == pytest.approx(survives(time, *unit), abs=1e-6)
    assert found["correct"] == pytest.approx(survives(time * found["AF"], *unit), abs=1e-6)


def test_the_errors_that_change_results():
    found = (PAPER[x] for x in PAPER.ids)
    assert [x.id for x in found if x.impact == "results" and not x.follows_from] == [
        "table-4.1-risks",
        "table-4.2-risks",
        "property-2",
        "example-4.1",
        "example-4.2",
        "sensitivity-overestimated",
    ]
    assert all(PAPER[x].verdict != "refuted" for x in PAPER.ids if PAPER[x].origin == "ours")


@pytest.mark.parametrize("table", RISK)
def test_the_computed_plans_are_the_reference_plans(table):
    computed = {
        (int(cell.column[0]), int(cell.row[0]), cell.column[1]): int(cell.computed)
        for cell in PAPER[table].grid.cells
        if cell.computed is not None
    }
    assert len(computed) == 110
    for cell, plan in reference(table).items():
        assert (computed[*cell, "n"], computed[*cell, "c"]) == plan


def test_table_4_2_has_each_true_risk_beside_the_smallest_plan():
    table, smallest = PAPER["table-4.2"].evidence, reference("table-4.2")
    for (q1, q0), row in table.iterrows():
        plan = plan_of(row["printed (n, c)"])
        producer = stats.binom.sf(plan[1] - 1, plan[0], 1 - q0 / 100)
        consumer = accepted(*plan, q1 / 100)
        assert float(row["producer's risk"]) == shown(producer)
        assert float(row["consumer's risk"]) == shown(consumer)
        assert (row["meets both"] == "yes") == (max(producer, consumer) <= 0.05)
        assert plan_of(row["smallest (n, c)"]) == smallest[q0, q1]
    assert Counter(table["meets both"]) == {"yes": 10, "no": 42, "illegible": 3}


def test_table_4_1_places_only_the_row_with_one_cell():
    placed = [cell for cell in PAPER["table-4.1"].grid.cells if cell.verdict != "illegible"]
    assert [(*cell.row, *cell.column, cell.printed) for cell in placed] == [
        ("95", "99", "n", "299"),
        ("95", "99", "c", "7"),
    ]


def test_table_4_1_is_judged_only_where_every_column_agrees():
    table = PAPER["table-4.1"].evidence
    assert list(Counter(q1 for q1, _ in table.index).values()) == list(range(1, 11))
    for (q1, _), row in table.iterrows():
        plan = plan_of(row["printed (n, c)"])
        answers = {
            "yes" if max(1 - accepted(*plan, q0 / 100), accepted(*plan, q1 / 100)) <= 0.01 else "no"
            for q0 in GOOD
            if q0 > q1
        }
        assert row["meets both"] == (answers.pop() if len(answers) == 1 else "illegible")


def test_the_cells_read_c_then_n():
    assert "110 entries, 107 have" in PAPER["footnote-order"].reason
    assert "(16, 17), (11, 16), (10, 15)" in PAPER["possible-plans"].reason


def test_property_2_is_reversed_at_every_step():
    assert "falls in 0, stays in 0 and rises in 180" in PAPER["property-2"].reason
    rises = PAPER["property-4"].evidence["c rises"]
    assert list(rises.index[rises > 0]) == ["q₁"]


@pytest.mark.parametrize(
    ("id", "q", "printed", "smallest"),
    [
        ("example-4.1", ("0.8822", "0.7950"), (234, 17), (193, 31)),
        ("example-4.2", ("0.3747", "0.2580"), (299, 7), (342, 235)),
    ],
)
def test_examples(id, q, printed, smallest):
    rows = PAPER[id].evidence.T["by (4.10)"]
    assert tuple(rows.printed[["q₀", "q₁"]]) == q
    assert [plan_of(text) for text in rows.loc["(n, c)"]] == [printed, smallest]
    producer = 1 - accepted(*printed, float(q[0]))
    assert float(rows.printed["producer's risk"]) == pytest.approx(producer, abs=1e-3)


@pytest.mark.parametrize(("id", "factor"), [("overestimated", 4), ("underestimated", 7)])
def test_sensitivity(id, factor):
    row = PAPER[f"sensitivity-{id}"].evidence.loc[str(factor)]
    good, bad = (accepted(193, 31, survives(900 * factor, x, 0.2)) for x in (1e6, 250_084))
    assert float(row["producer's risk"]) == shown(1 - good)
    assert float(row["consumer's risk"]) == shown(bad)


def test_the_robust_plan_meets_both_risks_inside_the_ranges():
    assert "(1466, 224)" in PAPER["robust-plan"].reason
    for factor in np.linspace(4, 6, 5):
        for shape in np.linspace(0.19, 0.21, 5):
            good, bad = (survives(900 * factor, x, shape) for x in (1e6, 250_084))
            assert max(1 - accepted(1466, 224, good), accepted(1466, 224, bad)) <= 0.05


@pytest.mark.parametrize(
    ("number", "name", "sizes", "published"),
    [
        ("5.1", "glass-fibres", [39, 63], (5.4860, 1.013268, -23.9288)),
        ("5.2", "conductors", [51, 59], (6.40604, 4.534051, -111.8717)),
    ],
)
def test_burr_x_fits(number, name, sizes, published):
    samples, finding = data(name), PAPER[f"application-{number}"]
    assert list(samples.count()) == sizes
    shape, _, _, scale = stats.exponweib.fit(samples.printed.dropna(), fc=2, floc=0)
    estimates = finding.evidence.estimate.astype(float)
    assert list(estimates) == pytest.approx([shape, scale, *published[:2]], rel=6e-4)
    assert f"{published[2]:.4f}" in finding.reason


def test_weibull_fits_the_fibres_best():
    ranking = PAPER["application-5.1-families"].evidence.T["completed"]
    assert ranking.columns[0] == "Weibull"
    assert float(ranking.Weibull["log-likelihood"]) == pytest.approx(-15.2068, abs=1e-3)


def test_the_stated_summary_is_that_of_all_conductors_with_the_misprint():
    whole = data("conductors").completed
    assert (whole.mean(), whole.std()) == pytest.approx((6.980068, 1.614042), abs=1e-6)
    cells = PAPER["application-5.2-summary"].grid.cells
    theirs = whole.replace(9.663, 6.663)
    assert [float(x.computed) for x in cells] == pytest.approx([theirs.mean(), theirs.std()])


def test_table_5_1_contradicts_itself_in_period_10():
    [wrong] = [cell for cell in PAPER["table-5.1"].grid.cells if cell.verdict == "refuted"]
    assert (wrong.row[0], wrong.printed, wrong.computed) == ("10", "3", "2")


def test_the_poisson_process():
    finding = PAPER["application-5.3"]
    estimates = finding.evidence.estimate["cumulative"].astype(float)
    assert list(estimates) == pytest.approx([74.5455, 0.662737, 25.8678], rel=5e-4)
    assert "-35.9513" in finding.reason


def test_a_power_law_fits_the_faults_almost_as_well():
    totals = data("table-5.1").cumulative.to_numpy()
    means = totals[-1] * (np.arange(22) / 21) ** np.linspace(1, 1.5, 501)[:, None]
    best = stats.poisson.logpmf(np.diff(totals, prepend=0), np.diff(means)).sum(axis=1).max()
    assert f"lower by {-35.95127 - best:.2f}." in PAPER["application-5.3-total"].reason


@pytest.mark.parametrize(
    "id",
    [
        "example-4.1",
        "application-5.1",
        "application-5.2",
        "application-5.3",
        "sensitivity-overestimated",
    ],
)
def test_plots_have_curves_and_labels(id):
    axes = Figure().add_subplot()
    PAPER[id].draw(axes)
    assert len(axes.lines) >= 2
    assert axes.get_xlabel()
    assert axes.get_ylabel()
