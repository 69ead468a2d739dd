"""Numbers from formulas, each one either accurate or refused.

A formula runs in doubles together with a bound on its error. Points whose bound is too large are
done again in mpmath, at rising precision until two runs agree.
"""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, bounded
from burrx_sym.calculus.algebra.exact import exact, substitute
from burrx_sym.calculus.algebra.piecewise import with_outer_cases
from burrx_sym.calculus.algebra.series import as_integrals
from burrx_sym.calculus.evaluation import adaptive_precision, constructs
from burrx_sym.calculus.evaluation.error_free_range import GRID, sound_range
from burrx_sym.calculus.evaluation.points import Point, Scope, count_of, select
from burrx_sym.calculus.evaluation.program import Program, is_construct
from burrx_sym.calculus.numerics import mpfr
from burrx_sym.calculus.numerics.arithmetic import WIDE, Arithmetic, Mask, Precise, Values, precise
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput, PrecisionError

#: The relative error allowed in doubles. Below e^-300 it grows with the logarithm, to 1e-12 at the
#: end of their range, since that much comes from rounding the exponent.
TOLERANCE = 4e-13
_MOST_EXTRA_BITS = 40_000
_JUMPS = (sp.sign, sp.floor, sp.ceiling, sp.Heaviside)


@functools.lru_cache(maxsize=1024)
def _compiled(outputs: tuple[sp.Expr, ...], variables: frozenset[sp.Symbol]) -> Program:
    return Program([with_outer_cases(as_integrals(expr)) for expr in outputs], variables)


