"""Tables of factors for a bridge of Lindley units beside a plain NumPy script, and whole jobs."""

from __future__ import annotations

import io
import itertools
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import brentq

from benchmarks.measuring import Row, duration, race, seconds
from burrx_sym import Lifetime, Lindley, Network, Parallel, Standby, equivalence_table

PATHS = ("ac", "bd", "aed", "bec")
SETS = ("a", "e", "ab", "ac", "ad", "ae", "abc", "abe", "ace", "ade", "abcd", "abce", "abcde")
REDUCED, SPARED = (list(itertools.product(x, SETS)) for x in (("hazard", "time"), ("hot", "cold")))
LEVELS = (0.1, 0.5, 0.9)
RELEASE = "254fefc"
ROOT = Path(__file__).parents[1]


def ours(theta: float, levels: Any) -> Any:
    unit, rho = Lindley(theta), sp.Symbol("rho", positive=True)
    better = {"hazard": unit.reduced(rho), "time": unit.accelerated(rho)}
    better |= {"hot": Parallel(unit, unit), "cold": Standby(unit, unit)}

    def design(kind: str, names: str) -> Lifetime:
        units = {x: better[kind] if x in names else unit for x in "abcde"}
        return Network(units, paths=map(list, PATHS))

    reduced, spared = ({x: design(*x) for x in labels} for labels in (REDUCED, SPARED))
    return equivalence_table(reduced, spared, levels).to_numpy()


def plain(theta: float, levels: Any) -> Any:
    """One fixed grid, formulas derived by hand, and `brentq` between given ends."""

    def sf(t: Any) -> Any:
        return (1 + theta * t / (1 + theta)) * np.exp(-theta * t)

    def cold(t: Any) -> Any:
        x = theta * t
        return (1 + x + x * x * (3 * (1 + 2 * theta) + x) / (6 * (1 + theta) ** 2)) * np.exp(-x)

    better: dict[str, Callable[..., Any]] = {
        "hazard": lambda t, r, rho: r**rho,
        "time": lambda t, r, rho: sf(rho * t),
        "hot": lambda t, r, rho: r * (2 - r),
        "cold": lambda t, r, rho: cold(t),
    }

    def bridge(kind: str, names: str, t: Any, r: Any, rho: float = 1) -> Any:
        own = better[kind](t, r, rho)
        a, b, c, d, e = (own if x in names else r for x in "abcde")
        return e * (a + b - a * b) * (c + d - c * d) + (1 - e) * (a * c + b * d - a * b * c * d)

    nodes, weights = np.polynomial.legendre.leggauss(200)
    grid, weights = (nodes + 1) * 60 / theta, weights * 60 / theta
    on_grid = sf(grid)

    def row(measure: Callable[..., float], goal: float) -> list[float]:
        def gap(rho: float, *design: str) -> float:
            return measure(design, rho) - goal

        return [
            brentq(gap, 1e-9, 1, x, xtol=1e-15) if gap(1e-9, *x) > 0 else np.nan for x in REDUCED
        ]

    def mean(design: tuple[str, str], rho: float = 1) -> float:
        return float(weights @ bridge(*design, grid, on_grid, rho))

    def at_level(target: tuple[str, str], level: float) -> list[float]:
        t = brentq(lambda t: bridge(*target, t, sf(t)) - level, 0, 100, xtol=1e-15)
        r = sf(t)
        return row(lambda design, rho: bridge(design[0], design[1], t, r, rho), level)

    if levels is None:
        return np.array([row(mean, mean(target)) for target in SPARED])
    return np.array([at_level(*x) for x in itertools.product(SPARED, levels)])


def factor_tables() -> Iterator[Row]:
    for name, levels in (("676 mean factors", None), ("2,028 survival factors", LEVELS)):
        works = [lambda run, f=f, y=levels: f(0.5 + run / 20, y) for f in (ours, plain)]
        times = seconds(*works, runs=3)
        own, theirs = (work(0) for work in works)
        if not np.array_equal(np.isnan(own), np.isnan(theirs)):
            raise AssertionError("the two tables are empty in different cells")
        digits = int(-np.log10(np.nanmax(np.abs(own / theirs - 1))))
        row = race(f"A bridge of Lindley units, {name}", "a plain NumPy script", times)
        yield row._replace(digits=f"the two agree to {digits}")


def _wall_seconds(*arguments: str, folder: Path, package: Path = ROOT) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "burrx_sym", *arguments, "--out", str(folder / "out")]
    subprocess.run(command, check=True, capture_output=True, cwd=package)
    return time.perf_counter() - start


def whole_study() -> Iterator[Row]:
    with TemporaryDirectory() as name:
        file = ROOT / "examples" / "bridge.toml"
        least = min(_wall_seconds("study", str(file), folder=Path(name)) for _ in range(3))
    yield Row("`burrx study examples/bridge.toml`", "", duration(least), "", "", "")


def reproduce() -> Iterator[Row]:
    """Beside the first release, which is taken from git."""
    archive = subprocess.run(["git", "archive", RELEASE], check=True, capture_output=True, cwd=ROOT)
    with TemporaryDirectory() as name, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder := Path(name), filter="data")
        runs = [
            [_wall_seconds("reproduce", folder=folder, package=x) for x in (ROOT, folder)]
            for _ in range(3)
        ]
    times = np.median(runs, axis=0).tolist()
    yield race("`burrx reproduce`, wall time on two cores", f"the release {RELEASE}", times)
