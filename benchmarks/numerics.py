"""Numerical work beside SciPy, surpyval, RePyability and plain mpmath."""

from __future__ import annotations

import tracemalloc
from collections.abc import Iterator
from typing import Any

import numpy as np
import repyability
import surpyval
import sympy as sp
from mpmath import mp
from scipy import stats

from benchmarks import plain
from benchmarks.measuring import Row, correct_digits, race, seconds
from burrx_sym import BurrX, LifeData, Lifetime, Parallel, Series, Standby, equivalence_table, fit

POINTS = np.random.default_rng(0).uniform(0, 4, 10**6)
TAILS = [1e-30, 1e-8, 1e-3, 0.5, 2.0, 6.0, 10.0, 20.0]
EDGES = [("in", 1), (1, 2), (2, "out"), ("in", 3), (3, 4), (4, 5), (5, "out")]


def branches(better: Lifetime, usual: Lifetime, design: tuple[int, ...] = (0, 0)) -> Lifetime:
    pairs = zip(design, (2, 3), strict=True)
    return Parallel(*(Series(*[better] * k, *[usual] * (n - k)) for k, n in pairs))


def their_unit(shape: float) -> Any:
    return surpyval.ExpoWeibull.from_params([1, 2, shape])


def their_system(shape: float) -> Any:
    return repyability.NonRepairableRBD(EDGES, dict.fromkeys(range(1, 6), their_unit(shape)))


def single_unit() -> Iterator[Row]:
    ours, theirs = BurrX(2.5), stats.exponweib(2.5, 2)
    with mp.workdps(250):
        tails = [plain.sf(x, 2.5) for x in TAILS]
        hazards = [plain.pdf(x, 2.5) / tail for x, tail in zip(TAILS, tails, strict=True)]

    def their_hazard(x: Any) -> Any:
        return theirs.pdf(x) / theirs.sf(x)

    for name, beside, pair, truth in (
        ("sf", "sf", (ours.sf, theirs.sf), tails),
        ("hazard", "pdf/sf", (ours.hazard, their_hazard), hazards),
    ):
        times = seconds(*(lambda _, f=f: f(POINTS) for f in pair))
        first, second = (correct_digits(f(TAILS), truth) for f in pair)
        work = f"Burr X `{name}`, 10⁶ points"
        yield race(work, f"SciPy `exponweib`, `{beside}`", times, (first, second))


def system() -> Iterator[Row]:
    ours, theirs = branches(BurrX(2.5), BurrX(2.5)), their_system(2.5)
    times = seconds(lambda _: ours.sf(POINTS), lambda _: theirs.sf(POINTS), runs=3)
    with mp.workdps(400):
        truth = [plain.branches(0, plain.sf(x, 2.5), (0, 0)) for x in TAILS[:-1]]
    first, second = (correct_digits(x.sf(TAILS[:-1]), truth) for x in (ours, theirs))
    yield race("`sf` of two branches, 10⁶ points", "RePyability", times, (first, second))

    shapes = [2.6 + run / 10 for run in range(8)]
    built = [(branches(BurrX(x), BurrX(x)), their_system(x)) for x in shapes]
    times = seconds(lambda i: built[i][0].mttf(), lambda i: built[i][1].mean_time_to_failure())
    with mp.workdps(30):
        mean = mp.quad(lambda x: plain.branches(0, plain.sf(x, 2.5), (0, 0)), [0, 1, 2, 8])
    first, second = (
        correct_digits([x], [mean]) for x in (ours.mttf(), theirs.mean_time_to_failure())
    )
    yield race("That system's MTTF as a float", "RePyability", times, (first, second))


