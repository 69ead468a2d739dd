"""What a test without failures shows: a one-sided bound on a model's only unknown."""

from __future__ import annotations

import math
import warnings
from typing import NamedTuple

import numpy as np

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.inference.fitting.estimate import confidence_of
from burrx_sym.inference.fitting.fits import with_symbols
from burrx_sym.inference.fitting.objective import Objective
from burrx_sym.inference.fitting.results import pooling_notes
from burrx_sym.models.arguments import listed
from burrx_sym.models.lifetime import Lifetime

_FRACTIONS = np.array([1e-9, 1e-4, 0.1, 0.5, 0.9, 1 - 1e-4, 1 - 1e-9])


class Bound(NamedTuple):
    """The `parameter` lies from `lower` to `upper`, one of which is the end of its range.

    `model` is the worst lifetime in there, so its reliability and lives are lower bounds.
    """

    parameter: str
    lower: float
    upper: float
    model: Lifetime


@np.errstate(all="ignore")
def zero_failure_bound(
    model: Lifetime | type[Lifetime], data: LifeData, confidence: Scalar = 0.95
) -> Bound:
    """The bound at which all units would survive as they did with chance 1 - `confidence`.

    `model` has one free symbol, such as the scale of a Weibull whose shape is known. For that case
    it is the bound of Nelson (1985), also called Weibayes.

    >>> import sympy as sp
    >>> from burrx_sym import Weibull
    >>> survivors = LifeData([1000], failed=[False], counts=[10])
    >>> bound = zero_failure_bound(Weibull(2, scale=sp.Symbol("scale")), survivors)
    >>> round(bound.lower, 2), bound.upper, round(bound.model.sf(500), 4)
    (1827.04, inf, 0.9278)
    """
    (general, _), risk = with_symbols(model), float(1 - confidence_of(confidence))
    if not isinstance(data, LifeData) or data.failures:
        raise InvalidInput(
            "data must be LifeData in which every unit survived, such as "
            "LifeData([1000], failed=[False], counts=[10]); with failures, use fit"
        )
    if len(general.free_symbols) > 1:
        raise InvalidInput(
            f"without failures only one parameter can be bounded, but the model has "
            f"{listed(general.free_symbols)}; give all but the scale a value"
        )
    objective = Objective(general, data)
    (unknown,) = objective.unknowns
    x = _crossing(objective, math.log(risk))
    worst = general.subs({unknown.symbol: float(unknown.value(x))})
    times = worst.quantile(_FRACTIONS)
    logs = [objective.jets.logs("cdf", times, np.array([x + h]), {}) for h in (-2, -0.1, 0, 0.1, 2)]
    changes = np.diff(logs, axis=0)
    if np.any(changes > 1e-12) == np.any(changes < -1e-12):
        raise NoSolution(
            f"{unknown.symbol} raises the reliability at some times and lowers it at others, so "
            "survivors give no bound on the life; give it a value, and leave the scale free"
        )
    for note in pooling_notes(data):
        warnings.warn(note, stacklevel=3)
    ends = np.sort(unknown.value(np.array([x, np.inf if np.any(changes < -1e-12) else -np.inf])))
    return Bound(str(unknown.symbol), float(ends[0]), float(ends[1]), worst)


def _crossing(objective: Objective, level: float) -> float:
    """The coordinate at which the log-likelihood is `level`, sought outwards from 0."""
    from scipy.optimize import bisect

    def side(x: float) -> float:
        return float(np.sign(objective.checked(np.array([x])) - level))

    sides = {0.0: side(0)}
    for x in (sign * 2.0**power for power in range(10) for sign in (1, -1)):
        sides[x] = side(x)
        if opposite := [
            other for other, own in sides.items() if own * sides[x] <= 0 and other != x
        ]:
            return float(bisect(side, opposite[-1], x, xtol=1e-15))
    raise NoSolution(
        f"the data give no bound on {objective.unknowns[0].symbol}: no value of it makes the "
        f"chance that all units survive {math.exp(level):.6g}"
    )
