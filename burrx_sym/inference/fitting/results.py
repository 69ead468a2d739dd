"""A fitted model, with its uncertainty."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.exact import Scalar, Scalars, bits_for, exact
from burrx_sym.calculus.numerics.arithmetic import precise, published
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.inference.fitting import profile_likelihood
from burrx_sym.inference.fitting.derivatives import Jet
from burrx_sym.inference.fitting.goodness_of_fit import GoodnessOfFit, goodness_of_fit
from burrx_sym.inference.fitting.joint import Joint
from burrx_sym.inference.fitting.maximisation import maximise, polished
from burrx_sym.inference.fitting.objective import Objective, Surface
from burrx_sym.inference.fitting.parameter_space import values_at
from burrx_sym.inference.fitting.starting_values import start_for
from burrx_sym.models.arguments import Seed
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import level_of

if TYPE_CHECKING:
    import pandas as pd


class Estimate:
    """A maximum of a likelihood.

    `params` and `stderr` are dicts by name. Standard errors come from the observed information.
    `notes` holds anything that a user should know before trusting the fit.
    """

    def __init__(
        self,
        objective: Surface,
        start: Floats | None,
        digits: int | None,
        observations: int,
        order: tuple[str, ...] = (),
        notes: tuple[str, ...] = (),
    ) -> None:
        bits = None if digits is None else bits_for(digits)
        self._objective: Any
        self._objective, self._top, doubts = maximise(objective, start)
        self.notes = (*notes, *doubts)
        unknowns, x = objective.unknowns, self._top.x
        places = {str(unknown.symbol): index for index, unknown in enumerate(unknowns)}
        self._unknowns = {name: places[name] for name in (*order, *places)}
        self._spread = np.linalg.inv(-self._top.jet.hessian)
        self._slopes = np.array([u.slope_at(own) for u, own in zip(unknowns, x, strict=True)])
        values, (self.loglik, self.aic, self.bic) = self._numbers(bits, observations)
        self._values = {
            u.symbol: exact(v, "estimate") for u, v in zip(unknowns, values, strict=True)
        }
        errors = np.sqrt(np.diag(self._spread)) * self._slopes
        self.params = {name: values[index] for name, index in self._unknowns.items()}
        self.stderr = {name: float(errors[index]) for name, index in self._unknowns.items()}

    def _numbers(self, bits: int | None, observations: int) -> tuple[list[Any], list[Any]]:
        """The estimates; and the log-likelihood, AIC and BIC."""
        number: Any
        if bits is None:
            values, loglik = values_at(self._objective.unknowns, self._top.x), self._top.jet.value
            number, log = float, math.log
        else:
            values, loglik = polished(self._objective, self._top, bits)
            number, log = functools.partial(published, bits=bits), precise(bits).context.ln
        scores = loglik, *(-2 * loglik + len(values) * each for each in (2, log(observations)))
        return [*map(number, values.values())], [*map(number, scores)]

    def _filled(self, model: Lifetime) -> Lifetime:
        try:
            return model._substituted(self._values)
        except InvalidInput as error:
            raise NoSolution(
                f"no maximum exists among valid models: at the best values, {error}"
            ) from None

    @property
    def covariance(self) -> pd.DataFrame:
        """The inverse of the observed information."""
        import pandas as pd

        names, places = list(self._unknowns), list(self._unknowns.values())
        matrix = self._spread * np.outer(self._slopes, self._slopes)
        return pd.DataFrame(matrix[np.ix_(places, places)], index=names, columns=names)

    @np.errstate(all="ignore")
    def interval(
        self, parameter: str | sp.Symbol, confidence: Scalar = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """A likelihood-ratio interval, or with `method="wald"` a normal one.

        Wald intervals are made for the logarithm of a positive parameter, and the logit of a
        weight. An end that the data do not bound is the end of the parameter's range.
        """
        if str(parameter) not in self._unknowns:
            raise InvalidInput(
                f"parameter must be one of {', '.join(self._unknowns)}; got {parameter}"
            )
        index = self._unknowns[str(parameter)]
        error = math.sqrt(self._spread[index, index])
        profile = profile_likelihood.holding(self._objective, index)
        centre, unknown = self._top.x[index], self._objective.unknowns[index]
        ends = np.array(self._limits(profile, centre, error, confidence, method))
        if method == "wald" and unknown.stretched:
            lower, upper = unknown.value(centre) + (ends - centre) * self._slopes[index]
        else:
            lower, upper = unknown.value(ends)
        return float(lower), float(upper)

    def _limits(
        self,
        profile: profile_likelihood.Profile,
        centre: float,
        error: float,
        confidence: Scalar,
        method: str,
    ) -> list[float]:
        z = normal_quantile(confidence)
        if method == "wald":
            return [centre - z * error, centre + z * error]
        if method != "profile":
            raise InvalidInput(f"method must be 'profile' or 'wald'; got {method!r}")
        return profile_likelihood.limits(profile, self._top, centre, error, z)

    @np.errstate(all="ignore")
    def _fractile_interval(
        self, model: Lifetime, known: dict, level: Scalars, confidence: Scalar, method: str
    ) -> tuple[float, float]:
        """Through the constraint that ln(-ln R) at the time is that of the level."""
        time = model.fractile(level_of(level, "level"))
        hazard = model.cumulative_hazard(time)

        def gap(log_time: float, x: Floats) -> Jet:
            logs = self._objective.jets("sf", np.exp([log_time]), x, known).summed(np.ones(1))
            return logs.through(np.log(-logs.value / hazard), 1 / logs.value, -1 / logs.value**2)

        slopes = gap(math.log(time), self._top.x).gradient
        spread = math.sqrt(slopes @ self._spread @ slopes)
        profile = profile_likelihood.constrained(self._objective, gap, spread)
        error = spread * hazard / (time * model.hazard(time))
        lower, upper = np.exp(self._limits(profile, math.log(time), error, confidence, method))
        return float(lower), float(upper)

    def table(self, confidence: Scalar = 0.95, method: str = "profile") -> pd.DataFrame:
        """Each parameter's estimate, standard error and interval."""
        import pandas as pd

        rows = {
            name: (value, self.stderr[name], *self.interval(name, confidence, method))
            for name, value in self.params.items()
        }
        columns = ["estimate", "standard error", "lower", "upper"]
        return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("parameter")

    def __repr__(self) -> str:
        values = ", ".join(
            f"{k} = {float(x):.6g} ± {self.stderr[k]:.3g}" for k, x in self.params.items()
        )
        summary = f"{type(self).__name__}({values}; log-likelihood {float(self.loglik):.4f})"
        return "\n".join([summary, *self.notes])