class Formula:
    """Expressions in `variables`, with their other symbols fixed by `parameters`.

    Formulas that differ only in their parameters share one compiled program. A parameter may
    itself be an expression in symbols that the point gives values to. The values of variables are
    taken as exact, except those of the `rounded` ones.

    Where an expression is undefined its value is NaN. Where it cancels beyond all precision,
    PrecisionError is raised, unless the call is `lenient`: a value known to be below 2^-4000 is
    then 0. A `wary` formula gives up far sooner, and believes no run in which a step lost all its
    digits. It suits a search for faults, which can do without any one point.
    """

    def __init__(
        self,
        outputs: Sequence[sp.Expr],
        variables: Iterable[sp.Symbol] | None = None,
        parameters: Mapping[sp.Symbol, sp.Expr] | None = None,
        rounded: Collection[sp.Symbol] = (),
        wary: bool = False,
    ) -> None:
        self._outputs, self._parameters = tuple(map(sp.S, outputs)), dict(parameters or {})
        if variables is None:
            variables = set().union(*(expr.free_symbols for expr in self._outputs))
        self._program = _compiled(self._outputs, frozenset(variables))
        # An integral keeps its parameters as symbols, so that it too is compiled only once.
        numeric = not any(sp.S(value).free_symbols for value in self._parameters.values())
        self._inputs = [
            node
            if isinstance(node, sp.Integral) and numeric
            else substitute(node, self._parameters)
            for node in self._program.inputs
        ]
        self._symbols_of = [node.free_symbols for node in self._inputs]
        self._input_errors = [1 if x in rounded else _input_error(x) for x in self._inputs]
        self.has_constructs = any(map(is_construct, self._inputs))
        self._has_integrals = any(node.has(sp.Integral) for node in self._inputs)
        self._is_elementary = mpfr.FUNCTIONS.keys() >= set(self._program.names)
        self._wary = wary and not self._has_integrals
        self._constants: dict[tuple[int, Arithmetic], Values] = {}
        symbols = set().union(*self._symbols_of)
        simple = len(symbols) == 1 and not self.has_constructs and symbols <= set(self._inputs)
        self._variable = symbols.pop() if simple else None
        self._effort = 0

    def __call__(self, point: Point, arithmetic: Arithmetic, lenient: bool = False) -> list[Values]:
        if all(expr.is_Rational for expr in self._outputs) and not point:
            return [arithmetic.constant(expr) for expr in self._outputs]
        if isinstance(arithmetic, mpfr.Mpfr) and (self.has_constructs or not self._is_elementary):
            slower = precise(arithmetic.bits)
            point = {symbol: slower.of(x) for symbol, x in point.items()}
            return list(map(arithmetic.of, self(point, slower, lenient)))
        if arithmetic.is_precise:
            return self._precisely(point, arithmetic, lenient)
        values, doubtful = self.attempt(point, arithmetic, lenient)
        if doubtful.any():
            better = self.in_mpmath(select(point, doubtful), lenient)
            for value, correction in zip(values, better, strict=True):
                value[doubtful] = arithmetic.of(correction)
        return values

    def attempt(
        self, point: Point, arithmetic: Arithmetic, lenient: bool
    ) -> tuple[list[Values], Mask]:
        """The values in doubles, and the points at which they cannot be trusted."""
        unsure = self._unsure(point, arithmetic)
        if unsure is None or 2 * np.count_nonzero(unsure) > len(unsure):
            return self._checked(point, arithmetic, lenient)
        values = [arithmetic.spread(x, len(unsure)) for x in self.unchecked(point, arithmetic)]
        if unsure.any():
            unsure[unsure] = self._checked(select(point, unsure), arithmetic, lenient)[1]
        return values, unsure

    def within(self, point: Point, arithmetic: Arithmetic, allowed: Floats) -> Values:
        """The first output as a lenient call gives it, but an error of e^allowed may stay."""
        if arithmetic.is_precise:
            values, needed = arithmetic.full(count_of(point), 0), ~self._vanishing(point, allowed)
            if needed.any():
                values[needed] = self(select(point, needed), arithmetic, True)[0]
            return values
        (values,), doubtful = self.attempt(point, arithmetic, True)
        if doubtful.any():
            (rough,), (error,) = self.with_errors(select(point, doubtful), arithmetic, True)
            with np.errstate(all="ignore"):
                size = arithmetic.log_abs(rough)
                doubtful[doubtful] = ~(
                    (size > -np.inf) & (size + np.log(error) < allowed[doubtful])
                )
        if doubtful.any():
            values[doubtful] = arithmetic.of(self.in_mpmath(select(point, doubtful), True)[0])
        return values

    @np.errstate(all="ignore")
    def _vanishing(self, point: Point, allowed: Floats) -> Mask:
        """Where the first output is below e^-10^12 of that allowed. mpmath is slow there."""
        if self.has_constructs:
            return np.zeros(count_of(point), dtype=bool)
        value = self.unchecked({x: WIDE.of(values) for x, values in point.items()}, WIDE)[0]
        return np.asarray((value.mantissa != 0) & (value.log_abs() < allowed - 1e12))

    def _unsure(self, point: Point, arithmetic: Arithmetic) -> Mask | None:
        """The points outside the sound range; None until checks have cost as much as finding it."""
        if len(point.get(self._variable, ())) != count_of(point):
            return None
        self._effort += 1 + len(point[self._variable]) // 500
        if self._effort < 14:
            return None
        x = arithmetic.to_float(point[self._variable])
        return ~((x >= self._sound[0]) & (x <= self._sound[1]))

    @functools.cached_property
    @np.errstate(all="ignore")
    def _sound(self) -> tuple[float, float]:
        steps = self._program.run(
            self._given({self._variable: WIDE.of(GRID)}, WIDE, True), WIDE.function
        )
        return sound_range(self._program, steps, self._input_errors, 0.8 * TOLERANCE)

    def _checked(
        self, point: Point, arithmetic: Arithmetic, lenient: bool
    ) -> tuple[list[Values], Mask]:
        values, errors = self.with_errors(point, arithmetic, lenient)
        doubtful = np.zeros(count_of(point), dtype=bool)
        for value, error in zip(values, errors, strict=True):
            if not error.max() <= TOLERANCE:
                size = np.abs(arithmetic.log_abs(value))
                size[~(abs(value) > 0) | np.isnan(arithmetic.to_float(value * 0))] = 0
                doubtful |= ~(error <= TOLERANCE * np.maximum(1, size / 300))
            doubtful |= np.isnan(arithmetic.to_float(value))
        return values, doubtful

    def unchecked(self, point: Point, arithmetic: Arithmetic) -> list[Values]:
        """The values in doubles with no bound on their error, for a search checked later."""
        steps = self._program.run(self._given(point, arithmetic, True), arithmetic.function)
        return [steps[index] for index in self._program.outputs]

    def in_mpmath(self, point: Point, lenient: bool) -> list[Values]:
        """Values good enough to round to doubles."""
        wanted = self._by_agreement if self._wary or self.has_constructs else self._precisely
        return wanted(point, precise(53), lenient)

    def with_errors(
        self, point: Point, arithmetic: Arithmetic, lenient: bool
    ) -> tuple[list[Values], list[Floats]]:
        """The values in doubles, and bounds on their relative errors."""
        steps = self._program.run(self._given(point, arithmetic, lenient), arithmetic.function)
        with np.errstate(all="ignore"):
            errors = self._program.relative_errors(steps, self._input_errors, arithmetic)
        count = count_of(point)
        return [arithmetic.spread(steps[index], count) for index in self._program.outputs], errors

    def _given(self, point: Point, arithmetic: Arithmetic, lenient: bool) -> list[Values]:
        return [
            self._input(index, node, point, arithmetic, lenient)
            for index, node in enumerate(self._inputs)
        ]

    def _input(
        self, index: int, node: sp.Expr, point: Point, arithmetic: Arithmetic, lenient: bool
    ) -> Values:
        if node.is_symbol:  # A symbol, or an indexed one such as x[i].
            if node not in point:
                raise InvalidInput(f"{node} has no value; give it one with .subs")
            return point[node]
        if (index, arithmetic) in self._constants:
            return self._constants[index, arithmetic]
        symbols = self._symbols_of[index]
        if not (symbols or node.is_Atom or is_construct(node) or arithmetic.is_precise):
            value = arithmetic.of(formula_of(node).in_mpmath({}, lenient)[0])
        elif is_construct(node):
            scope = Scope(formula_of, point, arithmetic, lenient)
            for symbol in symbols & self._parameters.keys() - point.keys():
                scope = scope.bind(symbol, scope.value(self._parameters[symbol]))
            value = constructs.evaluate(node, scope)
        elif node.is_Atom:
            defined = node.is_extended_real
            value = arithmetic.constant(node) if defined else arithmetic.full(1, np.nan)
        else:
            own = {symbol: point[symbol] for symbol in symbols & point.keys()}
            value = formula_of(node)(own, arithmetic, lenient)[0]
        if not symbols:
            value = self._constants[index, arithmetic] = value[:1]
        return value

    @np.errstate(all="ignore")
    def _precisely(self, point: Point, arithmetic: Arithmetic, lenient: bool) -> list[Values]:
        """Where a run in mpmath is costly, one in doubles says at which points one is enough."""
        count = count_of(point)
        few = count < 8 and not self._has_integrals
        if few and self._variable is None:
            return self._by_agreement(point, arithmetic, lenient)
        rough = {symbol: WIDE.of(x) for symbol, x in point.items()}
        unsure, errors = self._unsure(rough, WIDE), [np.zeros(count)]
        if unsure is None or unsure.any():
            if few:
                return self._by_agreement(point, arithmetic, lenient)
            try:
                errors += self.with_errors(rough, WIDE, lenient)[1]
            except PrecisionError:
                return self._by_agreement(point, arithmetic, lenient)
        # Steps have guard bits to lose; a construct has only those that are added here.
        error = functools.reduce(np.maximum, errors)
        doubtful = ~(error < (1e-13 if self.has_constructs else 1e-3))
        extra = 8 if self.has_constructs else 32 * np.any(error[~doubtful] > 1e-10)
        working = precise(arithmetic.bits + int(extra)) if extra else arithmetic
        values = [arithmetic.spread(arithmetic.full(1, np.nan), count) for _ in self._outputs]
        if (sound := ~doubtful).any():
            found = self._run(select(point, sound), working, lenient)
            for value, own in zip(values, found, strict=True):
                value[sound] = own if working is arithmetic else arithmetic.of(own)
        for value in values:
            doubtful |= value != value
        if doubtful.any():
            better = self._by_agreement(select(point, doubtful), arithmetic, lenient)
            for value, correction in zip(values, better, strict=True):
                value[doubtful] = correction
        return values

    def _run(
        self,
        point: Point,
        arithmetic: Arithmetic,
        lenient: bool,
        noise: adaptive_precision.Noise | None = None,
    ) -> list[Values]:
        given = self._given(
            {name: arithmetic.of(x) for name, x in point.items()}, arithmetic, lenient
        )

        def outputs(working: Arithmetic) -> list[Values]:
            inputs = given if working is arithmetic else list(map(working.of, given))
            if noise is None:
                steps = self._program.run(inputs, working.function)
            else:
                unrounded = [x for x, e in zip(inputs, self._input_errors, strict=True) if not e]
                steps = noise.steps(self._program, inputs, unrounded)
            return [steps[index] for index in self._program.outputs]

        quick = self._is_elementary and not noise
        values = mpfr.in_mpfr(outputs, arithmetic) if quick else outputs(arithmetic)
        return [arithmetic.spread(x, count_of(point)) for x in values]

    def _by_agreement(self, point: Point, arithmetic: Arithmetic, lenient: bool) -> list[Values]:
        own = precise(arithmetic.bits)
        values = adaptive_precision.by_agreement(
            lambda index, working, noise: self._run(select(point, index), working, lenient, noise),
            lambda i, index: self._exactly(self._outputs[i], select(point, index), own, lenient),
            count_of(point),
            own,
            256 if self._has_integrals else 1024 if self._wary else _MOST_EXTRA_BITS,
            lenient,
            self._wary,
        )
        return values if own is arithmetic else list(map(arithmetic.of, values))

    def _exactly(self, expr: sp.Expr, point: Point, arithmetic: Precise, lenient: bool) -> Any:
        """The value by exact substitution, if it is rational or settles a whole power or a jump."""
        numbers = {name: arithmetic.of(x)[0] for name, x in point.items()}
        if any(not abs(arithmetic.context.mag(x)) <= 4096 for x in numbers.values() if x):
            return None
        if any(x.args[0].has(sp.exp) for x in expr.atoms(sp.exp)) and any(
            abs(x) > 20 for x in numbers.values()
        ):
            return None  # SymPy would evaluate e^(e^x) to learn its sign, in one endless call.
        values = {name: exact(x, str(name)) for name, x in numbers.items()}
        known = {**self._parameters, **values}
        orders = bounded(lambda: [substitute(x.exp, known) for x in expr.atoms(sp.Pow)], QUICK)
        if orders is None:
            return None
        if any(x.is_Rational and x.q > 4 for x in orders) and any(
            x.q > 1024 or abs(x) > 1024 for x in values.values()
        ):
            return None  # It would factor the minimal polynomial of such a root, just as endlessly.
        value = bounded(lambda: substitute(substitute(expr, self._parameters), values), QUICK)
        if value is None:
            return None
        if value.has(sp.nan, sp.zoo):
            return np.nan
        if value.is_Number:
            return arithmetic.constant(value)[0]
        # A power that was taken through logarithms may have a negative base and a whole exponent.
        exponents = (x.exp for x in expr.atoms(sp.Pow) if x.exp.free_symbols)
        settled = expr.has(*_JUMPS) and not value.has(*_JUMPS)  # Noise tips a jump to one side.
        if value.free_symbols or not (
            settled or any(substitute(x, values).is_Integer for x in exponents)
        ):
            return None
        return formula_of(value)({}, arithmetic, lenient)[0][0]


@functools.lru_cache(maxsize=1024)
def formula_of(*outputs: sp.Expr) -> Formula:
    """The formula whose variables are all the symbols of `outputs`."""
    return Formula(outputs)


def _input_error(node: sp.Expr) -> float:
    if node.is_symbol or (node.is_Rational and node.q.bit_count() == 1 and abs(node.p) < 2**53):
        return 0
    return 4 if is_construct(node) else 1
