"""How much each unit matters to a system.

Each measure rests on an event among the other units: that they leave this one critical, or that
the rest of one of its minimal cut sets has failed. Parts share no units, so the probability of
either event is a product over the levels of nesting.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.analysis.structure.units import as_system, diagram_of_parts, named_units, parts_of
from burrx_sym.calculus.algebra.bounded import shortest, size
from burrx_sym.calculus.algebra.derivatives import derivative, merged
from burrx_sym.calculus.algebra.exact import MAX_DIGITS, Scalars, as_typed, bits_for, substitute
from burrx_sym.calculus.algebra.exact import exact as exact_number
from burrx_sym.calculus.algebra.textbook import textbook
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values, precise, published
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput
from burrx_sym.models.arguments import Argument, as_floats, wants_formula
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.network.minimal_sets import rests_of_cuts
from burrx_sym.models.network.network import Network
from burrx_sym.models.network.polynomials import polynomial, too_long
from burrx_sym.models.network.probabilities import Sweep, critical
from burrx_sym.models.network.topology import Name, quoted
from burrx_sym.models.parameters import t
from burrx_sym.models.state import At, State

_MEASURES = ("birnbaum", "criticality", "fussell_vesely")
_MOST_KINDS = 64


def importance(
    system: Lifetime,
    t: Scalars,
    measure: str = "birnbaum",
    *,
    digits: int | None = None,
    exact: bool = False,
) -> dict[Name, Any]:
    """The importance at time `t` of each unit, by name. Each value is of the kind that `sf` gives.

    - "birnbaum": the probability that the unit is critical, which is ∂R/∂R_i.
    - "criticality": that it has failed and is critical, given that the system has failed.
    - "fussell_vesely": that some minimal cut set with the unit in it has failed, given that the
      system has failed. This is the exact probability, not the sum over those sets.

    >>> from burrx_sym import Exponential, Parallel, t
    >>> importance(Parallel(Exponential(rate=1), Exponential(rate=2)), t)
    {'1': 1 - exp(-2*t), '2': 1 - exp(-t)}
    """
    system, times = as_system(system), Argument(t, "t")
    if measure not in _MEASURES:
        raise InvalidInput(f"measure must be one of {quoted(_MEASURES)}; got {measure!r:.60}")
    names = list(named_units(system))
    if wants_formula(system.free_symbols | times.symbols, digits, exact):
        rows = [_formulas(system, measure, x) for x in times.exact()]
    elif digits is not None:
        bits = bits_for(digits)
        rows = [
            [published(y, bits) for y in _to_digits(system, measure, x, digits)]
            for x in times.exact()
        ]
    else:
        table = _in_doubles(system, measure, times, len(names))
        return {name: times.shaped(values) for name, values in zip(names, table, strict=True)}
    return {name: times.shaped([row[i] for row in rows]) for i, name in enumerate(names)}


def _products(
    system: Lifetime, factors: Callable[[Lifetime], Sequence[Any]]
) -> Iterator[tuple[Lifetime, Any]]:
    """Each unit, with the product of the factors of the parts that hold it."""
    for (_, part, nested), factor in zip(parts_of(system), factors(system), strict=True):
        inner = _products(part, factors) if nested else [(part, 1)]
        yield from ((unit, factor * rest) for unit, rest in inner)


def _cannot_have_failed(measure: str, time: sp.Expr) -> InvalidInput:
    return InvalidInput(
        f"t: {measure} importance supposes that the system has failed, which it cannot have by "
        f"t = {as_typed(time)}; give later times"
    )


def _numbers(
    system: Lifetime, measure: str, state: Callable[[Lifetime], State], arithmetic: Arithmetic
) -> Values:
    """The values for one unit after another, in one array."""

    @functools.cache
    def factors(model: Lifetime) -> list[Values]:
        diagram, states = diagram_of_parts(model), [state(x) for _, x, _ in parts_of(model)]
        if measure == "fussell_vesely" and isinstance(model, Network):
            rests = rests_of_cuts(diagram)
            return Sweep(rests[0].rows, diagram.order).of(
                [x.root for x in rests], states, arithmetic
            )
        chances = critical(diagram, states, arithmetic)
        if measure != "fussell_vesely":
            return chances
        # In k out of n, any n - k of the others complete a cut: P(failure | this part has failed).
        return [state(model).cdf + x.sf * chance for x, chance in zip(states, chances, strict=True)]

    def value(unit: Lifetime, chance: Values) -> Values:
        if measure == "birnbaum":
            return chance
        return arithmetic.divide(chance * state(unit).cdf, state(system).cdf)

    return arithmetic.join([value(*pair) for pair in _products(system, factors)])


@np.errstate(all="ignore")
def _to_digits(system: Lifetime, measure: str, time: sp.Expr, digits: int) -> Values:
    guarded = min(digits + 6, MAX_DIGITS)
    arithmetic = precise(bits_for(guarded))

    @functools.cache
    def state(model: Lifetime) -> State:
        return State(*(arithmetic.of(f(time, digits=guarded)) for f in (model.cdf, model.sf)))

    if measure != "birnbaum" and not state(system).cdf[0]:
        raise _cannot_have_failed(measure, time)
    return _numbers(system, measure, state, arithmetic)


def _in_doubles(system: Lifetime, measure: str, times: Argument, units: int) -> Floats:
    """A row for each unit. Times that doubles cannot serve go to mpmath."""
    given = times.exact() if times.floats is None else times.floats
    floats = np.array(given, dtype=float)
    plain = (floats > 1e-300) & (floats < 1e300)
    for kink in system._kinks:
        plain &= np.abs(floats - float(kink)) > 1e-3 * float(kink)

    def work(arithmetic: Arithmetic) -> Values:
        at = At(arithmetic.of(floats[plain]), arithmetic, lenient=measure == "birnbaum")
        return _numbers(system, measure, at.state, arithmetic)

    table = np.full((units, len(floats)), np.nan)
    if plain.any():
        table[:, plain] = as_floats(work).reshape(units, -1)
    for i in np.flatnonzero(~np.isfinite(table).all(axis=0)):
        table[:, i] = _to_digits(system, measure, exact_number(given[i], "t"), 15)
    return np.minimum(table, 1)


def _formulas(system: Lifetime, measure: str, time: sp.Expr) -> list[sp.Expr]:
    @functools.cache
    def factors(model: Lifetime) -> list[sp.Expr]:
        parts = [part for _, part, _ in parts_of(model)]
        if len(set(parts)) > _MOST_KINDS:
            raise too_long(f"importance among {len(set(parts)):,} unlike units")
        places = range(len(parts)) if isinstance(model, Network) else list(map(parts.index, parts))
        found = {i: _factor(model, i, measure == "fussell_vesely", time) for i in set(places)}
        return [found[i] for i in places]

    if measure == "birnbaum":
        return [
            textbook(merged(chance), system.domain, t) for _, chance in _products(system, factors)
        ]
    if (failed := system.cdf(time, exact=True)) == 0:
        raise _cannot_have_failed(measure, time)
    pairs = _products(system, factors)
    ratios = (merged(chance * unit.cdf(time, exact=True) / failed) for unit, chance in pairs)
    return [textbook(ratio, system.domain, t) for ratio in ratios]


def _factor(model: Lifetime, index: int, by_cuts: bool, time: sp.Expr) -> sp.Expr:
    """The formula for one part's event: the shorter of those in the others' R and in their F."""
    diagram = rests_of_cuts(diagram_of_parts(model))[index] if by_cuts else diagram_of_parts(model)
    kinds: list[Any] = [None if i == index else x for i, (_, x, _) in enumerate(parts_of(model))]
    forms = []
    for name, sign in (("sf", 1), ("cdf", -1)):
        if found := polynomial(diagram, kinds, name == "cdf"):
            chance, symbols = found
            own = symbols.pop(None)
            chance = chance if by_cuts else sign * derivative(chance, own)
            chance = shortest(chance, sp.factor_terms) if size(chance) < 300 else chance
            parts: dict[Any, sp.Dummy] = symbols
            values = {x: getattr(part, name)(time, exact=True) for part, x in parts.items()}
            forms.append(substitute(chance, values))
    if not forms:
        raise too_long(f"importance among these {len(kinds)} units")
    return min(forms, key=size)
