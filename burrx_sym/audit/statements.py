"""Claims made in prose or in a figure, which a computation of the author's choosing tests."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from burrx_sym.audit.claim import Claim, Grading
from burrx_sym.audit.equations import counterexample_of
from burrx_sym.audit.findings import Finding, Verdict
from burrx_sym.checking.verification import Verification
from burrx_sym.errors import InvalidInput

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a computation found: whether the claim `holds` (None if it cannot tell), and why.

    A claim that does not hold needs a `counterexample`, from names to values. `table` is shown
    under the verdict.
    """

    holds: bool | None
    reason: str
    counterexample: Mapping[str, Any] = field(default_factory=dict)
    table: pd.DataFrame | None = None


Check = Callable[[], Evidence | Verification]


class _Checked(Claim):
    def _judged(self, check: Check, **more: Any) -> Finding:
        found = check()
        if isinstance(found, Verification):
            example = counterexample_of(found)
            return self._finding(
                found.status, found.reason, derived=found.correct, counterexample=example, **more
            )
        if not isinstance(found, Evidence):
            raise InvalidInput(f"{self.id}: check must return Evidence, or the result of verify")
        if found.holds is not None and not isinstance(found.holds, bool | np.bool_):
            raise InvalidInput(
                f"{self.id}: holds must be True, False or None; got {found.holds!r:.40}"
            )
        verdict: Verdict = (
            "undecided" if found.holds is None else "agrees" if found.holds else "refuted"
        )
        if verdict == "refuted" and not found.counterexample:
            raise InvalidInput(f"{self.id}: a claim that does not hold needs a counterexample")
        values = found.counterexample.items() if verdict == "refuted" else ()
        example = {str(name): f"{x:.6g}" if isinstance(x, float) else str(x) for name, x in values}
        return self._finding(
            verdict, found.reason, counterexample=example, evidence=found.table, **more
        )


class Statement(_Checked):
    """Something said in prose. `title` says it, and `check` tests it.

    A `number` of the paper's own makes it a worked example, with an id such as `example-4.1`.
    `draw` may add a plot: it is given Matplotlib axes.
    """

    kind, _prefix, _label = "statement", "example", "Example {}"
    _unnumbered = "Statement"

    def __init__(
        self,
        number: str | int,
        title: str,
        *,
        check: Check,
        draw: Callable[[Axes], Any] | None = None,
        note: str = "",
        **grading: Unpack[Grading],
    ) -> None:
        super().__init__(number, title, note, grading)
        self._check, self._draw = check, draw

    def judge(self) -> Finding:
        return self._judged(self._check, draw=self._draw)


class Figure(_Checked):
    """A figure, which `draw` regenerates on the Matplotlib axes that it is given.

    `check` tests what the paper reads from it. Without one there is nothing to compare: a
    `schematic` is then a definition, and a plot is illegible.
    """

    kind, _prefix, _label = "figure", "fig", "Figure {}"

    def __init__(
        self,
        number: str | int,
        title: str,
        *,
        draw: Callable[[Axes], Any],
        check: Check | None = None,
        schematic: bool = False,
        note: str = "",
        **grading: Unpack[Grading],
    ) -> None:
        super().__init__(number, title, note, grading)
        self._draw, self._check, self._schematic = draw, check, schematic

    def judge(self) -> Finding:
        if self._check is not None:
            return self._judged(self._check, draw=self._draw)
        if self._schematic:
            return self._finding(
                "definition", "A diagram: there is nothing to check.", draw=self._draw
            )
        reason = "We have no picture to compare, so it is drawn from its description."
        return self._finding("illegible", reason, draw=self._draw)
