"""Maximum-likelihood fits of lifetimes to life data."""

from __future__ import annotations

import functools
import inspect
import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.wide import Floats
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError
from burrx_sym.inference.data import LifeData
from burrx_sym.inference.objective import Objective
from burrx_sym.inference.results import Fit
from burrx_sym.inference.search import typical_time
from burrx_sym.models.calls import instances
from burrx_sym.models.distribution import Family
from burrx_sym.models.families import BurrX, Exponential, Gamma, LogLogistic, Lognormal, Weibull
from burrx_sym.models.lifetime import Lifetime

if TYPE_CHECKING:
    import pandas as pd

_USUAL = (BurrX, Weibull, Gamma, Lognormal, LogLogistic, Exponential)


def fit(model: Lifetime | type[Lifetime], data: Any, *, digits: int | None = None) -> Fit:
    """The maximum-likelihood fit of a family, or of the free symbols of any lifetime.

    `data` is `LifeData`, or a list of failure times. No starting values are needed. Raises
    NoSolution where the likelihood has no maximum. `digits` polishes the estimates and the
    log-likelihood in mpmath.

    >>> fit(Exponential, LifeData([3, 5, 12], failed=[1, 1, 0]))
    Fit(scale = 10 ± 7.07; log-likelihood -6.6052)
    """
    general, order = with_symbols(model)
    data = life_data(data)
    objective = Objective(general, data)
    result = Fit(
        objective, start_for(objective, order), digits, data.failures + data.censored, order
    )
    result.data, result.model = data, result._filled(general)
    for note in result.notes:
        warnings.warn(note, stacklevel=2)
    return result


def life_data(data: Any) -> LifeData:
    """`data` as LifeData from which something can be estimated."""
    data = data if isinstance(data, LifeData) else LifeData(data)
    if not data.failures:
        raise NoSolution(
            f"no maximum exists: all {data.censored} units survived, so the likelihood rises for "
            "ever as the life grows; at least one failure is needed"
        )
    return data


def with_symbols(model: Any) -> tuple[Lifetime, tuple[str, ...]]:
    """The lifetime to fit, and for a family the names of its parameters in their own order."""
    if isinstance(model, type) and issubclass(model, Family):
        return _general(model)
    if not isinstance(model, Lifetime):
        raise InvalidInput(
            f"model must be a family such as Weibull, or a Lifetime with symbols; got {model!r:.60}"
        )
    if next(instances(model, 60), None) is None:
        raise InvalidInput(
            "model is invalid for every value tried of its symbols; write the weights of a mixture "
            "so that they sum to 1, as p and 1 - p"
        )
    return model, ()


@functools.cache
def _general(family: type[Family]) -> tuple[Lifetime, tuple[str, ...]]:
    arguments = inspect.signature(family).parameters.values()
    names = tuple(x.name for x in arguments if x.default is x.empty or x.name == "scale")
    symbols = {
        x: sp.Symbol(x, **{"real" if x in family._any_sign else "positive": True}) for x in names
    }
    return family(**symbols), names


def start_for(objective: Objective, order: tuple[str, ...]) -> Floats | None:
    """A family of one shape has one maximum, reached from shape 1 at the scale of the data."""
    if not 0 < len(order) <= 2:
        return None
    scale = typical_time(objective)
    return np.array([scale * (str(x.symbol) in ("scale", "mu")) for x in objective.unknowns])


def rank_families(
    data: Any, families: Iterable[Any] | Mapping[str, Any] | None = None
) -> pd.DataFrame:
    """Fits to the same data, the best AIC first. One that has no maximum comes last, with why.

    `families` holds families or lifetimes with symbols, or maps labels to them. By default it is
    the exponential and the five usual families of two parameters.
    """
    import pandas as pd

    data = life_data(data)
    models: Any = _USUAL if families is None else families
    if not isinstance(models, Mapping):
        models = {getattr(model, "__name__", repr(model)): model for model in models}
    rows = {}
    for name, model in models.items():
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                found = fit(model, data)
            values = ", ".join(f"{key} = {x:.6g}" for key, x in found.params.items())
            rows[name] = values, found.loglik, found.aic, found.bic, " ".join(found.notes)
        except (NoSolution, PrecisionError) as error:
            rows[name] = "", np.nan, np.nan, np.nan, str(error)
    columns = ["parameters", "loglik", "aic", "bic", "note"]
    table = pd.DataFrame.from_dict(rows, "index", columns=columns).sort_values("aic", kind="stable")
    table.insert(3, "delta_aic", table["aic"] - table["aic"].min())
    return table.rename_axis("family")
