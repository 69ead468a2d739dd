"""A quantity of a stated lifetime in that lifetime's letters, and those that are not methods."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.exact import fresh, in_order
from burrx_sym.calculus.algebra.piecewise import refined
from burrx_sym.inference.likelihood.likelihood import Likelihood
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.quantities import defined
from burrx_sym.models.quantities.catalogue import QUANTITIES
from burrx_sym.sheet.stated_model import Letters


def value_of(key: str, model: Lifetime, letters: Letters, exact: bool = True) -> Any:
    """A formula, or a float for numbers unless `exact`."""
    quantity = QUANTITIES[key]
    arguments = [getattr(letters, name) for name in quantity.letters]
    if "rank" in quantity.letters:
        defined.check_rank(letters.rank, letters.size, ("the rank", "the sample size"))
    if quantity.own is None:
        return defined.evaluate(model, key, arguments, exact=exact)
    return quantity.own(model, *arguments, exact=exact)


class _OnSupport(Likelihood):
    """For lives that are known to lie in the support, though a parameter may move its ends."""

    def _within_range(self, density: sp.Expr) -> sp.Expr:
        return refined(density, self._observed)


def likelihood_of(model: Lifetime, size: sp.Expr, sample: str | None = None) -> Likelihood:
    """Of a complete sample, which is named by a letter that the model does not use."""
    name = sample or fresh("xzw", size, *model.free_symbols).name
    return _OnSupport(model, size=size, sample=name)


def numbered(symbol: sp.Symbol, number: int) -> sp.Symbol:
    return sp.Symbol(f"{symbol.name}_{number}", **symbol.assumptions0)


def strength_and_stress(model: Lifetime, own: Collection[sp.Symbol]) -> list[Lifetime]:
    """Two of the family, with the subscripts 1 and 2 on the parameters that each has of its own."""
    return [model.subs({x: numbered(x, k) for x in in_order(own)}) for k in (1, 2)]
