"""Whether a design provably improves at all times as a factor grows, so that one root is all."""

from __future__ import annotations

import functools

import sympy as sp

from burrx_sym.analysis.structure.units import is_system
from burrx_sym.calculus.algebra.bounded import QUICK, bounded
from burrx_sym.models.distribution import Distribution
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.mixture import Mixture
from burrx_sym.models.parameters import t
from burrx_sym.models.shifted import Shifted
from burrx_sym.models.standby.standby import Standby
from burrx_sym.models.transforms import Accelerated, Exponentiated, Reduced

#: What a larger value of its own number does to the life of each kind.
_EFFECTS: dict[type, int] = {Reduced: -1, Accelerated: -1, Exponentiated: 1, Shifted: 1}


@functools.lru_cache(maxsize=256)
def trend(model: Lifetime, factor: sp.Symbol) -> int | None:
    """1 if R(t) never falls as `factor` grows, -1 if it never rises, and None if we cannot tell.

    It is 0 if the model does not hold the factor. It is proved for the model's domain.
    """
    if factor not in model.free_symbols:
        return 0
    if isinstance(model, Distribution):
        return bounded(lambda: _by_derivative(model, factor), QUICK)
    trends = {trend(unit, factor) for unit in model._distinct}
    if type(model) in _EFFECTS:
        sign = model.domain.sign(model._numbers[0].diff(factor))
        trends.add(sign and sign * _EFFECTS[type(model)])
    elif not _gains_from_its_units(model) or any(x.has(factor) for x in model._numbers):
        return None
    trends -= {0}
    return trends.pop() if len(trends) == 1 else None


def _gains_from_its_units(model: Lifetime) -> bool:
    """A longer first life can cost a standby its warm spare, or its ageing switch."""
    if isinstance(model, Standby):
        return not model._dormant and not isinstance(model._parts_and_switch[1], Lifetime)
    return is_system(model) or isinstance(model, Mixture)


def _by_derivative(model: Distribution, factor: sp.Symbol) -> int | None:
    sf = model._inner.sf
    if model._kinks and (sf.has(sp.Piecewise) or any(x.has(factor) for x in model._kinks)):
        return None
    return model.domain.between(t, *model.support).sign(sp.factor(sf.diff(factor))) or None
