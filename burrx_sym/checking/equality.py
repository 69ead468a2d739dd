"""Whether a claimed formula, equation or number is the derived one."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.exact import exact
from burrx_sym.calculus.evaluation.sampling import Trial
from burrx_sym.checking.diagnosis import likely_slip, slight_error, where_right
from burrx_sym.checking.formula_pair import Model, Sides
from burrx_sym.checking.numerical import by_numbers
from burrx_sym.checking.printed_numbers import as_decimal
from burrx_sym.checking.proof import is_zero
from burrx_sym.checking.sample_points import probes
from burrx_sym.checking.verification import Verification, weakest
from burrx_sym.errors import InvalidInput
from burrx_sym.notation.parsing import parse_either

__all__ = ["Verification", "verify", "weakest"]


def verify(
    claim: Any,
    derived: Any,
    *,
    domain: Mapping[Any, Any] | None = None,
    model: Model | None = None,
) -> Verification:
    """Check a claimed formula, equation or number against the right one; either may be text.

    Both are evaluated at many points, the tails among them, each to confirmed digits, so rounding
    alone never refutes. If they agree, a symbolic proof is tried. Symbols are positive unless their
    assumptions or `domain={symbol: (lower, upper)}` say otherwise. With `model`, the Lifetime that
    the formulas are about, parameters for which it is not a distribution refute nothing.

    >>> t, a = sp.symbols("t a", positive=True)
    >>> verify(2 * a * sp.exp(-a * t**2), sp.diff(1 - sp.exp(-a * t**2), t))
    refuted: The claim lacks a factor t. At a = 2, t = 0.5 it gives 2.42612, where the right ...

    A formula for a moment is held only to the parameters for which that moment is finite.

    >>> verify(1 / (a - 1), sp.Piecewise((1 / (a - 1), a > 1), (sp.oo, True)))
    proved: The difference reduces to zero. It holds where a > 1; elsewhere the right value is ...
    """
    if model is not None and (isinstance(model, sp.Basic) or not hasattr(model, "free_symbols")):
        raise InvalidInput(f"model must be a Lifetime; got {model!r:.60}")
    return _Check(domain, model).of(claim, derived)


@dataclass(frozen=True)
class _Check:
    domain: Mapping[Any, Any] | None
    model: Model | None

    def of(self, claim: Any, derived: Any) -> Verification:
        claim, derived = (
            parse_either(x) if isinstance(x, str) and as_decimal(x) is None else x
            for x in (claim, derived)
        )
        if isinstance(derived, sp.Tuple | tuple | list):
            if not isinstance(claim, sp.Tuple | tuple | list) or len(claim) != len(derived):
                raise InvalidInput(f"claim must list {len(derived)} formulas, as derived does")
            return weakest(self.of(*pair) for pair in zip(claim, derived, strict=True))
        if not isinstance(derived, sp.Eq):
            return self._of_formulas(claim.rhs if isinstance(claim, sp.Eq) else claim, derived)
        check = self._of_equations if isinstance(claim, sp.Eq) else self._of_one_side
        outcome = check(claim, derived)
        return replace(outcome, correct=derived) if outcome.status == "refuted" else outcome

    def _of_formulas(self, claim: Any, derived: Any) -> Verification:
        ours = exact(derived, "derived")
        sides = Sides(claim, derived, self.domain, self.model)
        difference = sides.claim - sides.finite
        same = sides.claim == sides.derived or (
            (sides.has_integrals or _look_alike(sides)) and is_zero(difference, quickly=True)
        )
        outcome = None if same else by_numbers(sides)
        if outcome is not None and outcome.status == "refuted":
            return replace(outcome, reason=_explained(outcome, sides), correct=ours)
        if outcome is None or is_zero(difference):
            outcome = Verification("proved", "The difference reduces to zero.")
        if outcome and sides.finite_where is not None:
            proviso = f"It holds where {sides.finite_where}; elsewhere the right value is infinite."
            return replace(outcome, reason=f"{outcome.reason} {proviso}")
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
        left, lacks = self.of(claim, derived.lhs), f"lacks '= {derived.rhs}'."
        if not left:
            return replace(left, reason=f"{left.reason} It also {lacks}")
        absent = self.of(sp.nan, derived.rhs)  # The right sides are what differ.
        return replace(absent, reason=f"Its left side is right, but it {lacks}")

    def _moved(self, claim: Any, derived: sp.Eq, signs: tuple[int, ...]) -> Verification | None:
        """The check in full, for those signs that one look in doubles does not rule out."""
        whole = derived.lhs - derived.rhs
        sides = Sides(claim, whole, self.domain, self.model)
        trial = _general_point(sides)
        a, b = sides.in_doubles(trial) if sides.have_values else (0, 0)
        for sign in signs:
            ruled_out = abs(sign * a - b) > 1e-6 * abs(b) + float(sides.allowance)
            if ruled_out and sides.admits(trial):
                continue
            if outcome := self.of(claim if sign == 1 else -claim, whole):
                return outcome
        return None


def _look_alike(sides: Sides) -> bool:
    """Whether plain algebra, which is quicker than many points in mpmath, is worth trying first."""
    if sides.costly or not (sides.ranges and sides.have_values):
        return False
    a, b = sides.in_doubles(_general_point(sides))
    return bool(abs(a - b) < 1e-11 * abs(b))


def _general_point(sides: Sides) -> Trial:
    return next(x for x, kind in probes(sides.ranges, (), True) if kind == "general")


def _explained(outcome: Verification, sides: Sides) -> str:
    slip = likely_slip(sides.claim, sides.finite) if sides.ranges else None
    reason = slip or slight_error(outcome.claimed_value, outcome.correct_value) or outcome.reason
    hint = None if sides.costly or sides.confined else where_right(sides)
    return f"{reason} {hint}" if hint else reason
