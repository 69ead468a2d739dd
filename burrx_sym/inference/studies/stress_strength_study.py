"""How well estimators of stress-strength reliability do: by simulation, and exactly."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError
from burrx_sym.inference.studies.gamma_quadrature import GammaVariable, settled
from burrx_sym.inference.studies.shape_estimators import ShapeEstimator, checked, known
from burrx_sym.inference.studies.simulation import Grid, points_of, simulation_study
from burrx_sym.inference.studies.stress_strength_estimates import reliability, statistic
from burrx_sym.models.families.burr import BurrX
from burrx_sym.models.parameters import positive, whole

if TYPE_CHECKING:
    import pandas as pd

Point = dict[str, Any]
_SIDES = (("n", "strength_shape", "strength_guess"), ("m", "stress_shape", "stress_guess"))


class StressStrengthStudy:
    """The plug-in estimates of R = kλ/(kλ + μ) that `estimators` give, over a grid.

    Each point of `grid` has the sample sizes `n` and `m`, the true `strength_shape` and
    `stress_shape`, `copies` (1 if left out), and for shrinkage a `strength_guess` and a
    `stress_guess`. A dict of lists means every combination.
    """

    def __init__(self, estimators: Mapping[str, ShapeEstimator], grid: Grid) -> None:
        self._estimators, self._points = checked(estimators), points_of(grid)
        for point in self._points:
            for size, shape, _ in _SIDES:
                if not point.keys() >= {size, shape}:
                    raise InvalidInput(f"grid must give {size} and {shape} at every point")
                point[size] = int(known(whole(point[size], size), size))
                point[shape] = float(known(positive(point[shape], shape), shape))
            point["copies"] = int(known(whole(point.get("copies", 1), "copies"), "copies"))
            for name, estimator in self._estimators.items():
                _shapes(name, estimator, [np.array([1e300])] * 2, point)

    def simulate(
        self,
        runs: int = 1000,
        *,
        seed: int = 0,
        jobs: int | None = None,
        progress: bool | None = None,
    ) -> pd.DataFrame:
        """The result of `simulation_study`, on Burr X samples."""
        estimators = {
            name: functools.partial(_estimate, name, x) for name, x in self._estimators.items()
        }
        block = max(1, 400_000 // max(point["n"] + point["m"] for point in self._points))
        return simulation_study(
            _draw,
            estimators,
            self._points,
            _truth,
            runs=runs,
            seed=seed,
            block=block,
            jobs=jobs,
            progress=progress,
        )

    def exact(self) -> pd.DataFrame:
        """The `mean`, `bias` and `mse` to 11 digits, by quadrature over the two statistics.

        `sd` and `mse_sd` are the standard deviations of the estimate and of its squared error: over
        √runs, the standard errors of a simulation. `excess` is the MSE less the least at that
        point, and `excess_sd` the like deviation of that difference on shared samples.
        """
        import pandas as pd

        rows = []
        for point in self._points:
            variables = [self._statistic(point, *side) for side in _SIDES]
            found = settled(functools.partial(self._summary, point), *variables)
            truth, least = _truth(point), found[:, 1].min()
            for name, (mean, mse, variance, fourth, gap) in zip(
                self._estimators, found, strict=True
            ):
                rows.append(
                    {
                        **point,
                        "estimator": name,
                        "truth": truth,
                        "mean": mean,
                        "bias": mean - truth,
                        "mse": mse,
                        "sd": np.sqrt(variance),
                        "mse_sd": np.sqrt(fourth),
                        "excess": mse - least,
                        "excess_sd": np.sqrt(gap),
                    }
                )
        return pd.DataFrame(rows)

    def _statistic(self, point: Point, size: str, shape: str, guess: str) -> GammaVariable:
        each = (x._jumps(point[size], point.get(guess)) for x in self._estimators.values())
        return GammaVariable(point[size], point[shape], [x for jumps in each for x in jumps])

    def _summary(self, point: Point, x: Floats, y: Floats, weights: Floats) -> Floats:
        """For each estimator: its mean, its MSE, and the three variances."""

        def mean(values: Floats) -> float:
            # Not a BLAS product, whose threads cost more than they save at this size.
            return float(np.einsum("ij,ij->", weights, values))

        def estimates(strength: Floats, stress: Floats) -> tuple[Floats, Floats]:
            values = reliability(strength[:, None], stress, point["copies"])
            return values, (values - truth) ** 2

        truth = _truth(point)
        shapes = [_shapes(*item, [x, y], point) for item in self._estimators.items()]
        best = min((estimates(*pair)[1] for pair in shapes), key=mean)
        return np.array(
            [
                [mean(r), mean(loss), *(mean((v - mean(v)) ** 2) for v in (r, loss, loss - best))]
                for r, loss in itertools.starmap(estimates, shapes)
            ]
        )


def _truth(point: Point) -> float:
    return float(reliability(point["strength_shape"], point["stress_shape"], point["copies"]))


def _draw(generator: np.random.Generator, runs: int, point: Point) -> list[Floats]:
    statistics = []
    for size, shape, _ in _SIDES:
        lives = BurrX(point[shape]).rvs((runs, point[size]), generator)
        if not lives.all():
            raise PrecisionError(
                f"with {shape} = {point[shape]:g}, some lives are below the smallest float; "
                "exact() needs no samples"
            )
        statistics.append(statistic(BurrX(1), lives))
    return statistics


def _shapes(
    name: str, estimator: ShapeEstimator, statistics: list[Floats], point: Point
) -> list[Floats]:
    """The estimates of the strength's shape and of the stress's."""
    try:
        return [
            estimator(point[size], totals, point.get(guess))
            for (size, _, guess), totals in zip(_SIDES, statistics, strict=True)
        ]
    except NoSolution as error:
        raise NoSolution(f"{name}: {error}") from None


def _estimate(
    name: str, estimator: ShapeEstimator, statistics: list[Floats], point: Point
) -> Floats:
    strength, stress = _shapes(name, estimator, statistics, point)
    return np.asarray(reliability(strength, stress, point["copies"]))
