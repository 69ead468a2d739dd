"""The audit of Alwan and Karam (2024), against the reference values and plain SciPy."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

from burrx_sym import load_paper

PAPER = load_paper("alwan2024")
REFERENCE = pd.read_csv(Path(__file__).parents[1] / "reference" / "alwan-moments.csv")
CASES = [case for _, case in REFERENCE.groupby(["k", "lambda", "mu"])]
TABLES = [f"table-{number}" for number in range(1, 17)]


def equations(*numbers):
    return [f"eq-{number}" for number in numbers]


VERDICTS = {
    "holds": [
        *equations(*range(1, 7), *range(8, 15), "15b", 16, 17, 20, 25, 28, 31),
        *TABLES,
        *("likelihood-written-out", "likelihood-equations", "sampling", "data-sets", "captions"),
        *("recovered-guesses", "recovered-prior", "recovered-region", "best-classical"),
        *("shrinkage-wins", "mle-closer", "no-bayes-winner", "gq-first-shapes", "js-is-mle"),
        *("sh1-mostly", "gq-advised", "plug-in", "best-bayes", "sh1-advised", "close-guess"),
    ],
    "refuted": [
        *equations("15a", *range(32, 38)),
        *("case-2-weight", "prior-information"),
    ],
    "definition": [*equations(7, 21, 22, 23, 24, 26, 27, 29), "mse"],
    "illegible": [*equations(18, 19, 30), "fig-2.1", "likelihood-limits"],
}


def test_every_verdict():
    found = {x: PAPER[x].verdict for x in PAPER.ids}
    found = {
        x: "holds" if verdict in ("proved", "agrees") else verdict for x, verdict in found.items()
    }
    assert found == {x: verdict for verdict, ids in VERDICTS.items() for x in ids}


def test_everything_numbered_has_a_claim():
    numbered = equations(*range(1, 15), "15a", "15b", *range(16, 38))
    assert set(PAPER.ids) >= {*numbered, *TABLES, "fig-2.1"}


@pytest.mark.parametrize("number", range(1, 17))
def test_exact_cells_equal_the_reference(number):
    reference = CASES[(number - 1) // 2].set_index(["n", "m", "estimator"])
    cells = PAPER[f"table-{number}"].grid.cells
    assert len(cells) == (32 if number % 2 else 48)
    for cell in cells:
        n, m, quantity = cell.row
        expected = reference.at[(int(n), int(m), *cell.column), quantity.lower()]
        assert float(cell.computed) == pytest.approx(expected, rel=5e-6)


def test_only_two_cells_are_illegible():
    cells = [(x, cell.row) for x in TABLES for cell in PAPER[x].grid.cells if cell.printed == "?"]
    assert cells == [("table-15", ("50", "90", "mean")), ("table-15", ("90", "50", "mean"))]


def test_the_non_bayesian_means_are_close_to_exact():
    rows = [PAPER[x].evidence.xs("mean, z of printed", level="quantity") for x in TABLES[::2]]
    z = pd.concat(rows).replace("?", "nan").astype(float).abs().to_numpy()
    assert np.isfinite(z).sum() == 126
    assert 1 < np.nanmax(z) < 3


def test_the_constants_are_recovered_from_a_neutral_start():
    assert list(PAPER["recovered-guesses"].evidence["fitted"]) == pytest.approx([0.1] * 2, abs=1e-3)
    assert list(PAPER["recovered-prior"].evidence["fitted"]) == pytest.approx([3, 0.8], abs=0.01)


def test_the_printed_bayes_estimator_is_negative():
    example = PAPER["eq-32"].counterexample
    n = int(example["n"])
    logs = sum(np.log(1 - np.exp(-(float(example[f"x[{i + 1}]"]) ** 2))) for i in range(n))
    assert float(example["printed"]) == pytest.approx(n * logs, rel=1e-5)
    assert float(example["correct"]) == pytest.approx(-n / logs, rel=1e-5)


def test_the_errors_that_change_results():
    found = (PAPER[x] for x in PAPER.ids)
    assert [x.id for x in found if x.impact == "results" and not x.follows_from] == []
    assert all(PAPER[x].verdict != "refuted" for x in PAPER.ids if PAPER[x].origin == "ours")


def test_the_best_bayes_estimators_are_the_references():
    bayes = REFERENCE[REFERENCE["estimator"].str[0].isin(["J", "G"])]
    winners = bayes.loc[bayes.groupby(["k", "lambda", "mu", "n", "m"])["mse"].idxmin(), "estimator"]
    rows = PAPER["best-bayes"].evidence
    assert list(rows["exact"]) == list(winners)
    assert rows.loc[rows["entry"] == "differs", "decided by"].to_dict() == {(12, 50, 90): "noise"}


def test_shrinkage_breaks_even_at_the_ends_of_its_range():
    strength = 50 / stats.gamma.rvs(50, scale=1 / 0.5, size=200_000, random_state=1)
    stress = 90 / stats.gamma.rvs(90, scale=1 / 0.9, size=200_000, random_state=2)

    def mse(weight, factor):
        x = weight * strength + (1 - weight) * 0.5 * factor
        y = weight * stress + (1 - weight) * 0.9
        return np.mean((2 * x / (2 * x + y) - 1 / 1.9) ** 2)

    low, high = map(float, PAPER["sh1-advised"].evidence.loc[50, 90, "SH1"])
    for inside, outside in ((low + 0.01, low - 0.01), (high - 0.01, high + 0.01)):
        assert mse(0.05, inside) < mse(1, 1) < mse(0.05, outside)


@pytest.mark.parametrize("id", ["fig-2.1", "sh1-advised"])
def test_the_figures_have_curves(id):
    axes = Figure(layout="constrained").add_subplot()
    PAPER[id].draw(axes)
    assert len(axes.lines) >= 6
