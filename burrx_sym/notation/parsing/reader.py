"""From a tree to an expression."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from itertools import pairwise

import sympy as sp

from burrx_sym.notation.parsing import bound_variables, limits
from burrx_sym.notation.parsing.calls import indicator, plain_names, unknown_functions
from burrx_sym.notation.parsing.functions import call
from burrx_sym.notation.parsing.grammar import items_of, sole
from burrx_sym.notation.parsing.products import Run
from burrx_sym.notation.parsing.scope import Reading
from burrx_sym.notation.parsing.scripts import full_name
from burrx_sym.notation.parsing.tokens import Node, Token, Tree, Unreadable, leaves

_CONSTANTS = {"e": sp.E, "pi": sp.pi} | {
    str(constant): constant for constant in (sp.EulerGamma, sp.Catalan, sp.GoldenRatio)
}
_FENCES = {"|": "Abs", "⌊": "floor", "⌈": "ceiling"}
_RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "=": sp.Eq, "!=": sp.Ne}


class Reader(Reading):
    """Reads the trees of one formula."""

    def __init__(
        self, tokens: Sequence[Token], latex: bool, symbols: Mapping[str, sp.Symbol] | None = None
    ) -> None:
        """A name is positive unless `symbols` has it. Without `symbols`, it may be any number."""
        super().__init__(tokens, latex)
        self._symbols = symbols
        self.functions = unknown_functions(tokens)
        self.plain = plain_names(tokens) | set(symbols or ())
        #: The conditions of cases that were left out because names are positive.
        self.ruled_out: list[Tree] = []

    def factors(self, node: Tree) -> list[sp.Expr]:
        if node.type == "items":
            if len(node.children) > 1:
                advice = "a comma only separates arguments; write numbers as 1000 and 0.5"
                raise Unreadable(advice, node.children[1])
            node = node.children[0]
        with self.at(node):
            match node.type:
                case "sum":
                    return self._sum(node)
                case "group":
                    opening, inside, _ = node.children
                    if opening.value in _FENCES:
                        return [call(_FENCES[opening.value], [self.value(inside)])]
                    return self.factors(inside)
                case "fraction":
                    kind, above, below = node.children
                    return self._quotient(kind.value, self.argument(above), self.argument(below))
                case "infix":
                    return self._quotient(node.children[1].value, *node.children[::2])
            return [self._single(node)]

    def _single(self, node: Tree) -> sp.Expr:
        match node.type:
            case "NUMBER":
                return limits.number(node.value)
            case "INFINITY":
                return sp.oo
            case "NAME":
                return self._name(node)
            case "root":
                sign, inside = node.children
                order = self.script(sign.above) if sign.above else sp.Integer(2)
                radicand = self.value(self.argument(inside))
                if order.is_odd and radicand.is_negative:
                    return -limits.power(-radicand, 1 / order)
                return limits.power(radicand, limits.checked(1 / order))
            case "integral":
                return bound_variables.integral(self, node)
            case "solution":
                return bound_variables.solution(self, node)
            case "cases":
                return self.piecewise(node.children[1::4], node.children[3::4])
            case "FUNCTION" | "BIG":
                raise Unreadable(f"put brackets round {node.value} and what it applies to")
        where = node.children[1] if isinstance(node, Node) else node
        raise Unreadable("a condition stands where a value should; put a comma before it", where)

    def _sum(self, node: Node) -> list[sp.Expr]:
        terms: list[list[sp.Expr]] = []
        signs: list[sp.Expr] = []
        outer = self.ended
        for child in node.children:
            if child.type == "SIGN":
                signs += [sp.S.NegativeOne] * (child.value == "-")
            else:
                terms.append(signs + Run(self, child.children).factors())
                signs, self.ended = [], self.ended | bound_variables.indices_in(child.children)
        self.ended = outer
        return terms[0] if len(terms) == 1 else [limits.add(list(map(limits.multiply, terms)))]

    def _quotient(self, kind: str, above: Tree, below: Tree) -> list[sp.Expr]:
        if kind in ("frac", "over"):
            return self.factors(above) + self.inverted(self.factors(below))
        name = "Mod" if kind == "bmod" else "binomial"
        if name == "Mod" and len(above.children) + len(below.children) > 2:
            raise Unreadable("put brackets round each side of mod")
        return [call(name, [self.value(above), self.value(below)])]

    def _name(self, token: Token) -> sp.Expr:
        name = full_name(token)
        if name in self.bound:
            return self.bound[name]
        if name == "∂":
            raise Unreadable(r"write a derivative as \frac{\partial}{\partial t} and its formula")
        if (self.ended - set(self.bound)) & {part.value for part in leaves(token)}:
            raise Unreadable(
                "this holds the index of a sum or product that ended at the last + or -; "
                "put brackets round all its terms, or use another letter"
            )
        if name.startswith("I_") and any(x.type == "RELATION" for x in leaves(*token.below)):
            return indicator(self, token, None)
        if indexed := bound_variables.indices_of(self, token):
            known, (base, indices) = self._symbols or {}, indexed
            label = known.get(base, known.get(name, sp.Symbol(base, positive=True)))
            return sp.IndexedBase(sp.Symbol(base, **label.assumptions0))[indices]
        if name == "gamma_E" and token.below and token.below[0].upright:
            return sp.EulerGamma
        if name in _CONSTANTS and not token.literal:
            return _CONSTANTS[name]
        if self._symbols is None:
            return sp.Symbol(name)
        return self._symbols.get(name, sp.Symbol(name, positive=True))

    def piecewise(self, values: Sequence[Tree], conditions: Sequence[Tree]) -> sp.Expr:
        """Cases that positive names rule out are not read, since they may be undefined."""
        tests = [self.condition(condition) for condition in conditions]
        rows = []
        for value, test, condition in zip(values, tests, conditions, strict=True):
            if test is not sp.false:
                rows.append((self.value(value), test))
            elif sole(value).type != "NUMBER":
                self.ruled_out.append(condition)
            if test is sp.true:
                break
        if not rows:
            raise Unreadable("no case holds, since names are taken as positive; add one that does")
        return sp.Piecewise(*rows)

    def condition(self, node: Tree) -> sp.Basic:
        node = sole(node)
        with self.at(node):
            match node.type:
                case "OTHERWISE":
                    return sp.true
                case "group":
                    return self.condition(node.children[1])
                case "either" | "both":
                    join = sp.Or if node.type == "either" else sp.And
                    return join(*map(self.condition, node.children[::2]))
                case "items":
                    return self._listed(node.children[::2])
                case "relation":
                    sides = pairwise(map(self._several, node.children[::2]))
                    signs = zip(node.children[1::2], sides, strict=True)
                    return sp.And(
                        *(
                            _RELATIONS[sign.value](a, b)
                            for sign, pair in signs
                            for a, b in itertools.product(*pair)
                        )
                    )
            raise Unreadable("a condition is needed here, such as t > 1 or otherwise")

    def _several(self, side: Tree) -> list[sp.Expr]:
        """One side of a relation, which may list several, as in (a, b) > 0."""
        listed = sole(side).type == "group" and len(items_of(sole(side))) > 1
        return [self.value(item) for item in (items_of(sole(side)) if listed else [side])]

    def _listed(self, items: Sequence[Tree]) -> sp.Basic:
        """Conditions that all hold. In `a, b > 0` the first name shares the relation."""
        tests, shared = [], None
        for item in reversed(items):
            if sole(item).type == "NAME" and shared and len(shared.children) == 3:
                item = Node("relation", [item, *shared.children[1:]])
            shared = item if item.type == "relation" else None
            tests.append(self.condition(item))
        return sp.And(*tests)
