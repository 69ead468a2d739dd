"""A study's designs and its tables, each worked out when it is first asked for."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp

from burrx_sym.analysis.equivalence.factors import as_table, column_of, problem
from burrx_sym.analysis.equivalence.matches import mean_of
from burrx_sym.calculus.algebra.exact import Bindings, Scalars, bits_for
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import Argument, Result
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import level_of
from burrx_sym.study.columns import solved_columns
from burrx_sym.study.designs import Designs
from burrx_sym.study.formulas import Formulas
from burrx_sym.study.methods import Spare, reductions_from, spares_from

if TYPE_CHECKING:
    import pandas as pd

#: The labels of the system as it is, among those of designs with spares.
ORIGINAL = ("none", "")
_SPARED, _REDUCED = ["spare", "units"], ["reduction", "reduced"]


class Study:
    """All of `EquivalenceStudy` that reads and writes no file."""

    def __init__(
        self,
        system: Lifetime,
        *,
        values: Bindings | None = None,
        levels: Scalars = (0.1, 0.5, 0.9),
        spares: Sequence[str] | Mapping[str, Spare | str] = ("hot", "cold"),
        reduction: Any = "hazard",
        within: tuple[Any, Any] = (0, sp.oo),
        sets: Sequence[Any] | None = None,
        reduced_sets: Sequence[Any] | None = None,
        largest: int | None = None,
        labels: Mapping[Any, str] | None = None,
        title: str = "Reliability equivalence study",
        digits: int | None = None,
        jobs: int | None = None,
    ) -> None:
        if not isinstance(title, str):
            raise InvalidInput(f"title must be a text; got {title!r:.60}")
        if jobs is not None and (isinstance(jobs, bool) or not isinstance(jobs, int) or not jobs):
            raise InvalidInput("jobs must be a number of workers, or -1 for all the cores")
        if sets is not None and largest is not None:
            raise InvalidInput("sets and largest both choose the sets; give only one")
        if digits is not None:
            bits_for(digits)
        given = Argument(levels, "levels").exact()
        self._levels = list(dict.fromkeys(level_of(x, "levels") for x in given))
        if not self._levels or any(x.free_symbols for x in self._levels):
            raise InvalidInput("levels must be one or more numbers between 0 and 1")
        self._title, self._digits, self._jobs = title, digits, jobs
        self._spares, self._reductions = spares_from(spares), reductions_from(reduction)
        if same := self._spares.keys() & {x.name for x in self._reductions}:
            raise InvalidInput(f"spares: {min(same)!r} is also the name of a reduction; rename it")
        self._designs = designs = Designs(system, values, labels)
        self._sets = self._reduced_sets = designs.sets(sets, largest, "sets")
        if reduced_sets is not None:
            self._reduced_sets = designs.sets(reduced_sets, None, "reduced_sets")
        self._spared = {
            (name, x.label): designs.spared(spare, x)
            for name, spare in self._spares.items()
            for x in self._sets
        }
        self._reduced = {
            (way.name, x.label): designs.reduced(way, x)
            for way in self._reductions
            for x in self._reduced_sets
        }
        first = next(iter(self._reduced.values())).model
        self._within = problem(first, designs.original.model, None, within)[3]
        self._remarks: Sequence[str] = ()
        self._answers: dict[bool, dict[Any, list[Result]]] = {}

    @property
    def sets(self) -> dict[str, int]:
        """The sets of units that get spares, each with the number of sets that it stands for."""
        return {x.label: x.alike or 1 for x in self._sets}

    @property
    def designs(self) -> dict[tuple[str, str], Lifetime]:
        """The system with each kind of spare on each set. As it is, it has the key ("none", "")."""
        return {label: x.model for label, x in self._all.items()}

    @property
    def reduced_designs(self) -> dict[tuple[str, str], Lifetime]:
        """The system with each reduction on each set, in terms of the factor."""
        return {label: x.model for label, x in self._reduced.items()}

    @functools.cached_property
    def mttf(self) -> pd.Series:
        """The MTTF of each of `designs`."""
        import pandas as pd

        digits, designs = self._digits, self.designs.values()
        means = [x.mttf(digits=digits) if digits else mean_of(x) for x in designs]
        return pd.Series(means, _index(self._all, _SPARED), name="mttf")

    @functools.cached_property
    def fractiles(self) -> pd.DataFrame:
        """The time at which each of `designs` falls to each level."""
        import pandas as pd

        rows = [list(x.fractile(self._levels, digits=self._digits)) for x in self.designs.values()]
        levels = pd.Index(list(map(float, self._levels)), name="level")
        return pd.DataFrame(rows, _index(self._all, _SPARED), levels)

    @functools.cached_property
    def survival_factors(self) -> pd.DataFrame:
        """A row for each spare, set and level, and a column for each reduction and set.

        Cells are as in `equivalence_table`. One that cannot be confirmed is NaN too, and its
        entry in `attrs["reasons"]` says so.
        """
        rows = [(*x, float(y)) for x, y in itertools.product(self._spared, self._levels)]
        return self._table(True, rows, [*_SPARED, "level"])

    @functools.cached_property
    def mean_factors(self) -> pd.DataFrame:
        """As `survival_factors`, for equal MTTFs."""
        return self._table(False, list(self._spared), _SPARED)

    @functools.cached_property
    def ranking(self) -> pd.DataFrame:
        """The designs with spares, the longest MTTF first, and among equals the fewest spares.

        A gain is a share of the system's MTTF. `factor` is the mean factor of the first reduction
        on the same units.
        """
        import pandas as pd

        means, factors = self.mttf.to_dict(), self._solved(False)
        counts, rows = {x.label: len(x.names) for x in self._sets}, []
        for place, (spare, units) in enumerate(self._spared):
            gain = float(means[spare, units]) / float(means[ORIGINAL]) - 1
            column = factors.get((self._reductions[0].name, units))
            factor = np.nan if not column or isinstance(column[place], Exception) else column[place]
            count = counts[units]
            rows.append((spare, units, count, means[spare, units], gain, gain / count, factor))
        rows.sort(key=lambda row: (-round(np.nan_to_num(row[4]), 10), row[2]))
        names = [*_SPARED, "spares", "mttf", "gain", "gain per spare", "factor"]
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="rank"), names)

    @functools.cached_property
    def formulas(self) -> pd.DataFrame:
        """The reliability and MTTF of every design, or None where no short formula is found.

        A reliability is a polynomial in the units', which `attrs["where"]` defines.
        """
        import pandas as pd

        found = self._formulas
        designs = self._all | self._reduced
        rows = [(found.reliability(x), found.mttf(x)) for x in designs.values()]
        table = pd.DataFrame(
            rows, _index(designs, ["method", "units"]), ["reliability", "mttf"], object
        )
        table.attrs["where"] = found.definitions()
        return table

    @property
    def _all(self) -> dict[tuple[str, str], Any]:
        return {ORIGINAL: self._designs.original} | self._spared

    @functools.cached_property
    def _formulas(self) -> Formulas:
        return Formulas(self._designs, self._spared, self._reduced)

    def _solved(
        self, survival: bool, progress: Callable[[str], object] = str
    ) -> dict[Any, list[Result]]:
        """Each column of survival factors, or of mean ones, with an error in each empty cell."""
        if survival not in self._answers:
            targets = [x.model for x in self._spared.values()]
            columns = {
                label: column_of(x.model, targets, self._levels if survival else None, self._within)
                for label, x in self._reduced.items()
            }
            self._answers[survival] = solved_columns(columns, self._digits, self._jobs, progress)
        return self._answers[survival]

    def _table(self, survival: bool, rows: list[Any], names: list[str]) -> pd.DataFrame:
        index, heads = _index(rows, names), _index(self._reduced, _REDUCED)
        return as_table(self._solved(survival), rows, index, heads, bool(self._digits))

    def __repr__(self) -> str:
        return f"<EquivalenceStudy of {len(self._spared)} spared, {len(self._reduced)} reduced>"


def _index(labels: Any, names: list[str]) -> pd.MultiIndex:
    """Its levels keep their order, so that pandas finds it sorted, and does not warn."""
    import pandas as pd

    codes, levels = zip(
        *(pd.factorize(pd.Index(x)) for x in zip(*labels, strict=True)), strict=True
    )
    return pd.MultiIndex(levels, codes, names=names)
