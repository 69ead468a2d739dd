"""Formulas in LaTeX, as a textbook prints them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import sympy as sp
from mpmath import libmp
from sympy.printing.latex import LatexPrinter

from burrx_sym.calculus.evaluation.unevaluated import Root
from burrx_sym.notation.printing.latex_names import literal_latex, name_latex
from burrx_sym.notation.printing.line_breaking import formula_width
from burrx_sym.notation.printing.ordering import (
    BIG_OPERATORS,
    factors_of,
    is_negative,
    ordered_factors,
    ordered_terms,
    varies,
)

_LOOSE = (sp.Add, sp.Piecewise, sp.Mod)  # what needs brackets as a factor
#: Symbols that would read as functions before a bracket.
_CALLABLE = re.compile(
    r"(\\Gamma|\\Phi|\\bar\{\\Phi\}|\\(var)?phi|\\[pP]si(_.*)?|\\zeta|[EFGHQRSW](_.*)?|[IJK]_.*"
    r"|\\mathrm\{[a-z]+\})(\^.*)?"
)
#: A symbol that is a word, which would run into its neighbour.
_WORD = re.compile(r"\\mathrm\{\w\w+\}")
#: Constants whose usual letters would read as symbols.
_CONSTANTS = {
    sp.EulerGamma: r"\gamma_{\mathrm{E}}",
    sp.I: r"\mathrm{i}",
    sp.Catalan: r"\mathrm{Catalan}",
    sp.GoldenRatio: r"\mathrm{GoldenRatio}",
}
_UNBROKEN_ARGUMENT = 3  # ems


def formula_latex(expr: Any) -> str:
    r"""The LaTeX of an expression, a number, or an object with a `_latex(printer)` method.

    >>> rate, t = sp.symbols("lambda t", positive=True)
    >>> print(formula_latex(2 * sp.exp(-rate * t) - sp.exp(-2 * rate * t)))
    2 e^{-\lambda t} - e^{-2 \lambda t}
    """
    return str(TextbookPrinter().doprint(expr))


def mpf_text(number: Any) -> str:
    """The shortest decimal that gives back an `mpf`, whatever mpmath's global precision is."""
    value = number._mpf_
    bits = max(value[3], 53)
    enough = libmp.prec_to_dps(bits)
    for digits in range(enough - 1, enough + 4):
        text: str = libmp.to_str(value, digits)
        if libmp.from_str(text, bits, libmp.round_nearest) == value:
            break
    return text


def decimal_latex(text: str) -> str:
    """A number as Python writes it, such as `1.5e-07` or `inf`, in LaTeX."""
    if "inf" in text.lower():
        return r"-\infty" if text.startswith("-") else r"\infty"
    if "nan" in text.lower():
        return r"\mathrm{NaN}"
    digits, _, exponent = text.lower().partition("e")
    return rf"{digits} \times 10^{{{int(exponent)}}}" if exponent else digits


def _bracket(tex: str) -> str:
    return rf"\left({tex}\right)"


