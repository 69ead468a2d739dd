"""Two formulas compared by their values, point after point."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Callable
from typing import Literal

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.domain import Trial
from burrx_sym.calculus.algebra.exact import as_typed, in_order, substitute
from burrx_sym.calculus.algebra.solving import peeled
from burrx_sym.calculus.numerics.arithmetic import precise, published
from burrx_sym.checking.formula_pair import Pair, Sides, is_moderate
from burrx_sym.checking.sample_points import Kind, ordinary_points, probes, shortened
from burrx_sym.checking.verification import Verification
from burrx_sym.notation.printing.prose import Prose, described

Finding = Literal["same", "different", "undefined", "infinite", "outside", "unknown", "spent"]

_ENOUGH = 5  # points that must agree
_GLANCE = 9  # points
_MOST_SPENT = 3  # costly points that may run out of work before the rest get doubles only
_MOST_CASES = 6
_UNDEFINED = "The claim has no real value: it is 0/0, or otherwise undefined."


def by_numbers(sides: Sides, is_proved: Callable[[], object] = bool) -> Verification:
    """Refuted at the first point that shows a fault; otherwise what all the points show.

    `is_proved` is asked after a glance, which shows whether the claim has a value at all and
    refutes most wrong ones. If it says yes, no more points are tried.
    """
    if not sides.have_values:
        reason = "It holds terms that have no values, and no proof was found."
        return Verification("undecided", reason)
    if (fault := _fault_in_a_case(sides)) is not None:
        return fault
    found: dict[Finding, list[Trial]] = defaultdict(list)
    for count, (trial, kind) in enumerate(probes(sides)):
        if count == _GLANCE and is_proved():
            break
        if kind == "far" and sides.overflows(trial):
            continue
        if sides.costly and (settled := _settled_in_doubles(sides, trial, kind, found)):
            found[settled].append(trial)
            continue
        finding, pair = _judged(sides, trial)
        if pair and finding == "different":
            return _refuted(sides, *_readable(sides, trial, pair), finding)
        # A plain point may be a removable 0/0, and a far one an overflow.
        if finding != "undefined" or kind == "general" or (sides.has_series and kind == "far"):
            found[finding].append(trial)
        if pair and finding == "undefined" and kind == "general" and _is_fault(sides, found):
            return _refuted(sides, trial, pair, finding)
    return _summary(sides, found)


def _fault_in_a_case(sides: Sides) -> Verification | None:
    """No point falls on a case for a single value, such as a = 1, so it is put in by hand."""
    cases = (when for node in sides.claim.atoms(sp.Piecewise) for _, when in node.args)
    for case in in_order({x for when in cases for x in when.atoms(sp.Eq)})[:_MOST_CASES]:
        roots = (
            (x, peeled(case.lhs - case.rhs, x, sp.S.Zero)) for x in in_order(case.free_symbols)
        )
        for x, value in ((x, v) for x, v in roots if v is not None):
            special = sides.of(*(substitute(y, {x: value}) for y in (sides.claim, sides.derived)))
            for trial, kind in ordinary_points(sides.domain, 2):
                moved = {**trial, x: substitute(value, trial)}
                fits = moved[x].is_Rational and sides.domain.point(moved, moved) is not None
                if kind == "general" and fits:
                    finding, pair = _judged(special, moved)
                    if pair and finding == "different":
                        return _refutation(sides, moved, pair, finding)
    return None


def _settled_in_doubles(
    sides: Sides, trial: Trial, kind: Kind, found: dict[Finding, list[Trial]]
) -> Finding | None:
    """Once two costly points agree in mpmath, it is kept for those that doubles leave in doubt."""
    exhausted = len(found["spent"]) > _MOST_SPENT
    if exhausted and not found["same"]:
        return "unknown"
    claimed, correct = sides.in_doubles(trial) if sides.domain else (np.nan, np.nan)
    if correct == np.inf and np.isfinite(claimed) and not sides.states_infinity:
        return "infinite" if sides.admits(trial) else "unknown"
    if (len(found["same"]) < 2 and not exhausted) or (
        sides.has_series and np.isnan(claimed) and not exhausted
    ):
        return None
    if 1e-300 < abs(correct) < np.inf and abs(claimed - correct) <= 1e-12 * abs(correct):
        return "same"
    apart = abs(claimed - correct) > 0
    return "unknown" if not apart and (kind == "far" or exhausted) else None


def _judged(sides: Sides, trial: Trial) -> tuple[Finding, Pair | None]:
    pair, context = sides.at(trial), precise(53).context
    if pair is None:
        return "spent", None
    claimed, correct, slack = pair
    if context.isnan(correct):
        return "unknown", pair
    if claimed == correct or abs(claimed - correct) < slack:
        return "same", pair
    if not sides.admits(trial):
        return "outside", pair
    if context.isinf(correct) and not sides.states_infinity:
        return "infinite", pair
    endless = sides.has_series and context.isinf(claimed)
    return "undefined" if context.isnan(claimed) or endless else "different", pair


def _readable(sides: Sides, trial: Trial, pair: Pair) -> tuple[Trial, Pair]:
    """A counterexample whose values are of an ordinary size, if one is at hand."""

    def is_ordinary(values: Pair) -> bool:
        return bool(1e-6 < abs(values.correct) < 1e9)

    others = itertools.islice(ordinary_points(sides.domain, 12), 0 if sides.costly else 12)
    for other, _ in () if is_ordinary(pair) else others:
        finding, values = _judged(sides, other)
        if values and finding == "different" and is_ordinary(values):
            return other, values
    return trial, pair


def _is_fault(sides: Sides, found: dict[Finding, list[Trial]]) -> bool:
    """A claim that is right wherever it has a value may only be outside its range elsewhere."""
    return (sides.confined and not sides.has_series) or (
        not found["same"] and len(found["undefined"]) >= _ENOUGH
    )


def _refuted(sides: Sides, trial: Trial, pair: Pair, finding: Finding) -> Verification:
    """At the shortest numbers that still show the fault."""
    if finding == "undefined" or not sides.costly:
        for short in shortened(trial, sides.domain, from_plain=finding == "undefined"):
            again, values = _judged(sides, short)
            if values and again == finding:
                trial, pair = short, values
                break
    return _refutation(sides, trial, pair, finding)


def _refutation(sides: Sides, trial: Trial, pair: Pair, finding: Finding) -> Verification:
    reason = {"undefined": _UNDEFINED, "infinite": "The right value is infinite."}
    return Verification(
        "refuted",
        reason.get(finding, "The values differ."),
        counterexample=sides.as_given(trial),
        claimed_value=published(pair.claimed, 140),
        correct_value=published(pair.correct, 140),
    )


def _summary(sides: Sides, found: dict[Finding, list[Trial]]) -> Verification:
    agreed = found["same"]
    if found["outside"]:  # Then agreement outside the model shows nothing either.
        inside = list(itertools.islice(filter(sides.admits, agreed), _ENOUGH))
        agreed = agreed if len(inside) == _ENOUGH else inside
    for finding in ("undefined", "infinite"):
        if found[finding] and not agreed and (pair := sides.at(found[finding][0])):
            return _refuted(sides, found[finding][0], pair, finding)
    for trial in found["spent"] if sides.costly else ():
        claimed, correct = sides.in_doubles(trial)
        if abs(claimed - correct) > 1e-9 * abs(correct) and sides.admits(trial):
            at = described(sides.as_given(trial))
            return Verification(
                "undecided", Prose("They seem to differ at ", at, ", but it is unconfirmed.")
            )
    if found["undefined"]:
        return Verification("undecided", _partly_defined(sides, agreed, found["undefined"]))
    if not sides.domain and agreed:
        exactness = "within its last digit" if sides.allowance else f"to {sides.digits} digits"
        return Verification("agrees", f"The number is right {exactness}.")
    if len(agreed) < _ENOUGH:
        reason = f"Only {len(agreed)} points could be compared, and no proof was found."
        return Verification("undecided", reason)
    digits = 12 if sides.costly else 14 if sides.rounded else sides.digits
    reason = f"Both sides agree to {digits} digits at {len(agreed)} points."
    if found["infinite"] and sides.finite_where is sp.true:
        at = described(sides.as_given(found["infinite"][0]))
        reason += Prose(
            " It holds only where the right value is finite, and at ", at, " it is not."
        )
    if unreached := list(filter(is_moderate, found["spent"])):
        reason += " At " + described(sides.as_given(unreached[0])) + " no value could be computed."
    if found["outside"]:
        at = described(sides.as_given(found["outside"][0]))
        reason += Prose(" They differ only where the model is not a distribution, as at ", at, ".")
    return Verification("agrees", reason)


def _partly_defined(sides: Sides, agreed: list[Trial], undefined: list[Trial]) -> str:
    at = described(sides.as_given(undefined[0]))
    fault = "its series diverges" if sides.has_series else "the claim has no real value"
    if limit := _limit_of_values(sides, agreed, undefined):
        return Prose(
            "It holds only for ",
            limit,
            ": at ",
            at,
            f" {fault}. If that is meant, give the domain.",
        )
    advice = "If that point is out of range, give the domain or the model."
    return Prose(f"Both sides agree at {len(agreed)} points, but at ", at, f" {fault}. {advice}")


def _limit_of_values(sides: Sides, agreed: list[Trial], undefined: list[Trial]) -> str | None:
    """A bound on one symbol that parts the points that agree from those without a value."""
    for x, sign in itertools.product(sides.domain, (1, -1)):
        good = max(agreed, key=lambda trial: sign * trial[x], default=None)
        bad = min(sign * trial[x] for trial in undefined)
        if good is None or sign * good[x] >= bad:
            continue
        low, high = sign * good[x], bad
        for digits in (1, 2, 3):  # The shortest decimal that lies between is the likeliest bound.
            edges = [
                sp.Rational(f"{float(low + (high - low) * k / 8):.{digits}g}") for k in range(9)
            ]
            for edge in (e for e in dict.fromkeys(edges) if low <= e <= high):
                step = abs(edge) / 500
                near = (_judged(sides, {**good, x: sign * (edge + k * step)})[0] for k in (1, -1))
                if next(near) == "undefined" and next(near) != "undefined":
                    (name,) = sides.as_given({x: edge})
                    return Prose(name, " < " if sign > 0 else " > ", as_typed(sign * edge))
    return None
