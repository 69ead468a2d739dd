"""A formula that someone gives for a quantity of a lifetime, checked against the derived one."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from burrx_sym.calculus.algebra.domain import gaps_of
from burrx_sym.calculus.algebra.exact import in_order, substitute, without_labels
from burrx_sym.calculus.algebra.piecewise import finite_part
from burrx_sym.calculus.algebra.sums import written_out
from burrx_sym.checking.equality import check
from burrx_sym.checking.formula_pair import Setting
from burrx_sym.checking.printed_numbers import as_decimal
from burrx_sym.checking.verification import Verification, in_cases, limited_to
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import listed
from burrx_sym.models.bindings import symbols_named
from burrx_sym.notation.parsing import parse_either
from burrx_sym.notation.parsing.domains import conditions_from, plain_symbol
from burrx_sym.sheet.quantities import QUANTITIES, likelihood_of
from burrx_sym.sheet.stated_model import Letters, Stated

_USUAL = {"time": "tx", "size": "nNm", "rank": "kirj"}
_RANKS = ((2, 5), (1, 3), (4, 4))


def check_claim(stated: Stated, key: str, text: str) -> Verification:
    """Check `text` as the quantity `key`. It may choose its own letters, such as u for p."""
    quantity, model, parsed = QUANTITIES[key], stated.model, stated.read(text)
    formula = parsed.formula
    if key == "variance":  # It is often written with the mean, as E[T²] − μ².
        means = [x for x in formula.free_symbols - model.free_symbols if str(x) == "mu"]
        formula = substitute(formula, {x: finite_part(model.mttf())[0] for x in means})
    claim, letters = _in_letters(formula, stated, quantity.uses)
    derived = quantity.of(model, letters, True)
    conditions = list(parsed.stated)
    if key == "quantile" and letters.probability.is_Symbol:
        conditions += conditions_from(letters.probability < 1)
    setting = Setting(tuple(conditions), model, (str(letters.time),))
    if key == "order_statistic" and letters.rank.is_Symbol and letters.size.is_Symbol:
        cases = [{letters.rank: sp.S(k), letters.size: sp.S(n)} for k, n in _RANKS]
        pairs = ((case, [written_out(x, case) for x in (claim, derived)]) for case in cases)
        outcome = in_cases((case, check(a, b, setting)) for case, (a, b) in pairs)
        return replace(outcome, correct=derived) if outcome.status == "refuted" else outcome
    printed = text if as_decimal(text) is not None else claim  # Its last digit counts.
    own = [
        x for x in parsed.conditions if x.free_symbols <= {*model.free_symbols, *claim.free_symbols}
    ]
    return limited_to(
        check(printed, derived, setting), [x for x in own if not _is_implied(x, stated)]
    )


def _is_implied(condition: sp.Basic, stated: Stated) -> bool:
    gaps = gaps_of(condition)
    return bool(gaps) and all(stated.domain.sign(gap) == 1 for gap in gaps)


def check_likelihood(stated: Stated, text: str, parameter: str | None = None) -> Verification:
    """Check the log-likelihood of a complete sample, or its derivative by `parameter`."""
    parsed = stated.read(text)
    claim, letters = _in_letters(parsed.formula, stated, ("size",))
    samples = in_order({entry.base.label for entry in claim.atoms(sp.Indexed)})
    if len(samples) > 1:
        raise InvalidInput(f"the claim must hold one sample, and has {listed(samples)}")
    likelihood = likelihood_of(stated.model, letters.size, samples[0].name if samples else None)
    derived = likelihood.log_likelihood
    if parameter is not None:
        (symbol,) = symbols_named(parse_either(parameter), stated.model.free_symbols, "score")
        derived = likelihood.score[symbol]
    setting = Setting(parsed.stated, stated.model, (str(likelihood.sample),))
    outcome = check(claim, derived, setting)
    if parsed.equation and outcome.status == "refuted":
        return _as_equation(claim, derived, letters.size, setting) or outcome
    return outcome


def _as_equation(
    claim: sp.Expr, derived: sp.Expr, size: sp.Expr, setting: Setting
) -> Verification | None:
    """A score that is set to 0 may have been multiplied by anything that is free of the data."""
    sides = [written_out(x, {size: sp.S(3)} if size.is_Symbol else {}) for x in (claim, derived)]
    ratio = sides[0] / sides[1]
    lives = in_order(ratio.atoms(sp.Indexed))
    setting = setting._replace(times=tuple(plain_symbol(x).name for x in lives))
    if len(lives) < 2 or not check(ratio, substitute(ratio, {lives[0]: lives[1]}), setting):
        return None
    return Verification(
        "agrees",
        "It is the score times a factor that is free of the data, so it has the same roots.",
    )


def _in_letters(claim: sp.Expr, stated: Stated, uses: tuple[str, ...]) -> tuple[sp.Expr, Letters]:
    """The claim's symbols that are not parameters, each matched to one of the letters in `uses`."""
    parameters = {x.name for x in stated.model.free_symbols}
    own = without_labels(claim.free_symbols)
    left = {x.name: x for x in in_order(own) if x.is_Symbol and x.name not in parameters}
    roles = {}
    for role in uses:
        names = (getattr(stated.letters, role).name, *_USUAL.get(role, ""))
        name = next((name for name in names if name in left), None)
        if name is None and len(left) == 1 and role in ("probability", "order"):
            (name,) = left
        if name is not None:
            roles[role] = left.pop(name)
    if left:
        raise InvalidInput(
            f"the claim holds {min(left)}, which is not in the model; its parameters are "
            f"{', '.join(sorted(parameters)) or 'all set'}"
        )
    letters = stated.filled
    for role, symbol in roles.items():
        if (ours := getattr(letters, role)).is_Symbol:
            letters = letters._replace(**{role: sp.Symbol(symbol.name, **ours.assumptions0)})
    return substitute(claim, {x: getattr(letters, role) for role, x in roles.items()}), letters
