"""What a user states of a family: one formula, its support, and conditions on its parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.algebra.domain import Domain, Range, gaps_of
from burrx_sym.calculus.algebra.exact import Scalar, counts_in, exact, in_order, substitute
from burrx_sym.calculus.algebra.piecewise import breakpoints, refined, with_outer_cases
from burrx_sym.calculus.algebra.solving import peeled
from burrx_sym.errors import InvalidInput
from burrx_sym.models.formulas import ALL_TIMES
from burrx_sym.models.parameters import t
from burrx_sym.notation.parsing.conditions import declared
from burrx_sym.notation.parsing.domains import DomainLike, conditions_from, spelling
from burrx_sym.notation.parsing.parse import parse_either, parse_statement
from burrx_sym.notation.parsing.scope import TIMES

NAMES = {"cdf": "CDF", "sf": "reliability function", "pdf": "density", "hazard": "hazard"}
#: Each quantity before the support and after it.
_OUTSIDE = {"cdf": (0, 1), "sf": (1, 0), "pdf": (0, 0), "hazard": (0, sp.oo)}


class Form(NamedTuple):
    """`expr` is the `quantity` at the times `t` in `support`, wherever `conditions` hold."""

    quantity: str
    expr: sp.Expr
    support: Range = ALL_TIMES
    conditions: tuple[sp.Basic, ...] = ()

    @property
    def symbols(self) -> tuple[sp.Symbol, ...]:
        return in_order(sp.Tuple(self.expr, *self.support).free_symbols - {t})

    @property
    def domain(self) -> Domain:
        """With the support lying in order on the positive axis."""
        lower, upper = self.support
        ordered = [
            lower >= 0 if not lower.is_nonnegative else True,
            upper is sp.oo or lower < upper,
        ]
        return Domain(self.symbols, [*self.conditions, *ordered])

    def trimmed(self) -> Form:
        """With cases that only say where the life starts and ends turned into the support."""
        expr, (lower, upper) = with_outer_cases(self.expr), self.support
        if not expr.has(sp.Piecewise):
            return self
        before, after = _OUTSIDE[self.quantity]

        def is_empty(a: sp.Expr, b: sp.Expr, constant: Scalar) -> bool:
            return refined(expr, self.domain.between(t, a, b)) in (constant, sp.nan)

        edges = [x for x in breakpoints(expr, t) if x.is_positive is not False]
        for edge in edges * 2:
            if edge not in (lower, upper) and self.domain.sign(edge - lower) != -1:
                lower = edge if is_empty(lower, edge, before) else lower
        inner = self._replace(support=(lower, upper)).domain
        for edge in edges * 2:
            if edge not in (lower, upper) and inner.sign(edge - lower) != -1:
                stretch = inner.given(edge > lower).between(t, edge, upper)
                upper = edge if refined(expr, stretch) in (after, sp.nan) else upper
        found = self._replace(support=(lower, upper))
        return found._replace(expr=refined(expr, found.domain.between(t, lower, upper)))


class Wording(NamedTuple):
    """A form with the user's name for time, and the lower limit stated for it, if any was."""

    form: Form
    time: sp.Symbol
    parameters: frozenset[sp.Symbol]
    stated_lower: sp.Expr | None


def statement(
    quantity: str,
    expr: sp.Expr | str,
    variable: sp.Symbol | str | None,
    support: Sequence[Scalar] | None,
    domain: DomainLike,
    values: Mapping[str, sp.Expr],
) -> Wording:
    """The form that the arguments state, with `values` put in by name.

    Without a `variable`, time is t, or the argument of the left-hand side, or x. `support` takes
    the place of any range that the conditions give for it.
    """
    stated, named = conditions_from(domain), None
    if isinstance(expr, str):
        expr, _, stated, named, _ = parse_statement(expr, stated)  # type: ignore[assignment]
    expr, stated = _with_indicators_stated(exact(expr, "expr"), list(stated))
    if unknown := in_order(expr.atoms(AppliedUndef)):
        raise InvalidInput(f"expr holds {unknown[0]}, which has no definition; write it out")
    time = _time(quantity, expr, stated, variable, named)
    ends = None if support is None else _ends(support, stated)
    own = in_order(sp.Tuple(expr, *(ends or ())).free_symbols)
    if t in own and time.name != t.name:
        raise InvalidInput(f"expr holds both t and {time}; t is kept for time, so rename it")
    symbols = _symbols(own, stated, counts_in(expr)) | {spelling(time): t}
    parameters = frozenset(symbols[spelling(x)] for x in own) - {t}
    given = {spelling(name): x for name, x in values.items() if name != time.name}

    def filled(part: sp.Basic) -> sp.Basic:
        names = {x: given.get(spelling(x), symbols.get(spelling(x), x)) for x in part.free_symbols}
        return substitute(part, {x: value for x, value in names.items() if x.is_Symbol})

    timed = [x for x in stated if spelling(time) in map(spelling, x.free_symbols)]
    others = [x for x in stated if x not in timed]
    if broken := next((x for x in others if filled(x) is sp.false), None):
        raise InvalidInput(f"the condition {broken} does not hold; check it and the values given")
    conditions = tuple(x for x in map(filled, others) if x is not sp.true)
    if ends is None:
        ends = _limits([filled(x) for x in timed], Domain((), conditions), time)
        stated_lower = None if not timed else -sp.oo if _allows_negative(timed) else ends[0]
    else:
        ends = filled(ends[0]), filled(ends[1])
        stated_lower = ends[0]
    form = Form(
        quantity, filled(expr), (sp.S.Zero if ends[0].is_extended_negative else ends[0], ends[1])
    )
    relevant = (x for x in conditions if x.free_symbols <= set(form.symbols))
    form = form._replace(conditions=tuple(relevant))
    if t in sp.Tuple(*ends).free_symbols or next(form.domain.trials(1), None) is None:
        shown = " < ".join(map(str, (ends[0], time, ends[1])))
        raise InvalidInput(f"no times and parameters meet both {shown} and the conditions given")
    return Wording(form, time, parameters | set(form.symbols), stated_lower)


