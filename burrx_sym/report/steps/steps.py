"""A derivation: a chain of formulas, each checked against the one before."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym.calculus.algebra.definitions import Definitions, worked_out
from burrx_sym.checking.equality import verify
from burrx_sym.checking.printed_numbers import allowance, as_decimal
from burrx_sym.checking.verification import Verification
from burrx_sym.errors import InvalidInput
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.notation.parsing.domains import DomainLike
from burrx_sym.notation.printing.text import formula_text
from burrx_sym.report.markdown import WIDTH
from burrx_sym.report.steps.lines import Line, Shown
from burrx_sym.report.steps.model_steps import outline
from burrx_sym.report.steps.named_parts import formula_from, in_symbols_of
from burrx_sym.report.steps.renaming import Notation, name_of
from burrx_sym.report.steps.typesetting import Derivation

_CALL = re.compile(r"([^()]+)\(([^()]+)\)")


class Steps:
    r"""A derivation for `latex` or a notebook. Each step is a formula, or (formula, reason).

    Every step is checked against the one before with `verify`, to which `domain` and `model` go.
    One that is wrong or cannot be confirmed raises a warning, and is marked wherever it is shown.
    `name` is the left-hand side, and `given` defines symbols or functions that the steps use.

    >>> from burrx_sym import latex
    >>> steps = Steps(["1 - (1 - u)^2", ("2u - u^2", "expand")], name="R(t)", given={"u": "e^(-t)"})
    >>> print(latex(steps))
    \begin{align*}
    R{\left(t\right)} &= 1 - \left(1 - u\right)^{2} \\
    &= 2 u - u^{2} && \text{expand}
    \end{align*}
    where $u = e^{-t}$.
    """

    def __init__(
        self,
        steps: Iterable[Any],
        *,
        name: Any = None,
        given: Mapping[Any, Any] | None = None,
        domain: DomainLike = None,
        model: Lifetime | None = None,
    ) -> None:
        if not isinstance(given, Mapping | None):
            raise InvalidInput(f"given must be a dict from names to formulas; got {given!r:.60}")
        written = ([] if name is None else [(_named(name, "name"), "")]) + _written(steps)
        if len(written) < 2:
            raise InvalidInput("steps needs two formulas, or one and a name")
        formulas = [_shown(value) for value, _ in written]
        pairs = [(_named(k, "given"), formula_from(x, "given")) for k, x in (given or {}).items()]
        known = {x for part in (*formulas, *sum(pairs, ())) for x in part.atoms(sp.Symbol)}
        self._given: Definitions = [
            (in_symbols_of(key, known), in_symbols_of(x, known)) for key, x in pairs
        ]
        self._listed = self._given
        values = [worked_out(in_symbols_of(x, known), self._given) for x in formulas]
        self._lines = [Line(formulas[0], written[0][1])]
        for place, (value, reason) in enumerate(written[1:], 1):
            check, rounded = None, bool(allowance(value, printed=True))
            if place > 1 or name is None or values[0] != in_symbols_of(formulas[0], known):
                claim = value if rounded else values[place]
                check = verify(claim, values[place - 1], domain=domain, model=model)
            self._lines.append(Line(formulas[place], reason, check, _relation(check, rounded)))
        self._first_number = int(name is None)
        for fault in self._faults():
            warnings.warn(fault, stacklevel=2)

    @classmethod
    def of(cls, model: Lifetime, quantity: str) -> Steps:
        """From the definition of a model's quantity, by substitution, to its result.

        `quantity` is named as in `burrx derive`, such as "hazard", "mttf" or "entropy".
        """
        found = outline(model, quantity)
        steps = cls(
            found.steps, name=found.name, given=found.given, domain=found.domain, model=model
        )
        steps._listed = [pair for pair in steps._given if pair[0] in found.listed]
        return steps

    @property
    def checks(self) -> list[Verification]:
        """What `verify` found for each step that follows from something."""
        return [line.check for line in self._lines if line.check is not None]

    def _faults(self) -> list[str]:
        return [
            f"Step {number} is {'wrong' if line.relation == '≠' else 'not confirmed'}. "
            + repr(line.check).partition(": ")[2]
            for number, line in enumerate(self._lines, self._first_number)
            if line.check is not None and not line.check
        ]

    def __repr__(self) -> str:
        lines = [
            f"{f'  {line.relation} ' * bool(place)}{formula_text(line.formula)}"
            + f"    [{line.reason}]" * bool(line.reason)
            for place, line in enumerate(self._lines)
        ]
        lines += [f"where {formula_text(key)} = {formula_text(x)}" for key, x in self._listed]
        return "\n".join([*lines, *self._faults()])

    @property
    def _shown(self) -> Shown:
        return Shown(self._lines, self._listed, self._faults())

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        screen, page = (Derivation(self._shown, Notation(), None, width) for width in (48, WIDTH))
        return {"text/markdown": screen.markdown(), "text/latex": page.latex("")}


def _written(steps: Any) -> list[tuple[Any, str]]:
    if isinstance(steps, str | set | Mapping) or not isinstance(steps, Iterable):
        raise InvalidInput(f"steps must be a list of formulas; got {steps!r:.60}")
    pairs = [tuple(x) if isinstance(x, tuple | list) else (x, "") for x in steps]
    for pair in pairs:
        if len(pair) != 2 or not isinstance(pair[1], str):
            raise InvalidInput(f"each of steps is a formula or (formula, reason); got {pair!r:.60}")
    return [(formula, " ".join(reason.split())) for formula, reason in pairs]


def _shown(value: Any) -> sp.Expr:
    """A step as it was written: a decimal stays one."""
    formula = formula_from(value, "each of steps")
    if allowance(value, printed=True) and (number := as_decimal(str(value))) is not None:
        return sp.Float(str(number), len(number.as_tuple().digits))
    return value if isinstance(value, sp.Expr) else formula


def _named(value: Any, argument: str) -> sp.Expr:
    """A symbol, or a function of symbols such as R(t)."""
    if isinstance(value, AppliedUndef) and all(x.is_Symbol for x in value.args):
        return value
    name = name_of(value, argument)
    if isinstance(value, str) and (call := _CALL.fullmatch(name)):
        arguments = (sp.Symbol(x.strip(), positive=True) for x in call[2].split(","))
        return sp.Function(call[1].strip())(*arguments)
    return value if isinstance(value, sp.Symbol) else sp.Symbol(name, positive=True)


def _relation(check: Verification | None, rounded: bool) -> str:
    if check is None or check:
        return "≈" if rounded and (check is None or check.status != "proved") else "="
    return "≠" if check.status == "refuted" else "≟"
