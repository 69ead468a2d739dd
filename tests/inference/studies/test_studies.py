"""Simulation studies and exact moments: their values, their workers and their memory."""

import tracemalloc
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from burrx_sym import (
    InvalidInput,
    NoSolution,
    PrecisionError,
    StressStrengthStudy,
    shape_estimators,
    simulation_study,
)

REFERENCE = pd.read_csv(Path(__file__).parents[2] / "reference" / "alwan-moments.csv").rename(
    columns={"k": "copies", "lambda": "strength_shape", "mu": "stress_shape"}
)
GRID = (
    REFERENCE.iloc[:, :5]
    .drop_duplicates()
    .eval("strength_guess = strength_shape - 0.1\nstress_guess = stress_shape - 0.1")
)
POINT = {"n": 4, "m": 6, "strength_shape": 1.9, "stress_shape": 0.9}


@pytest.fixture(scope="module")
def ten():
    return shape_estimators(prior=(3, 0.8))


def normal_study(**options):
    arguments = {
        "draw": lambda generator, runs, point: generator.normal(2, 3, (runs, point["n"])),
        "estimators": {"mean": lambda samples, point: samples.mean(axis=1)},
        "grid": {"n": [4, 9]},
        "truth": lambda point: 2,
    }
    return simulation_study(**arguments | options)


def test_exact_values_equal_the_reference_to_its_digits(ten):
    found = StressStrengthStudy(ten, GRID).exact()
    both = REFERENCE.merge(found, on=list(REFERENCE.columns[:6]), suffixes=("", "_found"))
    assert len(both) == 320
    for column, digits in (("mean", "{:.7f}"), ("mse", "{:.5e}")):
        assert list(both[f"{column}_found"].map(digits.format)) == list(
            both[column].map(digits.format)
        )


def test_a_large_simulation_agrees_with_the_reference(ten):
    runs, study = 50_000, StressStrengthStudy(ten, GRID.iloc[[0, 29]])
    found, exact = study.simulate(runs, seed=1), study.exact()
    expected = found.iloc[:, :8].merge(REFERENCE)
    for column, spread in (("mean", "sd"), ("mse", "mse_sd")):
        errors = found[f"{column}_se"].to_numpy()
        assert np.all(abs(found[column] - expected[column]) < 3.5 * errors)
        assert errors == pytest.approx(exact[spread] / runs**0.5, rel=0.1)


def test_the_excess_over_the_best_and_its_deviation(ten):
    found = StressStrengthStudy({x: ten[x] for x in ("JS", "JQ")}, POINT).exact()
    ratio = stats.betaprime(4, 6, scale=0.9 / 1.9)  # of the two statistics

    def moment(order):
        def gap(x):
            return (1 / (1 + 4 / 2 * x) - 19 / 28) ** 2 - (1 / (1 + 6 / 4 * x) - 19 / 28) ** 2

        return integrate.quad(lambda x: gap(x) ** order * ratio.pdf(x), 0, np.inf, epsabs=1e-13)[0]

    assert list(found["excess"]) == pytest.approx([0, moment(1)])
    assert list(found["excess_sd"]) == pytest.approx([0, (moment(2) - moment(1) ** 2) ** 0.5])


def test_an_estimator_that_jumps_is_integrated_exactly():
    point = POINT | {"strength_guess": 4, "stress_guess": 0.5}
    found = StressStrengthStudy({"SH3": shape_estimators(pretest=0.2)["SH3"]}, point).exact()

    def estimates(n, shape, guess):
        # Midpoints in probability, which jump only within one step.
        totals = stats.gamma.ppf((np.arange(3000) + 0.5) / 3000, n) / shape
        accepted = abs(stats.gamma.cdf(guess * totals, n) - 0.5) < 0.4
        return np.where(accepted, (n * n / totals + guess) / (n + 1), n / totals)

    x, y = estimates(4, 1.9, 4)[:, None], estimates(6, 0.9, 0.5)
    assert found.at[0, "mean"] == pytest.approx(np.mean(x / (x + y)), abs=2e-5)


def test_means_and_standard_errors_of_a_known_case():
    runs = 30_001
    found = normal_study(runs=runs, block=700)
    variance = 9 / found["n"].to_numpy()
    assert np.all(abs(found["bias"]) < 3 * found["mean_se"])
    assert np.all(abs(found["mse"] - variance) < 3 * found["mse_se"])
    assert found["mean_se"].to_numpy() == pytest.approx(np.sqrt(variance / runs), rel=0.02)
    assert found["mse_se"].to_numpy() == pytest.approx(variance * np.sqrt(2 / runs), rel=0.04)


def test_the_seed_sets_the_numbers():
    assert normal_study(seed=1).equals(normal_study(seed=1))
    assert not normal_study(seed=1).equals(normal_study(seed=2))


@pytest.fixture(scope="module")
def on_workers(ten):
    study = StressStrengthStudy({x: ten[x] for x in ("MLE", "GQ")}, POINT | {"n": [4, 300]})
    return lambda jobs: [study.simulate(1400, jobs=jobs), normal_study(block=28, jobs=jobs)]


def test_two_workers_give_the_numbers_of_one(on_workers):
    for one, two in zip(on_workers(1), on_workers(2), strict=True):
        pd.testing.assert_frame_equal(one, two, check_exact=True)


def test_a_dask_cluster_gives_the_numbers_of_one_worker(on_workers, tmp_path):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path),
    )
    with cluster, distributed.Client(cluster) as client, joblib.parallel_config(backend="dask"):
        results = on_workers(-1)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0
    for one, spread in zip(on_workers(1), results, strict=True):
        pd.testing.assert_frame_equal(one, spread, check_exact=True)


def test_memory_does_not_grow_with_the_runs():
    def peak(runs):
        tracemalloc.start()
        try:
            normal_study(runs=runs, grid={"n": 4})
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    normal_study()
    assert peak(1_300_000) < 1.5 * peak(130_000)


def test_undefined_estimates_are_counted_and_not_averaged():
    found = normal_study(estimators={"first": lambda x, _: np.where(x[:, 0] > 2, np.inf, 1)})
    assert found["mean"].isna().all()
    assert found["undefined"].between(440, 560).all()


def test_progress_goes_to_stderr(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    normal_study(progress=True)
    out, err = capsys.readouterr()
    assert not out
    assert "Simulating" in err


def test_a_study_names_the_estimator_that_does_not_exist(ten):
    with pytest.raises(NoSolution, match="JQ: it does not exist for a sample of 2"):
        StressStrengthStudy({"JQ": ten["JQ"]}, POINT | {"m": 2})
    with pytest.raises(NoSolution, match="SH1: it needs a guess"):
        StressStrengthStudy(ten, POINT)
    with pytest.raises(NoSolution, match="JL: it does not exist"):
        StressStrengthStudy({"JL": shape_estimators(linex=-1)["JL"]}, POINT).exact()


def test_lives_that_underflow_are_refused(ten):
    study = StressStrengthStudy({"MLE": ten["MLE"]}, POINT | {"stress_shape": 0.001})
    with pytest.raises(PrecisionError, match="smallest float"):
        study.simulate(20)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"runs": 1}, "runs"),
        ({"seed": -1}, "seed"),
        ({"jobs": "two"}, "jobs"),
        ({"grid": {"n": []}}, "grid"),
        ({"grid": {"mean": [1]}}, "rename"),
        ({"estimators": {}}, "estimators"),
        ({"estimators": {"all": lambda samples, _: samples.mean()}}, "one estimate for each"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(InvalidInput, match=message):
        normal_study(**change)
