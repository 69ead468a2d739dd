"""The probability of a decision diagram's event as a polynomial in its units' probabilities."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Sequence

import sympy as sp

from burrx_sym.errors import NoSolution
from burrx_sym.models.network.decision_diagram import Diagram

#: For each tuple of powers, its coefficient.
_Terms = dict[tuple[int, ...], int]
_MOST_TERMS, _MOST_WORK = 400, 300_000


class _TooLong(Exception):
    pass


def too_long(what: str) -> NoSolution:
    return NoSolution(
        f"the formula for {what} has too many terms to be of use; with numbers for the time and "
        "for every symbol, its values are still available"
    )


def polynomial(
    diagram: Diagram, kinds: Sequence[Hashable], in_failures: bool = False
) -> tuple[sp.Expr, dict[Hashable, sp.Dummy]] | None:
    """The event's probability, and the symbol for each kind of unit; None if it is too long.

    A symbol is the reliability of its kind, or with `in_failures` its probability of failure.
    """
    places = {kind: place for place, kind in enumerate(dict.fromkeys(kinds))}
    terms = _terms(diagram, tuple(places[kind] for kind in kinds), in_failures)
    if terms is None:
        return None
    symbols = {kind: sp.Dummy() for kind in places}
    products = (sp.Mul(c, *map(sp.Pow, symbols.values(), powers)) for powers, c in terms.items())
    return sp.Add(*products), symbols


@functools.lru_cache(maxsize=256)
def _terms(diagram: Diagram, places: tuple[int, ...], in_failures: bool) -> _Terms | None:
    work = 0

    def combine(unit: int, failed: _Terms, works: _Terms) -> _Terms:
        """a + x·(b - a)"""
        nonlocal work
        a, b = (works, failed) if in_failures else (failed, works)
        terms, i = dict(a), places[unit]
        for sign, part in ((1, b), (-1, a)):
            for powers, coefficient in part.items():
                raised = (*powers[:i], powers[i] + 1, *powers[i + 1 :])
                terms[raised] = terms.get(raised, 0) + sign * coefficient
        work += len(terms)
        terms = {powers: coefficient for powers, coefficient in terms.items() if coefficient}
        if len(terms) > _MOST_TERMS or work > _MOST_WORK:
            raise _TooLong
        return terms

    try:
        return diagram.folded({}, {(0,) * (max(places) + 1): 1}, combine)
    except _TooLong:
        return None
