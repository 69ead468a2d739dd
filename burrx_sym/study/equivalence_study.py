"""`EquivalenceStudy`: every way to improve a system, set beside every other."""

from __future__ import annotations

import os
from pathlib import Path

from burrx_sym.errors import InvalidInput
from burrx_sym.report.folder import check_folder
from burrx_sym.study.files import write_study
from burrx_sym.study.plots import drawn
from burrx_sym.study.study_file import read_study
from burrx_sym.study.tables import Study


class EquivalenceStudy(Study):
    """The equivalence factors between all the reductions and all the spares of a system.

    `values` gives numbers to the system's symbols; formulas keep the symbols. `levels` are the
    reliabilities for fractiles and survival factors.

    `spares` lists "hot" and "cold", or maps names to functions that give a unit its spare.
    `reduction` says what the factor ρ multiplies: the "hazard", the "exponent" of the CDF, "time",
    or a parameter by its name. A list asks for several, and in it a list of parameters reduces
    them together. Factors are sought `within` a range.

    Every set of units is tried, up to the `largest` size, once for each class under the system's
    symmetries. `sets` lists some instead, and `reduced_sets` others for the reductions. `labels`
    renames the units, as for `plot_diagram`. `digits` asks for more than a float's, and `jobs` is
    the number of joblib workers, by default all the cores if the study proves slow.

    >>> from burrx_sym import Exponential, Series
    >>> study = EquivalenceStudy(Series(Exponential(rate=0.01), copies=2), spares=["cold"])
    >>> study.sets
    {'1': 2, '1, 2': 1}
    >>> study.mean_factors["hazard"].round(4)
    reduced           1    1, 2
    spare units
    cold  1      0.3333  0.6667
          1, 2      NaN  0.4000
    """

    @classmethod
    def from_file(
        cls, path: str | os.PathLike[str], *, digits: int | None = None, jobs: int | None = None
    ) -> EquivalenceStudy:
        """The study that a TOML file states, or one that ships, such as "migdadi2014"."""
        return read_study(cls, path, digits, jobs)

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Write the study as HTML, LaTeX and CSV in `folder`, and return the path of the HTML.

        As with `write_report`, the user's own files there are never lost.
        """
        if not isinstance(folder, str | os.PathLike):
            raise InvalidInput(f"folder must be a path; got {folder!r:.60}")
        check_folder(Path(folder))
        return write_study(self, drawn(self), Path(folder))
