"""From fitted units to a system: intervals for its reliability, MTTF and equivalence factors."""

from __future__ import annotations

import functools
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from burrx_sym.analysis.equivalence.factors import mean_equivalence, survival_equivalence
from burrx_sym.calculus.algebra.bounded import THOROUGH, bounded, size
from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.algebra.exact import Scalar, Scalars, exact, substitute
from burrx_sym.calculus.algebra.series import as_integrals
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.inference.fitting.boundary import climb_to_ends
from burrx_sym.inference.fitting.estimate import normal_quantile
from burrx_sym.inference.fitting.parameter_space import values_at
from burrx_sym.inference.fitting.results import Fit
from burrx_sym.models.arguments import Seed, generator_for
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import level_of, positive


class Interval(NamedTuple):
    """An estimate, its confidence limits and standard error, and how they were found."""

    estimate: float
    lower: float
    upper: float
    stderr: float
    method: str


def reliability_interval(
    build: Callable[..., Lifetime],
    fits: Fit | Sequence[Fit],
    t: Scalars,
    *,
    confidence: Scalar = 0.95,
    method: str = "delta",
    runs: int = 500,
    seed: Seed = 0,
) -> Interval:
    """An interval for the reliability at time `t` of a system whose units were fitted.

    `build` is given one lifetime for each of `fits`, which come from independent data, and returns
    the system. With `method="delta"` the fits' covariances are carried through the derivatives, on
    the logit scale. With "bootstrap" the units of each sample are drawn again with replacement and
    refitted, `runs` times, and the limits are percentiles.
    """
    time = positive(t, "t")

    def odds(*units: Lifetime) -> Any:
        system = lifetime(build(*units), "the result of build")
        sf, cdf = system.sf(time), system.cdf(time)
        return sf / cdf if cdf else np.inf

    return _Propagation(odds, fits).interval(confidence, method, runs, seed, lambda x: x / (1 + x))


def mttf_interval(
    build: Callable[..., Lifetime],
    fits: Fit | Sequence[Fit],
    *,
    confidence: Scalar = 0.95,
    method: str = "delta",
    runs: int = 500,
    seed: Seed = 0,
) -> Interval:
    """As `reliability_interval`, for the MTTF. The delta method works on its logarithm."""

    def mttf(*units: Lifetime) -> Any:
        return lifetime(build(*units), "the result of build").mttf()

    return _Propagation(mttf, fits).interval(confidence, method, runs, seed)


def equivalence_interval(
    build: Callable[..., tuple[Lifetime, Lifetime]],
    fits: Fit | Sequence[Fit],
    level: Scalars | None = None,
    within: tuple[Any, Any] = (0, sp.oo),
    *,
    confidence: Scalar = 0.95,
    method: str = "delta",
    runs: int = 500,
    seed: Seed = 0,
) -> Interval:
    """As `mttf_interval`, for the survival factor at `level`, or without one the mean factor.

    `build` returns the pair (reduced, target), and the factor is the symbol that it adds.
    """

    def designs(units: Sequence[Lifetime]) -> Sequence[Lifetime]:
        pair = build(*units)
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InvalidInput("build must return the pair (reduced, target)")
        return pair

    def factor(*units: Lifetime) -> Any:
        reduced, target = designs(units)
        if level is None:
            return mean_equivalence(reduced, target, within)
        return survival_equivalence(reduced, target, level, within)

    def tangent(general: Sequence[Lifetime], fitted: Sequence[Lifetime]) -> sp.Expr:
        """By the implicit function theorem, so that the factor itself needs no formula."""
        reduced, target = designs(fitted)
        (rho,), value = reduced.free_symbols, exact(factor(*fitted), "factor")
        if level is None:
            ours, theirs = (design.mttf(exact=True) for design in designs(general))
            slope = as_integrals(reduced.mttf())
        else:  # The time moves with the target, which counts by the ratio of the densities.
            time = exact(target.fractile(level), "t")
            ours, theirs = (design.sf(time, exact=True) for design in designs(general))
            theirs *= exact(reduced.subs({rho: value}).pdf(time) / target.pdf(time), "ratio")
            slope = reduced.sf(time)
        steepness = exact(value_at(derivative(slope, rho), {rho: value}), "slope")
        return substitute(theirs - ours, {rho: value}) / steepness

    return _Propagation(factor, fits, tangent).interval(confidence, method, runs, seed)


