"""A formula with names in place of its parts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from burrx_sym.calculus.algebra.bounded import size


def in_names(formula: sp.Basic, names: Mapping[sp.Expr, sp.Expr]) -> sp.Basic:
    """With each of `names` wherever what it stands for does, the longest first."""
    for name, part in sorted(names.items(), key=lambda pair: -size(pair[1])):
        if not part.is_Rational and not part.is_Symbol:
            formula = replaced(formula, part, name)
    return formula


def rebuilt(node: sp.Basic, args: Sequence[sp.Basic]) -> sp.Basic:
    if tuple(args) == node.args:
        return node
    plain = node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, sp.log | sp.Rel)
    plain = plain and not (node.is_Pow and args[1] == -1 and args[0].is_Rational)  # as in 1/(2/3)
    return node.func(*args, evaluate=False) if plain else node.func(*args)


def replaced(node: sp.Basic, part: sp.Expr, name: sp.Symbol) -> sp.Basic:
    """Also where the part is raised to a whole power, or stands among other terms or factors."""
    found = next(_matches(node, part, name), None)
    if found is None:
        return rebuilt(node, [replaced(arg, part, name) for arg in node.args])
    return rebuilt(found, [replaced(arg, part, name) for arg in found.args])


def _matches(node: sp.Basic, part: sp.Expr, name: sp.Symbol) -> Iterator[sp.Basic]:
    if node == part:
        yield name
    if (node.is_Add or node.is_Mul) and node.func is part.func:
        own, wanted = Counter(node.args), Counter(part.args)
        if wanted <= own:
            yield node.func(name, *(own - wanted).elements(), evaluate=False)
    if all(x.is_Pow or isinstance(x, sp.exp) for x in (node, part)):
        (base, exponent), (root, unit) = node.as_base_exp(), part.as_base_exp()
        if base == root and (exponent / unit).is_Integer:
            yield name ** (exponent / unit)
