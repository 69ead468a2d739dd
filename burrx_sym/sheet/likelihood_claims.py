"""Claims about the likelihood of a complete sample: its logarithm, score and information."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from burrx_sym.calculus.algebra.exact import in_order, substitute
from burrx_sym.calculus.algebra.sums import written_out
from burrx_sym.checking.equality import check
from burrx_sym.checking.formula_pair import Setting
from burrx_sym.checking.verification import Verification, adding
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import listed
from burrx_sym.models.bindings import symbols_named
from burrx_sym.notation.parsing import parse_either
from burrx_sym.notation.parsing.domains import plain_symbol
from burrx_sym.sheet.entries import information
from burrx_sym.sheet.quantities import likelihood_of
from burrx_sym.sheet.readings import auxiliaries, in_letters
from burrx_sym.sheet.stated_model import Stated


def check_likelihood(stated: Stated, key: str, text: str, names: Sequence[str]) -> Verification:
    """Check the log-likelihood, or its score or information for the parameters with `names`."""
    parsed, model = stated.read(text), stated.model
    formula = substitute(parsed.formula, auxiliaries(parsed.formula, key, model))
    claim, letters, _ = in_letters(formula, stated, ("size",))
    samples = in_order({entry.base.label for entry in claim.atoms(sp.Indexed)})
    if len(samples) > 1:
        raise InvalidInput(f"the claim must hold one sample, and has {listed(samples)}")
    likelihood = likelihood_of(model, letters.size, samples[0].name if samples else None)
    symbols = [symbols_named(parse_either(x), model.free_symbols, key)[0] for x in names]
    if len(symbols) > 1 + (key != "score"):
        raise InvalidInput(f"too many parameters are named: {', '.join(names)}")
    if key in ("log_likelihood", "score"):
        derived = likelihood.score[symbols[0]] if symbols else likelihood.log_likelihood
    else:
        row, column = (likelihood.parameters.index(symbols[k]) for k in (0, -1))
        derived = information(likelihood, key.partition("_")[0])[row, column]
    setting = Setting(parsed.stated, model, (str(likelihood.sample),))
    if key == "expected_information" and letters.size.is_Symbol and not claim.has(letters.size):
        one = check(claim, substitute(derived, {letters.size: 1}), setting)
        return adding(one, "It is read as that of one life.")
    outcome = check(claim, derived, setting)
    if key == "score" and parsed.equation and outcome.status == "refuted":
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
