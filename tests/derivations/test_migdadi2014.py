"""The audit of Migdadi and Al-Batah (2014), against reference values and plain SciPy."""

import csv
import math
from fractions import Fraction
from pathlib import Path

import pytest
import sympy as sp
from matplotlib.figure import Figure
from mpmath import nstr
from scipy.integrate import quad
from scipy.optimize import brentq

from burrx_sym import BurrX, Parallel, Series, Standby, load_paper, survival_equivalence, t

PAPER = load_paper("migdadi2014")
UNIT = BurrX(1.5, rate=3)
TABLES = {"hot": "table-1", "cold": "table-2"}
SPARES = {"hot": Parallel(UNIT, UNIT), "cold": Standby(UNIT, UNIT)}

VERDICTS = {
    "proved": "eq-1 eq-2 eq-5 eq-6 before-7 eq-7 eq-8 eq-9 eq-11 eq-12 eq-13-closed eq-14 eq-15 "
    "eq-16 eq-19 eq-20 eq-21 rayleigh scale-has-no-effect scale-keeps-form table-1-diagonal",
    "agrees": "hazard-bathtub-below hazard-increasing tables-conclusion-2 any-factor-improves "
    "tables-conclusion-3 figures-conclusion-1 figures-conclusion-2 table-1-roughly table-2-repeats",
    "refuted": "eq-3 eq-4 before-6 eq-17 q eq-22 hazard-bathtub factor-on-failure-rate table-1 "
    "table-2 table-2-any-shape blank-cells tables-conclusion-1 tables-conclusion-4 "
    "figures-conclusion-3 figures-conclusion-4 conclusion",
    "definition": "eq-10 eq-18 fig-1 hot-factor cold-factor",
    "illegible": "eq-13 fig-2 fig-3",
}
EXPECTED = {id: verdict for verdict, ids in VERDICTS.items() for id in ids.split()}


def design(better, setting, unit=UNIT):
    a, b = setting
    return Parallel(
        Series(*[better] * a, *[unit] * (2 - a)), Series(*[better] * b, *[unit] * (3 - b))
    )


def reference(method):
    path = Path(__file__).parents[1] / "reference" / f"migdadi-{method}.csv"
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def cells(method):
    return {(*cell.row, *cell.column): cell for cell in PAPER[TABLES[method]].grid.cells}


def key(row):
    return f"({row['d1']},{row['d2']})", row["level"], f"({row['k1']},{row['k2']})"


def to_22_digits(value, text):
    return abs(Fraction(value) / Fraction(text) - 1) < Fraction(1, 10**22)


def cdf(x, shape, rate=3):
    return (-math.expm1(-rate * x * x)) ** shape


def pdf(x, shape, rate=3):
    return 2 * shape * rate * x * math.exp(-rate * x * x) * cdf(x, shape - 1, rate)


def spared(method, x, shape, rate=3):
    if method == "hot":
        return 1 - cdf(x, shape, rate) ** 2
    return 1 - quad(lambda y: pdf(y, shape, rate) * cdf(x - y, shape, rate), 0, x)[0]


def reliability(x, method, setting, shape):
    r, better, (a, b) = 1 - cdf(x, shape), spared(method, x, shape), setting
    return 1 - (1 - better**a * r ** (2 - a)) * (1 - better**b * r ** (3 - b))


def counterexample(id, *names):
    return [float(Fraction(PAPER[id].counterexample[name])) for name in names]


def test_every_numbered_item_has_a_claim():
    counts = {"eq": 22, "table": 2, "fig": 3, "tables-conclusion": 4, "figures-conclusion": 4}
    numbered = {f"{kind}-{n + 1}" for kind, count in counts.items() for n in range(count)}
    assert numbered <= set(PAPER.ids) == set(EXPECTED)


@pytest.mark.parametrize(("id", "verdict"), EXPECTED.items())
def test_verdict(id, verdict):
    assert PAPER[id].verdict == verdict
    assert bool(PAPER[id].counterexample) == (verdict == "refuted")


@pytest.mark.parametrize("method", TABLES)
def test_factors_match_the_reference(method):
    found, rows = cells(method), reference(method)
    assert len(rows) == 363
    assert set(found) == set(map(key, rows))
    for row in rows:
        value = found[key(row)].computed
        assert value is None if row["rho"] == "none" else to_22_digits(value, row["rho"]), row


@pytest.mark.parametrize("method", TABLES)
def test_times_match_the_reference(method):
    times = {(int(x["d1"]), int(x["d2"]), x["level"], x["time"]) for x in reference(method)}
    assert len(times) == 33
    for *setting, level, time in sorted(times):
        found = design(SPARES[method], setting).fractile(level, digits=24)
        assert to_22_digits(nstr(found, 24), time)


@pytest.mark.parametrize("id", ["eq-3", "eq-4"])
def test_density_and_hazard_lack_t(id):
    x, shape, rate, printed, correct = counterexample(
        id, "t", "theta", "lambda", "printed", "correct"
    )
    divisor = 1 - cdf(x, shape, rate) if id == "eq-4" else 1
    assert correct == pytest.approx(pdf(x, shape, rate) / divisor, rel=1e-5)
    assert sp.cancel(PAPER[id].derived / PAPER[id].printed) == t
    assert printed * x == pytest.approx(correct, rel=1e-5)


def test_line_before_6_is_the_complement():
    assert sum(counterexample("before-6", "printed", "correct")) == pytest.approx(1, abs=1e-5)


