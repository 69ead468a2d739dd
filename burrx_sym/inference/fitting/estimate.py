"""A maximum of a likelihood, with its uncertainty."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from burrx_sym.analysis.plans.sampling_plan import number_of
from burrx_sym.calculus.algebra.exact import Scalar, Scalars, bits_for, exact
from burrx_sym.calculus.numerics.arithmetic import precise, published
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.inference.fitting import profile_likelihood
from burrx_sym.inference.fitting.boundary import just_inside
from burrx_sym.inference.fitting.derivatives import Jet, Jets
from burrx_sym.inference.fitting.maximisation import maximise, polished
from burrx_sym.inference.fitting.objective import Surface
from burrx_sym.inference.fitting.parameter_space import values_at
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import level_of, positive

if TYPE_CHECKING:
    import pandas as pd


class Estimate:
    """A maximum of a likelihood.

    `params` and `stderr` are dicts by name. Standard errors come from the observed information.
    An estimate on the boundary of its range has the error NaN. `notes` holds anything that a user
    should know before trusting the fit.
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
        self._spread = self._top.spread
        self._slopes = np.array([u.slope_at(own) for u, own in zip(unknowns, x, strict=True)])
        self._slopes[np.isinf(x)] = np.nan
        values, (self.loglik, self.aic, self.bic) = self._numbers(bits, observations)
        self._values = {
            u.symbol: exact(v, "estimate") if np.isfinite(own) else u.upper if own > 0 else u.lower
            for u, v, own in zip(unknowns, values, x, strict=True)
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

    @functools.cached_property
    def _start(self) -> Floats:
        """Where a search near the maximum begins."""
        return just_inside(self._objective, self._top.x)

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
        weight. An end that the data do not bound is the end of the parameter's range. An
        estimate on the boundary has the likelihood-ratio interval by either method.
        """
        if str(parameter) not in self._unknowns:
            raise InvalidInput(
                f"parameter must be one of {', '.join(self._unknowns)}; got {parameter}"
            )
        index = self._unknowns[str(parameter)]
        error = math.sqrt(self._spread[index, index])
        profile = profile_likelihood.holding(self._objective, index)
        centre, unknown = self._start[index], self._objective.unknowns[index]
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
        if method not in ("profile", "wald"):
            raise InvalidInput(f"method must be 'profile' or 'wald'; got {method!r}")
        if method == "wald" and error:
            return [centre - z * error, centre + z * error]
        return [
            profile_likelihood.limit(profile, self._top, self._start, centre, side, z)
            for side in (-(error or 1), error or 1)
        ]

    def _logs(self, quantity: str, times: Floats) -> Floats:
        """ln of the fitted "pdf", "sf" or "cdf", for a fit to one sample at one stress."""
        return np.asarray(self._objective.jets.logs(quantity, times, self._top.x, {}))

    def _log_hazard(self, jets: Jets, known: dict, time: float, x: Floats) -> Jet:
        """ln(-ln R) at the time."""
        logs = jets("sf", np.array([time]), x, known).summed(np.ones(1))
        return logs.through(np.log(-logs.value), 1 / logs.value, -1 / logs.value**2)

    def _constrained(self, gap: Callable[[float, Floats], Jet], centre: float) -> tuple[Any, float]:
        """The profile over the points at which `gap` is 0, and the standard error of the gap."""
        slopes = gap(centre, self._top.x).gradient
        error = math.sqrt(slopes @ self._spread @ slopes)
        return profile_likelihood.constrained(self._objective, gap, error or 0.01), error

    @np.errstate(all="ignore")
    def _fractile_interval(
        self,
        model: Lifetime,
        jets: Jets,
        known: dict,
        level: Scalars,
        confidence: Scalar,
        method: str,
    ) -> tuple[float, float]:
        """Through the constraint that ln(-ln R) at the time is that of the level."""
        time = model.fractile(level_of(level, "level"))
        hazard = model.cumulative_hazard(time)

        def gap(log_time: float, x: Floats) -> Jet:
            jet = self._log_hazard(jets, known, np.exp(log_time), x)
            return jet._replace(value=jet.value - math.log(hazard))

        profile, error = self._constrained(gap, math.log(time))
        error *= hazard / (time * model.hazard(time))
        lower, upper = np.exp(self._limits(profile, math.log(time), error, confidence, method))
        return float(lower), float(upper)

    @np.errstate(all="ignore")
    def _reliability_interval(
        self, known: dict, t: Scalar, confidence: Scalar, method: str
    ) -> tuple[float, float]:
        """Through the same constraint, with the time fixed and the level free."""
        time = time_of(t)
        at_time = functools.partial(self._log_hazard, self._objective.jets, known, time)
        if not abs(centre := at_time(self._top.x).value) < 600:
            raise NoSolution(
                f"the fitted reliability at {time:g} is 0 or 1 to all digits, so it has no limits"
            )

        def gap(log_hazard: float, x: Floats) -> Jet:
            jet = at_time(x)
            return jet._replace(value=jet.value - log_hazard)

        profile, error = self._constrained(gap, centre)
        upper, lower = np.exp(-np.exp(self._limits(profile, centre, error, confidence, method)))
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


def confidence_of(confidence: Scalar) -> sp.Expr:
    return number_of(level_of(confidence, "confidence"), "confidence")


def normal_quantile(confidence: Scalar) -> float:
    return -NormalDist().inv_cdf(float((1 - confidence_of(confidence)) / 2))


def time_of(t: Scalar, name: str = "t") -> float:
    return float(number_of(positive(t, name), name))
