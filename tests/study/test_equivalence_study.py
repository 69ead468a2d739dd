"""Studies from Python and from the files that ship, against independent values."""

import csv
import itertools
import math
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import integrate, optimize

from burrx_sym import (
    EquivalenceStudy,
    Exponential,
    InvalidInput,
    KOutOfN,
    Lindley,
    Network,
    Parallel,
    PrecisionError,
    Series,
    Standby,
    Weibull,
    t,
)
from burrx_sym.study import columns

REFERENCE = Path(__file__).parents[1] / "reference"
PATHS = [list(x) for x in ("ac", "bd", "aed", "bec")]
lam, theta = sp.symbols("lambda theta", positive=True)
UNIT = Exponential(rate=1)


def reference(name):
    with (REFERENCE / name).open() as file:
        return list(csv.DictReader(file))


def number(text):
    return math.nan if text in ("none", "") else float(text)


def test_the_study_of_migdadi2014_gives_the_reference_tables():
    study = EquivalenceStudy.from_file("migdadi2014")
    factors, times = study.survival_factors.to_dict(), study.fractiles.to_dict()

    def units(first, second):
        return ", ".join(["a1", "a2"][: int(first)] + ["b1", "b2", "b3"][: int(second)])

    for spare in ("hot", "cold"):
        rows = reference(f"migdadi-{spare}.csv")
        assert len(rows) == 11 * 11 * 3 == study.survival_factors.size / 2
        for row in rows:
            design, level = (spare, units(row["d1"], row["d2"])), float(row["level"])
            found = factors["exponent", units(row["k1"], row["k2"])][*design, level]
            assert found == pytest.approx(number(row["rho"]), rel=1e-12, nan_ok=True)
            assert times[level][design] == pytest.approx(float(row["time"]), rel=1e-12)


@pytest.mark.parametrize(("digits", "tolerance"), [(None, 1e-12), (22, 1e-21)])
def test_the_study_of_mustafa2011_gives_the_reference_tables(digits, tolerance):
    study = EquivalenceStudy.from_file("mustafa2011", digits=digits)
    for row in reference("mustafa.csv"):
        design = ("none", "") if row["design"] == "original" else (row["design"], "component")
        level, column = number(row["level"]), int(row["first_r_reduced"] or 1) - 1
        with mpmath.workdps(30):
            if row["quantity"] == "mttf":
                found = study.mttf[design]
            elif row["quantity"] == "fractile":
                found = study.fractiles[level][design] * mpmath.mpf("0.24")
            elif row["quantity"] == "mref":
                found = study.mean_factors.iloc[:, column][design]
            else:
                found = study.survival_factors.iloc[:, column][*design, level]
            if row["value"] == "none":
                assert math.isnan(found)
            else:
                assert abs(found / mpmath.mpf(row["value"]) - 1) < tolerance, row


@pytest.fixture(scope="module")
def bridge():
    system = Network(dict.fromkeys("abcde", Lindley(theta)), paths=PATHS)
    return EquivalenceStudy(system, values={"theta": 0.5}, sets=[["a"], ["e"], ["c", "a"]])


def plain_bridge(time, names, better):
    usual = (1 + time / 3) * math.exp(-time / 2)
    a, b, c, d, e = (better(usual) if x in names else usual for x in "abcde")
    return e * (a + b - a * b) * (c + d - c * d) + (1 - e) * (a * c + b * d - a * b * c * d)


def plain_mean(names, better):
    return integrate.quad(plain_bridge, 0, 400, (names, better), points=[5, 20], epsabs=1e-13)[0]


def test_a_mean_factor_and_the_ranking(bridge):
    wanted, before = plain_mean("a", lambda r: r * (2 - r)), plain_mean("", None)
    factor = optimize.brentq(
        lambda x: plain_mean("ac", lambda r: r**x) - wanted, 0.3, 1, xtol=1e-14
    )
    assert bridge.mean_factors["hazard", "a, c"]["hot", "a"] == pytest.approx(factor, rel=1e-11)
    ranking = bridge.ranking.set_index(["spare", "units"])
    assert ranking.gain["hot", "a"] == pytest.approx(wanted / before - 1, rel=1e-11)
    assert (ranking.index[0], ranking.index[-1]) == (("cold", "a, c"), ("hot", "e"))


def test_an_empty_cell_has_its_reason(bridge):
    reason = bridge.mean_factors.attrs["reasons"][("hot", "a"), ("hazard", "e")]
    assert f"at best {plain_mean('e', lambda r: 1):.6g}" in reason
    assert len(bridge.mean_factors.attrs["reasons"]) == bridge.mean_factors.isna().sum().sum()


