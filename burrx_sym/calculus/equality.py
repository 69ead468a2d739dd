"""Whether a claimed formula is the derived one."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.arithmetic import precise, published
from burrx_sym.calculus.bounded import THOROUGH, bounded
from burrx_sym.calculus.exact import as_typed, exact, in_order, substitute
from burrx_sym.calculus.formula import formula_of
from burrx_sym.calculus.implicit import Root
from burrx_sym.calculus.latex_names import name_latex
from burrx_sym.calculus.parsing import parse_either
from burrx_sym.calculus.printed_numbers import allowance, as_decimal
from burrx_sym.calculus.probing import Range, general_points, natural_range, plain_points
from burrx_sym.calculus.proof import is_zero
from burrx_sym.calculus.sampling import Trial, value_at
from burrx_sym.calculus.slips import likely_slip
from burrx_sym.errors import InvalidInput

Status = Literal["proved", "agrees", "refuted", "undecided"]
_ORDER = ("refuted", "undecided", "agrees", "proved")


@dataclass(frozen=True)
class Verification:
    """The outcome of `verify`. It is true if the claim is proved or agrees.

    A refutation has a `counterexample`, which gives each symbol a value, and the values there of
    the claim and of the `correct` formula. A value that is undefined is NaN.
    """

    status: Status
    reason: str
    correct: sp.Basic | None = None
    counterexample: dict[sp.Basic, sp.Expr] | None = None
    claimed_value: Any = None
    correct_value: Any = None

    def __bool__(self) -> bool:
        return self.status in ("proved", "agrees")

    def __repr__(self) -> str:
        if self.status != "refuted":
            return f"{self.status}: {self.reason}"
        at = ", ".join(f"{name} = {as_typed(x)}" for name, x in (self.counterexample or {}).items())
        claimed, correct = self.values_as_text()
        return (
            f"refuted: {self.reason} {f'At {at} it' if at else 'It'} gives {claimed}, "
            f"where the right value is {correct}."
        )

    def values_as_text(self) -> tuple[str, str]:
        """The two values of a refutation, to enough digits to show that they differ."""
        from mpmath import nstr

        for digits in range(6, 40):
            a, b = (nstr(x, digits) for x in (self.claimed_value, self.correct_value))
            if nstr(self.claimed_value, digits - 2) != nstr(self.correct_value, digits - 2):
                break
        return "no value" if a == "nan" else a, b


def verify(claim: Any, derived: Any, *, domain: Mapping[Any, Any] | None = None) -> Verification:
    """Check a claimed formula, equation or number against the right one; either may be text.

    Both are evaluated at many points, the tails among them, each to confirmed digits, so rounding
    alone never refutes. If they agree, a symbolic proof is tried. Symbols are positive unless their
    assumptions or `domain={symbol: (lower, upper)}` say otherwise.

    >>> t, a = sp.symbols("t a", positive=True)
    >>> verify(2 * a * sp.exp(-a * t**2), sp.diff(1 - sp.exp(-a * t**2), t))
    refuted: The claim lacks a factor t. At a = 2, t = 0.5 it gives 2.42612, where the right ...
    """
    claim, derived = (
        parse_either(x) if isinstance(x, str) and as_decimal(x) is None else x
        for x in (claim, derived)
    )
    if isinstance(derived, sp.Tuple | tuple | list):
        if not isinstance(claim, sp.Tuple | tuple | list) or len(claim) != len(derived):
            raise InvalidInput(f"claim must list {len(derived)} formulas, as derived does")
        return weakest([verify(*pair, domain=domain) for pair in zip(claim, derived, strict=True)])
    if isinstance(derived, sp.Eq):
        return _of_equations(claim, derived, domain)
    if isinstance(claim, sp.Eq):
        return verify(claim.rhs, derived, domain=domain)
    ours = exact(derived, "derived")
    comparison = _Comparison(claim, derived, domain or {})
    difference = comparison.claim - comparison.derived
    same = comparison.claim == comparison.derived or (
        comparison.has_integrals and is_zero(difference, quickly=True)
    )
    outcome = None if same else comparison.by_numbers()
    if outcome is not None and outcome.status == "refuted":
        slip = likely_slip(comparison.claim, comparison.derived) if comparison.ranges else None
        values = {
            comparison.original.get(s, s): x for s, x in (outcome.counterexample or {}).items()
        }
        return replace(outcome, reason=slip or outcome.reason, correct=ours, counterexample=values)
    if outcome is None or is_zero(difference):
        return Verification("proved", "The difference reduces to zero.")
    return outcome


def weakest(outcomes: list[Verification]) -> Verification:
    return min(outcomes, key=lambda outcome: _ORDER.index(outcome.status))


def _of_equations(claim: Any, derived: sp.Eq, domain: Any) -> Verification:
    """Equal sides in either order, or the same once all terms are moved to one side."""
    if not isinstance(claim, sp.Eq):
        outcome = verify(claim, derived.lhs - derived.rhs, domain=domain)
        if outcome.status == "refuted" and verify(claim, derived.lhs, domain=domain):
            reason = f"Its left side is right, but it lacks '= {derived.rhs}'."
            return replace(outcome, reason=reason, correct=derived)
        return outcome
    first = verify(claim.args, derived.args, domain=domain)
    for sign in () if first else (1, -1):
        moved = verify(sign * (claim.lhs - claim.rhs), derived.lhs - derived.rhs, domain=domain)
        if moved:
            return moved
    return replace(first, correct=derived) if first.status == "refuted" else first


class _Comparison:
    def __init__(self, claim: Any, derived: Any, domain: Mapping[Any, Any]) -> None:
        self._allowance = max(allowance(claim, printed=True), allowance(derived, printed=False))
        self._rounded: dict[sp.Symbol, sp.Rational] = {}
        sides = [self._exact(derived, "derived"), self._exact(claim, "claim")]
        # One symbol for each name, whatever assumptions each side declared it with.
        by_name: dict[str, sp.Symbol] = {}
        entries = {
            x: sp.Symbol(f"{x.base}_{''.join(map(str, x.indices))}", positive=True)
            for side in sides
            for x in side.atoms(sp.Indexed)
            if all(index.is_Integer for index in x.indices)
        }
        self.original = {symbol: entry for entry, symbol in entries.items()}
        sides = [substitute(side, entries) for side in sides]
        same = {
            symbol: by_name.setdefault(name_latex(str(symbol)), symbol)
            for side in sides
            for symbol in in_order(side.free_symbols - self._rounded.keys())
        }
        self._derived, self._claim = (substitute(side, same) for side in sides)
        self.derived, self.claim = (
            substitute(x, self._rounded) for x in (self._derived, self._claim)
        )
        self.ranges: dict[Any, Range] = {x: natural_range(x) for x in in_order(by_name.values())}
        for key, ends in domain.items():
            pair = [exact(end, "domain") for end in ends] if np.iterable(ends) else []
            if len(pair) != 2 or not all(x.is_number for x in pair) or not pair[0] < pair[1]:
                raise InvalidInput(f"domain must map {key} to (lower, upper)")
            if name_latex(str(key)) in by_name:
                self.ranges[by_name[name_latex(str(key))]] = pair[0], pair[1]
        self._costly = any(side.has(sp.Integral, Root) or _is_series(side) for side in sides)
        self.has_integrals = any(side.has(sp.Integral) for side in sides)
        self._digits = 20 if self._costly else 40

    def _exact(self, side: Any, name: str) -> sp.Expr:
        """A double with all its digits in use, such as 1/3, was rounded and not typed."""
        if name == "claim" and isinstance(side, sp.Expr) and side.has(sp.nan, sp.zoo):
            return sp.nan  # A formula that comes to 0/0 is a wrong claim, not bad input.
        if isinstance(side, sp.Expr) and side.free_symbols:
            long = [
                x
                for x in side.atoms(sp.Float)
                if x._prec <= 53 and len(f"{abs(float(x))!r}".split("e")[0].strip("0.")) > 14
            ]
            stand_ins = {number: sp.Dummy(real=True) for number in long}
            self._rounded.update({dummy: exact(x, name) for x, dummy in stand_ins.items()})
            side = substitute(side, stand_ins)
        return exact(side, name)

    def by_numbers(self) -> Verification:
        sides = (self._claim, self._derived)
        if any(side.has(AppliedUndef, sp.Indexed, sp.Derivative, sp.Limit) for side in sides):
            return Verification(
                "undecided", "It holds terms that have no values, and no proof was found."
            )
        points = [(x, False) for x in plain_points(self.ranges)] if self.ranges else [({}, True)]
        if self.ranges:
            points += [(x, True) for x in general_points(self.ranges, sides, self._costly)]
        agreed, undefined, spent = 0, None, 0
        for trial, general in points:
            if self._costly and agreed >= 2 and self._close_in_doubles(trial):
                agreed += 1
                continue
            values = bounded(functools.partial(self._values, trial), 8 * THOROUGH)
            spent += values is None
            if spent > 3:
                break
            if values is None or precise(53).context.isnan(values[1]):
                continue
            claimed, correct, slack = values
            numbers = published(claimed, 140), published(correct, 140)
            if precise(53).context.isnan(claimed):  # At a plain point this may be a removable 0/0.
                undefined = undefined or Verification(
                    "refuted",
                    "The claim has no real value: it is 0/0, or otherwise undefined.",
                    None,
                    trial,
                    *numbers,
                )
                if general:
                    return (
                        replace(undefined, counterexample=trial, correct_value=numbers[1])
                        if agreed
                        else undefined
                    )
            elif claimed == correct or abs(claimed - correct) < slack:
                agreed += 1
            else:
                return Verification("refuted", "The values differ.", None, trial, *numbers)
        if not self.ranges and agreed:
            exactness = "within its last digit" if self._allowance else f"to {self._digits} digits"
            return Verification("agrees", f"The number is right {exactness}.")
        if agreed >= 5:
            digits = 12 if self._costly else 14 if self._rounded else self._digits
            return Verification(
                "agrees", f"Both sides agree to {digits} digits at {agreed} points."
            )
        return Verification(
            "undecided", f"Only {agreed} points could be compared, and no proof was found."
        )

    def _close_in_doubles(self, trial: Trial) -> bool:
        values = bounded(
            lambda: [value_at(x, trial) for x in (self.claim, self.derived)], 4 * THOROUGH
        )
        return (
            values is not None
            and abs(values[1]) > 1e-300
            and bool(np.isclose(values[0], values[1], rtol=1e-12, atol=0))
        )

    @np.errstate(all="ignore")
    def _values(self, trial: Trial) -> tuple[Any, Any, Any]:
        """The claim, the right value, and the difference between them that rounding explains."""
        arithmetic = precise(int(self._digits * 3.33) + 6)
        context = arithmetic.context

        def value(side: sp.Expr, values: Trial) -> Any:
            point = {symbol: arithmetic.constant(x) for symbol, x in values.items()}
            return formula_of(side)(point, arithmetic, True)[0][0]

        def both(nudged: sp.Symbol | None = None) -> tuple[Any, Any]:
            values = {**trial, **self._rounded}
            if nudged is not None:
                values[nudged] *= 1 + sp.Rational(1, 10**14)
            return value(self._claim, values), value(self._derived, values)

        claimed, correct = both()
        if not (context.isfinite(claimed) and context.isfinite(correct)):
            return claimed, correct, 0
        slack = abs(correct) / 10**self._digits + arithmetic.constant(self._allowance)[0]
        for a, b in map(both, self._rounded):
            slack += abs(a - claimed) + abs(b - correct)
        if not (claimed and correct):  # A zero may stand for any value below this.
            slack += context.ldexp(1, -3900)
        return claimed, correct, slack


def _is_series(expr: sp.Expr) -> bool:
    return any(limit[2] is sp.oo for node in expr.atoms(sp.Sum) for limit in node.limits)
