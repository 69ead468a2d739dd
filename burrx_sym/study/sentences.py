"""The sentences that say what a study's methods are, and what it found."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import sympy as sp

from burrx_sym.calculus.algebra.exact import as_typed
from burrx_sym.errors import PrecisionError
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.models.standby.standby import Standby
from burrx_sym.models.systems.k_out_of_n import Parallel, Series
from burrx_sym.notation.printing.prose import Prose
from burrx_sym.study.methods import Reduction
from burrx_sym.study.tables import Study

_EFFECTS = {
    "hazard": "the hazard of each unit in a set",
    "exponent": "the exponent of the CDF of each unit in a set",
    "time": "the rate at which each unit in a set ages",
}


def summary(study: Study) -> Iterator[str]:
    """The study in a few sentences, for a terminal."""
    yield from study._remarks
    yield f"The system's MTTF is {number(study.mttf.iloc[0])}."
    yield from conclusions(study) if all(map(math.isfinite, study.mttf)) else ()
    for survival, kind in ((True, "survival"), (False, "mean")):
        cells = [x for column in study._solved(survival).values() for x in column]
        found = sum(not isinstance(x, Exception) for x in cells)
        unsure = sum(isinstance(x, PrecisionError) for x in cells)
        doubt = f" For {unsure:,} we could not tell." * bool(unsure)
        yield f"{found:,} of {len(cells):,} cells have a {kind} factor.{doubt}"


def conclusions(study: Study) -> Iterator[str]:
    ranking = study.ranking
    best, thrifty = ranking.iloc[0], ranking.loc[ranking["gain per spare"].round(10).idxmax()]
    longest = number(best.mttf)
    yield f"The longest MTTF, {longest}, comes from {_named(best)}: a gain of {best.gain:.1%}."
    if thrifty.name != best.name:
        yield (
            f"The most for each spare comes from {_named(thrifty)}: a gain of {thrifty.gain:.1%} "
            f"with {counted(thrifty.spares, 'spare')}."
        )


def spare_text(name: str, spared: Lifetime, unit: Lifetime) -> Prose:
    """What a spare is, as far as its model shows."""
    opening = (
        f"With a spare of the kind “{name}”"
        if name not in ("hot", "warm", "cold")
        else f"With a {name} spare"
    )
    if spared == Parallel(unit, unit):
        return Prose(opening, ", a like unit works in parallel from the start.")
    if not isinstance(spared, Standby) or len(spared._parts_and_switch[0]) != 2:
        return Prose(opening, f", a unit becomes {spared!r:.200}.")
    (_, spare), switch = spared._parts_and_switch
    waits = "without ageing"
    if spared._dormant:
        waits = Prose(
            "with the reliability ", spared._dormant[0].sf(t), ", starts at the age of equal wear,"
        )
    how: Any = "a perfect switch"
    if isinstance(switch, Lifetime):
        how = Prose("a switch that ages from time 0, with the reliability ", switch.sf(t))
    elif switch != 1:
        how = f"a switch that works with probability {as_typed(switch)}"
    elif isinstance(spare, Series) and spare._units[0] == unit and len(spare._units) == 2:
        how = Prose(
            "a switch that then starts to age and must go on working, with the reliability ",
            spare._units[1].sf(t),
        )
    return Prose(opening, ", a second unit waits ", waits, " and takes over through ", how, ".")


def _named(row: Any) -> str:
    return (
        f"{row.spare} spares on {row.units}"
        if row.spares > 1
        else f"the {row.spare} spare on {row.units}"
    )


def number(value: Any) -> str:
    return f"{float(value):.5g}" if math.isfinite(value) else "infinite"


def counted(count: int, noun: str, plural: str = "s") -> str:
    return f"{count:,} {noun}{plural}" if count != 1 else f"one {noun}"


def listing(items: list[Any]) -> list[Any]:
    gaps = [*[", "] * (len(items) - 2), " and "][: len(items) - 1]
    return [x for pair in zip(["", *gaps], items, strict=True) for x in pair]


def reduction_text(way: Reduction, factor: sp.Symbol) -> Prose:
    if not way.parameters:
        return Prose("A reduction multiplies ", _EFFECTS[way.name], " by a factor ", factor, ".")
    names = Prose(*listing(list(map(sp.Symbol, way.parameters))))
    return Prose(
        "A reduction multiplies ",
        names,
        " by a factor ",
        factor,
        ", in each unit of a set.",
    )
