"""A user's own family, from one formula that is checked to be a distribution."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.algebra.bounded import QUICK, bounded, shortest
from burrx_sym.calculus.algebra.derivatives import derivative, merged
from burrx_sym.calculus.algebra.exact import as_typed, exact, in_order, substitute
from burrx_sym.calculus.evaluation.sampling import agree_roughly, trials
from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.calculus.integration.classical_integrals import by_kernels
from burrx_sym.calculus.integration.integrals import integral
from burrx_sym.calculus.numerics.arithmetic import WIDE
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.errors import InvalidInput, PrecisionError
from burrx_sym.models.distribution import Distribution
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import real, t
from burrx_sym.models.quantities.moments import kinks_of
from burrx_sym.models.state import At, State
from burrx_sym.notation.parsing import parse_either

_NAMES = {"cdf": "CDF", "sf": "reliability function", "pdf": "density", "hazard": "hazard"}


def from_formula(quantity: str, expr: Any, variable: Any) -> Lifetime:
    if isinstance(variable, str):
        variable = parse_either(variable)
    if not isinstance(variable, sp.Symbol):
        raise InvalidInput(f"t must be the symbol that stands for time; got {variable!r:.60}")
    if isinstance(expr, str):
        expr = parse_either(expr)
    expr = exact(expr, "expr")
    if unknown := in_order(expr.atoms(AppliedUndef)):
        raise InvalidInput(f"expr holds {unknown[0]}, which has no definition; write it out")
    clocks = {symbol for symbol in expr.free_symbols if symbol.name == variable.name}
    if t in expr.free_symbols - clocks:
        raise InvalidInput(f"expr holds both t and {variable}; t is kept for time, so rename it")
    if not clocks and quantity != "hazard":
        raise InvalidInput(f"expr does not depend on {variable}, so it is not a {_NAMES[quantity]}")
    expr = substitute(expr, dict.fromkeys(clocks, t))
    model = Custom(quantity, expr, in_order(expr.free_symbols - {t}))
    if model.free_symbols:
        _check_somewhere(model)
    return model


class Custom(Distribution):
    """The formula `expr` for `quantity`, with `numbers` put in for its symbols."""

    def __init__(self, quantity: str, expr: sp.Expr, numbers: Sequence[sp.Expr]) -> None:
        names = in_order(expr.free_symbols - {t})
        checked = [_as_declared(x, symbol) for x, symbol in zip(numbers, names, strict=True)]
        self._define(numbers=checked, form=(quantity, expr))
        if not self.free_symbols:
            _check(self)

    @property
    def _template(self) -> tuple[Formulas, tuple[sp.Symbol, ...]]:
        return _template(*self._form)

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return Custom(*self._form, numbers)  # type: ignore[call-arg]

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return f"Lifetime.from_{self._form[0]}", [("", substitute(self._form[1], self._values))]

    def _constraints(self) -> list[sp.Expr]:
        return [value for symbol, value in self._values.items() if symbol.is_nonnegative]


def _as_declared(value: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """The formulas were derived under the symbol's assumptions, so its value must meet them."""
    value = real(value, str(symbol))
    for assumption in ("positive", "nonnegative", "negative", "integer"):
        if getattr(symbol, f"is_{assumption}") and getattr(value, f"is_{assumption}") is False:
            raise InvalidInput(f"{symbol} was declared {assumption}; got {as_typed(value)}")
    return value


@functools.lru_cache(maxsize=128)
def _template(quantity: str, expr: sp.Expr) -> tuple[Formulas, tuple[sp.Symbol, ...]]:
    symbols: Any = in_order(expr.free_symbols - {t})
    if expr.has(sp.Min, sp.Max, sp.Heaviside, sp.Piecewise):
        cases = expr.rewrite(sp.Min, sp.Max, sp.Heaviside, sp.Piecewise)
        expr = bounded(lambda: sp.piecewise_fold(cases), QUICK) or cases
    if quantity in ("cdf", "sf") and expr.has(sp.Integral):  # 1 - ∫ would cancel in one tail.
        density = derivative(expr if quantity == "cdf" else -expr, t)
        same = None if density.has(sp.Integral) else _template("pdf", density)[0]
        if same is not None and agree_roughly(getattr(same, quantity), expr):
            return same, symbols
    if quantity in ("cdf", "sf"):
        return Formulas(**{quantity: expr}), symbols
    end = sp.Dummy("t", positive=True)
    tail = by_kernels(expr, t, end) if quantity == "pdf" else None
    if tail is not None and not tail.has(sp.Sum, sp.Piecewise):
        formulas = Formulas(sf=substitute(tail, {end: t})).tidied()
        return Formulas(formulas.cdf, formulas.sf, lambda: expr), symbols
    area = substitute(integral(expr, t, sp.S.Zero, end), {end: t})
    if area.has(sp.Min, sp.Max):
        area = sp.piecewise_fold(area.rewrite(sp.Min, sp.Max, sp.Piecewise))
    if quantity == "hazard":
        sf = sp.exp(-shortest(area, sp.factor_terms))
        return Formulas(sf=sf, pdf=lambda: merged(expr * sf), hazard=lambda: expr), symbols
    rest = unevaluated(expr, t, t, sp.oo) if area.has(sp.Integral) else None
    return Formulas(area, rest, lambda: expr), symbols


