"""A single distribution: one formula, from which all its other formulas and its numbers come."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import bounded
from burrx_sym.calculus.algebra.domain import Domain, Range
from burrx_sym.calculus.algebra.exact import in_order, power, substitute
from burrx_sym.calculus.algebra.inverse_functions import betaincinv, gammainccinv, gammaincinv
from burrx_sym.calculus.algebra.piecewise import breakpoints, steps
from burrx_sym.calculus.algebra.solving import peeled
from burrx_sym.calculus.evaluation.end_values import end_value
from burrx_sym.calculus.evaluation.formula import TOLERANCE, Formula, formula_of
from burrx_sym.calculus.evaluation.unevaluated import unevaluated
from burrx_sym.calculus.numerics.arithmetic import WIDE, Arithmetic, Mask, Values, in_floats
from burrx_sym.calculus.numerics.interpolation import WORTH_A_TABLE, Table
from burrx_sym.calculus.numerics.wide_floats import Wide
from burrx_sym.models.formulas import ALL_TIMES, Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import positive, real, t
from burrx_sym.models.quantities import limits, moments, time_functions
from burrx_sym.models.state import At, State

_PROBABILITY, _ORDER, _AGE = sp.symbols("p r a", positive=True, cls=sp.Dummy)


_SLOW_INVERSES = (sp.erfinv, sp.erfcinv, gammaincinv, gammainccinv, betaincinv, sp.sin, sp.tan)
#: The cumulative hazard at which the far tail begins.
_FAR_TAIL = 1000


class Distribution(Lifetime):
    """Formulas in symbols of its own, and values for those symbols.

    The formulas are derived and compiled once, whatever values are put in.
    """

    @property
    def _template(self) -> tuple[Formulas, tuple[sp.Symbol, ...]]:
        raise NotImplementedError

    @functools.cached_property
    def _values(self) -> dict[sp.Symbol, sp.Expr]:
        return dict(zip(self._template[1], self._numbers, strict=True))

    @property
    def _general(self) -> tuple[Formulas, dict[sp.Symbol, sp.Expr]]:
        return self._template[0], self._values

    @functools.cached_property
    def _inner(self) -> Formulas:
        general = self._template[0]

        def own(name: str) -> sp.Expr:
            return substitute(getattr(general, name), self._values)

        pdf, hazard = (functools.partial(own, name) for name in ("pdf", "hazard"))
        domain = None if general.domain is None else Domain((), self._conditions())
        return Formulas(own("cdf"), own("sf"), pdf, hazard, self.support, domain)

    def _derive(self) -> Formulas:
        return self._inner.everywhere()

    def _support(self) -> Range:
        lower, upper = (substitute(end, self._values) for end in self._template[0].support)
        return lower, upper

    def _compiled(self, *quantities: str) -> Formula:
        compiled = self.__dict__.setdefault("_programs", {})
        if quantities not in compiled:
            outputs = [getattr(self._template[0], name) for name in quantities]
            compiled[quantities] = Formula(outputs, [t], self._values)
        return compiled[quantities]

    @functools.cached_property
    def _costly(self) -> bool:  # type: ignore[override]
        return bool(self._template[0].sf.has(sp.Integral, sp.Sum))

    def _state(self, at: At) -> State:
        if self.support == ALL_TIMES:
            return self._inside(at)
        arithmetic, count = at.arithmetic, len(at.times)
        lower, upper = (
            at.times - at.number(x) if x is not sp.oo else -at.times for x in self.support
        )
        inside, over = (lower > 0) & (upper < 0), ~(upper < 0)
        state = State(
            *map(arithmetic.of, [over * 1.0, ~over * 1.0, np.zeros(count)][: 2 + at.density])
        )
        if inside.any():
            for part, values in zip(state.parts, self._inside(at.take(inside)).parts, strict=True):
                part[inside] = values
        for side, gap in ((1, lower), (-1, upper)) if at.density else ():
            if (edge := ~((gap > 0) | (gap < 0))).any():
                state.pdf[edge] = at.take(edge).number(_density_at_end(self, side))
        return state

    def _inside(self, at: At) -> State:
        formula = self._compiled(*State._fields[: 2 + at.density])
        point = {t: at.times, **{symbol: at.values[symbol] for symbol in self.free_symbols}}
        if at.arithmetic.is_precise or self.free_symbols:
            return State(*formula(point, at.arithmetic, at.lenient))
        values, doubtful = formula.attempt(point, at.arithmetic, at.lenient)
        if at.repeated and at.arithmetic is WIDE and doubtful.any():
            far = doubtful & (WIDE.log_abs(values[1]) < -_FAR_TAIL)
            if far.any():
                doubtful[far] = ~_good_as_logarithms(formula, at.times[far])
        if doubtful.any():
            hard, places = WIDE.of(at.times[doubtful]).distinct()
            if len(hard) > WORTH_A_TABLE or (at.repeated and len(hard) > 20):
                better = _table(self, at.lenient)(hard)
            else:
                better = formula.in_mpmath({t: hard}, at.lenient)
            for value, correction in zip(values, better, strict=False):
                value[doubtful] = at.arithmetic.of(correction)[places]
        return State(*values)

    def _alone(self, quantity: str, at: At) -> Values:
        if at.arithmetic.is_precise or self._costly or self.support != ALL_TIMES:
            return super()._alone(quantity, at)
        (values,), doubtful = self._compiled(quantity).attempt(
            {t: at.times}, at.arithmetic, at.lenient
        )
        if doubtful.any():
            values[doubtful] = super()._alone(quantity, at.take(doubtful))
        return values

    def _hazard(self, at: At) -> Values:
        formula = self._compiled("hazard")
        if self._kinks or formula.has_constructs:
            return super()._hazard(at)
        if at.arithmetic.is_precise:
            return formula({t: at.times}, at.arithmetic)[0]
        (values,), doubtful = formula.attempt({t: at.times}, at.arithmetic, False)
        return time_functions.redone(self, "hazard", at, values, doubtful)

    def _moment(self, r: sp.Expr, arithmetic: Arithmetic) -> Values:
        closed = self._closed_moment(r)
        if closed is not None and not closed.has(sp.Sum):
            return formula_of(closed)({}, arithmetic)[0]
        if not self._by_density:
            return moments.by_quadrature(self, r, arithmetic)
        general = self._template[0]
        whole = _weighted(general, power(t, _ORDER), general.support[0])
        return Formula([whole], [], {**self._values, _ORDER: r})({}, arithmetic)[0]

    @functools.cached_property
    @np.errstate(all="ignore")
    def _by_density(self) -> bool:
        """Whether integrals are better taken of the density.

        They are if the CDF is itself one, or if the reliability cancels in a heavy tail.
        """
        if self._template[0].pdf.has(sp.Integral, sp.Sum):
            return self._costly and not self._template[0].pdf.has(sp.Integral)
        if self._costly or self.support[1] is not sp.oo:
            return self._costly
        far = {t: Wide(np.array([2000.0])).exp()}
        pdf, sf = (self._compiled(x).with_errors(far, WIDE, True) for x in ("pdf", "sf"))
        return bool(pdf[1][0][0] < 1e-9 and not (sf[1][0][0] < 1e-9 and sf[0][0].mantissa[0] > 0))

    def _beyond(self, start: Values, arithmetic: Arithmetic) -> Values:
        if not self._by_density:
            return super()._beyond(start, arithmetic)
        general = self._template[0]
        left = _weighted(general, t - _AGE, _AGE)
        first = formula_of(self.support[0])({}, arithmetic)[0]
        ages = arithmetic.where(start < first, first, start)
        return Formula([left], [_AGE], self._values)({_AGE: ages}, arithmetic)[0] + (ages - start)

    def _closed_moment(self, r: sp.Expr) -> sp.Expr | None:
        return moments.from_kernels(self, r)

    def _final_hazard(self) -> sp.Expr:
        return limits.final_hazard(self)

    @functools.cached_property
    def _inverses(self) -> list[Formula] | None:
        """The time as a function of the CDF, and of the reliability, where both are elementary."""
        found = _elementary_inverses(self._template[0])
        return found and [Formula([inverse], [_PROBABILITY], self._values) for inverse in found]

    def _quantiles(self, p: Wide, q: Wide) -> Wide:
        if not self._inverses:
            return super()._quantiles(p, q)
        result, early = WIDE.full(len(p), 0), p.to_float() < 0.5
        for inverse, given, chosen in zip(self._inverses, (p, q), (early, ~early), strict=True):
            if chosen.any():
                result[chosen] = in_floats(functools.partial(_inverted, inverse, given[chosen]))
        if (lost := np.isnan(result.mantissa)).any():  # as at the odd root of a negative number
            result[lost] = super()._quantiles(p[lost], q[lost])
        return result

    @functools.cached_property
    def _kinks(self) -> tuple[sp.Expr, ...]:
        general = self._template[0]
        found = {*breakpoints(general.sf, t), *breakpoints(general.pdf, t)}
        found |= {*steps(general.pdf, t), *general.support} - {sp.oo}
        kinks = (substitute(kink, self._values) for kink in found)
        return in_order({kink for kink in kinks if kink.is_positive is not False})

    @functools.cached_property
    def _landmarks(self) -> tuple[tuple[float, bool], ...]:
        with np.errstate(all="ignore"):
            p = Wide(np.array([1e-4, 0.5, 1 - 1e-4]))
            early, median, late = self._quantiles(p, 1 - p).log_abs().tolist()
        if late - early > 0.5:
            return ((median, False),)
        return (early, True), (median, True), (late, True)

    @functools.cached_property
    def _log_scale(self) -> float:
        return self._landmarks[len(self._landmarks) // 2][0] if self._inverses else 0.0

    @functools.cached_property
    def _exponential(self) -> bool:
        return self.support == ALL_TIMES and self._formulas.terms is not None


@functools.lru_cache(maxsize=128)
def _weighted(general: Formulas, weight: sp.Expr, start: sp.Expr) -> sp.Expr:
    return unevaluated(weight * general.pdf, t, start, general.support[1])


@functools.lru_cache(maxsize=64)
def _density_at_end(model: Distribution, side: int) -> sp.Expr:
    inner = model._inner
    end = inner.support[side < 0]
    found = bounded(lambda: end_value(inner.pdf, t, end, side, model.domain))
    return sp.nan if found is None else found


def _inverted(inverse: Formula, probabilities: Wide, arithmetic: Arithmetic) -> Wide:
    return WIDE.of(inverse({_PROBABILITY: arithmetic.of(probabilities)}, arithmetic)[0])


@functools.lru_cache(maxsize=128)
def _elementary_inverses(general: Formulas) -> list[sp.Expr] | None:
    """Not where an even power hides the sign of its base, since peeling takes the positive root."""
    found = [peeled(formula, t, _PROBABILITY) for formula in (general.cdf, general.sf)]
    if any(x is None or x.has(*_SLOW_INVERSES) for x in found):
        return None
    even = (node for node in general.cdf.atoms(sp.Pow) if node.exp.is_even and node.has(t))
    return found if all(node.base.is_positive for node in even) else None


@np.errstate(all="ignore")
def _good_as_logarithms(formula: Formula, times: Values) -> Mask:
    """Where values in the far tail have sound logarithms, and any others are sound themselves.

    A convolution meets many in a steep tail. Its own rounding of the times costs them as much.
    """
    good = np.ones(len(times), dtype=bool)
    for value, error in zip(*formula.with_errors({t: times}, WIDE, True), strict=True):
        size = -WIDE.log_abs(value)
        good &= (abs(value) > 0) & (error <= TOLERANCE * np.where(size > _FAR_TAIL, size, 1))
    return good


@functools.lru_cache(maxsize=64)
def _table(model: Distribution, lenient: bool) -> Table:
    formula = model._compiled(*State._fields)
    return Table(
        lambda x: [WIDE.of(v) for v in formula.in_mpmath({t: x}, lenient)], WIDE, not model._kinks
    )


class Family(Distribution):
    """A named family. A subclass passes its parameters by name, and states one formula.

    That is a static method `_cdf` or `_sf`, which takes the same names as symbols, and holds
    between `_ends`. It may add `_pdf`, where the derivative comes out long. Parameters are
    positive, unless `_any_sign` lists them.
    """

    _any_sign: ClassVar[tuple[str, ...]] = ()
    _ends: ClassVar[Range] = ALL_TIMES

    def __init__(self, **parameters: Any) -> None:
        numbers = [
            (real if name in self._any_sign else positive)(value, name)
            for name, value in parameters.items()
        ]
        self._define(numbers=numbers, form=tuple(parameters))

    @property
    def parameters(self) -> dict[str, sp.Expr]:
        """The parameters by name, as exact numbers or expressions."""
        return dict(zip(self._form, self._numbers, strict=True))

    @property
    def _template(self) -> tuple[Formulas, tuple[sp.Symbol, ...]]:
        return _family_template(type(self), self._form)

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return type(self)(**dict(zip(self._form, numbers, strict=True)))

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        return type(self).__name__, list(self.parameters.items())

    @functools.cached_property
    def _exponential(self) -> bool:
        """A fractional power of t, or of a function of it, rules that out at a glance."""
        powers = (x.exp for x in self._template[0].sf.atoms(sp.Pow) if x.has(t))
        numbers = (exponent.xreplace(self._values) for exponent in powers)
        return not any(x.is_Rational and x.q > 1 for x in numbers) and super()._exponential

    def _closed_moment(self, r: sp.Expr) -> sp.Expr | None:
        """Derived once for the family."""
        closed = moments.kernel_moment(self._template[0], r, True)
        return None if closed is None or closed.has(sp.Sum) else substitute(closed, self._values)

    def _constraints(self) -> list[sp.Expr]:
        return [value for name, value in self.parameters.items() if name not in self._any_sign]


@functools.cache
def _family_template(
    family: type[Family], names: tuple[str, ...]
) -> tuple[Formulas, tuple[sp.Symbol, ...]]:
    symbols = {
        name: sp.Dummy(name, **{"real" if name in family._any_sign else "positive": True})
        for name in names
    }
    stated = "cdf" if hasattr(family, "_cdf") else "sf"
    given: dict[str, Any] = {stated: getattr(family, f"_{stated}")(**symbols)}
    if hasattr(family, "_pdf"):
        given["pdf"] = functools.partial(family._pdf, **symbols)
    return Formulas(**given, support=family._ends), tuple(symbols.values())
