"""Any system of named units, from its paths or its edges."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp
from sympy.printing.printer import Printer

from burrx_sym.calculus.algebra.derivatives import derivative, merged
from burrx_sym.calculus.algebra.domain import Range
from burrx_sym.calculus.algebra.exact import substitute
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.models.formulas import Formulas
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.network.decision_diagram import Diagram
from burrx_sym.models.network.frontier_method import diagram_of
from burrx_sym.models.network.polynomials import polynomial, too_long
from burrx_sym.models.network.probabilities import system_state
from burrx_sym.models.network.topology import TERMINALS, Name, wired
from burrx_sym.models.state import At, State
from burrx_sym.notation.printing.latex_names import name_latex

_LIVES_AT_ONCE = 1 << 14


class Network(Lifetime):
    """Named, independent units. A name is the same unit wherever it appears.

    Give one of three descriptions:

    - `paths=[["a", "c"], ...]`: the network works while all the units of some path work.
    - `edges=[("in", "a"), ("a", "c"), ...]`: a block diagram, with arrows from unit to unit.
    - `edges=[("in", "x", "a"), ...]`: two-way links between junctions, each with its unit last.

    With edges, it works while working units join its `terminals`. These are "in" and "out" unless
    given, or evident from the arrows. Terminals and junctions never fail. `directed` makes links
    one-way, or arrows two-way. The result is exact, from a decision diagram.

    >>> from burrx_sym import Exponential
    >>> units = dict.fromkeys("abcde", Exponential(rate=sp.Symbol("r", positive=True)))
    >>> links = [("in", "x", "a"), ("in", "y", "b"), ("x", "out", "c"), ("y", "out", "d")]
    >>> Network(units, edges=[*links, ("x", "y", "e")]).mttf()
    49/(60*r)
    """

    _any_clock = True

    def __init__(
        self,
        units: Mapping[Any, Lifetime],
        *,
        paths: Iterable[Iterable[Name]] | None = None,
        edges: Iterable[Sequence[Name]] | None = None,
        terminals: tuple[Name, Name] | None = None,
        directed: bool | None = None,
    ) -> None:
        if not isinstance(units, Mapping) or not units:
            raise InvalidInput(f"units must be a dict from names to lifetimes; got {units!r:.60}")
        lives = [lifetime(unit, f"units[{name!r:.40}]") for name, unit in units.items()]
        self._define(lives, form=wired(units, paths, edges, terminals, directed))

    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        network = object.__new__(Network)
        network._define(units, form=self._form)
        return network

    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        wiring = self._form
        arguments: list[tuple[str, Any]] = [("", dict(zip(wiring.names, self._units, strict=True)))]
        if wiring.paths:
            arguments.append(("paths", list(map(list, wiring.paths))))
        else:
            arguments.append(("edges", list(wiring.edges)))
            arguments += [("terminals", wiring.terminals)] * (wiring.terminals != TERMINALS)
            arguments += [("directed", wiring.directed)] * (wiring.directed == wiring.has_links)
        return "Network", [(key, _Shown(value)) for key, value in arguments]

    @property
    def _diagram(self) -> Diagram:
        return diagram_of(self._form)

    @functools.cached_property
    def _polynomials(self) -> dict[str, tuple[sp.Expr, dict[Any, sp.Dummy]]]:
        """The reliability in terms of the units' "sf", and of their "cdf", where each is short."""
        found = {x: polynomial(self._diagram, self._units, x == "cdf") for x in ("sf", "cdf")}
        return {name: pair for name, pair in found.items() if pair}

    def _derive(self) -> Formulas:
        if not self._polynomials:
            raise too_long(f"this network of {len(self._units)} units")

        def put(expr: sp.Expr, name: str) -> sp.Expr:
            symbols = self._polynomials[name][1]
            return merged(
                substitute(expr, {x: getattr(u._formulas, name) for u, x in symbols.items()})
            )

        def pdf() -> sp.Expr:
            name, (works, symbols) = next(iter(self._polynomials.items()))
            signed = works if name == "sf" else -works
            slopes = {
                u: put(sp.factor_terms(derivative(signed, x)), name) for u, x in symbols.items()
            }
            return merged(sp.Add(*(slope * unit._formulas.pdf for unit, slope in slopes.items())))

        sides = {x: put(p if x == "sf" else 1 - p, x) for x, (p, _) in self._polynomials.items()}
        return Formulas(sides.get("cdf"), sides.get("sf"), pdf).tidied()

    def _state(self, at: At) -> State:
        return system_state(self._diagram, [at.state(unit) for unit in self._units], at.arithmetic)

    def _final_hazard(self) -> sp.Expr:
        """In the end the path that ages most slowly is the one left."""
        hazards = {unit: unit._final_hazard() for unit in self._distinct}
        return self._diagram.folded(
            sp.oo, sp.S.Zero, lambda i, failed, works: min(failed, hazards[self._units[i]] + works)
        )

    def _support(self) -> Range:
        def longest_path(ends: Sequence[sp.Expr]) -> sp.Expr:
            if len(set(ends)) == 1:
                return ends[0]
            return self._diagram.folded(
                sp.S.Zero, sp.oo, lambda i, a, b: sp.Max(a, sp.Min(ends[i], b))
            )

        lowers, uppers = zip(*(unit.support for unit in self._units), strict=True)
        return longest_path(lowers), longest_path(uppers)

    def _simulate(self, generator: np.random.Generator, count: int) -> Floats:
        def longest_path(lives: Floats) -> Any:
            ends: tuple[Any, Any] = (0.0, np.inf)
            return self._diagram.folded(
                *ends, lambda i, a, b: np.maximum(a, np.minimum(lives[i], b))
            )

        lives = np.array([unit._simulate(generator, count) for unit in self._units])
        parts = np.array_split(lives, -(-count // _LIVES_AT_ONCE), axis=1)
        return np.concatenate([longest_path(part) for part in parts])

    @functools.cached_property
    def _costly(self) -> bool:  # type: ignore[override]
        return len(self._diagram.rows) > 1000

    @functools.cached_property
    def _exponential(self) -> bool:
        return all(unit._exponential for unit in self._distinct) and "sf" in self._polynomials


class _Shown:
    """An argument that holds names, which must not reach LaTeX as they stand."""

    def __init__(self, value: Any) -> None:
        self._value = value

    def __repr__(self) -> str:
        return repr(self._value)

    def _latex(self, printer: Printer) -> str:
        def typeset(value: Any) -> str:
            if isinstance(value, dict):
                items = (rf"{typeset(name)} = {printer._print(x)}" for name, x in value.items())
                return r"\left\{" + r",\ ".join(items) + r"\right\}"
            if isinstance(value, list | tuple):
                left, right = "[]" if isinstance(value, list) else "()"
                return rf"\left{left}" + r",\ ".join(map(typeset, value)) + rf"\right{right}"
            tex = name_latex(str(value))
            return rf"\mathrm{{{tex}}}" if len(tex) > 1 and tex.isalpha() else tex

        return typeset(self._value)
