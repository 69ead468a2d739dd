"""Whether a claimed formula, equation or number is the derived one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.bounded import EXCLUSIVE
from burrx_sym.calculus.algebra.domain import Trial
from burrx_sym.calculus.algebra.exact import exact, substitute
from burrx_sym.calculus.algebra.piecewise import refined
from burrx_sym.calculus.algebra.sums import runs_over_lists
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.unevaluated import Root
from burrx_sym.calculus.integration.integrals import with_integrals_done
from burrx_sym.checking.any_size import of_any_size
from burrx_sym.checking.diagnosis import explained
from burrx_sym.checking.formula_pair import Model, Setting, Sides
from burrx_sym.checking.numerical import by_numbers
from burrx_sym.checking.printed_numbers import as_decimal
from burrx_sym.checking.proof import is_zero
from burrx_sym.checking.sample_points import ordinary_points
from burrx_sym.checking.verification import Verification, adding, limited_to, weakest
from burrx_sym.errors import InvalidInput
from burrx_sym.notation.parsing.conditions import declared, in_symbols
from burrx_sym.notation.parsing.domains import DomainLike, conditions_from
from burrx_sym.notation.parsing.parse import parse_statement
from burrx_sym.notation.printing.prose import Prose


def verify(
    claim: Any,
    derived: Any,
    *,
    domain: DomainLike = None,
    model: Model | None = None,
) -> Verification:
    """Check a claimed formula, equation or number against the right one; either may be text.

    Both are evaluated at many points, the tails among them, each to confirmed digits, so rounding
    alone never refutes. If they agree, a symbolic proof is tried. Symbols are positive unless their
    assumptions, conditions in the text or `domain` say otherwise. That is conditions such as
    "|a| <= 1", or `{symbol: (lower, upper)}`. With `model`, the Lifetime that the formulas are
    about, a claim is judged where its mass lies, on its support and for its parameters alone.

    >>> t, a = sp.symbols("t a", positive=True)
    >>> verify(2 * a * sp.exp(-a * t**2), sp.diff(1 - sp.exp(-a * t**2), t))
    refuted: The claim lacks a factor t. At a = 2, t = 0.5 it gives 2.42612, where the right ...

    A sum or a product over a list, such as x[1] to x[n], is proved for any n where that can be
    done. Otherwise it is written out for a few small n, and at best agrees.

    A formula for a moment is held only to the parameters for which that moment is finite.

    >>> verify(1 / (a - 1), sp.Piecewise((1 / (a - 1), a > 1), (sp.oo, True)))
    proved: The difference reduces to zero. It holds where a > 1; elsewhere the right value is ...
    """
    if model is not None and (isinstance(model, sp.Basic) or not hasattr(model, "free_symbols")):
        raise InvalidInput(f"model must be a Lifetime; got {model!r:.60}")
    outcome = check(claim, derived, Setting(tuple(conditions_from(domain)), model))
    return limited_to(outcome, () if model is None else model.domain.conditions)


def check(claim: Any, derived: Any, setting: Setting) -> Verification:
    """`verify`, for a setting that is already worked out."""
    with EXCLUSIVE:
        return _Check(setting).of(claim, derived)


def _is_formula_text(side: object) -> bool:
    return isinstance(side, str) and as_decimal(side) is None


@dataclass(frozen=True)
class _Check:
    setting: Setting

    def _of_texts(self, *sides: Any) -> Verification:
        """Each text is read with the signs that the other side and the setting give its names."""
        texts, model = list(filter(_is_formula_text, sides)), self.setting.model
        others = [
            *(x for x in sides if isinstance(x, sp.Basic)),
            *([] if model is None else [model]),
        ]
        known = {x for side in others for x in side.free_symbols if x.is_Symbol}
        stated = [
            x for text in texts for x in parse_statement(text, (), _as_read(known, ())).stated
        ]
        conditions = (*self.setting.conditions, *stated)
        symbols = _as_read(known, conditions)
        read = (
            parse_statement(x, conditions, symbols) if _is_formula_text(x) else None for x in sides
        )
        formulas = [side if x is None else x.formula for side, x in zip(sides, read, strict=True)]
        outcome = _Check(self.setting._replace(conditions=conditions)).of(*formulas)
        return limited_to(outcome, in_symbols(stated, declared(conditions)))

    def of(self, claim: Any, derived: Any) -> Verification:
        if _is_formula_text(claim) or _is_formula_text(derived):
            return self._of_texts(claim, derived)
        if isinstance(derived, sp.Tuple | tuple | list):
            if not isinstance(claim, sp.Tuple | tuple | list) or len(claim) != len(derived):
                raise InvalidInput(f"claim must list {len(derived)} formulas, as derived does")
            return weakest(self.of(*pair) for pair in zip(claim, derived, strict=True))
        if not isinstance(derived, sp.Eq):
            return self._of_formulas(claim.rhs if isinstance(claim, sp.Eq) else claim, derived)
        method = self._of_equations if isinstance(claim, sp.Eq) else self._of_one_side
        outcome = method(claim, derived)
        return replace(outcome, correct=derived) if outcome.status == "refuted" else outcome

    def _of_formulas(self, claim: Any, derived: Any) -> Verification:
        ours = exact(derived, "derived")
        if any(isinstance(x, sp.Basic) and runs_over_lists(x) for x in (claim, ours)):
            return of_any_size(claim, ours, self.setting, check)
        sides = Sides(claim, derived, self.setting)
        difference = sides.claim - sides.general
        same = sides.claim == sides.derived or (
            (sides.has_integrals or _look_alike(sides)) and is_zero(difference, quickly=True)
        )
        outcome = None if same else _put_back(sides) or by_numbers(sides)
        if outcome is not None and outcome.status == "refuted":
            if not self.setting.explains:
                return outcome
            return replace(
                outcome,
                reason=explained(outcome, sides),
                correct=textbook(
                    refined(ours, sides.domain) if sides.times else ours, sides.signs_for(ours)
                ),
            )
        if outcome is None or is_zero(with_integrals_done(difference) if outcome else difference):
            outcome = Verification("proved", "The difference reduces to zero.")
        if not sides.claim.has(sp.Eq):
            outcome = limited_to(outcome, [sides.general_where])
        if outcome and sides.finite_where is not sp.true:
            elsewhere = "; elsewhere the right value is infinite."
            return adding(outcome, "It holds where ", sides.finite_where, elsewhere)
        return outcome

    def _of_equations(self, claim: sp.Eq, derived: sp.Eq) -> Verification:
        """Equal sides, or the same once all terms are moved to one side."""
        first = self.of(claim.args, derived.args)
        return first or self._moved(claim.lhs - claim.rhs, derived, (1, -1)) or first

    def _of_one_side(self, claim: Any, derived: sp.Eq) -> Verification:
        """An expression stands for an equation only if it has all the terms on one side."""
        if derived.rhs == 0:
            return self.of(claim, derived.lhs)
        if moved := self._moved(claim, derived, (1,)):
            return moved
        left, lacks = self.of(claim, derived.lhs), Prose("lacks '= ", derived.rhs, "'.")
        if not left:
            return adding(left, "It also ", lacks)
        absent = self.of(sp.nan, derived.rhs)  # The right sides are what differ.
        return replace(absent, reason=Prose("Its left side is right, but it ", lacks))

    def _moved(self, claim: Any, derived: sp.Eq, signs: tuple[int, ...]) -> Verification | None:
        """The check in full, for those signs that one look in doubles does not rule out."""
        whole, attempt = derived.lhs - derived.rhs, _Check(self.setting._replace(explains=False)).of
        if runs_over_lists(whole):
            return next(filter(None, (attempt(sign * claim, whole) for sign in signs)), None)
        sides = Sides(claim, whole, self.setting)
        trial = _general_point(sides)
        a, b = sides.in_doubles(trial) if sides.have_values else (0, 0)
        for sign in signs:
            ruled_out = abs(sign * a - b) > 1e-6 * abs(b) + float(sides.allowance)
            if ruled_out and sides.admits(trial):
                continue
            if outcome := attempt(claim if sign == 1 else -claim, whole):
                return outcome
        return None


def _put_back(sides: Sides) -> Verification | None:
    """A root is checked by putting the claim into its equation, far sooner than by finding it."""
    if (
        not isinstance(sides.derived, Root)
        or sides.allowance
        or sides.rounded
        or sides.claim.has(Root)
    ):
        return None
    left, right, x, lower, upper = sides.derived.args
    if right.has(x):
        return None
    within = sp.And(x > lower, upper is sp.oo or x < upper)
    reached = sp.Piecewise((left, within), (-right, True), evaluate=False)
    return by_numbers(sides.of(substitute(reached, {x: sides.claim}), right))


def _look_alike(sides: Sides) -> bool:
    """Whether plain algebra, which is quicker than many points in mpmath, is worth trying first."""
    if sides.costly or not (sides.domain and sides.have_values):
        return False
    a, b = sides.in_doubles(_general_point(sides))
    return bool(abs(a - b) < 1e-11 * abs(b))


def _general_point(sides: Sides) -> Trial:
    return next(x for x, kind in ordinary_points(sides.domain, 1) if kind == "general")


def _as_read(symbols: Iterable[sp.Symbol], conditions: Sequence[sp.Basic]) -> list[sp.Symbol]:
    """The symbols that a text's names stand for, unless the conditions let one be negative."""
    signed = {name for name, x in declared(conditions).items() if not x.is_nonnegative}
    own = (x for x in symbols if x.name not in signed and not x.is_Dummy)
    return [x if x.is_real else sp.Symbol(x.name, positive=True) for x in own]
