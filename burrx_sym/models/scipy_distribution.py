"""A lifetime as a frozen SciPy distribution. Importing this module loads `scipy.stats`."""

from __future__ import annotations

from typing import Any

import numpy as np
import sympy as sp
from scipy import stats

from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import as_floats, listed
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.state import At


def frozen(model: Lifetime) -> Any:
    if model.free_symbols:
        names = listed(model.free_symbols)
        raise InvalidInput(f"to_scipy needs numbers, but {names} has no value; use .subs first")
    lower, upper = _support(model)
    return _Distribution(model, a=lower, b=upper, name="lifetime")()


def _support(model: Lifetime) -> tuple[float, float]:
    """A life can start or end only at a kink. In mpmath no tail underflows to a false 0."""
    kinks = sorted(model._kinks, key=float)
    lower = next((x for x in reversed(kinks) if model.cdf(x, digits=15) == 0), 0)
    upper = next((x for x in kinks if model.sf(x, digits=15) == 0), sp.oo)
    return float(lower), float(upper)


class _Distribution(stats.rv_continuous):
    """SciPy deals with NaN and with arguments outside the support before it calls these methods."""

    def __init__(self, model: Lifetime, **settings: Any) -> None:
        self.model = model
        super().__init__(**settings)

    def _updated_ctor_param(self) -> dict[str, Any]:
        """Freezing builds a second instance from these."""
        return {**super()._updated_ctor_param(), "model": self.model}

    def _pdf(self, x: Floats) -> Floats:
        return self.model.pdf(x)

    def _logpdf(self, x: Floats) -> Floats:
        return self.model.logpdf(x)

    def _cdf(self, x: Floats) -> Floats:
        return self.model.cdf(x)

    def _logcdf(self, x: Floats) -> Floats:
        def work(arithmetic: Arithmetic) -> Values:
            at = At(arithmetic.of(np.ravel(x)), arithmetic, lenient=False)
            return at.log(*at.state(self.model).parts)

        return as_floats(work).reshape(np.shape(x))

    def _sf(self, x: Floats) -> Floats:
        return self.model.sf(x)

    def _logsf(self, x: Floats) -> Floats:
        return self.model.logsf(x)

    def _ppf(self, q: Floats) -> Floats:
        return self.model.quantile(q)

    def _isf(self, q: Floats) -> Floats:
        return self.model.fractile(q)

    def _munp(self, n: Any) -> Floats:
        return self.model.moment(n)

    def _stats(self, moments: str = "mv") -> tuple[float | None, ...]:
        mean = self.model.mttf() if "m" in moments else None
        return mean, self.model.variance() if "v" in moments else None, None, None

    def _rvs(self, size: Any = None, random_state: Any = None) -> Floats:
        if isinstance(random_state, np.random.RandomState):
            random_state = random_state.randint(2**32, size=4, dtype=np.uint32)
        return np.asarray(self.model.rvs(size, random_state))
