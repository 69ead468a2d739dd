"""Claims that are formulas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import sympy as sp

from burrx_sym.audit.claim import Claim, Grading, Lazy, force
from burrx_sym.audit.findings import Finding
from burrx_sym.calculus.algebra.definitions import Definitions, worked_out
from burrx_sym.calculus.algebra.exact import Bindings, as_typed, exact
from burrx_sym.calculus.algebra.sums import written_out
from burrx_sym.checking.equality import verify
from burrx_sym.checking.verification import Verification, adding, in_cases
from burrx_sym.errors import InvalidInput
from burrx_sym.notation.parsing import parse_either
from burrx_sym.notation.parsing.domains import DomainLike, spelling
from burrx_sym.notation.printing.naming import in_names
from burrx_sym.notation.printing.prose import described

#: Values that make a general formula concrete, and the right formula for those values.
Case = tuple[Mapping[Any, Any], Any]


class _Formula(Claim):
    kind, _prefix, _label = "equation", "eq", "Equation ({})"


class Equation(_Formula):
    """A `printed` formula, equation or tuple of equations, to be checked against the `derived` one.

    `where` maps the names that it uses, such as X or R(t), to their formulas. `correct` may give
    the right form in the paper's notation, and is checked too. `lhs` is shown in front of both, and
    `domain` and `model` are as for `verify`. Anything slow may be given as a function.

    Where no general formula can be derived, `cases` pairs values for some symbols with the derived
    formula for those values. The claim then agrees at best.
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
        where: Lazy[Mapping[Any, Any]] | None = None,
        note: str = "",
        **grading: Unpack[Grading],
    ) -> None:
        super().__init__(number, title, note, grading)
        if (derived is None) == (not cases):
            raise InvalidInput(f"{self.id} needs either derived or cases, and not both")
        self._printed, self._derived, self._cases, self._correct = printed, derived, cases, correct
        self._lhs, self._where, self._options = lhs, where, {"domain": domain, "model": model}

    def judge(self) -> Finding:
        printed, correct = _formula(self._printed, "printed"), _formula(self._correct, "correct")
        cases = force(self._cases) or [({}, force(self._derived))]
        where = [
            (_formula(k, "where"), _formula(x, "where"))
            for k, x in (force(self._where) or {}).items()
        ]
        outcome, (given, derived) = self._checked(_read(printed, where), cases)
        if correct is not None and not (check := self._checked(_read(correct, where), cases)[0]):
            raise InvalidInput(f"{self.id}: the form given as correct does not hold ({check})")
        if correct is None and given:
            outcome = adding(
                outcome, "The derived form is that for ", described(_exact(given)), "."
            )
        if correct is None and not given and isinstance(outcome.correct, sp.Expr):
            correct = in_names(outcome.correct, {name: _read(x, where) for name, x in where})
        if outcome and self._is_ours:  # No paper printed it.
            printed, correct = None, printed
        return self._finding(
            outcome.status,
            outcome.reason,
            lhs=self._lhs,
            printed=printed,
            derived=_formula(derived, "derived") if correct is None else correct,
            where=sp.Tuple(*(sp.Eq(*pair, evaluate=False) for pair in where)) if where else None,
            counterexample=counterexample_of(outcome),
        )

    def _checked(self, formula: sp.Basic, cases: Sequence[Case]) -> tuple[Verification, Case]:
        """The verdict, and the case to show: the one that fails, or else the first."""
        outcomes = []
        for given, derived in cases:
            sides = (_instance(x, _exact(given)) for x in (formula, force(derived)))
            outcomes.append((_exact(given), verify(*sides, **self._options)))
            if outcomes[-1][1].status == "refuted":
                return in_cases(outcomes), (given, derived)
        return in_cases(outcomes), cases[0]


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
        **grading: Unpack[Grading],
    ) -> None:
        super().__init__(number, title, note, grading)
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
        **grading: Unpack[Grading],
    ) -> None:
        super().__init__(number, title, note, grading)
        self._derived, self._lhs = derived, lhs

    def judge(self) -> Finding:
        reason = "It cannot be read, and we do not guess at it."
        derived = _formula(self._derived, "derived")
        return self._finding("illegible", reason, lhs=self._lhs, derived=derived)


def counterexample_of(outcome: Verification) -> dict[str, str]:
    if outcome.status != "refuted":
        return {}
    claimed, correct = outcome.values_as_text()
    point = {str(name): as_typed(x) for name, x in (outcome.counterexample or {}).items()}
    return {**point, "printed": claimed, "correct": correct}


def _formula(value: Lazy[Any], name: str) -> sp.Basic | None:
    value = force(value)
    if isinstance(value, str):
        return parse_either(value)
    if isinstance(value, tuple | list):
        return sp.Tuple(*(_formula(item, name) for item in value))
    return value if value is None or isinstance(value, sp.Basic) else exact(value, name)


def _read(formula: sp.Basic, where: Definitions) -> sp.Basic:
    """With its names written out. A symbol is known by its name, whatever its assumptions."""
    if not where:
        return formula
    keys = {spelling(key): key for key, _ in where if key.is_Symbol}
    parts = sp.Tuple(formula, *(value for _, value in where))
    same = {x: keys[spelling(x)] for x in parts.atoms(sp.Symbol) if spelling(x) in keys}
    return worked_out(formula, [*where, *(pair for pair in same.items() if pair[0] != pair[1])])


def _exact(given: Bindings) -> dict[Any, sp.Expr]:
    return {name: exact(value, str(name)) for name, value in given.items()}


def _instance(formula: Any, given: Bindings) -> Any:
    """The formula with values put in, and its finite sums and products written out."""
    if not given or not isinstance(formula, sp.Basic | tuple | list):
        return formula
    if isinstance(formula, sp.Eq):
        return sp.Eq(*(_instance(side, given) for side in formula.args), evaluate=False)
    if isinstance(formula, sp.Tuple | tuple | list):
        return [_instance(item, given) for item in formula]
    return written_out(formula, given)
