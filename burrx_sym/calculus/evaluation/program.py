"""Formulas as straight-line programs: lambdified, with a bound on their rounding error."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.algebra.exact import Held
from burrx_sym.calculus.evaluation import stabilising
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.errors import InvalidInput

_ROUNDING = 2.0**-53
_HOPELESS = 1e200


class Step(NamedTuple):
    """A function of earlier steps, or with `name` "input" the next input."""

    name: str
    arguments: tuple[int, ...] = ()


class Program:
    """Expressions broken into steps, each common part computed once.

    `inputs` are the parts that the caller must supply: the variables, whatever does not
    depend on them (computed once, and rounded once), and constructs such as integrals.
    """

    def __init__(self, outputs: Sequence[sp.Expr], variables: frozenset[sp.Symbol]) -> None:
        self._variables, self._varies = variables, stabilising.dependence_on(variables)
        self.inputs: list[sp.Expr] = []
        self._steps: dict[object, int] = {}
        self.steps: list[Step] = []
        self._visited: dict[sp.Expr, int] = {}
        self.outputs = [self._visit(stabilising.stabilise(expr, variables)) for expr in outputs]
        self.names, self._function = _lambdified(tuple(self.steps))

    def _emit(self, name: str, *arguments: int, key: object = None) -> int:
        step = Step(name, arguments)
        key = step if key is None else key
        if key not in self._steps:
            self._steps[key] = len(self.steps)
            self.steps.append(step)
        return self._steps[key]

    def _visit(self, node: sp.Expr) -> int:
        if node not in self._visited:
            self._visited[node] = self._translate(node)
        return self._visited[node]

    def _is_fixed(self, node: sp.Expr) -> bool:
        return bool(node.is_Rational or (self._variables and not self._varies(node)))

    def _translate(self, node: sp.Expr) -> int:
        if isinstance(node, Held):
            return self._visit(node.args[0])
        if node.is_Atom or self._is_fixed(node) or is_construct(node):
            self.inputs.append(node)
            return self._emit("input", key=node)
        if node.is_Add or node.is_Mul:
            constants, others = sp.sift(node.args, self._is_fixed, binary=True)
            fixed = node.func(*constants)
            if node.is_Mul:
                return self._product(fixed, others)
            return self._emit("add", *map(self._visit, others + ([fixed] if fixed else [])))
        if node.is_Pow:
            return self._power(node)
        if isinstance(node, AppliedUndef) and node.func not in stabilising.INERT:
            raise InvalidInput(f"{node} has no definition, so it has no value; replace it first")
        return self._emit(node.func.__name__, *map(self._visit, node.args))

    def _product(self, fixed: sp.Expr, factors: list[sp.Expr]) -> int:
        below = [f for f in factors if f.is_Pow and f.exp.is_Integer and f.exp < 0]
        above = [f for f in factors if f not in below]
        if fixed not in (1, -1) or not above:
            above, fixed = [*above, fixed], sp.S.One
        result = functools.reduce(
            functools.partial(self._emit, "multiply"), map(self._visit, above)
        )
        for factor in below:
            result = self._emit("divide", result, self._visit(1 / factor))
        return result if fixed == 1 else self._emit("negative", result)

    def _power(self, node: sp.Pow) -> int:
        base = self._visit(node.base)
        if node.exp == 2:
            return self._emit("multiply", base, base)
        if node.exp == -1:
            return self._emit("divide", self._visit(sp.S.One), base)
        if node.exp == sp.S.Half:
            return self._emit("sqrt", base)
        return self._emit("power", base, self._visit(node.exp))

    def run(self, inputs: Sequence[Values], function: Callable[[str], Callable]) -> list[Values]:
        """The value of every step. `function` gives the implementation of each named function."""
        return self._function(*map(function, self.names), *inputs)

    def relative_errors(
        self, values: list[Values], input_errors: Sequence[float], arithmetic: Arithmetic
    ) -> list[Floats]:
        """A bound on each output's relative error, for steps run in doubles.

        A backward sweep finds how much each step's rounding moves the output. It therefore sees
        both cancellation, and errors that cancel, like that of e^(-t²) in a density over a tail.
        """
        errors = iter(input_errors)
        roundings, elasticities = [], []
        for (name, arguments), value in zip(self.steps, values, strict=True):
            operands = [values[index] for index in arguments]
            is_input = name == "input"
            roundings.append(
                next(errors) if is_input else _rounding(name, operands, value, arithmetic)
            )
            elasticities.append(
                [] if is_input else _elasticities(name, operands, value, arithmetic)
            )
        bounds = []
        for output in self.outputs:
            influence: dict[int, Values] = {output: 1.0}
            bound = np.zeros(1)
            for index in range(output, -1, -1):
                if index not in influence:
                    continue
                weight = influence.pop(index)
                bound = bound + abs(weight) * roundings[index]
                for argument, local in zip(
                    self.steps[index].arguments, elasticities[index], strict=True
                ):
                    passed = weight if isinstance(local, int) and local == 1 else weight * local
                    influence[argument] = (
                        influence[argument] + passed if argument in influence else passed
                    )
            bounds.append(np.fmin(bound, 1e300) * _ROUNDING)
        return bounds


def is_construct(node: sp.Expr) -> bool:
    """Whether `node` is evaluated by an algorithm of its own rather than from its arguments."""
    ordinary = node.is_Atom or node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, Held)
    if isinstance(node, sp.Function) and not isinstance(node, sp.Piecewise):
        return not all(isinstance(argument, sp.Expr) for argument in node.args)
    return not ordinary


@functools.lru_cache(maxsize=1024)
def _lambdified(steps: tuple[Step, ...]) -> tuple[list[str], Callable]:
    """One function serves every arithmetic, since the named functions are among its arguments."""
    slots = [f"x{index}" for index in range(len(steps))]
    names = sorted({step.name for step in steps} - {"input"})
    inputs = [slot for slot, step in zip(slots, steps, strict=True) if step.name == "input"]
    # As text, since building and printing SymPy's calls would take most of the time of compiling.
    body = [
        (slot, f"f_{name}({', '.join(slots[index] for index in arguments)})")
        for slot, (name, arguments) in zip(slots, steps, strict=True)
        if name != "input"
    ]
    arguments = list(map(sp.Symbol, [*(f"f_{name}" for name in names), *inputs]))
    function = sp.lambdify(
        arguments,
        slots,
        modules=[{}],
        printer=lambda part: getattr(part, "name", part),
        use_imps=False,
        cse=lambda out: (body, out),
        docstring_limit=0,
    )
    return names, function


def _rounding(name: str, operands: list[Values], value: Values, arithmetic: Arithmetic) -> Values:
    """The error that a step adds, in units of the last place."""
    if name in ("negative", "Abs"):
        return 0
    if name in ("gamma_below", "gamma_above"):  # SciPy forms x^a·e^(-x) from logarithms.
        a, x = map(arithmetic.to_float, operands)
        return np.fmin(16 + np.abs(a * np.log(x)) + x, _HOPELESS)
    if name.startswith("bessel") or name.endswith("incinv") or name in ("gammainccinv", "beta"):
        return np.fmin(200 + 8 * np.abs(arithmetic.log_abs(value)), _HOPELESS)
    if name in ("erfc", "gamma", "beta_tail"):
        return np.fmin(16 + 2 * np.abs(arithmetic.log_abs(value)), _HOPELESS)
    if not isinstance(value, Wide):
        return 1 if name in ("add", "multiply", "divide", "sqrt") else 2
    size = np.where(value.mantissa == 0, 0, np.abs(value.exponent))
    if name in ("power", "sqrt"):
        lost = (size > 960) | (np.abs(operands[0].exponent) > 960)
    else:
        lost = size > 2.0 ** (20 if name in ("exp", "expm1") else 52)
    return 2 + np.where(lost, np.fmin(size, _HOPELESS), 0)


def _elasticities(name: str, operands: list[Values], value: Values, arithmetic: Arithmetic) -> list:
    """How a relative change in each operand changes a step's value."""
    plain = arithmetic.to_float
    match name:
        case "multiply":
            return [1, 1]
        case "divide":
            return [1, -1]
        case "negative" | "Abs":
            return [1]
        case "sign":
            return [1]
        case "sqrt":
            return [0.5]
        case "add":  # Once nearly all digits cancel, a first-order bound means nothing.
            shares = [plain(operand / value) for operand in operands]
            return [np.where(np.abs(share) < 1e14, share, _HOPELESS) for share in shares]
        case "exp":
            slopes = [plain(operands[0])]
        case "expm1":
            x = np.clip(plain(operands[0]), -1e300, 1e300)
            slopes = [np.where(np.abs(x) < 1e-100, 1, -x / np.expm1(-x))]
        case "log":
            slopes = [1 / plain(value)]
        case "log_near_one":
            gap = plain(operands[1])
            near = np.abs(gap) < 0.5
            of_gap = plain(operands[1] / value) / (1 + gap)
            slopes = [np.where(near, 0, 1 / plain(value)), np.where(near, of_gap, 0)]
        case "power":
            slopes = [plain(operands[1]), arithmetic.log_abs(value)]
        case _:
            slopes = _by_differences(name, operands, value, arithmetic)
    # At an operand of 0 the slope is often 0 too, which would hide that the operand had cancelled.
    slopes = [
        slope if slope.all() else np.where((slope != 0) | (abs(operand) > 0), slope, 1)
        for slope, operand in zip(slopes, operands, strict=True)
    ]
    return [np.fmax(np.fmin(slope, _HOPELESS), -_HOPELESS) for slope in slopes]


def _by_differences(
    name: str, operands: list[Values], value: Values, arithmetic: Arithmetic
) -> list:
    step, slopes = 2.0**-36, []
    for index, operand in enumerate(operands):
        moved = [*operands[:index], operand * (1 - step), *operands[index + 1 :]]
        slopes.append(arithmetic.log_abs(value / arithmetic.call(name, *moved)) / step)
    return slopes
