"""Maximum-likelihood fits of lifetimes to life data."""

from __future__ import annotations

import functools
import inspect
import warnings
from collections.abc import Sequence
from typing import Any, TypeVar, overload

import sympy as sp

from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.inference.fitting.estimate import Estimate
from burrx_sym.inference.fitting.results import Fit, JointFit
from burrx_sym.models.arguments import instances
from burrx_sym.models.distribution import Family
from burrx_sym.models.families.burr import BurrX
from burrx_sym.models.families.exponential import Exponential
from burrx_sym.models.families.gamma import Gamma
from burrx_sym.models.families.loglogistic import LogLogistic
from burrx_sym.models.families.lognormal import Lognormal
from burrx_sym.models.families.weibull import Weibull
from burrx_sym.models.lifetime import Lifetime

USUAL_FAMILIES = (BurrX, Weibull, Gamma, Lognormal, LogLogistic, Exponential)
E = TypeVar("E", bound=Estimate)


@overload
def fit(model: Lifetime | type[Lifetime], data: Any, *, digits: int | None = None) -> Fit: ...
@overload
def fit(model: Sequence[Lifetime], data: Any, *, digits: int | None = None) -> JointFit: ...
def fit(model: Any, data: Any, *, digits: int | None = None) -> Fit | JointFit:
    """The maximum-likelihood fit of a family, or of the free symbols of any lifetime.

    `data` is `LifeData`, or a list of failure times. No starting values are needed. Raises
    NoSolution where the likelihood has no maximum. `digits` polishes the estimates and the
    log-likelihood in mpmath.

    A list of lifetimes, with a list of as many samples, is fitted as one: a symbol that several of
    them hold gets one value.

    >>> fit(Exponential, LifeData([3, 5, 12], failed=[1, 1, 0]))
    Fit(scale = 10 ± 7.07; log-likelihood -6.6052)
    """
    if isinstance(model, list | tuple):
        return announced(JointFit(*_paired(model, data), digits))
    general, order = with_symbols(model)
    return announced(Fit(general, life_data(data), order, digits))


def announced(result: E) -> E:
    """`result`, after a warning to the caller's caller for each of its notes."""
    for note in result.notes:
        warnings.warn(note, stacklevel=3)
    return result


def _paired(models: Sequence[Any], data: Any) -> tuple[list[Lifetime], list[LifeData]]:
    if not models or not all(isinstance(model, Lifetime) for model in models):
        raise InvalidInput(
            "model must list lifetimes whose symbols show what they share, such as "
            "[Weibull(k, scale=a), Weibull(k, scale=b)]; to compare families use rank_families"
        )
    if not isinstance(data, list | tuple) or len(data) != len(models):
        raise InvalidInput(f"data must be a list of {len(models)} samples, one for each model")
    samples = [x if isinstance(x, LifeData) else LifeData(x) for x in data]
    life_data(max(samples, key=lambda sample: sample.failures))
    return [with_symbols(model)[0] for model in models], samples


def life_data(data: Any) -> LifeData:
    """`data` as LifeData from which something can be estimated."""
    data = data if isinstance(data, LifeData) else LifeData(data)
    if not data.failures:
        raise NoSolution(
            f"no maximum exists: all {data.censored} units survived, so the likelihood rises for "
            "ever as the life grows; at least one failure is needed, or with a known shape "
            "zero_failure_bound gives a bound"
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
