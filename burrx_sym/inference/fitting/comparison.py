"""Several families fitted to one sample, with the criteria that applied papers compare them by."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError
from burrx_sym.inference.fitting.distances import Distances, distances
from burrx_sym.inference.fitting.estimate import Estimate
from burrx_sym.inference.fitting.fits import USUAL_FAMILIES, life_data, with_symbols
from burrx_sym.inference.fitting.results import Fit

if TYPE_CHECKING:
    import pandas as pd

Families = Iterable[Any] | Mapping[str, Any] | None
CRITERIA = {"minus_2_loglik": "-2 ln L", "aic": "AIC", "aicc": "AICc", "bic": "BIC", "hqic": "HQIC"}
DISTANCES = {
    "ks": "KS",
    "ks_pvalue": "KS p-value",
    "cramer_von_mises": "CvM",
    "anderson_darling": "AD",
    "w_star": "W*",
    "a_star": "A*",
}


class Comparison:
    """What `compare_fits` returns.

    `fits` maps the label of each family that has a maximum to its fit, the best AIC first. `notes`
    says by label why a family has none, or what to know before trusting its fit.

    >>> from burrx_sym import Exponential, Weibull
    >>> both = compare_fits([2, 2, 2], [Weibull, Exponential])
    >>> list(both.fits), both.notes["Weibull"][:17]
    (['Exponential'], 'no maximum exists')
    """

    def __init__(
        self, data: LifeData, models: Mapping[str, Any], fitter: Callable[[Any], Estimate]
    ) -> None:
        found, notes = {}, {}
        for label, model in models.items():
            try:
                found[label] = fitter(model)
                notes[label] = " ".join(found[label].notes)
            except (NoSolution, PrecisionError) as error:
                notes[label] = str(error)
        self.data = data
        self.fits: dict[str, Any] = dict(sorted(found.items(), key=lambda pair: pair[1].aic))
        self._labels = list(dict.fromkeys([*self.fits, *models]))
        self.notes = {label: notes[label] for label in self._labels if notes[label]}

    def table(self) -> pd.DataFrame:
        """The criteria and the distances of each family, with NaN for what does not exist.

        KS, CvM and AD are the plain D, W² and A². W* and A* are Chen and Balakrishnan's (1995).
        With survivors or ages of entry the plain ones measure from the product-limit estimate, and
        there are no others. With intervals or cutoffs there are none.

        >>> from burrx_sym import Exponential
        >>> compare_fits([1, 2, 6], [Exponential]).table()[["AIC", "KS"]].round(3)
                        AIC     KS
        family
        Exponential  14.592  0.283
        """
        names = CRITERIA | DISTANCES
        rows = {label: self._scores(label) for label in self._labels}
        return _frame(rows, list(names)).rename(columns=names)

    def estimates(self) -> pd.DataFrame:
        """Each family's estimates and their standard errors.

        >>> from burrx_sym import Exponential
        >>> compare_fits([1, 3, 5, 7], [Exponential]).estimates().round(6).values.tolist()
        [[4.0, 2.0]]
        """
        import pandas as pd

        rows = [
            (label, name, value, found.stderr[name])
            for label, found in self.fits.items()
            for name, value in found.params.items()
        ]
        columns = ["family", "parameter", "estimate", "standard error"]
        return pd.DataFrame(rows, columns=columns).set_index(columns[:2])

    def _scores(self, label: str) -> dict[str, float]:
        if (found := self.fits.get(label)) is None:
            return dict.fromkeys(CRITERIA | DISTANCES, math.nan)
        k, n, deviance = len(found.params), self.data.units, -2 * float(found.loglik)
        penalties = (
            0,
            2 * k,
            2 * k * n / (n - k - 1) if n > k + 1 else math.nan,
            k * math.log(n),
            2 * k * math.log(math.log(n)) if n > 2 else math.nan,
        )
        one_life = not found._objective._by_stress
        gaps = distances(self.data, lambda x: found._logs("sf", x)) if one_life else Distances()
        return {
            key: deviance + x for key, x in zip(CRITERIA, penalties, strict=True)
        } | gaps._asdict()

    def _ranking(self) -> pd.DataFrame:
        rows: dict[str, Any] = {x: {"parameters": ""} for x in self._labels}
        for label, found in self.fits.items():
            values = ", ".join(f"{key} = {float(x):.6g}" for key, x in found.params.items())
            rows[label] = {x: float(getattr(found, x)) for x in ("loglik", "aic", "bic")}
            rows[label]["parameters"] = values
        table = _frame(rows, ["parameters", "loglik", "aic", "bic"])
        table.insert(3, "delta_aic", table["aic"] - table["aic"].min())
        return table.assign(note=[self.notes.get(label, "") for label in rows])

    def __repr__(self) -> str:
        table = self.table().to_string(float_format="{:.4f}".format, na_rep="")
        return "\n".join([table, *(f"{label}: {note}" for label, note in self.notes.items())])


def _frame(rows: Mapping[str, Any], columns: list[str]) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(
        list(rows.values()), index=pd.Index(list(rows), name="family"), columns=columns
    )


def compare_fits(data: Any, families: Families = None) -> Comparison:
    """Fit each of `families` to the same data, for the table that applied papers print.

    `families` holds families or lifetimes with symbols, or maps labels to them. By default it is
    the exponential and the five usual families of two parameters. A fit's notes are warnings too.

    >>> from burrx_sym import Lifetime, Weibull
    >>> mine = Lifetime.from_sf("(1 + a*t)*exp(-a*t)")
    >>> found = compare_fits([2, 3, 5, 8, 13], {"mine": mine, "Weibull": Weibull})
    >>> found.table()["AIC"].round(2).to_dict()
    {'mine': 28.54, 'Weibull': 30.58}
    """
    found = _compared(data, families)
    for label, note in found.notes.items():
        if label in found.fits:
            warnings.warn(f"{label}: {note}", stacklevel=2)
    return found


def rank_families(data: Any, families: Families = None) -> pd.DataFrame:
    """Fits to the same data, the best AIC first. One that has no maximum comes last, with why.

    `families` is as for `compare_fits`, which gives more criteria and the fits themselves.

    >>> rank_families([1, 2, 6, 15]).index[0]
    'Exponential'
    """
    return _compared(data, families)._ranking()


def _compared(data: Any, families: Families) -> Comparison:
    data = life_data(data)
    models: Any = USUAL_FAMILIES if families is None else families
    if isinstance(models, str) or not isinstance(models, Iterable):
        raise InvalidInput(f"families must be a list, such as [Weibull, Gamma]; got {models!r:.60}")
    if not isinstance(models, Mapping):
        models = {getattr(model, "__name__", repr(model)): model for model in models}
    if not models:
        raise InvalidInput("families is empty; give at least one, or leave it out")

    def fitter(model: Any) -> Fit:
        general, order = with_symbols(model)
        return Fit(general, data, order, None)

    return Comparison(data, models, fitter)
