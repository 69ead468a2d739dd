"""What a study's page says, in order, whether it is written as HTML or as LaTeX."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection
from typing import Any, NamedTuple

import sympy as sp

from burrx_sym.calculus.algebra.exact import as_typed
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.network.network import Network
from burrx_sym.models.parameters import t
from burrx_sym.notation.printing.latex import formula_latex
from burrx_sym.notation.printing.latex_names import literal_latex
from burrx_sym.notation.printing.prose import Prose, described
from burrx_sym.report.tables.layout import Table
from burrx_sym.study import page_tables
from burrx_sym.study.plots import MOST_BARS
from burrx_sym.study.sentences import (
    conclusions,
    counted,
    listing,
    number,
    reduction_text,
    spare_text,
)
from burrx_sym.study.tables import Study


class Block(NamedTuple):
    """A "heading", "text", "equation", "table" or "figure". The last two have a `key`.

    `parts` are words, and the blocks that they refer to. For an equation it is the LaTeX.
    """

    kind: str
    parts: tuple[Any, ...]
    key: str = ""
    number: int = 0
    table: Table | None = None


class Page:
    def __init__(self, study: Study, figures: Collection[str]) -> None:
        self._study, self._figures, self._factor = study, figures, study._designs.factor
        self._counts: Counter[str] = Counter()
        self.blocks: list[Block] = []
        for heading, write in {
            "The system": self._system,
            "Improvements": self._methods,
            "Mean lives and fractiles": self._lives,
            "Survival equivalence factors": self._survival,
            "Mean equivalence factors": self._mean,
            "Ranking": self._ranking,
            "The formulas of each design": self._formulas,
        }.items():
            self.blocks.append(Block("heading", (heading,)))
            write()

    def _say(self, *parts: Any) -> None:
        """A paragraph, and after it the tables and figures that it is the first to refer to."""
        runs: list[Any] = []
        for part in filter(lambda x: not isinstance(x, str) or x, parts):
            if runs and not any(isinstance(x, Block) for x in (part, runs[-1])):
                runs[-1] = Prose(runs[-1], part)
            else:
                runs.append(part if isinstance(part, Block) else Prose(part))
        self.blocks += [Block("text", tuple(runs)), *(x for x in runs if isinstance(x, Block))]

    def _float(self, key: str, *caption: Any, table: Table | None = None) -> Block:
        kind = "figure" if table is None else "table"
        self._counts[kind] += 1
        return Block(kind, (Prose(*caption),), key, self._counts[kind], table)

    def _show(self, left: str, formula: sp.Expr | None) -> None:
        if formula is not None:
            self.blocks.append(Block("equation", (f"{left} = {formula_latex(formula)}",)))

    def _define(self, unit: Lifetime) -> None:
        symbol = self._study._formulas.symbols[unit]
        formula = self._study.formulas.attrs["where"][symbol]
        self._show(formula_latex(symbol), formula)
        _, before = self._study._formulas.origins.get(unit, ("", unit))
        if formula is not None and formula.has(t) and unit.support != before.support:
            self._say("That holds for ", _range(unit), ".")
        if formula is None:
            self._say("The formula for ", symbol, " is too long to show.")

    def _system(self) -> None:
        study, designs = self._study, self._study._designs
        count, kinds = len(designs.units), dict.fromkeys(designs.units.values())
        repeats = isinstance(designs.system, Network) and bool(designs.system._form.paths)
        note = " A name is the same unit wherever it appears." * repeats
        diagram = self._float("diagram", "The block diagram of the system.", note)
        self._say(
            diagram,
            f" shows the system, which has {counted(count, 'unit')}.",
            " They fail independently." * (count > 1),
        )
        for unit in kinds:
            names = [designs.labels[name] for name, x in designs.units.items() if x == unit]
            subject = "Each unit has" if count > 1 else "It has"
            if len(kinds) > 1:
                subject = f"Units {_and(names)} have" if names[1:] else f"Unit {names[0]} has"
            self._say(
                subject,
                " at time ",
                t,
                Prose(", for ", _range(unit), ",") if unit.support != (0, sp.oo) else "",
                " the reliability",
            )
            self._define(unit)
        if study._remarks:
            self._say(" ".join(study._remarks))
        reliability, mttf = study.formulas.iloc[0]
        if reliability is not None and count > 1:
            self._say(
                "The reliability of the system",
                " and its mean time to failure are" if mttf is not None else " is",
            )
            self._show(r"R_{\mathrm{S}}", reliability)
        elif mttf is not None:
            self._say("Its mean time to failure is")
        self._show(r"\mathrm{MTTF}", mttf)
        opening = (
            Prose("All numbers are for ", described(designs.values), ". ") if designs.values else ""
        )
        self._say(opening, f"The system's MTTF is {number(study.mttf.iloc[0])}.")

    def _methods(self) -> None:
        study, found = self._study, self._study._formulas
        ways = {x.name: x for x in study._reductions}
        for method in (*ways, *study._spares):
            units = [unit for unit, (name, _) in found.origins.items() if name == method]
            if units:
                text = (
                    reduction_text(ways[method], self._factor)
                    if method in ways
                    else spare_text(method, units[0], found.origins[units[0]][1])
                )
                self._say(text, " The reliability of such a unit becomes")
            for unit in units:
                self._define(unit)
        total = sum(study.sets.values())
        if total > len(study.sets):
            self._say(
                f"By the symmetries of the system, the {total:,} sets of units fall into "
                f"{counted(len(study.sets), 'class', 'es')}. The sets of one class give the same "
                "results, so only the first of each is shown."
            )

    def _lives(self) -> None:
        study = self._study
        means = self._float(
            "mttf",
            "The MTTF with a spare for each unit of a set.",
            table=page_tables.means_table(study),
        )
        fractiles = self._float(
            "fractiles",
            "The time at which each design's reliability falls to each level.",
            table=page_tables.fractiles_table(study),
        )
        curves = self._float(
            "reliability",
            "The reliability of the system, and with spares on the best sets of some sizes.",
        )
        self._say(
            means,
            " gives the MTTF of each design with spares, and ",
            fractiles,
            " its fractiles. ",
            curves,
            " compares the reliabilities of some of them.",
        )

    def _factor_tables(self, survival: bool, *opening: Any) -> None:
        kind, tables = "survival" if survival else "mean", []
        for place, (spare, table) in enumerate(page_tables.factor_tables(self._study, survival), 1):
            marks = {x.text for row in table.rows for x in row if x.hint}
            key = [
                f" The sign {x} means that {y}."
                for x, y in page_tables.MEANINGS.items()
                if x in marks
            ]
            caption = (
                f"{kind.capitalize()} factors",
                f" for {spare} spares" * bool(spare),
                ".",
                *key,
            )
            tables.append(self._float(f"{kind}-factors-{place}", *caption, table=table))
        cells = [x for column in self._study._solved(survival).values() for x in column]
        empty = sum(isinstance(x, Exception) for x in cells)
        lower, upper = (as_typed(x).replace("oo", "∞") for x in self._study._within)
        self._say(
            *opening,
            *listing(tables),
            f" give{'s' * (len(tables) == 1)} the factors, which were sought between {lower} and "
            f"{upper}. A row is a design with spares, and a column is a reduction. ",
            f"Of the {len(cells):,} cells, {empty:,} ha{'s' if empty == 1 else 've'} no single "
            f"factor; the file {kind}-factors.csv gives the reason for each."
            if empty
            else "Every cell has one.",
        )

    def _survival(self) -> None:
        self._factor_tables(
            True,
            "The survival factor at a level ",
            self._study._designs.level,
            " is the value of ",
            self._factor,
            " at which the reduced design and the design with spares fall to reliability ",
            self._study._designs.level,
            " at the same time (Råde, 1993). ",
        )
        if "factors" in self._figures:
            way = self._study._reductions[0].shown
            figure = self._float(
                "factors", "The survival factor (", way, ") that matches spares on the same units."
            )
            self._say(figure, " follows some of the factors through all levels.")

    def _mean(self) -> None:
        self._factor_tables(
            False,
            "The mean factor is the value of ",
            self._factor,
            " at which the two designs have the same MTTF. ",
        )

    def _ranking(self) -> None:
        study = self._study
        if not all(map(math.isfinite, study.mttf)):
            self._say("Some of the MTTFs are infinite, so the designs are not ranked by them.")
            return
        table = self._float(
            "ranking",
            "The designs with spares, by MTTF. ",
            self._factor,
            " is the mean factor (",
            study._reductions[0].shown,
            ") on the same units.",
            table=page_tables.ranking_table(study),
        )
        parts = [table, " ranks the designs. ", " ".join(conclusions(study))]
        if "mttf" in self._figures:
            some = f"the best {MOST_BARS} sets" if len(study.sets) > MOST_BARS else "each set"
            parts += [
                " ",
                self._float("mttf", f"The MTTF with spares on {some} of units."),
                " shows the same order.",
            ]
        self._say(*parts)

    def _formulas(self) -> None:
        formulas, single = self._study.formulas.iloc[1:], len(self._study._designs.units) == 1
        typeset = {x.name: page_tables.named(x).formula for x in self._study._reductions}
        lacking = formulas.mttf.isna().any()
        self._say(
            "The reliabilities are in terms of those of the units, as defined above. "
            * (not single),
            "Each MTTF has been checked against quadrature. " * bool(formulas.mttf.notna().any()),
            "Where none is shown, no short closed form was found, and the MTTF is the integral of "
            "the reliability. " * bool(lacking),
            "A reliability with too many terms to read is left out."
            * bool(formulas.reliability.isna().any()),
        )
        for (method, units), (reliability, mttf) in formulas.iterrows():
            name = typeset.get(method) or literal_latex(method)
            marks = rf"^{{{name}}}" + rf"_{{{literal_latex(units)}}}" * (not single)
            self._show("R" + marks, None if single else reliability)
            self._show(r"\mathrm{MTTF}" + marks, mttf)


def _range(unit: Lifetime) -> Prose:
    lower, upper = unit.support
    return Prose(lower, " < ", t) + (Prose() if upper is sp.oo else Prose(" < ", upper))


def _and(names: list[str]) -> str:
    return "".join(listing(names))
