"""A formula that someone gives for a quantity of a lifetime, checked against the derived one."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.exact import in_order, substitute, without_labels, written_out
from burrx_sym.checking.equality import verify
from burrx_sym.checking.printed_numbers import as_decimal
from burrx_sym.checking.verification import Verification, described, weakest
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import listed
from burrx_sym.models.lifetime import symbols_named
from burrx_sym.notation.parsing import parse_either
from burrx_sym.sheet.quantities import QUANTITIES, likelihood_of
from burrx_sym.sheet.stated_model import Letters, Stated

_USUAL = {"time": "tx", "size": "nNm", "rank": "kirj"}
_SIZES = (2, 3, 1)
_RANKS = ((2, 5), (1, 3), (4, 4))


def check_claim(stated: Stated, key: str, text: str) -> Verification:
    """Check `text` as the quantity `key`. It may choose its own letters, such as u for p."""
    quantity, model = QUANTITIES[key], stated.model
    claim, letters = _in_letters(stated.read(text), stated, quantity.uses)
    derived = quantity.of(model, letters, True)
    if key == "order_statistic" and letters.rank.is_Symbol and letters.size.is_Symbol:
        cases = [{letters.rank: sp.S(k), letters.size: sp.S(n)} for k, n in _RANKS]
        return _in_cases(claim, derived, cases, stated)
    domain = {letters.probability: (0, 1)} if letters.probability.is_Symbol else {}
    printed = text if as_decimal(text) is not None else claim  # Its last digit counts.
    return verify(printed, derived, domain=domain if key == "quantile" else None, model=model)


def check_likelihood(stated: Stated, text: str, parameter: str | None = None) -> Verification:
    """Check the log-likelihood of a complete sample, or its derivative by `parameter`."""
    claim, letters = _in_letters(stated.read(text), stated, ("size",))
    samples = in_order({entry.base.label for entry in claim.atoms(sp.Indexed)})
    if len(samples) > 1:
        raise InvalidInput(f"the claim must hold one sample, and has {listed(samples)}")
    likelihood = likelihood_of(stated.model, letters.size, samples[0].name if samples else None)
    derived = likelihood.log_likelihood
    if parameter is not None:
        (symbol,) = symbols_named(parse_either(parameter), stated.model.free_symbols, "score")
        derived = likelihood.score[symbol]
    cases = [{letters.size: sp.S(n)} for n in _SIZES] if letters.size.is_Symbol else [{}]
    return _in_cases(claim, derived, cases, stated)


def _in_cases(
    claim: sp.Expr, derived: sp.Expr, cases: list[dict[Any, sp.Expr]], stated: Stated
) -> Verification:
    """A general formula is checked written out, and so at best agrees."""

    def checked(case: dict[Any, sp.Expr]) -> Verification:
        outcome = verify(*(written_out(x, case) for x in (claim, derived)), model=stated.model)
        if outcome.status != "refuted":
            return outcome
        reason = f"For {described(case)}: {outcome.reason}" if case else outcome.reason
        point = {**case, **(outcome.counterexample or {})}
        return replace(outcome, reason=reason, correct=derived, counterexample=point)

    outcome = weakest(map(checked, cases))
    if not outcome or not cases[0]:
        return outcome
    listing = "; for ".join(map(described, cases))
    return Verification("agrees", f"{outcome.reason} Checked for {listing}.")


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