def test_the_formulas_of_a_design(bridge):
    reliability, mttf = bridge.formulas.loc["hot", "a"]
    where = bridge.formulas.attrs["where"]
    value = reliability.subs(where).subs(where).subs({theta: 0.5, t: 2})
    assert float(value) == pytest.approx(plain_bridge(2, "a", lambda r: r * (2 - r)))
    assert float(mttf.subs(theta, 0.5)) == pytest.approx(plain_mean("a", lambda r: r * (2 - r)))
    assert sp.fraction(mttf)[1] == 48600000 * theta * (theta + 1) ** 6
    assert bridge.formulas.mttf["hazard", "a"] is None


def test_mttf_formulas_of_unlike_units_and_of_reductions():
    system = Series(Exponential(rate=lam), Exponential(scale=theta))
    study = EquivalenceStudy(system, values={lam: 2, theta: 3}, reduction="time")
    rho, total = sp.Symbol("rho", positive=True), lam + 1 / theta
    assert sp.cancel(study.formulas.mttf["cold", "1"] - 1 / total - lam / total**2) == 0
    assert sp.cancel(study.formulas.mttf["time", "2"] - 1 / (lam + rho / theta)) == 0


def test_a_spare_of_ones_own_and_a_parameter():
    warm = {"warm": lambda x: Standby(x, x, dormant=x.reduced(0.25))}
    study = EquivalenceStudy(Exponential(rate=lam), values={lam: 2}, spares=warm, reduction=lam)
    assert study.mean_factors.iloc[0, 0] == pytest.approx(1 / (1 + 1 / 1.25), rel=1e-12)


def classes_by_trial(count, paths):
    """The size of each orbit of sets, from every permutation that keeps the paths."""
    paths = {frozenset(x) for x in paths}
    orders = itertools.permutations(range(count))
    kept = [x for x in orders if {frozenset(x[i] for i in path) for path in paths} == paths]
    sets = (x for k in range(1, count + 1) for x in itertools.combinations(range(count), k))
    orbits = {frozenset(tuple(sorted(x[i] for i in units)) for x in kept) for units in sets}
    return {", ".join(map(str, min(orbit))): len(orbit) for orbit in orbits}


@pytest.mark.parametrize(
    "paths",
    [
        [(0, 2), (1, 3), (0, 4, 3), (1, 4, 2)],
        [(0, 1), (2, 3), (4, 5)],
        [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0)],
        [(0, 1, 2), (0, 3), (0, 4, 5)],
    ],
)
def test_sets_are_taken_once_for_each_class(paths):
    count = 1 + max(map(max, paths))
    study = EquivalenceStudy(Network(dict.fromkeys(range(count), UNIT), paths=paths))
    assert study.sets == classes_by_trial(count, paths)


def test_unlike_units_are_not_symmetric_and_many_like_ones_are_few_classes():
    assert list(EquivalenceStudy(Series(UNIT, Weibull(2))).sets) == ["1", "2", "1, 2"]
    sets = EquivalenceStudy(KOutOfN(20, UNIT, copies=30)).sets
    assert list(sets.values()) == [math.comb(30, k) for k in range(1, 31)]


def test_workers_give_the_same_table():
    tables = [EquivalenceStudy(Series(UNIT, UNIT), jobs=x).survival_factors for x in (1, 2)]
    np.testing.assert_allclose(*tables, rtol=1e-13)
    assert tables[0].attrs == tables[1].attrs


def test_a_cell_that_cannot_be_confirmed_costs_no_other(monkeypatch):
    solved = columns.solved

    def doubting(matches, digits):
        if any(x.level == sp.S.Half for x in matches):
            raise PrecisionError("it does not settle")
        return solved(matches, digits)

    monkeypatch.setattr(columns, "solved", doubting)
    table = EquivalenceStudy(UNIT, spares=["hot"]).survival_factors
    expected = [math.log(x) / math.log(1 - math.sqrt(1 - x)) for x in (0.1, 0.9)]
    np.testing.assert_allclose(table.iloc[:, 0], [expected[0], math.nan, expected[1]], rtol=1e-12)
    assert list(table.attrs["reasons"].values()) == ["it does not settle"]


@pytest.mark.parametrize(
    ("system", "options", "message"),
    [
        (Exponential(rate=lam), {}, "lambda has no value"),
        (Series(*(Exponential(rate=k) for k in range(1, 9))), {}, "too many sets: there are 255"),
        (Series(*(Exponential(rate=k) for k in range(1, 31))), {}, "too many sets.*largest"),
        (UNIT, {"sets": [["z"]]}, "no unit is named 'z'"),
        (UNIT, {"spares": ["tepid"]}, "'tepid' is neither"),
        (UNIT, {"reduction": "hazzard"}, "'hazzard' is not hazard"),
        (UNIT, {"levels": [0.5, 90]}, "levels"),
        (UNIT, {"within": (1, 0)}, "within"),
        (Parallel(UNIT, UNIT), {"largest": 0}, "largest must be"),
    ],
)
def test_bad_arguments_are_named(system, options, message):
    with pytest.raises(InvalidInput, match=message):
        EquivalenceStudy(system, **options)
