"""Formulas that run over lists, such as a sum over m kinds of unit or n observations.

They are proved for any size if that can be done. They are also written out for a few small sizes,
which is where a counterexample comes from.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import replace

import sympy as sp

from burrx_sym.calculus.algebra.exact import Bindings, in_order, substitute
from burrx_sym.calculus.algebra.piecewise import general_part
from burrx_sym.calculus.algebra.solving import peeled
from burrx_sym.calculus.algebra.sums import is_over_list, runs_over_lists, sizes_for, written_out
from burrx_sym.calculus.integration.integrals import with_integrals_done
from burrx_sym.checking.diagnosis import explained
from burrx_sym.checking.formula_pair import Model, Setting, Sides
from burrx_sym.checking.numerical import by_numbers
from burrx_sym.checking.proof import Proof, proof_of
from burrx_sym.checking.verification import Verification, adding, in_cases, limited_to
from burrx_sym.errors import InvalidInput
from burrx_sym.notation.parsing.domains import conditions_from, plain_symbol, spelling
from burrx_sym.notation.printing.prose import Prose, joined

Check = Callable[[sp.Expr, sp.Expr, Setting], Verification]

_INDICES = re.compile(r"_([a-z](?:,[a-z])*)$")


def of_any_size(claim: object, derived: sp.Expr, setting: Setting, check: Check) -> Verification:
    """`check` is the full check of two formulas that are written out."""
    general = _General(claim, derived, setting)
    sides, counts = general.sides, general.counts
    if not counts:
        outcome = general.checked({}, check)
        return replace(outcome, correct=derived) if outcome.status == "refuted" else outcome
    difference = sides.claim - sides.general

    @functools.cache
    def quick_proof() -> Proof | None:
        proof = proof_of(difference, general.ones, quickly=True)
        if proof is None and (done := with_integrals_done(difference)) != difference:
            return proof_of(done, general.ones, quickly=True)
        return proof

    def compared() -> Iterator[tuple[Bindings, Verification]]:
        for sizes in general.cases():
            yield sizes, general.checked(sizes, functools.partial(_by_values, quick_proof))
            if quick_proof():
                return

    # Values come before the proof, which is slow to fail, unless they need quadrature.
    if not (proof := quick_proof() if sides.has_integrals else None):
        outcome = in_cases(compared())
        if outcome.status == "refuted":
            outcome = replace(outcome, correct=derived)
            return general.unless_weights_explain(outcome) if setting.explains else outcome
        if (proof := quick_proof() or proof_of(difference, general.ones)) is None:
            return outcome
    scope = " term by term, for any ", joined(" and ", counts), "."
    outcome = Verification("proved", Prose("The difference reduces to zero", *scope))
    if proof.excepted:
        outcome = adding(outcome, "That leaves out values at which a term is 0/0.")
    return limited_to(outcome, [sides.general_where, sides.finite_where])


def _by_values(
    is_proved: Callable[[], object], claim: sp.Expr, derived: sp.Expr, setting: Setting
) -> Verification:
    # The cases for equal entries are slow, and matter only where the claim has such cases too.
    sides = Sides(claim, derived if claim.has(sp.Eq) else general_part(derived)[0], setting)
    outcome = by_numbers(sides, is_proved)
    if outcome.status == "refuted" and setting.explains:
        return replace(outcome, reason=explained(outcome, sides))
    return outcome


class _General:
    """Two formulas in the same symbols, and the conditions on their lists."""

    def __init__(self, claim: object, derived: sp.Expr, setting: Setting) -> None:
        self._setting = setting
        given = sp.Tuple(derived, *[claim] * isinstance(claim, sp.Basic))
        lists = {spelling(x.base) for x in given.atoms(sp.Indexed)}
        self._plain = tuple(x for x in setting.conditions if not _mentions(x, lists))
        signs = (_on_whole_lists(x) for x in setting.conditions if x not in self._plain)
        signs = (x for x in signs if len(x.free_symbols) == 1 and not x.has(sp.Sum))
        self.sides = Sides(claim, derived, Setting((*self._plain, *signs)))
        self._both = sp.Tuple(self.sides.claim, self.sides.derived)
        self._lists = {spelling(x.base): x for x in self._both.atoms(sp.Indexed)}
        self._symbols = {spelling(x): x for x in self._both.free_symbols if x.is_Symbol}
        stated = [x for x in setting.conditions if x not in self._plain]
        of_model = setting.model.domain.conditions if setting.model is not None else ()
        stated += [x for x in of_model if runs_over_lists(x)]
        conditions = list(dict.fromkeys(map(self._in_ours, stated)))
        self._totals = [x for x in conditions if isinstance(x, sp.Eq) and x.has(sp.Sum)]
        self._on_entries = [x for x in conditions if x not in self._totals and x.has(sp.Indexed)]
        #: The sums that equal 1.
        self.ones = tuple(x.lhs / x.rhs for x in self._totals if x.rhs.is_nonzero)

    @property
    def counts(self) -> tuple[sp.Expr, ...]:
        nodes = filter(is_over_list, self._both.atoms(sp.Sum, sp.Product))
        ends = [end for node in nodes for limit in node.limits for end in limit[1:]]
        return in_order({x for end in ends for x in end.atoms(sp.Indexed) or end.free_symbols})

    def _in_ours(self, condition: sp.Basic) -> sp.Basic:
        """In our symbols. The name p_i, or p alone, stands for the entries of the list p."""
        indices = {x.name: x for x in condition.atoms(sp.Symbol)}
        found = {}
        for x in condition.free_symbols:
            name, subscripts = _split(x)
            if (entry := self._lists.get(name)) is not None:
                own = [indices.get(i, sp.Symbol(i)) for i in subscripts or "ijkl"[: entry.rank]]
                found[x] = entry.base[tuple(own)]
            elif spelling(x) in self._symbols:
                found[x] = self._symbols[spelling(x)]
        return condition.xreplace(found)

    def cases(self) -> Iterator[dict[sp.Expr, sp.Integer]]:
        domain = self.sides.domain

        def allowed(sizes: Bindings) -> bool:
            return domain.broken(sizes) is None and self._model(sizes)[1]

        least = [x for x in (domain[x][0] for x in self.counts if x in domain) if x.is_finite]
        found = list(sizes_for(self._both, allowed, int(max([0, *least]))))
        if not found:
            raise InvalidInput("no small sizes were found that meet the conditions; check these")
        yield from found

    def _model(self, values: Bindings) -> tuple[Model | None, bool]:
        """The model with those of `values` that it has symbols for, and whether it takes them."""
        model = self._setting.model
        for x, value in values.items():
            if model is not None and spelling(x) in map(spelling, model.free_symbols):
                try:
                    model = model.subs({plain_symbol(x): value})
                except InvalidInput:
                    return None, False
        return model, True

    def checked(self, sizes: Bindings, check: Check) -> Verification:
        """Written out for those sizes, with the last weight as what the others leave."""
        last = {}
        for total in (written_out(x.lhs - x.rhs, sizes) for x in self._totals):
            entries = in_order(() if total.has(sp.Sum) else total.atoms(sp.Indexed))
            if entries and (value := peeled(total, entries[-1], sp.S.Zero)) is not None:
                last[entries[-1]] = value
        both = [written_out(side, sizes) for side in self._both]
        entries = in_order(sp.Tuple(*both).atoms(sp.Indexed) | sizes.keys())
        each = (y for x in self._on_entries for y in _for_each_entry(x, entries))
        stated = [*self._plain, *each, *(x > 0 for x in last.values())]
        named = {plain_symbol(x): value for x, value in sizes.items()}
        filled = (substitute(x, {**sizes, **named, **last}) for x in stated)
        times = self._setting.times
        lives = [
            plain_symbol(x).name for x in entries if x.is_Indexed and str(x.base) in (times or ())
        ]
        setting = Setting(
            tuple(conditions_from([x for x in filled if x is not sp.true])),
            self._model({**sizes, **last})[0],
            times and (*times, *lives),
            self._setting.explains,
        )
        claim, derived = (substitute(side, last) for side in both)
        outcome = check(claim, derived, setting)
        if not outcome.counterexample:
            return outcome
        point = self.sides.as_given(outcome.counterexample)
        point |= {x: substitute(value, outcome.counterexample) for x, value in last.items()}
        return replace(
            outcome, counterexample={x: point[x] for x in in_order(point) if point[x].is_number}
        )

    def unless_weights_explain(self, refutation: Verification) -> Verification:
        """A formula may be meant for weights that sum to 1, which only its model knows."""
        nodes = filter(is_over_list, self._both.atoms(sp.Sum))
        ranges = in_order({limit for node in nodes for limit in node.limits})
        lists = [x.base for x in self._lists.values() if x.rank == 1]
        if self.ones or len(lists) < 2 or self.sides.confined:
            return refutation
        totals = {
            sp.Sum(x[limit[0]], limit).as_dummy(): sp.Sum(x[limit[0]], limit)
            for limit in reversed(ranges)
            for x in lists
        }
        for total in totals.values():
            found = proof_of(self.sides.claim - self.sides.general, (total,), quickly=True)
            if found is not None and not found.excepted:
                advice = ". If these are the weights of a mixture, give it as the model."
                return Verification("undecided", Prose("It holds if ", sp.Eq(total, 1), advice))
        return refutation


def _split(symbol: sp.Basic) -> tuple[str, list[str]]:
    """The list that a name may stand for, and its indices. An entry such as p_1 has none."""
    name, *subscripts = _INDICES.split(plain_symbol(symbol).name)
    return spelling(name), subscripts[0].split(",") if subscripts else []


def _mentions(condition: sp.Basic, lists: set[str]) -> bool:
    return any(_split(x)[0] in lists for x in condition.free_symbols)


def _on_whole_lists(condition: sp.Basic) -> sp.Basic:
    """With p for p_i."""
    return condition.xreplace(
        {x: sp.Symbol(_INDICES.sub("", x.name)) for x in condition.free_symbols}
    )


def _for_each_entry(condition: sp.Basic, entries: tuple[sp.Basic, ...]) -> Iterator[sp.Basic]:
    general = in_order(condition.atoms(sp.Indexed))[0]
    for entry in entries:
        if isinstance(entry, sp.Indexed) and (entry.base, entry.rank) == (
            general.base,
            general.rank,
        ):
            yield condition.xreplace(dict(zip(general.indices, entry.indices, strict=True)))
