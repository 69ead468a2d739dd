"""Claims that are formulas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from burrx_sym.audit.claim import Claim, Lazy, force
from burrx_sym.audit.findings import Finding
from burrx_sym.calculus.algebra.exact import Bindings, as_typed, exact, written_out
from burrx_sym.checking.equality import verify
from burrx_sym.checking.verification import Verification, weakest
from burrx_sym.errors import InvalidInput
from burrx_sym.notation.parsing import parse_either
from burrx_sym.notation.parsing.domains import DomainLike

#: Values that make a general formula concrete, and the right formula for those values.
Case = tuple[Mapping[Any, Any], Any]


class _Formula(Claim):
    kind, _prefix, _label = "equation", "eq", "Equation ({})"


class Equation(_Formula):
    """A `printed` formula, equation or tuple of equations, to be checked against the `derived` one.

    A general formula, such as a sum over i from 1 to m, is checked in `cases` instead: each pairs
    values for some of its symbols with the derived formula for those values. Then `correct` may
    give the right general form for display, and it is checked in the same cases. `lhs` is shown in
    front of both, and `domain` and `model` are as for `verify`. Anything slow may be given as a
    function.
    """

    def __init__(
        self,
        number: str | int,
        title: str,
        *,
        printed: Lazy[Any],
        derived: Lazy[Any] = None,
        cases: Lazy[Sequence[Case]] = (),
        correct: Lazy[Any] = None,
        lhs: sp.Basic | None = None,
        domain: DomainLike = None,
        model: Any = None,
        note: str = "",
    ) -> None:
        super().__init__(number, title, note)
        if (derived is None) == (not cases):
            raise InvalidInput(f"{self.id} needs either derived or cases, and not both")
        self._printed, self._derived, self._cases, self._correct = printed, derived, cases, correct
        self._lhs, self._options = lhs, {"domain": domain, "model": model}

    def judge(self) -> Finding:
        printed, correct = _formula(self._printed, "printed"), _formula(self._correct, "correct")
        cases = force(self._cases) or [({}, force(self._derived))]
        outcomes = self._checked(printed, cases)
        outcome = weakest(outcomes)
        given, derived = cases[outcomes.index(outcome)]
        if correct is not None and not (check := weakest(self._checked(correct, cases))):
            raise InvalidInput(f"{self.id}: the form given as correct does not hold ({check})")
        reason = outcome.reason
        described = [_described(values) for values, _ in cases if values]
        if outcome and described:
            reason += f" Checked for {'; for '.join(dict.fromkeys(described))}."
        if correct is None and given:
            reason += f" The derived form is that for {_described(given)}."
        return self._finding(
            outcome.status,
            reason,
            lhs=self._lhs,
            printed=printed,
            derived=_formula(derived, "derived") if correct is None else correct,
            counterexample=counterexample_of(outcome, given),
        )

    def _checked(self, formula: sp.Basic, cases: Sequence[Case]) -> list[Verification]:
        return [
            verify(_instance(formula, given), _instance(force(derived), given), **self._options)
            for given, derived in cases
        ]


class Definition(_Formula):
    """A formula that introduces a symbol or sets a problem, and so is neither right nor wrong."""

    def __init__(
        self,
        number: str | int,
        title: str,
        *,
        printed: Lazy[Any],
        lhs: sp.Basic | None = None,
        note: str = "",
    ) -> None:
        super().__init__(number, title, note)
        self._printed, self._lhs = printed, lhs

    def judge(self) -> Finding:
        printed = _formula(self._printed, "printed")
        reason = "It defines its terms, so there is nothing to check."
        return self._finding("definition", reason, lhs=self._lhs, printed=printed)


class Illegible(_Formula):
    """A formula that cannot be read in the text at hand. `derived` is what should stand there."""

    def __init__(
        self,
        number: str | int,
        title: str,
        *,
        derived: Lazy[Any] = None,
        lhs: sp.Basic | None = None,
        note: str = "",
    ) -> None:
        super().__init__(number, title, note)
        self._derived, self._lhs = derived, lhs

    def judge(self) -> Finding:
        reason = "It cannot be read in the text we hold, and we do not guess at it."
        derived = _formula(self._derived, "derived")
        return self._finding("illegible", reason, lhs=self._lhs, derived=derived)


def counterexample_of(outcome: Verification, given: Bindings) -> dict[str, str]:
    if outcome.status != "refuted":
        return {}
    values = {**given, **(outcome.counterexample or {})}
    claimed, correct = outcome.values_as_text()
    point = {str(name): as_typed(exact(value, str(name))) for name, value in values.items()}
    return {**point, "printed": claimed, "correct": correct}


def _formula(value: Lazy[Any], name: str) -> sp.Basic | None:
    value = force(value)
    if isinstance(value, str):
        return parse_either(value)
    if isinstance(value, tuple | list):
        return sp.Tuple(*(_formula(item, name) for item in value))
    return value if value is None or isinstance(value, sp.Basic) else exact(value, name)


def _described(given: Bindings) -> str:
    return ", ".join(
        f"{name} = {as_typed(exact(value, str(name)))}" for name, value in given.items()
    )


def _instance(formula: Any, given: Bindings) -> Any:
    """The formula with values put in, and its finite sums and products written out."""
    if not given or not isinstance(formula, sp.Basic | tuple | list):
        return formula
    if isinstance(formula, sp.Eq):
        return sp.Eq(*(_instance(side, given) for side in formula.args), evaluate=False)
    if isinstance(formula, sp.Tuple | tuple | list):
        return [_instance(item, given) for item in formula]
    return written_out(formula, {name: exact(value, str(name)) for name, value in given.items()})
