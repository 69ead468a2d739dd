"""A run of factors: what each function, sum and slash in it governs."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from burrx_sym.notation.parsing import ambiguities, bound_variables, calls, limits
from burrx_sym.notation.parsing.functions import CONSTRUCTS, FUNCTIONS, INVERSES, call
from burrx_sym.notation.parsing.grammar import items_of, unbraced
from burrx_sym.notation.parsing.scope import Reading
from burrx_sym.notation.parsing.tokens import Node, Token, Tree, Unreadable, leaves


class Run:
    """Reads factors, and the operators between them, from left to right."""

    def __init__(self, reader: Reading, parts: Sequence[Tree]) -> None:
        self.reader, self.parts, self.place = reader, parts, 0

    def factors(self) -> list[sp.Expr]:
        result: list[sp.Expr] = []
        while self.place < len(self.parts):
            operators = []
            while isinstance(self.parts[self.place], Token):
                operators.append(self._take())
            first = self.parts[self.place]
            unit = self._unit()
            if operators and operators[0].type == "OVER":
                ambiguities.check_divisor(
                    operators[0], first, self.parts[self.place : self.place + 2]
                )
                with self.reader.at(first):
                    unit = self.reader.inverted(unit)
            result += unit + [sp.S.NegativeOne for sign in operators if sign.value == "-"]
            ambiguities.check_neighbours(self.reader, self.parts, self.place)
        return result

    def _take(self) -> Tree:
        self.place += 1
        return self.parts[self.place - 1]

    def _next_factor(self) -> Node | None:
        following = self.parts[self.place] if self.place < len(self.parts) else None
        return following if isinstance(following, Node) else None

    def _unit(self) -> list[sp.Expr]:
        """One factor, together with those that it governs."""
        factor = self._take()
        head, *suffixes = factor.children
        if head.type == "BIG":
            body = self._governed(head, bound_variables.reach(head, self.parts[self.place :]))
            with self.reader.at(head):
                return [bound_variables.series(self.reader, head, body)]
        if variables := bound_variables.derivative_variables(self.reader, factor):
            body = variables[1] or self._governed(head, len(self.parts) - self.place)
            return [bound_variables.derivative(self.reader, head, variables[0], body)]
        if head.type == "FUNCTION":
            with self.reader.at(head):
                return [self._call(head, FUNCTIONS[head.value], suffixes)]
        if head.type == "NAME" and (bracket := self._next_factor()):
            name = calls.function_named(self.reader, factor, bracket)
            if name is not None:
                with self.reader.at(head):
                    return [self._call(head, name, suffixes)]
        if not suffixes:
            return self.reader.factors(head)
        return [self._suffixed(self.reader.value(head), suffixes)]

    def _governed(self, head: Tree, count: int) -> Node:
        body = list(self.parts[self.place : self.place + count])
        self.place += count
        if not body or isinstance(body[0], Token):
            raise Unreadable("this needs a term after it; put a negative one in brackets", head)
        return Node("sum", [Node("run", body)])

    def _call(self, head: Token, name: str, raised: Sequence[Tree]) -> sp.Expr:
        """A function at its arguments. An empty `name` is that of an unknown function."""
        exponent = self._suffixed(sp.Dummy(positive=True), raised).as_base_exp()[1]
        if exponent == -1 and name in INVERSES:
            name, exponent = INVERSES[name], sp.S.One
        order = raised[0].children[-1] if len(raised) == 1 and raised[0].type == "power" else None
        bracketed = order is not None and next(leaves(unbraced(order))).value == "("
        derived = name == "polygamma" and bracketed and head.type == "NAME"  # ψ^{(n)}
        plain = name and order is not None and not bracketed and exponent != -1
        if raised and not (derived or plain):
            raise Unreadable(
                "a superscript on a function could be a power, an inverse or a label; "
                "write a power as (f(t))^n and a label as a subscript",
                raised[0],
            )
        following = self._next_factor()
        if following is None:
            raise Unreadable(f"{head.value} is a function; give its argument in brackets")
        bracket, *suffixes = following.children
        if name == "indicator" or derived:
            self._take()
            value = (
                call(name, [exponent, *map(self.reader.value, items_of(bracket))])
                if derived
                else calls.indicator(self.reader, head, bracket)
            )
            return self._suffixed(value, suffixes)
        if name in CONSTRUCTS or calls.holds_arguments(bracket):
            self._take()
            ambiguities.check_power_of_call(self.reader, name, suffixes)
            if name in CONSTRUCTS:
                value = bound_variables.construct(self.reader, name, bracket)
            else:
                arguments = [self.reader.value(item) for item in items_of(bracket)]
                value = calls.applied(self.reader, head, name, arguments)
        else:
            argument, suffixes = limits.multiply(self._unit()), []
            ambiguities.check_bare_argument(
                head, following, self.parts[self.place : self.place + 2]
            )
            value = calls.applied(self.reader, head, name, [argument])
        return self._suffixed(limits.power(value, exponent) if raised else value, suffixes)

    def _suffixed(self, value: sp.Expr, suffixes: Sequence[Tree]) -> sp.Expr:
        ambiguities.check_suffixes(self.reader, suffixes)
        for suffix in suffixes:
            if suffix.type == "BANG":
                with self.reader.at(suffix):
                    value = call("factorial", [value])
                continue
            _, *sign, atom = suffix.children
            exponent = self.reader.value(self.reader.argument(atom))
            with self.reader.at(suffix):
                value = limits.power(
                    value, -exponent if sign and sign[0].value == "-" else exponent
                )
        return value
