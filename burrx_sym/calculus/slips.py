"""Naming the slip behind a wrong formula, where it is a simple one."""

from __future__ import annotations

import sympy as sp

from burrx_sym.calculus.algebra import merged
from burrx_sym.calculus.bounded import QUICK, bounded, size
from burrx_sym.calculus.exact import substitute, taking_positive
from burrx_sym.calculus.sampling import agree_roughly

_SHORT = 9


def likely_slip(claim: sp.Expr, derived: sp.Expr) -> str | None:
    """A sentence that says what turns `claim` into `derived`, checked numerically."""
    if claim == 0 or derived == 0 or size(claim) + size(derived) > 500:
        return None
    if claim.has(sp.Integral, sp.Sum, sp.nan) or derived.has(sp.Integral, sp.Sum):
        return None
    for repaired, words in ((-claim, "has the wrong sign"), (1 - claim, "lacks '1 −' in front")):
        if agree_roughly(repaired, derived):
            return f"The claim {words}."
    for node in sorted(claim.atoms(sp.exp), key=sp.default_sort_key):
        if agree_roughly(substitute(claim, {node: 1 / node}), derived):
            return f"The exponent of {node} has the wrong sign."
    factor = _short(merged(derived / claim))
    if factor is not None and agree_roughly(claim * factor, derived):
        if sp.numer(factor) == 1:
            return f"The claim has a factor {1 / factor} too many."
        return f"The claim lacks a factor {factor}."
    term = _short(derived - claim)
    if term is not None and agree_roughly(claim + term, derived):
        if term.could_extract_minus_sign():
            return f"The claim is too large by {-term}."
        return f"The claim lacks a term {term}."
    return None


def _short(expr: sp.Expr) -> sp.Expr | None:
    if size(expr) > _SHORT:
        expr = bounded(lambda: taking_positive(sp.simplify, expr), QUICK) or expr
    return expr if size(expr) <= _SHORT else None