def cold_pair() -> Iterator[Row]:
    def ours(run: int, times: Any = None) -> Any:
        unit = BurrX(2.5 + run / 10)
        return Standby(unit, unit).sf(np.linspace(0, 12, 1000) if times is None else times)

    def theirs(run: int, times: Any = None) -> Any:
        pair = repyability.StandbyModel([their_unit(2.5 + run / 10)] * 2)
        return pair.sf(np.linspace(0, 12, 1000) if times is None else times)

    checked = np.array([1.0, 4, 8, 12])
    with mp.workdps(90):
        truths = [plain.cold_sf(x, 2.5, panels=4) for x in checked]
    grid = np.append(checked, np.linspace(0, 12, 996))
    own, other = (
        [correct_digits([x], [truth]) for x, truth in zip(f(0, grid)[:4], truths, strict=True)]
        for f in (ours, theirs)
    )
    work = "Cold Burr X pair: set-up and `sf` on 1,000 points; digits at t = 1, 4, 8, 12"
    row = race(work, "RePyability", seconds(ours, theirs))
    yield row._replace(digits=f"{str(own)[1:-1]} against {str(other)[1:-1]}")


def fitting() -> Iterator[Row]:
    lives = stats.exponweib(2.5, 2).rvs(10**4, random_state=1)
    for name, end in (("complete", np.inf), ("30% censored", np.quantile(lives, 0.7))):
        yield _fitting(name, np.minimum(lives, end), lives < end)


def _fitting(name: str, times: Any, failed: Any) -> Row:
    def ours(_: int) -> Any:
        return list(fit(BurrX, LifeData(times, failed)).params.values())

    def by_surpyval(_: int) -> Any:
        return surpyval.ExpoWeibull.fit(times, 1 - failed, fixed={"beta": 2}).params[[2, 0]]

    def by_scipy(_: int) -> Any:
        data = stats.CensoredData.right_censored(times, ~failed)
        return np.array(stats.exponweib.fit(data, fc=2, floc=0))[[0, 3]]

    own, *peers = seconds(ours, by_surpyval, by_scipy)
    with mp.workdps(25):
        truth = plain.mle(times.tolist(), failed.tolist(), by_surpyval(0))
    faster = int(np.argmin(peers))
    first, second = (correct_digits(f(0), truth) for f in (ours, (by_surpyval, by_scipy)[faster]))
    beside = (
        f"{('surpyval', 'SciPy')[faster]}, the faster of it and {('SciPy', 'surpyval')[faster]}"
    )
    return race(f"Burr X MLE, 10⁴ values, {name}", beside, [own, peers[faster]], (first, second))


def cold_table() -> Iterator[Row]:
    tables: dict[str, Any] = {}

    def ours(_: int) -> None:
        unit = BurrX(1.5, rate=3)
        better = unit.exponentiated(sp.Symbol("rho", positive=True))
        reduced, targets = (
            {design: branches(x, unit, design) for design in plain.DESIGNS}
            for x in (better, Standby(unit, unit))
        )
        tables["ours"] = equivalence_table(reduced, targets, plain.LEVELS, digits=30)

    def theirs(_: int, digits: int = 30, name: str = "theirs") -> None:
        with mp.workdps(digits):
            tables[name] = plain.cold_table(1.5)

    times = seconds(ours, theirs, runs=1, warm=False)
    theirs(0, 40, "truth")
    keys, truth = list(tables["truth"]), list(tables["truth"].values())
    own = [tables["ours"][design][cold, level] for cold, level, design in keys]
    digits = (
        correct_digits(own, truth, 30),
        correct_digits(map(tables["theirs"].get, keys), truth, 30),
    )
    work = "The cold table of migdadi2014 at 30 digits"
    yield race(work, "`mpmath.findroot` over `mpmath.quad`", times, digits)


def memory() -> Iterator[Row]:
    points, model = np.linspace(0, 4, 10**7), BurrX(2.5)
    tracemalloc.start()
    model.sf(points)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    own, given = (f"{size / 1e6:.0f} MB" for size in (peak, points.nbytes))
    work, ratio = "Peak memory of `sf` on 10⁷ points", peak / points.nbytes
    yield Row(work, "the input array", own, given, f"{ratio:.1f}×", "")