def _check_somewhere(model: Custom) -> None:
    """A formula with symbols must be a distribution for some of their values."""
    complaints = []
    for trial in trials(model.free_symbols, 4 if model._costly else 12):
        try:
            model._substituted(trial)
            return
        except InvalidInput as error:
            complaints.append(error)
    raise InvalidInput(f"{complaints[0]}. Other choices of its symbols fail too")


@np.errstate(all="ignore")
def _check(model: Custom) -> None:
    try:
        fault = _fault(model)
    except PrecisionError as error:
        fault = f"it cannot be evaluated ({error})"
    if fault:
        given = ", ".join(f"{symbol} = {as_typed(x)}" for symbol, x in model._values.items())
        case = f" with {given}" if given else ""
        raise InvalidInput(f"expr is not a {_NAMES[model._form[0]]}{case}: {fault}")


def _state_at(model: Custom, twos: Floats) -> State:
    """The state at the times 2^twos, as doubles."""
    at = At(Wide(2 ** (twos % 1), twos // 1), WIDE, density=True)
    return State(*(part.to_float() for part in model._state(at)))


def _fault(model: Custom) -> str | None:
    """Walk out to both ends of the life, then look closely at what lies between."""
    ends = []
    for side, tail, where in ((-1, 0, "at t = 0"), (1, 1, "as t grows")):
        far, seen = side * 0.9, [np.inf]
        size = abs if model._form[0] == "pdf" else float  # A density is followed to its total.
        while size(seen[-1]) > 1e-60 and abs(far) < 2**14:
            far *= 2
            state = _state_at(model, np.array([far]))
            seen.append(state[tail][0])
        if not (abs(seen[-1]) <= 1e-60 or 0 < seen[-1] < min(1e-3, 0.9 * seen[-2])):
            if model._form[0] == "pdf" and np.isfinite(seen[-1]) and state.pdf[0] >= 0:
                return f"its integral is {_shown(1 - seen[-1])}, not 1"
            if 0 <= seen[-1] <= 1:
                return f"its CDF tends to {_shown(state.cdf[0])} {where}, not to {tail}"
            return _stray(state, np.array([far])) or f"it is undefined {where}"
        ends.append(far + side)
    count = 60 if model._costly else 1200
    twos = np.linspace(ends[0], ends[1], count // 3)
    state = _state_at(model, twos)
    body = np.flatnonzero(np.minimum(state.cdf, state.sf) > 1e-9)
    if len(body) and not _stray(state, twos):
        twos = np.linspace(twos[max(0, body[0] - 1)], twos[min(len(twos) - 1, body[-1] + 1)], count)
        state = _state_at(model, twos)
    return _stray(state, twos) or _jump(model)


def _stray(state: State, twos: Floats) -> str | None:
    total = state.cdf + state.sf
    for wrong, values, complaint in (
        (np.isnan(total + state.pdf), total, "it is undefined or not real at t = {at}"),
        (state.pdf < 0, state.pdf, "its CDF falls at t = {at}, where the density is {value}"),
        (state.cdf < 0, state.cdf, "its CDF is {value} at t = {at}, below 0" + _CASES),
        (state.sf < 0, state.cdf, "its CDF is {value} at t = {at}, above 1" + _CASES),
        (np.abs(total - 1) > 1e-12, total, "its integral is {value}, not 1"),
    ):
        if wrong.any():
            first = np.flatnonzero(wrong)[np.abs(twos[wrong]).argmin()]
            time = (2 ** sp.Float(twos[first])).evalf(4)
            return complaint.format(at=str(time), value=_shown(values[first]))
    return None


def _shown(value: float) -> str:
    return f"{value:.15g}" if abs(value - 1) < 1e-4 else f"{value:.6g}"


_CASES = " (state a bounded life with Piecewise)"


def _jump(model: Custom) -> str | None:
    for kink in kinks_of(model, WIDE):
        twos = np.log2(kink.to_float()) + np.array([-1e-6, -1e-13, 1e-13, 1e-6])
        cdf = _state_at(model, twos).cdf
        if abs(cdf[2] - cdf[1]) > max(1e-12, 0.9 * abs(cdf[3] - cdf[0])):
            return (
                f"its CDF jumps at t = {kink.to_float()[0]:.6g}, and a lifetime here is continuous"
            )
    return None
