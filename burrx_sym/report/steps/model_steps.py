"""The steps to a model's quantity: its definition, the substitution, and the result."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from mpmath import nstr

from burrx_sym.calculus.algebra.exact import fresh
from burrx_sym.errors import InvalidInput
from burrx_sym.models.families.generator import Generated
from burrx_sym.models.families.unspecified import Unspecified
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.standby.standby import Standby
from burrx_sym.notation.printing.latex import formula_latex
from burrx_sym.report.steps.named_parts import unsimplified

_LETTERS = {
    "cdf": "F",
    "sf": "R",
    "pdf": "f",
    "hazard": "h",
    "cumulative_hazard": "H",
    "mean_residual_life": "m",
}
_NAMES = {key: sp.Function(letter)(t) for key, letter in _LETTERS.items()} | {
    "mttf": sp.Symbol("MTTF", positive=True)
}
_F, _R = (sp.Function(letter) for letter in "FR")


@dataclass
class Outline:
    """The arguments for `Steps`. Of the definitions, only the `listed` ones need printing."""

    name: sp.Expr
    steps: list[tuple[Any, str]] = field(default_factory=list)
    given: dict[sp.Expr, sp.Expr] = field(default_factory=dict)
    listed: list[sp.Expr] = field(default_factory=list)

    def add(self, formula: sp.Expr, reason: str) -> None:
        if not self.steps or formula_latex(formula) != formula_latex(self.steps[-1][0]):
            self.steps.append((formula, reason))


def outline(model: Lifetime, quantity: str) -> Outline:
    model = lifetime(model, "model")
    if not isinstance(quantity, str) or quantity not in _NAMES:
        raise InvalidInput(f"quantity must be one of {', '.join(_NAMES)}; got {quantity!r:.60}")
    found, y = Outline(_NAMES[quantity]), fresh("yzvw", *model.free_symbols, positive=True)
    start = _from_units(model, quantity, found, y)
    if start is not None:
        found.listed = [x for x in found.given if start.has(x.func)]
        found.add(start, "from its parts")
    else:
        start = _definition(quantity, y)
        used = [key for key in ("cdf", "sf", "pdf") if start.has(_NAMES[key].func)]
        found.given = {_NAMES[key]: getattr(model._formulas, key) for key in used}
        found.add(start, "definition")
    calls = {
        call: value.xreplace({t: call.args[0]})
        for key, value in found.given.items()
        for call in start.atoms(key.func)
    }
    found.add(unsimplified(start, calls), "substitute")
    result = model.mttf(exact=True) if quantity == "mttf" else getattr(model, quantity)(t)
    if not isinstance(result, sp.Integral):
        done = "integrate" if start.has(sp.Integral) else "simplify"
        found.add(result, "differentiate" if start.has(sp.Derivative) else done)
    if not result.free_symbols and quantity == "mttf" and not result.is_Number:
        found.steps.append((nstr(model.mttf(digits=15), 6, strip_zeros=False), "evaluate"))
    return found


def _definition(quantity: str, y: sp.Symbol) -> sp.Expr:
    return {
        "cdf": 1 - _R(t),
        "sf": 1 - _F(t),
        "pdf": sp.Derivative(_F(t), t),
        "hazard": _NAMES["pdf"] / _R(t),
        "cumulative_hazard": -sp.log(_R(t)),
        "mean_residual_life": sp.Integral(_R(y), (y, t, sp.oo)) / _R(t),
        "mttf": sp.Integral(_R(t), (t, 0, sp.oo)),
    }[quantity]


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
