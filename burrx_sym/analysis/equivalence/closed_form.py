"""Equivalence factors as formulas. Each is checked against the numerical solution."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
import sympy as sp

from burrx_sym.analysis.equivalence.equation import Match
from burrx_sym.calculus.algebra.bounded import QUICK, bounded, size
from burrx_sym.calculus.algebra.domain import Trial
from burrx_sym.calculus.algebra.exact import substitute
from burrx_sym.calculus.algebra.solving import candidates
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.sampling import agree_roughly, trials, value_at
from burrx_sym.calculus.evaluation.unevaluated import Root
from burrx_sym.errors import InvalidInput, NoSolution


def closed_form(match: Match) -> sp.Expr:
    """The factor in closed form, or else as a `Root`. It holds wherever a factor exists."""
    solved = list(itertools.islice(_solved_cases(match), 3))
    if solved:  # A hot spare is exactly a factor of 2 in the shape, whatever system it is in.
        constant = sp.Rational(Fraction(solved[0][1]).limit_denominator(100))
        if _fits(constant, solved) and match.is_proved_by(constant):
            return constant
    forms, values = match.equations()
    for left, right in sorted(forms, key=lambda form: form[0].count(match.factor)):
        found = [substitute(root, values) for root in candidates(left, match.factor, right)]
        if solved:
            fitting = [form for root in found for form in _forms(root) if _fits(form, solved)]
        else:  # No trial values suit the model, as with free weights: put the root back instead.
            back = [substitute(left, {**values, match.factor: root}) for root in found]
            fitting = found if len(found) == 1 and agree_roughly(back[0], right) else []
        if fitting:
            return textbook(min(fitting, key=size))
    left, right = forms[0]
    unknown = sp.Dummy(match.factor.name, **match.factor.assumptions0)
    return Root(substitute(left, {**values, match.factor: unknown}), right, unknown, *match.within)


def _solved_cases(match: Match) -> Iterator[tuple[Trial, float]]:
    if not match.other_symbols:
        yield {}, match.solve(None)
        return
    for trial in trials(match.other_symbols, 12):
        try:
            case = match.given(trial)
        except InvalidInput:
            continue
        try:
            yield trial, case.solve(None)
        except NoSolution:
            continue


def _forms(root: sp.Expr) -> list[sp.Expr]:
    """The root, and rewrites that hold only where its logarithms' arguments are positive."""
    rewrites = (
        lambda: sp.factor_terms(sp.expand_log(root, force=True)),
        lambda: sp.factor(root) if size(root) < 200 else root,
    )
    forms = [] if root.has(Root) else [bounded(rewrite, QUICK) for rewrite in rewrites]
    return [root, *(form for form in forms if form is not None)]


def _fits(formula: sp.Expr, solved: list[tuple[Trial, float]]) -> bool:
    return all(np.isclose(value_at(formula, at), value, rtol=1e-9, atol=0) for at, value in solved)