def test_q_lacks_a_factor_and_a_term():
    x, shape, rate, q, correct = counterexample("q", "t", "theta", "lambda", "printed", "correct")
    assert correct == pytest.approx(spared("cold", x, shape, rate), rel=1e-5)
    assert 1 - cdf(x, shape, rate) + 2 * shape * rate * q == pytest.approx(correct, rel=1e-5)


def test_hazard_at_one_half_rises_from_the_start():
    hazards = [pdf(x, 0.5) / (1 - cdf(x, 0.5)) for x in (1e-8, 1e-4, 0.01, 0.1, 0.5, 1, 2)]
    assert hazards == sorted(hazards)
    assert hazards[0] == pytest.approx(math.sqrt(3))
    assert counterexample("hazard-bathtub", "θ") == [0.5]


@pytest.mark.parametrize(("shape", "rate"), [(0.3, 3), (4, 0.01)])
def test_hot_factors_depend_on_neither_parameter(shape, rate):
    unit, rho = BurrX(shape, rate=rate), sp.Symbol("rho", positive=True)
    reduced = design(unit.exponentiated(rho), (1, 2), unit)
    target = design(Parallel(unit, unit), (2, 1), unit)
    [row] = (x for x in reference("hot") if key(x) == ("(2,1)", "0.5", "(1,2)"))
    assert survival_equivalence(reduced, target, 0.5) == pytest.approx(float(row["rho"]), rel=1e-11)


def test_table_1_is_right_on_its_diagonal_and_hardly_elsewhere():
    numbers = {place: cell for place, cell in cells("hot").items() if cell.printed}
    diagonal = [cell.verdict for (row, _, column), cell in numbers.items() if row == column]
    assert diagonal == ["agrees"] * 33
    assert sum(cell.verdict == "agrees" for cell in numbers.values()) == 33 + 3
    assert "164 numbers off the diagonal, 3 are within 0.001" in PAPER["table-1-roughly"].reason
    assert "130 are off by more than 0.01" in PAPER["table-1-roughly"].reason


def test_blanks_hide_factors():
    assert list(PAPER["blank-cells"].evidence.loc[1]) == [63, 99, 4]


@pytest.mark.parametrize("id", ["tables-conclusion-4", "conclusion"])
def test_factors_exceed_2(id):
    largest = max(float(row["rho"]) for row in reference("hot") if row["rho"] != "none")
    assert counterexample(id, "factor") == [pytest.approx(largest, rel=1e-5)]


def test_no_shape_rescues_table_2():
    least = {key(row): float(row["rho"]) for row in reference("hot") if row["rho"] != "none"}
    numbers = {place: cell for place, cell in cells("cold").items() if cell.printed}
    assert all(float(x.computed) > least[place] for place, x in numbers.items() if x.computed)
    below = sum(float(cell.printed) < least[place] - 0.001 for place, cell in numbers.items())
    assert PAPER["table-2-any-shape"].reason.startswith(f"{below} of its {len(numbers)} ")


@pytest.mark.parametrize("shape", [0.5, 1, 3])
def test_cold_diagonal_depends_on_the_shape(shape):
    x = brentq(lambda x: reliability(x, "cold", (2, 3), shape) - 0.5, 0.1, 3)
    factor = math.log(1 - spared("cold", x, shape)) / math.log(cdf(x, shape))
    assert factor > 2
    assert PAPER["table-2-any-shape"].evidence.loc[str(shape), "α = 0.5"] == pytest.approx(factor)


def test_table_2_repeats_table_1():
    hot, cold = cells("hot"), cells("cold")
    same = [x for x in hot if x[0] != x[2] and hot[x].printed == cold[x].printed != ""]
    assert (PAPER["table-2-repeats"].evidence != "").to_numpy().sum() == len(same) == 18


@pytest.mark.parametrize(("method", "number"), [("hot", 3), ("cold", 4)])
def test_quoted_times_fit_no_shape(method, number):
    table = PAPER[f"figures-conclusion-{number}"].evidence
    for a, b in [(0, 1), (1, 1), (2, 3)]:
        fractile, mean = (table.loc[x, f"{method} ({a},{b})"] for x in ("fractile", "MTTF"))
        for shape in (1.49, 1.62):  # These give the original system's 0.48, within its last digit.
            assert abs(reliability(float(fractile["printed"]), method, (a, b), shape) - 0.6) > 0.02
        assert reliability(float(fractile["θ = 1.5"]), method, (a, b), 1.5) == pytest.approx(
            0.6, abs=2e-3
        )
        assert mean["θ = 1.5"] == f"{quad(reliability, 0, 5, args=(method, (a, b), 1.5))[0]:.3f}"


def test_the_errors_that_change_results():
    found = (PAPER[x] for x in PAPER.ids)
    assert [x.id for x in found if x.impact == "results" and not x.follows_from] == [
        "q",
        "table-1",
        "table-2",
        "tables-conclusion-1",
        "tables-conclusion-4",
        "figures-conclusion-3",
        "figures-conclusion-4",
    ]
    assert all(PAPER[x].verdict != "refuted" for x in PAPER.ids if PAPER[x].origin == "ours")


@pytest.mark.parametrize(("id", "method"), [("fig-2", "hot"), ("fig-3", "cold")])
def test_figures_draw_the_reliability(id, method):
    axes = Figure().add_subplot()
    PAPER[id].draw(axes)
    curves = {line.get_label(): line.get_xydata() for line in axes.lines}
    for a, b in [(0, 1), (1, 0), (1, 1), (2, 3)]:
        x, value = curves[f"{method} ({a},{b})"][50]
        assert value == pytest.approx(reliability(x, method, (a, b), 1.5))
