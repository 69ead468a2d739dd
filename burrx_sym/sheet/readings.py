"""What the letters of a claim stand for, where they are not the model's parameters."""

from __future__ import annotations

import re

import sympy as sp

from burrx_sym.calculus.algebra.exact import in_order, substitute, without_labels
from burrx_sym.calculus.algebra.piecewise import finite_part
from burrx_sym.errors import InvalidInput
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.notation.printing.prose import Prose
from burrx_sym.sheet.stated_model import Letters, Stated

#: The letters that papers use, beside the sheet's own.
USUAL = {
    "time": ("t", "x"),
    "size": ("n", "N", "m"),
    "rank": ("k", "i", "r", "j"),
    "order": ("r", "n", "k", "s"),
    "argument": ("s", "t", "z", "u"),
    "age": ("t_0", "a", "s", "x", "y", "u"),
}
_ANY_LETTER = ("probability", "order", "argument", "index", "age")
_IN_MOMENTS = ("variance", "skewness", "kurtosis", "excess_kurtosis", "gini")
_IN_MEAN = ("mean_deviation", "median_deviation", "lorenz", "bonferroni", "mean_residual_life")


def auxiliaries(claim: sp.Expr, key: str, model: Lifetime) -> dict[sp.Symbol, sp.Expr]:
    """The customary names in a claim: μ, σ, the moments μ_k and μ'_k, and Euler's γ."""
    parameters = {x.name for x in model.free_symbols}
    own = (x for x in in_order(claim.free_symbols) if x.is_Symbol and x.name not in parameters)
    found = {x: _meaning(x.name, key, model) for x in own}
    return {x: value for x, value in found.items() if value is not None}


def _meaning(name: str, key: str, model: Lifetime) -> sp.Expr | None:
    def raw(order: int) -> sp.Expr:
        return finite_part(model.moment(order, exact=True))[0]

    def central(order: int) -> sp.Expr:
        if order == 2:
            return finite_part(model.variance(exact=True))[0]
        terms = (
            sp.binomial(order, j) * raw(j) * (-raw(1)) ** (order - j) for j in range(order + 1)
        )
        return sp.Add(*terms)

    if name == "gamma" and key in ("entropy", "mttf", "expected_information"):
        return sp.EulerGamma
    if name == "mu" and key in _IN_MOMENTS + _IN_MEAN:
        return raw(1)
    if key in _IN_MOMENTS and (moment := re.fullmatch(r"mu('?)_([1-4])('?)", name)):
        order = int(moment[2])
        if moment[1] or moment[3] or order == 1:
            return raw(order)
        return None if key == "variance" else central(order)
    return sp.sqrt(central(2)) if name == "sigma" and key in _IN_MOMENTS[1:] else None


def in_letters(
    claim: sp.Expr, stated: Stated, uses: tuple[str, ...], renaming: bool = False
) -> tuple[sp.Expr, Letters, str]:
    """The claim's symbols that are not parameters, each matched to one of the letters in `uses`.

    With `renaming`, one that is left may stand for the model's one parameter. The text tells of it.
    """
    parameters = {x.name: x for x in stated.model.free_symbols}
    own = without_labels(claim.free_symbols)
    left = {x.name: x for x in in_order(own) if x.is_Symbol and x.name not in parameters}
    roles, remark = {}, ""
    for role in sorted(uses, key=lambda role: role in _ANY_LETTER):
        names = (getattr(stated.letters, role).name, *USUAL.get(role, ()))
        name = next((name for name in names if name in left), None)
        if name is None and len(left) == 1 and role in _ANY_LETTER:
            (name,) = left
        if name is not None:
            roles[role] = left.pop(name)
    if renaming and len(left) == len(parameters) == 1 and not claim.has(*parameters.values()):
        (stray,), (meant,) = left.values(), parameters.values()
        claim, left = substitute(claim, {stray: meant}), {}
        remark = Prose("Its ", stray, " is read as the model's ", meant, ".")
    if left:
        raise stranger(min(left), stated)
    letters = stated.filled
    for role, symbol in roles.items():
        if (ours := getattr(letters, role)).is_Symbol:
            letters = letters._replace(**{role: sp.Symbol(symbol.name, **ours.assumptions0)})
    values = {x: getattr(letters, role) for role, x in roles.items()}
    return substitute(claim, values), letters, remark


def stranger(name: str, stated: Stated) -> InvalidInput:
    parameters = ", ".join(sorted(x.name for x in stated.model.free_symbols)) or "all set"
    return InvalidInput(
        f"the claim holds {name}, which is not in the model; its parameters are {parameters}"
    )
