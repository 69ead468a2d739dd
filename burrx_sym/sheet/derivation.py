"""The derivation sheet: all that a paper on a new distribution derives from its one formula."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from burrx_sym.calculus.algebra.exact import as_typed, fresh, in_order, substitute
from burrx_sym.calculus.algebra.piecewise import refined
from burrx_sym.calculus.evaluation.unevaluated import Root
from burrx_sym.errors import PrecisionError
from burrx_sym.models.formulas import ALL_TIMES
from burrx_sym.notation.printing.latex import formula_latex
from burrx_sym.notation.printing.prose import described
from burrx_sym.sheet.hazard_shape import FIRST_FAILED, LAST_LEFT, proved_shape
from burrx_sym.sheet.parameter_grid import Case, survey, values_tried, where
from burrx_sym.sheet.quantities import QUANTITIES, likelihood_of
from burrx_sym.sheet.stated_model import Stated


@dataclass(frozen=True)
class Entry:
    """One quantity. `text` and `tex` are its left-hand side; `value` is there for numbers only."""

    key: str
    title: str
    text: str
    tex: str
    formula: sp.Expr
    value: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Sheet:
    """`validity` and `shapes` are sentences on the `cases` tried, or on the `proved` shape."""

    stated: Stated
    entries: tuple[Entry, ...]
    cases: tuple[Case, ...]
    proved: str | None
    validity: tuple[str, ...]
    shapes: tuple[str, ...]


def derive(stated: Stated) -> Sheet:
    """Every quantity of a lifetime, with where it is a distribution and its hazard's shape."""
    entries = [_entry(key, stated) for key in QUANTITIES]
    entries += _of_a_sample(stated)
    proved = proved_shape(stated.model)
    cases = survey(stated.model, shapes=proved is None)
    shapes = _shapes(cases, stated) if proved is None else [_proof(proved, stated)]
    return Sheet(
        stated,
        tuple(entries),
        tuple(cases),
        proved,
        (*stated.remarks, *_validity(cases)),
        tuple(shapes),
    )


def _entry(key: str, stated: Stated) -> Entry:
    """With a value too, if no symbol is left."""
    quantity, model = QUANTITIES[key], stated.model
    used = {name: getattr(stated.filled, name) for name in quantity.uses}
    formula = _readable(refined(quantity.of(model, stated.filled, True), stated.domain))
    value, note = None, ""
    if not model.free_symbols and all(x.is_number for x in used.values()):
        try:
            value = float(quantity.of(model, stated.filled, False))
        except PrecisionError as error:
            note = f"Its value could not be confirmed: {error}."
    if formula.has(Root):
        note = "No closed form was found. It is the root of this equation."
    elif key == "order_statistic":
        note = f"That of failure number {used['rank']} among {used['size']} units."
    text = quantity.text.format(**{name: as_typed(x) for name, x in used.items()})
    tex = quantity.tex.format(**{name: formula_latex(x) for name, x in used.items()})
    return Entry(key, quantity.title, text, tex, formula, value, note)


def _of_a_sample(stated: Stated) -> Iterator[Entry]:
    """Nothing where every parameter has a value, since there is then nothing to estimate."""
    if not stated.model.free_symbols:
        return
    likelihood = likelihood_of(stated.model, stated.filled.size)
    note = f"For a complete sample of {likelihood.size} lives."
    if stated.model.support != ALL_TIMES:
        note += " Each lies in the support."
    logs = _readable(likelihood.log_likelihood)
    yield Entry("log_likelihood", "Log-likelihood", "ln L", r"\ln L", logs, note=note)
    for x, score in likelihood.score.items():
        tex = rf"\frac{{\partial \ln L}}{{\partial {formula_latex(x)}}}"
        yield Entry(f"score_{x}", f"Score for {x}", f"d ln L/d {x}", tex, _readable(score))


def _readable(expr: sp.Expr) -> sp.Expr:
    """With each bound variable under a name that no other symbol in sight has."""
    for dummy in in_order(expr.atoms(sp.Dummy)):
        free = expr.atoms(sp.Symbol) - expr.atoms(sp.Dummy)
        if dummy.name in {x.name for x in free}:
            expr = substitute(expr, {dummy: fresh("yzuvw", expr, **dummy.assumptions0)})
    return expr


def _validity(cases: Sequence[Case]) -> Iterator[str]:
    tried = [case.values for case in cases]
    faulty = [case for case in cases if case.fault]
    if unknown := [case.values for case in cases if case.model is None and not case.fault]:
        yield f"We could not tell whether it is a distribution at {described(unknown[0])}."
        tried = [values for values in tried if values not in unknown]
    if not tried:
        return
    if not tried[0]:
        yield "It is a distribution, by a numerical check."
    elif not faulty:
        yield f"It is a distribution at all {len(tried)} points tried: {values_tried(tried)}."
    else:
        good = len(tried) - len(faulty)
        yield f"It is a distribution at {good} of {len(tried)} points tried: {values_tried(tried)}."
        yield f"It is not one for {'; for '.join(where([x.values for x in faulty], tried))}."
        yield f"At {described(faulty[0].values)}, {faulty[0].fault}."


def _proof(shape: str, stated: Stated) -> str:
    scope = " for all values of the parameters" if stated.model.free_symbols else ""
    return f"The hazard is {shape}{scope}: proved from the sign of its derivative."


def _shapes(cases: Sequence[Case], stated: Stated) -> Iterator[str]:
    found = [(case.values, case.shape) for case in cases if case.shape]
    tried = [values for values, _ in found]
    for name in dict.fromkeys(shape.name for _, shape in found):
        chosen = [values for values, shape in found if shape.name == name]
        if len(chosen) < len(tried):
            yield f"{name.capitalize()} for {'; for '.join(where(chosen, tried))}."
        elif tried[0]:
            yield f"{name.capitalize()} at every point tried."
        else:
            turns = " and ".join(f"{x:.2g}" for x in found[0][1].turns)
            time = stated.letters.time
            yield name.capitalize() + (f", turning near {time} = {turns}." if turns else ".")
    yield (
        "Found numerically, not proved: the hazard was followed from about "
        f"F = {FIRST_FAILED:g} to R = {LAST_LEFT:g} and beyond, wherever its digits were sure."
    )
