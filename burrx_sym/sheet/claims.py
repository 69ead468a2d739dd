"""A formula that someone gives for a quantity of a lifetime, checked against the derived one."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from burrx_sym.analysis.stress_strength import stress_strength
from burrx_sym.calculus.algebra.domain import gaps_of
from burrx_sym.calculus.algebra.exact import in_order, substitute
from burrx_sym.calculus.algebra.piecewise import finite_part
from burrx_sym.calculus.algebra.sums import written_out
from burrx_sym.calculus.evaluation.unevaluated import Peak
from burrx_sym.checking.equality import check
from burrx_sym.checking.formula_pair import Setting
from burrx_sym.checking.printed_numbers import as_decimal
from burrx_sym.checking.verification import Verification, adding, in_cases, limited_to
from burrx_sym.errors import InvalidInput
from burrx_sym.models.quantities.catalogue import QUANTITIES
from burrx_sym.models.quantities.hazard_shape import SHAPES, proved_shape
from burrx_sym.models.systems.k_out_of_n import Series
from burrx_sym.notation.parsing.domains import conditions_from
from burrx_sym.notation.printing.naming import in_names
from burrx_sym.notation.printing.prose import Prose, described
from burrx_sym.sheet.parameter_grid import survey
from burrx_sym.sheet.quantities import numbered, strength_and_stress, value_of
from burrx_sym.sheet.readings import USUAL, auxiliaries, in_letters, stranger
from burrx_sym.sheet.stated_model import Letters, Stated

_RANKS = ((2, 5), (1, 3), (4, 4))
#: For a quantity that is no function of time, whatever its letter is called.
_NO_TIME = ("",)


def check_claim(stated: Stated, key: str, text: str) -> Verification:
    """Check `text` as the quantity `key`. It may choose its own letters, such as u for p."""
    uses, model = QUANTITIES[key].letters, stated.model
    signed = (stated.letters.argument.name, *USUAL["argument"]) if "argument" in uses else ()
    parsed = stated.read(text, [sp.Symbol(name, real=True) for name in signed])
    names = auxiliaries(parsed.formula, key, model)
    claim, letters, remark = in_letters(substitute(parsed.formula, names), stated, uses, not uses)
    conditions = [*parsed.stated, *conditions_from(stated.limits(key, letters))]
    derived, finite = value_of(key, model, letters), sp.true
    if signed and letters.argument.is_Symbol:  # Many a right formula is 0/0 at s = 0.
        finite = sp.true if claim.has(sp.oo) else finite_part(derived)[1]
        conditions += conditions_from(sp.Ne(letters.argument, 0) & finite)
    times = (str(letters.time),) if "time" in uses and "age" not in uses else _NO_TIME
    setting = Setting(tuple(conditions), model, times)
    printed = text if as_decimal(text) is not None else claim  # Its last digit counts.
    outcome = _checked(key, printed, derived, letters, setting)
    if outcome.status == "refuted":
        if remark:  # Then the letter may mean something else, and no one is to be blamed.
            raise stranger(str(remark.parts[1]), stated)  # type: ignore[attr-defined]
        correct = outcome.correct
        return replace(outcome, correct=correct if correct is None else in_names(correct, names))
    known = {*model.free_symbols, *claim.free_symbols}
    own = [x for x in parsed.conditions if x.free_symbols <= known and not _is_implied(x, stated)]
    return limited_to(
        adding(outcome, remark) if remark else outcome, list(dict.fromkeys([*own, finite]))
    )


def _checked(
    key: str, claim: sp.Expr | str, derived: sp.Expr, letters: Letters, setting: Setting
) -> Verification:
    """In the most favourable of the readings that papers give to that name."""
    if key == "order_statistic" and letters.rank.is_Symbol and letters.size.is_Symbol:
        cases = [{letters.rank: sp.S(k), letters.size: sp.S(n)} for k, n in _RANKS]
        pairs = ((case, [written_out(x, case) for x in (claim, derived)]) for case in cases)
        outcome = in_cases((case, check(a, b, setting)) for case, (a, b) in pairs)
        return replace(outcome, correct=derived) if outcome.status == "refuted" else outcome
    outcome = check(claim, derived, setting)
    if outcome.status != "refuted":
        return outcome
    if key == "kurtosis":
        excess = check(claim, value_of("excess_kurtosis", setting.model, letters), setting)  # type: ignore[arg-type]
        nearer = excess.status != "refuted" or _miss(excess) < _miss(outcome)
        return adding(excess, "It is read as the excess kurtosis.") if nearer else outcome
    if key == "mode" and isinstance(claim, sp.Expr):
        return _inside_only(claim, derived, setting) or outcome
    return outcome


def _miss(outcome: Verification) -> float:
    return float(abs(outcome.claimed_value - outcome.correct_value))


def _inside_only(claim: sp.Expr, derived: sp.Expr, setting: Setting) -> Verification | None:
    """Papers give the point at which the density is level, and pass over a mode at an end."""
    assert setting.model is not None
    if isinstance(derived, sp.Piecewise):
        root, inside = derived.args[0]
        stated = conditions_from(inside)
        outcome = check(claim, root, setting._replace(conditions=(*setting.conditions, *stated)))
        return adding(outcome, "It holds where ", inside, ", and elsewhere the mode is at an end.")
    if not isinstance(derived, Peak):
        return None
    lower, upper = setting.model.support
    inside = sp.And(derived > lower, upper is sp.oo or derived < upper)
    outcome = check(sp.Piecewise((claim, inside), (derived, True)), derived, setting)
    return adding(outcome, "That is where the mode is not at an end of the support.")


def _is_implied(condition: sp.Basic, stated: Stated) -> bool:
    gaps = gaps_of(condition)
    return bool(gaps) and all(stated.domain.sign(gap) == 1 for gap in gaps)


def check_shape(stated: Stated, text: str) -> Verification:
    """Check that the hazard has the named shape, for all values of the parameters."""
    name, proved = "-".join(text.lower().split()), proved_shape(stated.model)
    name = {"unimodal": "upside-down", "upside-down-bathtub": "upside-down"}.get(name, name)
    if name not in SHAPES.values():
        raise InvalidInput(f"the shape must be one of {', '.join(SHAPES.values())}; got {text!r}")
    if proved == name:
        return Verification("proved", "It follows from the sign of a derivative.")
    cases = [case for case in survey(stated.model) if case.shape in (*SHAPES.values(), "other")]
    # Papers call a hazard that does not fall increasing, and so a constant one too.
    allowed = {name, "constant"} if name in ("increasing", "decreasing") else {name}
    for case in cases:
        if case.shape not in allowed or not any(x.shape == name for x in cases):
            reason = Prose(f"The hazard is {case.shape}", " at " * bool(case.values))
            return Verification("refuted", reason + described(case.values) + ".")
    if not cases:
        return Verification("undecided", "The hazard could not be computed over most of the life.")
    return Verification("agrees", f"It has that shape in all {len(cases)} cases that were tried.")


def check_stress_strength(stated: Stated, text: str) -> Verification:
    """Check P(X > Y), where the parameters that differ have the subscript 1 for X and 2 for Y."""
    symbols = in_order(stated.model.free_symbols)
    parsed = stated.read(text, [numbered(x, k) for x in symbols for k in (1, 2)])
    own = [x for x in symbols if parsed.formula.has(numbered(x, 1), numbered(x, 2))]
    pair = strength_and_stress(stated.model, own)
    both = Series(*pair)  # It has the parameters of both, and their ranges.
    if left := parsed.formula.free_symbols - both.free_symbols:
        raise stranger(min(map(str, left)), stated)
    setting = Setting(parsed.stated, both, _NO_TIME)
    derived = stress_strength(*pair, exact=True)
    outcome = check(parsed.formula, derived, setting)
    if outcome.status == "refuted" and (other := check(parsed.formula, 1 - derived, setting)):
        return adding(other, "That is with the subscript 2 for the strength, and 1 for the stress.")
    return outcome
