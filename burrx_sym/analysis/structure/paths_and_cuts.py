"""What follows from a system's structure alone: minimal path sets, cut sets and the signature."""

from __future__ import annotations

import functools
import itertools
import math
from decimal import Decimal
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.analysis.structure.units import (
    as_system,
    diagram_of_parts,
    named_units,
    parts_of,
    unit_count,
)
from burrx_sym.errors import NoSolution
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.network.decision_diagram import MOST_STEPS, NO, YES, Diagram, Nodes, too_large
from burrx_sym.models.network.minimal_sets import members, minimal_sets
from burrx_sym.models.network.network import Network
from burrx_sym.models.network.topology import Name

_MOST_SETS = 100_000
_MOST_SIGNATURE_WORK = 30_000_000


def minimal_paths(system: Lifetime) -> list[tuple[Name, ...]]:
    """The least sets of units whose working keeps the system working, smallest first.

    Units have the names that `named_units` gives. Raises NoSolution above 100,000 sets.

    >>> from burrx_sym import Exponential, KOutOfN
    >>> minimal_paths(KOutOfN(2, Exponential(rate=1), copies=3))
    [('1', '2'), ('1', '3'), ('2', '3')]
    """
    return _listed(as_system(system), cuts=False)


def minimal_cuts(system: Lifetime) -> list[tuple[Name, ...]]:
    """The least sets of units whose failure fails the system; otherwise as `minimal_paths`.

    >>> from burrx_sym import Exponential, Parallel, Series
    >>> minimal_cuts(Series(Exponential(rate=1), Parallel(Exponential(rate=2), copies=2)))
    [('1',), ('2.1', '2.2')]
    """
    return _listed(as_system(system), cuts=True)


def signature(system: Lifetime) -> tuple[sp.Rational, ...]:
    """For each i, the exact chance that the ith unit to fail fails the system (Samaniego, 1985).

    Every order of failure counts alike, as it does when the units are alike.

    >>> from burrx_sym import Exponential, Parallel, Series
    >>> signature(Series(Exponential(rate=1), Parallel(Exponential(rate=1), copies=2)))
    (1/3, 2/3, 0)
    """
    model: Any = as_system(system)
    n = len(named_units(model))
    if not isinstance(model, Network) and n == model._total:
        return tuple(sp.Integer(int(i == n - model._needed)) for i in range(n))
    diagram = diagram_of_units(model)
    if n * len(diagram.rows) > _MOST_SIGNATURE_WORK:
        raise NoSolution(
            f"the signature of these {n:,} units would take too long; ask for that of a part"
        )
    zero = np.zeros(n + 1, dtype=object)
    one = np.array([1, *zero[1:]], dtype=object)
    # The reliability of like units, by powers of p; then the number of working sets of each size.
    powers, counts = diagram.folded(zero, one, lambda _, a, b: a + np.roll(b - a, 1)), zero
    for degree, coefficient in enumerate(powers):
        counts = counts + np.roll(counts, 1)
        counts[degree] += coefficient
    alive = [sp.Rational(counts[j], math.comb(n, j)) for j in range(n, -1, -1)]
    return tuple(before - after for before, after in itertools.pairwise(alive))


def _listed(system: Lifetime, cuts: bool) -> list[tuple[Name, ...]]:
    names, count = list(named_units(system)), _count(system, cuts)
    if count > _MOST_SETS:
        shown = f"{count:,}" if count < 10**15 else f"{Decimal(count):.3g}"
        raise NoSolution(
            f"the system has {shown} minimal {'cut' if cuts else 'path'} sets, and at most "
            f"{_MOST_SETS:,} are listed; its reliability and its units' importance need no list"
        )
    sets = map(sorted, members(minimal_sets(diagram_of_units(system), cuts)))
    return [tuple(names[i] for i in units) for units in sorted(sets, key=lambda x: (len(x), x))]


@functools.lru_cache(maxsize=256)
def _count(system: Any, cuts: bool) -> int:
    """How many minimal sets there are, found without building them where that can be done."""
    if isinstance(system, Network):
        return minimal_sets(system._diagram, cuts).folded(0, 1, lambda _, a, b: a + b)
    counts = [_count(part, cuts) if nested else 1 for _, part, nested in parts_of(system)]
    size = len(counts) - int(system._needed) + 1 if cuts else int(system._needed)
    if len(set(counts)) == 1:
        return math.comb(len(counts), size) * counts[0] ** size
    ways = np.array([1] + [0] * size, dtype=object)
    for count in counts:
        ways[1:] = ways[1:] + count * ways[:-1]
    return ways[-1]


def diagram_of_units(system: Lifetime) -> Diagram:
    """One diagram over all the units: each part's diagram takes the place of that part's nodes."""
    nodes, order = Nodes(), {}

    def placed(model: Lifetime, level: int, first: int, no: int, yes: int) -> int:
        diagram, parts = diagram_of_parts(model), parts_of(model)
        sizes = [unit_count(part) if nested else 1 for _, part, nested in parts]
        firsts = list(itertools.accumulate(sizes, initial=first))
        starts = itertools.accumulate((sizes[i] for i in diagram.order), initial=level)
        levels = dict(zip(diagram.order, starts, strict=False))
        order.update({levels[i]: firsts[i] for i, part in enumerate(parts) if not part[2]})

        def combine(i: int, failed: int, works: int) -> int:
            if len(nodes.rows) > MOST_STEPS:
                raise too_large()
            if parts[i][2]:
                return placed(parts[i][1], levels[i], firsts[i], failed, works)
            return nodes.node(levels[i], failed, works)

        return diagram.folded(no, yes, combine)

    root = placed(system, 0, 0, NO, YES)
    return Diagram(nodes.rows, root, [order[level] for level in sorted(order)])