class TextbookPrinter(LatexPrinter):
    """SymPy's printer with a textbook's order of terms and factors, and with names escaped."""

    def __init__(self) -> None:
        super().__init__({"ln_notation": True})

    def _print(self, expr: Any, **settings: Any) -> str:
        if isinstance(expr, sp.AtomicExpr) and expr in _CONSTANTS:
            return _CONSTANTS[expr]
        tex = str(super()._print(expr, **settings))
        if isinstance(expr, Root) and expr.args[3:] != (0, sp.oo):
            interval = _bracket(", ".join(map(self._print, expr.args[3:])))
            return tex.replace(" : ", rf" \in {interval} : ", 1)
        return tex

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return name_latex(expr.name, marked=True)

    _print_Dummy = _print_Symbol

    def _print_UndefinedFunction(self, function: Any) -> str:
        return name_latex(function.name)

    def _print_beta(self, expr: sp.beta, exp: str | None = None) -> str:
        return self._call(r"\operatorname{B}", expr.args, exp)

    def _print_betainc_regularized(self, expr: sp.Function, exp: str | None = None) -> str:
        a, b, start, end = expr.args
        if start != 0:
            return str(super()._print_betainc_regularized(expr, exp))
        return self._call(rf"\operatorname{{I}}_{{{self._print(end)}}}", (a, b), exp)

    def _print_betaincinv(self, expr: sp.Function, exp: str | None = None) -> str:
        level = self._print(expr.args[2])
        return self._call(rf"\operatorname{{I}}_{{{level}}}^{{-1}}", expr.args[:2], exp)

    def _print_gammaincinv(self, expr: sp.Function, exp: str | None = None) -> str:
        return self._call(r"\operatorname{P}^{-1}", expr.args, exp)

    def _print_gammainccinv(self, expr: sp.Function, exp: str | None = None) -> str:
        return self._call(r"\operatorname{Q}^{-1}", expr.args, exp)

    def _print_hyper(self, expr: sp.hyper, exp: str | None = None) -> str:
        groups = [", ".join(map(self._print, x)) for x in (expr.ap, expr.bq, [expr.argument])]
        tex = rf"\,_{{{len(expr.ap)}}}F_{{{len(expr.bq)}}}{_bracket('; '.join(groups))}"
        return tex if exp is None else rf"\left[{tex}\right]^{{{exp}}}"

    def _print_zeta(self, expr: sp.zeta, exp: str | None = None) -> str:
        return self._call(r"\operatorname{\zeta}", expr.args, exp)

    def _print_polygamma(self, expr: sp.polygamma, exp: str | None = None) -> str:
        order, x = expr.args
        mark = "'" * order if order in (0, 1, 2) else f"^{{({self._print(order)})}}"
        if varies(x):  # ψ(1 + t) might be a product.
            return self._by_name(expr, exp)
        tex = rf"\psi{mark}{_bracket(self._print(x))}"
        return tex if exp is None else rf"\left[{tex}\right]^{{{exp}}}"

    def _print_LambertW(self, expr: sp.LambertW, exp: str | None = None) -> str:
        if expr.args[1:] == (-1,):
            return str(super()._print_LambertW(expr, exp))
        branch = "".join(f"_{{{self._print(k)}}}" for k in expr.args[1:])
        return self._call(r"\operatorname{W}" + branch, expr.args[:1], exp)

    def _by_name(self, expr: sp.Function, exp: str | None = None) -> str:
        """For a function whose usual notation would read as a product or a power of symbols."""
        return self._call(rf"\operatorname{{{type(expr).__name__}}}", expr.args, exp)

    _print_besseli = _print_besselj = _print_besselk = _print_bessely = _by_name
    _print_RisingFactorial = _print_FallingFactorial = _by_name
    _print_DiracDelta = _print_KroneckerDelta = _by_name

    def _print_str(self, text: Any) -> str:
        return literal_latex(str(text))

    _print_Str = emptyPrinter = _print_str

    def _print_int(self, number: Any) -> str:
        return decimal_latex(str(number))

    _print_float = _print_number = _print_Decimal = _print_int

    def _print_Fraction(self, number: Any) -> str:
        return self._print(sp.Rational(number))

    def _print_mpf(self, number: Any) -> str:
        return decimal_latex(mpf_text(number))

    def _print_Float(self, number: sp.Float) -> str:
        return decimal_latex(libmp.to_str(number._mpf_, libmp.prec_to_dps(number._prec)))

    def _print_Rational(self, number: sp.Rational) -> str:
        sign = "-" if number.p < 0 else ""
        return str(number.p) if number.q == 1 else rf"{sign}\frac{{{abs(number.p)}}}{{{number.q}}}"

    def _print_Indexed(self, expr: sp.Indexed) -> str:
        base, indices = self._print(expr.base), ",".join(map(self._print, expr.indices))
        return f"{{{base}}}_{{{indices}}}" if "_" in base else f"{base}_{{{indices}}}"

    def _print_Idx(self, expr: sp.Idx) -> str:
        return self._print(expr.label)

    def _print_AppliedUndef(self, expr: sp.Function, exp: str | None = None) -> str:
        """A long argument may be broken out of its braces, and then `{}` marks the call.

        A name that ends in `_` takes all but its last argument as a subscript.
        """
        name, (*indices, last) = expr.func.__name__, expr.args or [None]
        if name.endswith("_") and indices:
            subscript = ",".join(map(self._print, indices))
            return self._call(f"{name_latex(name[:-1])}_{{{subscript}}}", [last], exp)
        long = len(expr.args) == 1 and not expr.args[0].is_Atom
        long = long and formula_width(self._print(expr.args[0])) > _UNBROKEN_ARGUMENT
        return self._call(name_latex(expr.func.__name__) + "{}" * long, expr.args, exp)

    def _print_log(self, expr: sp.log, exp: str | None = None) -> str:
        if len(expr.args) > 1:
            return self._call(rf"\log_{{{self._print(expr.args[1])}}}", expr.args[:1], exp)
        return self._call(r"\ln", expr.args, exp)

    def _print_Heaviside(self, expr: sp.Heaviside, exp: str | None = None) -> str:
        return self._call(r"\operatorname{H}", expr.pargs, exp)  # θ is a shape parameter here

    def _call(self, name: str, args: Sequence[sp.Basic], power: str | None) -> str:
        tex = f"{name}{{{_bracket(', '.join(map(self._print, args)))}}}"
        return tex if power is None else rf"\left[{tex}\right]^{{{power}}}"

    def _print_ExpBase(self, expr: sp.exp, exp: str | None = None) -> str:
        argument = expr.args[0]
        if argument.has(sp.exp, *BIG_OPERATORS) or sp.count_ops(argument) > 14:
            return self._call(r"\exp", expr.args, exp)
        return self._do_exponent(f"e^{{{self._exponent(argument)}}}", exp)

    def _exponent(self, expr: sp.Expr) -> str:
        return self._product(expr, slash=True) if not expr.is_Add else self._print(expr)

    def _print_Pow(self, expr: sp.Pow) -> str:
        base, power = expr.args
        if power.is_Rational and power.is_negative:
            return self._product(expr)
        if power is sp.S.Half:
            return rf"\sqrt{{{self._print(base)}}}"
        if isinstance(base, (sp.log, sp.core.function.AppliedUndef)):
            return self._print(base, exp=self._exponent(power))
        tex = self._print(base)
        named = base.is_Symbol or isinstance(base, (sp.Indexed, sp.NumberSymbol, sp.gamma))
        if not ((named and "^" not in tex) or re.fullmatch(r"[0-9.]+", tex)):
            tex = _bracket(tex)
        return f"{tex}^{{{self._exponent(power)}}}"

    def _print_Add(self, expr: sp.Add, order: str | None = None) -> str:
        tex = ""
        for term in ordered_terms(expr):
            part = self._print(term)
            if isinstance(term, (sp.Add, sp.Mod)):
                part = _bracket(part)
            if tex:
                part = f" - {part[1:]}" if part.startswith("-") else f" + {part}"
            tex += part
        return tex

    def _print_Mul(self, expr: sp.Mul) -> str:
        return self._product(expr)

    def _product(self, expr: sp.Expr, slash: bool = False) -> str:
        """A product as sign, fraction and trailing factors. `slash` asks for a/b where it can."""
        sign, above, below = _split_fraction(expr)
        if not below:
            return sign + self._factors(above, bare=not sign)
        if slash and len(below) == 1 and (below[0].is_Atom or isinstance(below[0], sp.Indexed)):
            return f"{sign}{self._factors(above)}/{self._factors(below)}"
        after = [f for f in above if isinstance(f, BIG_OPERATORS)] * all(
            not f.has(*BIG_OPERATORS) for f in below
        )
        if not any(varies(f) or f.has(sp.exp, *BIG_OPERATORS) for f in below):
            after = [f for f in above if f.has(sp.exp, *BIG_OPERATORS) or _is_tall(f)]
            if after == above and len(after) == 1:
                after *= after[0].has(*BIG_OPERATORS) or _is_tall(after[0])
        above = [f for f in above if f not in after]
        tex = rf"\frac{{{self._factors(above, bare=True)}}}{{{self._factors(below, bare=True)}}}"
        return f"{sign}{tex} {self._factors(after)}" if after else sign + tex

    def _factors(self, factors: Sequence[sp.Expr], bare: bool = False) -> str:
        """Factors side by side. With `bare`, a lone factor needs no brackets."""
        if bare and len(factors) == 1:
            return self._print(factors[0])
        tex = previous = ""
        for place, factor in enumerate(factors, 1):
            part = self._print(factor)
            open_ended = isinstance(factor, BIG_OPERATORS) and place < len(factors)
            if open_ended or isinstance(factor, _LOOSE) or part.startswith("-"):
                part = _bracket(part)
            if tex:
                called = _CALLABLE.fullmatch(previous) and part.startswith(r"\left")
                mixed = previous.isdigit() and part.startswith(r"\frac")
                worded = _WORD.match(previous) or _WORD.match(part)
                gap = r" \, " if worded and not previous.isdigit() else " "
                tex += r" \cdot " if part[:1].isdigit() or called or mixed else gap
            tex, previous = tex + part, part
        return tex or "1"

    def _print_Sum(self, expr: sp.Sum | sp.Product) -> str:
        expr = _without_clashes(expr)
        sign = r"\sum" if isinstance(expr, sp.Sum) else r"\prod"
        limits = [map(self._print, limit) for limit in reversed(expr.limits)]
        signs = " ".join(f"{sign}_{{{index}={low}}}^{{{high}}}" for index, low, high in limits)
        body = self._print(expr.function)
        enclose = expr.function.is_Add or is_negative(expr.function)
        if isinstance(expr, sp.Product) and expr.function.is_Mul:
            enclose = enclose or expr.function.has(sp.Sum, sp.Product)
        return f"{signs} {_bracket(body) if enclose else body}"

    _print_Product = _print_Sum

    def _print_Integral(self, expr: sp.Integral) -> str:
        expr = _without_clashes(expr)
        tex = self._print(expr.function)
        if expr.function.is_Add or is_negative(expr.function):
            tex = _bracket(tex)
        for variable, *ends in expr.limits:
            scripts = zip("_^"[2 - len(ends) :], map(self._print, ends), strict=True)
            sign = r"\int" + "".join(f"{script}{{{end}}}" for script, end in scripts)
            tex = rf"{sign} {tex}\,d{self._print(variable)}"
        return tex

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        rows = [
            f"{self._print(value)} & "
            + (r"\text{otherwise}" if case is sp.true else rf"\text{{if }} {self._print(case)}")
            for value, case in expr.args
        ]
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"


