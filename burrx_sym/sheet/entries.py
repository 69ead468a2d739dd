"""The rows of a derivation sheet that are formulas, each as a paper would show it."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from burrx_sym.analysis.stress_strength import stress_strength
from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.exact import as_typed, fresh, in_order, substitute
from burrx_sym.calculus.algebra.piecewise import BINDERS, finite_part, general_part, refined
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.evaluation.unevaluated import Peak, Root
from burrx_sym.errors import NoSolution, PrecisionError, SeveralSolutions
from burrx_sym.inference.likelihood.likelihood import Likelihood
from burrx_sym.models.formulas import ALL_TIMES
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.catalogue import QUANTITIES
from burrx_sym.models.quantities.definitions import (
    DENSITY,
    MOMENTS,
    PARTIAL_MEAN,
    definition,
)
from burrx_sym.models.quantities.expansions import BASE, expansion
from burrx_sym.models.quantities.mode import log_slope
from burrx_sym.models.stress_strength.common_base import by_common_base
from burrx_sym.notation.printing.latex import formula_latex
from burrx_sym.notation.printing.prose import Prose, joined
from burrx_sym.sheet.quantities import likelihood_of, numbered, strength_and_stress, value_of
from burrx_sym.sheet.stated_model import Stated

#: A formula longer than this is shown by its definition, in terms of the rows above it.
_LONG = 70


@dataclass(frozen=True)
class Entry:
    """One quantity. `text` and `tex` are its left-hand side; `value` is there for numbers only.

    `formula` is whole, or None if the quantity does not exist. A page has only what is `shown`,
    which holds under the `conditions`, and then any `equation` that it solves.
    """

    key: str
    title: str
    text: str
    tex: str
    formula: sp.Expr | None
    value: float | None = None
    note: str = ""
    shown: sp.Expr | None = None
    conditions: tuple[sp.Basic, ...] = ()
    equation: sp.Eq | None = None


def of_lifetime(key: str, stated: Stated, rows: Collection[str]) -> Entry:
    """With a value too, if no symbol is left."""
    quantity, model, letters = QUANTITIES[key], stated.model, stated.filled
    used = {name: getattr(letters, name) for name in quantity.letters}
    text = quantity.text.format(**{name: as_typed(x) for name, x in used.items()})
    tex = quantity.tex.format(**{name: formula_latex(x) for name, x in used.items()})
    entry = Entry(key, quantity.title, text, tex, None)
    try:
        formula = refined(value_of(key, model, letters), stated.domain_of(key))
    except (NoSolution, SeveralSolutions) as error:
        reason = str(error).removeprefix(f"{quantity.title}: ")
        return replace(entry, note=f"{reason[0].upper()}{reason[1:]}.")
    entry = _presented(entry, _readable(formula))
    if not model.free_symbols and all(x.is_number for x in used.values()):
        try:
            entry = replace(entry, value=float(value_of(key, model, letters, False)))
        except (PrecisionError, NoSolution) as error:
            entry = _noted(entry, f"Its value could not be confirmed: {error}.")
    if key == "order_statistic":
        entry = _noted(
            entry, "That of failure number ", used["rank"], " among ", used["size"], " units."
        )
    return _shortened(entry, stated, rows)


def _noted(entry: Entry, *sentence: str | sp.Basic) -> Entry:
    return replace(entry, note=Prose(entry.note, " " * bool(entry.note), *sentence))


def _presented(entry: Entry, formula: sp.Expr) -> Entry:
    """With only its main case shown."""
    finite, exists = finite_part(formula)
    main, general = general_part(finite)
    entry, conditions = replace(entry, formula=formula), [exists, general]
    if isinstance(main, sp.Piecewise) and len(main.args) == 2:
        (first, when), (last, _) = main.args
        if isinstance(last, Peak | sp.Integral) and not first.has(*BINDERS):
            main, conditions = first, [*conditions, when]
            entry = _noted(entry, "No closed form was found for other values.")
    parts = {x for whole in conditions for x in sp.And.make_args(whole) if x is not sp.true}
    for closed in [x for x in parts if isinstance(x, sp.Le | sp.Ge) and sp.Ne(*x.args) in parts]:
        parts = parts - {closed, sp.Ne(*closed.args)} | {closed.strict}
    return replace(entry, shown=main, conditions=in_order(parts))


def _shortened(entry: Entry, stated: Stated, rows: Collection[str]) -> Entry:
    """By its definition, where that is plainer and the sheet has the rows that it refers to."""
    shown, time = entry.shown, stated.letters.time
    if isinstance(shown, Root):
        return _noted(entry, "No closed form was found. It is the root of this equation.")
    if isinstance(shown, Peak) and "pdf" in rows:
        entry = replace(entry, shown=Peak(DENSITY(time), 0, time, *stated.model.support))
        if (slope := log_slope(stated.model)) is None:
            return entry
        level = substitute(textbook(slope, stated.model.domain, t), {t: time})
        entry = replace(entry, equation=sp.Eq(level, 0, evaluate=False))
        return _noted(
            entry, "Unless it is at an end of the support, it solves the second equation."
        )
    general, symbols, _ = definition(entry.key)
    needed = {"moment"} if general.has(*MOMENTS) else set()
    needed |= {"incomplete_moment"} if general.has(PARTIAL_MEAN) else set()
    if shown is None or not needed or not needed <= set(rows):
        return entry
    if not (shown.has(*BINDERS, sp.LambertW) or size(shown) > max(_LONG, size(general))):
        return entry
    own = (getattr(stated.filled, name) for name in QUANTITIES[entry.key].letters)
    return replace(entry, shown=substitute(general, dict(zip(symbols, own, strict=True))))


def with_moments_named(entries: Sequence[Entry], stated: Stated) -> list[Entry]:
    """The row of the moments says what they are called, if later rows are written in them."""
    used = any(x.shown is not None and x.shown.has(*MOMENTS) for x in entries)
    name = sp.Symbol(f"mu'_{stated.letters.order}")
    sentence = "Below, the moment of order ", stated.letters.order, " is written ", name, "."
    return [_noted(x, *sentence) if used and x.key == "moment" else x for x in entries]


def of_series(stated: Stated) -> Iterator[Entry]:
    """Nothing where the CDF is no more than a power of its base."""
    time = stated.letters.time
    if (found := expansion(stated.model)) is None:
        return
    base = fresh("GHUV", *stated.model.free_symbols, positive=True)
    series, converges = (substitute(x, {BASE: base}) for x in found[:2])
    entry = Entry(
        "expansion", "Series for the CDF", f"F({time})", f"F({formula_latex(time)})", None
    )
    yield replace(
        entry,
        formula=stated.model.expansion(time),
        shown=series,
        conditions=in_order(x for x in sp.And.make_args(converges) if x is not sp.true),
        note=Prose("Here ", base, " = ", substitute(found.base, {t: time}), "."),
    )


def of_two(stated: Stated) -> Iterator[Entry]:
    """P(X > Y) for each parameter in which it has a closed form, or else with all of them apart."""
    model = stated.model
    symbols = in_order(model.free_symbols)
    if not symbols or {numbered(x, k) for x in symbols for k in (1, 2)} & set(symbols):
        return
    choices = [symbols, *((x,) for x in symbols if len(symbols) > 1)]
    pairs = {own: strength_and_stress(model, own) for own in choices}
    found = {own: by_common_base(*pair) for own, pair in pairs.items()}
    if all(x is None for x in found.values()):
        found = {symbols: stress_strength(*pairs[symbols])}
    for own, formula in found.items():
        if formula is None:
            continue
        key = "_".join(["stress_strength", *map(str, own if own != symbols else ())])
        entry = Entry(key, "Stress-strength reliability", "P(X > Y)", "P(X > Y)", None)
        entry = _presented(entry, _readable(textbook(formula, pairs[own][0].domain)))
        ones, twos = (joined(", ", [numbered(x, k) for x in own]) for k in (1, 2))
        strength, stress = sp.symbols("X Y")
        sentence = (
            "The strength ",
            strength,
            " has ",
            ones,
            " and the stress ",
            stress,
            " has ",
            twos,
        )
        yield _noted(entry, *sentence, ". Other parameters are shared." if own != symbols else ".")
        if own == symbols:
            return


def of_a_sample(stated: Stated, rows: Collection[str]) -> Iterator[Entry]:
    """Nothing where every parameter has a value, since there is then nothing to estimate."""
    if not stated.model.free_symbols:
        return
    likelihood = likelihood_of(stated.model, stated.filled.size)
    if "log_likelihood" in rows:
        entry = Entry("log_likelihood", "Log-likelihood", "ln L", r"\ln L", None)
        entry = _presented(entry, _readable(likelihood.log_likelihood))
        entry = _noted(entry, "For a complete sample of ", likelihood.size, " lives.")
        inside = stated.model.support != ALL_TIMES
        yield _noted(entry, "Each lies in the support.") if inside else entry
    for x, score in likelihood.score.items() if "score" in rows else ():
        tex = rf"\frac{{\partial \ln L}}{{\partial {formula_latex(x)}}}"
        entry = Entry(f"score_{x}", "Score", f"d ln L/d {x}", tex, None)
        yield _presented(entry, _readable(score))
    for kind, letter in (("observed", "J"), ("expected", "I")):
        if f"{kind}_information" in rows:
            yield from _information(likelihood, kind, letter)


def information(likelihood: Likelihood, kind: str) -> sp.ImmutableMatrix:
    observed = kind == "observed"
    return likelihood.observed_information if observed else likelihood.expected_information()


def _information(likelihood: Likelihood, kind: str, letter: str) -> Iterator[Entry]:
    key, title = f"{kind}_information", f"{kind.capitalize()} information"
    try:
        matrix = information(likelihood, kind)
    except NoSolution as error:
        yield Entry(key, title, letter, letter, None, note=f"{str(error).partition(';')[0]}.")
        return
    for (i, a), (j, b) in itertools.combinations_with_replacement(
        enumerate(likelihood.parameters), 2
    ):
        tex = f"{letter}_{{{formula_latex(a)}, {formula_latex(b)}}}"
        entry = Entry(f"{key}_{a}_{b}", title, f"{letter}[{a}, {b}]", tex, None)
        yield _presented(entry, _readable(matrix[i, j]))


def _readable(expr: sp.Expr) -> sp.Expr:
    """With each bound variable under a name that no other symbol in sight has."""
    for dummy in in_order(expr.atoms(sp.Dummy)):
        free = expr.atoms(sp.Symbol) - expr.atoms(sp.Dummy)
        if dummy.name in {x.name for x in free}:
            expr = substitute(expr, {dummy: fresh("yzuvw", expr, **dummy.assumptions0)})
    return expr