def normal_quantile(confidence: Scalar) -> float:
    level = level_of(confidence, "confidence")
    if level.free_symbols:
        raise InvalidInput(f"confidence must be a number; got {level}")
    return -NormalDist().inv_cdf(float((1 - level) / 2))


class Fit(Estimate):
    """A lifetime fitted to `data`. `model` is that lifetime with the estimates put in."""

    def __init__(
        self, model: Lifetime, data: LifeData, order: tuple[str, ...], digits: int | None
    ) -> None:
        objective = Objective(model, data)
        start = start_for(objective, order)
        super().__init__(objective, start, digits, data.units, order, _pooling(data))
        self.data, self.model = data, self._filled(model)

    def fractile_interval(
        self, level: Scalars, confidence: Scalar = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """An interval for the time at which reliability falls to `level`; 0.9 gives B10."""
        return self._fractile_interval(self.model, {}, level, confidence, method)

    def goodness_of_fit(self, runs: int = 199, seed: Seed = 0) -> GoodnessOfFit:
        """A parametric bootstrap test, which allows for the estimated parameters."""
        return goodness_of_fit(self.model, self.data, self._objective, self._top, runs, seed)


class JointFit(Estimate):
    """Lifetimes fitted together, each to its own sample of `data`. `models` are the results."""

    def __init__(
        self, models: Sequence[Lifetime], data: Sequence[LifeData], digits: int | None
    ) -> None:
        notes = tuple(note for sample in data for note in _pooling(sample))
        super().__init__(Joint(models, data), None, digits, sum(x.units for x in data), (), notes)
        self.data, self.models = tuple(data), tuple(map(self._filled, models))


def _pooling(data: LifeData) -> tuple[str, ...]:
    levels = np.unique([] if data.stress is None else data.stress[data.counts > 0])
    if len(levels) < 2:
        return ()
    return (
        f"The data have {len(levels)} levels of stress, from {levels[0]:g} to {levels[-1]:g}, and "
        "this fit pools them as if stress did not matter; an accelerated-life law allows for it.",
    )
