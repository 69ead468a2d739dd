"""The quantities that follow from a lifetime: their names, their notation and their formulas."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp

from burrx_sym.calculus.algebra.derivatives import merged
from burrx_sym.calculus.algebra.exact import fresh
from burrx_sym.calculus.algebra.piecewise import refined
from burrx_sym.calculus.evaluation.powers import raised
from burrx_sym.errors import InvalidInput
from burrx_sym.inference.likelihood.likelihood import Likelihood
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import whole
from burrx_sym.sheet.stated_model import Letters


class Quantity(NamedTuple):
    """`of(model, letters, exact)` gives a formula, or a float for numbers unless `exact`.

    `uses` names the letters that it depends on. `text` and `tex` are its left-hand side, with
    those letters as fields to fill.
    """

    title: str
    text: str
    tex: str
    uses: tuple[str, ...]
    of: Callable[[Lifetime, Letters, bool], Any]


def _by_method(method: str, title: str, name: str, letter: str = "time") -> Quantity:
    return Quantity(
        title,
        f"{name}({{{letter}}})",
        f"{name}({{{letter}}})",
        (letter,),
        lambda model, at, exact: getattr(model, method)(getattr(at, letter), exact=exact),
    )


def _order_statistic(model: Lifetime, at: Letters, exact: bool) -> Any:
    k, n = whole(at.rank, "the rank"), whole(at.size, "the sample size")
    if (k - n).is_positive:
        raise InvalidInput(f"the rank is {k}, but the sample size is only {n}")
    inside = model.domain.between(at.time, *model.support) if at.time.is_Symbol else model.domain
    functions = (model.pdf, model.cdf, model.sf)
    pdf, cdf, sf = (refined(of(at.time, exact=True), inside) for of in functions)
    ways = sp.factorial(n) / (sp.factorial(k - 1) * sp.factorial(n - k))
    powers = (raised(x, power, inside) for x, power in ((cdf, k - 1), (sf, n - k)) if power != 0)
    density = ways * merged(sp.Mul(pdf, *powers))
    if exact:
        return density
    pdf, cdf, sf = (of(at.time, digits=30) for of in (model.pdf, model.cdf, model.sf))
    return float(int(ways) * pdf * cdf ** int(k - 1) * sf ** int(n - k))


QUANTITIES = {
    "cdf": _by_method("cdf", "CDF", "F"),
    "sf": _by_method("sf", "Reliability", "R"),
    "pdf": _by_method("pdf", "Density", "f"),
    "hazard": _by_method("hazard", "Hazard", "h"),
    "cumulative_hazard": _by_method("cumulative_hazard", "Cumulative hazard", "H"),
    "quantile": _by_method("quantile", "Quantile", "Q", "probability"),
    "median": Quantity(
        "Median",
        "median",
        r"\mathrm{{median}}",
        (),
        lambda model, _, exact: model.quantile(sp.S.Half, exact=exact),
    ),
    "moment": _by_method("moment", "Moment", "", "order")._replace(
        text="E[T^{order}]", tex="E[T^{{{order}}}]"
    ),
    "mttf": Quantity(
        "Mean time to failure",
        "MTTF",
        r"\mathrm{{MTTF}}",
        (),
        lambda model, _, exact: model.mttf(exact=exact),
    ),
    "variance": Quantity(
        "Variance",
        "Var[T]",
        r"\mathrm{{Var}}[T]",
        (),
        lambda model, _, exact: model.variance(exact=exact),
    ),
    "mean_residual_life": _by_method("mean_residual_life", "Mean residual life", "m"),
    "order_statistic": Quantity(
        "Density of an order statistic",
        "f_{rank}:{size}({time})",
        "f_{{{rank}:{size}}}({time})",
        ("time", "rank", "size"),
        _order_statistic,
    ),
}


class _OnSupport(Likelihood):
    """For lives that are known to lie in the support, though a parameter may move its ends."""

    def _within_range(self, density: sp.Expr) -> sp.Expr:
        return refined(density, self._observed)


def likelihood_of(model: Lifetime, size: sp.Expr, sample: str | None = None) -> Likelihood:
    """Of a complete sample, which is named by a letter that the model does not use."""
    name = sample or fresh("xzw", size, *model.free_symbols).name
    return _OnSupport(model, size=size, sample=name)
