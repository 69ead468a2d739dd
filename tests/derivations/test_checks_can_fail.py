"""Each printed formula that holds is corrupted, and must then stop holding."""

import copy
import random

import pytest
import sympy as sp
from sympy.core.function import AppliedUndef

from burrx_sym import Equation, load_paper
from burrx_sym.audit.claim import force
from burrx_sym.audit.loading import paper_names

CLAIMS = {
    f"{name} {id}": claim
    for name in paper_names()
    for id, (_, claim) in load_paper(name)._claims.items()
    if isinstance(claim, Equation)
}


def leaves(node, path=()):
    """The place of each symbol, entry and function, other than an index or a limit."""
    if isinstance(node, sp.Symbol | sp.Indexed | AppliedUndef):
        yield path, node
    elif isinstance(node, sp.Sum | sp.Product | sp.Integral):
        yield from leaves(node.function, (*path, 0))
    elif isinstance(node, sp.Piecewise):
        yield from leaves(node.args[0].expr, (*path, 0, 0))
    else:
        for place, arg in enumerate(node.args):
            yield from leaves(arg, (*path, place))


def replaced(node, path, new):
    if not path:
        return new
    args = list(node.args)
    args[path[0]] = replaced(args[path[0]], path[1:], new)
    return node.func(*args)


def corruptions(formula, generator):
    """One leaf a little larger, one squared, and one mistaken for another."""
    found = list(leaves(formula))
    for change in (lambda x: x * sp.Rational(1001, 1000), lambda x: x**2):
        path, leaf = generator.choice(found)
        yield replaced(formula, path, change(leaf))
    path, leaf = generator.choice(found)
    symbols = (x for _, x in found if x.is_Symbol and x in formula.free_symbols and x != leaf)
    yield replaced(formula, path, generator.choice([*symbols] or [leaf / 2]))


def changed(claim, **parts):
    other = copy.copy(claim)
    vars(other).update(parts, _correct=None)
    return other.judge().verdict


@pytest.mark.parametrize("name", CLAIMS)
def test_a_corrupted_formula_no_longer_holds(name):
    claim, generator = CLAIMS[name], random.Random(name)
    paper, id = name.split()
    if load_paper(paper)[id].verdict not in ("proved", "agrees"):
        pytest.skip("it does not hold as printed")
    printed = force(claim._printed)
    printed = sp.Tuple(*printed) if isinstance(printed, list | tuple) else printed
    for wrong in corruptions(printed, generator):
        assert changed(claim, _printed=wrong) in ("refuted", "undecided"), wrong
    for key, formula in (where := force(claim._where) or {}).items():
        assert changed(claim, _where={**where, key: formula * 999 / 1000}) in (
            "refuted",
            "undecided",
        ), key