class _Propagation:
    """A positive `quantity` of the fitted lifetimes, as a function of the fits' coordinates.

    `tangent` takes the lifetimes with symbols and as fitted, and gives a formula that has the
    quantity's gradient there. Without it, the quantity's own formula serves.
    """

    def __init__(
        self, quantity: Callable[..., Any], fits: Any, tangent: Callable[..., sp.Expr] | None = None
    ) -> None:
        self._tangent = tangent or (lambda general, _: quantity(*general))
        self._listed = list(fits) if isinstance(fits, list | tuple) else [fits]
        if not self._listed or not all(isinstance(x, Fit) for x in self._listed):
            raise InvalidInput("fits must be the result of fit, or a list of such results")
        self._quantity, self._fits = quantity, list(dict.fromkeys(self._listed))
        self._centre = [x._top.x for x in self._fits]

    def _units(self, values: list[dict[sp.Symbol, Any]]) -> list[Lifetime]:
        units = {x: x._objective.model.subs(own) for x, own in zip(self._fits, values, strict=True)}
        return [units[x] for x in self._listed]

    def _values(self, places: Sequence[Floats]) -> list[dict[sp.Symbol, Any]]:
        return [
            values_at(f._objective.unknowns, x) for f, x in zip(self._fits, places, strict=True)
        ]

    def _at(self, places: Sequence[Floats]) -> float:
        value = self._quantity(*self._units(self._values(places)))
        if not isinstance(value, float):
            raise InvalidInput(
                "build must leave no symbol but the factor, and t or level be a number"
            )
        return value

    def interval(
        self, confidence: Scalar, method: str, runs: int, seed: Seed, shown: Callable = lambda x: x
    ) -> Interval:
        """`shown` is an increasing function that turns the quantity into what was asked for."""
        z, value = normal_quantile(confidence), self._at(self._centre)
        if not 0 < value < np.inf:
            raise NoSolution("the estimate is at the end of its range, so it has no interval")
        if method == "delta":
            if np.isinf(np.concatenate(self._centre)).any():
                raise NoSolution("a fit lies on its boundary, so use method='bootstrap'")
            slopes, how = self._slopes(value)
            spread = np.sqrt(
                sum(g @ x._spread @ g for g, x in zip(slopes, self._fits, strict=True))
            )
            lower, upper, step = shown(value * np.exp(spread * np.array([-z, z, 1e-6])))
            error = (step - shown(value)) * 1e6
        elif method == "bootstrap":
            values = shown(np.minimum(self._resampled(runs, seed), 1e300))
            tail = (1 - float(level_of(confidence, "confidence"))) / 2
            lower, upper = np.quantile(values, [tail, 1 - tail])
            error, how = values.std(ddof=1), f"percentile bootstrap, {len(values)} runs"
        else:
            raise InvalidInput(f"method must be 'delta' or 'bootstrap'; got {method!r}")
        return Interval(shown(value), float(lower), float(upper), float(error), how)

    def _slopes(self, value: float) -> tuple[list[Floats], str]:
        """The gradient of the quantity's logarithm: symbolic, if differences bear it out."""
        rough = []
        for index, fit in enumerate(self._fits):

            def moved(step: Floats, index: int = index) -> float:
                return np.log(
                    self._at([x + step if i == index else x for i, x in enumerate(self._centre)])
                )

            steps = 1e-3 * np.sqrt(np.diag(fit._spread))
            rough.append(np.array([moved(x) - moved(-x) for x in np.diag(steps)]) / (2 * steps))
        found = bounded(functools.partial(self._symbolic, value), 6 * THOROUGH)
        scale = max(np.abs(x).max() for x in rough)
        if found and all(
            np.allclose(a, b, 1e-4, 1e-5 * scale) for a, b in zip(found, rough, strict=True)
        ):
            return found, "delta method, symbolic derivatives"
        return rough, "delta method, numerical derivatives"

    def _symbolic(self, value: float) -> list[Floats] | None:
        names = [
            {
                u.symbol: sp.Dummy(u.symbol.name, **u.symbol.assumptions0)
                for u in x._objective.unknowns
            }
            for x in self._fits
        ]
        formula = as_integrals(
            self._tangent(self._units(names), self._units(self._values(self._centre)))
        )
        if size(formula) > 20_000:
            return None
        pairs = zip(names, self._values(self._centre), strict=True)
        point = {own[symbol]: x for own, values in pairs for symbol, x in values.items()}
        return [
            np.array(
                [
                    value_at(derivative(formula, own[u.symbol]), point) * u.slope_at(x) / value
                    for u, x in zip(fit._objective.unknowns, fit._top.x, strict=True)
                ]
            )
            for fit, own in zip(self._fits, names, strict=True)
        ]

    def _resampled(self, runs: Any, seed: Seed) -> Floats:
        if not isinstance(runs, int | np.integer) or runs < 20:
            raise InvalidInput(f"runs must be a whole number, 20 or more; got {runs!r}")
        generator, values, failures = generator_for(seed), [], []
        for _ in range(runs):
            try:
                values.append(self._at([_refitted(x, generator) for x in self._fits]))
            except (NoSolution, InvalidInput) as error:
                failures.append(error)
        complaint = (
            f"{len(failures)} of {runs} resamples gave no value ({next(iter(failures), '')})"
        )
        if len(failures) > runs / 10:
            raise NoSolution(f"{complaint}; the data are too few for a bootstrap")
        if failures:
            warnings.warn(f"{complaint}, so the interval may be too narrow", stacklevel=4)
        return np.array(values)


@np.errstate(all="ignore")
def _refitted(fit: Fit, generator: np.random.Generator) -> Floats:
    data = fit.data
    counts = generator.multinomial(int(data.counts.sum()), data.counts / data.counts.sum())
    sample = LifeData.intervals(
        data.lower, data.upper, counts, entry=data.entry, cutoff=data.cutoff
    )
    found = climb_to_ends(fit._objective.refitted(sample), fit._start, 80)
    if found.ending != "maximum":
        raise NoSolution("the likelihood has no maximum")
    return found.x
