"""A user's own family, from one formula that is checked to be a distribution."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, cast

import sympy as sp

from burrx_sym.calculus.algebra.bounded import EXCLUSIVE, bounded
from burrx_sym.calculus.algebra.domain import Range, gaps_of, natural_range
from burrx_sym.calculus.algebra.exact import Scalar, as_typed, substitute
from burrx_sym.calculus.algebra.sums import runs_over_lists
from burrx_sym.errors import BurrxError, InvalidInput, PrecisionError
from burrx_sym.models.distribution import Distribution
from burrx_sym.models.families.evident import evident_conditions, evident_support, normalising
from burrx_sym.models.families.typed_form import NAMES, Form, Wording, statement
from burrx_sym.models.families.typed_formulas import derived_formulas
from burrx_sym.models.families.validity import fault_of, jump
from burrx_sym.models.formulas import ALL_TIMES, Formulas
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import real, t
from burrx_sym.notation.parsing.domains import DomainLike, plain_symbol
from burrx_sym.notation.printing.prose import described
from burrx_sym.notation.printing.text import typed


class Typed(NamedTuple):
    """A model, what was stated of it, and a sentence on a support that was found and not stated."""

    model: Custom
    statement: Wording
    remark: str


def from_formula(
    quantity: str,
    expr: sp.Expr | str,
    variable: sp.Symbol | str | None,
    support: Sequence[Scalar] | None = None,
    domain: DomainLike = None,
    values: Mapping[str, sp.Expr] | None = None,
) -> Typed:
    entries = expr.atoms(sp.Indexed) if isinstance(expr, sp.Expr) else ()
    named = {x: sp.Symbol(plain_symbol(x).name, **x.base.label.assumptions0) for x in entries}
    if named and not runs_over_lists(expr):
        ends = support and [substitute(x, named) if isinstance(x, sp.Expr) else x for x in support]
        found = from_formula(quantity, substitute(expr, named), variable, ends, domain, values)
        model = found.model.subs({name.name: x for x, name in named.items()})
        return found._replace(model=cast("Custom", model))
    with EXCLUSIVE:
        stated = statement(quantity, expr, variable, support, domain, values or {})
        form, time, remark = stated.form, stated.time, ""
        if (
            not form.expr.has(t)
            and quantity != "hazard"
            and (quantity != "pdf" or form.support[1] is sp.oo)
        ):
            raise InvalidInput(f"expr does not depend on {time}, so it is not a {NAMES[quantity]}")
        try:
            _check_somewhere(form)
        except InvalidInput as error:
            form = _mended(stated, error)
            remark = (
                f"No support is stated. The formula is a {NAMES[quantity]} for "
                f"{range_text(time, form.support)}, and is taken there."
            )
    # A symbol without assumptions stays the user's own, though the form has declared its sign.
    bare = {x.name: x for x in getattr(expr, "free_symbols", ()) if x.is_extended_real is None}
    return Typed(Custom(form, [bare.get(x.name, x) for x in form.symbols]), stated, remark)


def range_text(x: sp.Symbol, ends: Range) -> str:
    lower, upper = map(typed, ends)
    return f"{x} > {lower}" if ends[1] is sp.oo else f"{lower} < {x} < {upper}"


def _mended(stated: Wording, error: InvalidInput) -> Form:
    """The form on its evident support; otherwise the error, with what may explain it."""
    form, lower = stated.form, stated.stated_lower
    if lower is not None and lower.is_extended_negative:
        raise InvalidInput(
            f"expr is stated for negative {stated.time} too, and a lifetime is never negative"
        ) from None
    has_cases = form.trimmed().support != form.support  # Then they state the support.
    found = None if has_cases else evident_support(form.trimmed())
    if found is not None and lower is None:
        return found
    if found is not None:
        raise InvalidInput(
            f"{error}. It is one for {range_text(stated.time, found.support)}"
        ) from None
    if constant := bounded(lambda: normalising(form.trimmed())):
        raise InvalidInput(
            f"expr is a {NAMES[form.quantity]} if {constant}, which is not stated; if that is "
            "meant, write it into the formula or give it with --set"
        ) from None
    raise error


class Custom(Distribution):
    """A `Form`, with `numbers` put in for its symbols."""

    _may_level_off = True

    def __init__(self, form: Form, numbers: Sequence[sp.Expr]) -> None:
        values = {x: _as_declared(value, x) for x, value in zip(form.symbols, numbers, strict=True)}
        plain = form == Form(form.quantity, form.expr)
        self._define(numbers=list(values.values()), form=tuple(form[: 2 if plain else None]))
        if (broken := _trimmed(form).domain.broken(values)) is not None:
            given = {x: value for x, value in values.items() if broken.has(x)}
            raise InvalidInput(f"the model needs {broken}; got {described(given)}")
        if not self.free_symbols:
            _check(form, values)

    @property
    def _stated(self) -> Form:
        return _trimmed(Form(*self._form))

    @property
    def _template(self) -> tuple[Formulas, tuple[sp.Symbol, ...]]:
        return derived_formulas(self._stated), Form(*self._form).symbols

    @functools.cached_property
    def _values(self) -> dict[sp.Symbol, sp.Expr]:
        return dict(zip(Form(*self._form).symbols, self._numbers, strict=True))

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        return Custom(Form(*self._form), numbers)

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        form = Form(*self._form)
        arguments = [("", substitute(form.expr, self._values))]
        arguments += [("support", self.support)] * (form.support != ALL_TIMES)
        if conditions := self._filled(form.conditions):
            arguments.append(("domain", conditions))
        return f"Lifetime.from_{form.quantity}", arguments

    def _support(self) -> Range:
        lower, upper = (substitute(end, self._values) for end in self._stated.support)
        return lower, upper

    def _filled(self, conditions: Iterable[sp.Basic]) -> list[sp.Basic]:
        return [x for x in (substitute(x, self._values) for x in conditions) if x.free_symbols]

    @property
    def _found(self) -> list[sp.Basic]:
        """The conditions that nobody stated, and without which it is no distribution."""
        return self._filled(evident_conditions(self._stated)) if self.free_symbols else []

    def _conditions(self) -> list[sp.Basic]:
        return [*self._filled(self._stated.domain.conditions), *self._found]

    def _signed(self) -> set[sp.Symbol]:
        return {value for x, value in self._values.items() if x.is_real and not x.is_nonnegative}

    def _constraints(self) -> list[sp.Expr]:
        ranges = {x: natural_range(x) for x in self._values}
        return [
            *(value for x, value in self._values.items() if ranges[x][0] == 0),
            *(-value for x, value in self._values.items() if ranges[x][1] == 0),
            *(gap for condition in self._conditions() for gap in gaps_of(condition)),
        ]


_trimmed = functools.lru_cache(maxsize=128)(Form.trimmed)


def _as_declared(value: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """The formulas were derived under the symbol's assumptions, so its value must meet them."""
    value = real(value, str(symbol))
    for assumption in ("positive", "nonnegative", "negative", "nonpositive", "integer"):
        if getattr(symbol, f"is_{assumption}") and getattr(value, f"is_{assumption}") is False:
            raise InvalidInput(f"{symbol} was declared {assumption}; got {as_typed(value)}")
    return value