def _is_tall(factor: sp.Expr) -> bool:
    """Whether it is a power or the logarithm of a fraction, or of a sum that holds one."""
    terms = sp.Add.make_args(factor.args[0]) if isinstance(factor, sp.Pow | sp.log) else ()
    return any(_split_fraction(term)[2] for term in terms)


def _with_one_root(above: list[sp.Expr], below: list[sp.Expr]) -> None:
    """1/√(2π) for √2/(2√π)."""

    def roots(side: list[sp.Expr]) -> list[sp.Expr]:
        found = (x for x in side if x.is_Pow and x.exp is sp.S.Half)
        return [x for x in found if x.base.is_Atom and x.base.is_positive]

    whole = next((x for x in below if x.is_Integer), sp.S.One)
    for root in (x for x in roots(above) if x.base.is_Integer and roots(below)):
        if whole % root.base == 0:
            above.remove(root)
            below.remove(whole)
            below += [root, *[whole := whole // root.base] * (whole != 1)]
    for side in (above, below):
        if len(own := roots(side)) > 1:
            joined = sp.Pow(sp.Mul(*(x.base for x in own)), sp.S.Half, evaluate=False)
            side[:] = [*(x for x in side if x not in own), joined]


def _split_fraction(expr: sp.Expr) -> tuple[str, list[sp.Expr], list[sp.Expr]]:
    """The sign, and the factors above and below the line. Exponentials stay above."""
    above, below, negative = [], [], False
    for factor in factors_of(expr):
        if factor.is_Number and factor.is_extended_negative:
            factor, negative = -factor, not negative
        if factor.is_Rational:
            above += [sp.Integer(factor.p)] * (factor.p != 1)
            below += [sp.Integer(factor.q)] * (factor.q != 1)
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp.is_negative:
            base, power = factor.args
            below.append(base if power == -1 else sp.Pow(base, -power, evaluate=False))
        else:
            above.append(factor)
    for side in (above, below):
        for place, factor in enumerate(side):
            if factor.is_Add and all(map(is_negative, factor.args)):
                side[place] = sp.Add(*(-term for term in factor.args), evaluate=False)
                negative = not negative
    if negative and any(isinstance(factor, BIG_OPERATORS) for factor in above):
        for place, factor in enumerate(above):  # (a - 1)·Σ for -(1 - a)·Σ
            if (
                negative
                and factor.is_Add
                and not varies(factor)
                and any(map(is_negative, factor.args))
            ):
                above[place], negative = -factor, False
    _with_one_root(above, below)
    return "-" * negative, ordered_factors(above), ordered_factors(below)


def _without_clashes(expr: Any) -> Any:
    """Prime a bound Dummy whose name another symbol of the same sum or integral has."""
    for variable in expr.variables:
        others = (expr.function.free_symbols | expr.free_symbols) - {variable}
        names, name = {getattr(symbol, "name", "") for symbol in others}, variable.name
        while isinstance(variable, sp.Dummy) and name in names:
            name += "'"
        if name != variable.name:
            expr = expr.xreplace({variable: sp.Dummy(name, **variable.assumptions0)})
    return expr