def _with_indicators_stated(
    expr: sp.Expr, stated: list[sp.Basic]
) -> tuple[sp.Expr, list[sp.Basic]]:
    """A formula times an indicator is that formula on a range."""
    for factor in sp.Mul.make_args(expr) if expr.is_Mul else ():
        if isinstance(factor, sp.Piecewise) and [case for case, _ in factor.args] == [1, 0]:
            expr, stated = expr / factor, stated + conditions_from(factor.args[0].cond)
    return expr, stated


def _time(
    quantity: str,
    expr: sp.Expr,
    stated: Sequence[sp.Basic],
    variable: sp.Symbol | str | None,
    named: str | None,
) -> sp.Symbol:
    if isinstance(variable, str):
        variable = parse_either(variable)
    if variable is not None and not isinstance(variable, sp.Symbol):
        raise InvalidInput(f"t must be the symbol that stands for time; got {variable!r:.60}")
    if variable is not None:
        return sp.Symbol(variable.name, positive=True)
    present = {str(x) for part in (expr, *stated) for x in part.free_symbols}
    return sp.Symbol(
        next((x for x in ("t", named, "x") if x in present), named or "t"), positive=True
    )


def _ends(support: Sequence[Scalar], stated: Sequence[sp.Basic]) -> Range:
    if isinstance(support, str) or not np.iterable(support) or len(support) != 2:
        raise InvalidInput(f"support must be a pair (lower, upper); got {support!r:.60}")
    lower, upper = (
        parse_statement(end, stated).formula if isinstance(end, str) else exact(end, "support")
        for end in support
    )
    return lower, upper


def _symbols(
    own: Sequence[sp.Symbol], stated: Sequence[sp.Basic], whole: set[sp.Symbol]
) -> dict[str, sp.Symbol]:
    """The symbol for each name, with the assumptions that the conditions give it."""
    symbols = {spelling(name): x for name, x in declared(stated).items()}
    for x in reversed(own):
        wanted = symbols.get(spelling(x), x)
        if (
            x.is_nonnegative
            and wanted.is_real
            and not wanted.is_nonnegative
            and str(x) not in TIMES
        ):
            raise InvalidInput(
                f"{x} is declared positive, but domain lets it be negative; declare it real=True"
            )
        signed = x.is_extended_real is None and wanted.is_real and not wanted.is_positive
        facts = (wanted if signed else x).assumptions0
        if (x in whole or wanted.is_integer) and not x.is_integer:
            facts = (
                {"positive": True, "integer": True}
                if x.is_extended_real is None
                else facts | {"integer": True}
            )
        symbols[spelling(x)] = x if facts == x.assumptions0 else sp.Symbol(x.name, **facts)
    return symbols


def _allows_negative(timed: Sequence[sp.Basic]) -> bool:
    return any(getattr(x, "lts", sp.S.Zero).is_extended_negative for x in timed)


def _limits(timed: Sequence[sp.Basic], domain: Domain, time: sp.Symbol) -> Range:
    """The ends of the range that conditions on `t` leave."""
    lower, upper = ALL_TIMES
    for condition in timed:
        if condition is sp.false or (condition is not sp.true and not gaps_of(condition)):
            raise InvalidInput(
                f"a life takes the positive times of one interval; give {time} such a range"
            )
        for gap in gaps_of(condition):
            edge, slope = peeled(gap, t, sp.S.Zero), domain.sign(derivative(gap, t))
            if domain.sign(gap) == 1:
                continue
            if edge is None or not slope:
                raise InvalidInput(
                    f"the range of {time} that {substitute(condition, {t: time})} gives depends on "
                    "signs that are not stated; state them, or give the support"
                )
            if slope > 0:
                lower = edge if lower == 0 else sp.Max(lower, edge)
            else:
                upper = sp.Min(upper, edge)
    return lower, upper