def _check(form: Form, values: Mapping[sp.Symbol, sp.Expr]) -> None:
    what, inner = NAMES[form.quantity], _trimmed(form)
    what += f" with {described(values)}" if values else ""
    try:
        fault = fault_of(inner, tuple(values[x] for x in inner.symbols))
        if fault and form.quantity in ("cdf", "sf"):
            fault = jump(form, values) or fault
    except PrecisionError as error:
        raise PrecisionError(f"we could not tell whether expr is a {what}: {error}") from None
    if fault:
        raise InvalidInput(f"expr is not a {what}: {fault}")


def _check_somewhere(form: Form) -> None:
    """A formula with symbols must be a distribution for some of their values."""
    domain = _trimmed(form).domain.given(symbols=form.symbols)
    count = 1 if not domain else 4 if form.expr.has(sp.Integral, sp.Sum) else 12
    errors: list[BurrxError] = []
    for trial in domain.trials(count):
        try:
            return _check(form, {x: trial[x] for x in form.symbols})
        except (InvalidInput, PrecisionError) as error:
            errors.append(error)
        if len(errors) > 2 and all(isinstance(x, PrecisionError) for x in errors[-3:]):
            break  # Each of these costs seconds.
    doubts = [x for x in errors if isinstance(x, PrecisionError)]
    if doubts and (2 * len(doubts) > len(errors) or len(errors) < count):
        raise doubts[0]
    faults = [str(x) for x in errors if x not in doubts] or ["the conditions cannot all hold"]
    raise InvalidInput(
        f"{faults[0]}" + ". Other choices of its symbols fail too" * (len(errors) > 1)
    )
