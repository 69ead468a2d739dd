"""The steps to a model's quantity: its definition, the substitution, and the result."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from mpmath import mpf, nstr

from burrx_sym.calculus.algebra.definitions import worked_out
from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.algebra.exact import fresh, substitute
from burrx_sym.calculus.algebra.piecewise import finite_part, general_part, refined
from burrx_sym.calculus.algebra.solving import Solution
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.errors import InvalidInput
from burrx_sym.models.families.generator import Generated
from burrx_sym.models.families.unspecified import Unspecified
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.quantities.catalogue import QUANTITIES
from burrx_sym.models.quantities.definitions import (
    DENSITY,
    MOMENTS,
    PARTIAL_MEAN,
    F,
    Q,
    R,
    Y,
    definition,
)
from burrx_sym.models.quantities.expectations import on_support
from burrx_sym.models.standby.standby import Standby
from burrx_sym.notation.printing.latex import formula_latex
from burrx_sym.report.steps.named_parts import unsimplified
from burrx_sym.sheet.quantities import value_of
from burrx_sym.sheet.stated_model import Letters, as_stated

_FUNCTIONS = {"cdf": F, "sf": R, "pdf": DENSITY}
_KEYS = (*QUANTITIES, "hazard_shape")
#: These keep their cases for the times outside the support.
_ON_ALL_TIMES = (*_FUNCTIONS, "hazard", "cumulative_hazard", "mean_residual_life")
_SUBSCRIPTED = {"incomplete_moment": "m_", "order_statistic": "f_"}


@dataclass
class Outline:
    """The arguments for `Steps`. Of the definitions, only the `listed` ones need printing."""

    name: sp.Expr
    steps: list[tuple[Any, str]] = field(default_factory=list)
    given: dict[sp.Expr, sp.Expr] = field(default_factory=dict)
    listed: list[sp.Expr] = field(default_factory=list)
    domain: list[sp.Basic] = field(default_factory=list)

    def add(self, formula: sp.Expr, reason: str) -> None:
        if not self.steps or formula_latex(formula) != formula_latex(self.steps[-1][0]):
            self.steps.append((formula, reason))


def outline(model: Lifetime, key: str) -> Outline:
    model = lifetime(model, "model")
    if not isinstance(key, str) or key not in _KEYS:
        raise InvalidInput(f"quantity must be one of {', '.join(_KEYS)}; got {key!r:.60}")
    if key == "hazard_shape":
        return _slope_of_hazard(model)
    stated = as_stated(model)
    letters, y = stated.letters, fresh("yzvw", *model.free_symbols, positive=True)
    found = Outline(_name(key, letters), domain=stated.limits(key, letters))
    result, exists = finite_part(value_of(key, model, letters))
    found.domain += sp.And.make_args(exists)
    start = _from_units(model, key, found, y)
    if start is not None:
        found.listed = [x for x in found.given if start.has(x.func)]
        found.add(start, "from its parts")
    else:
        general, symbols, _ = definition(key)
        own = (getattr(letters, name) for name in QUANTITIES[key].letters)
        start = substitute(
            general, {**dict(zip(symbols, own, strict=True)), Y: y if t in symbols else t}
        )
        found.given = _parts(model, start, letters)
        found.add(start, "definition")
    found.add(_substituted(start, found.given), "substitute")
    if key not in _ON_ALL_TIMES:
        result = general_part(refined(result, stated.domain_of(key)))[0]
    if not isinstance(result, sp.Integral):
        done = (
            "integrate"
            if start.has(sp.Integral)
            else "solve"
            if isinstance(start, Solution)
            else "simplify"
        )
        found.add(result, "differentiate" if start.has(sp.Derivative) else done)
    if not (model.free_symbols or QUANTITIES[key].letters or result.is_Number):
        number = value_of(key, model, letters, exact=False)
        found.steps.append((nstr(mpf(number), 6, strip_zeros=False), "evaluate"))
    return found


def _name(key: str, letters: Letters) -> sp.Expr:
    """The left-hand side: a function of its letters, or a word."""
    quantity = QUANTITIES[key]
    arguments = [getattr(letters, name) for name in quantity.letters]
    if key in _SUBSCRIPTED:
        return sp.Function(_SUBSCRIPTED[key])(*arguments)
    if key == "moment":
        return sp.Symbol(f"mu'_{letters.order}", positive=True)
    if arguments:
        return sp.Function(quantity.text.partition("(")[0])(*arguments[::-1])
    return sp.Symbol(quantity.text if quantity.text.isalpha() else key.replace("_", " "), real=True)


def _parts(model: Lifetime, start: sp.Expr, letters: Letters) -> dict[sp.Expr, sp.Expr]:
    """What the lifetime gives for each function and moment in a definition."""
    given = {f(t): getattr(model, name)(t) for name, f in _FUNCTIONS.items() if start.has(f)}
    given |= {
        x: finite_part(model.moment(k, exact=True))[0] for x, k in MOMENTS.items() if start.has(x)
    }
    if start.has(PARTIAL_MEAN):
        given[PARTIAL_MEAN(t)] = general_part(model.incomplete_moment(1, t))[0]
    if start.has(Q):
        given[Q(letters.probability)] = model.quantile(letters.probability)
    return given


def _substituted(formula: sp.Expr, given: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    values = {key: value for key, value in given.items() if key.is_Symbol}
    for key, value in given.items():
        for call in () if key.is_Symbol else formula.atoms(key.func):
            values[call] = value.xreplace(
                {key.args[0]: worked_out(call.args[0], list(given.items()))}
            )
    return unsimplified(formula, values)


def _slope_of_hazard(model: Lifetime) -> Outline:
    """Its sign gives the shape."""
    hazard, h = on_support(model, "hazard"), sp.Function("h")(t)
    found = Outline(sp.Function("h'")(t), given={h: hazard})
    found.add(sp.Derivative(h, t), "definition")
    found.add(sp.Derivative(hazard, t), "substitute")
    found.add(textbook(derivative(hazard, t), model.domain), "differentiate")
    return found


def _from_units(model: Lifetime, quantity: str, found: Outline, y: sp.Symbol) -> sp.Expr | None:
    """The quantity in terms of the model's units, whose formulas are added to what is given."""
    if isinstance(model, Generated) and quantity in ("cdf", "sf", "pdf"):
        base, (cdf, pdf) = model._units[0]._formulas, (sp.Function(x)(t) for x in "Gg")
        found.given = {cdf: base.cdf, pdf: base.pdf}
        general = model._rebuilt([Unspecified("cdf", cdf.func)], model._numbers)
        return getattr(general._formulas, quantity).xreplace({cdf.diff(t): pdf})
    if isinstance(model, Standby) and quantity == "sf" and not model._copies:
        return _cold_standby(model, found, y)
    if model._any_clock and quantity in ("cdf", "sf"):
        return getattr(_in_general(model, found, {})._formulas, quantity)
    return None


def _in_general(model: Lifetime, found: Outline, units: dict[Lifetime, Lifetime]) -> Lifetime:
    """The same structure, of units whose reliabilities are R_1(t), R_2(t) and so on."""
    if model._any_clock:
        parts = [_in_general(unit, found, units) for unit in model._units]
        return model._rebuilt(parts, model._numbers)
    if model not in units:
        name = sp.Function(f"R_{len(units) + 1}", positive=True)(t)
        found.given[name], units[model] = model._formulas.sf, Unspecified("sf", name.func)
    return units[model]


def _cold_standby(model: Standby, found: Outline, y: sp.Symbol) -> sp.Expr | None:
    """The first unit survives, or it fails at y and the spares last the rest of the time."""
    (first, *spares), switch = model._parts_and_switch
    if model._dormant or isinstance(switch, Lifetime) or not spares:
        return None
    rest = Standby(*spares, switch=switch) if spares[1:] else spares[0]
    alone, failing, later = (sp.Function(name) for name in ("R_1", "f_1", "R_2"))
    found.given = {alone(t): first.sf(t), failing(t): first.pdf(t), later(t): rest.sf(t)}
    return alone(t) + switch * sp.Integral(failing(y) * later(t - y), (y, 0, t))
