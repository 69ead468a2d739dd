"""Sub-expressions given names, to be explained after "where"."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.bounded import size
from burrx_sym.calculus.algebra.definitions import Definitions
from burrx_sym.calculus.algebra.exact import exact, in_order
from burrx_sym.errors import InvalidInput
from burrx_sym.notation.parsing import parse_either
from burrx_sym.notation.printing.latex_names import name_latex
from burrx_sym.notation.printing.naming import rebuilt, replaced
from burrx_sym.notation.printing.ordering import varies
from burrx_sym.report.steps.renaming import Notation, name_of

_MOST_NAMES, _LEAST_SIZE, _LEAST_SAVING = 5, 6, 6


def unsimplified(node: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """`node` with `values` put in, and with no terms or factors then brought together."""
    if node in values:
        return values[node]
    return rebuilt(node, [unsimplified(arg, values) for arg in node.args])


def formula_from(value: Any, argument: str) -> sp.Expr:
    return parse_either(value) if isinstance(value, str) else exact(value, argument)


def in_symbols_of(expr: sp.Expr, known: Iterable[sp.Symbol]) -> sp.Expr:
    """`expr` with each symbol replaced by the known one of its name, whatever their assumptions."""
    by_name = {name_latex(x.name): x for x in in_order(known) if not x.is_Dummy}
    own = (x for x in expr.atoms(sp.Symbol) if not x.is_Dummy)
    return expr.xreplace({x: by_name.get(name_latex(x.name), x) for x in own})


def with_named_parts(
    formulas: Sequence[sp.Basic], where: Any, notation: Notation
) -> tuple[list[sp.Basic], Definitions]:
    """The formulas with names for parts of them, and what each name stands for.

    `where` maps names to parts, or is True to have the parts that recur found.
    """
    if not isinstance(where, Mapping | bool | None):
        raise InvalidInput(f"where must be True, or a dict from names to parts; got {where!r:.60}")
    if not where:
        return list(formulas), []
    symbols = {x for formula in formulas for x in formula.atoms(sp.Symbol)}
    functions = {x.func for f in formulas for x in f.atoms(sp.core.function.AppliedUndef)}
    named = [*(x for x in symbols if not x.is_Dummy), *functions]
    taken = {name_latex(notation.shown(x.name)) for x in named}
    naming = _Naming(formulas)
    if where is True:
        while len(naming.names) < _MOST_NAMES and (part := naming.most_repeated()) is not None:
            naming.name(part)
        taken |= {name_latex(x.name) for x in symbols if x.is_Dummy}
        for stand_in, _ in naming.definitions():
            notation.parts[stand_in] = name = _unused(stand_in.name, taken)
            taken.add(name_latex(name))
    else:
        for name, part in _users_parts(where, symbols, taken):
            notation.parts[naming.name(part, name)] = name
    return naming.formulas[: len(formulas)], naming.definitions()


def _users_parts(
    where: Mapping[Any, Any], symbols: set[sp.Symbol], taken: set[str]
) -> list[tuple[str, sp.Expr]]:
    """The largest first, so that a part is found before those inside it are named."""
    parts: dict[sp.Symbol, sp.Expr] = {}
    for key, value in where.items():
        name = name_of(key, "where")
        if name_latex(name) in taken:
            raise InvalidInput(f"where: the name {name} is in use already; choose another")
        taken.add(name_latex(name))
        parts[sp.Symbol(name)] = formula_from(value, "where")
    parts = {name: in_symbols_of(x, [*symbols, *parts]) for name, x in parts.items()}
    for name in parts:  # A part may use the names before it.
        parts[name] = parts[name].xreplace({x: parts[x] for x in parts if x not in symbols})
    return sorted(((name.name, x) for name, x in parts.items()), key=lambda pair: -size(pair[1]))


def _unused(first: str, taken: set[str]) -> str:
    letters = "uvwzy" if first == "u" else "cdkm"
    names = itertools.chain(letters, (f"{first}_{k}" for k in itertools.count(1)))
    return next(name for name in names if name_latex(name) not in taken)


class _Naming:
    """`formulas` are the given ones, followed by what each of `names` stands for."""

    def __init__(self, formulas: Sequence[sp.Basic]) -> None:
        self.formulas, self.names = list(formulas), list[sp.Symbol]()

    def name(self, part: sp.Expr, asked_as: str = "") -> sp.Symbol:
        """The stand-in is called u or c, which places it among the variables or the constants."""
        stand_in = sp.Dummy("u" if varies(part) else "c")
        shorter = [replaced(formula, part, stand_in) for formula in self.formulas]
        if shorter == self.formulas:
            raise InvalidInput(
                f"where: {part}, named {asked_as}, is not a part of the formula; "
                "write it as it stands there"
            )
        self.formulas, self.names = [*shorter, part], [*self.names, stand_in]
        return stand_in

    def definitions(self) -> Definitions:
        """Each after those that it uses."""
        parts = self.formulas[len(self.formulas) - len(self.names) :]
        waiting, ordered = dict(zip(self.names, parts, strict=True)), []
        while waiting:
            ready = next(name for name, part in waiting.items() if not part.has(*waiting))
            ordered.append((ready, waiting.pop(ready)))
        return ordered

    def most_repeated(self) -> sp.Expr | None:
        """The part whose name would save most. One with a bound variable means nothing outside."""
        nodes = [node for formula in self.formulas for node in sp.preorder_traversal(formula)]
        bound = {x for node in nodes for x in getattr(node, "bound_symbols", ())}
        parts = Counter(x.as_coeff_Mul()[1] for x in nodes if isinstance(x, sp.Expr))
        savings = {
            part: (count - 1) * (size(part) - 1)
            for part, count in parts.items()
            if size(part) >= _LEAST_SIZE and part not in self.formulas and not part.has(*bound)
        }
        best = max(in_order(savings), key=savings.__getitem__, default=None)
        return best if best is not None and savings[best] >= _LEAST_SAVING else None
